//! Writes a screenplay's elements as Fountain, so that each is read back as the same element with the same text.

use super::capitals::is_capitals;
use super::parentheses::OPENING;
use super::parse::{is_page_break, is_parenthetical};
use super::{emphasis, heading};
use crate::script::screenplay::{Dialogue, DialoguePart, Element, Line};

pub fn write(elements: &[Element]) -> String {
    elements.iter().map(|element| lines(element).join("\n") + "\n").collect::<Vec<_>>().join("\n")
}

fn lines(element: &Element) -> Vec<String> {
    match element {
        Element::Heading { line, number } => {
            let text = emphasis::written(line);
            // Cues do not say whether a place is inside or out.
            let can_be_forced = text.starts_with(char::is_alphanumeric) && !heading::stays_in_place(&line.text());
            let start = if can_be_forced { "." } else { "I/E " };
            let number = number.as_ref().map_or(String::new(), |number| format!(" #{number}#"));
            vec![format!("{start}{text}{number}")]
        }
        Element::Action(lines) => lines.iter().map(action).collect(),
        Element::Dialogue(dialogue) => {
            [name(dialogue)].into_iter().chain(dialogue.parts.iter().flat_map(part)).collect()
        }
        Element::Lyric(line) => vec![lyric(line)],
        Element::Transition(line) => {
            let text = emphasis::written(line);
            vec![if text.ends_with(" TO:") { text } else { format!("> {text}") }]
        }
        Element::Centred(lines) => lines.iter().map(|line| format!("> {} <", emphasis::written(line))).collect(),
        Element::PageBreak => vec!["===".to_owned()],
    }
}

/// Any line that is not an ordinary sentence is forced. One with a colon could be part of a title page.
fn action(line: &Line) -> String {
    let text = emphasis::written(line);
    let opening = text.split(OPENING).next().unwrap_or_default();
    let is_sentence = text.starts_with(char::is_alphabetic)
        && opening.contains(char::is_lowercase)
        && !is_capitals(opening)
        && !text.contains(':')
        && heading::after_prefix(&text).is_none();
    if is_sentence { text } else { format!("!{text}") }
}

fn name(dialogue: &Dialogue) -> String {
    let mut text = emphasis::written(&dialogue.name);
    // A word such as `INT`, `CUT` or `FADE` may make a heading or a transition of a name.
    let is_plain = text.starts_with(char::is_uppercase)
        && is_capitals(&text)
        && heading::after_prefix(&format!("{text} ")).is_none()
        && !text.ends_with(':')
        && !["FADE ", "CUT ", "SMASH "].iter().any(|word| text.starts_with(word));
    if !is_plain {
        text.insert(0, '@');
    }
    for extension in &dialogue.extensions {
        text += &format!(" ({extension})");
    }
    if dialogue.is_dual {
        text += " ^";
    }
    text
}

fn part(part: &DialoguePart) -> Vec<String> {
    match part {
        DialoguePart::Words(lines) => lines.iter().map(words).collect(),
        DialoguePart::Parenthetical(line) => vec![emphasis::written(line)],
        DialoguePart::Lyric(line) => vec![lyric(line)],
    }
}

fn words(line: &Line) -> String {
    let mut text = emphasis::written(line);
    let start = text.len() - text.trim_start_matches(['*', '_']).len();
    // A parenthesis that is left open could be closed by the parenthetical on the next line.
    let is_aside = text[start..].starts_with(OPENING) && (is_parenthetical(&line.text()) || !text.contains(')'));
    if is_aside || text.starts_with('~') || is_page_break(&text) {
        text.insert(start, '\\');
    }
    text
}

fn lyric(line: &Line) -> String {
    format!("~{}", emphasis::written(line))
}
