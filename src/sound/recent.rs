//! Keeps the few values that were used last, of a kind that is slow to make and too large to keep them all.

use std::sync::Arc;

use crate::base::report::Result;

pub struct Recent<K, V> {
    most: usize,
    /// The one that was used last is at the end.
    entries: Vec<(K, Arc<V>)>,
}

impl<K: PartialEq, V> Recent<K, V> {
    pub fn new(most: usize) -> Self {
        Self { most, entries: Vec::new() }
    }

    pub fn get_or_make(&mut self, key: K, make: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        let value = match self.entries.iter().position(|(known, _)| *known == key) {
            Some(index) => self.entries.remove(index).1,
            None => Arc::new(make()?),
        };
        if self.entries.len() == self.most {
            self.entries.remove(0);
        }
        self.entries.push((key, value.clone()));
        Ok(value)
    }
}
