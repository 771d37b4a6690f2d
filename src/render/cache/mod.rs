//! Encoded segments, pieces of sound and measurements, filed by the digest of all that shapes them.
//!
//! ```text
//! entries/<key>.entry        renamed into place when whole
//! runs/<run>.lease           empty, and locked for as long as the run lives
//! runs/<run>.keys            the keys that it is using
//! runs/<run>.<n>.part        an entry that it is writing
//! runs/lock                  held while a run's keys change and while entries are removed
//! ```

mod entry;
mod upkeep;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use tempfile::{TempDir, TempPath};

pub use upkeep::{Usage, trim, usage};

use crate::base::digest::Digest;
use crate::base::lock::{LockFile, new_file};
use crate::base::output::move_into_place;
use crate::base::report::{Error, Result};
use crate::media::Packet;

const ENTRIES: &str = "entries";
const RUNS: &str = "runs";
/// Every name in `runs/` starts with this.
const RUN: &str = "foreigners-";
/// The name of a scratch cache's folder starts with this.
const SCRATCH: &str = "foreigners-scratch-";

/// The user's cache folder, if the system says where it is.
pub fn default_folder() -> Option<PathBuf> {
    dirs::cache_dir().map(|folder| folder.join("foreigners"))
}

/// One run's use of a cache folder, which other runs may be using too.
pub struct Cache {
    // Dropped in this order, so that the scratch folder holds no open file when it is removed.
    keys: TempPath,
    lease: LockFile,
    folder: PathBuf,
    scratch: Option<TempDir>,
}

impl Cache {
    /// Fails if the folder cannot be written to.
    pub fn open(folder: &Path) -> Result<Self> {
        let open = || {
            fs::create_dir_all(folder.join(ENTRIES))?;
            fs::create_dir_all(folder.join(RUNS))?;
            drop(new_file(&folder.join(ENTRIES), ".", ".probe")?);
            let _turn = upkeep::take_turn(folder);
            upkeep::sweep_dead_runs(folder);
            let lease = LockFile::create(&folder.join(RUNS), RUN, ".lease")?;
            let keys = TempPath::try_from_path(lease.path().with_extension("keys"))?;
            fs::write(&keys, [])?;
            Ok(Self { keys, lease, folder: folder.to_owned(), scratch: None })
        };
        open().map_err(|error: io::Error| Error::io("write to the cache", folder, &error))
    }

    /// A cache that starts empty and is removed when it is dropped.
    pub fn scratch() -> Result<Self> {
        let parent = std::env::temp_dir();
        upkeep::sweep_scratch(&parent);
        let scratch = TempDir::with_prefix(SCRATCH).map_err(|error| Error::io("write to", &parent, &error))?;
        Self::open(scratch.path()).map(|cache| Self { scratch: Some(scratch), ..cache })
    }

    /// `None` for a scratch cache.
    pub fn lasting_folder(&self) -> Option<&Path> {
        self.scratch.is_none().then_some(&self.folder)
    }

    fn path(&self, key: Digest) -> PathBuf {
        self.folder.join(ENTRIES).join(format!("{key}.entry"))
    }

    fn failed(&self, error: &io::Error) -> Error {
        let failed = Error::io("write to the cache", &self.folder, error);
        let advice = "`foreigners cache clear` empties the cache, and `--cache-dir` puts it elsewhere";
        let help = failed.help.iter().map(String::as_str).chain([advice]).collect::<Vec<_>>().join("; ");
        failed.help(help)
    }

    /// Keeps these entries, present or to come, from being removed while this run lives.
    pub fn lease(&self, keys: impl Iterator<Item = Digest>) -> Result<()> {
        let _turn = upkeep::take_turn(&self.folder);
        let keys: Vec<u8> = keys.flat_map(|key| key.0).collect();
        let added = File::options().append(true).open(&self.keys).and_then(|mut file| file.write_all(&keys));
        added.map_err(|error| self.failed(&error))
    }

    /// Lets go of every entry but these, and brings the cache down to `limit` bytes. A scratch cache keeps only these.
    pub fn trim_around(&self, keys: impl Iterator<Item = Digest>, limit: u64) -> Result<()> {
        let turn = upkeep::take_turn(&self.folder);
        let keys: Vec<u8> = keys.flat_map(|key| key.0).collect();
        fs::write(&self.keys, keys).map_err(|error| self.failed(&error))?;
        drop(turn);
        trim(&self.folder, if self.scratch.is_some() { 0 } else { limit }).map(drop)
    }

    /// Whether the entry is there and whole. If so, it counts as used now.
    pub fn has(&self, key: Digest) -> bool {
        let whole = || {
            let mut entry = self.read(key)?;
            while entry.next()?.is_some() {}
            Ok::<_, Error>(())
        };
        let found = whole().is_ok();
        if found {
            // Another user's entry may refuse this, and is then only removed sooner.
            let _ = set_used(&self.path(key), SystemTime::now());
        }
        found
    }

    pub fn read(&self, key: Digest) -> Result<Stored> {
        let path = self.path(key);
        let reader = entry::Reader::open(&path, key).map_err(|error| unreadable(&path, &error))?;
        Ok(Stored { reader, path })
    }

    /// Makes an entry of a few bytes, such as a measurement.
    pub fn keep(&self, key: Digest, data: Vec<u8>) -> Result<()> {
        let mut entry = self.create(key)?;
        entry.add(&[Packet { time: 0, length: 1, is_key: true, data }])?;
        entry.commit()
    }

    /// What [`keep`](Self::keep) was given. `None` if the entry is missing or damaged.
    pub fn kept(&self, key: Digest) -> Option<Vec<u8>> {
        if !self.has(key) {
            return None;
        }
        Some(self.read(key).ok()?.next().ok()??.data)
    }

    pub fn create(&self, key: Digest) -> Result<Pending<'_>> {
        let run = self.lease.path().file_stem().unwrap_or_default().to_string_lossy();
        let start = || {
            let (file, path) = new_file(&self.folder.join(RUNS), &format!("{run}."), ".part")?.into_parts();
            Ok(Pending { cache: self, key, writer: entry::Writer::new(file, key)?, path })
        };
        start().map_err(|error: io::Error| self.failed(&error))
    }
}

fn set_used(entry: &Path, when: SystemTime) -> io::Result<()> {
    // Windows sets the date only through a handle that may write.
    File::options().write(true).open(entry)?.set_modified(when)
}

fn unreadable(path: &Path, error: &io::Error) -> Error {
    Error::io("read the cache entry", path, error).help("render again, which makes it anew")
}

pub struct Stored {
    reader: entry::Reader,
    path: PathBuf,
}

impl Stored {
    /// `None` at the end, once the checksum has been found right.
    pub fn next(&mut self) -> Result<Option<Packet>> {
        self.reader.next().map_err(|error| unreadable(&self.path, &error))
    }
}

/// An entry that nobody sees until it is committed.
pub struct Pending<'a> {
    cache: &'a Cache,
    key: Digest,
    writer: entry::Writer,
    path: TempPath,
}

impl Pending<'_> {
    pub fn add(&mut self, packets: &[Packet]) -> Result<()> {
        packets.iter().try_for_each(|packet| self.writer.add(packet)).map_err(|error| self.cache.failed(&error))
    }

    pub fn commit(self) -> Result<()> {
        let Self { cache, key, writer, path } = self;
        writer.finish().map_err(|error| cache.failed(&error))?;
        match move_into_place(path, &cache.path(key)) {
            // Another run may have made the same entry and have it open, which on Windows can keep it in place.
            Err(error) if !cache.has(key) => Err(cache.failed(&error)),
            _ => Ok(()),
        }
    }
}
