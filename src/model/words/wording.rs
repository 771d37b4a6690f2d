//! A subtitle's words with the speaker's name, broken into lines.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::characters::{one_line, shortened};
use super::wrap;
use crate::model::timeline::{Manner, Words};

const LONGEST_LABEL: usize = 32;

/// A subtitle as it is read, the same on the picture and in a file.
pub struct Wording {
    pub text: String,
    /// The length in bytes of the speaker's name and its colon, which open the text.
    pub label: usize,
    pub lines: Vec<Range<usize>>,
}

impl Wording {
    pub fn of(words: &Words) -> Self {
        let spoken = one_line(&words.text);
        let name = words.label.as_deref().map(one_line).filter(|name| !name.is_empty() && !spoken.is_empty());
        let label = name.map_or(String::new(), |name| format!("{}: ", shortened(&name, LONGEST_LABEL)));
        let bracketed = spoken.starts_with('(') && spoken.ends_with(')');
        let text = match words.manner {
            Manner::Thought if !bracketed && !spoken.is_empty() => format!("{label}({spoken})"),
            _ => format!("{label}{spoken}"),
        };
        let lines = wrap::of_page(&text, text.width().saturating_sub(spoken.width()));
        Self { text, label: label.len(), lines }
    }

    /// The columns that a name and a thought's parentheses add to each page in this style.
    pub fn added_columns(style: &Words) -> usize {
        Self::of(&Words { text: "x".to_owned(), ..style.clone() }).text.width() - 1
    }
}
