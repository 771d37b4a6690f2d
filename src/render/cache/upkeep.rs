//! Measuring and trimming a cache. Only files with the cache's own forms of name are ever removed.

use std::collections::HashSet;
use std::fs::{self, DirEntry, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{ENTRIES, RUN, RUNS, SCRATCH};
use crate::base::digest::Digest;
use crate::base::lock;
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
    lock::wait_for(&folder.join(RUNS).join("lock")).ok()
}

/// Removes what runs that were killed have left. Call it during a turn.
pub(super) fn sweep_dead_runs(folder: &Path) {
    let runs = folder.join(RUNS);
    for (name, item) in files(&runs) {
        let Some((run, _)) = name.split_once('.') else { continue };
        let is_ours = run.starts_with(RUN) && [".lease", ".keys", ".part"].iter().any(|end| name.ends_with(end));
        let lease = runs.join(format!("{run}.lease"));
        if is_ours && (matches!(lease.try_exists(), Ok(false)) || lock::is_released(&lease)) {
            let _ = fs::remove_file(item.path());
        }
    }
}

/// The keys that runs have leased. A list that cannot be read is an error, since any entry might be on it.
fn leased_keys(folder: &Path) -> Result<HashSet<Digest>> {
    let mut keys = HashSet::new();
    for (_, item) in files(&folder.join(RUNS)).filter(|(name, _)| name.starts_with(RUN) && name.ends_with(".keys")) {
        match fs::read(item.path()) {
            Ok(bytes) => keys.extend(bytes.as_chunks().0.iter().copied().map(Digest)),
            // Its run has just ended.
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(Error::io("read", &item.path(), &error)),
        }
    }
    Ok(keys)
}

/// Removes the scratch caches of runs that were killed.
pub(super) fn sweep_scratch(parent: &Path) {
    for item in fs::read_dir(parent).into_iter().flatten().flatten() {
        let ours = item.file_name().to_str().is_some_and(|name| name.starts_with(SCRATCH));
        let dead = |(name, lease): (String, DirEntry)| name.ends_with(".lease") && lock::is_abandoned(&lease.path());
        if ours && files(&item.path().join(RUNS)).any(dead) {
            let _ = fs::remove_dir_all(item.path());
        }
    }
}

/// Removes entries, the least recently used first and none that is in use, until at most `limit` bytes are left.
/// Gives what was removed. An entry that cannot be removed is an error, but the others still go.
pub fn trim(folder: &Path, limit: u64) -> Result<Usage> {
    let _turn = take_turn(folder);
    sweep_dead_runs(folder);
    let in_use = leased_keys(folder)?;
    let mut entries = entries(folder);
    let total: u64 = entries.iter().map(|entry| entry.bytes).sum();
    entries.sort_by_key(|entry| (entry.used, entry.key));
    let mut removed = Usage::default();
    let mut fault = None;
    for entry in entries.iter().filter(|entry| !in_use.contains(&entry.key)) {
        if limit > 0 && total - removed.bytes <= limit {
            break;
        }
        match fs::remove_file(&entry.path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                fault.get_or_insert_with(|| Error::io("remove", &entry.path, &error));
            }
            _ => removed = Usage { entries: removed.entries + 1, bytes: removed.bytes + entry.bytes },
        }
    }
    fault.map_or(Ok(removed), Err)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::render::cache::{Cache, set_used};

    #[test]
    fn the_least_recently_used_entry_goes_first_unless_it_is_leased() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::open(folder.path()).unwrap();
        let keys = [0u64, 1, 2, 3].map(|age| {
            let key = Digest::of(&age);
            cache.create(key).unwrap().commit().unwrap();
            set_used(&cache.path(key), SystemTime::now() - Duration::from_secs(60 * age)).unwrap();
            key
        });
        cache.lease([keys[3]].into_iter()).unwrap();
        assert_eq!(trim(folder.path(), usage(folder.path()).bytes / 2).unwrap().entries, 2);
        assert_eq!(keys.map(|key| cache.has(key)), [true, false, false, true]);

        drop(cache);
        trim(folder.path(), 0).unwrap();
        assert_eq!(usage(folder.path()), Usage::default());
    }

    #[test]
    fn a_killed_runs_files_go_and_its_keys_protect_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let key = Digest::of(&0u64);
        Cache::open(folder.path()).unwrap().create(key).unwrap().commit().unwrap();
        let runs = folder.path().join(RUNS);
        fs::write(runs.join("foreigners-dead.lease"), []).unwrap();
        for name in ["foreigners-dead.keys", "foreigners-dead.1.part", "foreigners-notes.txt"] {
            fs::write(runs.join(name), key.0).unwrap();
        }
        assert_eq!(trim(folder.path(), 0).unwrap().entries, 1);
        let left: HashSet<_> = files(&runs).map(|(name, _)| name).collect();
        assert_eq!(left, ["foreigners-notes.txt", "lock"].map(String::from).into());
    }
}
