//! Diagnostics as a person reads them, and as an editor does.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde_json::{Value, json};

use super::{Diagnostic, MOST_KEPT, Report, Severity};

/// A line longer than this is named by its place alone.
const LONGEST_QUOTED: usize = 2000;

impl Report {
    /// Every diagnostic with its excerpt. `styled` adds terminal colours.
    pub fn to_text(&self, styled: bool) -> String {
        let renderer = if styled { Renderer::styled() } else { Renderer::plain() };
        let mut text: String = self.diagnostics().iter().map(|one| self.show(one, &renderer) + "\n\n").collect();
        for (severity, name) in [(Severity::Error, "errors"), (Severity::Warning, "warnings")] {
            if self.count(severity) > MOST_KEPT {
                text += &format!("Only the first {MOST_KEPT} {name} are shown.\n");
            }
        }
        text
    }

    fn show(&self, diagnostic: &Diagnostic, renderer: &Renderer) -> String {
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(&diagnostic.message));
        if let Some(span) = diagnostic.span {
            let (line, bytes) = self.sources.excerpt(span);
            let path = self.sources.path(span.source).to_string_lossy();
            let number = self.sources.line(span) as usize;
            group = if line.len() > LONGEST_QUOTED {
                group.element(Origin::path(path).line(number).char_column(self.sources.column(span)))
            } else {
                let mark = AnnotationKind::Primary.span(bytes).label(diagnostic.label.as_deref());
                group.element(Snippet::source(line).line_start(number).path(path).annotation(mark))
            };
        }
        if let Some(help) = &diagnostic.help {
            group = group.element(Level::HELP.message(help));
        }
        renderer.render(&[group])
    }

    /// One object for each diagnostic. Lines and columns count from 1; `end_column` is exclusive.
    pub fn to_json(&self) -> Vec<Value> {
        let describe = |diagnostic: &Diagnostic| {
            let mut object = json!({
                "severity": diagnostic.severity, "message": diagnostic.message, "help": diagnostic.help,
                "file": null, "line": null, "column": null, "end_column": null,
            });
            if let Some(span) = diagnostic.span {
                let position = self.sources.position(span);
                object["file"] = position.file.to_string_lossy().into();
                object["line"] = position.line.into();
                object["column"] = position.columns.start.into();
                object["end_column"] = position.columns.end.into();
            }
            object
        };
        self.diagnostics().into_iter().map(describe).collect()
    }
}
