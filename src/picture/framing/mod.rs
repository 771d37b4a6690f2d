//! Composition: where each layer stands in a frame of any shape, and what the camera does to it.
//!
//! A figure whose head is known is placed by `figure`, and all else by `canvas`. `shot` puts those of one shot together.

mod camera;
mod canvas;
mod figure;
mod head_size;
mod placement;
mod shot;
#[cfg(test)]
mod tests;

pub use camera::mix;
#[cfg(feature = "internals")]
pub use canvas::by_canvas;
pub use figure::Framer;
pub use placement::Placement;
pub use shot::{PlacedClip, ShotFraming};
