//! Finds the part of a recording between the silence and the fades at its ends, which would be a hole in a loop.

use std::ops::Range;

/// The level is judged over this many ticks of 10 ms at a time.
const WINDOW: usize = 5;
/// In windows: ten seconds. A longer quiet stretch is part of the recording.
const LONGEST_FADE: usize = 200;
/// A window with less than this share of the mean power is silence: 40 dB down.
const SILENCE: f32 = 1e-4;
/// A fade is over at this share of the median power: 1 dB down.
const FADED_IN: f32 = 0.8;

/// In ticks, given the power of each. `None` for a recording that is silent or too short to judge.
pub fn steady_part(ticks: &[f32]) -> Option<Range<usize>> {
    let powers: Vec<f32> = ticks.chunks_exact(WINDOW).map(|window| window.iter().sum()).collect();
    let mean = powers.iter().sum::<f32>() / powers.len() as f32;
    let is_heard = |power: &f32| *power > SILENCE * mean;
    let first = powers.iter().position(is_heard)?;
    let heard = &powers[first..=powers.iter().rposition(is_heard)?];

    let median = *heard.to_vec().select_nth_unstable_by(heard.len() / 2, f32::total_cmp).1;
    let is_faded = |power: &&f32| **power < FADED_IN * median;
    let longest = LONGEST_FADE.min(heard.len() / 3);
    let fade_in = heard.iter().take(longest).take_while(is_faded).count();
    let fade_out = heard.iter().rev().take(longest).take_while(is_faded).count();
    Some((first + fade_in) * WINDOW..(first + heard.len() - fade_out) * WINDOW)
}
