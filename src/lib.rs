//! Turns a plain-text screenplay and a folder of character clips into a finished MP4 episode.
//!
//! ```no_run
//! let episode = foreigners::Episode::load("pilot.foreigners", &foreigners::Options::default())?;
//! eprint!("{}", episode.warnings());
//! episode.render("pilot.mp4")?;
//! # Ok::<(), foreigners::Error>(())
//! ```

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
pub use api::{Episode, Options};
pub use base::report::Error;
pub use cli::main;
