//! A script and its includes as they were read, with the way back from each place to the editor's text.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gen_lsp_types::{self as lsp, Position, Uri};

use super::documents::Documents;
use super::text::{Text, lines_of};
use super::{alignment, uri};
use crate::base::encoding::LINE_BREAKS;
use crate::base::output::resolved;
use crate::base::report::{Report, SourceId, Span};

use crate::script::mentions::{self, Mention, Slot};
use crate::script::{self, Language};

pub struct Script {
    pub path: PathBuf,
    pub language: Language,

    pub report: Report,
    /// The script itself comes first, even if it could not be read.
    pub files: Vec<File>,
}

pub struct File {
    pub id: SourceId,
    pub real: PathBuf,
    pub uri: Uri,
    pub text: Rc<Text>,
    /// The bytes of `text` behind each line that was read. Reading knows more kinds of line break than an editor.
    lines: Vec<Range<usize>>,
    mentions: OnceCell<Vec<Mention>>,
}

impl File {
    fn new(id: SourceId, path: &Path, documents: &Documents) -> Self {
        let real = resolved(path);
        let uri = documents.at(&real).map_or_else(|| uri::from_path(&real), |document| document.uri.clone());
        let text = documents.text(&real);
        let lines = lines_of(&text.string, &LINE_BREAKS);
        Self { id, real, uri, text, lines, mentions: OnceCell::new() }
    }

    /// The bytes behind a line that was read, counted from 1.
    pub fn line(&self, number: u32) -> Range<usize> {
        let end = self.text.string.len();
        self.lines.get(number as usize - 1).cloned().unwrap_or(end..end)
    }

    /// The line that was read from this place, counted from 1.
    pub fn line_at(&self, position: Position) -> u32 {
        let offset = self.text.offset(position);
        self.lines.partition_point(|line| line.start <= offset) as u32
    }

    pub fn last_line(&self) -> u32 {
        self.lines.len() as u32
    }
}

impl Script {
    /// Without its assets.
    pub fn read(path: &Path, documents: &Documents) -> Self {
        let mut report = Report::default();
        script::load(path, &documents.options_for(path), &mut report);
        Self::from_report(path, report, documents)
    }

    pub fn from_report(path: &Path, report: Report, documents: &Documents) -> Self {
        let sources = &report.sources;
        let mut files: Vec<_> = sources.ids().map(|id| File::new(id, sources.path(id), documents)).collect();
        if files.is_empty() {
            files.push(File::new(SourceId::default(), path, documents));
        }
        Self { path: path.to_owned(), language: documents.options_for(path).language_of(path), report, files }
    }

    pub fn file(&self, real: &Path) -> Option<&File> {
        self.files.iter().find(|file| file.real == real)
    }

    pub fn file_of(&self, span: Span) -> &File {
        &self.files[self.files.partition_point(|file| file.id < span.source)]
    }

    /// The editor's bytes behind a span, up to the end of its first line.
    pub fn bytes(&self, span: Span) -> Range<usize> {
        let file = self.file_of(span);
        let line = file.line(self.report.sources.line(span));
        let (read, bytes) = self.report.sources.excerpt(span);
        let typed = alignment::typed_bytes(&file.text.string[line.clone()], read, bytes);
        line.start + typed.start..line.start + typed.end
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        self.file_of(span).text.range(self.bytes(span))
    }

    /// The names and keywords of a file, and where each stands. Only FSL has any.
    pub fn mentions<'a>(&self, file: &'a File) -> impl Iterator<Item = (Span, &'a Mention)> + use<'a> {
        let sources = &self.report.sources;
        let is_fsl = self.language == Language::Fsl && sources.ids().next().is_some();
        let found =
            file.mentions.get_or_init(|| if is_fsl { mentions::find(sources.text(file.id)) } else { Vec::new() });
        found.iter().map(|mention| (Span::new(file.id, mention.bytes.clone()), mention))
    }

    pub fn all_mentions(&self) -> impl Iterator<Item = (Span, &Mention)> {
        self.files.iter().flat_map(|file| self.mentions(file))
    }

    /// The name or keyword that the cursor is in or beside.
    pub fn mention_at<'a>(&self, file: &'a File, position: Position) -> Option<(Span, &'a Mention)> {
        let line = file.line_at(position);
        let offset = file.text.offset(position);
        let on_line: Vec<_> = self.mentions(file).filter(|&(span, _)| self.report.sources.line(span) == line).collect();
        let first_reaching = on_line.partition_point(|&(span, _)| self.bytes(span).end < offset);
        on_line.get(first_reaching).copied().filter(|&(span, _)| self.bytes(span).start <= offset)
    }

    /// Each short name, with the name that it stands for and where it is first defined.
    pub fn aliases(&self) -> BTreeMap<&str, (&str, Span)> {
        let mut aliases = BTreeMap::new();
        for (span, mention) in self.all_mentions() {
            if let Slot::Alias { of } = &mention.slot {
                aliases.entry(mention.name.as_str()).or_insert((of.as_str(), span));
            }
        }
        aliases
    }

    /// The character that a name stands for, through any aliases.
    pub fn unaliased<'a>(&'a self, mut name: &'a str) -> &'a str {
        // Each is used once, because a faulty script may have them in a circle.
        let mut aliases = self.aliases();
        while let Some((full, _)) = aliases.remove(name) {
            name = full;
        }
        name
    }
}
