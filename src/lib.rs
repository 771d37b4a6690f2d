//! Turns a plain-text screenplay and a folder of character clips into a finished MP4 episode.
//!
//! ```no_run
//! let episode = foreigners::Episode::load("pilot.foreigners", &foreigners::Options::default())?;
//! eprint!("{}", episode.warnings());
//! episode.render("pilot.mp4")?;
//! # Ok::<(), foreigners::Error>(())
//! ```

mod asset;
mod cache;
mod catalog;
mod cli;
mod cue;
mod digest;
mod episode;
mod floor;
mod footage;
mod import;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod library;
mod media;
mod output;
mod pick;
mod picture;
#[cfg(feature = "preview")]
mod preview;
mod puppet;
mod render;
mod report;
mod schedule;
mod script;
mod season;
mod show;
mod sound;
mod storyboard;
mod text;
mod timeline;
mod units;
mod watch;
mod yuv;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use cli::main;
pub use library::{Episode, Options};
pub use report::Error;

/// A thread that panics takes the whole run down, so a poisoned lock needs no handling of its own.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
