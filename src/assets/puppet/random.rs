//! A run of random numbers that depends on nothing but a name.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::base::pick::Pick;

pub struct SeededRandom(ChaCha8Rng);

impl SeededRandom {
    pub fn new(purpose: &str, name: &str) -> Self {
        Self(ChaCha8Rng::seed_from_u64(Pick::new(0).and(purpose).and(name).draw()))
    }

    pub fn between(&mut self, low: impl Into<f64>, high: impl Into<f64>) -> f32 {
        let low = low.into();
        let high = high.into();
        (low + (high - low) * f64::from(self.0.next_u32()) / 4_294_967_296.0) as f32
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    pub fn chance(&mut self, share: f32) -> bool {
        self.between(0, 1) < share
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
