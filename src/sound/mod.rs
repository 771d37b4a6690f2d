//! Decoding, resampling, mixing and loudness.

mod analysis;
mod curve;
mod decode;
mod decoded;
mod duck;
mod excerpt;
pub mod grid;
mod impulse_response;
mod limiter;
mod looping;
mod loudness;
mod mix;
mod passage;
mod pitch;
mod player;
mod recent;
mod resample;
mod reverb;
mod signal;
mod similarity;
mod steady;
mod stems;
mod store;
mod stretch;
mod sync_points;
#[cfg(test)]
mod tests;

pub use excerpt::SoundFile;
pub use loudness::master_gain;
pub use mix::Mix;
pub use passage::Passage;
pub use stems::{Stem, Stems};
pub use store::SoundStore;

/// The left and the right sample of one instant.
type Stereo = [f32; 2];

/// The factor for a change of level in decibels.
fn amplitude(decibels: f64) -> f32 {
    10f64.powf(decibels / 20.0) as f32
}
