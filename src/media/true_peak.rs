//! The height of a wave between its samples.

use std::f64::consts::PI;
use std::sync::LazyLock;

const TAPS: usize = 24;

/// The frames that must be heard on each side of those that are measured.
pub const MARGIN: usize = TAPS / 2;

/// Windowed sincs that give the wave at a quarter, a half and three quarters of the way to the next sample.
static BETWEEN: LazyLock<[[f32; TAPS]; 3]> = LazyLock::new(|| {
    [0.25, 0.5, 0.75].map(|phase| {
        std::array::from_fn(|tap| {
            let angle = PI * (tap as f64 - (MARGIN - 1) as f64 - phase);
            (angle.sin() / angle * (0.5 + 0.5 * (angle / MARGIN as f64).cos())) as f32
        })
    })
});

pub fn sample_peak(samples: &[f32]) -> f32 {
    // Magnitudes are ordered as their bits are, and a maximum of integers is vectorised.
    f32::from_bits(samples.iter().fold(0, |peak, sample| peak.max(sample.abs().to_bits())))
}

/// The true peak of `FRAMES` stereo frames from `start`, if it is over `ceiling`.
pub fn over<const FRAMES: usize>(ceiling: f32, sound: &[[f32; 2]], start: usize) -> Option<f32> {
    let around = &sound[start + 1 - MARGIN..start + FRAMES + MARGIN];
    // Only a wave that is built for it rises this far above its samples.
    if sample_peak(around.as_flattened()) < ceiling / 1.6 {
        return None;
    }
    let mut highest = sample_peak(sound[start..][..FRAMES].as_flattened());
    for weights in &*BETWEEN {
        let mut between = [[0.0; 2]; FRAMES];
        let between = between.as_flattened_mut();
        for (tap, weight) in weights.iter().enumerate() {
            between.iter_mut().zip(around[tap..].as_flattened()).for_each(|(sum, sample)| *sum += weight * sample);
        }
        highest = highest.max(sample_peak(between));
    }
    (highest > ceiling).then_some(highest)
}
