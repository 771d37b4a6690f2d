//! Finds where two stretches of sound have the same wave, so that they can be blended without cancelling.

use super::Stereo;
use super::resample::dot;

/// The first search takes this many samples as one. A second then looks at each sample near the best place.
const COARSE: usize = 8;

/// The offset in `sound` at which it is most like `pattern`, which must not be the longer.
pub fn best_match(pattern: &[Stereo], sound: &[Stereo]) -> usize {
    let last = sound.len() - pattern.len();
    let near = COARSE * best_offset(&mono(pattern, COARSE), &mono(sound, COARSE));
    let from = near.saturating_sub(COARSE).min(last);
    let to = (near + COARSE).min(last);
    from + best_offset(&mono(pattern, 1), &mono(&sound[from..to + pattern.len()], 1))
}

/// From -1 for opposite waves, through 0 for unrelated ones or silence, to 1 for waves of the same shape.
pub fn correlation(one: &[f32], other: &[f32]) -> f32 {
    let size = dot(one, one).sqrt() * dot(other, other).sqrt();
    if size > 0.0 { dot(one, other) / size } else { 0.0 }
}

/// The sum of both sides over each `step` samples.
fn mono(sound: &[Stereo], step: usize) -> Vec<f32> {
    sound.as_flattened().chunks_exact(2 * step).map(|samples| samples.iter().sum()).collect()
}

fn best_offset(pattern: &[f32], sound: &[f32]) -> usize {
    let mut best = 0;
    let mut best_correlation = f32::MIN;
    for offset in 0..=sound.len() - pattern.len() {
        let found = correlation(pattern, &sound[offset..][..pattern.len()]);
        if found > best_correlation {
            best = offset;
            best_correlation = found;
        }
    }
    best
}
