//! Turns a plain-text screenplay and a folder of character clips into a finished MP4 episode.
//!
//! ```no_run
//! let episode = foreigners::Episode::load("pilot.foreigners", &foreigners::Options::default())?;
//! eprint!("{}", episode.warnings());
//! episode.render("pilot.mp4")?;
//! # Ok::<(), foreigners::Error>(())
//! ```
//!
//! [`Episode::render_with`] adds progress and cancelling, [`Episode::frame`] draws one frame, and faults come as
//! [`Diagnostic`]s. `examples/` has two whole programs.

mod api;
mod assets;
mod base;
mod cli;
mod episode;
mod media;
mod model;
mod picture;
mod render;
mod schedule;
mod script;
mod sound;
mod text;
mod tools;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub use api::internals;
pub use api::{Cancel, Diagnostic, Episode, Error, Image, Options, Progress, Quality, Rendered, Severity, Subtitles};
pub use base::report::Position;
pub use cli::main;
