//! Prepared plates, kept under a memory budget. The least recently used goes first.

use std::collections::{BTreeMap, HashMap};

use crate::base::digest::Digest;

/// The cost of keeping an entry at all, so that empty ones cannot pile up.
const OVERHEAD: usize = 512;

pub struct PlateCache<Plate> {
    entries: HashMap<Digest, CachedPlate<Plate>>,
    by_use: BTreeMap<u64, Digest>,
    clock: u64,
    bytes: usize,
    budget: usize,
}

struct CachedPlate<Plate> {
    plate: Plate,
    bytes: usize,
    last_used: u64,
}

impl<Plate: Clone> PlateCache<Plate> {
    pub fn new(budget: usize) -> Self {
        Self { entries: HashMap::new(), by_use: BTreeMap::new(), clock: 0, bytes: 0, budget }
    }

    pub fn get(&mut self, key: Digest) -> Option<Plate> {
        let entry = self.entries.get_mut(&key)?;
        self.clock += 1;
        self.by_use.remove(&std::mem::replace(&mut entry.last_used, self.clock));
        self.by_use.insert(self.clock, key);
        Some(entry.plate.clone())
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.budget);
    }

    pub fn insert(&mut self, key: Digest, plate: Plate, bytes: usize) {
        if self.get(key).is_some() {
            return;
        }
        self.clock += 1;
        self.bytes += bytes + OVERHEAD;
        self.by_use.insert(self.clock, key);
        self.entries.insert(key, CachedPlate { plate, bytes: bytes + OVERHEAD, last_used: self.clock });
        while self.bytes > self.budget
            && let Some((_, oldest)) = self.by_use.pop_first()
        {
            self.bytes -= self.entries.remove(&oldest).map_or(0, |entry| entry.bytes);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_recently_used_makes_room() {
        let key = |name: char| Digest::of(&name);
        let mut plates = PlateCache::new(25_000);
        plates.insert(key('a'), 'a', 10_000);
        plates.insert(key('b'), 'b', 10_000);
        plates.get(key('a'));
        plates.insert(key('c'), 'c', 10_000);
        assert_eq!(['a', 'b', 'c'].map(|name| plates.get(key(name))), [Some('a'), None, Some('c')]);
    }
}
