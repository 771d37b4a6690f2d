//! What `import` asks of FFmpeg: cropping and scaling, and joining a sound to a clip.
//!
//! A filter graph is made of fixed text and numbers alone. No name or option that a user typed enters one.

mod fit;
mod graph;
mod join;
mod sound_delay;

pub use fit::{FILTERS, Fitter};
pub use join::{Container, join};
pub use sound_delay::sound_delay;
