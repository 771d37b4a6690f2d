//! A file's text exactly as the editor has it, and the editor's way of counting places in it.

use std::ops::Range;
use std::sync::Arc;

use gen_lsp_types::{self as lsp, Position};

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Units {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Units {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn of(self, letter: char) -> usize {
        match self {
            Self::Utf8 => letter.len_utf8(),
            Self::Utf16 => letter.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

pub struct Text {
    pub string: Arc<str>,
    units: Units,
    lines: Vec<Range<usize>>,
}

/// The bytes of each line, without its end: `\r\n`, or one of `breaks`.
pub fn lines_of(text: &str, breaks: &[char]) -> Vec<Range<usize>> {
    let mut lines = Vec::new();
    let mut start = 0;
    for (at, mark) in text.match_indices(breaks) {
        if at >= start {
            lines.push(start..at);
            start = at + if text[at..].starts_with("\r\n") { 2 } else { mark.len() };
        }
    }
    lines.push(start..text.len());
    lines
}

impl Text {
    pub fn new(string: &str, units: Units) -> Self {
        Self { string: string.into(), units, lines: lines_of(string, &['\n', '\r']) }
    }

    pub fn edited(&self, range: lsp::Range, new: &str) -> Self {
        let bytes = self.bytes(range);
        Self::new(&[&self.string[..bytes.start], new, &self.string[bytes.end..]].concat(), self.units)
    }

    /// The bytes of a line, counted from 0. Past the last there are empty ones.
    pub fn line(&self, number: u32) -> Range<usize> {
        self.lines.get(number as usize).cloned().unwrap_or(self.string.len()..self.string.len())
    }

    /// A position past the end of its line is at that end, and one within a letter is at the letter's start.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.line(position.line);
        let mut counted = 0;
        for (at, letter) in self.string[line.clone()].char_indices() {
            counted += self.units.of(letter);
            if counted > position.character as usize {
                return line.start + at;
            }
        }
        line.end
    }

    pub fn bytes(&self, range: lsp::Range) -> Range<usize> {
        self.offset(range.start.min(range.end))..self.offset(range.start.max(range.end))
    }

    pub fn position(&self, offset: usize) -> Position {
        let number = self.lines.partition_point(|line| line.start <= offset) - 1;
        let line = &self.lines[number];
        let before = &self.string[line.start..offset.min(line.end)];
        let character = if before.is_ascii() { before.len() } else { before.chars().map(|c| self.units.of(c)).sum() };
        Position { line: number as u32, character: character as u32 }
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp::Range {
        lsp::Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_is_counted_in_the_agreed_units_after_any_line_end() {
        for (units, character) in [(Units::Utf8, 6), (Units::Utf16, 3), (Units::Utf32, 2)] {
            let text = Text::new("a\r\nb\rc\né😀x\n", units);
            let position = Position { line: 3, character };
            assert_eq!(&text.string[text.offset(position)..], "x\n");
            assert_eq!(text.position(text.offset(position)), position);
        }
    }

    #[test]
    fn a_place_that_does_not_exist_is_the_nearest_that_does() {
        let text = Text::new("😀\r\nb", Units::Utf16);
        let offset = |line, character| text.offset(Position { line, character });
        assert_eq!([offset(0, 1), offset(0, 99), offset(7, 0)], [0, 4, 7]);
    }
}
