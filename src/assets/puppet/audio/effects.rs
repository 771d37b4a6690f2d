//! The sound effects of the demo pack.

use super::Channels;
use super::instrument::{Instrument, partial};
use super::track::{LevelAndPan, StereoTrack};
use crate::assets::puppet::curve::wave;

const TIMBER: Instrument = Instrument::struck(
    &[
        partial(1.0, 1.0, 22.0),
        partial(1.62, 0.8, 28.0),
        partial(2.7, 0.6, 36.0),
        partial(4.3, 0.4, 50.0),
        partial(7.1, 0.25, 70.0),
    ],
    0.1,
);
const BELL: Instrument = Instrument::struck(
    &[partial(1.0, 1.0, 3.5), partial(1.004, 0.5, 3.0), partial(2.32, 0.55, 6.0), partial(4.1, 0.25, 10.0)],
    0.6,
);
pub(super) const CHINA: Instrument = Instrument::struck(
    &[partial(1.0, 1.0, 16.0), partial(1.51, 0.5, 22.0), partial(2.63, 0.6, 30.0), partial(3.9, 0.3, 45.0)],
    0.2,
);

pub fn door_slam() -> Channels {
    let mut track = StereoTrack::new(1.2);
    track.noise(0.0, (0.12, 0.3), (500.0, 600.0), LevelAndPan(0.5, 0.3));
    track.slide(0.09, 0.5, (140.0, 48.0), LevelAndPan(1.0, 0.1));
    track.note(0.09, 0.3, 118.0, TIMBER, LevelAndPan(0.7, 0.2));
    track.noise(0.09, (0.001, 0.22), (900.0, 1_800.0), LevelAndPan(1.2, 0.2));
    // The latch, then the frame rattling.
    for (start, level) in [(0.115, 0.5), (0.19, 0.16), (0.25, 0.08)] {
        track.noise(start, (0.001, 0.05), (2_900.0, 700.0), LevelAndPan(level, 0.3));
        track.note(start, 0.1, 260.0, TIMBER, LevelAndPan(level * 0.4, 0.3));
    }
    track.once(0.8, 0.5)
}

pub fn shop_bell() -> Channels {
    let mut track = StereoTrack::new(1.7);
    let swings =
        [(0.0, 2_093.0, 1.0), (0.11, 2_637.0, 0.8), (0.23, 2_093.0, 0.6), (0.37, 2_637.0, 0.4), (0.54, 2_093.0, 0.2)];
    for (start, hertz, level) in swings {
        track.note(start, 0.8, hertz, BELL, LevelAndPan(level, -0.3));
    }
    track.once(0.8, 0.25)
}

pub fn cup_clink() -> Channels {
    let mut track = StereoTrack::new(0.8);
    for (start, hertz, level) in [(0.0, 2_350.0, 1.0), (0.085, 2_900.0, 0.5), (0.135, 2_350.0, 0.25)] {
        track.note(start, 0.3, hertz, CHINA, LevelAndPan(level, 0.1));
        track.noise(start, (0.0005, 0.02), (5_000.0, 4_000.0), LevelAndPan(level, 0.1));
    }
    track.once(0.6, 0.25)
}

pub fn splash() -> Channels {
    let mut track = StereoTrack::new(1.6);
    track.slide(0.0, 0.28, (110.0, 420.0), LevelAndPan(1.0, 0.0));
    track.noise(0.01, (0.02, 0.6), (1_100.0, 1_400.0), LevelAndPan(0.9, -0.3));
    track.noise(0.05, (0.09, 1.4), (3_600.0, 3_600.0), LevelAndPan(0.7, 0.3));
    for _ in 0..34 {
        let late = track.random.between(0, 1);
        let hertz = track.random.between(500, 1_700);
        let pan = track.random.between(-0.7, 0.7);
        track.slide(0.12 + late * late, 0.08, (hertz, hertz * 1.6), LevelAndPan(0.3 - 0.22 * late, pan));
    }
    track.once(0.9, 0.2)
}

pub fn footsteps() -> Channels {
    let mut track = StereoTrack::new(2.3);
    for step in (0..6u8).map(f32::from) {
        let start = step * 0.36;
        let level_and_pan = LevelAndPan(1.0 - step * 0.1, step * 0.2 - 0.5);
        track.note(start, 0.1, 150.0 + step % 2.0 * 24.0, TIMBER, level_and_pan.scaled(0.4));
        track.noise(start, (0.001, 0.07), (1_100.0, 1_200.0), level_and_pan);
        track.noise(start + 0.07, (0.01, 0.11), (2_200.0, 2_400.0), level_and_pan.scaled(0.3));
    }
    track.once(0.6, 0.3)
}

pub fn crickets() -> Channels {
    let mut track = StereoTrack::new(2.6);
    for (first, every, hertz, level_and_pan) in
        [(0.0, 0.62, 4_300.0, LevelAndPan(1.0, -0.4)), (0.3, 0.71, 3_850.0, LevelAndPan(0.4, 0.6))]
    {
        for pulse in 0..16u8 {
            let start = first + f32::from(pulse / 4) * every + f32::from(pulse % 4) * 0.036;
            track.record(start, 0.026, level_and_pan, |time| wave(time / 0.052) * wave(time * hertz * (1.0 - time)));
        }
    }
    track.once(1.0, 0.35)
}
