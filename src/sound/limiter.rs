//! A true-peak limiter with no delay and no state: the gain at each instant follows from the sound around it.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::Stereo;

/// -3 dBTP. AAC moves peaks, and they must still be under -1 dBTP afterwards.
const CEILING: f32 = 0.708;

/// The gain is worked out once for each cell of this many frames, a millisecond, and runs straight between cells.
const CELL: usize = 48;
/// In cells: the gain falls over the attack, and holds for a whole wave of the deepest note before it rises.
const ATTACK: usize = 4;
const HOLD: usize = 16;
const RELEASE: usize = 100;

/// The frames that the limiter must hear before and after those that it gives.
pub const BEFORE: usize = (2 * ATTACK + HOLD + RELEASE + 2) * CELL;
pub const AFTER: usize = (ATTACK + 3) * CELL;

const TAPS: usize = 24;

/// Windowed sincs that give the wave at a quarter, a half and three quarters of the way to the next sample.
static BETWEEN: LazyLock<[[f32; TAPS]; 3]> = LazyLock::new(|| {
    [0.25, 0.5, 0.75].map(|phase| {
        std::array::from_fn(|tap| {
            let angle = PI * (tap as f64 - (TAPS / 2 - 1) as f64 - phase);
            (angle.sin() / angle * (0.5 + 0.5 * (angle / (TAPS / 2) as f64).cos())) as f32
        })
    })
});

fn peak(samples: &[f32]) -> f32 {
    // Magnitudes are ordered as their bits are, and a maximum of integers is vectorised.
    f32::from_bits(samples.iter().fold(0, |peak, sample| peak.max(sample.abs().to_bits())))
}

/// The most gain under which a cell stays below the ceiling, between its samples too.
fn allowed(sound: &[Stereo], cell: usize) -> f32 {
    let around = &sound[cell * CELL - (TAPS / 2 - 1)..][..CELL + TAPS];
    // Only a wave that is built for it rises this far above its samples.
    if peak(around.as_flattened()) < CEILING / 1.6 {
        return 1.0;
    }
    let mut highest = peak(sound[cell * CELL..][..CELL].as_flattened());
    for weights in &*BETWEEN {
        let mut between = [0.0; 2 * CELL];
        for (tap, weight) in weights.iter().enumerate() {
            between.iter_mut().zip(around[tap..].as_flattened()).for_each(|(sum, sample)| *sum += weight * sample);
        }
        highest = highest.max(peak(&between));
    }
    (CEILING / highest).min(1.0)
}

/// Rounds off what passes full scale. Turning down alone cannot make a spiky voice loud: every one of its pulses is
/// a peak. At the usual loudness next to nothing gets this far.
fn round_off(sample: f32) -> f32 {
    let over = (sample.abs() - 1.0).max(0.0);
    (sample.abs().min(1.0) + over / (1.0 + 2.0 * over)).copysign(sample)
}

/// Limits all of `sound` but its first [`BEFORE`] and its last [`AFTER`] frames. It is a whole number of cells long.
pub fn limit(sound: &mut [Stereo]) {
    if peak(sound.as_flattened()) > 1.0 {
        sound.as_flattened_mut().iter_mut().for_each(|sample| *sample = round_off(*sample));
    }
    let cells = sound.len() / CELL;
    let mut allowances = vec![1.0; cells];
    (1..cells - 1).for_each(|cell| allowances[cell] = allowed(sound, cell));
    if allowances.iter().all(|&gain| gain == 1.0) {
        return;
    }
    let mut gain = 1.0;
    let held = (0..cells).map(|cell| {
        let near = &allowances[cell.saturating_sub(HOLD)..cells.min(cell + ATTACK)];
        gain = near.iter().copied().fold(gain + 1.0 / RELEASE as f32, f32::min);
        gain
    });
    let held: Vec<f32> = held.collect();
    // Each term of this mean has looked far enough ahead to see the cells on both sides of the edge.
    let at_edge = |cell: usize| held[cell + 1 - ATTACK..=cell].iter().sum::<f32>() / ATTACK as f32;
    for cell in BEFORE / CELL..cells - AFTER / CELL {
        let (from, to) = (at_edge(cell), at_edge(cell + 1));
        if from < 1.0 || to < 1.0 {
            for (at, frame) in sound[cell * CELL..][..CELL].iter_mut().enumerate() {
                *frame = frame.map(|sample| sample * (from + (to - from) * (at as f32 / CELL as f32)));
            }
        }
    }
}
