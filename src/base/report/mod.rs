//! Errors and warnings: gathered as a run goes on, then shown together with their place and cure.

mod diagnostic;
mod display;
mod sources;

use std::collections::HashSet;

pub use diagnostic::{Diagnostic, Error, Result, Severity, nearest};
pub use sources::{Position, SourceId, Sources, Span};

/// Past this many of one severity, diagnostics are counted but not kept.
const MOST_KEPT: usize = 200;

/// The script files of one run, and all that is wrong with them and with their assets.
#[derive(Debug, Default)]
pub struct Report {
    pub sources: Sources,
    diagnostics: Vec<Diagnostic>,
    seen: HashSet<(String, Option<Span>)>,
    counts: [usize; 3],
    strict: bool,
}

impl Report {
    /// A strict report turns each warning into an error.
    pub fn new(strict: bool) -> Self {
        Self { strict, ..Self::default() }
    }

    /// Records a diagnostic, unless the same message stands at the same place already.
    pub fn add(&mut self, diagnostic: impl Into<Diagnostic>) {
        let diagnostic = diagnostic.into();
        self.add_keyed(diagnostic.span, diagnostic);
    }

    /// Records a diagnostic, unless the same message was given through here at any place.
    pub fn add_once(&mut self, diagnostic: Diagnostic) {
        self.add_keyed(None, diagnostic);
    }

    fn add_keyed(&mut self, place: Option<Span>, mut diagnostic: Diagnostic) {
        if self.strict && diagnostic.severity == Severity::Warning {
            diagnostic.severity = Severity::Error;
        }
        let key = (diagnostic.message.clone(), place);
        if self.seen.contains(&key) {
            return;
        }
        let count = &mut self.counts[diagnostic.severity as usize];
        *count += 1;
        if *count <= MOST_KEPT {
            self.seen.insert(key);
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.counts[severity as usize]
    }

    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    /// Whether further errors would only be counted, so that a parser may as well stop.
    pub fn is_full(&self) -> bool {
        self.count(Severity::Error) > MOST_KEPT
    }

    /// The diagnostics in reading order: by file and place, then those with no place.
    pub fn diagnostics(&self) -> Vec<&Diagnostic> {
        let mut sorted: Vec<_> = self.diagnostics.iter().collect();
        sorted.sort_by_key(|diagnostic| (diagnostic.span.is_none(), diagnostic.span));
        sorted
    }
}
