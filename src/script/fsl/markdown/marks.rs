//! The marks of Markdown within one line, and how each is taken off.

use crate::script::fsl::spelling::{COLONS, trim};

const EMPHASIS: [char; 3] = ['*', '_', '`'];
const BULLETS: [char; 6] = ['-', '*', '+', '•', '◦', '▪'];

/// A line across the page, or the one under a title.
pub fn is_rule(line: &str) -> bool {
    let mut marks = line.chars().filter(|&mark| mark != ' ');
    let Some(first) = marks.next().filter(|mark| "-*_=—─⸻".contains(*mark)) else { return false };
    marks.clone().all(|mark| mark == first) && (first == '⸻' || marks.count() >= 2)
}

/// What follows the `>` of a quotation or the bullet of a list.
pub fn after_bullet(line: &str) -> Option<&str> {
    let rest = match line.strip_prefix('>') {
        Some(rest) if rest.starts_with(['_', '<']) && !opens_emphasis(rest) => return None,
        Some(rest) => rest,
        None => line.strip_prefix(BULLETS).filter(|rest| rest.starts_with([' ', '\t']))?,
    };
    // Before a colon, the mark is a name.
    Some(trim(rest)).filter(|rest| !rest.starts_with(COLONS))
}

fn opens_emphasis(text: &str) -> bool {
    text.trim_start_matches(EMPHASIS).starts_with(char::is_alphanumeric)
}

/// The number of a list's item, and what follows it.
pub fn after_number(line: &str) -> Option<(u32, &str)> {
    let (digits, rest) = line.split_at(line.find(|letter: char| !letter.is_ascii_digit())?);
    let rest = rest.strip_prefix(['.', ')']).filter(|rest| rest.starts_with([' ', '\t']))?;
    Some((digits.parse().ok()?, trim(rest)))
}

/// Text that opens in bold, in italics or as code.
pub struct Emphasis<'a> {
    pub inside: &'a str,
    pub after: &'a str,
}

pub fn emphasis(text: &str) -> Option<Emphasis<'_>> {
    let rest = text.trim_start_matches(EMPHASIS);
    let closer: String = text[..text.len() - rest.len()].chars().rev().collect();
    if !(1..=4).contains(&closer.len()) || rest.starts_with(char::is_whitespace) || rest.starts_with(COLONS) {
        return None;
    }
    let closes = |&(at, _): &(usize, &str)| {
        let in_a_word = closer.ends_with('_')
            && rest[..at].ends_with(char::is_alphanumeric)
            && rest[at + closer.len()..].starts_with(char::is_alphanumeric);
        !in_a_word && !rest[..at].ends_with('\\')
    };
    let (end, _) = rest.match_indices(&closer).find(closes)?;
    let inside = &rest[..end];
    // After a space the marks open something new, unless it is the slip `**ana: **`.
    if inside.ends_with(' ') && !(closer.len() > 1 && inside.trim_end().ends_with(COLONS)) {
        return None;
    }
    Some(Emphasis { inside, after: &rest[end + closer.len()..] })
}

/// The line with `*[happy]*` and the like as plain tags.
pub fn with_plain_tags(line: &str) -> String {
    let mut plain = String::new();
    let mut rest = line;
    while let Some(open) = rest.find('[') {
        let before = rest[..open].trim_end_matches(EMPHASIS);
        let closer: String = rest[before.len()..open].chars().rev().collect();
        let inside = rest[open..].trim_start_matches('[');
        let close = inside.find(['[', ']']).unwrap_or(inside.len());
        let after = inside[close..].trim_start_matches(']');
        let tag = &rest[open..rest.len() - after.len()];
        match after.strip_prefix(&closer) {
            Some(after) if tag.ends_with(']') && !before.ends_with(char::is_alphanumeric) => {
                plain.extend([before, tag]);
                rest = after;
            }
            _ => {
                plain.extend([&rest[..open], tag]);
                rest = after;
            }
        }
    }
    plain + rest
}

/// The line without the backslashes and entities that keep its marks from being read as Markdown, and without a
/// forced line break at its end. A backslash stays before each of `kept`.
pub fn unescaped(line: &str, kept: &[char]) -> String {
    let mut plain = String::new();
    let mut letters = line.strip_suffix("<br>").unwrap_or(line).chars().peekable();
    while let Some(letter) = letters.next() {
        if letter != '\\' {
            plain.push(letter);
        } else if let Some(mark) = letters.next_if(char::is_ascii_punctuation) {
            if kept.contains(&mark) {
                plain.push('\\');
            }
            plain.push(mark);
        } else if letters.peek().is_some() {
            plain.push('\\');
        }
    }
    let entities = [("&nbsp;", " "), ("&#x20;", " "), ("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&")];
    for (entity, letter) in entities {
        plain = plain.replace(entity, letter);
    }
    plain
}
