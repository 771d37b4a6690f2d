//! The media for a video editor: each shot as a silent clip, and the sound as stems.

use super::Destination;
use super::segments::segment_tasks;
use super::sound::{SoundReader, WithSound};
use crate::base::report::Result;
use crate::base::units::Frames;
use crate::media::mux::{Muxer, PictureTrack};
use crate::media::output_format::OutputFormat;
use crate::media::wav::WavWriter;
use crate::render::{Piece, Plan, Progress, Renderer, Reuse};
use crate::sound::Stems;

impl Renderer {
    /// `clips` has a file for each of the plan's shots, and `stems` one for each of `Stem::ALL`.
    pub fn write_for_editing(
        &self,
        plan: &Plan,
        clips: &[Destination],
        stems: &[Destination],
        progress: &dyn Progress,
    ) -> Result<Reuse> {
        let timeline = &plan.episode.timeline;
        let shot_of = |segment: &Piece| timeline.shot_at(segment.frames.start);
        let shots = plan.segments.chunk_by(|one, next| shot_of(one) == shot_of(next));
        let shots = shots.map(|segments| (segments, clips[shot_of(&segments[0])]));

        let reuse = if self.settings.output == OutputFormat::Mov {
            WithSound(plan, progress).begin(&segment_tasks(plan));
            for (segments, file) in shots {
                self.write_prores_clip(plan, segments, file, progress)?;
            }
            Reuse { rendered: plan.segments.len(), reused: 0 }
        } else {
            let reuse = self.make_segments(plan, &WithSound(plan, progress))?;
            let track = PictureTrack::h264(&self.settings.format(timeline.fps))?;
            for (segments, file) in shots {
                let mut clip = Muxer::silent(file.draft, file.shown, &track)?;
                self.read_segments(plan, segments, |packet, start| clip.picture(&packet, start))?;
                clip.finish()?;
            }
            reuse
        };
        self.write_stems(plan, stems, progress)?;
        self.go_on(plan)?;
        Ok(reuse)
    }

    fn write_prores_clip(
        &self,
        plan: &Plan,
        segments: &[Piece],
        file: Destination,
        progress: &dyn Progress,
    ) -> Result<()> {
        let mut encoder = self.prores_encoder(plan)?;
        let mut clip = Muxer::silent(file.draft, file.shown, &PictureTrack::of(&encoder))?;
        let mut add = |packets: Vec<_>| packets.iter().try_for_each(|packet| clip.picture(packet, Frames(0)));
        self.draw_segments(plan, segments, progress, |picture| add(encoder.push(picture)?))?;
        add(encoder.finish()?)?;
        clip.finish()
    }

    fn write_stems(&self, plan: &Plan, files: &[Destination], progress: &dyn Progress) -> Result<()> {
        let timeline = &plan.episode.timeline;
        let mut sound = SoundReader::new(self, plan, progress)?;
        let start = timeline.fps.samples(plan.frames.start);
        let mut stems = Stems::new(&timeline.sounds, timeline.samples(), &plan.episode.store.sounds, sound.gain, start);
        let create = |file: &Destination| WavWriter::create(file.draft, file.shown, sound.remaining());
        let mut writers = files.iter().map(create).collect::<Result<Vec<_>>>()?;
        sound.read_until(plan.length(), |mixed| {
            for (writer, stem) in writers.iter_mut().zip(stems.split(mixed)?) {
                writer.push(&stem)?;
            }
            Ok(())
        })?;
        sound.finish()?;
        writers.into_iter().try_for_each(WavWriter::finish)
    }
}
