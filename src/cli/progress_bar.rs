//! Progress: a bar on a terminal, and plain lines in a log.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::console;
use crate::base::locked;
use crate::base::report::Diagnostic;
use crate::render::{Progress, Task};

const BAR_EVERY: Duration = Duration::from_millis(100);
const LINE_EVERY: Duration = Duration::from_secs(5);

pub struct ProgressDisplay {
    /// `None` where lines are written instead.
    bar: Option<ProgressBar>,
    state: Mutex<State>,
}

struct State {
    label: String,
    total: u64,
    done: u64,
    started: Instant,
    shown: Instant,
}

impl ProgressDisplay {
    pub fn new(label: impl Into<String>) -> Self {
        let drawn = std::io::stderr().is_terminal()
            && !console::is_quiet()
            && std::env::var_os("TERM").is_some_and(|term| term != "dumb");
        let style =
            ProgressStyle::with_template("{prefix} [{wide_bar}] {msg}").map(|style| style.progress_chars("=> "));
        let bar = style.ok().filter(|_| drawn).map(|style| ProgressBar::no_length().with_style(style));
        let now = Instant::now();
        Self { bar, state: Mutex::new(State { label: label.into(), total: 0, done: 0, started: now, shown: now }) }
    }

    /// Starts the count, in frames of work.
    pub fn start(&self, total: u64) {
        let mut state = locked(&self.state);
        state.total = total;
        state.done = 0;
        state.started = Instant::now();
        if total > 0 {
            self.draw(&mut state, "");
        }
    }

    pub fn add(&self, frames: u64) {
        self.add_at(frames, "");
    }

    /// Writes other lines without the bar getting in their way.
    pub fn aside(&self, write: impl FnOnce()) {
        match self.bar.as_ref().filter(|bar| bar.length().is_some()) {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    /// `place` says where in a larger whole the work is, and follows the figures.
    pub fn add_at(&self, frames: u64, place: &str) {
        let mut state = locked(&self.state);
        state.done += frames;
        let finished = frames > 0 && state.done == state.total;
        if finished || state.shown.elapsed() >= if self.bar.is_some() { BAR_EVERY } else { LINE_EVERY } {
            self.draw(&mut state, place);
        }
    }

    fn draw(&self, state: &mut State, place: &str) {
        state.shown = Instant::now();
        let mut figures = format!("{}%", (100 * state.done / state.total.max(1)).min(100));
        if state.done > 0 {
            let speed = state.done as f64 / state.started.elapsed().as_secs_f64();
            let left = (state.total.saturating_sub(state.done) as f64 / speed).ceil() as u64;
            figures += &format!(", {speed:.0} fps, {}:{:02} left", left / 60, left % 60);
        }
        if !place.is_empty() {
            figures += &format!("; {place}");
        }
        let Some(bar) = &self.bar else { return console::news(format_args!("{}: {figures}", state.label)) };
        bar.set_prefix(state.label.clone());
        bar.set_length(state.total);
        bar.set_position(state.done);
        bar.set_message(figures);
    }
}

impl Drop for ProgressDisplay {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Progress for ProgressDisplay {
    fn begin(&self, tasks: &[Task]) {
        self.start(tasks.iter().map(|task| task.piece.cost()).sum());
    }

    fn advance(&self, _: Task, cost: u64) {
        self.add(cost);
    }

    fn warn(&self, warning: Diagnostic) {
        self.aside(|| console::show_one(warning));
    }
}
