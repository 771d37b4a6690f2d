//! `[title-card]` and `[transition]`, with the `key: value` lines under them.

use std::time::Duration;

use super::spelling::{
    self, QUOTES, duration, excerpt, is_remark, keyword, meaning, name, setting, split_name, trim, unknown,
};
use super::wide_brackets::opens_tag;
use super::{Lines, Reader, directives, tokens};
use crate::base::report::{Diagnostic, Span};
use crate::base::units::parse_duration;
use crate::model::cue::{Backdrop, Event, Jingle, Name, TransitionStyle};
use crate::script::source::Source;

pub const STYLES: [(&str, TransitionStyle); 6] = [
    ("cut", TransitionStyle::Cut),
    ("fade", TransitionStyle::Fade),
    ("fade-to-black", TransitionStyle::FadeToBlack),
    ("wipe", TransitionStyle::Wipe),
    ("dissolve", TransitionStyle::Fade),
    ("crossfade", TransitionStyle::Fade),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Block {
    TitleCard,
    Transition,
}

impl Block {
    const ALL: [Self; 2] = [Self::TitleCard, Self::Transition];

    fn name(self) -> &'static str {
        match self {
            Self::TitleCard => "title-card",
            Self::Transition => "transition",
        }
    }

    /// The first may be given on the block's own line.
    pub fn keys(self) -> [&'static str; 3] {
        match self {
            Self::TitleCard => ["text", "duration", "background"],
            Self::Transition => ["style", "duration", "jingle"],
        }
    }

    pub fn key(self, written: &str) -> Option<&'static str> {
        self.keys().into_iter().find(|key| key.eq_ignore_ascii_case(written))
    }

    fn no_such_key(self, file: &Source, written: &str) -> Diagnostic {
        unknown(file, &format!("`[{}]` key", self.name()), written, self.keys())
    }
}

#[derive(Default)]
struct Values {
    given: Vec<&'static str>,
    text: Option<String>,
    duration: Option<Duration>,
    background: Option<Backdrop>,
    style: Option<TransitionStyle>,
    jingle: Option<Name>,
}

impl Values {
    fn set(&mut self, file: &Source, key: &'static str, at: Span, value: &str) -> Result<(), Diagnostic> {
        if self.given.contains(&key) {
            let help = if key == "text" { "for a second line, write `\\n` in the text" } else { "keep one of them" };
            return Err(Diagnostic::error(format!("`{key}` is given twice")).at(at).help(help));
        }
        self.given.push(key);
        let prose = trim(value);
        // A colour and a comment both start with `#`.
        let is_colour = key == "background" && prose.strip_prefix('#').is_some_and(|rest| !rest.starts_with(' '));
        let value = match spelling::quoted(prose) {
            Some((whole, _)) => whole,
            None if key == "text" => without_comment(value),
            None => setting(if is_colour { prose } else { value }),
        };
        if value.is_empty() {
            let fault = Diagnostic::error(format!("`{key}` has no value")).at(at);
            return Err(fault.help("write it after the colon, or remove the line"));
        }
        match key {
            "text" => self.text = Some(card_text(file, value)?),
            "duration" => self.duration = Some(duration(file, value)?),
            "background" => self.background = Some(backdrop(file, value)?),
            "jingle" if keyword(value) == "none" => {}
            "jingle" => self.jingle = Some(name(file, value)?),
            _ => {
                let (style, time) = directives::with_option(value);
                let known = || unknown(file, "transition style", style, STYLES[..4].iter().map(|&(word, _)| word));
                self.style = Some(meaning(&STYLES, style).ok_or_else(known)?);
                if let Some(time) = time {
                    self.set(file, "duration", at, time)?;
                }
            }
        }
        Ok(())
    }
}

impl Reader<'_> {
    /// Reads a block that opens at `at`, with `value` on the same line and its keys `below`.
    pub(super) fn block(
        &mut self,
        file: &Source,
        block: Block,
        at: Span,
        value: &str,
        below: &mut Lines,
    ) -> Result<(), Diagnostic> {
        let mut values = Values::default();
        if !is_remark(trim(value)) {
            let keyed = split_name(trim(value)).and_then(|(written, _, value)| Some((block.key(written)?, value)));
            let (key, value) = keyed.unwrap_or((block.keys()[0], value));
            if let Err(fault) = values.set(file, key, at, value) {
                self.report.add(fault);
            }
        }
        let doubtful = self.keys(file, block, &mut values, below);
        let Values { given, text, duration, background, style, jingle } = values;
        let event = match block {
            Block::TitleCard => {
                if !given.contains(&"text") && !given.contains(&"background") {
                    let fault = Diagnostic::error("this title card has no text").at(at);
                    self.report.add(fault.help("under it, write `text: \"The next morning\"`"));
                }
                let text = text.unwrap_or_default();
                let background = background.unwrap_or(Backdrop::Dark);
                Event::TitleCard { text, duration, background }
            }
            Block::Transition => {
                let jingle = jingle.map_or(Jingle::Silent, Jingle::Named);
                Event::Transition { style: style.unwrap_or(TransitionStyle::Fade), jingle, duration }
            }
        };
        self.emit(at, event);
        let Some(line) = doubtful else { return Ok(()) };
        let Some((written, _, words)) = split_name(line) else { return Ok(()) };
        self.doubts.push((Name::new(written, file.span_of(written)), file.span_of(line), block));
        let speaker = self.speaker(file, written)?;
        self.dialogue(file, speaker, "", words)
    }

    /// Takes the block's lines from `below`. If the next could be either dialogue or a wrong key, it
    /// is taken too, and returned.
    fn keys<'a>(&mut self, file: &Source, block: Block, values: &mut Values, below: &mut Lines<'a>) -> Option<&'a str> {
        while !self.stopped() {
            let mut ahead = below.clone();
            let (line, after_empty_line) = next_statement(&mut ahead)?;
            let (written, tags, value) = split_name(line).filter(|_| !line.starts_with('@') && !opens_tag(line))?;
            let is_key = |line| split_name(line).is_some_and(|(written, ..)| block.key(written).is_some());
            match block.key(written) {
                Some(key) if !after_empty_line || !values.given.contains(&key) => {
                    if let Err(fault) = values.set(file, key, file.span_of(written), value) {
                        self.report.add(fault);
                    }
                }
                _ if after_empty_line || !tags.is_empty() || self.speakers.contains(written) => return None,
                _ if ["seed", "narrator"].contains(&keyword(written).as_str()) => return None,
                _ if resembles_a_key(written)
                    || next_statement(&mut ahead.clone())
                        .is_some_and(|(next, after_empty_line)| !after_empty_line && is_key(next)) =>
                {
                    // The card's text may be what was misspelt.
                    values
                        .given
                        .extend(block.keys().into_iter().filter(|&key| key == "text" && is_typo_of(written, key)));
                    self.report.add(block.no_such_key(file, written));
                }
                _ if is_value(value) && directives::reserved(written).is_none() && self.located => {
                    *below = ahead;
                    return Some(line);
                }
                _ if is_value(value) && directives::reserved(written).is_none() => {
                    self.report.add(block.no_such_key(file, written));
                }
                _ => return None,
            }
            *below = ahead;
        }
        None
    }

    /// A doubtful line is dialogue if its speaker appears anywhere else, and a wrong key if not.
    pub(super) fn settle_doubts(&mut self) {
        let mut wrong = Vec::new();
        for (name, line, block) in self.doubts.iter().filter(|(name, ..)| !self.speakers.contains(&name.text)) {
            let fault =
                Diagnostic::error(format!("there is no `[{}]` key named `{}`", block.name(), excerpt(&name.text)));
            let keys = block.keys().join("`, `");
            let help = format!("the choices are `{keys}`; if this is dialogue, put an empty line above it");
            self.report.add(fault.at(name.at).help(help));
            wrong.push(*line);
        }
        wrong.sort();
        self.list.cues.retain(|cue| {
            let before = wrong[..wrong.partition_point(|line| *line <= cue.at)].last();
            !before.is_some_and(|line| line.source == cue.at.source && line.bytes().contains(&cue.at.bytes().start))
        });
    }
}

/// The next line that is not a comment, and whether an empty line comes before it.
fn next_statement<'a>(lines: &mut Lines<'a>) -> Option<(&'a str, bool)> {
    let mut after_empty_line = false;
    let line = lines.map(trim).inspect(|line| after_empty_line |= line.is_empty()).find(|line| !is_remark(line))?;
    Some((line, after_empty_line))
}

fn is_typo_of(written: &str, key: &str) -> bool {
    strsim::osa_distance(&keyword(written), key) <= 1 + key.len() / 8
}

fn resembles_a_key(written: &str) -> bool {
    const GUESSES: [&str; 10] =
        ["colour", "color", "font", "size", "subtitle", "title", "time", "length", "type", "image"];
    GUESSES.contains(&keyword(written).as_str())
        || Block::ALL.iter().flat_map(|block| block.keys()).any(|key| is_typo_of(written, key))
}

/// Whether text after a colon looks more like a setting than like speech.
fn is_value(text: &str) -> bool {
    let text = setting(trim(text));
    let plain = |letter: char| letter.is_ascii_lowercase() || letter.is_ascii_digit() || "#-_%/.".contains(letter);
    let word = !text.is_empty() && text.chars().all(plain) && !text.ends_with('.');
    word || spelling::unquote(text).is_some() || text.len() < 30 && parse_duration(text).is_some()
}

/// Refuses a key that has no block above it, or a directive that has no brackets. With stand-ins,
/// either would otherwise be taken for a character.
pub fn refuse_stray_key(file: &Source, written: &str, value: &str) -> Result<(), Diagnostic> {
    let word = keyword(written);
    let help = match (word.as_str(), Block::ALL.into_iter().find(|block| block.key(written).is_some())) {
        ("narrator", _) => return Ok(()),
        ("duration", _) => "put it right under `[title-card]` or `[transition]`".to_owned(),
        (_, Some(block)) => format!("put it right under `[{}]`", block.name()),
        ("include", _) => "write it with no colon: `include \"act2.foreigners\"`".to_owned(),
        ("location", _) => "write a location as `@rainbow-cafe`".to_owned(),
        _ => match directives::reserved(written) {
            Some(example) => format!("write it in brackets, as in `{example}`"),
            None => return Ok(()),
        },
    };
    if !is_value(value) {
        return Ok(());
    }
    Err(Diagnostic::error(format!("`{written}:` means nothing here"))
        .at(file.span_of(written))
        .help(format!("{help}; for a character of that name, write `\"{written}\":`")))
}

fn without_comment(prose: &str) -> &str {
    let comment = prose.match_indices('#').find(|&(at, _)| tokens::opens_comment(&prose[..at]));
    trim(comment.map_or(prose, |(at, _)| &prose[..at]))
}

fn card_text(file: &Source, value: &str) -> Result<String, Diagnostic> {
    if value.starts_with(QUOTES) && value.matches(QUOTES).count() == 1 {
        let fault = Diagnostic::error("this quotation is never closed").at(file.span_of(value));
        return Err(fault.help("end it with `\"` on the same line; write `\\n` for a line break"));
    }
    let inside = spelling::unquote(value).filter(|inside| !closes_and_reopens(inside));
    Ok(spelling::unescape(inside.unwrap_or(value), true))
}

/// Whether the outer quotes belong to two quotations, as in `"Yes" or "no"`, and so to the text.
fn closes_and_reopens(inside: &str) -> bool {
    inside.split_once(QUOTES).is_some_and(|(first, rest)| {
        first.ends_with(|last: char| last.is_alphanumeric() || ".,!?…".contains(last))
            && !rest.starts_with(char::is_alphanumeric)
            && rest.contains(QUOTES)
    })
}

fn backdrop(file: &Source, value: &str) -> Result<Backdrop, Diagnostic> {
    let text = spelling::unquote(value).unwrap_or(value);
    // The colour parser takes hexadecimal with no `#`, but `cafe` and `facade` are places.
    let bare_hex = text.chars().all(|letter| letter.is_ascii_hexdigit());
    let is_place = bare_hex && (text.len() != 6 || !text.contains(|letter: char| letter.is_ascii_digit()));
    match (keyword(text).as_str(), text.parse()) {
        ("dark", _) => Ok(Backdrop::Dark),
        ("warm", _) => Ok(Backdrop::Warm),
        (_, Ok(colour)) if !is_place => Ok(Backdrop::Colour(colour)),
        (_, Err(help)) if text.starts_with('#') => {
            Err(Diagnostic::error(format!("`{}` is not a colour", excerpt(text))).at(file.span_of(value)).help(help))
        }
        _ => Ok(Backdrop::Image(name(file, value)?)),
    }
}
