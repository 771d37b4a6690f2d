//! Synthesised sound at 48 kHz: voices, music, effects and ambience.

pub mod ambience;
mod babble;
pub mod effects;
mod filter;
mod instrument;
pub mod music;
mod track;
mod voice;

pub use babble::babble;

use crate::base::units::SAMPLE_RATE;

/// One channel, or left and right.
pub type Channels = Vec<Vec<f32>>;

/// The samples in a second.
const SECOND: f32 = SAMPLE_RATE as f32;

fn length_of(seconds: f32) -> usize {
    (seconds * SECOND).round() as usize
}

/// Scaled so that the loudest sample is `peak`.
fn normalised(mut channels: Channels, peak: f32) -> Channels {
    let loudest = channels.iter().flatten().fold(f32::MIN_POSITIVE, |most, sample| sample.abs().max(most));
    for sample in channels.iter_mut().flatten() {
        *sample *= peak / loudest;
    }
    channels
}
