//! Faults as data, for a calling program to show in its own way.

use std::fmt;

use crate::base::report::{self, Position, Report, Sources};

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The work cannot go on.
    Error,
    /// The work goes on, but the result may not be what was meant.
    Warning,
    /// Worth knowing, and no fault.
    Note,
}

/// One thing that is wrong with a script, an asset or a render.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// The cause, in words that may change from one version to the next.
    pub message: String,
    /// The cure, where one is known.
    pub help: Option<String>,
    /// `None` for a fault that has no place in a script.
    pub position: Option<Position>,
}

impl Diagnostic {
    fn of(diagnostic: &report::Diagnostic, sources: &Sources) -> Self {
        Self {
            severity: match diagnostic.severity {
                report::Severity::Error => Severity::Error,
                report::Severity::Warning => Severity::Warning,
                report::Severity::Note => Severity::Note,
            },
            message: diagnostic.message.clone(),
            help: diagnostic.help.clone(),
            position: diagnostic.span.map(|span| sources.position(span)),
        }
    }

    pub(super) fn all_of(report: &Report) -> Vec<Self> {
        report.diagnostics().into_iter().map(|diagnostic| Self::of(diagnostic, &report.sources)).collect()
    }
}

/// Why a call failed. It displays as the command line would print it.
#[derive(Clone, Debug)]
pub struct Error {
    text: String,
    diagnostics: Vec<Diagnostic>,
    cancelled: bool,
}

impl Error {
    /// At least one error, and any warnings that came with it, in reading order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether the render was ended through its [`Cancel`](crate::Cancel).
    pub fn is_cancelled(&self) -> bool {
        self.cancelled
    }

    pub(super) fn of(error: report::Error) -> Self {
        let text = error.to_string();
        Self { text, diagnostics: vec![Diagnostic::of(&error.into(), &Sources::default())], cancelled: false }
    }

    pub(super) fn of_report(report: &Report) -> Self {
        let text = report.to_text(false).trim_end().to_owned();
        Self { text, diagnostics: Diagnostic::all_of(report), cancelled: false }
    }

    pub(super) fn cancellation() -> Self {
        Self { cancelled: true, ..Self::of(report::Error::new("the render was cancelled")) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Error {}
