//! What the scheduler may know of the inside of a file, so that it never opens one.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use crate::base::report::{Diagnostic, Result};
use crate::base::units::Samples;
use crate::model::asset::Asset;

/// A recording under this level, in LUFS, is hiss at most.
pub const SILENT: f64 = -65.0;

/// All that the schedule needs to know of what is inside the files.
pub trait Facts {
    fn recording(&self, asset: &Asset) -> Result<Arc<Recording>>;
    fn clip(&self, asset: &Asset) -> Result<ClipFacts>;
}

pub struct ClipFacts {
    /// `None` for a still.
    pub duration: Option<Duration>,
    pub has_sound: bool,
}

/// A sound file's length, level and quiet points.
#[derive(Clone, Debug, PartialEq)]
pub struct Recording {
    pub length: Samples,
    /// Integrated loudness as heard on two speakers, in LUFS.
    pub level: f64,
    /// The largest sample.
    pub peak: f32,
    /// The only side that has sound, as when one microphone is plugged into a stereo input.
    pub lone_side: Option<usize>,
    /// The sound track that is heard, counted from 1, where the file's main one is silent.
    pub other_track: Option<usize>,
    /// The stretches between quiet points, in order. Pauses lie between them; a steady sound is a single one.
    pub syllables: Vec<Range<Samples>>,
}

impl Recording {
    pub fn is_silent(&self) -> bool {
        self.level < SILENT
    }

    /// Says so if the sound of `file` comes from another track than a player would choose.
    pub fn track_note(&self, file: impl std::fmt::Display) -> Option<Diagnostic> {
        let message = format!("the main sound track of `{file}` is silent, so track {} is used", self.other_track?);
        Some(Diagnostic::note(message).help("if that is the wrong sound, export the file with only the right track"))
    }
}
