//! Finds the one gain that brings a whole episode to its loudness target.

use ebur128::{EbuR128, Mode};
use rayon::prelude::*;

use super::analysis::{gated_mean, unmeasurable};
use super::{Passage, SoundStore, grid};
use crate::base::report::Result;
use crate::base::units::{SAMPLE_RATE, Samples};
use crate::model::timeline::{Bus, Sound};

/// Where the bus levels put talk, in LUFS.
const NATURAL: f64 = -16.0;
/// The gain moves in steps of this many decibels, so that a small edit seldom changes the rest of the sound.
const STEP: f64 = 0.25;
/// A miss this small, in LU, is corrected without measuring again: the limiter can take only part of it.
const NEAR: f64 = 0.6;
const MOST_PASSES: usize = 6;
/// An episode of nothing but clicks cannot reach its target, and more gain than this would only crush them.
const MOST_BOOST: f64 = 24.0;

const TENTH: Samples = Samples::from_millis(100);
/// -70 LUFS as a power. BS.1770 leaves out all that is quieter.
const SILENT: f64 = 1e-7;

/// The gain in decibels for [`Mix::new`](super::Mix::new) under which the limited mix measures `target_lufs`. It is 0
/// for silence.
///
/// Ambience is not measured: under long silences it would count as the episode's level, and all else would be too loud.
///
/// `powers` gives what [`Passage::powers`] does for a passage and a gain, and may remember it. It runs on all cores.
pub fn master_gain(
    sounds: &[Sound],
    length: Samples,
    target_lufs: f64,
    powers: impl Fn(&Passage, f32) -> Result<Vec<f32>> + Sync,
) -> Result<f32> {
    let has_ambience = sounds.iter().any(|sound| sound.bus == Bus::Ambience);
    let measured: Vec<Sound> = sounds.iter().filter(|sound| sound.bus != Bus::Ambience).cloned().collect();
    let passages = passages(&measured, length);
    let in_steps = |gain: f64| (gain / STEP).round() * STEP;
    let mut gain = in_steps(target_lufs - NATURAL);
    let most = gain + MOST_BOOST;
    let mut last: Option<(f64, f64)> = None;
    for _ in 0..MOST_PASSES {
        let tenths = passages.par_iter().map(|passage| powers(passage, gain as f32)).collect::<Result<Vec<_>>>()?;
        let level = integrated_loudness(&tenths.concat());
        if !level.is_finite() {
            return Ok(if has_ambience { (target_lufs - NATURAL).min(0.0) as f32 } else { 0.0 });
        }
        // The harder the limiter works, the less of each added decibel is heard.
        let heard = last.map_or(1.0, |(last_gain, last_level)| (level - last_level) / (gain - last_gain));
        last = Some((gain, level));
        let miss = target_lufs - level;
        gain = in_steps(gain + miss / heard.clamp(0.1, 1.0)).min(most);
        if miss.abs() <= NEAR || last == Some((gain, level)) {
            break;
        }
    }
    // Rounding can give -0, whose bits would name other entries in the cache than those of 0.
    Ok(gain as f32 + 0.0)
}

/// The episode's pieces, less what is not a whole tenth of a second at the start of the first.
fn passages(sounds: &[Sound], length: Samples) -> Vec<Passage> {
    let mut passages = Vec::new();
    for piece in grid::pieces(sounds, length, Samples(0)..length) {
        let start = if piece.start < 0 { piece.start.rem_euclid(TENTH.0 as i64) } else { piece.start };
        passages.push(Passage::new(sounds, length, Samples(start as u64)..length.min(Samples(piece.end as u64))));
    }
    passages
}

/// In LUFS.
fn integrated_loudness(tenths: &[f32]) -> f64 {
    let moments = tenths.windows(4).map(|tenths| f64::from(tenths.iter().sum::<f32>()) / 4.0);
    10.0 * gated_mean(moments.filter(|&power| power > SILENT)).log10()
}

impl Passage {
    /// The power of each whole tenth of a second, weighted as the ear weights it.
    pub fn powers(&self, store: &SoundStore, gain_db: f32) -> Result<Vec<f32>> {
        let mut mix = self.mix(store, gain_db);
        let mut meter = EbuR128::new(2, SAMPLE_RATE, Mode::M).map_err(unmeasurable)?;
        let mut block = vec![0.0; 2 * TENTH.0 as usize];
        let mut powers = Vec::new();
        for _ in 0..(self.time.end - self.time.start).0 / TENTH.0 {
            mix.read(&mut block)?;
            meter.add_frames_f32(&block).map_err(unmeasurable)?;
            powers.push(10f64.powf(meter.loudness_window(100).map_err(unmeasurable)? / 10.0) as f32);
        }
        Ok(powers)
    }
}
