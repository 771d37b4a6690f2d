//! The frames of one segment, drawn in order, for any encoder.

use std::collections::VecDeque;

use super::Task;
use crate::base::report::Result;
use crate::base::units::Frames;
use crate::base::yuv::Yuv709Target;
use crate::episode::Episode;
use crate::picture::{FrameDrawer, Look, ShotScenes};

pub struct SegmentFrames<'e> {
    episode: &'e Episode,
    shot: usize,
    scenes: ShotScenes<'e>,
    drawer: Box<dyn FrameDrawer>,
    /// Counted from the episode's start.
    unsubmitted: VecDeque<Frames>,
    /// How many scenes the drawer has, and has not yet drawn.
    in_flight: usize,
}

impl<'e> SegmentFrames<'e> {
    /// `wanted` are counted from the segment's start.
    pub fn new(task: Task<'e>, look: Look, wanted: impl Iterator<Item = Frames>) -> Result<Self> {
        let episode = task.plan.episode;
        let start = task.piece.frames.start;
        let shot = episode.timeline.shot_at(start);
        Ok(Self {
            episode,
            shot,
            scenes: ShotScenes::new(episode, look, shot)?,
            drawer: task.plan.compositor.frame_drawer(look.size)?,
            unsubmitted: wanted.map(|frame| start + frame).collect(),
            in_flight: 0,
        })
    }

    /// Whether something fades in or out through the middle third of the frames that are still to come.
    pub fn fades(&self) -> bool {
        let count = self.unsubmitted.len();
        let translucency = |index: usize| self.scenes.at(self.unsubmitted[index]).translucency();
        count > 0 && translucency(count / 3) != translucency(count - count / 3 - 1)
    }

    pub fn is_finished(&self) -> bool {
        self.unsubmitted.is_empty() && self.in_flight == 0
    }

    pub fn draw_next(&mut self, target: &mut Yuv709Target) -> Result<()> {
        while self.in_flight < self.drawer.in_flight()
            && let Some(frame) = self.unsubmitted.pop_front()
        {
            self.drawer.submit(&self.scenes.at(frame))?;
            self.in_flight += 1;
        }
        self.in_flight -= 1;
        self.drawer.receive(target)
    }

    /// Fails if a file that was drawn has been saved meanwhile.
    pub fn confirm_unchanged(&self) -> Result<()> {
        // A dissolve or a wipe shows the next shot too.
        let shown = self.episode.timeline.shots[self.shot..].iter().take(2).flat_map(|shot| &shot.layers);
        self.episode.store.confirm_unchanged(shown.flat_map(|layer| layer.assets()))
    }
}
