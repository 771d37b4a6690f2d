//! A subtitle's words with the speaker's name, broken into lines.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::timeline::{Manner, Words};
use super::words::characters::{one_line, shortened};
use super::words::emphasis::{EmphasisedText, Stress};
use super::words::wrap;

const LONGEST_LABEL: usize = 32;

/// A subtitle as it is read, the same on the picture and in a file.
pub struct Wording {
    /// Narration and thoughts are italic in it, but for the words that were: those stand out by being upright.
    pub shown: EmphasisedText,
    /// The length in bytes of the speaker's name and its colon, which open the text.
    pub label: usize,
    /// The spoken words within the text.
    pub spoken: Range<usize>,
    pub lines: Vec<Range<usize>>,
}

impl Wording {
    pub fn of(words: &Words) -> Self {
        let spoken = EmphasisedText { text: words.text.clone(), emphasis: words.emphasis.clone() }.one_line();
        let is_empty = spoken.text.is_empty();
        let name = words.label.as_deref().map(one_line).filter(|name| !name.is_empty() && !is_empty);
        let label = name.map_or(String::new(), |name| format!("{}: ", shortened(&name, LONGEST_LABEL)));
        let bracketed = spoken.text.starts_with('(') && spoken.text.ends_with(')');
        let adds_brackets = words.manner == Manner::Thought && !bracketed && !is_empty;
        let usual = Stress { italic: words.manner != Manner::Speech, bold: false };

        let mut shown = EmphasisedText::default();
        shown.push(&label, usual);
        shown.push(if adds_brackets { "(" } else { "" }, usual);
        let start = shown.text.len();
        for (part, stress) in spoken.parts() {
            shown.push(part, Stress { italic: stress.italic != usual.italic, ..stress });
        }
        let end = shown.text.len();
        shown.push(if adds_brackets { ")" } else { "" }, usual);
        let lines = wrap::of_page(&shown.text, shown.text.width().saturating_sub(spoken.text.width()));
        Self { shown, label: label.len(), spoken: start..end, lines }
    }

    /// The columns that a name and a thought's parentheses add to each page in this style.
    pub fn added_columns(style: &Words) -> usize {
        Self::of(&Words { text: "x".to_owned(), ..style.clone() }).shown.text.width() - 1
    }
}
