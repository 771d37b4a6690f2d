//! What the scheduler may know of the inside of a file, so that it never opens one.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use crate::base::report::{Diagnostic, Result};
use crate::base::units::{SAMPLE_RATE, Samples};
use crate::model::asset::Asset;

/// A recording under this level, in LUFS, is hiss at most.
pub const SILENT: f64 = -65.0;

/// All that the schedule needs to know of what is inside the files.
pub trait Facts {
    fn recording(&self, asset: &Asset) -> Result<Arc<Recording>>;
    fn clip(&self, asset: &Asset) -> Result<ClipFacts>;
    /// `None` for a still, or a clip with no sound track.
    fn take(&self, asset: &Asset) -> Result<Option<TakeFacts>>;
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
    pub envelope: Envelope,
}

/// How loud a recording is in each [`Self::TICK`]. The numbers are whole, so that machines agree on them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Envelope(pub Vec<u8>);

impl Envelope {
    pub const TICK: Samples = Samples::from_millis(10);
    /// The number for the recording's usual amplitude.
    pub const USUAL: f32 = 64.0;

    /// The amplitude at a time in the recording: 1 is the usual, and all that is outside its syllables is 0.
    pub fn at(&self, time: Samples) -> f32 {
        self.0.get((time.0 / Self::TICK.0) as usize).map_or(0.0, |&level| f32::from(level) / Self::USUAL)
    }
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

/// A clip whose own sound is its character's voice.
pub struct TakeFacts {
    pub recording: Arc<Recording>,
    pub picture_length: Samples,
    /// In order, with shifts to the time since the first frame. With none, sound and picture start together.
    pub sync_points: Vec<SyncPoint>,
    /// The most of the picture that has to be decoded to reach one frame.
    pub longest_seek: Duration,
}

/// From this sample of a recording on, it plays `shift` samples later than its place in the recording says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SyncPoint {
    pub sound: Samples,
    pub shift: i64,
}

impl SyncPoint {
    /// For a sample that plays at this many seconds.
    pub fn new(sound: Samples, seconds: f64) -> Self {
        // Far beyond any real timestamp, and small enough that a wild one cannot overflow a sum.
        const LIMIT: f64 = 1e18;
        let shift = seconds * f64::from(SAMPLE_RATE) - sound.0 as f64;
        Self { sound, shift: shift.round().clamp(-LIMIT, LIMIT) as i64 }
    }

    fn picture(&self) -> i64 {
        self.shift.saturating_add_unsigned(self.sound.0)
    }
}

impl TakeFacts {
    pub fn shift_at(&self, sound: Samples) -> i64 {
        let passed = self.sync_points.partition_point(|point| point.sound <= sound);
        self.sync_points[..passed].last().map_or(0, |point| point.shift)
    }

    /// The points that come after the start of a stretch of the recording, and before its end.
    pub fn sync_points_in(&self, sound: &Range<Samples>) -> &[SyncPoint] {
        let later = &self.sync_points[self.sync_points.partition_point(|point| point.sound <= sound.start)..];
        &later[..later.partition_point(|point| point.sound < sound.end)]
    }

    /// The time since the first frame at which a sample of the recording plays.
    pub fn picture_time(&self, sound: Samples) -> Samples {
        Samples(sound.0.saturating_add_signed(self.shift_at(sound)))
    }

    /// The first sample of the recording that plays at or after a time since the first frame.
    pub fn sound_time(&self, picture: Samples) -> Samples {
        let passed = self.sync_points.iter().take_while(|point| point.picture() <= picture.0 as i64).count();
        let shift = self.sync_points[..passed].last().map_or(0, |point| point.shift);
        let sound = Samples(picture.0.saturating_add_signed(-shift));
        self.sync_points.get(passed).map_or(sound, |next| sound.min(next.sound))
    }
}
