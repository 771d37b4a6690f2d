//! A script that was pasted from a chat, without the Markdown that came with it.
//!
//! Marks are taken off the start of a line and from around tags. Within a speech they stay as they were typed. Where a
//! mark could also be part of a name, the rest of the script decides.

mod marks;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::collections::HashSet;

use super::spelling::{COLONS, ESCAPED, after_keyword, is_remark, keyword, split_name, trim, unquote};
use super::wide_brackets::opens_tag;
use crate::script::pasted::{Unmarked, is_fence};
use marks::{Emphasis, after_bullet, after_number, emphasis, is_rule};

/// The words before a colon that are not a speaker's name.
const SETTINGS: [&str; 6] = ["seed", "text", "duration", "background", "style", "jingle"];
/// The words that open a title such as `**Scene 2: The bill**`.
const TITLES: [&str; 6] = ["scene", "act", "episode", "part", "chapter", "title"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Empty, or a comment.
    Remark,
    /// A fence or a rule.
    Divider,
    /// A line that is bold or italic throughout, and is not FSL.
    Title,
    /// Any other line that is not FSL.
    Prose,
    Statement,
}

struct Line<'a> {
    text: Cow<'a, str>,
    kind: Kind,
    had_marks: bool,
    in_fence: bool,
}

/// Which of the marks that a name may also have are taken to be Markdown.
#[derive(Clone, Copy, Default)]
struct Doubtful {
    /// As in `1. ana:`. A play may have a `1. Soldat`.
    numbers: bool,
    /// As in `_ana_:`.
    underscores: bool,
}

pub fn without_markdown(text: &str) -> Option<Unmarked> {
    let mut lines = read_lines(text, Doubtful::default());
    let has_marks = lines.iter().any(|line| line.had_marks);
    let names: Vec<&str> = lines.iter().filter_map(|line| speaker(&line.text)).collect();
    let is_underscored = |name: &&str| name.starts_with('_') && emphasis(name).is_some();
    let doubtful = Doubtful {
        numbers: is_numbered_list(&lines),
        underscores: names.iter().any(is_underscored) && (has_marks || names.iter().all(is_underscored)),
    };
    if doubtful.numbers || doubtful.underscores {
        lines = read_lines(text, doubtful);
    } else if !has_marks && !lines.iter().any(|line| has_escaped_start(&line.text)) {
        return None;
    }
    unescape(&mut lines);
    Some(joined(&lines))
}

fn read_lines(text: &str, doubtful: Doubtful) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    let mut in_fence = false;
    for typed in text.split('\n').map(trim) {
        let bare = without_list_marks(typed, doubtful);
        in_fence ^= is_fence(bare);
        let (text, kind) = match bare {
            _ if is_fence(bare) || is_rule(bare) => (Cow::Borrowed(""), Kind::Divider),
            _ if is_remark(bare) => (Cow::Borrowed(bare), Kind::Remark),
            _ => without_emphasis(bare, doubtful),
        };
        lines.push(Line { had_marks: text != typed, text, kind, in_fence });
    }
    lines
}

fn without_list_marks(mut line: &str, doubtful: Doubtful) -> &str {
    const DEEPEST: usize = 8;
    for _ in 0..DEEPEST {
        let is_item = |rest: &str| doubtful.numbers || rest.starts_with(['*', '`', '@', '[']);
        line = match (after_bullet(line), after_number(line)) {
            _ if is_rule(line) => break,
            (Some(rest), _) => rest,
            (_, Some((_, rest))) if is_item(rest) => rest,
            _ => break,
        };
    }
    line
}

fn without_emphasis(line: &str, doubtful: Doubtful) -> (Cow<'_, str>, Kind) {
    let (at_sign, rest) = line.split_at(usize::from(line.starts_with('@')));
    let could_be_a_name = |found: &Emphasis| {
        rest.starts_with('_') && !found.inside.contains(COLONS) && (at_sign == "@" || speaker(line).is_some())
    };
    let mut text = Cow::Borrowed(line);
    if let Some(found) = emphasis(rest).filter(|found| doubtful.underscores || !could_be_a_name(found)) {
        text = format!("{at_sign}{}{}", found.inside, found.after).into();
        if trim(found.after).is_empty() && is_title(&text) {
            return (text, Kind::Title);
        }
    }
    if text.contains('[') && text.contains(['*', '_', '`']) {
        text = marks::with_plain_tags(&text).into();
    }
    let kind = kind_of(&text);
    (text, kind)
}

fn kind_of(line: &str) -> Kind {
    let is_dialogue = |(name, tags, words): (&str, &str, &str)| {
        let is_sentence = name.contains([',', '!', '?']) || name.split(' ').count() > 3;
        let says_nothing = tags.is_empty() && trim(words).is_empty();
        unquote(name).is_some() || !is_sentence && !says_nothing
    };
    if is_remark(line) {
        Kind::Remark
    } else if is_directive(line) || split_name(line).is_some_and(is_dialogue) {
        Kind::Statement
    } else {
        Kind::Prose
    }
}

fn is_directive(line: &str) -> bool {
    line.trim_start_matches('\\').starts_with(['@', '＠', '['])
        || opens_tag(line)
        || ["include", "alias"].iter().any(|word| after_keyword(line, word).is_some())
}

fn is_title(line: &str) -> bool {
    match split_name(line) {
        _ if is_directive(line) => false,
        Some((name, ..)) => TITLES.contains(&keyword(name).split('-').next().unwrap_or_default()),
        None => true,
    }
}

/// The name that a line of dialogue opens with.
fn speaker(line: &str) -> Option<&str> {
    let (name, ..) = split_name(line).filter(|_| !is_remark(line) && !is_directive(line))?;
    Some(name).filter(|name| !SETTINGS.iter().any(|setting| setting.eq_ignore_ascii_case(name)))
}

/// Whether all the dialogue is numbered in order, so that the numbers cannot be parts of names.
fn is_numbered_list(lines: &[Line]) -> bool {
    let mut names = HashSet::new();
    let mut last = 0;
    let mut may_restart = true;
    for line in lines.iter().filter(|line| !line.text.is_empty()) {
        match after_number(&line.text) {
            Some((number, rest)) if may_restart || number.checked_sub(1) == Some(last) => {
                names.extend(speaker(rest));
                last = number;
                may_restart = false;
            }
            None if line.kind != Kind::Statement || speaker(&line.text).is_none() => may_restart = true,
            _ => return false,
        }
    }
    names.len() > 1
}

/// Whether a line opens with an escape that has no use in FSL.
fn has_escaped_start(line: &str) -> bool {
    line.starts_with("\\[") || (line.starts_with("\\#") || line.starts_with("\\@")) && split_name(line).is_none()
}

/// In FSL `\[` is a bracket in the text. It opens a tag only if whatever wrote the Markdown escaped every bracket.
fn unescape(lines: &mut [Line]) {
    let has_plain_tag = |line: &Line| line.text.matches('[').count() > line.text.matches("\\[").count();
    let opens_with_escaped_tag = |line: &Line| {
        let Some((before, words)) = line.text.split_once(COLONS) else { return false };
        line.had_marks && (before.contains("\\[") || trim(words).starts_with("\\["))
    };
    let all_escaped = !lines.iter().any(|line| line.kind != Kind::Remark && has_plain_tag(line))
        && lines.iter().any(|line| has_escaped_start(&line.text) || opens_with_escaped_tag(line));
    let kept = if all_escaped { Vec::new() } else { [&ESCAPED[..], &['"']].concat() };
    for line in lines.iter_mut().filter(|line| !line.in_fence && line.text.contains(['\\', '&', '<'])) {
        line.text = marks::unescaped(&line.text, &kept).into();
        if line.kind != Kind::Title {
            line.kind = kind_of(trim(&line.text));
        }
    }
}

/// The lines as FSL. Titles, and what the chat said around the script, become comments. Prose within the script stays,
/// and is an error: it may be a speech that has lost its name.
fn joined(lines: &[Line]) -> Unmarked {
    let is_statement = |line: &Line| line.kind == Kind::Statement;
    let start = lines.iter().position(is_statement).unwrap_or(0);
    let last = lines.iter().rposition(is_statement).unwrap_or(lines.len());
    let end = (last..lines.len()).find(|&index| lines[index].kind == Kind::Divider).unwrap_or(lines.len());
    let is_all_fenced = lines.iter().all(|line| line.in_fence || !is_statement(line));

    let mut unmarked = Unmarked { text: String::new(), skipped: Vec::new() };
    for (index, line) in lines.iter().enumerate() {
        let is_outside = !line.in_fence && (is_all_fenced || !(start..end).contains(&index));
        if line.kind == Kind::Title || line.kind == Kind::Prose && is_outside {
            unmarked.text += "# ";
            unmarked.skipped.push(unmarked.text.len()..unmarked.text.len() + line.text.len());
        }
        unmarked.text += &line.text;
        unmarked.text.push('\n');
    }
    unmarked.text.pop();
    unmarked
}
