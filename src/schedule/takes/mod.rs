//! A long take whose own sound is the voice: where it speaks, where it is quiet, and which stretches to play.
//!
//! A take has two clocks. *Sound time* counts its decoded samples, and *picture time* counts from its first frame.

mod quiet;
mod speech;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use self::quiet::{Pause, QuietPosition};
pub use self::speech::SpeechRequest;
use crate::base::units::{Fps, Frames, SAMPLE_RATE, Samples};
use crate::model::asset::Asset;
use crate::model::facts::{SyncPoint, TakeFacts};
use crate::model::timeline::Playhead;

/// A longer pause would be a hole in a line, so a stretch of speech ends there.
const LONGEST_PAUSE: Samples = Samples::from_millis(700);
/// A mouth opens before its sound and closes after it, so this much at each end of a pause is not quiet.
const MOUTH_MARGIN: Samples = Samples::from_millis(100);
/// A take with more syllables than this can spare those that its start or its end cuts through.
const FEW_SYLLABLES: usize = 8;
/// Under this level, in LUFS, a sound track may hold nothing but the noise of the room.
const ROOM_NOISE: f64 = -50.0;

pub struct LongTake {
    pub asset: Asset,
    facts: TakeFacts,
    /// Those that have a picture. There is at least one.
    syllables: Vec<Syllable>,
    /// The one before the first syllable, and the one after each.
    pauses: Vec<Pause>,
}

/// In sound time.
struct Syllable {
    start: Samples,
    end: Samples,
    pause_before: Samples,
    pause_after: Samples,
    /// The index of the last syllable before the next long pause.
    phrase_end: usize,
}

/// From a frame of the shot on, the picture plays from here.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seek {
    pub at: Frames,
    pub playhead: Playhead,
}

impl LongTake {
    /// `None` if nothing is heard while there is a picture.
    pub fn new(asset: Asset, facts: TakeFacts) -> Option<Self> {
        let seen = facts.sound_time(Samples(0))..facts.sound_time(facts.picture_length).min(facts.recording.length);
        let mut syllables = syllables_within(&facts.recording.syllables, &seen);
        if syllables.len() > FEW_SYLLABLES {
            syllables.retain(|syllable| seen.start < syllable.start && syllable.end < seen.end);
        }
        let mut phrase_end = syllables.len().checked_sub(1)?;
        for (index, syllable) in syllables.iter_mut().enumerate().rev() {
            if syllable.pause_after > LONGEST_PAUSE {
                phrase_end = index;
            }
            syllable.phrase_end = phrase_end;
        }
        let first = &syllables[0];
        let mut pauses = vec![pause_of(&facts, first.start - first.pause_before..first.start)];
        for syllable in &syllables {
            pauses.push(pause_of(&facts, syllable.end..syllable.end + syllable.pause_after));
        }
        Some(Self { asset, facts, syllables, pauses })
    }

    /// Whether the sound is loud and varied enough to be sure that it is speech.
    pub fn is_surely_speech(&self) -> bool {
        self.facts.recording.level > ROOM_NOISE && self.syllables.len() > 1
    }
}

/// The syllables that overlap `seen`, cut down to it.
fn syllables_within(all: &[Range<Samples>], seen: &Range<Samples>) -> Vec<Syllable> {
    let cut = all.iter().map(|syllable| syllable.start.max(seen.start)..syllable.end.min(seen.end));
    let kept: Vec<_> = cut.filter(|syllable| !syllable.is_empty()).collect();
    let mut syllables = Vec::new();
    let mut previous_end = seen.start;
    for (index, &Range { start, end }) in kept.iter().enumerate() {
        let next_start = kept.get(index + 1).map_or(seen.end, |next| next.start);
        let pause_before = start - previous_end;
        syllables.push(Syllable { start, end, pause_before, pause_after: next_start - end, phrase_end: index });
        previous_end = end;
    }
    syllables
}

/// The picture of a silence that is given in sound time.
fn pause_of(facts: &TakeFacts, silence: Range<Samples>) -> Pause {
    // Where sound is missing, nothing tells whether the picture speaks, so the pause ends there.
    let shift = facts.shift_at(silence.start);
    let is_gap = |point: &&SyncPoint| point.shift.abs_diff(shift) > MOUTH_MARGIN.0 / 2;
    let end = facts.sync_points_in(&silence).iter().find(is_gap).map_or(silence.end, |gap| gap.sound);
    let length = end - silence.start;
    let margin = MOUTH_MARGIN.min(Samples(length.0 / 4));
    let start = facts.picture_time(silence.start);
    Pause { start: start + margin, end: start + length - margin }
}

/// How many whole frames fit in a length of time.
fn frames_within(length: Samples, fps: Fps) -> Frames {
    let frames = u128::from(length.0) * u128::from(fps.numerator());
    Frames((frames / (u128::from(SAMPLE_RATE) * u128::from(fps.denominator()))) as u64)
}

/// How many frames start within a length of time.
fn frames_covering(length: Samples, fps: Fps) -> Frames {
    if length.is_zero() { Frames(0) } else { frames_within(length - Samples(1), fps) + Frames(1) }
}
