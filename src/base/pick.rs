//! Seeded picks, keyed by what is picked and never by where it stands in the script.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// The key of one pick. Released picks depend on every byte that goes into it.
#[derive(Clone)]
pub struct Pick(blake3::Hasher);

impl Pick {
    pub fn new(seed: u64) -> Self {
        Self(blake3::Hasher::new()).number(seed)
    }

    /// This key, narrowed by one more fact.
    pub fn and(&self, fact: &str) -> Self {
        let mut narrowed = self.number(fact.len() as u64);
        narrowed.0.update(fact.as_bytes());
        narrowed
    }

    pub fn number(&self, fact: u64) -> Self {
        let mut narrowed = self.clone();
        narrowed.0.update(&fact.to_le_bytes());
        narrowed
    }

    /// Raw generator output: `rand`'s distributions change between versions.
    pub fn draw(&self) -> u64 {
        ChaCha8Rng::from_seed(*self.0.finalize().as_bytes()).next_u64()
    }

    /// Scores each candidate by its name, so that a new one changes only the picks that it wins.
    pub fn best<T>(&self, candidates: impl IntoIterator<Item = T>, name: impl Fn(&T) -> &str) -> Option<T> {
        candidates.into_iter().max_by_key(|candidate| self.and(name(candidate)).draw())
    }
}
