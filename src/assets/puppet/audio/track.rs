//! A stereo tape, and the instruments that play onto it.

use super::filter::{Resonator, echoes};
use super::{Channels, SECOND, length_of, normalised};
use crate::assets::puppet::curve::{decay, ease, interval, mix, wave};
use crate::assets::puppet::dice::Dice;

/// How long notes and echoes may ring on after the end of a loop.
const TAIL_SECONDS: f32 = 4.0;
const PEAK: f32 = 0.7;

#[derive(Clone, Copy)]
pub struct Instrument {
    /// Each partial's ratio to the note, its level, and how fast it dies, per second.
    pub partials: &'static [(f32, f32, f32)],
    pub attack: f32,
    pub release: f32,
    /// Two players this many semitones apart sound like a section.
    pub spread: f32,
}

impl Instrument {
    pub const fn struck(partials: &'static [(f32, f32, f32)], release: f32) -> Self {
        Self { partials, attack: 0.003, release, spread: 0.0 }
    }
}

pub const VIBES: Instrument = Instrument::struck(&[(1.0, 1.0, 1.6), (4.0, 0.22, 6.0), (10.0, 0.04, 18.0)], 0.35);
pub const MARIMBA: Instrument = Instrument::struck(&[(1.0, 1.0, 6.0), (3.93, 0.35, 20.0), (9.2, 0.08, 50.0)], 0.5);
pub const MUSIC_BOX: Instrument = Instrument::struck(&[(1.0, 1.0, 2.2), (2.0, 0.2, 4.0), (5.4, 0.08, 12.0)], 1.0);
pub const PIANO: Instrument = Instrument::struck(
    &[(1.0, 1.0, 1.8), (2.0, 0.45, 2.8), (3.0, 0.16, 4.5), (4.0, 0.07, 7.0), (7.0, 0.02, 16.0)],
    0.14,
);
pub const HARP: Instrument =
    Instrument::struck(&[(1.0, 1.0, 2.6), (2.0, 0.5, 4.5), (3.0, 0.25, 7.0), (4.0, 0.1, 11.0), (5.0, 0.06, 15.0)], 0.7);
pub const PLUCK: Instrument = Instrument::struck(
    &[(1.0, 1.0, 8.0), (2.0, 0.7, 12.0), (3.0, 0.45, 17.0), (4.0, 0.25, 24.0), (6.0, 0.1, 35.0)],
    0.1,
);
pub const BASS: Instrument = Instrument {
    attack: 0.008,
    ..Instrument::struck(&[(1.0, 1.0, 2.2), (2.0, 0.6, 3.6), (3.0, 0.28, 6.0), (4.0, 0.1, 10.0)], 0.07)
};
pub const TIMPANI: Instrument =
    Instrument::struck(&[(1.0, 1.0, 3.0), (1.5, 0.6, 4.0), (1.98, 0.4, 5.5), (2.44, 0.25, 8.0), (0.6, 0.4, 14.0)], 1.0);
pub const STRINGS: Instrument = Instrument {
    partials: &[
        (1.0, 1.0, 0.0),
        (2.0, 0.5, 0.0),
        (3.0, 0.33, 0.0),
        (4.0, 0.18, 0.0),
        (5.0, 0.1, 0.0),
        (6.0, 0.06, 0.0),
    ],
    attack: 0.6,
    release: 0.6,
    spread: 0.09,
};
pub const BRASS: Instrument = Instrument {
    partials: &[
        (1.0, 0.8, 0.3),
        (2.0, 0.9, 0.4),
        (3.0, 0.8, 0.6),
        (4.0, 0.6, 0.8),
        (5.0, 0.45, 1.0),
        (6.0, 0.3, 1.3),
        (7.0, 0.2, 1.6),
        (8.0, 0.12, 2.0),
        (10.0, 0.06, 2.5),
    ],
    attack: 0.035,
    release: 0.16,
    spread: 0.06,
};

/// How loud a player is, and where they sit, from -1 on the left to 1 on the right.
#[derive(Clone, Copy)]
pub struct LevelAndPan(pub f32, pub f32);

pub struct StereoTrack {
    channels: [Vec<f32>; 2],
    length: usize,
    pub dice: Dice,
}

impl StereoTrack {
    pub fn new(seconds: f32) -> Self {
        let blank = vec![0.0; length_of(seconds + TAIL_SECONDS)];
        Self { channels: [blank.clone(), blank], length: length_of(seconds), dice: Dice::new("tape", "") }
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
        for (&player, &(ratio, level, dying)) in players.iter().flat_map(|one| partials.iter().map(move |p| (one, p))) {
            let hertz = hertz * ratio * interval(player * spread);
            let mut level = level;
            let step = decay(dying / SECOND);
            let level_and_pan = LevelAndPan(level_and_pan.0, (level_and_pan.1 + player * 0.5).clamp(-1.0, 1.0));
            self.record(start, seconds + release, level_and_pan, |time| {
                level *= step;
                level * ease(time / attack) * ease((seconds + release - time) / release) * wave(hertz * time)
            });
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
        let mut dice = Dice::new("noise", &format!("{start} {centre}"));
        filter.tune(centre, width);
        let gain = (6_000.0 / width).sqrt();
        self.record(start, seconds, level_and_pan, |time| {
            gain * filter.band(dice.between(-1, 1)) * ease(time / attack) * decay(7.0 * time / seconds)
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
        self.channels.into_iter().enumerate().map(move |(ear, dry)| {
            echoes(&dry, seconds, ear).into_iter().zip(dry).map(|(wet, dry)| dry + wet * wetness).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_that_rings_past_the_end_of_a_loop_carries_on_at_its_start() {
        let mut track = StereoTrack::new(0.5);
        track.note(0.4, 0.3, 333.0, Instrument::struck(&[(1.0, 1.0, 0.0)], 0.05), LevelAndPan(1.0, 0.0));
        let left = track.looped(0.1, 0.0).remove(0);
        for index in [0, 7, 4_000] {
            let since_struck = 0.1 + index as f32 / 48_000.0;
            let expected = PEAK * (std::f32::consts::TAU * 333.0 * since_struck).sin();
            assert!((left[index] - expected).abs() < 0.01, "sample {index}");
        }
    }
}
