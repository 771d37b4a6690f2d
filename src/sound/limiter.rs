//! A true-peak limiter with no delay and no state: the gain at each instant follows from the sound around it.

use super::Stereo;
use crate::media::true_peak::{self, sample_peak};

/// -3 dBTP. AAC moves peaks, seldom by more than this leaves room for. The encoder sees to the rest.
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

/// Rounds off what passes full scale. Turning down alone cannot make a spiky voice loud: every one of its pulses is
/// a peak. At the usual loudness next to nothing gets this far.
fn round_off(sample: f32) -> f32 {
    let over = (sample.abs() - 1.0).max(0.0);
    (sample.abs().min(1.0) + over / (1.0 + 2.0 * over)).copysign(sample)
}

/// Limits all of `sound` but its first [`BEFORE`] and its last [`AFTER`] frames. It is a whole number of cells long.
pub fn limit(sound: &mut [Stereo]) {
    if sample_peak(sound.as_flattened()) > 1.0 {
        sound.as_flattened_mut().iter_mut().for_each(|sample| *sample = round_off(*sample));
    }
    let cells = sound.len() / CELL;
    let mut allowances = vec![1.0; cells];
    for (cell, gain) in allowances.iter_mut().enumerate().take(cells - 1).skip(1) {
        *gain = true_peak::over::<CELL>(CEILING, sound, cell * CELL).map_or(1.0, |peak| CEILING / peak);
    }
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
        let from = at_edge(cell);
        let to = at_edge(cell + 1);
        if from < 1.0 || to < 1.0 {
            for (at, frame) in sound[cell * CELL..][..CELL].iter_mut().enumerate() {
                *frame = frame.map(|sample| sample * (from + (to - from) * (at as f32 / CELL as f32)));
            }
        }
    }
}
