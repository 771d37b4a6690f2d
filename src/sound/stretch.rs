//! Plays a signal faster or slower at the same pitch, by waveform-similarity overlap-add (WSOLA).
//!
//! The output is a row of short *grains* of the source, each of which fades into the next. A grain is taken from where
//! the speed says, give or take a few milliseconds, so that its wave lies on that of the grain before.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::Stereo;
use super::curve::ease;
use super::signal::{BlockPart, Signal, block_parts};
use super::similarity::best_match;
use crate::base::report::Result;
use crate::base::units::Samples;

/// A grain fades in over this long, and out over as long again.
const HOP: u64 = Samples::from_millis(16).0;
/// How far a grain may be moved either way. Together, that is a whole wave of the deepest voice.
const REACH: u64 = Samples::from_millis(8).0;
/// The grains of a chain, on average: about eight seconds.
const CHAIN: u64 = 512;

pub struct Stretched {
    grains: Grains,
    /// By their number, those that have been needed so far.
    chains: BTreeMap<u64, Chain>,
}

/// Grains of which each is fitted to the one before. The first is fitted to none, so reading can start in the middle
/// of a long sound without going through all before it.
struct Chain {
    first_grain: u64,
    /// Where each starts in the source, as far as that has been worked out. There is at least one.
    starts: Vec<u64>,
}

struct Grains {
    source: Box<dyn Signal>,
    speed: f64,
}

impl Stretched {
    pub fn new(source: Box<dyn Signal>, speed: f64) -> Self {
        Self { grains: Grains { source, speed }, chains: BTreeMap::new() }
    }

    /// Where a grain starts in the source.
    fn start(&mut self, grain: u64) -> Result<u64> {
        let mut number = grain / CHAIN;
        loop {
            let chain = match self.chains.entry(number) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(self.grains.new_chain(number)?),
            };
            if chain.first_grain <= grain {
                return self.grains.start_in(chain, grain);
            }
            number -= 1;
        }
    }
}

impl Signal for Stretched {
    fn read(&mut self, from: u64, out: &mut [Stereo]) -> Result<()> {
        for BlockPart { block: grain, within, out } in block_parts(HOP, from, out) {
            let start = self.start(grain)?;
            self.grains.source.read(start + within, out)?;
            let carried_on = if grain == 0 { start } else { self.start(grain - 1)? + HOP };
            if carried_on == start {
                continue;
            }
            let leaving = self.grains.source.read_span(carried_on + within, out.len())?;
            for (at, (frame, leaving)) in (within..).zip(out.iter_mut().zip(leaving)) {
                let share = ease(at as f32 / HOP as f32);
                *frame = [0, 1].map(|side| leaving[side] + (frame[side] - leaving[side]) * share);
            }
        }
        Ok(())
    }
}

impl Grains {
    /// The earliest that a grain may start. Its middle, where it is loudest, is what keeps time.
    fn earliest(&self, grain: u64) -> u64 {
        let middle = ((grain + 1) * HOP) as f64 * self.speed;
        (middle as u64).saturating_sub(HOP + REACH)
    }

    /// All of the source that a grain's fade-in may be taken from.
    fn within_reach(&mut self, grain: u64) -> Result<Vec<Stereo>> {
        self.source.read_span(self.earliest(grain), (HOP + 2 * REACH) as usize)
    }

    /// A chain starts at the quietest grain nearby, where waves that do not fit cannot be heard.
    fn new_chain(&mut self, number: u64) -> Result<Chain> {
        if number == 0 {
            return Ok(Chain { first_grain: 0, starts: vec![0] });
        }
        let mut first_grain = number * CHAIN;
        let mut least = f32::INFINITY;
        for grain in number * CHAIN..number * CHAIN + CHAIN / 4 {
            let power = self.within_reach(grain)?.as_flattened().iter().map(|sample| sample * sample).sum();
            if power < least {
                first_grain = grain;
                least = power;
            }
        }
        Ok(Chain { first_grain, starts: vec![self.earliest(first_grain) + REACH] })
    }

    fn start_in(&mut self, chain: &mut Chain, grain: u64) -> Result<u64> {
        let index = (grain - chain.first_grain) as usize;
        for next in chain.starts.len()..=index {
            let start = self.fitted(chain.first_grain + next as u64, chain.starts[next - 1] + HOP)?;
            chain.starts.push(start);
        }
        Ok(chain.starts[index])
    }

    /// The start for a grain that fades in while the source from `carried_on` fades out.
    fn fitted(&mut self, grain: u64, carried_on: u64) -> Result<u64> {
        let earliest = self.earliest(grain);
        if (earliest..=earliest + 2 * REACH).contains(&carried_on) {
            return Ok(carried_on);
        }
        let leaving = self.source.read_span(carried_on, HOP as usize)?;
        Ok(earliest + best_match(&leaving, &self.within_reach(grain)?) as u64)
    }
}
