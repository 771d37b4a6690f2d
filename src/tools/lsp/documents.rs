//! The files that the editor has open, whose text outranks what is saved.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use gen_lsp_types::{Range, TextDocumentItem, Uri};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Deserialize;

use super::text::{Text, Units};
use super::uri;
use crate::base::output::resolved;
use crate::script::{self, Language};

pub struct Document {
    pub uri: Uri,
    pub path: PathBuf,
    /// Its one name, through any links.
    pub real: PathBuf,
    pub version: i32,
    pub text: Rc<Text>,
    /// What the editor takes it for.
    language: Option<Language>,
}

/// The protocol's own type would take an edit with a faulty range for the whole of the text.
#[derive(Deserialize)]
pub struct Edit {
    range: Option<Range>,
    text: String,
}

pub struct Documents {
    open: Vec<Document>,
    units: Units,
    options: script::Options,
}

impl Documents {
    pub fn new(units: Units, options: script::Options) -> Self {
        Self { open: Vec::new(), units, options }
    }

    /// One that is not a file is read as if it were in `folder`.
    pub fn open(&mut self, item: TextDocumentItem, folder: &Path) {
        self.close(&item.uri);
        let invented = || folder.join(utf8_percent_encode(&item.uri.0, NON_ALPHANUMERIC).to_string());
        let path = uri::to_path(&item.uri).unwrap_or_else(invented);
        let language = item.language_id.to_string();
        self.open.push(Document {
            uri: item.uri,
            real: resolved(&path),
            path,
            version: item.version,
            text: Rc::new(Text::new(&item.text, self.units)),
            language: language.trim_start_matches("foreigners-").parse().ok(),
        });
    }

    pub fn edit(&mut self, uri: &Uri, version: i32, edits: Vec<Edit>) -> Option<&Document> {
        let index = self.index_of(uri)?;
        let document = &mut self.open[index];
        document.version = version;
        for Edit { range, text } in edits {
            document.text = Rc::new(match range {
                Some(range) => document.text.edited(range, &text),
                None => Text::new(&text, self.units),
            });
        }
        Some(document)
    }

    pub fn close(&mut self, uri: &Uri) {
        if let Some(index) = self.index_of(uri) {
            self.open.remove(index);
        }
    }

    /// A client may escape the same path in more than one way.
    fn index_of(&self, uri: &Uri) -> Option<usize> {
        let path = uri::to_path(uri);
        self.open.iter().position(|document| document.uri == *uri || Some(&document.path) == path.as_ref())
    }

    pub fn get(&self, uri: &Uri) -> Option<&Document> {
        Some(&self.open[self.index_of(uri)?])
    }

    pub fn all(&self) -> &[Document] {
        &self.open
    }

    /// Of two that are the same file, the one that was opened last.
    pub fn at(&self, real: &Path) -> Option<&Document> {
        self.open.iter().rfind(|document| document.real == real)
    }

    /// The editor's text of a file, or else what is saved.
    pub fn text(&self, real: &Path) -> Rc<Text> {
        match self.at(real) {
            Some(document) => document.text.clone(),
            None => {
                Rc::new(Text::new(&script::saved_text(real, self.options.encoding).unwrap_or_default(), self.units))
            }
        }
    }

    /// The options that read the script at `path` as the editor has it.
    pub fn options_for(&self, path: &Path) -> script::Options {
        let by_editor = || self.open.iter().find(|document| document.path == path)?.language;
        let unsaved = self.open.iter().map(|document| (document.real.clone(), document.text.string.clone()));
        script::Options {
            language: self.options.language.or_else(|| Language::of(path)).or_else(by_editor),
            unsaved: unsaved.collect(),
            ..self.options.clone()
        }
    }
}
