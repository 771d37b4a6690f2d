//! The text of the script files, and places in it.

use std::ops::Range;
use std::path::{Path, PathBuf};

/// One file of a run, in the order of reading. The script itself is the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceId(u32);

/// A range of bytes in one file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub source: SourceId,
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(source: SourceId, bytes: Range<usize>) -> Self {
        Self { source, start: bytes.start as u32, end: bytes.end as u32 }
    }

    pub fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of a later one in the same file.
    pub fn to(self, last: Span) -> Self {
        Self { end: last.end.max(self.end), ..self }
    }
}

/// A place in a script, as an editor counts it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The script, or a file that it includes.
    pub file: PathBuf,
    /// Counted from 1.
    pub line: u32,
    /// The characters within the line, counted from 1. The end is exclusive.
    pub columns: Range<usize>,
}

#[derive(Debug)]
struct Source {
    path: PathBuf,
    text: std::sync::Arc<str>,
    line_starts: Vec<u32>,
    /// The lines of the script itself that bring this file in, directly or through others.
    included_on: Vec<u32>,
}

#[derive(Debug, Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    /// Adds a file whose lines end in `\n`.
    pub fn add(&mut self, path: &Path, text: std::sync::Arc<str>) -> SourceId {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        self.0.push(Source { path: path.to_owned(), text, line_starts, included_on: Vec::new() });
        SourceId(self.0.len() as u32 - 1)
    }

    pub fn note_include(&mut self, file: SourceId, at: Span) {
        let outer = self.0[at.source.0 as usize].included_on.last().copied();
        let line = outer.unwrap_or_else(|| self.line(at));
        self.0[file.0 as usize].included_on.push(line);
    }

    /// The line of the script itself that a span stands on or is included by. Of several, the first from `after` on.
    pub fn script_line(&self, span: Span, after: u32) -> u32 {
        let lines = &self.0[span.source.0 as usize].included_on;
        lines
            .get(lines.partition_point(|&line| line < after))
            .or(lines.last())
            .copied()
            .unwrap_or_else(|| self.line(span))
    }

    /// The [`Self::script_line`] of each of some spans that are in the order of playing.
    pub fn script_lines(&self, spans: &[Span]) -> impl Iterator<Item = u32> {
        spans.iter().scan(0, |line, &span| {
            *line = self.script_line(span, *line);
            Some(*line)
        })
    }

    /// Every file that was read, the script first.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|source| source.path.as_path())
    }

    /// In the order of [`Self::paths`].
    pub fn ids(&self) -> impl Iterator<Item = SourceId> + use<> {
        (0..self.0.len() as u32).map(SourceId)
    }

    pub fn path(&self, id: SourceId) -> &Path {
        &self.0[id.0 as usize].path
    }

    pub fn text(&self, id: SourceId) -> &str {
        &self.0[id.0 as usize].text
    }

    /// The line on which a span starts, counted from 1.
    pub fn line(&self, span: Span) -> u32 {
        self.0[span.source.0 as usize].line_starts.partition_point(|&start| start <= span.start) as u32
    }

    /// The column at which a span starts, in characters and counted from 1.
    pub fn column(&self, span: Span) -> usize {
        let (line, bytes) = self.excerpt(span);
        line[..bytes.start].chars().count() + 1
    }

    /// Where a span starts, up to the end of that line.
    pub fn position(&self, span: Span) -> Position {
        let (line, bytes) = self.excerpt(span);
        let start = self.column(span);
        let end = start + line[bytes].chars().count();
        Position { file: self.path(span.source).to_owned(), line: self.line(span), columns: start..end }
    }

    /// The line on which a span starts, and the part of it that the span covers.
    pub fn excerpt(&self, span: Span) -> (&str, Range<usize>) {
        let source = &self.0[span.source.0 as usize];
        let number = self.line(span) as usize;
        let start = source.line_starts[number - 1] as usize;
        let end = source.line_starts.get(number).map_or(source.text.len(), |&next| next as usize - 1);
        let line = &source.text[start..end];
        let within = |at: u32| line.floor_char_boundary((at as usize).saturating_sub(start));
        (line, within(span.start)..within(span.end.max(span.start)))
    }
}
