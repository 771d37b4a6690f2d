//! Decoded sound at 48 kHz that can be read from any point: in memory while the budget lasts, then on disk.
//!
//! Seeking in a compressed file gives slightly different samples from playing up to the same point. Keeping what
//! was decoded makes the mix the same under any budget.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::Mutex;

use super::Stereo;
use super::decode::Decoder;
use super::resample::Resampler;
use crate::base::locked;
use crate::base::report::{Error, Result};
use crate::base::units::SAMPLE_RATE;

/// Sample frames in each block of a sound but the last.
const BLOCK: usize = SAMPLE_RATE as usize;

enum SampleBlock {
    Held(Vec<f32>),
    Spilled { byte: u64, samples: usize },
}

/// The space that all decoded sounds share.
pub struct SampleStorage {
    /// Bytes of memory that are not spent yet.
    spare: usize,
    /// It has no name, so it goes when the process does, however that ends.
    spill: Option<File>,
}

impl SampleStorage {
    pub fn new(memory: usize) -> Self {
        Self { spare: memory, spill: None }
    }

    fn put(&mut self, samples: &[f32]) -> Result<SampleBlock> {
        if let Some(spare) = self.spare.checked_sub(size_of_val(samples)) {
            self.spare = spare;
            return Ok(SampleBlock::Held(samples.to_vec()));
        }
        let byte = self.with_spill(|file| {
            let byte = file.seek(SeekFrom::End(0))?;
            file.write_all(bytemuck::cast_slice(samples)).map(|()| byte)
        })?;
        Ok(SampleBlock::Spilled { byte, samples: samples.len() })
    }

    fn with_spill<T>(&mut self, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T> {
        let done = match &mut self.spill {
            Some(file) => work(file),
            None => spill_folders()
                .map(tempfile::tempfile_in)
                .find(Result::is_ok)
                .unwrap_or_else(tempfile::tempfile)
                .and_then(|file| work(self.spill.insert(file))),
        };
        done.map_err(|error| {
            Error::new(format!("cannot keep long sounds in a temporary file: {error}"))
                .help("free some disk space, set TMPDIR to another folder, or raise --memory")
        })
    }
}

/// `/tmp` is often held in memory, which is just what has run out.
fn spill_folders() -> impl Iterator<Item = PathBuf> {
    std::env::var_os("TMPDIR").map(PathBuf::from).into_iter().chain(cfg!(unix).then(|| "/var/tmp".into()))
}

pub struct DecodedSound {
    channels: usize,
    blocks: Vec<SampleBlock>,
    /// Until the file has been read to its end.
    source: Option<(Decoder, Resampler)>,
    /// Decoded, and less than a block.
    loose: Vec<f32>,
}

impl DecodedSound {
    pub fn new(decoder: Decoder) -> Self {
        let resampler = Resampler::new(decoder.rate, decoder.channels);
        Self { channels: decoder.channels, blocks: Vec::new(), source: Some((decoder, resampler)), loose: Vec::new() }
    }

    /// Decodes until the first `frames` are in blocks, or the file ends.
    pub fn decode_to(&mut self, frames: u64, storage: &Mutex<SampleStorage>) -> Result<()> {
        while ((self.blocks.len() * BLOCK) as u64) < frames {
            let Some((decoder, resampler)) = &mut self.source else { break };
            match decoder.read()? {
                Some(samples) => resampler.push(samples, &mut self.loose),
                None => self.source.take().into_iter().for_each(|(_, resampler)| resampler.finish(&mut self.loose)),
            }
            let size = BLOCK * self.channels;
            let ready = self.loose.len() - if self.source.is_some() { self.loose.len() % size } else { 0 };
            for block in self.loose[..ready].chunks(size) {
                self.blocks.push(locked(storage).put(block)?);
            }
            self.loose.drain(..ready);
        }
        self.loose.shrink_to_fit();
        Ok(())
    }

    /// Fills `out` from frame `from`, with silence past the end.
    pub fn read(&mut self, mut from: u64, mut out: &mut [Stereo], storage: &Mutex<SampleStorage>) -> Result<()> {
        self.decode_to(from + out.len() as u64, storage)?;
        out.fill([0.0; 2]);
        let mut fetched = Vec::new();
        while let Some(block) = self.blocks.get((from / BLOCK as u64) as usize).filter(|_| !out.is_empty()) {
            let within = (from % BLOCK as u64) as usize;
            let (now, later) = out.split_at_mut(out.len().min(BLOCK - within));
            let skip = within * self.channels;
            let samples = match *block {
                SampleBlock::Held(ref samples) => samples.get(skip..).unwrap_or_default(),
                SampleBlock::Spilled { byte, samples } => {
                    fetched.resize(samples.saturating_sub(skip).min(now.len() * self.channels), 0f32);
                    locked(storage).with_spill(|file| {
                        file.seek(SeekFrom::Start(byte + (skip * size_of::<f32>()) as u64))?;
                        file.read_exact(bytemuck::cast_slice_mut(&mut fetched))
                    })?;
                    &fetched
                }
            };
            match self.channels {
                1 => now.iter_mut().zip(samples).for_each(|(to, &sample)| *to = [sample; 2]),
                _ => now.iter_mut().zip(samples.as_chunks().0).for_each(|(to, frame)| *to = *frame),
            }
            from += now.len() as u64;
            out = later;
        }
        Ok(())
    }
}
