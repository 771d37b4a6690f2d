//! Measuring and trimming a cache. Only files with the cache's own forms of name are ever removed.

use std::collections::HashSet;
use std::fs::{self, DirEntry, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{ENTRIES, RUN, RUNS, SCRATCH};
use crate::base::digest::Digest;
use crate::base::output::is_abandoned;
use crate::base::report::{Error, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Usage {
    pub entries: usize,
    pub bytes: u64,
}

struct Entry {
    used: SystemTime,
    key: Digest,
    bytes: u64,
    path: PathBuf,
}

/// Each ordinary file in a folder, with its name.
fn files(folder: &Path) -> impl Iterator<Item = (String, DirEntry)> + use<> {
    let items = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter(|item| item.file_type().is_ok_and(|kind| kind.is_file()));
    items.filter_map(|item| Some((item.file_name().into_string().ok()?, item)))
}

fn entries(folder: &Path) -> Vec<Entry> {
    let entry = |(name, item): (String, DirEntry)| {
        let key = Digest::from_hex(name.strip_suffix(".entry")?)?;
        let facts = item.metadata().ok()?;
        Some(Entry { used: facts.modified().ok()?, key, bytes: facts.len(), path: item.path() })
    };
    files(&folder.join(ENTRIES)).filter_map(entry).collect()
}

pub fn usage(folder: &Path) -> Usage {
    let entries = entries(folder);
    Usage { entries: entries.len(), bytes: entries.iter().map(|entry| entry.bytes).sum() }
}

/// Waits until no other run is leasing or removing. The turn ends when the result is dropped.
pub(super) fn take_turn(folder: &Path) -> Option<File> {
    let file = File::options().append(true).create(true).open(folder.join(RUNS).join("lock")).ok()?;
    file.lock().ok().map(|()| file)
}

/// The keys that living runs have leased. What dead runs left is removed on the way.
pub(super) fn live_keys(folder: &Path) -> HashSet<Digest> {
    let ours: Vec<_> = files(&folder.join(RUNS)).filter(|(name, _)| name.starts_with(RUN)).collect();
    let mut keys = HashSet::new();
    let mut living = HashSet::new();
    for (run, item) in ours.iter().filter_map(|(name, item)| Some((name.strip_suffix(".lease")?, item))) {
        if File::open(item.path()).is_ok_and(|lease| lease.try_lock_shared().is_ok()) {
            let _ = fs::remove_file(item.path());
        } else {
            living.insert(run);
            keys.extend(fs::read(item.path()).unwrap_or_default().as_chunks().0.iter().copied().map(Digest));
        }
    }
    for (name, item) in &ours {
        if name.ends_with(".part") && name.split('.').next().is_some_and(|run| !living.contains(run)) {
            let _ = fs::remove_file(item.path());
        }
    }
    keys
}

/// Removes the scratch caches of runs that were killed.
pub(super) fn sweep_scratch(parent: &Path) {
    for item in fs::read_dir(parent).into_iter().flatten().flatten() {
        let ours = item.file_name().to_str().is_some_and(|name| name.starts_with(SCRATCH));
        let dead = |(name, lease): (String, DirEntry)| name.ends_with(".lease") && is_abandoned(&lease);
        if ours && files(&item.path().join(RUNS)).any(dead) {
            let _ = fs::remove_dir_all(item.path());
        }
    }
}

/// Removes entries, the least recently used first and none that is in use, until at most `limit` bytes are left.
/// Gives what was removed.
pub fn trim(folder: &Path, limit: u64) -> Result<Usage> {
    let _turn = take_turn(folder);
    let in_use = live_keys(folder);
    let mut entries = entries(folder);
    let total: u64 = entries.iter().map(|entry| entry.bytes).sum();
    entries.sort_by_key(|entry| (entry.used, entry.key));
    let mut removed = Usage::default();
    for entry in entries.iter().filter(|entry| !in_use.contains(&entry.key)) {
        if limit > 0 && total - removed.bytes <= limit {
            break;
        }
        match fs::remove_file(&entry.path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(Error::io("remove", &entry.path, &error));
            }
            _ => removed = Usage { entries: removed.entries + 1, bytes: removed.bytes + entry.bytes },
        }
    }
    Ok(removed)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::render::cache::Cache;

    #[test]
    fn the_least_recently_used_entry_goes_first_unless_it_is_leased() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::open(folder.path()).unwrap();
        let keys = [0u64, 1, 2, 3].map(|age| {
            let key = Digest::of(&age);
            cache.create(key).unwrap().commit().unwrap();
            File::open(cache.path(key))
                .unwrap()
                .set_modified(SystemTime::now() - Duration::from_secs(60 * age))
                .unwrap();
            key
        });
        cache.lease([keys[3]].into_iter()).unwrap();
        assert_eq!(trim(folder.path(), usage(folder.path()).bytes / 2).unwrap().entries, 2);
        assert_eq!(keys.map(|key| cache.has(key)), [true, false, false, true]);

        drop(cache);
        trim(folder.path(), 0).unwrap();
        assert_eq!(usage(folder.path()), Usage::default());
    }
}
