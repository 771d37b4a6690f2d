//! Results go to standard output; diagnostics and news go to standard error.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Failure, Outcome};
use crate::base::report::{Diagnostic, Error, Report};

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// Writes a result, as it is.
pub fn print(result: impl AsRef<[u8]>) -> Outcome {
    let mut out = io::stdout().lock();
    out.write_all(result.as_ref()).and_then(|()| out.flush()).map_err(unwritable)
}

/// What a failure to write to standard output means.
pub fn unwritable(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Error::new(format!("cannot write to standard output: {error}")).into(),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Outcome {
    let json =
        serde_json::to_string_pretty(value).map_err(|error| Error::new(format!("cannot write JSON: {error}")))?;
    print(json + "\n")
}

/// A line that says what was done, which `--quiet` leaves out.
pub fn conclude(line: impl std::fmt::Display) -> Outcome {
    if is_quiet() { Ok(()) } else { print(format!("{line}\n")) }
}

/// A line on standard error that `--quiet` leaves out.
pub fn news(line: impl std::fmt::Display) {
    if !is_quiet() {
        tell(format!("{line}\n"));
    }
}

/// Text on standard error. Colour is dropped unless it goes to a terminal and `NO_COLOR` is not set.
pub fn tell(text: impl AsRef<str>) {
    // There is nowhere left to report a failure to write here.
    let _ = anstream::stderr().write_all(text.as_ref().as_bytes());
}

/// Shows a report's diagnostics, and fails if any is an error.
pub fn show(report: &Report) -> Outcome {
    tell(report.to_text(true));
    if report.has_errors() { Err(Failure::Reported) } else { Ok(()) }
}

pub fn show_one(diagnostic: impl Into<Diagnostic>) {
    let mut report = Report::default();
    report.add(diagnostic);
    tell(report.to_text(true).trim_end().to_owned() + "\n");
}

/// `1 shot`, `2 shots`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
