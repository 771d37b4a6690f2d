//! Which moment of a long take a layer shows.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{is_default, is_usual_pace, usual_pace};
use crate::base::units::{Fps, Frames, Samples};

/// A place in a take, and how the picture goes on from there. A clip that has none loops.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Playhead {
    /// Counted from the take's first frame. It is in samples so that it means the same at any frame rate.
    pub offset: Samples,
    #[serde(default, skip_serializing_if = "is_default")]
    pub direction: Direction,
    /// How fast it goes on: 2 is twice as fast as it was filmed.
    #[serde(default = "usual_pace", skip_serializing_if = "is_usual_pace")]
    pub pace: f32,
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
        let passed = Duration::from_nanos((fps.duration(frames).as_nanos() as f64 * f64::from(self.pace)) as u64);
        match self.direction {
            Direction::Forward => start + passed,
            Direction::Backward => start.saturating_sub(passed),
            Direction::Still => start,
        }
    }
}
