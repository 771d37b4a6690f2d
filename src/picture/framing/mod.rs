//! Composition: where each layer stands in a frame of any shape, and what the camera does to it.
//!
//! A figure whose head is known is placed by `head_position`, and all else by `by_canvas`. `between_figures` keeps
//! those of one shot clear of each other.

mod between_figures;
mod by_canvas;
mod camera;
mod head_position;
mod head_size;
mod placement;
mod shake;
#[cfg(test)]
mod tests;

pub use between_figures::{PlacedClip, ShotFraming};
#[cfg(feature = "internals")]
pub use by_canvas::by_canvas;
pub use camera::mix;
pub use head_position::Framer;
pub use placement::Placement;
