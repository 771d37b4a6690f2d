//! Finds the one gain that brings a whole episode to its loudness target.

use std::sync::atomic::{AtomicBool, Ordering};

use ebur128::{EbuR128, Mode};

use super::analysis::unmeasurable;
use super::{Mix, SoundStore};
use crate::base::report::{Error, Result};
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

/// The gain in decibels for [`Mix::new`] under which the limited mix measures `target_lufs`. It is 0 for silence.
///
/// Ambience is not measured: under long silences it would count as the episode's level, and all else would be too loud.
pub fn master_gain(
    sounds: &[Sound],
    length: Samples,
    store: &SoundStore,
    target_lufs: f64,
    stop: &AtomicBool,
) -> Result<f32> {
    let has_ambience = sounds.iter().any(|sound| sound.bus == Bus::Ambience);
    let sounds: &[Sound] = &sounds.iter().filter(|sound| sound.bus != Bus::Ambience).cloned().collect::<Vec<_>>();
    let mut gain = target_lufs - NATURAL;
    let most = gain + MOST_BOOST;
    let mut last: Option<(f64, f64)> = None;
    for _ in 0..MOST_PASSES {
        let level = measure(Mix::new(sounds, length, store, gain as f32), stop)?;
        if !level.is_finite() {
            return Ok(if has_ambience { (target_lufs - NATURAL).min(0.0) as f32 } else { 0.0 });
        }
        // The harder the limiter works, the less of each added decibel is heard.
        let heard = last.map_or(1.0, |(last_gain, last_level)| (level - last_level) / (gain - last_gain));
        last = Some((gain, level));
        let miss = target_lufs - level;
        gain = (gain + miss / heard.clamp(0.1, 1.0)).min(most);
        if miss.abs() <= NEAR || last == Some((gain, level)) {
            break;
        }
    }
    Ok(((gain / STEP).round() * STEP) as f32)
}

/// Integrated loudness in LUFS, in memory that does not grow with the length.
fn measure(mut mix: Mix, stop: &AtomicBool) -> Result<f64> {
    let mut meter = EbuR128::new(2, SAMPLE_RATE, Mode::I | Mode::HISTOGRAM).map_err(unmeasurable)?;
    let mut block = vec![0.0; 2 * SAMPLE_RATE as usize / 10];
    loop {
        if stop.load(Ordering::Relaxed) {
            return Err(Error::new("interrupted"));
        }
        match mix.read(&mut block)? {
            0 => return meter.loudness_global().map_err(unmeasurable),
            count => meter.add_frames_f32(&block[..count]).map_err(unmeasurable)?,
        }
    }
}
