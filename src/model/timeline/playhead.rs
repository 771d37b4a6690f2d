//! Which moment of a long take a layer shows.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::base::units::{Fps, Frames, Samples};

/// A place in a take, and how the picture goes on from there. A clip that has none loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Playhead {
    /// Counted from the take's first frame. It is in samples so that it means the same at any frame rate.
    pub offset: Samples,
    #[serde(default, skip_serializing_if = "is_default")]
    pub direction: Direction,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    #[default]
    Forward,
    Backward,
    Still,
}

impl Playhead {
    /// The time in the take after this many frames of an episode.
    pub fn time_after(self, frames: Frames, fps: Fps) -> Duration {
        let start = self.offset.duration();
        match self.direction {
            Direction::Forward => start + fps.duration(frames),
            Direction::Backward => start.saturating_sub(fps.duration(frames)),
            Direction::Still => start,
        }
    }
}
