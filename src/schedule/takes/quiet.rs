//! Shows a take's pauses while its character is silent.

use std::ops::Range;

use super::{LongTake, Seek, frames_within};
use crate::base::pick::Pick;
use crate::base::units::{Fps, Frames, Samples};
use crate::model::timeline::{Direction, Playhead};

/// Played to and fro, a shorter pause would tremble, so its picture is held instead.
const SHORTEST_REPEATED: Samples = Samples::from_millis(250);
/// How far a pause is played backward at most. Decoders only go forward, so those frames are kept as plates.
const LONGEST_REWIND: Samples = Samples::from_millis(2000);
/// In a shorter pause the mouth may not have shut.
const SHORTEST_HELD: Samples = Samples::from_millis(60);
/// How long a picture is held at most, rather than jumping to a longer pause.
const LONGEST_HOLD: Samples = Samples::from_millis(1000);

/// A stretch in which the mouth is shut, in picture time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pause {
    pub start: Samples,
    pub end: Samples,
}

impl Pause {
    fn length(&self) -> Samples {
        self.end - self.start
    }

    fn can_repeat(&self) -> bool {
        self.length() >= SHORTEST_REPEATED
    }
}

/// The picture time that shows next, and the pause that it is in or is about to reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct QuietPosition {
    pub pause: Pause,
    pub offset: Samples,
}

impl LongTake {
    /// Whether any pause is long enough to keep a silent picture moving.
    pub fn has_long_pause(&self) -> bool {
        self.pauses.iter().any(Pause::can_repeat)
    }

    /// A seeded place to show `needed` of silence from: one that lasts that long, or else one of the longer pauses.
    pub fn quiet_position(&self, pick: &Pick, needed: Samples) -> QuietPosition {
        let longest = self.pauses.iter().map(Pause::length).max().unwrap_or_default();
        let good_enough = if longest >= needed { needed } else { Samples(longest.0 / 4 * 3) };
        let shortest = good_enough.max(SHORTEST_REPEATED).min(longest);
        let pauses: Vec<&Pause> = self.pauses.iter().filter(|pause| pause.length() >= shortest).collect();
        let pause = *pauses[(pick.draw() % pauses.len() as u64) as usize];
        let into = match pause.can_repeat() {
            true => pick.and("offset").draw() % ((pause.length() - needed).0 + 1),
            false => pause.length().0 / 2,
        };
        QuietPosition { pause, offset: pause.start + Samples(into) }
    }
}

impl QuietPosition {
    /// Whether going on from here looks better than a jump to another pause.
    pub fn can_last(&self, needed: Samples) -> bool {
        self.pause.can_repeat() || (self.pause.length() >= SHORTEST_HELD && needed <= LONGEST_HOLD)
    }

    /// Fills some frames of a shot from here, and moves to where the frame after them would be.
    ///
    /// The picture plays forward to the end of the pause. From there it goes to and fro, which repeats with no jump.
    pub fn play(&mut self, frames: Range<Frames>, fps: Fps) -> Vec<Seek> {
        let earliest = self.pause.start.max(self.pause.end - LONGEST_REWIND);
        let mut seeks = Vec::new();
        let mut at = frames.start;
        self.offset = self.offset.min(self.pause.end);
        while at < frames.end {
            let ahead = frames_within(self.pause.end - self.offset, fps);
            let behind = frames_within(self.offset - earliest, fps);
            let (direction, available) = match ahead.is_zero() {
                false => (Direction::Forward, ahead),
                true if self.pause.can_repeat() && !behind.is_zero() => (Direction::Backward, behind),
                true => (Direction::Still, frames.end - at),
            };
            let offset = if direction == Direction::Still { self.offset.max(self.pause.start) } else { self.offset };
            let playhead = Playhead { offset, direction, pace: 1.0 };
            let played = available.min(frames.end - at);
            seeks.push(Seek { at, playhead });
            self.offset = Samples::from_duration(playhead.time_after(played, fps));
            at += played;
        }
        seeks
    }
}
