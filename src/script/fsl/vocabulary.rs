//! The words of FSL that an editor can offer, taken from the tables that the reader uses.

use super::block::STYLES;
pub use super::directives::{DIRECTIVES, example};
use super::tag::{FRAMINGS, MOTIONS, REACTION};
use super::write::written;
use crate::model::cue::ANGLES;
pub use crate::model::cue::NARRATOR;

/// What can open a line, other than a name, `@` or a tag, with what has to follow it.
pub const STATEMENTS: [(&str, &str); 3] = [("include", " "), ("alias", " "), ("seed", ": ")];

/// The directives that open a line, and those that only dialogue can have.
const OPENS_A_LINE: [&str; 3] = ["title-card", "transition", "narrator"];
const NEEDS_DIALOGUE: [&str; 2] = ["take", "state"];

fn words<T>(table: &'static [(&'static str, T)]) -> impl Iterator<Item = &'static str> {
    table.iter().map(|&(word, _)| word)
}

pub fn is_allowed(directive: &str, in_dialogue: bool) -> bool {
    if in_dialogue { !OPENS_A_LINE.contains(&directive) } else { !NEEDS_DIALOGUE.contains(&directive) }
}

/// The keywords that are a whole tag, such as `[close-up]`.
pub fn lone_tags(in_dialogue: bool) -> Vec<&'static str> {
    let is_read_as_a_state = |word: &&str| in_dialogue && matches!(*word, "wide" | "conversation");
    let shots = words(&FRAMINGS).filter(|word| !is_read_as_a_state(word));
    if in_dialogue { shots.chain(words(&ANGLES)).collect() } else { shots.chain([REACTION]).collect() }
}

/// The keywords that a directive or a block's key takes.
pub fn values(key: &str) -> Vec<&'static str> {
    match key {
        "shot" => words(&FRAMINGS).chain([REACTION]).collect(),
        "camera" => words(&MOTIONS).chain(words(&FRAMINGS)).collect(),
        "transition" | "style" => words(&STYLES).collect(),
        "music" => vec!["stop", "fade-out"],
        "sfx" => vec!["stop"],
        "jingle" => vec!["random", "none"],
        "background" => vec!["dark", "warm"],
        _ => Vec::new(),
    }
}

/// The keywords that a directive takes after its value and a comma.
pub fn options(directive: &str) -> &'static [&'static str] {
    if directive == "sfx" { &["loop", "stop"] } else { &[] }
}

/// A name as a writer would type it: in quotes only if it could be misread without them.
pub fn spelled(name: &str) -> String {
    let is_plain = |text: &str| written(text) == text;
    let is_plain_words = name.split(' ').all(is_plain) && is_plain(&name.replace(' ', "-"));
    if is_plain_words { name.to_owned() } else { written(name) }
}
