//! Tells which element each line is. Any text is a screenplay: what is nothing else is action.

use super::capitals::is_capitals;
use super::parentheses::{CLOSING, OPENING, separate};
use super::visible::{self, VisibleLine};
use super::{emphasis, heading, title_page};
use crate::base::report::{Diagnostic, Report};
use crate::script::screenplay::{Dialogue, DialoguePart, Element, Line, Screenplay};
use crate::script::source::Source;

/// About twenty feature films.
const MOST_BYTES: usize = 4 << 20;
/// In characters, of a heading or of the line that names a speaker.
const LONGEST_NAME: usize = 255;
/// In a file that is wrapped like a printed page, a parenthetical takes several lines.
const MOST_PARENTHETICAL_LINES: usize = 6;

/// Strictly these are action, but no writer means them so.
const FADES: [&str; 6] = ["FADE IN", "FADE UP", "FADE OUT", "FADE TO BLACK", "CUT TO BLACK", "SMASH TO BLACK"];
/// Extensions that are often typed without their parentheses.
const BARE_EXTENSIONS: [&str; 4] = ["CONT'D", "CONT’D", "V.O.", "O.S."];

pub fn parse(source: &Source, report: &mut Report) -> Screenplay {
    if source.text.len() > MOST_BYTES {
        let message = format!("the screenplay is too large: the limit is {} MiB", MOST_BYTES >> 20);
        report.add(Diagnostic::error(message).help("split it into several episodes"));
        return Screenplay::default();
    }
    let lines = visible::lines(source, report);
    let (title_page, rest) = title_page::read(&lines);
    let mut parser = Parser { report, rest, elements: Vec::new(), in_paragraph: false };
    while let Some(line) = parser.rest.split_off_first() {
        parser.line(line);
    }
    Screenplay { title_page, elements: parser.elements }
}

struct Parser<'a> {
    report: &'a mut Report,
    rest: &'a [VisibleLine],
    elements: Vec<Element>,
    /// Whether the line above belongs to the last element.
    in_paragraph: bool,
}

impl Parser<'_> {
    fn line(&mut self, line: &VisibleLine) {
        let text = line.text.trim();
        let read = |text: &str| emphasis::read(text.trim(), line.at);
        let element = if is_page_break(text) {
            Element::PageBreak
        } else if text.is_empty() || text.starts_with(['#', '=']) {
            // Sections and synopses are the writer's outline, and no part of the screenplay.
            self.in_paragraph = false;
            return;
        } else if let Some(action) = text.strip_prefix('!') {
            Element::Action(vec![emphasis::read(action, line.at)])
        } else if let Some(lyric) = text.strip_prefix('~') {
            Element::Lyric(read(lyric))
        } else if let Some(forced) = text.strip_prefix('>') {
            match forced.strip_suffix('<') {
                Some(centred) => Element::Centred(vec![read(centred)]),
                None => Element::Transition(read(forced)),
            }
        } else {
            let opening = self.opening_of_paragraph(line);
            opening.unwrap_or_else(|| Element::Action(vec![emphasis::read(line.text.trim_end(), line.at)]))
        };
        match (self.elements.last_mut().filter(|_| self.in_paragraph), element) {
            (Some(Element::Action(lines)), Element::Action(more)) => lines.extend(more),
            (Some(Element::Centred(lines)), Element::Centred(more)) => lines.extend(more),
            (_, element) => self.elements.push(element),
        }
        self.in_paragraph = true;
    }

    /// A heading, a transition or dialogue. None of them can start in the middle of action.
    fn opening_of_paragraph(&mut self, line: &VisibleLine) -> Option<Element> {
        if self.in_paragraph && matches!(self.elements.last(), Some(Element::Action(_))) {
            return None;
        }
        let text = line.text.trim();
        let forced_heading = text.strip_prefix('.').filter(|rest| rest.starts_with(char::is_alphanumeric));
        let forced_name = text.strip_prefix('@');
        let forced = forced_heading.or(forced_name);
        let plain = emphasis::read(forced.unwrap_or(text), line.at).text();
        if plain.chars().nth(LONGEST_NAME).is_some() {
            if forced.is_some() {
                let message = format!("a heading or a name is too long: the limit is {LONGEST_NAME} characters");
                self.report.add(Diagnostic::error(message).at(line.at).help("if this is action, put `!` before it"));
            }
            return None;
        }
        if forced_name.is_some() {
            return self.dialogue(&plain, true, line);
        }
        if forced_heading.is_some() || self.is_heading(&plain) {
            let (heading, number) = heading::split_number(&plain);
            return Some(Element::Heading { line: Line::plain(heading, line.at), number: number.map(str::to_owned) });
        }
        // A space after the colon makes action of it.
        let is_transition = is_capitals(&plain) && plain.ends_with(" TO:") && !line.text.ends_with(' ');
        if is_transition || FADES.contains(&plain.trim_end_matches(['.', ':'])) {
            return Some(Element::Transition(emphasis::read(text, line.at)));
        }
        self.dialogue(&plain, false, line)
    }

    /// With text right under it, a line must look very much like a heading: it would otherwise be a speaker.
    fn is_heading(&self, line: &str) -> bool {
        let stands_alone = self.rest.first().is_none_or(|next| next.text.trim().is_empty());
        let has_dot = line.split_whitespace().next().is_some_and(|prefix| prefix.contains(['.', '/']));
        heading::after_prefix(line).is_some() && (stands_alone || has_dot && is_capitals(heading::split_number(line).0))
    }

    /// Reads the lines under `name_line`, if it names a speaker.
    fn dialogue(&mut self, name_line: &str, is_forced: bool, line: &VisibleLine) -> Option<Element> {
        let before_caret = name_line.strip_suffix('^');
        let separated = separate(before_caret.unwrap_or(name_line));
        let mut name = separated.outside.as_str();
        let mut extensions = separated.inside;
        while let Some((before, last)) = name.rsplit_once(' ').filter(|(_, last)| BARE_EXTENSIONS.contains(last)) {
            extensions.insert(0, last.to_owned());
            name = before;
        }
        if name.is_empty() || !(is_forced || is_capitals(name)) {
            return None;
        }
        let length = self.rest.iter().take_while(|next| !next.text.is_empty() && !is_page_break(next.text.trim()));
        let (below, rest) = self.rest.split_at(length.count());
        let parts = dialogue_parts(below);
        if parts.is_empty() {
            return None;
        }
        self.rest = rest;
        let name = Line::plain(name, line.at);
        Some(Element::Dialogue(Dialogue { name, extensions, is_dual: before_caret.is_some(), parts }))
    }
}

fn dialogue_parts(mut lines: &[VisibleLine]) -> Vec<DialoguePart> {
    let mut parts = Vec::new();
    while let Some(line) = lines.first() {
        if let Some((parenthetical, length)) = parenthetical(lines) {
            parts.push(DialoguePart::Parenthetical(parenthetical));
            lines = &lines[length..];
            continue;
        }
        let text = line.text.trim();
        match (text.strip_prefix('~'), parts.last_mut()) {
            (Some(lyric), _) => parts.push(DialoguePart::Lyric(emphasis::read(lyric.trim(), line.at))),
            (None, Some(DialoguePart::Words(words))) => words.push(emphasis::read(text, line.at)),
            (None, _) if text.is_empty() => {}
            (None, _) => parts.push(DialoguePart::Words(vec![emphasis::read(text, line.at)])),
        }
        lines = &lines[1..];
    }
    parts
}

/// The parenthetical that these lines start with, and how many of them it takes.
fn parenthetical(lines: &[VisibleLine]) -> Option<(Line, usize)> {
    let first = lines.first().filter(|first| first.text.trim().trim_start_matches(['*', '_']).starts_with(OPENING))?;
    let length = lines.iter().take(MOST_PARENTHETICAL_LINES).position(|line| line.text.contains(CLOSING))? + 1;
    let joined = lines[..length].iter().map(|line| line.text.trim()).collect::<Vec<_>>().join(" ");
    let line = emphasis::read(&joined, first.at);
    is_parenthetical(&line.text()).then_some((line, length))
}

/// `(a) or (b)` is not one.
pub fn is_parenthetical(text: &str) -> bool {
    let separated = separate(text);
    separated.is_closed && separated.outside.is_empty() && !separated.inside.is_empty()
}

pub fn is_page_break(text: &str) -> bool {
    text.len() >= 3 && text.chars().all(|letter| letter == '=')
}
