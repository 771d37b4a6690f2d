//! Draws one segment of the picture, encodes it as H.264 and files it in the cache.

use std::ops::Range;

use super::Renderer;
use super::queue::Attempt;
use super::work::{Progress, Task};
use crate::base::report::{Error, Result};
use crate::base::units::Frames;
use crate::media::h264::{self, Material, Picture};
use crate::picture::{FrameDrawer, ShotScenes};

impl Renderer {
    pub(super) fn segment(&self, task: Task, shot: usize, alone: bool, progress: &dyn Progress) -> Result<Attempt> {
        let episode = task.plan.episode;
        let size = self.settings.size;
        let scenes = ShotScenes::new(episode, self.settings.look(), shot)?;
        let fades = fades(&scenes, &task.piece.frames);
        let mut frames = SegmentFrames::new(scenes, task.plan.compositor.frame_drawer(size)?, &task.piece.frames);

        let mut first_pictures = Vec::new();
        while first_pictures.len() < Material::PICTURES && !frames.is_finished() {
            let mut picture = Picture::new(size);
            frames.draw_next(&mut picture)?;
            first_pictures.push(picture);
        }
        let format = self.settings.format(episode.timeline.fps);
        let mut encoder = match h264::Encoder::open(&format, Material::of(&first_pictures, fades)) {
            Ok(encoder) => encoder,
            Err(error) if alone => return Err(error),
            Err(_) => return Ok(Attempt::Refused),
        };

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
            let mut next = Picture::new(size);
            while !frames.is_finished() {
                self.go_on(task.plan)?;
                let mut drawing = Ok(());
                // A core that has no segment of its own draws the next frame meanwhile.
                let packets = rayon::in_place_scope(|scope| {
                    scope.spawn(|_| drawing = frames.draw_next(&mut next));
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
        // A dissolve or a wipe shows the next shot too.
        let shown = episode.timeline.shots[shot..].iter().take(2).flat_map(|shot| &shot.layers);
        episode.store.confirm_unchanged(shown.flat_map(|layer| layer.assets()))?;
        entry.commit()?;
        Ok(Attempt::Ended)
    }
}

/// Whether something is fading in or out through the middle third of these frames.
fn fades(scenes: &ShotScenes, frames: &Range<Frames>) -> bool {
    let third = Frames((frames.end - frames.start).0 / 3);
    let early = scenes.at(frames.start + third);
    let late = scenes.at(frames.end - third - Frames(1));
    early.translucency() != late.translucency()
}

/// A segment's frames, drawn in order.
struct SegmentFrames<'e> {
    scenes: ShotScenes<'e>,
    drawer: Box<dyn FrameDrawer>,
    unsubmitted: Range<u64>,
    /// How many scenes the drawer has, and has not yet drawn.
    in_flight: usize,
}

impl<'e> SegmentFrames<'e> {
    fn new(scenes: ShotScenes<'e>, drawer: Box<dyn FrameDrawer>, frames: &Range<Frames>) -> Self {
        Self { scenes, drawer, unsubmitted: frames.start.0..frames.end.0, in_flight: 0 }
    }

    fn is_finished(&self) -> bool {
        self.unsubmitted.is_empty() && self.in_flight == 0
    }

    fn draw_next(&mut self, picture: &mut Picture) -> Result<()> {
        while self.in_flight < self.drawer.in_flight()
            && let Some(frame) = self.unsubmitted.next()
        {
            self.drawer.submit(&self.scenes.at(Frames(frame)))?;
            self.in_flight += 1;
        }
        self.in_flight -= 1;
        self.drawer.receive(&mut picture.target()?)
    }
}
