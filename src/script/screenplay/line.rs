//! One line of a screenplay, in runs of one typeface.

use crate::base::report::Span;
use crate::model::words::emphasis::{EmphasisedText, Stress};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Typeface {
    pub italic: bool,
    pub bold: bool,
    pub underline: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub text: String,
    pub typeface: Typeface,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub at: Span,
    /// None is empty, and neighbours differ in their typeface.
    pub runs: Vec<Run>,
}

impl Line {
    pub fn plain(text: &str, at: Span) -> Self {
        let mut line = Self { at, runs: Vec::new() };
        line.push(text, Typeface::default());
        line
    }

    pub fn emphasised(words: &EmphasisedText, at: Span) -> Self {
        let mut line = Self { at, runs: Vec::new() };
        for (text, Stress { italic, bold }) in words.parts() {
            line.push(text, Typeface { italic, bold, underline: false });
        }
        line
    }

    pub fn push(&mut self, text: &str, typeface: Typeface) {
        match self.runs.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.typeface == typeface => last.text += text,
            _ => self.runs.push(Run { text: text.to_owned(), typeface }),
        }
    }

    /// The words without their emphasis.
    pub fn text(&self) -> String {
        self.runs.iter().map(|run| run.text.as_str()).collect()
    }
}
