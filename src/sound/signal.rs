//! The steps from a recording to what is heard of it. Each wraps the one before, and can be read from any point.

use std::ops::Range;

use super::Stereo;
use super::curve::fade;
use crate::base::report::Result;

pub trait Signal: Send {
    /// Fills `out` from sample `from`. No sample depends on where reading starts, or on what was read before.
    fn read(&mut self, from: u64, out: &mut [Stereo]) -> Result<()>;

    fn read_span(&mut self, from: u64, length: usize) -> Result<Vec<Stereo>> {
        let mut samples = vec![[0.0; 2]; length];
        self.read(from, &mut samples)?;
        Ok(samples)
    }
}

/// The part of one block that is wanted, of a signal that is made in blocks of equal length.
pub struct BlockPart<'a> {
    pub block: u64,
    /// Where in the block `out` starts.
    pub within: u64,
    pub out: &'a mut [Stereo],
}

/// Cuts `out`, which starts at sample `from`, wherever a block of this `length` ends.
pub fn block_parts(length: u64, mut from: u64, mut out: &mut [Stereo]) -> Vec<BlockPart<'_>> {
    let mut parts = Vec::new();
    while !out.is_empty() {
        let within = from % length;
        let count = (out.len() as u64).min(length - within);
        let (now, later) = out.split_at_mut(count as usize);
        parts.push(BlockPart { block: from / length, within, out: now });
        from += count;
        out = later;
    }
    parts
}

pub fn overlap(one: &Range<u64>, other: Range<u64>) -> Range<u64> {
    one.start.max(other.start)..one.end.min(other.end)
}

/// A signal without its first `offset` samples.
pub struct Skipped {
    pub source: Box<dyn Signal>,
    pub offset: u64,
}

impl Signal for Skipped {
    fn read(&mut self, from: u64, out: &mut [Stereo]) -> Result<()> {
        self.source.read(self.offset + from, out)
    }
}

/// The first `length` samples of a signal, faded in and out, and then silence.
pub struct Faded {
    pub source: Box<dyn Signal>,
    pub length: u64,
    pub fade_in: u64,
    pub fade_out: u64,
}

impl Signal for Faded {
    fn read(&mut self, from: u64, out: &mut [Stereo]) -> Result<()> {
        let count = (out.len() as u64).min(self.length.saturating_sub(from));
        let (heard, after) = out.split_at_mut(count as usize);
        after.fill([0.0; 2]);
        self.source.read(from, heard)?;

        let span = from..from + count;
        let mut scale = |at: u64, gain: f32| heard[(at - from) as usize].iter_mut().for_each(|sample| *sample *= gain);
        for at in overlap(&span, 0..self.fade_in) {
            scale(at, fade(at, self.fade_in));
        }
        for at in overlap(&span, self.length.saturating_sub(self.fade_out)..self.length) {
            scale(at, fade(self.length - 1 - at, self.fade_out));
        }
        Ok(())
    }
}
