//! Turns music down while somebody speaks. It follows the timeline, not the signal, so it can move before the voice.

use std::ops::Range;

use super::Stereo;
use super::curve::ease;
use crate::base::units::Samples;
use crate::model::timeline::{Bus, Sound};

/// Ten decibels down.
const DUCKED: f32 = 0.316;
const FALL: u64 = Samples::from_millis(150).0;
const RISE: u64 = Samples::from_millis(400).0;
/// The music stays down through a shorter gap, or it would pump between the lines of a conversation.
const LONGEST_GAP: u64 = Samples::from_millis(900).0;

/// The stretches of talk, in order.
pub struct Duck(Vec<Range<u64>>);

impl Duck {
    /// `sounds` are in order of their start.
    pub fn new(sounds: &[Sound]) -> Self {
        let mut talk: Vec<Range<u64>> = Vec::new();
        for voice in sounds.iter().filter(|sound| sound.bus == Bus::Voice) {
            match talk.last_mut() {
                Some(last) if voice.start.0 < last.end + LONGEST_GAP => last.end = last.end.max(voice.end.0),
                _ => talk.push(voice.start.0..voice.end.0),
            }
        }
        Self(talk)
    }

    /// Ducks `music`, which starts at `start` in the episode.
    pub fn apply(&self, music: &mut [Stereo], start: u64) {
        let end = start + music.len() as u64;
        let first = self.0.partition_point(|talk| talk.end + RISE <= start);
        for talk in self.0[first..].iter().take_while(|talk| talk.start < end + FALL) {
            for at in talk.start.saturating_sub(FALL).max(start)..(talk.end + RISE).min(end) {
                let risen = match at {
                    _ if at < talk.start => ease((talk.start - at) as f32 / FALL as f32),
                    _ if at > talk.end => ease((at - talk.end) as f32 / RISE as f32),
                    _ => 0.0,
                };
                let frame = &mut music[(at - start) as usize];
                *frame = frame.map(|sample| sample * (DUCKED + (1.0 - DUCKED) * risen));
            }
        }
    }
}
