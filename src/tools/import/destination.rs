//! What `--as` says a file is, and where in the asset folder that puts it.

use std::fmt;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::str::FromStr;

use unicode_normalization::UnicodeNormalization;

use crate::assets::catalog::{Catalog, Collection, Entry, MouthFolder};
use crate::base::report::{Diagnostic, nearest};
use crate::model::asset::{Angle, MouthPose, View};

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    Figure { character: String, state: String, angle: Angle },
    Voice { character: String, state: String },
    Background { location: String, view: View },
    Exposition { location: String },
    Ambience { location: String },
    Collected(Collection),
}

/// A role, and the file's name in it if `--as` gives one. No part of it can lead out of the asset folder.
#[derive(Clone, Debug, PartialEq)]
pub struct Destination {
    pub role: Role,
    name: Option<String>,
    /// The variant, if the file is one of its poses.
    mouth_folder: Option<String>,
}

const FORMS: &str = "write one of
  CHARACTER/STATE/front-34   (or back-34, side, voice)
  LOCATION/left              (or right, wide, exposition, ambience)
  music                      (or sfx, jingles, cards, clips, voices)
and add /NAME to choose the file's name, or /NAME/shut (or open, half, blink) for a pose of a character's mouth";

impl FromStr for Destination {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text: String = text.replace('\\', "/").nfc().collect();
        let parts: Vec<&str> = text.trim().trim_end_matches('/').split('/').map(str::trim).collect();
        if let Some(part) = parts.iter().find(|part| !is_plain(part.strip_prefix('@').unwrap_or(part))) {
            let part = if part.is_empty() { "an empty part".to_owned() } else { format!("`{}`", part.escape_debug()) };
            return Err(format!("{part} cannot be a name in the asset folder; {FORMS}"));
        }
        let (role, rest) = match parts[..] {
            ["characters", character, "states", state, ref rest @ ..] => of_character(character, state, rest),
            ["locations", location, ref rest @ ..] => of_location(location, rest),
            [first, ref rest @ ..] => of_collection(first, rest)
                .or_else(|| of_character(first, rest.first()?, &rest[1..]).filter(|_| !first.starts_with('@')))
                .or_else(|| of_location(first.strip_prefix('@').unwrap_or(first), rest)),
            [] => None,
        }
        .ok_or(FORMS)?;
        match (&role, rest) {
            (_, []) => Ok(Self { role, name: None, mouth_folder: None }),
            (Role::Background { .. }, _) => Err("a background is named after its view, and takes no /NAME".to_owned()),
            (_, [name]) => Ok(Self { role, name: Some(without_extension(name).to_owned()), mouth_folder: None }),
            (Role::Figure { .. }, [variant, pose]) => {
                let is_named = |known: &MouthPose| known.name().eq_ignore_ascii_case(without_extension(pose));
                let pose = MouthPose::ALL.into_iter().find(is_named).ok_or(FORMS)?;
                Ok(Self { role, name: Some(pose.name().to_owned()), mouth_folder: Some((*variant).to_owned()) })
            }
            _ => Err(FORMS.to_owned()),
        }
    }
}

/// A role, and the parts that are left.
type Read<'a> = Option<(Role, &'a [&'a str])>;

fn of_collection<'a>(word: &str, rest: &'a [&'a str]) -> Read<'a> {
    let is_named =
        |collection: &Collection| [collection.folder(), collection.folder().trim_end_matches('s')].contains(&word);
    Collection::ALL
        .into_iter()
        .find(is_named)
        .filter(|_| rest.len() < 2)
        .map(|collection| (Role::Collected(collection), rest))
}

fn of_character<'a>(character: &str, state: &str, parts: &'a [&'a str]) -> Read<'a> {
    let character = character.to_owned();
    let state = state.to_owned();
    let word = parts.first()?.to_lowercase();
    let is_named = |angle: &Angle| [angle.name(), angle.name().trim_end_matches("-34")].contains(&word.as_str());
    let role = match Angle::ALL.into_iter().find(is_named) {
        Some(angle) => Role::Figure { character, state, angle },
        None if word == "voice" || word == "audio" => Role::Voice { character, state },
        None => return None,
    };
    Some((role, &parts[1..]))
}

fn of_location<'a>(location: &str, parts: &'a [&'a str]) -> Read<'a> {
    let parts = parts.strip_prefix(&["backgrounds"]).unwrap_or(parts);
    let location = location.to_owned();
    let word = without_extension(parts.first()?).to_lowercase();
    let role = match View::ALL.into_iter().find(|view| view.name() == word) {
        Some(view) => Role::Background { location, view },
        None if word == "exposition" => Role::Exposition { location },
        None if word == "ambience" => Role::Ambience { location },
        None => return None,
    };
    Some((role, &parts[1..]))
}

/// Whether this is one ordinary part of a path, and one that the catalog does not pass over.
fn is_plain(name: &str) -> bool {
    let parts: Vec<Component> = Path::new(name).components().collect();
    matches!(parts[..], [Component::Normal(_)])
        && !name.starts_with(['.', '~'])
        && !name.contains(char::is_control)
        && name.len() <= 200
}

fn without_extension(name: &str) -> &str {
    const USUAL: &str = "webm mp4 mov png jpg jpeg gif webp wav mp3 ogg flac m4a opus";
    let split =
        name.rsplit_once('.').filter(|(_, extension)| USUAL.split(' ').any(|e| e.eq_ignore_ascii_case(extension)));
    split.map_or(name, |(stem, _)| stem)
}

impl Destination {
    /// `None` unless every name in it can be that of a folder or a file.
    pub fn new(role: Role, name: &str) -> Option<Self> {
        let folders = match &role {
            Role::Figure { character, state, .. } | Role::Voice { character, state } => vec![character, state],
            Role::Background { location, .. } | Role::Exposition { location } | Role::Ambience { location } => {
                vec![location]
            }
            Role::Collected(_) => Vec::new(),
        };
        let is_valid = is_plain(name) && folders.into_iter().all(|folder| is_plain(folder));
        let name = (!matches!(role, Role::Background { .. })).then(|| name.to_owned());
        is_valid.then_some(Self { role, name, mouth_folder: None })
    }

    /// The new file's stem: the one that `--as` gives, else that of the file it comes from.
    pub fn name(&self, source: &Path) -> String {
        if let Role::Background { view, .. } = self.role {
            return view.name().to_owned();
        }
        let stem: String = source.file_stem().unwrap_or_default().to_string_lossy().nfc().collect();
        let own = Some(stem.trim_start_matches(['.', '~', ' ']).trim_end()).filter(|stem| is_plain(stem));
        self.name.as_deref().or(own).unwrap_or("take").to_owned()
    }

    /// The folder for the file. It follows the spelling of those that exist, so that none gets a near twin.
    pub fn folder(&self, assets: &Path) -> PathBuf {
        let state_of = |character, state| child(&fixed(&character_folder(assets, character), "states"), state);
        let location_of = |location| child(&fixed(assets, "locations"), location);
        match &self.role {
            Role::Figure { character, state, angle } => {
                let variants = fixed(&state_of(character, state), angle.name());
                self.mouth_folder.as_ref().map(|variant| child(&variants, variant)).unwrap_or(variants)
            }
            Role::Voice { character, state } => fixed(&state_of(character, state), "audio"),
            Role::Background { location, .. } => fixed(&location_of(location), "backgrounds"),
            Role::Exposition { location } => fixed(&location_of(location), "exposition"),
            Role::Ambience { location } => fixed(&location_of(location), "ambience"),
            Role::Collected(collection) => fixed(assets, collection.folder()),
        }
    }

    /// The files that have this role and this name now, in whatever format.
    pub fn rivals(&self, name: &str, catalog: &Catalog) -> Vec<PathBuf> {
        let state_of = |character: &String, state: &String| catalog.characters.get(character)?.states.get(state);
        let entries: Option<&[Entry]> = match &self.role {
            Role::Figure { character, state, angle } => {
                state_of(character, state).and_then(|state| state.clips.get(angle)).map(Vec::as_slice)
            }
            Role::Voice { character, state } => state_of(character, state).map(|state| &state.voices[..]),
            Role::Background { location, .. } => catalog.locations.get(location).map(|place| &place.backgrounds[..]),
            Role::Exposition { location } => catalog.locations.get(location).map(|place| &place.expositions[..]),
            Role::Ambience { location } => catalog.locations.get(location).map(|place| &place.ambiences[..]),
            Role::Collected(collection) => Some(catalog.collection(*collection)),
        };
        let any_case = matches!(self.role, Role::Background { .. });
        let stem = self.mouth_folder.as_deref().unwrap_or(name);
        let is_rival = |entry: &&Entry| entry.name == stem || (any_case && entry.name.eq_ignore_ascii_case(stem));
        let mut rivals = Vec::new();
        for entry in entries.unwrap_or_default().iter().filter(is_rival) {
            let path = catalog.root.join(entry.asset.as_str());
            match MouthFolder::at(&path).filter(|_| self.mouth_folder.is_some()) {
                Some(folder) => rivals.extend(folder.paths_of(name)),
                None => rivals.push(path),
            }
        }
        rivals
    }

    /// A note if this starts a new character or location whose name is close to an existing one.
    pub fn possible_slip(&self, catalog: &Catalog) -> Option<Diagnostic> {
        let (kind, name, known): (_, _, Vec<&String>) = match &self.role {
            Role::Figure { character, .. } | Role::Voice { character, .. } => {
                ("character", character, catalog.characters.keys().collect())
            }
            Role::Background { location, .. } | Role::Exposition { location } | Role::Ambience { location } => {
                ("location", location, catalog.locations.keys().collect())
            }
            Role::Collected(_) => return None,
        };
        let near = nearest(name, known.iter().map(|known| known.as_str())).filter(|_| !known.contains(&name))?;
        Some(Diagnostic::note(format!("`{name}` is a new {kind}; the asset folder also has `{near}`")))
    }
}

/// As `--as` takes it.
impl fmt::Display for Destination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.role {
            Role::Figure { character, state, angle } => write!(f, "{character}/{state}/{}", angle.name()),
            Role::Voice { character, state } => write!(f, "{character}/{state}/voice"),
            Role::Background { location, view } => write!(f, "@{location}/{}", view.name()),
            Role::Exposition { location } => write!(f, "@{location}/exposition"),
            Role::Ambience { location } => write!(f, "@{location}/ambience"),
            Role::Collected(collection) => f.write_str(collection.folder()),
        }?;
        for part in self.mouth_folder.iter().chain(&self.name) {
            write!(f, "/{part}")?;
        }
        Ok(())
    }
}

/// Where a character's `character.toml` is, or will be.
pub fn settings_file(assets: &Path, character: &str) -> PathBuf {
    fixed(&character_folder(assets, character), "character.toml")
}

fn character_folder(assets: &Path, character: &str) -> PathBuf {
    child(&fixed(assets, "characters"), character)
}

/// A folder that the user names: the same letters, composed or not.
fn child(parent: &Path, name: &str) -> PathBuf {
    existing(parent, name, |found| found.nfc().eq(name.chars()))
}

/// A folder or a file of the layout itself, in any case.
fn fixed(parent: &Path, name: &str) -> PathBuf {
    existing(parent, name, |found| found.eq_ignore_ascii_case(name))
}

fn existing(parent: &Path, name: &str, is_same: impl Fn(&str) -> bool) -> PathBuf {
    let mut listing = fs::read_dir(parent).into_iter().flatten().flatten();
    let twin = listing.find(|item| item.file_name().to_str().is_some_and(&is_same)).map(|item| item.path());
    twin.filter(|_| !parent.join(name).exists()).unwrap_or_else(|| parent.join(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_has_its_place() {
        for (form, expected) in [
            ("mario/happy/front-34", "characters/mario/states/happy/front-34/IMG 1"),
            ("mario\\happy\\Back/idle", "characters/mario/states/happy/back-34/idle"),
            ("mario/happy/side/plain/Open.png", "characters/mario/states/happy/side/plain/open"),
            ("mario/happy/voice/", "characters/mario/states/happy/audio/IMG 1"),
            ("characters/mario/states/sad/side/b.webm", "characters/mario/states/sad/side/b"),
            ("music/left/side", "characters/music/states/left/side/IMG 1"),
            ("cafe/left", "locations/cafe/backgrounds/left"),
            ("@music/wide", "locations/music/backgrounds/wide"),
            ("locations/cafe/backgrounds/right.jpg", "locations/cafe/backgrounds/right"),
            ("cafe/exposition/dawn", "locations/cafe/exposition/dawn"),
            ("cafe/ambience", "locations/cafe/ambience/IMG 1"),
            ("voices/hello", "voices/hello"),
            ("music/no. 5", "music/no. 5"),
            ("jingle", "jingles/IMG 1"),
            ("sfx/left", "sfx/left"),
        ] {
            let place: Destination = form.parse().unwrap();
            let path = place.folder(Path::new("none")).join(place.name(Path::new("in/.IMG 1.MOV")));
            assert_eq!(path, Path::new("none").join(expected), "{form}");
        }
    }

    #[test]
    fn nothing_leads_out_of_the_asset_folder_or_out_of_sight() {
        for form in [
            "../a/front-34",
            "a/../front-34",
            "a/b/front-34/..",
            "/a/left",
            "@../left",
            "@/left",
            "music/../../x",
            "music/..\\x",
            "music/.hidden",
            "a//front-34",
            "a/b/top",
            "a/b/side/../open",
            "a/b/side/plain/wide",
            "cafe/left/two",
            "",
        ] {
            assert!(form.parse::<Destination>().is_err(), "{form}");
        }
    }

    #[test]
    fn existing_folders_keep_their_spelling() {
        let assets = tempfile::tempdir().unwrap();
        let existing = assets.path().join("Locations/cafe\u{301}/Backgrounds");
        fs::create_dir_all(&existing).unwrap();
        assert!("caf\u{e9}/left".parse::<Destination>().unwrap().folder(assets.path()).is_dir());
    }
}
