//! Cuts what a character says into runs of words and bracketed tags, up to its comment.

use super::spelling::{ESCAPED, trim};
use super::wide_brackets::{WideTag, opens_tag, wide_tag};
use crate::base::report::{Diagnostic, Report};
use crate::script::source::Source;

#[derive(Clone, Copy)]
pub struct Brackets<'a> {
    pub whole: &'a str,
    /// Trimmed.
    pub inside: &'a str,
    /// Written `[[so]]`.
    pub doubled: bool,
}

pub enum Token<'a> {
    /// With their escapes and spaces as written.
    Words(&'a str),
    Tag(Brackets<'a>),
}

/// The tag that `text` opens with, and what follows it.
pub fn brackets<'a>(file: &Source, text: &'a str) -> Result<(Brackets<'a>, &'a str), Diagnostic> {
    if let Some(WideTag { inside, doubled, rest }) = wide_tag(text) {
        return Ok((Brackets { whole: &text[..text.len() - rest.len()], inside: trim(inside), doubled }, rest));
    }
    let doubled = text.starts_with("[[");
    let closer = if doubled { "]]" } else { "]" };
    let start = closer.len();
    let mut end = start;
    while let Some(&byte) = text.as_bytes().get(end).filter(|byte| !matches!(byte, b'[' | b']')) {
        end += if byte == b'\\' && text[end + 1..].starts_with(ESCAPED) { 2 } else { 1 };
    }
    if !text[end..].starts_with(closer) {
        return Err(Diagnostic::error(format!("this `{}` is never closed", &text[..start]))
            .at(file.span_of(&text[..start]))
            .help(format!("close the tag with `{closer}`, or write `\\[` for a bracket in the text")));
    }
    let (whole, rest) = text.split_at(end + closer.len());
    Ok((Brackets { whole, inside: trim(&text[start..end]), doubled }, rest))
}

pub struct Tokens<'a> {
    file: &'a Source,
    rest: &'a str,
    /// Escaped opening brackets, whose partners need no escape.
    open: usize,
    warned: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(file: &'a Source, text: &'a str) -> Self {
        Self { file, rest: text, open: 0, warned: false }
    }

    /// The next piece. An unclosed tag is an error, and ends the line.
    pub fn next(&mut self, report: &mut Report) -> Result<Option<Token<'a>>, Diagnostic> {
        let text = self.rest;
        if opens_tag(text) {
            let (tag, rest) = brackets(self.file, text)?;
            self.rest = rest;
            return Ok(Some(Token::Tag(tag)));
        }
        let mut at = 0;
        while let Some(&byte) = text.as_bytes().get(at) {
            match byte {
                b'[' => break,
                0x80.. if text.get(at..).is_some_and(opens_tag) => break,
                b'\\' if text[at + 1..].starts_with(ESCAPED) => {
                    at += 1;
                    self.open += usize::from(text[at..].starts_with('['));
                }
                b'#' if opens_comment(&text[..at]) => {
                    self.rest = "";
                    return Ok(Some(Token::Words(&text[..at])));
                }
                b'#' if text[..at].ends_with(' ') && text[at + 1..].starts_with(' ') => self.warn(
                    report,
                    &text[at..=at],
                    "for a comment, put two spaces before the `#`; to keep it in the text, write `\\#`",
                ),
                b']' if self.open > 0 => self.open -= 1,
                b']' => {
                    self.warn(report, &text[at..=at], "for a tag, add its `[`; to keep it in the text, write `\\]`")
                }
                _ => {}
            }
            at += 1;
        }
        self.rest = &text[at..];
        Ok((at > 0).then(|| Token::Words(&text[..at])))
    }

    fn warn(&mut self, report: &mut Report, mark: &str, help: &str) {
        if !std::mem::replace(&mut self.warned, true) {
            let shown = Diagnostic::warning(format!("this `{mark}` is part of the text, and will be shown"));
            report.add(shown.at(self.file.span_of(mark)).help(help));
        }
    }
}

/// Whether a `#` after this prose starts a comment.
pub fn opens_comment(before: &str) -> bool {
    before.ends_with("  ") || before.ends_with(['\t', '\u{3000}']) || before.ends_with("\t ")
}
