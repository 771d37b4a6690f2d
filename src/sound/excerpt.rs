//! Part of any sound file at 48 kHz, for filing it in the asset folder.

use std::ops::Range;
use std::path::Path;

use super::analysis::Analyser;
use super::decode::Decoder;
use super::resample::Resampler;
use crate::base::report::Result;
use crate::base::units::Samples;
use crate::model::facts::Recording;

/// The study of a whole file, and its one or two channels over as much of `span` as it has, at their own level.
/// A channel that was recorded upside down is put right.
pub fn excerpt(path: &Path, span: Range<Samples>) -> Result<(Recording, Vec<Vec<f32>>)> {
    let mut decoder = Decoder::of_file(path)?;
    let mut analyser = Analyser::new(decoder.rate, decoder.channels)?;
    let mut resampler = Resampler::new(decoder.rate, decoder.channels);
    let mut channels = vec![Vec::new(); decoder.channels];
    let mut resampled = Vec::new();
    let mut at = Samples(0);
    let mut keep = |resampled: &mut Vec<f32>| {
        for frame in resampled.chunks_exact(channels.len()) {
            if span.contains(&at) {
                channels.iter_mut().zip(frame).for_each(|(channel, &sample)| channel.push(sample));
            }
            at += Samples(1);
        }
        resampled.clear();
        at < span.end
    };
    let mut wanted = !span.is_empty();
    while let Some(samples) = decoder.read()? {
        analyser.hear(samples)?;
        if wanted {
            resampler.push(samples, &mut resampled);
            wanted = keep(&mut resampled);
        }
    }
    resampler.finish(&mut resampled);
    keep(&mut resampled);
    if decoder.has_opposed_channels() {
        for sample in &mut channels[1] {
            *sample = -*sample;
        }
    }
    Ok((Recording { other_track: decoder.other_track(), ..analyser.finish()? }, channels))
}
