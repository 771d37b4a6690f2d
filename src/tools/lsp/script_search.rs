//! The other scripts of a show, which are found by looking through its folder.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::documents::Documents;
use super::script::Script;
use crate::base::encoding::tidy;
use crate::base::output::resolved;
use crate::script::Language;

const DEEPEST: usize = 8;
pub const MOST_ENTRIES: usize = 20_000;

pub struct Found {
    pub scripts: Vec<PathBuf>,
    /// False if the folder holds too much to look through.
    pub is_complete: bool,
}

/// The scripts in one language that are in `folder` or below it.
pub fn scripts_in(folder: &Path, language: Language) -> Found {
    let is_searched = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !name.starts_with('.') && !matches!(&*name, "assets" | "node_modules")
    };
    let mut entries = WalkDir::new(folder).max_depth(DEEPEST).into_iter().filter_entry(is_searched).flatten();
    let paths = entries.by_ref().take(MOST_ENTRIES).map(DirEntry::into_path);
    let mut scripts: Vec<_> = paths.filter(|path| Language::of(path) == Some(language) && path.is_file()).collect();
    scripts.sort();
    Found { scripts, is_complete: entries.next().is_none() }
}

/// The script in `folder` that includes the file at `path`, directly or not, and that no other includes.
pub fn main_script(path: &Path, folder: &Path, documents: &Documents) -> Option<PathBuf> {
    let mut others = scripts_in(folder, Language::of(path)?).scripts;
    let mut main = None;
    loop {
        let part = main.as_deref().unwrap_or(path);
        let real = resolved(part);
        let name = tidy(&part.file_name()?.to_string_lossy());
        others.retain(|other| resolved(other) != real);
        // Few scripts so much as hold the name, and only those are run.
        let includes_it = |other: &&PathBuf| {
            tidy(&documents.text(&resolved(other)).string).contains(&name)
                && Script::read(other, documents).file(&real).is_some()
        };
        match others.iter().find(includes_it) {
            Some(outer) => main = Some(outer.clone()),
            None => return main,
        }
    }
}
