//! A plan's master gain. It is kept in the cache, and so is what was measured of each piece to find it.

use std::collections::HashSet;

use rayon::prelude::*;

use super::sound_plan::passage_digest;
use super::{Plan, Renderer, Task};
use crate::assets::AssetStore;
use crate::base::digest::Digest;
use crate::base::report::Result;
use crate::base::units::Samples;
use crate::model::timeline::Timeline;
use crate::sound::{Passage, master_gain};

/// A digest of all that shapes an episode's master gain.
pub(super) fn gain_key(timeline: &Timeline, store: &AssetStore, loudness: f64) -> Result<Digest> {
    let whole = Passage::new(&timeline.sounds, timeline.samples(), Samples(0)..timeline.samples());
    Ok(Digest::of(&("master gain", passage_digest(&whole, store)?, loudness.to_bits())))
}

impl Renderer {
    /// Finds the master gain of each plan whose sound is among these tasks. Until then the cache cannot be asked for
    /// its pieces. A fault is left in its plan's `failure`.
    pub fn measure_sound(&self, tasks: &[Task]) {
        let mut seen = HashSet::new();
        let with_sound = tasks.iter().filter(|task| !task.piece.is_segment()).map(|task| task.plan);
        let plans = Vec::from_iter(with_sound.filter(|&plan| seen.insert(std::ptr::from_ref(plan))));
        self.pool.install(|| {
            plans.par_iter().for_each(|plan| {
                if let Err(error) = self.master_gain(plan) {
                    plan.failure.get_or_init(|| error);
                }
            });
        });
    }

    /// The gain in decibels for the plan's mix. A part is as loud as it is in the whole episode.
    pub fn master_gain(&self, plan: &Plan) -> Result<f32> {
        if let Some(&gain) = plan.gain.get() {
            return Ok(gain);
        }
        let timeline = &plan.episode.timeline;
        let powers = |passage: &Passage, gain: f32| self.powers(plan, passage, gain);
        let gain =
            self.pool.install(|| master_gain(&timeline.sounds, timeline.samples(), self.settings.loudness, powers))?;
        self.store_numbers(plan.gain_key, &[gain])?;
        plan.gain.get_or_init(|| gain);
        self.cache.lease(plan.sound.iter().filter_map(|piece| plan.entry(piece)))?;
        Ok(gain)
    }

    /// The master gain that an earlier run found, if the cache still has it.
    pub(super) fn stored_gain(&self, key: Digest) -> Option<f32> {
        self.stored_numbers(key)?.first().copied()
    }

    fn powers(&self, plan: &Plan, passage: &Passage, gain: f32) -> Result<Vec<f32>> {
        self.go_on(plan)?;
        let store = &plan.episode.store;
        let key = Digest::of(&("powers", passage_digest(passage, store)?, gain.to_bits()));
        if let Some(powers) = self.stored_numbers(key) {
            return Ok(powers);
        }
        let powers = passage.powers(&store.sounds, gain)?;
        store.confirm_unchanged(passage.assets())?;
        self.store_numbers(key, &powers)?;
        Ok(powers)
    }

    fn store_numbers(&self, key: Digest, numbers: &[f32]) -> Result<()> {
        self.cache.keep(key, numbers.iter().flat_map(|number| number.to_le_bytes()).collect())
    }

    fn stored_numbers(&self, key: Digest) -> Option<Vec<f32>> {
        Some(self.cache.kept(key)?.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect())
    }
}
