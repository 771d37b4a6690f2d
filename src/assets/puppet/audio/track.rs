//! A stereo track, to which notes and noises are added.

use super::filter::{Resonator, echoes};
use super::instrument::Instrument;
use super::{Channels, SECOND, length_of, normalised};
use crate::assets::puppet::curve::{decay, ease, interval, mix, wave};
use crate::assets::puppet::random::SeededRandom;

/// How long notes and echoes may ring on after the end of a loop.
const TAIL_SECONDS: f32 = 4.0;
const PEAK: f32 = 0.7;

/// How loud a player is, and where they sit, from -1 on the left to 1 on the right.
#[derive(Clone, Copy)]
pub struct LevelAndPan(pub f32, pub f32);

impl LevelAndPan {
    pub fn scaled(self, factor: f32) -> Self {
        let Self(level, pan) = self;
        Self(level * factor, pan)
    }

    fn panned(self, shift: f32) -> Self {
        let Self(level, pan) = self;
        Self(level, (pan + shift).clamp(-1.0, 1.0))
    }
}

pub struct StereoTrack {
    channels: [Vec<f32>; 2],
    length: usize,
    pub random: SeededRandom,
}

impl StereoTrack {
    pub fn new(seconds: f32) -> Self {
        let blank = vec![0.0; length_of(seconds + TAIL_SECONDS)];
        // The word is the seed of the shipped sounds, so it cannot change.
        Self { channels: [blank.clone(), blank], length: length_of(seconds), random: SeededRandom::new("tape", "") }
    }

    /// Adds a sound, given as a function of the seconds since its start.
    pub fn record(
        &mut self,
        start: f32,
        seconds: f32,
        LevelAndPan(level, pan): LevelAndPan,
        mut sound: impl FnMut(f32) -> f32,
    ) {
        let [left, right] = &mut self.channels;
        let to_left = level * (0.5 - pan / 2.0).sqrt();
        let to_right = level * (0.5 + pan / 2.0).sqrt();
        let stretch = left.iter_mut().zip(right).skip(length_of(start)).take(length_of(seconds));
        for (index, (left, right)) in stretch.enumerate() {
            let sample = sound(index as f32 / SECOND);
            *left += sample * to_left;
            *right += sample * to_right;
        }
    }

    pub fn note(&mut self, start: f32, seconds: f32, hertz: f32, instrument: Instrument, level_and_pan: LevelAndPan) {
        let Instrument { partials, attack, release, spread } = instrument;
        let players: &[f32] = if spread > 0.0 { &[-1.0, 1.0] } else { &[0.0] };
        for &player in players {
            for partial in partials {
                let hertz = hertz * partial.ratio * interval(player * spread);
                let mut level = partial.level;
                let step = decay(partial.decay_rate / SECOND);
                self.record(start, seconds + release, level_and_pan.panned(player * 0.5), |time| {
                    level *= step;
                    level * ease(time / attack) * ease((seconds + release - time) / release) * wave(hertz * time)
                });
            }
        }
    }

    /// A burst of noise in a band of hertz, which swells for `attack` seconds and dies within `seconds`.
    pub fn noise(
        &mut self,
        start: f32,
        (attack, seconds): (f32, f32),
        (centre, width): (f32, f32),
        level_and_pan: LevelAndPan,
    ) {
        let mut filter = Resonator::default();
        let mut random = SeededRandom::new("noise", &format!("{start} {centre}"));
        filter.tune(centre, width);
        let gain = (6_000.0 / width).sqrt();
        self.record(start, seconds, level_and_pan, |time| {
            gain * filter.band(random.between(-1, 1)) * ease(time / attack) * decay(7.0 * time / seconds)
        });
    }

    /// A tone that slides from one pitch to another as it dies: a thud going down, a bubble going up.
    pub fn slide(&mut self, start: f32, seconds: f32, (from, to): (f32, f32), level_and_pan: LevelAndPan) {
        let mut phase = 0.0;
        self.record(start, seconds, level_and_pan, |time| {
            phase += mix(to, from, decay(5.0 * time / seconds)) / SECOND;
            wave(phase) * ease(time / 0.002) * decay(7.0 * time / seconds)
        });
    }

    /// The recording in a room, faded out at its end.
    pub fn once(self, echo_seconds: f32, wetness: f32) -> Channels {
        let length = self.length;
        let fade = |(index, sample): (usize, f32)| sample * ease((length - index) as f32 / (0.2 * length as f32));
        let cut = |channel: Vec<f32>| channel.into_iter().take(length).enumerate().map(fade).collect();
        normalised(self.in_room(echo_seconds, wetness).map(cut).collect(), PEAK)
    }

    /// The recording in a room, with what rings on past its end laid over its start.
    pub fn looped(self, echo_seconds: f32, wetness: f32) -> Channels {
        let length = self.length;
        let fold = |channel: Vec<f32>| (0..length).map(|index| channel[index..].iter().step_by(length).sum()).collect();
        normalised(self.in_room(echo_seconds, wetness).map(fold).collect(), PEAK)
    }

    fn in_room(self, seconds: f32, wetness: f32) -> impl Iterator<Item = Vec<f32>> {
        self.channels.into_iter().enumerate().map(move |(index, dry)| {
            echoes(&dry, seconds, index).into_iter().zip(dry).map(|(wet, dry)| dry + wet * wetness).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::instrument::partial;
    use super::*;

    #[test]
    fn a_note_that_rings_past_the_end_of_a_loop_carries_on_at_its_start() {
        const SINE: Instrument = Instrument::struck(&[partial(1.0, 1.0, 0.0)], 0.05);
        let mut track = StereoTrack::new(0.5);
        track.note(0.4, 0.3, 333.0, SINE, LevelAndPan(1.0, 0.0));
        let left = track.looped(0.1, 0.0).remove(0);
        for index in [0, 7, 4_000] {
            let since_struck = 0.1 + index as f32 / 48_000.0;
            let expected = PEAK * (std::f32::consts::TAU * 333.0 * since_struck).sin();
            assert!((left[index] - expected).abs() < 0.01, "sample {index}");
        }
    }
}
