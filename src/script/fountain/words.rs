//! Lines of the page as the words of a subtitle.

use std::slice;

use crate::model::words::emphasis::{EmphasisedText, Stress};
use crate::script::screenplay::{Dialogue, DialoguePart, Line};

pub fn all_words(dialogue: &Dialogue) -> Vec<String> {
    let words = dialogue.parts.iter().filter_map(|part| match part {
        DialoguePart::Words(lines) => Some(joined(lines).text),
        DialoguePart::Lyric(line) => Some(sung(line).text),
        DialoguePart::Parenthetical(_) => None,
    });
    words.filter(|text| !text.is_empty()).collect()
}

/// Line breaks are the page's: a subtitle makes its own. It has italics where the page has underlining.
pub fn joined(lines: &[Line]) -> EmphasisedText {
    let mut words = EmphasisedText::default();
    for line in lines {
        for run in &line.runs {
            words.push(
                &run.text,
                Stress { italic: run.typeface.italic || run.typeface.underline, bold: run.typeface.bold },
            );
        }
        words.push(" ", Stress::PLAIN);
    }
    words.one_line()
}

/// Lyrics are set in italics.
pub fn sung(line: &Line) -> EmphasisedText {
    let mut line = line.clone();
    for run in &mut line.runs {
        run.typeface.italic = true;
    }
    joined(slice::from_ref(&line))
}
