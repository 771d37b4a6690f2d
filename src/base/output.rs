//! An output file appears whole or not at all, and never in the place of an input.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::base::report::{Error, Result};

const PREFIX: &str = ".foreigners-";
const SUFFIX: &str = ".part";

/// A hidden file beside the output, which is removed unless it is published.
pub struct Draft {
    file: NamedTempFile,
    target: PathBuf,
}

/// The folder that a file is in, which for a bare name is `.`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// One name for a file, through any links, whether or not it exists yet.
pub fn resolved(path: &Path) -> PathBuf {
    let in_folder = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// Refuses, before any work, an output that cannot be written or that would replace one of `inputs`.
pub fn check(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    if path == Path::new("-") {
        return Err(Error::new("`-` does not stand for standard output here").help("name a file"));
    }
    let target = resolved(path);
    if target.exists() && inputs.iter().any(|input| resolved(input) == target) {
        let message = format!("`{}` is an input, and would be overwritten", path.display());
        return Err(Error::new(message).help("choose another name for the output"));
    }
    Draft::create(path).map(drop)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Draft::holding(path, bytes)?.publish()
}

impl Draft {
    pub fn create(path: &Path) -> Result<Self> {
        let target = resolved(path);
        if fs::metadata(&target).is_ok_and(|facts| !facts.is_file())
            || path.as_os_str().as_encoded_bytes().ends_with(b"/")
        {
            let message = format!("cannot write `{}`: it is a folder or a device", path.display());
            return Err(Error::new(message).help("name an ordinary file"));
        }
        sweep(folder_of(&target));
        let open = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let file = tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).make_in(folder_of(&target), open);
        let file = file.map_err(|error| Error::io("write", path, &error))?;
        // Where locks do not work, `sweep` cannot take one either, and leaves the file alone.
        let _ = file.as_file().lock();
        Ok(Self { file, target })
    }

    pub fn holding(path: &Path, bytes: &[u8]) -> Result<Self> {
        let mut draft = Self::create(path)?;
        draft.file.as_file_mut().write_all(bytes).map_err(|error| Error::io("write", path, &error))?;
        Ok(draft)
    }

    /// Where to write.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn publish(self) -> Result<()> {
        let failed = |error| Error::io("write", &self.target, &error);
        self.file.as_file().sync_all().map_err(failed)?;
        self.file.persist(&self.target).map(drop).map_err(|error| failed(error.error))
    }
}

/// Removes the drafts of runs that were killed.
fn sweep(folder: &Path) {
    for item in fs::read_dir(folder).into_iter().flatten().flatten() {
        let ours = item.file_name().to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX));
        if ours && is_abandoned(&item) {
            let _ = fs::remove_file(item.path());
        }
    }
}

/// Whether a file that its run keeps locked has outlived that run.
pub fn is_abandoned(item: &fs::DirEntry) -> bool {
    // Another machine's lock may not show here, so the file must also have lain untouched for a while.
    let is_old = |modified: std::time::SystemTime| modified.elapsed().is_ok_and(|age| age.as_secs() >= 60);
    item.metadata().is_ok_and(|facts| facts.is_file() && facts.modified().is_ok_and(is_old))
        && File::options().write(true).open(item.path()).is_ok_and(|file| file.try_lock().is_ok())
}
