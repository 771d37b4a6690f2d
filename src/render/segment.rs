//! Encodes one segment of the picture as H.264, and files it in the cache.

use super::Renderer;
use super::queue::Attempt;
use super::segment_frames::SegmentFrames;
use super::work::{Progress, Task};
use crate::base::report::{Error, Result};
use crate::base::units::Frames;
use crate::media::h264::{self, Material, Picture};

/// Frames that two threads draw by turns leave holes in both of their heaps, too many to wait for the segment's end.
const FRAMES_BETWEEN_RELEASES: usize = 8;

impl Renderer {
    pub(super) fn h264_segment(&self, task: Task, alone: bool, progress: &dyn Progress) -> Result<Attempt> {
        let mut frames = SegmentFrames::new(task, self.settings.look(), (0..task.piece.cost()).map(Frames))?;
        let fades = frames.fades();
        let mut first_pictures = Vec::new();
        while first_pictures.len() < Material::PICTURES && !frames.is_finished() {
            let mut picture = Picture::new(self.settings.size);
            frames.draw_next(&mut picture.target()?)?;
            first_pictures.push(picture);
        }
        let material = Material::of(&first_pictures, fades);

        let look_ahead = if material == Material::Grainy { self.settings.look_ahead_bytes() } else { 0 };
        task.plan.compositor.with_fewer_plates(look_ahead, || {
            self.settings.release_memory_if_crowded();
            match h264::Encoder::open(&self.settings.format(task.plan.episode.timeline.fps), material) {
                Ok(encoder) => self.encode(task, encoder, first_pictures, frames, progress).map(|()| Attempt::Ended),
                Err(error) if alone => Err(error),
                Err(_) => Ok(Attempt::Refused),
            }
        })
    }

    fn encode(
        &self,
        task: Task,
        mut encoder: h264::Encoder,
        mut first_pictures: Vec<Picture>,
        mut rest: SegmentFrames,
        progress: &dyn Progress,
    ) -> Result<()> {
        let mut entry = self.cache.create(task.piece.key)?;
        let mut encoded = 0;
        let mut keep = |packets: Vec<_>| {
            encoded += packets.len() as u64;
            packets.iter().for_each(|_| progress.advance(task, 1));
            entry.add(&packets)
        };
        let mut drawn = first_pictures.pop().expect("a segment has a frame");
        if task.piece.second_idr {
            keep(encoder.second_idr(&mut drawn)?)?;
        } else {
            for mut picture in first_pictures {
                keep(encoder.push(&mut picture)?)?;
            }
            let mut next = Picture::new(self.settings.size);
            let mut count: usize = 0;
            while !rest.is_finished() {
                self.go_on(task.plan)?;
                count += 1;
                if count.is_multiple_of(FRAMES_BETWEEN_RELEASES) {
                    self.settings.release_memory_if_crowded();
                }
                let mut drawing = Ok(());
                // A core that has no segment of its own draws the next frame meanwhile.
                let packets = rayon::in_place_scope(|scope| {
                    scope.spawn(|_| drawing = next.target().and_then(|mut target| rest.draw_next(&mut target)));
                    encoder.push(&mut drawn)
                });
                drawing?;
                keep(packets?)?;
                std::mem::swap(&mut drawn, &mut next);
            }
            keep(encoder.push(&mut drawn)?)?;
            keep(encoder.finish()?)?;
        }
        if encoded != task.piece.cost() {
            let message = format!("the encoder gave {encoded} frames for a segment of {}", task.piece.cost());
            return Err(Error::new(message).help("leave out `--encoder` to use libx264"));
        }
        rest.confirm_unchanged()?;
        entry.commit()
    }
}
