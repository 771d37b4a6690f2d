//! Where a name in FSL comes from: a file or folder among the assets, an included script, or an alias's line.

use std::path::{Path, PathBuf};

use gen_lsp_types::{Location, Range};
use walkdir::WalkDir;

use super::analysis::{Analysis, Cursor};
use super::uri;
use crate::assets::catalog::{Entry, NEUTRAL, State};
use crate::base::output::resolved;
use crate::script::locate;
use crate::script::mentions::{Mention, Slot};

/// A file, and the folder of that name which it stands for, if there is one.
struct Target<'a> {
    entry: &'a Entry,
    /// How many parts of the file's path in the asset folder name that folder.
    folder_depth: Option<usize>,
}

/// `characters/NAME` or `locations/NAME`, and `characters/NAME/states/STATE`.
const TOP_DEPTH: usize = 2;
const STATE_DEPTH: usize = 4;

/// An editor that cannot open a folder gets a file in it.
pub fn find(cursor: Cursor, opens_folders: bool) -> Option<Location> {
    let script = &cursor.analysis.script;
    let (_, mention) = script.mention_at(cursor.file, cursor.position)?;
    if let Some(&(_, span)) = script.aliases().get(mention.name.as_str()).filter(|_| mention.slot == Slot::Character) {
        return Some(Location { uri: script.file_of(span).uri.clone(), range: script.range(span) });
    }
    let path = if mention.slot == Slot::Include {
        resolved(&locate(script.report.sources.path(cursor.file.id), &mention.name))
    } else {
        let Target { entry, folder_depth } = asset(cursor.analysis, mention)?;
        let root = &cursor.analysis.catalog()?.root;
        let parts = entry.asset.as_str().split('/');
        match folder_depth.filter(|_| opens_folders) {
            Some(depth) => root.join(parts.take(depth).collect::<PathBuf>()),
            None => first_file(&root.join(parts.collect::<PathBuf>()))?,
        }
    };
    let uri = match script.file(&path) {
        Some(file) => file.uri.clone(),
        None => path.exists().then(|| uri::from_path(&path))?,
    };
    Some(Location { uri, range: Range::default() })
}

fn asset<'a>(analysis: &'a Analysis, mention: &Mention) -> Option<Target<'a>> {
    let name = &mention.name;
    let state_named = |state: &str| analysis.character(mention.speaker.as_deref()?)?.1.states.get(state);
    let (entry, folder_depth) = match &mention.slot {
        Slot::Character | Slot::Alias { .. } => {
            let states = &analysis.character(name)?.1.states;
            (first_entry(states.get(NEUTRAL).or(states.values().next())?)?, Some(TOP_DEPTH))
        }
        Slot::Location => (analysis.catalog()?.locations.get(name)?.backgrounds.first()?, Some(TOP_DEPTH)),
        Slot::Tag | Slot::State => (first_entry(state_named(name)?)?, Some(STATE_DEPTH)),
        Slot::Variant { state } => {
            (state_named(state)?.clips.values().flatten().find(|clip| clip.name == *name)?, None)
        }
        Slot::Value(key) => (analysis.file_named(key, mention)?, None),
        Slot::Opening { .. } | Slot::Include | Slot::Option(_) => return None,
    };
    Some(Target { entry, folder_depth })
}

fn first_entry(state: &State) -> Option<&Entry> {
    state.clips.values().flatten().chain(&state.voices).next()
}

/// The file itself or, for a variant that is a folder, the first in it.
fn first_file(path: &Path) -> Option<PathBuf> {
    let entries = WalkDir::new(path).sort_by_file_name().into_iter().flatten();
    let mut shown = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    Some(shown.find(|entry| entry.path().is_file())?.into_path())
}
