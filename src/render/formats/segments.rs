//! Draws segments for the encoders that take whole frames, and moves them into and out of the cache.

use crate::base::digest::Digest;
use crate::base::report::{Error, Result};
use crate::base::units::{Fps, Frames};
use crate::base::yuv::Yuv709Frame;
use crate::media::output_format::OutputFormat;
use crate::media::picture_encoder::{PictureEncoder, vp9_fingerprint};
use crate::media::{Packet, gif, h264};
use crate::render::segment_frames::SegmentFrames;
use crate::render::{Piece, Plan, Progress, Renderer, Reuse, Task, tasks};

pub(super) fn segment_tasks<'p>(plan: &'p Plan<'p>) -> Vec<Task<'p>> {
    plan.segments.iter().map(|piece| Task { plan, piece }).collect()
}

impl Renderer {
    /// Tries the output's encoder, and tells it from any other.
    pub(in crate::render) fn encoder_fingerprint(&self, fps: Fps) -> Result<Digest> {
        let bytes = match self.settings.output {
            OutputFormat::Mp4 => h264::fingerprint(&self.settings.format(fps))?,
            OutputFormat::WebM => vp9_fingerprint(fps, self.settings.quality)?,
            OutputFormat::Mov | OutputFormat::Gif | OutputFormat::Wav | OutputFormat::Y4m => Vec::new(),
        };
        Ok(Digest::of(&(self.settings.output, bytes, crate::media::version())))
    }

    /// Makes the segments that the cache lacks, and no sound.
    pub fn make_segments(&self, plan: &Plan, progress: &dyn Progress) -> Result<Reuse> {
        let mut segments = tasks(&[plan]);
        segments.retain(|task| task.piece.is_segment());
        let missing = self.missing(segments);
        self.fill(&missing, progress);
        self.go_on(plan)?;
        Ok(Reuse::of(plan, &missing))
    }

    /// Hands `take` each packet of a run of segments, with its segment's start within the run.
    pub(super) fn read_segments(
        &self,
        plan: &Plan,
        segments: &[Piece],
        mut take: impl FnMut(Packet, Frames) -> Result<()>,
    ) -> Result<()> {
        for segment in segments {
            let mut packets = self.cache.read(segment.key)?;
            while let Some(packet) = packets.next()? {
                self.go_on(plan)?;
                take(packet, segment.frames.start - segments[0].frames.start)?;
            }
        }
        Ok(())
    }

    pub(in crate::render) fn vp9_segment(&self, task: Task, progress: &dyn Progress) -> Result<()> {
        let mut encoder =
            PictureEncoder::vp9(self.settings.size, task.plan.episode.timeline.fps, self.settings.quality)?;
        let mut entry = self.cache.create(task.piece.key)?;
        let mut encoded = 0;
        let mut keep = |packets: Vec<Packet>| {
            encoded += packets.len() as u64;
            entry.add(&packets)
        };
        let length = task.piece.cost();
        self.draw_segment(task, (0..length).map(Frames), progress, |picture, _| keep(encoder.push(picture)?))?;
        keep(encoder.finish()?)?;
        if encoded != length {
            return Err(Error::new(format!("the encoder gave {encoded} frames for a segment of {length}")));
        }
        entry.commit()
    }

    pub(in crate::render) fn gif_segment(&self, task: Task, progress: &dyn Progress) -> Result<()> {
        let quality = self.settings.quality;
        let shown = gif::shown_frames(Frames(task.piece.cost()), task.plan.episode.timeline.fps, quality);
        let mut encoder = gif::Encoder::new(self.settings.size, quality);
        let mut entry = self.cache.create(task.piece.key)?;
        self.draw_segment(task, shown, progress, |picture, time| entry.add(encoder.push(picture, time).as_slice()))?;
        entry.commit()
    }

    /// Hands `take` every frame of a run of segments, in order, without the cache.
    pub(super) fn draw_segments(
        &self,
        plan: &Plan,
        segments: &[Piece],
        progress: &dyn Progress,
        mut take: impl FnMut(&Yuv709Frame) -> Result<()>,
    ) -> Result<()> {
        for piece in segments {
            let frames = (0..piece.cost()).map(Frames);
            self.draw_segment(Task { plan, piece }, frames, progress, |picture, _| take(picture))?;
        }
        Ok(())
    }

    /// Hands `take` these frames of a segment, which are counted from its start.
    fn draw_segment(
        &self,
        task: Task,
        frames: impl Iterator<Item = Frames> + Clone,
        progress: &dyn Progress,
        mut take: impl FnMut(&Yuv709Frame, Frames) -> Result<()>,
    ) -> Result<()> {
        let mut drawn = SegmentFrames::new(task, self.settings.look(), frames.clone())?;
        let mut picture = Yuv709Frame::black(self.settings.size);
        let mut done = 0;
        for frame in frames {
            self.go_on(task.plan)?;
            drawn.draw_next(&mut picture.target())?;
            take(&picture, frame)?;
            progress.advance(task, frame.0 + 1 - done);
            done = frame.0 + 1;
        }
        progress.advance(task, task.piece.cost() - done);
        drawn.confirm_unchanged()
    }
}
