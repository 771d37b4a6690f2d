//! Puts a plan's pictures, sound and text side by side in a WebM or a MOV.

use super::Destination;
use super::segments::segment_tasks;
use super::sound::{SoundReader, WithSound};
use crate::base::report::Result;
use crate::base::units::Frames;
use crate::media::Packet;
use crate::media::movie::MovieWriter;
use crate::media::mux::PictureTrack;
use crate::media::output_format::OutputFormat;
use crate::media::picture_encoder::PictureEncoder;
use crate::model::words::emphasis::EmphasisedText;
use crate::render::soft_subtitles::SoftSubtitles;
use crate::render::{Plan, Progress, Renderer, Reuse};
use crate::text::sidecar;

impl Renderer {
    pub(super) fn write_webm(&self, plan: &Plan, file: Destination, progress: &dyn Progress) -> Result<Reuse> {
        let settings = &self.settings;
        let track = PictureTrack::of(&PictureEncoder::vp9(settings.size, plan.episode.timeline.fps, settings.quality)?);
        let reuse = self.make_segments(plan, &WithSound(plan, progress))?;
        let mut movie = Movie::start(self, plan, file, &track, progress)?;
        self.read_segments(plan, &plan.segments, |packet, start| movie.add(&[packet], start))?;
        movie.finish()?;
        Ok(reuse)
    }

    /// This thread draws the frames in order, and the encoder's own threads take one each.
    pub(super) fn write_mov(&self, plan: &Plan, file: Destination, progress: &dyn Progress) -> Result<Reuse> {
        let mut encoder = self.prores_encoder(plan)?;
        WithSound(plan, progress).begin(&segment_tasks(plan));
        let mut movie = Movie::start(self, plan, file, &PictureTrack::of(&encoder), progress)?;
        self.draw_segments(plan, &plan.segments, progress, |picture| movie.add(&encoder.push(picture)?, Frames(0)))?;
        movie.add(&encoder.finish()?, Frames(0))?;
        movie.finish()?;
        Ok(Reuse { rendered: plan.segments.len(), reused: 0 })
    }

    pub(super) fn prores_encoder(&self, plan: &Plan) -> Result<PictureEncoder> {
        let settings = &self.settings;
        PictureEncoder::prores(settings.size, plan.episode.timeline.fps, settings.quality, settings.shares().workers)
    }
}

/// A file in which sound and text follow each picture up to its end, so that a player never has to look far ahead.
struct Movie<'p> {
    writer: MovieWriter<'p>,
    format: OutputFormat,
    sound: SoundReader<'p>,
    text: SoftSubtitles,
    written: Frames,
}

impl<'p> Movie<'p> {
    fn start(
        renderer: &'p Renderer,
        plan: &'p Plan<'p>,
        file: Destination<'p>,
        track: &PictureTrack,
        progress: &'p dyn Progress,
    ) -> Result<Self> {
        let text = SoftSubtitles::of(plan, &renderer.settings);
        Ok(Self {
            writer: MovieWriter::create(file.draft, file.shown, track, &text.languages, &plan.chapters())?,
            format: renderer.settings.output,
            sound: SoundReader::new(renderer, plan, progress)?,
            text,
            written: Frames(0),
        })
    }

    /// The next pictures, whose times are counted from `start`.
    fn add(&mut self, pictures: &[Packet], start: Frames) -> Result<()> {
        for picture in pictures {
            self.writer.muxer.picture(picture, start)?;
            self.written += Frames(1);
            self.catch_up_on_text()?;
            self.sound.read_until(self.written, |block| self.writer.sound(block))?;
        }
        Ok(())
    }

    fn catch_up_on_text(&mut self) -> Result<()> {
        while let Some((track, subtitle)) = self.text.next_before(self.written) {
            let text = match self.format {
                OutputFormat::WebM => EmphasisedText::plain(&sidecar::vtt_cue(&subtitle.words)),
                _ => sidecar::styled(&subtitle.words),
            };
            if !text.text.is_empty() || self.format != OutputFormat::WebM {
                self.writer.muxer.text(track, subtitle.start..subtitle.end, &text)?;
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        self.sound.finish()?;
        self.writer.finish()
    }
}
