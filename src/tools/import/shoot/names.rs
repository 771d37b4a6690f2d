//! Reads where a recording goes from its name and its folders.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use image::ImageFormat;
use unicode_normalization::UnicodeNormalization;

use super::words::{self, are_alike};
use crate::assets::catalog::{Catalog, Collection, Kind, NEUTRAL};
use crate::model::asset::{Angle, View};
use crate::tools::import::destination::{Destination, Role};

/// A recording's path in its shoot.
struct Label {
    /// Its folders, and then its stem.
    parts: Vec<String>,
    is_sound: bool,
    is_still: bool,
}

/// A word of a label that may say what the recording is, such as `front` or `left`.
struct Clue<'a> {
    word: String,
    /// Those above the word that could be names.
    folders: Vec<&'a str>,
    /// The text before it in its own part.
    before: &'a str,
    /// The name that the asset gets if this is the word.
    name: &'a str,
}

impl Label {
    fn of(path: &Path) -> Self {
        let folders = path.parent().into_iter().flatten();
        let parts = folders.chain(path.file_stem()).map(|part| part.to_string_lossy().nfc().collect()).collect();
        let is_sound = Kind::of(&path.to_string_lossy()) == Some(Kind::Sound);
        Self { parts, is_sound, is_still: ImageFormat::from_path(path).is_ok() }
    }

    fn stem(&self) -> &str {
        self.parts.last().map_or("", String::as_str)
    }

    fn folders_above(&self, part: usize) -> Vec<&str> {
        self.parts[..part].iter().map(String::as_str).filter(|folder| words::is_name(folder)).collect()
    }

    /// Every word, in reading order.
    fn clues(&self) -> Vec<Clue<'_>> {
        let mut clues = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            for mention in words::mentions(part) {
                // `ana_happy_front-34_idle` is the variant `idle`.
                let after = words::trimmed(mention.after);
                let after = words::trimmed(after.strip_prefix("34").unwrap_or(after));
                let names_it = index + 1 == self.parts.len() && after.contains(char::is_alphabetic);
                let name = if names_it { after } else { self.stem() };
                clues.push(Clue {
                    word: mention.word,
                    folders: self.folders_above(index),
                    before: mention.before,
                    name,
                });
            }
        }
        clues
    }
}

pub struct Namer<'a> {
    catalog: &'a Catalog,
    /// The characters of the asset folder, and those whom the shoot names beyond doubt.
    cast: BTreeSet<String>,
    /// The character whom the shoot's own folder is named after.
    subject: Option<String>,
}

impl<'a> Namer<'a> {
    pub fn new(catalog: &'a Catalog, shoot_name: &str, recordings: &[PathBuf]) -> Self {
        let mut namer = Self { catalog, cast: catalog.characters.keys().cloned().collect(), subject: None };
        namer.subject = namer.known(shoot_name);
        let mut newcomers = Vec::new();
        for recording in recordings {
            if let Some((Role::Figure { character, .. }, _)) = namer.read(&Label::of(recording)) {
                newcomers.push(character);
            }
        }
        namer.cast.extend(newcomers);
        namer
    }

    /// The place, or the reason why there is none.
    pub fn place_of(&self, path: &Path) -> Result<Destination, String> {
        let label = Label::of(path);
        let Some((role, name)) = self.read(&label) else {
            let names_an_angle = label.clues().iter().any(|clue| angle(&clue.word).is_some());
            let missing = if names_an_angle { "which character it is, in which state" } else { "what it is" };
            return Err(format!("its name does not say {missing}"));
        };
        Destination::new(role, name).ok_or_else(|| "its name cannot be used in the asset folder".to_owned())
    }

    /// The role and the asset's name.
    fn read<'l>(&self, label: &'l Label) -> Option<(Role, &'l str)> {
        let clues = label.clues();
        let collected = clues.iter().find_map(|clue| Some((collection(clue, label)?, clue.name)));
        // `music/on_my_side.mp4` is music, but people keep all their takes in a folder named `clips`.
        if let Some((collection, name)) = collected.filter(|(collection, _)| *collection != Collection::Clips) {
            return Some((Role::Collected(collection), name));
        }
        let of_character = || clues.iter().find_map(|clue| Some((self.of_character(clue, label)?, clue.name)));
        let of_location = || clues.iter().find_map(|clue| Some((self.of_location(clue, label)?, clue.name)));
        let bare_voice = || Some((self.bare_voice(label)?, label.stem()));
        let cutaway = || collected.map(|(collection, name)| (Role::Collected(collection), name));
        of_character().or_else(of_location).or_else(bare_voice).or_else(cutaway)
    }

    fn of_character(&self, clue: &Clue, label: &Label) -> Option<Role> {
        let angle = angle(&clue.word);
        let says_voice = ["voice", "audio"].contains(&clue.word.as_str()) && !label.is_still;
        if angle.is_none() && !says_voice {
            return None;
        }
        let in_name = words::split(clue.before);
        let (character, state) =
            self.known_role(&clue.folders, &in_name).or_else(|| new_role(&clue.folders, &in_name))?;
        Some(match angle {
            Some(angle) if !label.is_sound => Role::Figure { character, state, angle },
            _ => Role::Voice { character, state },
        })
    }

    /// A sound that is named after a known character, such as `ana_happy.wav`.
    fn bare_voice(&self, label: &Label) -> Option<Role> {
        if !label.is_sound {
            return None;
        }
        let folders = label.folders_above(label.parts.len().checked_sub(1)?);
        let (character, state) = self.known_role(&folders, &words::split(label.stem()))?;
        Some(Role::Voice { character, state })
    }

    fn of_location(&self, clue: &Clue, label: &Label) -> Option<Role> {
        let view = View::ALL.into_iter().find(|view| view.name() == clue.word);
        if label.is_sound || (view.is_none() && clue.word != "exposition") {
            return None;
        }
        let in_name = words::split(clue.before);
        let written = if in_name.is_empty() { *clue.folders.last()? } else { words::trimmed(clue.before) };
        let existing = self.catalog.locations.keys().find(|location| are_alike(location, written));
        // `ana_happy_left` is Ana looking left, and no location.
        if existing.is_none() && self.known_role(&clue.folders, &in_name).is_some() {
            return None;
        }
        let location = existing.cloned().unwrap_or_else(|| written.to_lowercase());
        Some(match view {
            Some(view) => Role::Background { location, view },
            None => Role::Exposition { location },
        })
    }

    /// The last known character that the words name, and the state that follows.
    fn known_role(&self, folders: &[&str], in_name: &[&str]) -> Option<(String, String)> {
        let folders: Vec<&str> = self.subject.as_deref().into_iter().chain(folders.iter().copied()).collect();
        let all = [&folders, in_name].concat();
        for end in (1..=all.len()).rev() {
            // A character's name may be several words.
            let Some(character) = (0..end).find_map(|start| self.known(&all[start..end].join("_"))) else { continue };
            let state = match folders.get(end) {
                Some(folder) => folder.to_string(),
                None if end == all.len() => NEUTRAL.to_owned(),
                None => all[end..].join("_"),
            };
            let mut states = self.catalog.characters.get(&character).into_iter().flat_map(|known| known.states.keys());
            let state = states.find(|known| are_alike(known, &state)).cloned().unwrap_or(state.to_lowercase());
            return Some((character, state));
        }
        None
    }

    fn known(&self, written: &str) -> Option<String> {
        self.cast.get(written).or_else(|| self.cast.iter().find(|character| are_alike(character, written))).cloned()
    }
}

/// A character who is not known yet and their state, where the words leave no doubt which is which.
fn new_role(folders: &[&str], in_name: &[&str]) -> Option<(String, String)> {
    let mut all = [folders, in_name].concat();
    if let [only] = all[..] {
        all = words::split(only);
        if all.len() != 2 {
            return None;
        }
    }
    match all[..] {
        [.., character, state] if in_name.len() <= 2 => Some((character.to_lowercase(), state.to_lowercase())),
        _ => None,
    }
}

fn angle(word: &str) -> Option<Angle> {
    Angle::ALL.into_iter().find(|angle| angle.name().trim_end_matches("-34") == word)
}

/// The collection that a part of the label starts with, if the recording can go there. The singular does not count,
/// except for a jingle: cameras name their files `clip_001`.
fn collection(clue: &Clue, label: &Label) -> Option<Collection> {
    let word = if clue.word == "jingle" { "jingles" } else { &clue.word };
    let collection = Collection::ALL.into_iter().find(|collection| collection.folder() == word)?;
    // In a shoot, a folder named `voices` holds the gibberish of characters.
    if collection == Collection::Voices {
        return None;
    }
    let suits =
        if matches!(collection, Collection::Cards | Collection::Clips) { !label.is_sound } else { !label.is_still };
    (suits && clue.before.is_empty()).then_some(collection)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each of a shoot's recordings, and its place or `-`.
    fn assert_places(shoot: &[(&str, &str)]) {
        let catalog = Catalog::default();
        let recordings: Vec<PathBuf> = shoot.iter().map(|(path, _)| path.into()).collect();
        let namer = Namer::new(&catalog, "shoot", &recordings);
        for (path, expected) in shoot {
            let place = namer.place_of(Path::new(path)).map_or("-".to_owned(), |place| place.to_string());
            assert_eq!(place, *expected, "{path}");
        }
    }

    #[test]
    fn a_name_alone_says_where_a_recording_goes() {
        for case in [
            ("ana_happy_front.mov", "ana/happy/front-34/ana_happy_front"),
            ("Ana Happy Back (2).MOV", "ana/happy/back-34/Ana Happy Back (2)"),
            ("ana-happy-front-34-idle.mp4", "ana/happy/front-34/idle"),
            ("mary-jane_sad_side_idle-wave.mp4", "mary-jane/sad/side/idle-wave"),
            ("2026-03-01_ana_left_front2.mp4", "ana/left/front-34/2026-03-01_ana_left_front2"),
            ("ana/happy/back.mp4", "ana/happy/back-34/back"),
            ("ana/happy/take1_front.mp4", "ana/happy/front-34/take1_front"),
            ("day 2/ana_happy/front/IMG_7.mov", "ana/happy/front-34/IMG_7"),
            ("characters/ana/states/sad/audio/a.wav", "ana/sad/voice/a"),
            ("clips/ana_happy_voice.mov", "ana/happy/voice/ana_happy_voice"),
            ("zoe\u{308}_sad_front.wav", "zoë/sad/voice/zoë_sad_front"),
            ("back_alley_left.jpg", "@back_alley/left"),
            ("rainbow-cafe/exposition/dawn.mov", "@rainbow-cafe/exposition/dawn"),
            ("music/on_my_side.mp4", "music/on_my_side"),
            ("sfx_door.wav", "sfx/door"),
            ("clips/chase.mov", "clips/chase"),
            ("music/cover.jpg", "-"),
            ("clip_001.mov", "-"),
            ("happy_front.mov", "-"),
            ("one_two_three_front.mov", "-"),
            ("ana_happy_frontal.mov", "-"),
            ("door_slam.wav", "-"),
        ] {
            assert_places(&[case]);
        }
    }

    #[test]
    fn a_character_whom_the_shoot_names_settles_the_doubtful_names() {
        assert_places(&[
            ("ana_happy_front.mov", "ana/happy/front-34/ana_happy_front"),
            ("ana_back.mov", "ana/neutral/back-34/ana_back"),
            ("ana_very_sad_side.mov", "ana/very_sad/side/ana_very_sad_side"),
            ("ana_happy_2.wav", "ana/happy/voice/ana_happy_2"),
            ("ana_happy_left.mov", "-"),
            ("ana_happy.mov", "-"),
        ]);
    }
}
