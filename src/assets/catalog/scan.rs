//! The layout of the asset folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::folder::{Folder, Kind};
use super::mouth_folder::MouthFolder;
use super::{Catalog, Character, Collection, Entry, Location, LocationSettings, Settings, State, misnamed_poses};
use crate::base::report::{Diagnostic, Error, Report, Result};
use crate::model::asset::Angle;

/// How many folders deep a collection is read. Sounds often come sorted into folders.
const COLLECTION_DEPTH: usize = 3;

impl Catalog {
    /// Lists the folder. No clip or sound is opened.
    pub fn scan(root: &Path, report: &mut Report) -> Result<Self> {
        if let Err(error) = std::fs::read_dir(root) {
            let help = "`--assets` names the folder that holds `characters` and `locations`";
            return Err(Error::io("open the asset folder", root, &error).help(help));
        }
        let top = Folder::root(root, report);
        let mut catalog = Self { root: root.to_owned(), loose: top.entries(Kind::Picture), ..Self::default() };
        catalog.show_file = settings_file(&top, "show.toml", report);
        for (name, folder) in top.children(report) {
            let name = name.to_lowercase();
            if let Some(collection) = Collection::ALL.into_iter().find(|collection| collection.folder() == name) {
                let kind = if matches!(collection, Collection::Cards | Collection::Clips) {
                    Kind::Picture
                } else {
                    Kind::Sound
                };
                catalog.collections.entry(collection).or_default().extend(nested_entries(
                    &folder,
                    kind,
                    COLLECTION_DEPTH,
                    report,
                ));
                continue;
            }
            match name.as_str() {
                "characters" => catalog.characters.extend(each(&folder, report, character)),
                "locations" => catalog.locations.extend(each(&folder, report, location)),
                "fonts" => {
                    catalog.fonts.extend(folder.entries(Kind::Font).iter().map(|font| root.join(font.asset.as_str())))
                }
                _ => catalog.loose.extend(folder.entries(Kind::Picture)),
            }
        }
        Ok(catalog)
    }
}

/// A folder's own files, then those of its folders, each named by its way there: `doors/slam`.
fn nested_entries(folder: &Folder, kind: Kind, depth: usize, report: &mut Report) -> Vec<Entry> {
    let mut entries = folder.entries(kind);
    let children = if depth == 0 { Vec::new() } else { folder.children(report) };
    for (name, child) in children.iter().filter(|(_, child)| !child.leads_back()) {
        let inner = nested_entries(child, kind, depth - 1, report).into_iter();
        entries.extend(inner.map(|entry| Entry { name: format!("{name}/{}", entry.name), ..entry }));
    }
    entries
}

fn each<T>(folder: &Folder, report: &mut Report, read: fn(&Folder, &mut Report) -> T) -> BTreeMap<String, T> {
    folder.children(report).into_iter().map(|(name, child)| (name, read(&child, report))).collect()
}

fn character(folder: &Folder, report: &mut Report) -> Character {
    let mut states = each(&folder.child("states", report), report, state);
    states.retain(|_, state| !state.clips.is_empty() || !state.voices.is_empty());
    Character { states, settings: settings(folder, report) }
}

fn settings(folder: &Folder, report: &mut Report) -> Result<Settings> {
    match settings_file(folder, "character.toml", report) {
        Some(path) => Settings::read(&path),
        None => Ok(Settings::default()),
    }
}

fn settings_file(folder: &Folder, name: &str, report: &mut Report) -> Option<PathBuf> {
    let file = folder.file(name);
    // Notepad and TextEdit add an extension of their own, and the system hides it.
    let misnamed = folder.file(&format!("{name}.txt")).or_else(|| folder.file(&format!("{name}.rtf")));
    if let (None, Some(path)) = (&file, misnamed) {
        let note = Diagnostic::note(format!("`{}` is not read", path.display()));
        report.add(note.help(format!("save it as plain text, under the name `{name}` with nothing after it")));
    }
    file
}

fn state(folder: &Folder, report: &mut Report) -> State {
    let flat = variants_in(&folder.child("video", report), report);
    let mut clips = BTreeMap::new();
    for angle in Angle::ALL {
        let mut variants = variants_in(&folder.child(angle.name(), report), report);
        variants.extend(flat.iter().filter_map(|entry| variant_of(entry, angle)));
        if !variants.is_empty() {
            clips.insert(angle, variants);
        }
    }
    State { clips, voices: folder.child("audio", report).entries(Kind::Sound) }
}

/// Each picture, clip and folder of numbered frames, then each mouth folder.
fn variants_in(folder: &Folder, report: &mut Report) -> Vec<Entry> {
    let mut variants = folder.clips();
    for (entry, path) in folder.folder_entries() {
        let mouth = MouthFolder::at(&path);
        let is_run_of_frames = mouth.is_none() && variants.iter().any(|other| other.asset == entry.asset);
        if !is_run_of_frames && let Some(note) = misnamed_poses::note(&entry, &path) {
            report.add(note);
        }
        if let Some(mouth) = mouth {
            variants.retain(|other| other.asset != entry.asset);
            variants.push(Entry { poses: mouth.poses(), ..entry });
        }
    }
    variants
}

/// In `video/`, `front-34.webm` is a variant named after its angle and `front-34-idle.webm` one named `idle`.
fn variant_of(entry: &Entry, angle: Angle) -> Option<Entry> {
    let (start, rest) = entry.name.split_at_checked(angle.name().len())?;
    let name = if rest.is_empty() { angle.name() } else { rest.strip_prefix(['-', '_', ' ', '.'])? };
    start.eq_ignore_ascii_case(angle.name()).then(|| Entry { name: name.to_owned(), ..entry.clone() })
}

fn location(folder: &Folder, report: &mut Report) -> Location {
    let impulse_responses = folder.entries(Kind::Sound);
    let settings = match settings_file(folder, "location.toml", report) {
        Some(path) => LocationSettings::read(&path, &impulse_responses),
        None => Ok(LocationSettings::default()),
    };
    Location {
        backgrounds: folder.child("backgrounds", report).entries(Kind::Picture),
        expositions: folder.child("exposition", report).entries(Kind::Picture),
        ambiences: folder.child("ambience", report).entries(Kind::Sound),
        settings,
        impulse_responses,
    }
}
