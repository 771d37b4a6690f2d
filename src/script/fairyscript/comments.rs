//! Finds the comments that the parser passes over, for the formats that people read.

use crate::script::cursor::Cursor;

/// The comments among some tokens, one to a line. The text holds no description and no Python, where `#` is no comment.
pub fn among(mut tokens: Cursor) -> Option<String> {
    let mut lines = Vec::new();
    while let Some(next) = tokens.bump() {
        match next {
            '#' => lines.push(tokens.take_line().0),
            '"' | '\'' => drop(tokens.until(next)),
            '“' => drop(tokens.until('”')),
            _ => {}
        }
    }
    Some(lines.join("\n").trim().to_owned()).filter(|text| !text.is_empty())
}
