//! A stretch of an episode's sound that can be mixed, and named, without the rest.

use std::collections::HashSet;
use std::ops::Range;

use super::mix::BLOCK;
use super::{Mix, SoundStore};
use crate::base::units::Samples;
use crate::model::asset::Asset;
use crate::model::timeline::Sound;

/// How far a sound reaches beyond what is heard of it, through the ducking of music and the limiter.
const REACH: Samples = Samples::from_millis(1500);

/// Its times are on a clock of its own, so it stays the same when it moves within the episode.
#[derive(Debug, PartialEq)]
pub struct Passage {
    /// All that shapes it.
    pub sounds: Vec<Sound>,
    pub time: Range<Samples>,
    /// Where the mix stops: with the episode, or too late to be heard in `time`.
    pub length: Samples,
}

impl Passage {
    /// The stretch `time` of an episode that has these sounds and this length.
    pub fn new(sounds: &[Sound], length: Samples, time: Range<Samples>) -> Self {
        let horizon = time.end + REACH;
        let mut near = Vec::new();
        for sound in sounds {
            if sound.start < horizon.min(length) && time.start < sound.audible_end() + REACH {
                let mut sound = Sound { end: sound.end.min(length), ..sound.clone() };
                // Music that plays on is the same here, however much later it ends.
                if sound.end - sound.fade_out > horizon {
                    sound.end = horizon;
                    sound.fade_out = Samples(0);
                }
                near.push(sound);
            }
        }
        let earliest = near.iter().map(|sound| sound.start).fold(time.start, Samples::min);
        let latest = near.iter().map(Sound::audible_end).fold(horizon, Samples::max);

        // On the edge of a block, so that nothing before it is mixed.
        let start = Samples((time.start - earliest).0.next_multiple_of(BLOCK));
        let moved = |at: Samples| at + start - time.start;
        for sound in &mut near {
            sound.start = moved(sound.start);
            sound.end = moved(sound.end);
        }
        Self { sounds: near, time: start..moved(time.end), length: moved(latest.min(length)) }
    }

    /// The files that its samples are made from.
    pub fn assets(&self) -> HashSet<&Asset> {
        self.sounds.iter().flat_map(Sound::assets).collect()
    }

    /// A mix that is ready to be read from the passage's start. It is right only as far as the passage's end.
    pub fn mix(&self, store: &SoundStore, gain_db: f32) -> Mix {
        let mut mix = Mix::new(&self.sounds, self.length, store, gain_db);
        mix.seek(self.time.start);
        mix
    }
}
