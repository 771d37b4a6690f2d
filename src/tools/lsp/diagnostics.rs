//! The messages of `check`, published for each file that has any.

use std::collections::HashMap;
use std::rc::Rc;

use gen_lsp_types::{self as lsp, DiagnosticSeverity, Message, PublishDiagnosticsParams, Uri};

use super::analysis::Analysis;
use super::documents::Documents;
use super::script::Script;
use super::transport;
use crate::base::report::{Diagnostic, Severity};

/// What the editor has been told of each file, and for which version of it.
#[derive(Default)]
pub struct Published(HashMap<Uri, (Option<i32>, Vec<lsp::Diagnostic>)>);

impl Published {
    /// Tells the editor of each file whose text or diagnostics have changed.
    pub fn update(&mut self, analyses: &[Rc<Analysis>], documents: &Documents) {
        let mut current = HashMap::new();
        for document in documents.all() {
            current.insert(document.uri.clone(), (Some(document.version), Vec::new()));
        }
        for script in analyses.iter().map(|analysis| &analysis.script) {
            for diagnostic in script.report.diagnostics() {
                let file = diagnostic.span.map_or(&script.files[0], |span| script.file_of(span));
                let (_, list) = current.entry(file.uri.clone()).or_default();
                let converted = convert(script, diagnostic);
                // Two scripts may include the same part.
                if !list.contains(&converted) {
                    list.push(converted);
                }
            }
        }
        for uri in self.0.keys().filter(|uri| !current.contains_key(*uri)) {
            publish(uri, None, Vec::new());
        }
        for (uri, state) in current.iter().filter(|&(uri, state)| self.0.get(uri) != Some(state)) {
            publish(uri, state.0, state.1.clone());
        }
        self.0 = current;
    }

    /// An editor that opens a file again may have dropped what it was told.
    pub fn forget(&mut self, uri: &Uri) {
        self.0.remove(uri);
    }
}

fn publish(uri: &Uri, version: Option<i32>, diagnostics: Vec<lsp::Diagnostic>) {
    transport::notify(
        "textDocument/publishDiagnostics",
        PublishDiagnosticsParams { uri: uri.clone(), version, diagnostics },
    );
}

/// One that has no place stands at the start of the script.
pub fn convert(script: &Script, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let mut message = diagnostic.message.clone();
    if let Some(label) = &diagnostic.label {
        message += &format!("\n{label}");
    }
    if let Some(help) = &diagnostic.help {
        message += &format!("\nhelp: {help}");
    }
    lsp::Diagnostic {
        range: diagnostic.span.map(|span| script.range(span)).unwrap_or_default(),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::Error,
            Severity::Warning => DiagnosticSeverity::Warning,
            Severity::Note => DiagnosticSeverity::Information,
        }),
        source: Some("foreigners".to_owned()),
        message: Message::String(message),
        ..Default::default()
    }
}
