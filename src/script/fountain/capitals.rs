//! Capitals tell a name, a transition or a shot from action, and hide how a name is otherwise spelt.

use unicode_normalization::char::is_combining_mark;

/// Whether there are letters, and all are capitals. Writing that has no capitals needs `@` before a name.
pub fn is_capitals(text: &str) -> bool {
    let has_no_capital = |letter| "ßªº".contains(letter);
    text.contains(char::is_uppercase)
        && text.chars().all(|c| c.is_uppercase() || !c.is_alphabetic() || has_no_capital(c))
}

/// The letters and digits of a name, in lower case. Names with the same key are one name.
pub fn key(name: &str) -> String {
    // Through capitals, so that `ß` is `ss`, and `ς` is `σ`.
    let letters = name.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
    let key: String = letters.filter(|&letter| letter.is_alphanumeric() || is_combining_mark(letter)).collect();
    if key.is_empty() { name.to_owned() } else { key }
}
