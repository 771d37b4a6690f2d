//! Repeats a recording without a seam: with its length kept, or with its ends overlapped.

use std::ops::Range;

use super::Stereo;
use super::curve::ease;
use super::signal::{BlockPart, Signal, Skipped, block_parts, overlap};
use super::similarity::{best_match, correlation};
use crate::base::report::Result;
use crate::base::units::Samples;

/// How much of each end of an exact loop is reshaped to make the two meet.
pub const SEAM: Samples = Samples::from_millis(8);
/// A quarter of a millisecond, which spares a tick at the very start of a file.
pub const SHORT_SEAM: Samples = Samples(12);
/// How long the ends of an overlapped loop fade into each other.
const CROSSFADE: Samples = Samples::from_millis(1000);
/// What is left of that where an event lies close to an end.
const SHORTEST_CROSSFADE: Samples = Samples::from_millis(4);
/// How much shorter it may be made, so that a hum at its end is in step with the hum at its start.
const SLACK: Samples = Samples::from_millis(100);
/// How much of the two ends is compared for that.
const COMPARED: Samples = Samples::from_millis(200);

/// A loop as long as its recording, so that it keeps its beat.
pub struct ExactLoop {
    source: Box<dyn Signal>,
    period: u64,
    /// What plays in place of its last few samples and its first few, half and half.
    seam: Vec<Stereo>,
}

impl ExactLoop {
    /// The end of the recording is bridged to its start by the stretch shortly before the end that best continues it.
    /// The end fades into that, and that into the start.
    pub fn new(mut source: Box<dyn Signal>, period: u64, seam: Samples) -> Result<Self> {
        let half = seam.0.min(period / 8) as usize;
        let tail = source.read_span(period - 6 * half as u64, 6 * half)?;
        let head = source.read_span(0, half)?;
        let last = 5 * half;
        let mismatch = |from: usize| {
            let pairs = tail[from..].as_flattened().iter().zip(tail[last..].as_flattened());
            pairs.map(|(earlier, later)| (earlier - later) * (earlier - later)).sum::<f32>()
        };
        let best = (0..=4 * half).map(|from| (mismatch(from), from)).min_by(|a, b| a.0.total_cmp(&b.0));
        let bridge = &tail[best.map_or(0, |(_, from)| from)..][..2 * half];

        let ends = tail[last..].iter().chain(&head);
        let mixed = ends.zip(bridge).enumerate().map(|(at, (end, bridge))| {
            let kept = ease(at.abs_diff(half) as f32 / half as f32);
            [0, 1].map(|side| bridge[side] + (end[side] - bridge[side]) * kept)
        });
        Ok(Self { source, period, seam: mixed.collect() })
    }
}

impl Signal for ExactLoop {
    fn read(&mut self, from: u64, out: &mut [Stereo]) -> Result<()> {
        let half = self.seam.len() as u64 / 2;
        for BlockPart { block: repeat, within, out } in block_parts(self.period, from, out) {
            self.source.read(within, out)?;
            let part = within..within + out.len() as u64;
            if repeat > 0 {
                for at in overlap(&part, 0..half) {
                    out[(at - within) as usize] = self.seam[(half + at) as usize];
                }
            }
            for at in overlap(&part, self.period - half..self.period) {
                out[(at - within) as usize] = self.seam[(at + half - self.period) as usize];
            }
        }
        Ok(())
    }
}

/// A loop whose end fades slowly into its start, at a steady level.
struct OverlappedLoop {
    source: Skipped,
    period: u64,
    /// What each repeat starts with.
    crossfade: Vec<Stereo>,
}

/// Loops the `part` of a signal. Its end is not read unless the first `needed` samples reach it, since a recording of
/// an hour may lie under a scene of a minute. The crossfade keeps within `room` of the ends.
pub fn overlapped_loop(source: Box<dyn Signal>, part: Range<u64>, room: u64, needed: u64) -> Result<Box<dyn Signal>> {
    let mut source = Skipped { source, offset: part.start };
    let length = part.end - part.start;
    let fade = (room * 2 / 3).clamp(SHORTEST_CROSSFADE.0, CROSSFADE.0).min(length / 4) as usize;
    let slack = (SLACK.0 as usize).min(fade / 2);
    let shortest = length - (fade + slack) as u64;
    if needed <= shortest {
        return Ok(Box::new(source));
    }
    let head = source.read_span(0, fade)?;
    let tail = source.read_span(shortest, fade + slack)?;
    let compared = fade.min(COMPARED.0 as usize);
    let middle = (fade - compared) / 2;
    let shift = best_match(&head[middle..][..compared], &tail[middle..][..compared + slack]);
    let crossfade = crossfaded(&tail[shift..][..fade], &head);
    Ok(Box::new(OverlappedLoop { source, period: shortest + shift as u64, crossfade }))
}

/// Like waves add up to more than unrelated ones do, so the gains allow for how alike the two are.
fn crossfaded(leaving: &[Stereo], entering: &[Stereo]) -> Vec<Stereo> {
    let likeness = correlation(leaving.as_flattened(), entering.as_flattened()).max(0.0);
    let blend = |at: usize| {
        let rising = ease(at as f32 / leaving.len() as f32);
        let falling = 1.0 - rising;
        let size = (rising * rising + falling * falling + 2.0 * likeness * rising * falling).sqrt();
        [0, 1].map(|side| (leaving[at][side] * falling + entering[at][side] * rising) / size)
    };
    (0..leaving.len()).map(blend).collect()
}

impl Signal for OverlappedLoop {
    fn read(&mut self, from: u64, out: &mut [Stereo]) -> Result<()> {
        for BlockPart { block: repeat, within, out } in block_parts(self.period, from, out) {
            self.source.read(within, out)?;
            if repeat > 0 {
                for (frame, blended) in out.iter_mut().zip(self.crossfade.iter().skip(within as usize)) {
                    *frame = *blended;
                }
            }
        }
        Ok(())
    }
}
