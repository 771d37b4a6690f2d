//! The small forms of FSL: names, quotes, escapes, keywords, and where a comment starts.

use std::time::Duration;

use super::wide_brackets::{find_tag_or, opens_tag, wide_tag};
use crate::base::report::{Diagnostic, nearest};
use crate::base::units::{MAX_EPISODE, parse_duration};
use crate::model::cue::Name;
use crate::script::source::Source;

pub const COLONS: [char; 2] = [':', '：'];
pub const QUOTES: [char; 4] = ['"', '“', '”', '„'];
pub const COMMAS: [char; 3] = [',', '，', '、'];

/// What a backslash makes plain text. Before anything else it is a backslash.
pub const ESCAPED: [char; 9] = ['[', ']', '#', '@', '\\', '［', '］', '【', '】'];

/// Names are those of files, which no common file system lets be longer.
const LONGEST_NAME: usize = 255;

/// Drops spaces, and the invisible marks that editors put around right-to-left text.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|letter: char| {
        letter.is_whitespace()
            || matches!(u32::from(letter), 0x61C | 0x200B | 0x200E | 0x200F | 0x202A..=0x202E | 0x2060 | 0x2066..=0x2069)
    })
}

/// Whether trimmed text is empty or a comment.
pub fn is_remark(text: &str) -> bool {
    text.is_empty() || text.starts_with(['#', '＃'])
}

pub fn is_beat(text: &str) -> bool {
    let mut dots = text.chars().filter(|&letter| letter != ' ');
    dots.clone().all(|dot| matches!(dot, '.' | '…' | '⋯')) && (text.contains(['…', '⋯']) || dots.nth(2).is_some())
}

/// The form in which keywords are compared: `Title Card` and `title_card` are `title-card`.
pub fn keyword(text: &str) -> String {
    // No keyword is long, and so a line of any length costs the same.
    text.chars().take(40).map(fold).collect()
}

fn fold(letter: char) -> char {
    if matches!(letter, ' ' | '_' | '‐'..='—') { '-' } else { letter.to_ascii_lowercase() }
}

/// What follows `word` and a space at the start of the line.
pub fn after_keyword<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    let (first, rest) = line.split_at_checked(word.len())?;
    (first.eq_ignore_ascii_case(word) && rest.starts_with([' ', '\t', '"', '“'])).then(|| trim(rest))
}

/// Whether text after `include` is a file, and not the rest of a speaker's name.
pub fn is_path(text: &str) -> bool {
    text.starts_with(|first| closers(first).is_some()) || !setting(text).contains(COLONS)
}

/// A value that is not prose, without its comment, which one space is enough to start.
pub fn setting(text: &str) -> &str {
    let comment = text.match_indices('#').find(|&(at, _)| text[..at].ends_with(char::is_whitespace));
    trim(comment.map_or(text, |(at, _)| &text[..at]))
}

fn closers(opener: char) -> Option<&'static [char]> {
    // Autocorrect often curls only one of a pair, or curls it the wrong way.
    Some(match opener {
        '"' | '“' | '”' | '„' => &['"', '”', '“'],
        '\'' | '‘' | '‚' => &['\'', '’', '‘'],
        '«' | '»' => &['»', '«'],
        '「' => &['」'],
        _ => return None,
    })
}

/// The quotation that `text` opens with, quotes and all, and what follows it. It ends at the first
/// closing quote for which `ends` accepts the rest, so that quotes within need no escape.
fn quotation(text: &str, ends: impl Fn(&str) -> bool) -> Option<(&str, &str)> {
    let mut letters = text.char_indices();
    let closers = closers(letters.next()?.1)?;
    while let Some((at, letter)) = letters.next() {
        let (whole, rest) = text.split_at(at + letter.len_utf8());
        if letter == '\\' {
            letters.next();
        } else if closers.contains(&letter) && ends(rest.trim_start()) {
            return Some((whole, rest));
        }
    }
    None
}

/// A quotation that is all of `text` but for a comment.
pub fn quoted(text: &str) -> Option<(&str, &str)> {
    // In `"The "best" #1 cafe"`, the quotation goes on.
    let goes_on = |rest: &str| {
        rest.strip_prefix('#').is_some_and(|word| word.starts_with(char::is_alphanumeric)) && rest.ends_with(QUOTES)
    };
    quotation(text, |rest| is_remark(rest) && !goes_on(rest))
}

/// What is between the quotes, if `text` is one quotation.
pub fn unquote(text: &str) -> Option<&str> {
    let mut inside = quotation(text, str::is_empty)?.0.chars();
    inside.next();
    inside.next_back();
    Some(inside.as_str())
}

/// Resolves escapes. Where there may be `quotes` around the text, `\"` and `\n` are escapes too.
pub fn unescape(text: &str, quotes: bool) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        let special = |next: &char| ESCAPED.contains(next) || quotes && matches!(next, '"' | '“' | '”' | 'n');
        plain.push(match letters.next_if(|next| letter == '\\' && special(next)) {
            Some('n') => '\n',
            escaped => escaped.unwrap_or(letter),
        });
    }
    plain
}

/// A trimmed name, bare or in quotes.
pub fn name(file: &Source, written: &str) -> Result<Name, Diagnostic> {
    let at = file.span_of(written);
    let inside = unquote(written);
    let fault = match inside.unwrap_or(written) {
        "" => Diagnostic::error("a name is missing here").help("write the name of a folder or file among the assets"),
        long if long.len() > LONGEST_NAME => Diagnostic::error("this is too long for a name")
            .help(format!("a name is that of a folder or file, and has at most {LONGEST_NAME} bytes")),
        text => return Ok(Name::new(unescape(text, inside.is_some()), at)),
    };
    Err(fault.at(at))
}

/// The name after `@`, and the tags or comment after that.
pub fn split_location(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    quotation(text, |rest| is_remark(rest) || opens_tag(rest)).unwrap_or_else(|| {
        let place = if text.starts_with('#') { "" } else { setting(text) };
        let end = find_tag_or(place, &[]).unwrap_or(place.len());
        (trim(&text[..end]), &text[end..])
    })
}

/// Cuts `name [tags]: words` into those three parts.
pub fn split_name(line: &str) -> Option<(&str, &str, &str)> {
    let (written, mut rest) = quotation(line, |rest| rest.starts_with(COLONS))
        .or_else(|| find_tag_or(line, &COLONS).map(|end| line.split_at(end)))?;
    let tags = rest;
    while opens_tag(rest.trim_start()) {
        rest = match wide_tag(rest.trim_start()) {
            Some(tag) => tag.rest,
            None => rest[rest.find(']')?..].trim_start_matches(']'),
        };
    }
    let words = rest.trim_start().strip_prefix(COLONS)?;
    let written = trim(written);
    let is_name = !written.is_empty() && !written.starts_with("//") && !written.contains("  #");
    is_name.then_some((written, &tags[..tags.len() - rest.len()], words))
}

pub fn duration(file: &Source, text: &str) -> Result<Duration, Diagnostic> {
    let fault = match parse_duration(unquote(text).unwrap_or(text)) {
        Some(Duration::ZERO) => Diagnostic::error("a duration must be longer than zero")
            .help("write a time such as `2s` or `500ms`, or leave this out"),
        Some(long) if long > MAX_EPISODE => Diagnostic::error("this duration is too long")
            .help(format!("the limit for a whole episode is {} hours", MAX_EPISODE.as_secs() / 3600)),
        Some(duration) => return Ok(duration),
        None if text.len() < 20 && parse_duration(&format!("{text}s")).is_some() => {
            Diagnostic::error(format!("the duration `{text}` has no unit"))
                .help(format!("for seconds, write `{text}s`"))
        }
        None => Diagnostic::error(format!("`{}` is not a duration", excerpt(text)))
            .help("write a time such as `2s`, `1.5s` or `500ms`"),
    };
    Err(fault.at(file.span_of(text)))
}

/// As much of a user's text as a message should repeat.
pub fn excerpt(text: &str) -> String {
    text.char_indices().nth(60).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// The meaning of a keyword in a table of them.
pub fn meaning<T: Copy>(table: &[(&str, T)], text: &str) -> Option<T> {
    let word = unquote(text).unwrap_or(text).chars().map(fold);
    table.iter().find(|(known, _)| word.clone().eq(known.chars())).map(|&(_, meaning)| meaning)
}

/// "there is no `what` named `text`", with the nearest of `known` and then all of them.
pub fn unknown<'a>(file: &Source, what: &str, text: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let known: Vec<_> = known.into_iter().collect();
    let all = format!("`{}`", known.join("`, `"));
    let help = match nearest(&keyword(text), known) {
        Some(near) => format!("did you mean `{near}`? The choices are {all}"),
        None => format!("the choices are {all}"),
    };
    Diagnostic::error(format!("there is no {what} named `{}`", excerpt(text))).at(file.span_of(text)).help(help)
}
