//! Files a recording in the asset folder: trimmed, scaled and cut out of its screen.

mod cells;
mod compare;
mod cutout;
mod destination;
mod edges;
mod options;
mod picture;
mod scratch;
mod screen;
mod sound;
mod strands;

use std::path::{Path, PathBuf};

pub use self::destination::Destination;
use self::destination::Role;
pub use self::options::{Crop, Key, Request, Trim};
use self::scratch::{ScratchDir, ScratchFile};
use crate::assets::catalog::{Catalog, Collection};
use crate::base::report::{Error, Report, Result};
use crate::base::units::Frames;
use crate::media::input::local_file;

/// Whoever waits for an import.
pub trait Progress {
    /// Tells that `done` frames of `total` have been written, starting with none.
    fn reached(&self, done: Frames, total: Frames);
    /// An error if the import is to stop, with nothing changed.
    fn may_go_on(&self) -> Result<()>;
}

pub struct Imported {
    pub file: PathBuf,
    /// Its size, its length and what was done to it, in a few words.
    pub about: String,
    /// The before-and-after picture of a key.
    pub comparison: Option<PathBuf>,
}

/// The new asset appears whole or not at all.
pub fn import(request: &Request, report: &mut Report, progress: &dyn Progress) -> Result<Imported> {
    let Request { file: source, place, assets, force, .. } = request;
    local_file(source)?;
    // What else is wrong with the folder is for `check` to say.
    let catalog = if assets.exists() { Catalog::scan(assets, &mut Report::default())? } else { Catalog::default() };
    let folder = place.folder(assets);
    let name = place.name(source);
    let rivals = place.rivals(&name, &catalog);
    check_replacing(&rivals, request)?;
    let comparison = request.key.map(|_| compare::path(request, &name)).transpose()?;
    place.possible_slip(&catalog).into_iter().for_each(|note| report.add(note));

    let scratch = ScratchDir::near(&folder)?;
    let made = match place.role {
        Role::Voice { .. } | Role::Shelved(Collection::Music | Collection::Sfx | Collection::Jingles) => {
            sound::make(request, &scratch, report)?
        }
        _ => picture::make(request, &scratch, report, progress)?,
    };
    progress.may_go_on()?;
    if let Some((path, (before, after))) = comparison.as_ref().zip(made.before_and_after.as_ref()) {
        compare::write(path, before, after, *force)?;
    }
    let ScratchFile { file: finished, about, .. } = made;
    let file = folder.join(format!("{name}.{}", finished.extension().unwrap_or_default().display()));
    scratch.deliver(&finished, &file, *force)?;
    // The same take in another format would be picked beside the new one, or instead of it.
    for rival in rivals.iter().filter(|rival| rival.canonicalize().ok() != file.canonicalize().ok()) {
        std::fs::remove_file(rival).map_err(|error| Error::io("remove", rival, &error))?;
    }
    Ok(Imported { file, about, comparison })
}

fn check_replacing(rivals: &[PathBuf], request: &Request) -> Result<()> {
    if let Some(own) = rivals.iter().find(|rival| is_same_file(rival, &request.file)) {
        let message = format!("`{}` would be replaced by its own import", own.display());
        return Err(Error::new(message).help("move it out of the asset folder first, so that the original is kept"));
    }
    let Some(rival) = rivals.first().filter(|_| !request.force) else { return Ok(()) };
    Err(Error::new(format!("`{}` exists already", rival.display())).help(match request.place.role {
        Role::Background { .. } => "add `--force` to replace it",
        _ => "add `--force` to replace it, or end `--as` with /NAME to keep both",
    }))
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}
