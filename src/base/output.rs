//! An output file appears whole or not at all, and never in the place of an input. Its folder is made when it appears.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{self, Component, Path, PathBuf};
use std::thread;
use std::time::Duration;

use tempfile::TempPath;

use crate::base::lock::{self, LockFile};
use crate::base::report::{Error, Result};

const PREFIX: &str = ".foreigners-";
const PART: &str = "part";
const LOCK: &str = "lock";

/// A hidden file, which is removed unless it is published.
///
/// It is in the output's folder or, while that is missing, in the nearest one above. So a run that fails or is killed
/// leaves no new folder.
pub struct Draft {
    // Dropped in this order: closed, removed, and only then unlocked.
    file: File,
    path: TempPath,
    _lock: LockFile,
    target: PathBuf,
    /// The target as the user named it.
    shown: PathBuf,
}

/// The folder that a file is in, which for a bare name is `.`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// One name for a file, through any links, whether or not it and its folders exist yet.
pub fn resolved(path: &Path) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let Ok(absolute) = path::absolute(path) else { return path.to_owned() };
    let mut real = PathBuf::new();
    for part in absolute.components() {
        if part == Component::ParentDir {
            real.pop();
            continue;
        }
        real.push(part);
        // On Windows, `C:` without its root would stand for the current folder.
        if real.has_root() {
            real = real.canonicalize().unwrap_or(real);
        }
    }
    real
}

/// Refuses, before any work, an output that cannot be written or that would replace one of `inputs`.
pub fn check(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    if path == Path::new("-") {
        return Err(Error::new("`-` does not stand for standard output here").help("name a file"));
    }
    check_replaceable([path.to_owned()], inputs)?;
    Draft::create(path).map(drop)
}

/// Refuses the first of these outputs whose place is taken by one of `inputs`, a folder or a device.
pub fn check_replaceable(paths: impl IntoIterator<Item = PathBuf>, inputs: &[PathBuf]) -> Result<()> {
    let inputs: LazyCell<HashSet<_>, _> = LazyCell::new(|| inputs.iter().map(|input| resolved(input)).collect());
    for path in paths {
        let target = resolved(&path);
        if target.exists() && inputs.contains(&target) {
            let message = format!("`{}` is an input, and would be overwritten", path.display());
            return Err(Error::new(message).help("choose another name for the output"));
        }
        check_is_file(&path, &target)?;
    }
    Ok(())
}

fn check_is_file(path: &Path, target: &Path) -> Result<()> {
    let names_a_folder = path.to_string_lossy().ends_with(path::is_separator) || path.file_name().is_none();
    if names_a_folder || fs::metadata(target).is_ok_and(|facts| !facts.is_file()) {
        let message = format!("cannot write `{}`: it is a folder or a device", path.display());
        return Err(Error::new(message).help("name an ordinary file"));
    }
    Ok(())
}

/// Refuses, before any work, a folder that outputs could not be written to. It does not make the folder.
pub fn check_folder(folder: &Path) -> Result<()> {
    let existing = nearest_existing(&resolved(folder), folder)?;
    lock_in(&existing).map(drop).map_err(|error| Error::io("write to", folder, &error))
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Draft::holding(path, bytes)?.publish()
}

impl Draft {
    pub fn create(path: &Path) -> Result<Self> {
        let failed = |error| Error::io("write", path, &error);
        let target = resolved(path);
        check_is_file(path, &target)?;
        let folder = nearest_existing(folder_of(&target), path)?;
        check_name(&folder, &target, path)?;
        sweep(&folder);
        let lock = lock_in(&folder).map_err(failed)?;
        let part = lock.path().with_extension(PART);
        let file = File::create_new(&part).map_err(failed)?;
        let part = TempPath::try_from_path(part).map_err(failed)?;
        Ok(Self { file, path: part, _lock: lock, target, shown: path.to_owned() })
    }

    pub fn holding(path: &Path, bytes: &[u8]) -> Result<Self> {
        let mut draft = Self::create(path)?;
        draft.file.write_all(bytes).map_err(|error| Error::io("write", path, &error))?;
        Ok(draft)
    }

    /// Where to write. Close what you open before publishing: Windows may not move a file that is open.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn publish(self) -> Result<()> {
        let failed = |error| publishing_failed(&self.shown, &error);
        self.file.sync_all().map_err(failed)?;
        drop(self.file);
        fs::create_dir_all(folder_of(&self.target)).map_err(failed)?;
        move_into_place(self.path, &self.target).map_err(failed)
    }
}

/// A hidden folder for many files, which is removed with whatever has not been published from it.
pub struct DraftFolder {
    path: PathBuf,
    _lock: LockFile,
    /// As the user named it.
    target: PathBuf,
}

impl DraftFolder {
    pub fn create(target: &Path) -> Result<Self> {
        let failed = |error| Error::io("write to", target, &error);
        let folder = nearest_existing(&resolved(target), target)?;
        sweep(&folder);
        let lock = lock_in(&folder).map_err(failed)?;
        let path = lock.path().with_extension(PART);
        fs::create_dir(&path).map_err(failed)?;
        Ok(Self { path, _lock: lock, target: target.to_owned() })
    }

    /// Where to write.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Moves these files into the target, and leaves its other files alone. None moves until all are on the disk.
    pub fn publish(self, names: &[String]) -> Result<()> {
        let failed = |name, error| publishing_failed(&self.target.join(name), &error);
        for name in names {
            let file = File::options().write(true).open(self.path.join(name));
            file.and_then(|file| file.sync_all()).map_err(|error| failed(name, error))?;
        }
        let target = resolved(&self.target);
        fs::create_dir_all(&target).map_err(|error| Error::io("write to", &self.target, &error))?;
        for name in names {
            let rename = || fs::rename(self.path.join(name), target.join(name));
            retry_while_in_use(rename).map_err(|error| failed(name, error))?;
        }
        Ok(())
    }
}

impl Drop for DraftFolder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.path);
    }
}

fn publishing_failed(shown: &Path, error: &io::Error) -> Error {
    let failure = Error::io("write", shown, error);
    if is_in_use(error) { failure.help("close it in any program that has it open, and run again") } else { failure }
}

/// Replaces `target` in one step. `TempPath::persist` would not do: on Windows it fails while anyone reads the target.
pub fn move_into_place(mut finished: TempPath, target: &Path) -> io::Result<()> {
    retry_while_in_use(|| fs::rename(&finished, target))?;
    finished.disable_cleanup(true);
    Ok(())
}

/// Virus scanners and indexers open each new file for a moment.
fn retry_while_in_use(mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    for pause in [10, 40, 150, 500, 1300].map(Duration::from_millis) {
        match attempt() {
            Err(error) if is_in_use(&error) => thread::sleep(pause),
            outcome => return outcome,
        }
    }
    attempt()
}

/// Whether a file could not be moved or replaced because a program has it open, as on Windows and on SMB shares.
fn is_in_use(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    error.kind() == ErrorKind::ResourceBusy
        || cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
}

fn lock_in(folder: &Path) -> io::Result<LockFile> {
    LockFile::create(folder, PREFIX, &format!(".{LOCK}"))
}

/// `folder` if it exists, or else the folder in which it would be made. Errors are about `shown`.
fn nearest_existing(folder: &Path, shown: &Path) -> Result<PathBuf> {
    let existing = folder.ancestors().find(|above| above.symlink_metadata().is_ok()).unwrap_or(folder);
    if existing.symlink_metadata().is_ok() && !existing.is_dir() {
        let message = format!("cannot write `{}`: `{}` is not a folder", shown.display(), existing.display());
        return Err(Error::new(message).help("choose another place for the output"));
    }
    check_name(existing, folder, shown)?;
    Ok(existing.to_owned())
}

/// Asks the file system whether each name from `existing` down to `target` is one that it could hold.
fn check_name(existing: &Path, target: &Path, shown: &Path) -> Result<()> {
    let names = target.strip_prefix(existing).unwrap_or(Path::new(""));
    for path in names.iter().map(|name| existing.join(name)).chain([target.to_owned()]) {
        if let Err(error) = path.symlink_metadata()
            && error.kind() == ErrorKind::InvalidFilename
        {
            return Err(Error::io("write", shown, &error).help("choose a shorter or plainer name"));
        }
    }
    Ok(())
}

/// Removes the drafts of runs that were killed.
fn sweep(folder: &Path) {
    for item in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = item.path();
        let is_ours = item.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes())
            && path.extension().is_some_and(|extension| extension == PART || extension == LOCK);
        if !is_ours {
            continue;
        }
        let part = path.with_extension(PART);
        let lock = path.with_extension(LOCK);
        let is_left = !part.exists() || lock::is_stale(&part) || lock::is_stale_folder(&part);
        if is_left && (!lock.exists() || lock::is_abandoned(&lock)) {
            let _ = if part.is_dir() { fs::remove_dir_all(part) } else { fs::remove_file(part) };
            let _ = fs::remove_file(lock);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::UNIX_EPOCH;

    use super::*;

    fn files_in(folder: &Path) -> Vec<PathBuf> {
        let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|item| item.unwrap().path()).collect();
        files.sort();
        files
    }

    fn make_old(path: &Path) {
        File::options().write(true).open(path).unwrap().set_modified(UNIX_EPOCH).unwrap();
    }

    #[test]
    fn a_draft_can_be_opened_again_by_path_because_it_is_not_locked() {
        let folder = tempfile::tempdir().unwrap();
        let draft = Draft::holding(&folder.path().join("out"), b"words").unwrap();
        File::options().write(true).open(draft.path()).unwrap().try_lock().unwrap();
        draft.publish().unwrap();
        assert_eq!(files_in(folder.path()), [folder.path().join("out")]);
    }

    #[test]
    fn only_old_drafts_whose_run_has_ended_are_swept() {
        let folder = tempfile::tempdir().unwrap();
        let _living = Draft::create(&folder.path().join("out")).unwrap();
        let plant = |name: &str| {
            let path = folder.path().join(name);
            fs::write(&path, "").unwrap();
            path
        };
        plant("mine.part");
        plant(".foreigners-elsewhere.lock");
        files_in(folder.path()).iter().for_each(|path| make_old(path));
        // Another machine is writing this one, and its lock does not show here.
        plant(".foreigners-elsewhere.part");
        let spared = files_in(folder.path());

        for name in [".foreigners-a.part", ".foreigners-a.lock", ".foreigners-b.part", ".foreigners-c.lock"] {
            make_old(&plant(name));
        }
        sweep(folder.path());
        assert_eq!(files_in(folder.path()), spared);
    }

    #[cfg(unix)]
    #[test]
    fn the_draft_folder_of_a_killed_run_is_swept_and_that_of_a_living_one_is_not() {
        let folder = tempfile::tempdir().unwrap();
        let living = DraftFolder::create(&folder.path().join("out")).unwrap();
        let spared = files_in(folder.path());
        let dead = folder.path().join(".foreigners-a.part");
        fs::create_dir(&dead).unwrap();
        for draft in [living.path(), &dead] {
            fs::write(draft.join("clip"), "").unwrap();
        }
        for path in files_in(folder.path()) {
            File::open(path).unwrap().set_modified(UNIX_EPOCH).unwrap();
        }
        sweep(folder.path());
        assert_eq!(files_in(folder.path()), spared);
    }

    #[test]
    fn a_move_is_tried_again_only_while_the_file_is_in_use() {
        let outcome_of = |faults: &[ErrorKind]| {
            let mut faults = faults.iter();
            let attempt = || faults.next().map_or(Ok(()), |&kind| Err(kind.into()));
            retry_while_in_use(attempt).map_err(|error| error.kind())
        };
        assert_eq!(outcome_of(&[ErrorKind::ResourceBusy; 2]), Ok(()));
        assert_eq!(outcome_of(&[ErrorKind::StorageFull]), Err(ErrorKind::StorageFull));
    }
}
