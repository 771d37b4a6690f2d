//! The episode as data. Any frame can be described without those before it.

mod acting;
mod fit;
mod listing;
mod playhead;
mod shot;
mod track;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use acting::{Acting, Breath, PoseChange};
pub use fit::Fit;
pub use playhead::{Direction, Playhead};
pub use shot::{Camera, Change, CutawayKind, Effect, Focus, Layer, Lens, Passage, Place, Role, Shot, ShotKind};
pub use track::{Acoustics, Bus, Caption, Chapter, ImpulseResponse, Manner, Reveal, Sound, Subtitle, Words};

use crate::base::units::{Fps, Frames, Samples};

/// The version of the JSON form.
pub const FORMAT: u32 = 1;

/// An episode's shots, subtitles and sounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timeline {
    pub format: u32,
    pub seed: u64,
    pub fps: Fps,
    pub frames: Frames,
    /// In order, each starting where the one before ends.
    pub shots: Vec<Shot>,
    pub subtitles: Vec<Subtitle>,
    pub sounds: Vec<Sound>,
    #[serde(default)]
    pub chapters: Vec<Chapter>,
}

impl Timeline {
    pub fn samples(&self) -> Samples {
        self.fps.samples(self.frames)
    }

    /// The index of the shot that holds a frame; past the end, of the last shot.
    pub fn shot_at(&self, frame: Frames) -> usize {
        self.shots.partition_point(|shot| shot.start <= frame).saturating_sub(1)
    }

    /// The subtitles that show in any of these frames.
    pub fn subtitles_in(&self, frames: Range<Frames>) -> &[Subtitle] {
        let rest = &self.subtitles[self.subtitles.partition_point(|subtitle| subtitle.end <= frames.start)..];
        &rest[..rest.partition_point(|subtitle| subtitle.start < frames.end)]
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn usual_pace() -> f32 {
    1.0
}

fn is_usual_pace(pace: &f32) -> bool {
    *pace == usual_pace()
}
