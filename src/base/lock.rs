//! File locks, by which one run tells whether another is still alive.
//!
//! Only empty files are ever locked. On Windows and on SMB shares a lock bars every other handle from the file's
//! contents, even a handle of the same process.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::time::Duration;

use tempfile::NamedTempFile;

/// Another machine's lock may not show here, so a file counts as abandoned only once it has lain untouched this long.
const STALE_AFTER: Duration = Duration::from_secs(60);

/// An empty file that is locked until it is dropped, and then removed. A run that is killed leaves it unlocked.
pub struct LockFile(NamedTempFile);

impl LockFile {
    pub fn create(folder: &Path, prefix: &str, suffix: &str) -> io::Result<Self> {
        let file = new_file(folder, prefix, suffix)?;
        // Where locks do not work, no other run can take one either, and so it leaves the file alone.
        let _ = file.as_file().lock();
        Ok(Self(file))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

/// A file with a random name, which is removed when it is dropped. It has the usual permissions and not a temporary
/// file's, so that a team can share it.
pub fn new_file(folder: &Path, prefix: &str, suffix: &str) -> io::Result<NamedTempFile> {
    let open = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(prefix).suffix(suffix).rand_bytes(12).make_in(folder, open)
}

/// Waits for the lock on an empty file that runs share, and holds it until the result is dropped.
pub fn wait_for(path: &Path) -> io::Result<File> {
    // Windows cannot lock a file that is open only for appending.
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    file.lock()?;
    Ok(file)
}

/// Whether the run that made this [`LockFile`] has certainly ended.
pub fn is_released(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| file.try_lock_shared().is_ok())
}

/// Whether this is an ordinary file that nobody has written to lately.
pub fn is_stale(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|facts| facts.is_file() && is_old(&facts))
}

/// Like [`is_stale`], for a folder that files are being added to.
pub fn is_stale_folder(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|facts| facts.is_dir() && is_old(&facts))
}

fn is_old(facts: &fs::Metadata) -> bool {
    let age = facts.modified().ok().and_then(|modified| modified.elapsed().ok());
    age.is_some_and(|age| age >= STALE_AFTER)
}

/// Like [`is_released`], for a folder where no shared lock keeps others from a file that is made but not yet locked.
pub fn is_abandoned(path: &Path) -> bool {
    is_stale(path) && is_released(path)
}
