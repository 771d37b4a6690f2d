//! Part of any sound file at 48 kHz, a moment at a time.

use std::ops::Range;
use std::path::Path;

use super::decode::Decoder;
use super::resample::Resampler;
use crate::base::report::Result;
use crate::base::units::Samples;

/// Hands `take` as much of `span` as the file has, in runs of interleaved samples of its one or two channels.
pub fn stream_excerpt(path: &Path, span: Range<Samples>, mut take: impl FnMut(&[f32]) -> Result<()>) -> Result<()> {
    let mut decoder = Decoder::of_file(path)?;
    let channels = decoder.channels;
    let mut resampler = Resampler::new(decoder.rate, channels);
    let mut run = Vec::new();
    let mut at = Samples(0);
    // Whether more is wanted.
    let mut hand_on = |run: &mut Vec<f32>| -> Result<bool> {
        let length = Samples((run.len() / channels) as u64);
        let index = |position: Samples| (position - at).min(length).0 as usize * channels;
        take(&run[index(span.start)..index(span.end)])?;
        run.clear();
        at += length;
        Ok(at < span.end)
    };
    while let Some(samples) = decoder.read()? {
        resampler.push(samples, &mut run);
        if !hand_on(&mut run)? {
            return Ok(());
        }
    }
    resampler.finish(&mut run);
    hand_on(&mut run).map(drop)
}
