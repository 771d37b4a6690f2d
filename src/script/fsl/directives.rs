//! The directives that FSL has, and how their values are written.

use super::spelling::{COMMAS, keyword, meaning, trim};
use crate::base::units::parse_duration;

/// Each directive, and an example of it.
pub const DIRECTIVES: [(&str, &str); 15] = [
    ("shot", "[shot: single]"),
    ("camera", "[camera: zoom]"),
    ("insert", "[insert: letter]"),
    ("pause", "[pause: 2s]"),
    ("music", "[music: theme]"),
    ("sfx", "[sfx: door-slam]"),
    ("seats", "[seats: mario, luigi]"),
    ("take", "[take: 2]"),
    ("pace", "[pace: 1.5]"),
    ("voice", "[voice: hello]"),
    ("state", "[state: happy]"),
    ("title-card", "[title-card]"),
    ("transition", "[transition]"),
    ("narrator", "[narrator] text"),
    ("action", "[action] text"),
];

/// Directives that released scripts may use as the names of characters and states. Only their exact form is taken for
/// a directive: `insert: yes` is a line of dialogue, and `[insect: big]` a state.
const UNRESERVED: [&str; 3] = ["insert", "pace", "voice"];

/// Words of other tools, and the directive that does their job here.
pub const OTHER_TOOLS_WORDS: [(&str, &str); 7] = [
    ("wait", "pause"),
    ("beat", "pause"),
    ("sound", "sfx"),
    ("bgm", "music"),
    ("title", "title-card"),
    ("card", "title-card"),
    ("fade", "transition"),
];

pub fn example(directive: &str) -> Option<&'static str> {
    meaning(&DIRECTIVES, directive)
}

/// The example of a directive whose word, even misspelt or without its brackets, can mean nothing else.
pub fn reserved(word: &str) -> Option<&'static str> {
    example(word).filter(|_| !UNRESERVED.contains(&keyword(word).as_str()))
}

/// Splits `value, option` at its first comma, unless a digit comes before that comma: it may be a decimal comma.
/// Without a comma, a duration at the end is the option.
pub fn with_option(value: &str) -> (&str, Option<&str>) {
    let timed = || value.rsplit_once([' ', '\u{3000}']).filter(|(_, last)| parse_duration(last).is_some());
    let comma = value.split_once(COMMAS).filter(|(first, _)| !first.ends_with(char::is_numeric));
    match comma.or_else(timed) {
        Some((first, option)) => (trim(first), Some(trim(option))),
        None => (value, None),
    }
}
