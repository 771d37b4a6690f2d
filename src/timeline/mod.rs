//! The episode as data. Any frame can be described without those before it.

mod track;

use serde::{Deserialize, Serialize};

pub use track::{Bus, Caption, Chapter, Manner, Sound, Subtitle, Words};

use crate::units::{Fps, Frames};

/// An episode's shots, subtitles and sounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timeline {
    pub(crate) format: u32,
    pub(crate) seed: u64,
    pub(crate) fps: Fps,
    pub(crate) frames: Frames,
    pub(crate) subtitles: Vec<Subtitle>,
    pub(crate) sounds: Vec<Sound>,
    #[serde(default)]
    pub(crate) chapters: Vec<Chapter>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
