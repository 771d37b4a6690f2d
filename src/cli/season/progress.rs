//! A season's diagnostics, news and progress, on standard error.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::base::locked;
use crate::base::report::Report;
use crate::cli::console;
use crate::cli::progress_bar::ProgressDisplay;
use crate::render::season::SeasonProgress;

const CALL_BACK_EVERY: Duration = Duration::from_secs(1);

type WorkCallback<'a> = &'a (dyn Fn(u64) + Sync);

pub struct ConsoleProgress<'a> {
    display: ProgressDisplay,
    /// Called now and then with all the work done so far.
    callback: Option<WorkCallback<'a>>,
    done: Mutex<WorkDone>,
}

struct WorkDone {
    total: u64,
    last_reported: Instant,
}

impl<'a> ConsoleProgress<'a> {
    pub fn new(label: &str) -> Self {
        Self {
            display: ProgressDisplay::new(label),
            callback: None,
            done: Mutex::new(WorkDone { total: 0, last_reported: Instant::now() }),
        }
    }

    pub fn with_callback(self, callback: WorkCallback<'a>) -> Self {
        Self { callback: Some(callback), ..self }
    }
}

impl SeasonProgress for ConsoleProgress<'_> {
    fn show(&self, report: &Report) {
        self.display.aside(|| console::tell(report.to_text(true)));
    }

    fn news(&self, line: &str) {
        self.display.aside(|| console::news(line));
    }

    fn start(&self, work: u64) {
        self.display.start(work);
    }

    fn advance(&self, work: u64, place: &str) {
        self.display.add_at(work, place);
        let mut done = locked(&self.done);
        done.total += work;
        if let Some(callback) = self.callback
            && done.last_reported.elapsed() >= CALL_BACK_EVERY
        {
            callback(done.total);
            done.last_reported = Instant::now();
        }
    }
}
