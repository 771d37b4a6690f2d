//! All that other Rust programs can use. It can grow, but nothing here can ever be taken back.
//!
//! Its types are its own, so that the inner ones stay free to change.

mod diagnostic;
mod episode;
#[cfg(feature = "internals")]
pub mod internals;
mod options;
mod progress;

pub use diagnostic::{Diagnostic, Error, Severity};
pub use episode::{Episode, Image, Rendered};
pub use options::{Options, Quality, Subtitles};
pub use progress::{Cancel, Progress};
