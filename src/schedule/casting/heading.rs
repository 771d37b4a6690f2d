//! A heading such as `Scene 1: The cafe`, which has the form of a line of dialogue.

use crate::base::report::Diagnostic;
use crate::model::cue::Name;

const HEADINGS: [&str; 8] = ["scene", "act", "episode", "part", "chapter", "title", "setting", "location"];
const NUMBERS: [&str; 12] =
    ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"];

/// The warning for a stand-in whose name is a heading's word, alone or with a number.
pub fn warning(who: &Name) -> Option<Diagnostic> {
    let name = who.text.to_lowercase();
    let (word, rest) = name.split_at(name.find(|letter: char| !letter.is_alphabetic()).unwrap_or(name.len()));
    let next = rest.split(|letter: char| !letter.is_alphanumeric()).find(|word| !word.is_empty());
    if !HEADINGS.contains(&word) || !next.is_none_or(is_number) {
        return None;
    }
    let message = format!("`{}` looks like a heading, but is drawn as a character who speaks", who.text);
    let help = "start the line with `#` to make it a comment; a place is written as `@rainbow-cafe`";
    Some(Diagnostic::warning(message).at(who.at).help(help))
}

fn is_number(word: &str) -> bool {
    let is_roman = word.chars().all(|letter| "ivx".contains(letter));
    word.starts_with(char::is_numeric) || is_roman || NUMBERS.contains(&word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_is_told_from_a_name() {
        let warns = |name: &str| warning(&Name::new(name, Default::default())).is_some();
        for heading in ["Scene 1", "SCENE 12b", "Act II", "Act One, Scene 2", "scene3", "Title"] {
            assert!(warns(heading), "{heading}");
        }
        for name in ["Guard 2", "actor 1", "scene painter", "part-timer"] {
            assert!(!warns(name), "{name}");
        }
    }
}
