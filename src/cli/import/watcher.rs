//! Shows how one import is going, and what came of it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::base::report::{Error, Result};
use crate::base::units::Frames;
use crate::cli::progress_bar::ProgressDisplay;
use crate::cli::{Outcome, console};
use crate::tools::import::{Imported, Progress};

pub struct Watcher {
    display: ProgressDisplay,
    stop: Arc<AtomicBool>,
}

impl Watcher {
    pub fn new(label: &str, stop: Arc<AtomicBool>) -> Self {
        Self { display: ProgressDisplay::new(label), stop }
    }
}

impl Progress for Watcher {
    fn reached(&self, done: Frames, total: Frames) {
        if done.is_zero() { self.display.start(total.0) } else { self.display.add(1) }
    }

    fn may_go_on(&self) -> Result<()> {
        if self.stop.load(Ordering::Relaxed) { Err(Error::new("interrupted; nothing was imported")) } else { Ok(()) }
    }
}

/// A line for each file that was written.
pub fn tell_of(imported: &Imported) -> Outcome {
    console::conclude(format_args!("{}: {}", imported.file.display(), imported.about))?;
    if let Some(path) = &imported.comparison {
        console::conclude(format_args!("{}: before and after", path.display()))?;
    }
    if let Some(path) = &imported.settings {
        console::conclude(format_args!("{}: sync = true", path.display()))?;
    }
    Ok(())
}
