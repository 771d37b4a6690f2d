//! Prepares a clip's plates ahead of the workers that show it.
//!
//! Workers that start on the same clips at the same moment would each decode all of them. One that has only a single
//! clip to prepare, and nothing to encode, soon gets ahead, and the others then find its plates ready.

use super::{Renderer, Task};
use crate::base::digest::Digest;
use crate::base::report::Result;
use crate::base::units::Frames;
use crate::picture::ShotScenes;

/// With fewer workers on the same clips, too little would be done twice.
const FEWEST_SHARING: u64 = 4;

/// The clips that are worth preparing ahead of `group`, whose segments show the same ones and are part of `all_work`.
pub fn clips_to_prepare<'p>(group: &[Task<'p>], all_work: u64, workers: usize) -> &'p [Digest] {
    let work: u64 = group.iter().map(|task| task.piece.cost()).sum();
    let sharing = (work * workers as u64).div_ceil(all_work).min(group.len() as u64);
    let is_on_cpu = group[0].plan.compositor.adapter().is_none();
    if is_on_cpu && sharing >= FEWEST_SHARING { &group[0].piece.clips } else { &[] }
}

impl Renderer {
    /// Prepares what one segment shows of one clip.
    pub(super) fn read_ahead(&self, task: Task, clip: Digest) -> Result<()> {
        let episode = task.plan.episode;
        let frames = &task.piece.frames;
        let scenes = ShotScenes::new(episode, self.settings.look(), episode.timeline.shot_at(frames.start))?;
        let mut drawer = task.plan.compositor.frame_drawer(self.settings.size)?;
        for frame in frames.start.0..frames.end.0 {
            self.go_on(task.plan)?;
            let mut scene = scenes.at(Frames(frame));
            scene.draws.retain(|draw| draw.content.digest == clip && !draw.shown_once);
            drawer.prepare(&scene.draws)?;
        }
        Ok(())
    }
}
