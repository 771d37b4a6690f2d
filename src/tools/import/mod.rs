//! Files a recording in the asset folder: trimmed, scaled and cut out of its screen.

mod clip_sound;
mod compare;
mod cutout;
mod destination;
mod key;
mod options;
mod parallel;
mod picture;
mod scratch;
pub mod shoot;
mod sound;
mod sync_setting;
mod take;

use std::path::{Path, PathBuf};

pub use self::destination::Destination;
use self::destination::Role;
pub use self::options::{Crop, Key, Request, Treatment, Trim};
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
    /// The `character.toml` in which `sync` was set.
    pub settings: Option<PathBuf>,
}

/// The new asset appears whole or not at all.
pub fn import(request: &Request, report: &mut Report, progress: &dyn Progress) -> Result<Imported> {
    let Request { file: source, place, assets, force, .. } = request;
    local_file(source)?;
    let catalog = scan(assets)?;
    let folder = place.folder(assets);
    let name = place.name(source);
    let rivals = place.rivals(&name, &catalog);
    check_replacing(&rivals, request)?;
    let settings = settings_to_change(request)?;
    let comparison = request.treatment.key.map(|_| compare::path(request, &comparison_name(request))).transpose()?;
    if let Some(note) = place.possible_slip(&catalog) {
        report.add(note);
    }

    let scratch = ScratchDir::near(&folder)?;
    let made = match place.role {
        Role::Voice { .. }
        | Role::Ambience { .. }
        | Role::Collected(Collection::Music | Collection::Sfx | Collection::Jingles | Collection::Voices) => {
            sound::make(request, &scratch, report)?
        }
        _ => picture::make(request, &scratch, report, progress)?,
    };
    progress.may_go_on()?;
    let comparison = comparison.filter(|_| made.before_and_after.is_some());
    if let (Some(path), Some((before, after))) = (&comparison, &made.before_and_after) {
        compare::write(path, before, after, *force)?;
    }
    let ScratchFile { file: finished, about, is_in_sync, .. } = made;
    let file = folder.join(format!("{name}.{}", finished.extension().unwrap_or_default().display()));
    scratch.deliver(&finished, &file, *force)?;
    // The same take in another format would be picked beside the new one, or instead of it.
    for rival in rivals.iter().filter(|rival| !is_same_file(rival, &file)) {
        std::fs::remove_file(rival).map_err(|error| Error::io("remove", rival, &error))?;
    }
    let settings = match settings {
        Some(path) if is_in_sync && sync_setting::turn_on(&path)? => Some(path),
        _ => None,
    };
    Ok(Imported { file, about, comparison, settings })
}

/// What else is wrong with the folder is for `check` to say.
fn scan(assets: &Path) -> Result<Catalog> {
    if assets.exists() { Catalog::scan(assets, &mut Report::default()) } else { Ok(Catalog::default()) }
}

/// The file in which `--sync` sets its key, once it is known that it can be read.
fn settings_to_change(request: &Request) -> Result<Option<PathBuf>> {
    if !request.treatment.sync {
        return Ok(None);
    }
    let Role::Figure { character, .. } = &request.place.role else {
        let help = "leave it out, or import the clip as CHARACTER/STATE/front-34";
        return Err(Error::new("`--sync` is only for a character's clip").help(help));
    };
    let path = destination::settings_file(&request.assets, character);
    sync_setting::read(&path)?;
    Ok(Some(path))
}

/// In a shoot, many recordings may be named `front`.
fn comparison_name(request: &Request) -> String {
    if request.in_shoot { request.place.to_string().replace('/', "-") } else { request.place.name(&request.file) }
}

fn check_replacing(rivals: &[PathBuf], request: &Request) -> Result<()> {
    if let Some(own) = rivals.iter().find(|rival| is_same_file(rival, &request.file)) {
        let message = format!("`{}` would be replaced by its own import", own.display());
        return Err(Error::new(message).help("move it out of the asset folder first, so that the original is kept"));
    }
    if let Some(frames) = rivals.iter().find(|rival| rival.is_dir()) {
        let message = format!("`{}` is a folder of frames or poses, which is never replaced", frames.display());
        return Err(Error::new(message).help("move it away, or end `--as` with /NAME to keep both"));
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
