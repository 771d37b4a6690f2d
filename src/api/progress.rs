//! Following a render, and ending it early.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use crate::base::locked;
use crate::base::report::Diagnostic;
use crate::render::{self, Task};

/// How far a render has got. Work is counted in frames of picture, and leaves out what the cache already holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The work that is done.
    pub done: u64,
    /// All the work of this render.
    pub total: u64,
}

impl Progress {
    /// From 0 to 1. It is 1 when there is nothing to do.
    pub fn fraction(self) -> f64 {
        if self.total == 0 { 1.0 } else { self.done as f64 / self.total as f64 }
    }
}

/// Ends a render at its next frame, from any thread. Cancelling a clone cancels them all, for good.
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(super) Arc<AtomicBool>);

impl Cancel {
    /// One that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the render to end, and returns at once.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Adds up the workers' progress, and passes it to the caller one call at a time.
pub(super) struct ProgressCallback<F> {
    state: Mutex<(Progress, F)>,
    pub warnings: Mutex<Vec<Diagnostic>>,
}

impl<F> ProgressCallback<F> {
    pub(super) fn new(callback: F) -> Self {
        Self { state: Mutex::new((Progress { done: 0, total: 0 }, callback)), warnings: Mutex::default() }
    }
}

impl<F: FnMut(Progress) + Send> render::Progress for ProgressCallback<F> {
    fn begin(&self, tasks: &[Task]) {
        let (progress, callback) = &mut *locked(&self.state);
        *progress = Progress { done: 0, total: tasks.iter().map(|task| task.piece.cost()).sum() };
        callback(*progress);
    }

    fn warn(&self, warning: Diagnostic) {
        locked(&self.warnings).push(warning);
    }

    fn advance(&self, _: Task, cost: u64) {
        if cost > 0 {
            let (progress, callback) = &mut *locked(&self.state);
            progress.done = (progress.done + cost).min(progress.total);
            callback(*progress);
        }
    }
}
