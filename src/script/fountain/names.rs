//! Finds the folders that a screenplay's names mean, whatever their case, spacing and punctuation.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::capitals::key;
use super::heading;
use crate::assets::catalog::{Catalog, Character, Collection, NEUTRAL};
use crate::assets::puppet::Mood;

/// Ways to compare names, the strictest first.
const KEYS: [fn(&str) -> String; 3] = [str::to_lowercase, key, loose_key];

/// Folders are often named without accents and without `the`.
fn loose_key(name: &str) -> String {
    let name = name.to_lowercase();
    let after_the = name.strip_prefix("the").filter(|rest| rest.starts_with([' ', '-', '_']));
    key(after_the.unwrap_or(&name)).nfd().filter(|letter| !('\u{300}'..='\u{36F}').contains(letter)).collect()
}

/// Names by each of their [`KEYS`].
struct NameIndex<'a>([HashMap<String, &'a str>; 3]);

impl<'a> NameIndex<'a> {
    fn of(names: impl Iterator<Item = &'a String> + Clone) -> Self {
        Self(KEYS.map(|key| names.clone().map(|name| (key(name), name.as_str())).collect()))
    }

    fn find(&self, name: &str) -> Option<&'a str> {
        KEYS.iter().zip(&self.0).find_map(|(key, names)| names.get(&key(name)).copied())
    }
}

/// What a parenthetical asks for.
pub struct NamedState {
    pub state: String,
    pub variant: Option<String>,
}

pub struct Names<'a> {
    catalog: &'a Catalog,
    cast: &'a [(String, String)],
    parts: NameIndex<'a>,
    characters: NameIndex<'a>,
    locations: NameIndex<'a>,
    pictures: NameIndex<'a>,
    /// The names that have no folder, by key. Each is its first spelling, in lower case.
    other_characters: HashMap<String, String>,
    other_locations: HashMap<String, String>,
}

impl<'a> Names<'a> {
    pub fn new(catalog: &'a Catalog, cast: &'a [(String, String)]) -> Self {
        let pictures = catalog.collection(Collection::Cards).iter().chain(catalog.collection(Collection::Clips));
        Self {
            catalog,
            cast,
            parts: NameIndex::of(cast.iter().map(|(part, _)| part)),
            characters: NameIndex::of(catalog.characters.keys()),
            locations: NameIndex::of(catalog.locations.keys()),
            pictures: NameIndex::of(pictures.map(|entry| &entry.name)),
            other_characters: HashMap::new(),
            other_locations: HashMap::new(),
        }
    }

    pub fn character(&mut self, name: &str) -> String {
        match self.parts.find(name).or_else(|| self.characters.find(name)) {
            Some(found) => found.to_owned(),
            None => self.other_characters.entry(key(name)).or_insert_with(|| name.to_lowercase()).clone(),
        }
    }

    /// `None` for a heading that names no place.
    pub fn location(&mut self, heading: &str) -> Option<String> {
        let place = heading::place(heading);
        if let Some(found) = place.folder_names.iter().find_map(|name| self.locations.find(name)) {
            return Some(found.to_owned());
        }
        if heading::stays_in_place(heading) {
            return None;
        }
        Some(self.other_locations.entry(key(&place.name)).or_insert_with(|| place.name.to_lowercase()).clone())
    }

    /// One of `clips/` or `cards/`.
    pub fn picture(&self, name: &str) -> Option<&'a str> {
        self.pictures.find(name)
    }

    /// The folder of whoever plays a name that [`Self::character`] gave.
    fn performer(&self, who: &str) -> Option<&'a Character> {
        let cast = self.cast.iter().rfind(|(part, _)| part == who);
        self.catalog.characters.get(cast.map_or(who, |(_, name)| name))
    }

    pub fn can_be_neutral(&self, who: &str) -> bool {
        self.performer(who).is_none_or(|character| character.states.contains_key(NEUTRAL))
    }

    /// The state that a phrase such as `angry`, `angrily` or `angry: fist` names. A stand-in's are its expressions.
    pub fn state(&self, who: &str, phrase: &str) -> Option<NamedState> {
        let (word, variant) = phrase.split_once(':').unwrap_or((phrase, ""));
        let word = word.trim().trim_end_matches(['.', '!']).to_lowercase();
        let adjectives = [Some(word.clone()), adjective(&word)];
        let mut adjectives = adjectives.into_iter().flatten();
        let Some(character) = self.performer(who) else {
            return adjectives.find(|word| is_expression(word)).map(|state| NamedState { state, variant: None });
        };
        let states = NameIndex::of(character.states.keys());
        let of_same_mood = |word: &str| {
            let mood = Mood::named(word)?;
            character.states.keys().map(String::as_str).find(|state| Mood::named(state) == Some(mood))
        };
        let state = adjectives.find_map(|word| states.find(&word).or_else(|| of_same_mood(&word)))?;
        let variants = NameIndex::of(character.states[state].clips.values().flatten().map(|clip| &clip.name));
        Some(NamedState { state: state.to_owned(), variant: variants.find(variant.trim()).map(str::to_owned) })
    }
}

/// Whether a stand-in has a face for this word.
fn is_expression(word: &str) -> bool {
    Mood::named(word).is_some() || word.chars().all(char::is_alphabetic) && Mood::nearest(word) != Mood::Neutral
}

/// `angry` for `angrily`, and `sad` for `sadly`.
fn adjective(adverb: &str) -> Option<String> {
    match adverb.strip_suffix("ily") {
        Some(stem) => Some(format!("{stem}y")),
        None => adverb.strip_suffix("ly").map(str::to_owned),
    }
}
