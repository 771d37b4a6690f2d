//! Plain types and helpers that know nothing of episodes: time, diagnostics, hashes, pixels, picks and output files.

pub mod digest;
pub mod encoding;
pub mod file_part;
pub mod lock;
pub mod output;
pub mod pick;
pub mod picture_file;
pub mod rect;
pub mod report;
pub mod toml_file;
pub mod units;
pub mod yuv;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A thread that panics takes the whole run down, so a poisoned lock needs no handling of its own.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
