//! Counts how well playback keeps up, for the benchmark.

use std::time::{Duration, Instant};

use crate::base::units::Frames;

#[derive(Default)]
pub struct PlaybackStats {
    /// When the first frame was put on screen.
    pub first_frame: Option<Instant>,
    /// When time began to run.
    started: Option<Instant>,
    /// Frames that were put on screen before the next one was due.
    pub on_time: u64,
    /// How long it played, on the wall clock.
    pub played: Duration,
    /// Whether a sound device kept the time.
    pub sound: bool,
}

impl PlaybackStats {
    pub(super) fn count(&mut self, shown: Frames, due: Frames) {
        self.first_frame.get_or_insert_with(Instant::now);
        self.on_time += u64::from(shown == due);
    }

    pub(super) fn keep_time(&mut self) {
        self.played = self.started.get_or_insert_with(Instant::now).elapsed();
    }
}
