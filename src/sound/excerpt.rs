//! Part of any sound file at 48 kHz, for filing it in the asset folder.

use std::ops::Range;
use std::path::Path;

use super::analysis::Analyser;
use super::decode::Decoder;
use super::resample::Resampler;
use crate::base::report::Result;
use crate::base::units::Samples;
use crate::model::facts::Recording;

/// A file that has been heard from end to end. Its excerpts are at their own level, and a channel that was recorded
/// upside down is put right.
pub struct SoundFile<'a> {
    path: &'a Path,
    pub whole: Recording,
    /// One or two.
    pub channels: usize,
    inverts_right: bool,
}

impl<'a> SoundFile<'a> {
    pub fn study(path: &'a Path) -> Result<Self> {
        let mut decoder = Decoder::of_file(path)?;
        let mut analyser = Analyser::new(decoder.rate, decoder.channels)?;
        while let Some(samples) = decoder.read()? {
            analyser.hear(samples)?;
        }
        let whole = Recording { other_track: decoder.other_track(), ..analyser.finish()? };
        Ok(Self { path, whole, channels: decoder.channels, inverts_right: decoder.has_opposed_channels() })
    }

    /// Each channel over as much of `span` as the file has.
    pub fn excerpt(&self, span: Range<Samples>) -> Result<Vec<Vec<f32>>> {
        let mut channels = vec![Vec::new(); self.channels];
        self.stream(span, |samples| {
            for (side, channel) in channels.iter_mut().enumerate() {
                channel.extend(samples.iter().skip(side).step_by(self.channels));
            }
            Ok(())
        })?;
        Ok(channels)
    }

    /// Hands `take` as much of `span` as the file has, a moment at a time, with the channels interleaved.
    pub fn stream(&self, span: Range<Samples>, mut take: impl FnMut(&[f32]) -> Result<()>) -> Result<()> {
        let mut decoder = Decoder::of_file(self.path)?;
        let mut resampler = Resampler::new(decoder.rate, self.channels);
        let mut run = Vec::new();
        let mut at = Samples(0);
        // Whether more is wanted.
        let mut hand_on = |run: &mut Vec<f32>| -> Result<bool> {
            if self.inverts_right {
                run.iter_mut().skip(1).step_by(2).for_each(|right| *right = -*right);
            }
            let length = Samples((run.len() / self.channels) as u64);
            let index = |position: Samples| (position - at).min(length).0 as usize * self.channels;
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
}
