//! Splits the name of a file or a folder into words.

/// Folders of the asset folder's own layout, which a shoot may copy.
const LAYOUT: [&str; 5] = ["characters", "states", "video", "locations", "backgrounds"];

/// What people and cameras put before a number.
const COUNTED: [&str; 9] = ["take", "day", "shot", "scene", "cam", "card", "img", "vid", "dsc"];

/// A run of letters in a name, and the text on either side of it.
pub struct Mention<'a> {
    /// In lower case.
    pub word: String,
    pub before: &'a str,
    pub after: &'a str,
}

pub fn mentions(name: &str) -> impl Iterator<Item = Mention<'_>> {
    let mut rest = name;
    std::iter::from_fn(move || {
        let from_word = &rest[rest.find(char::is_alphabetic)?..];
        let before = &name[..name.len() - from_word.len()];
        rest = from_word.trim_start_matches(char::is_alphabetic);
        Some(Mention { word: from_word[..from_word.len() - rest.len()].to_lowercase(), before, after: rest })
    })
}

/// Splits at the strongest separator that there is, so that `mary-jane_happy` is two words.
pub fn split(text: &str) -> Vec<&str> {
    let separator = ["_", " - ", " ", "-"].into_iter().find(|separator| text.contains(separator)).unwrap_or(".");
    text.split(separator).map(trimmed).filter(|word| is_name(word)).collect()
}

/// Whether a word could name a character, a state or a location, and is not a date, `take2` or the like.
pub fn is_name(word: &str) -> bool {
    let word = word.to_lowercase();
    let letters = word.trim_end_matches(|letter: char| !letter.is_alphabetic());
    let is_counted = letters.len() < word.len() && COUNTED.contains(&letters);
    !(letters.is_empty() || is_counted || LAYOUT.contains(&word.as_str()))
}

pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|letter: char| letter.is_whitespace() || "_-.,()[]".contains(letter))
}

/// Whether two names differ only in case and in what parts their words.
pub fn are_alike(one: &str, other: &str) -> bool {
    fn plain(name: &str) -> impl Iterator<Item = char> {
        name.chars().flat_map(char::to_lowercase).map(|letter| if matches!(letter, ' ' | '-') { '_' } else { letter })
    }
    plain(one).eq(plain(other))
}
