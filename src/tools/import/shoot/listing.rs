//! The recordings in a folder and in the folders below it.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::assets::catalog::Kind;
use crate::base::output::resolved;
use crate::base::report::{Error, Result};

const MOST_ENTRIES: usize = 5000;
const MOST_DEPTH: usize = 8;

/// What systems and sync tools leave behind, beside names that start with a dot or a tilde.
const LITTER: [&str; 4] = ["__MACOSX", "@eaDir", "Thumbs.db", "desktop.ini"];

pub struct Unplaced {
    pub file: PathBuf,
    pub reason: String,
}

#[derive(Default)]
pub struct Listing {
    /// From the folder on, in order.
    pub recordings: Vec<PathBuf>,
    pub unplaced: Vec<Unplaced>,
}

impl Listing {
    /// The asset folder may lie inside `folder`, and is passed over.
    pub fn of(folder: &Path, assets: &Path) -> Result<Self> {
        let assets = resolved(assets);
        if resolved(folder).starts_with(&assets) {
            let message = format!("`{}` is in the asset folder", folder.display());
            return Err(Error::new(message).help("move the recordings out of it first, so that the originals are kept"));
        }
        let is_wanted = |entry: &DirEntry| {
            entry.depth() == 0
                || !(is_litter(entry) || (entry.file_type().is_dir() && resolved(entry.path()) == assets))
        };
        let walk = WalkDir::new(folder).follow_links(true).max_depth(MOST_DEPTH + 1).sort_by_file_name();
        let mut listing = Self::default();
        for (count, entry) in walk.into_iter().filter_entry(is_wanted).enumerate() {
            if count > MOST_ENTRIES {
                let message = format!("`{}` holds over {MOST_ENTRIES} files and folders", folder.display());
                return Err(Error::new(message).help("import one of the folders in it at a time"));
            }
            match entry {
                Ok(entry) => listing.add(&entry, folder),
                Err(error) => match error.io_error() {
                    Some(cause) if error.depth() == 0 => return Err(Error::io("list", folder, cause)),
                    Some(cause) => {
                        listing.leave(error.path().unwrap_or(folder), &format!("it cannot be read ({})", cause.kind()))
                    }
                    None => listing.leave(error.path().unwrap_or(folder), "it is a link to a folder that it is in"),
                },
            }
        }
        Ok(listing)
    }

    fn add(&mut self, entry: &DirEntry, folder: &Path) {
        let path = entry.path();
        let relative = path.strip_prefix(folder).unwrap_or(path);
        if entry.file_type().is_dir() {
            if entry.depth() > MOST_DEPTH {
                self.leave(path, &format!("it is more than {MOST_DEPTH} folders deep"));
            }
        } else if relative.to_str().is_none() {
            self.leave(path, "its name is not valid Unicode");
        } else if matches!(Kind::of(&entry.file_name().to_string_lossy()), Some(Kind::Picture | Kind::Sound)) {
            self.recordings.push(relative.to_owned());
        } else {
            self.leave(path, "it is not named as a picture, a clip or a sound");
        }
    }

    fn leave(&mut self, file: &Path, reason: &str) {
        self.unplaced.push(Unplaced { file: file.to_owned(), reason: reason.to_owned() });
    }
}

/// An earlier run's before-and-after pictures are named after their places, and must not be filed there.
fn is_litter(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_comparison = name.contains("-before-after") && name.ends_with(".png");
    name.starts_with(['.', '~']) || LITTER.contains(&&*name) || is_comparison
}
