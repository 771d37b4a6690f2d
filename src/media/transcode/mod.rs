//! What `import` asks of FFmpeg: scaling, keying, and joining a sound to a clip.
//!
//! A filter graph is made of fixed text and numbers alone. No name or option that a user typed enters one.

mod fit;
mod graph;
mod join;
mod key;

pub use fit::Fitter;
pub use join::join;
pub use key::{Hue, Keyer};
