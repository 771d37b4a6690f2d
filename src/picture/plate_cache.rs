//! Prepared plates, kept under a memory budget. The least recently used goes first, but the frames of a long take,
//! which are shown once, go before those that are reused.

use std::collections::{BTreeMap, HashMap};

use crate::base::digest::Digest;

/// The cost of keeping an entry at all, so that empty ones cannot pile up.
const OVERHEAD: usize = 512;

/// Plates that are shown once are sure of one part in this many of the budget. The next frame may repeat them, as when
/// a take has a lower rate than the episode, and a dissolve shows the same one throughout.
const PARTS: usize = 8;

pub struct PlateCache<Plate> {
    entries: HashMap<Digest, CachedPlate<Plate>>,
    reused: UseOrder,
    shown_once: UseOrder,
    clock: u64,
    budget: usize,
    /// The part of the budget that something else is using for now.
    lent: usize,
}

struct CachedPlate<Plate> {
    plate: Plate,
    bytes: usize,
    last_used: u64,
    shown_once: bool,
}

/// Some of the plates, by when they were last used.
#[derive(Default)]
struct UseOrder {
    keys: BTreeMap<u64, Digest>,
    bytes: usize,
}

impl<Plate: Clone> PlateCache<Plate> {
    pub fn new(budget: usize) -> Self {
        Self {
            entries: HashMap::new(),
            reused: UseOrder::default(),
            shown_once: UseOrder::default(),
            clock: 0,
            budget,
            lent: 0,
        }
    }

    /// `shown_once` says that this use is not likely to come again.
    pub fn get(&mut self, key: Digest, shown_once: bool) -> Option<Plate> {
        let entry = self.remove(key)?;
        self.add(key, entry.plate.clone(), entry.bytes, entry.shown_once && shown_once);
        Some(entry.plate)
    }

    pub fn clear(&mut self) {
        *self = Self { lent: self.lent, ..Self::new(self.budget) };
    }

    pub fn insert(&mut self, key: Digest, plate: Plate, bytes: usize, shown_once: bool) {
        if self.get(key, shown_once).is_some() {
            return;
        }
        self.add(key, plate, bytes + OVERHEAD, shown_once);
        self.make_room();
    }

    pub fn lend(&mut self, bytes: usize) {
        self.lent += bytes;
        self.make_room();
    }

    pub fn take_back(&mut self, bytes: usize) {
        self.lent -= bytes;
    }

    fn make_room(&mut self) {
        let room = self.budget.saturating_sub(self.lent);
        while self.reused.bytes + self.shown_once.bytes > room {
            let has_too_much = self.shown_once.bytes > room / PARTS;
            let Some((_, &oldest)) = self.order(has_too_much).keys.first_key_value() else { break };
            self.remove(oldest);
        }
    }

    fn order(&mut self, shown_once: bool) -> &mut UseOrder {
        if shown_once { &mut self.shown_once } else { &mut self.reused }
    }

    fn add(&mut self, key: Digest, plate: Plate, bytes: usize, shown_once: bool) {
        self.clock += 1;
        let last_used = self.clock;
        let order = self.order(shown_once);
        order.keys.insert(last_used, key);
        order.bytes += bytes;
        self.entries.insert(key, CachedPlate { plate, bytes, last_used, shown_once });
    }

    fn remove(&mut self, key: Digest) -> Option<CachedPlate<Plate>> {
        let entry = self.entries.remove(&key)?;
        let order = self.order(entry.shown_once);
        order.keys.remove(&entry.last_used);
        order.bytes -= entry.bytes;
        Some(entry)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_recently_used_makes_room() {
        let key = |name: char| Digest::of(&name);
        let mut plates = PlateCache::new(25_000);
        plates.insert(key('a'), 'a', 10_000, false);
        plates.insert(key('b'), 'b', 10_000, false);
        plates.get(key('a'), false);
        plates.insert(key('c'), 'c', 10_000, false);
        assert_eq!(['a', 'b', 'c'].map(|name| plates.get(key(name), false)), [Some('a'), None, Some('c')]);
    }

    #[test]
    fn memory_that_is_lent_holds_no_plates_until_it_is_taken_back() {
        let key = |name: char| Digest::of(&name);
        let mut plates = PlateCache::new(25_000);
        plates.insert(key('a'), 'a', 10_000, false);
        plates.insert(key('b'), 'b', 10_000, false);
        plates.lend(10_000);
        plates.take_back(10_000);
        plates.insert(key('c'), 'c', 10_000, false);
        plates.lend(1_000);
        assert_eq!(['a', 'b', 'c'].map(|name| plates.get(key(name), false)), [None, Some('b'), Some('c')]);
    }

    #[test]
    fn a_long_take_does_not_push_out_a_loop() {
        let key = |frame: u32| Digest::of(&frame);
        let mut plates = PlateCache::new(100_000);
        for frame in 0..1000 {
            plates.insert(key(frame), frame, 10_000, frame >= 8);
        }
        let kept: Vec<u32> = (0..1000).filter_map(|frame| plates.get(key(frame), true)).collect();
        assert_eq!(kept, [0, 1, 2, 3, 4, 5, 6, 7, 999]);
    }
}
