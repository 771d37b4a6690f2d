//! What the asset folder holds, found by scanning.
//!
//! A script's names are only ever looked up here, never joined to a path, so none can reach outside.

mod folder;
mod location_settings;
mod misnamed_poses;
mod mouth_folder;
mod scan;
mod settings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use folder::Kind;
pub use location_settings::{AcousticsChoice, LocationSettings};
pub use mouth_folder::{MouthFolder, digest_of, files_of, loose_poses_note};
pub use settings::Settings;

use crate::assets::frame_folder;
use crate::base::report::{Diagnostic, Result};
use crate::model::asset::{Angle, Asset, MouthPose, View};

/// The state of a character for whom the script has named none.
pub const NEUTRAL: &str = "neutral";

#[derive(Debug, Default)]
pub struct Catalog {
    pub root: PathBuf,
    pub characters: BTreeMap<String, Character>,
    pub locations: BTreeMap<String, Location>,
    pub collections: BTreeMap<Collection, Vec<Entry>>,
    /// Pictures outside the known folders, which a title card can name by their path.
    pub loose: Vec<Entry>,
    pub fonts: Vec<PathBuf>,
    /// `show.toml`, if there is one.
    pub show_file: Option<PathBuf>,
}

#[derive(Debug)]
pub struct Character {
    pub states: BTreeMap<String, State>,
    /// A faulty `character.toml` matters only to the scripts that use the character.
    pub settings: Result<Settings>,
}

#[derive(Debug, Default)]
pub struct State {
    /// No list is empty.
    pub clips: BTreeMap<Angle, Vec<Entry>>,
    pub voices: Vec<Entry>,
}

#[derive(Debug)]
pub struct Location {
    /// Every picture in `backgrounds/`, whatever its name.
    pub backgrounds: Vec<Entry>,
    pub expositions: Vec<Entry>,
    pub ambiences: Vec<Entry>,
    /// The sound files in the folder itself.
    pub impulse_responses: Vec<Entry>,
    /// A faulty `location.toml` matters only to the scripts that go there.
    pub settings: Result<LocationSettings>,
}

impl Location {
    fn entries(&self) -> impl Iterator<Item = &Entry> {
        [&self.backgrounds, &self.expositions, &self.ambiences, &self.impulse_responses].into_iter().flatten()
    }

    pub fn view(&self, view: View) -> Option<&Entry> {
        self.backgrounds.iter().find(|entry| entry.name.eq_ignore_ascii_case(view.name()))
    }
}

/// One file, one folder of numbered frames or one mouth folder, named by its stem in composed Unicode.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    pub asset: Asset,
    /// Empty unless it is a mouth folder.
    pub poses: Vec<MouthPose>,
}

impl Entry {
    pub fn has_poses(&self) -> bool {
        !self.poses.is_empty()
    }

    /// Whether it is a mouth folder that lacks `shut` or `open`.
    pub fn is_incomplete(&self) -> bool {
        self.has_poses() && mouth_folder::missing_poses(&self.poses).is_some()
    }

    /// Says what an incomplete mouth folder lacks.
    pub fn incomplete_warning(&self) -> Option<Diagnostic> {
        let error = mouth_folder::incomplete(&self.asset, &self.poses).filter(|_| self.has_poses())?;
        Some(Diagnostic { help: error.help, ..Diagnostic::warning(error.message + ", so it cannot be used") })
    }

    pub fn is_idle(&self) -> bool {
        self.name.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("idle"))
    }

    /// Whether this is `idle-X` to the other's `X`: the same take with the mouth shut.
    pub fn is_twin_of(&self, talking: &Entry) -> bool {
        self.is_idle() && self.name[4..].strip_prefix('-') == Some(&talking.name)
    }

    /// Whether a script means this file: by its stem, its file name or its path.
    fn answers_to(&self, name: &str) -> bool {
        self.name == name || ends_with_parts(&folder::composed(self.asset.as_str()), name)
    }
}

/// A name may carry an extension, and need not carry the right one: game scripts name `bang.ogg`. It may leave out the
/// folder that the file is in.
pub fn find_named<'e>(entries: impl IntoIterator<Item = &'e Entry> + Clone, name: &str) -> Option<&'e Entry> {
    let stem = name.rsplit_once('.').filter(|_| folder::Kind::of(name).is_some()).map_or(name, |(stem, _)| stem);
    let exact = entries.clone().into_iter().find(|entry| entry.answers_to(name));
    exact.or_else(|| entries.into_iter().find(|entry| ends_with_parts(&entry.name, stem)))
}

fn ends_with_parts(path: &str, end: &str) -> bool {
    path.strip_suffix(end).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
}

/// A folder at the top whose files a script names directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Collection {
    Jingles,
    Music,
    Sfx,
    Cards,
    Clips,
    /// Recorded lines, for `[voice: NAME]`.
    Voices,
}

impl Collection {
    pub const ALL: [Self; 6] = [Self::Jingles, Self::Music, Self::Sfx, Self::Cards, Self::Clips, Self::Voices];

    pub fn folder(self) -> &'static str {
        match self {
            Self::Jingles => "jingles",
            Self::Music => "music",
            Self::Sfx => "sfx",
            Self::Cards => "cards",
            Self::Clips => "clips",
            Self::Voices => "voices",
        }
    }

    /// What one of its files is called in a message.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Jingles => "jingle",
            Self::Music => "music",
            Self::Sfx => "sound effect",
            Self::Cards => "card background",
            Self::Clips => "clip",
            Self::Voices => "voice recording",
        }
    }
}

impl Catalog {
    /// The nearest `assets/` from `folder` upward.
    pub fn nearest_root(folder: &Path) -> Option<PathBuf> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        folder.canonicalize().ok()?.ancestors().map(|above| above.join("assets")).find(|root| root.is_dir())
    }

    /// Every picture, sound, `character.toml` and `location.toml` in the known folders.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let states = self.characters.values().flat_map(|character| character.states.values());
        let cast = states.flat_map(|state| state.clips.values().flatten().chain(&state.voices));
        let places = self.locations.values().flat_map(Location::entries);
        let entries = cast.chain(places).chain(self.collections.values().flatten());
        let settings = self.characters.keys().map(|name| self.root.join(format!("characters/{name}/character.toml")));
        let settings =
            settings.chain(self.locations.keys().map(|name| self.root.join(format!("locations/{name}/location.toml"))));
        entries.flat_map(|entry| files_of(&self.root.join(entry.asset.as_str()))).chain(settings)
    }

    /// Those of every character, state and angle.
    pub fn variants(&self) -> impl Iterator<Item = &Entry> {
        let states = self.characters.values().flat_map(|character| character.states.values());
        states.flat_map(|state| state.clips.values().flatten())
    }

    /// How many frames an entry has, if it is a folder of them.
    pub fn frame_count(&self, entry: &Entry) -> Option<usize> {
        let path = self.root.join(entry.asset.as_str());
        (path.is_dir() && !entry.has_poses()).then(|| frame_folder::files_of(&path).len())
    }

    pub fn collection(&self, collection: Collection) -> &[Entry] {
        self.collections.get(&collection).map_or(&[], Vec::as_slice)
    }

    /// The jingles that the seed picks from. Those that are put away in a folder play only by name.
    pub fn jingles(&self) -> impl Iterator<Item = &Entry> {
        self.collection(Collection::Jingles).iter().filter(|entry| !entry.name.contains('/'))
    }

    pub fn named(&self, collection: Collection, name: &str) -> Option<&Entry> {
        find_named(self.collection(collection), name)
    }

    /// The picture that a title card names: in `cards/`, a location's, or any by its path.
    pub fn picture(&self, name: &str) -> Option<&Entry> {
        let of_location = || {
            let location = self.locations.get(name)?;
            location.view(View::Wide).or(location.expositions.first()).or(location.backgrounds.first())
        };
        let located = self.locations.values().flat_map(|place| place.backgrounds.iter().chain(&place.expositions));
        let by_path = || located.filter(|_| name.contains('/')).chain(&self.loose).find(|entry| entry.answers_to(name));
        self.named(Collection::Cards, name).or_else(of_location).or_else(by_path)
    }
}
