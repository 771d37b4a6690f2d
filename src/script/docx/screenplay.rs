//! A screenplay's elements as paragraphs.

use std::mem;

use super::document::{Document, Paragraph, Phrase};
use super::styles::Style;
use crate::script::screenplay::{Dialogue, DialoguePart, Element, Line, Screenplay};

/// The fields of a title page that are printed, in their order. Others are for programs.
const TITLE_FIELDS: [(&str, Style); 10] = [
    ("title", Style::Title),
    ("credit", Style::Credit),
    ("author", Style::Credit),
    ("authors", Style::Credit),
    ("source", Style::Credit),
    ("draft date", Style::Contact),
    ("date", Style::Contact),
    ("contact", Style::Contact),
    ("copyright", Style::Contact),
    ("notes", Style::Contact),
];
/// The empty lines that put the contact details low on the title page.
const ABOVE_CONTACT: u32 = 14;

pub fn of_screenplay(screenplay: &Screenplay) -> Document {
    let mut document = title_page(screenplay);
    let mut starts_page = document.has_title_page;
    let mut follows_lyric = false;
    let mut elements = screenplay.elements.iter().peekable();
    while let Some(element) = elements.next() {
        let mut paragraphs = paragraphs(element);
        let Some(first) = paragraphs.first_mut() else {
            starts_page = true;
            continue;
        };
        first.starts_page = mem::take(&mut starts_page);
        let is_lyric = matches!(element, Element::Lyric(_));
        if !mem::replace(&mut follows_lyric, is_lyric) && is_lyric {
            first.lines_before = Some(1);
        }
        let is_beside = |next: &&Element| matches!((element, next), (Element::Dialogue(_), Element::Dialogue(next)) if next.is_dual);
        match elements.next_if(is_beside) {
            Some(second) => document.add_side_by_side([paragraphs, self::paragraphs(second)]),
            None => paragraphs.into_iter().for_each(|paragraph| document.add(paragraph)),
        }
    }
    document
}

fn title_page(screenplay: &Screenplay) -> Document {
    let mut document = Document::default();
    let mut gap = Some(ABOVE_CONTACT);
    for (key, style) in TITLE_FIELDS {
        let mut paragraph = paragraph(style, screenplay.title_lines(key));
        if paragraph.phrases.is_empty() {
            continue;
        }
        if style == Style::Contact {
            paragraph.lines_before = gap.take();
        }
        document.has_title_page = true;
        document.add(paragraph);
    }
    document
}

/// A page break has none.
fn paragraphs(element: &Element) -> Vec<Paragraph> {
    match element {
        Element::Heading { line, number } => {
            let number = number.as_ref().map_or(String::new(), |number| format!("{number}  "));
            vec![Paragraph::new(Style::SceneHeading, vec![(number + &line.text()).into()])]
        }
        Element::Action(lines) => vec![paragraph(Style::Action, lines)],
        Element::Dialogue(dialogue) => dialogue_paragraphs(dialogue),
        Element::Lyric(line) => vec![paragraph(Style::Lyric, [line])],
        Element::Transition(line) => vec![paragraph(Style::Transition, [line])],
        Element::Centred(lines) => vec![paragraph(Style::Centred, lines)],
        Element::PageBreak => Vec::new(),
    }
}

fn dialogue_paragraphs(dialogue: &Dialogue) -> Vec<Paragraph> {
    let mut name = paragraph(Style::Character, [&dialogue.name]);
    name.phrases.extend(dialogue.extensions.iter().map(|extension| format!(" ({extension})").into()));
    let parts = dialogue.parts.iter().map(|part| match part {
        DialoguePart::Words(lines) => paragraph(Style::Dialogue, lines),
        DialoguePart::Parenthetical(line) => paragraph(Style::Parenthetical, [line]),
        DialoguePart::Lyric(line) => paragraph(Style::Lyric, [line]),
    });
    [name].into_iter().chain(parts).collect()
}

fn paragraph<'a>(style: Style, lines: impl IntoIterator<Item = &'a Line>) -> Paragraph {
    let mut phrases: Vec<Phrase> = Vec::new();
    for line in lines {
        if let Some(last) = phrases.last_mut() {
            last.text.push('\n');
        }
        for run in &line.runs {
            phrases.push(Phrase { text: run.text.replace('\t', "    "), typeface: run.typeface, ..Phrase::default() });
        }
    }
    Paragraph::new(style, phrases)
}
