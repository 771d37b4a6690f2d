//! The lines of a screenplay without its notes and its boneyard.

use crate::base::report::{Diagnostic, Report, Span};
use crate::script::source::Source;

/// A line of just these two spaces looks empty, but does not end a speech or a note.
pub const CONNECTOR: &str = "  ";

pub struct VisibleLine {
    /// With its indentation. It is empty for a line of blanks, unless that is a [`CONNECTOR`].
    pub text: String,
    /// From its first visible character to its last.
    pub at: Span,
}

pub fn lines(source: &Source, report: &mut Report) -> Vec<VisibleLine> {
    let is_padded = |line: &str| line.is_empty() || line.starts_with(CONNECTOR) || line.ends_with(CONNECTOR);
    let mut reader = LineReader {
        source,
        report,
        offset: 0,
        has_connectors: !source.text.lines().all(is_padded),
        pads_every_line: source.text.lines().all(|line| line.is_empty() || line.ends_with([' ', '\t'])),
        note_end: 0,
        boneyard_end: 0,
        paragraph_end: 0,
    };
    let mut lines = Vec::new();
    while reader.offset < source.text.len() {
        lines.extend(reader.line());
    }
    lines
}

struct LineReader<'a> {
    source: &'a Source,
    report: &'a mut Report,
    offset: usize,
    /// In a file that has two spaces on every line, they connect nothing.
    has_connectors: bool,
    /// Then a space at the end of one means nothing either.
    pads_every_line: bool,
    // Where the next of each is, or else the text's length. They are kept so that no text is searched twice.
    note_end: usize,
    boneyard_end: usize,
    paragraph_end: usize,
}

impl LineReader<'_> {
    /// Reads past the next line. `None` if all of it is hidden, since a note must not end the speech around it.
    fn line(&mut self) -> Option<VisibleLine> {
        let all = &*self.source.text;
        let mut text = String::new();
        let mut shown = self.offset..self.offset;
        let mut hides_text = false;
        let mut hides_paragraphs = false;
        while let Some(letter) = all[self.offset..].chars().next().filter(|&letter| letter != '\n') {
            let start = self.offset;
            if let Some(end) = self.end_of_hidden_text() {
                hides_text = true;
                hides_paragraphs |= all[start..end].contains("\n\n");
                self.offset = end;
                continue;
            }
            let is_escape = letter == '\\' && all[start + 1..].starts_with(['\\', '[', '/']);
            self.offset += if is_escape { 2 } else { letter.len_utf8() };
            text += &all[start..self.offset];
            if !letter.is_whitespace() {
                shown = if shown.is_empty() { start } else { shown.start }..self.offset;
            }
        }
        self.offset += 1;
        if shown.is_empty() && hides_text && !hides_paragraphs {
            return None;
        }
        if hides_text || self.pads_every_line || self.is_blank(&text) {
            text.truncate(text.trim_end().len());
        }
        Some(VisibleLine { text, at: self.source.span(shown) })
    }

    fn is_blank(&self, line: &str) -> bool {
        line.trim_start().is_empty() && !(self.has_connectors && line == CONNECTOR)
    }

    /// Where the note or the boneyard that starts here ends. One that is never closed hides nothing.
    fn end_of_hidden_text(&mut self) -> Option<usize> {
        let all = &*self.source.text;
        let inside = self.offset + 2;
        let find = |mark| all[inside..].find(mark).map_or(all.len(), |found| inside + found);
        let warning = match all.get(self.offset..inside)? {
            "/*" => {
                if self.boneyard_end < inside {
                    self.boneyard_end = find("*/");
                }
                if self.boneyard_end < all.len() {
                    return Some(self.boneyard_end + 2);
                }
                Diagnostic::warning("this `/*` is never closed, so it is read as text")
                    .help(r"end the part to leave out with `*/`, or write `/\*` to mean the text")
            }
            "[[" => {
                if self.note_end < inside {
                    self.note_end = find("]]");
                }
                if self.paragraph_end < inside {
                    self.paragraph_end = self.end_of_paragraph();
                }
                if self.note_end < self.paragraph_end {
                    return Some(self.note_end + 2);
                }
                Diagnostic::warning("this note is not closed in its paragraph, so it is read as text").help(
                    r"end it with `]]` and put two spaces on each empty line in it, or write `\[[` to mean the text",
                )
            }
            _ => return None,
        };
        self.report.add(warning.at(self.source.span(self.offset..inside)));
        None
    }

    fn end_of_paragraph(&self) -> usize {
        let lines = self.source.text[self.offset..].split_inclusive('\n');
        self.offset + lines.take_while(|line| !self.is_blank(line.trim_end_matches('\n'))).map(str::len).sum::<usize>()
    }
}
