//! A season's diagnostics, news and progress, on standard error.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::base::locked;
use crate::base::report::Report;
use crate::cli::console;
use crate::cli::progress_bar::ProgressDisplay;
use crate::render::season::SeasonProgress;

const RELAY_EVERY: Duration = Duration::from_secs(1);

type Relay<'a> = &'a (dyn Fn(u64) + Sync);

pub struct ConsoleProgress<'a> {
    meter: ProgressDisplay,
    /// Told now and then of all the work done so far.
    relay: Option<Relay<'a>>,
    /// That work, and when it was last told.
    done: Mutex<(u64, Instant)>,
}

impl<'a> ConsoleProgress<'a> {
    pub fn new(label: &str) -> Self {
        Self { meter: ProgressDisplay::new(label), relay: None, done: Mutex::new((0, Instant::now())) }
    }

    pub fn relaying(self, relay: Relay<'a>) -> Self {
        Self { relay: Some(relay), ..self }
    }
}

impl SeasonProgress for ConsoleProgress<'_> {
    fn show(&self, report: &Report) {
        self.meter.aside(|| console::tell(report.to_text(true)));
    }

    fn news(&self, line: &str) {
        self.meter.aside(|| console::news(line));
    }

    fn start(&self, work: u64) {
        self.meter.start(work);
    }

    fn advance(&self, work: u64, place: &str) {
        self.meter.add_at(work, place);
        let (done, told) = &mut *locked(&self.done);
        *done += work;
        if let Some(relay) = self.relay.filter(|_| told.elapsed() >= RELAY_EVERY) {
            relay(*done);
            *told = Instant::now();
        }
    }
}
