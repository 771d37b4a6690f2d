//! Convolves a signal with an impulse response, in blocks that are counted from the signal's own start.
//!
//! Both are cut into blocks. Each pair of blocks gives a product two blocks long, and the products that start at the
//! same time are summed as spectra, always in the same order.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use symphonia::core::dsp::complex::Complex;
use symphonia::core::dsp::fft::{Fft, Ifft};

use super::Stereo;
use super::recent::Recent;
use super::signal::{BlockPart, Signal, block_parts};
use crate::base::report::Result;

const BLOCK: usize = 8192;
const FFT_SIZE: usize = 2 * BLOCK;
const ZERO: Complex<f32> = Complex::new(0.0, 0.0);
/// A block needs two sums, and the mix steps back by up to a block for its limiter.
const SUMS_KEPT: usize = 3;

/// One block, for each side, from 0 Hz to half the sample rate.
struct Spectrum {
    left: Vec<Complex<f32>>,
    right: Vec<Complex<f32>>,
}

impl Spectrum {
    /// One transform does both sides: the left as the real part, and the right as the imaginary.
    fn of(block: &[Stereo], fft: &mut Fft) -> Self {
        let mut both: Vec<_> = block.iter().map(|&[left, right]| Complex::new(left, right)).collect();
        both.resize(FFT_SIZE, ZERO);
        fft.fft_inplace(&mut both);
        let mut spectrum = Self::silent();
        for bin in 0..=BLOCK {
            let own = both[bin];
            let mirrored = both[(FFT_SIZE - bin) % FFT_SIZE];
            spectrum.left[bin] = Complex::new(0.5 * (own.re + mirrored.re), 0.5 * (own.im - mirrored.im));
            spectrum.right[bin] = Complex::new(0.5 * (own.im + mirrored.im), 0.5 * (mirrored.re - own.re));
        }
        spectrum
    }

    fn silent() -> Self {
        Self { left: vec![ZERO; BLOCK + 1], right: vec![ZERO; BLOCK + 1] }
    }

    fn add_product(&mut self, one: &Self, other: &Self) {
        add_product(&mut self.left, &one.left, &other.left);
        add_product(&mut self.right, &one.right, &other.right);
    }

    /// Two blocks of samples.
    fn samples(&self, ifft: &mut Ifft) -> Vec<Stereo> {
        let mut both = vec![ZERO; FFT_SIZE];
        for (bin, (left, right)) in self.left.iter().zip(&self.right).enumerate() {
            both[bin] = Complex::new(left.re - right.im, left.im + right.re);
            both[(FFT_SIZE - bin) % FFT_SIZE] = Complex::new(left.re + right.im, right.re - left.im);
        }
        ifft.ifft_inplace(&mut both);
        both.iter().map(|sample| [sample.re, sample.im]).collect()
    }
}

fn add_product(sums: &mut [Complex<f32>], one: &[Complex<f32>], other: &[Complex<f32>]) {
    for (sum, (one, other)) in sums.iter_mut().zip(one.iter().zip(other)) {
        sum.re += one.re * other.re - one.im * other.im;
        sum.im += one.re * other.im + one.im * other.re;
    }
}

/// An impulse response, ready to be convolved with.
pub struct ResponseSpectra {
    /// In samples.
    pub length: u64,
    blocks: Vec<Spectrum>,
}

impl ResponseSpectra {
    pub fn new(response: &[Stereo]) -> Self {
        let mut fft = Fft::new(FFT_SIZE);
        let blocks = response.chunks(BLOCK).map(|block| Spectrum::of(block, &mut fft)).collect();
        Self { length: response.len() as u64, blocks }
    }
}

pub struct Reverberated {
    convolver: Convolver,
    /// By the block at which they start.
    sums: Recent<u64, Vec<Stereo>>,
}

struct Convolver {
    source: Box<dyn Signal>,
    /// After this many blocks the source is silent.
    source_blocks: u64,
    response: Arc<ResponseSpectra>,
    /// The blocks of the source that still ring.
    spectra: BTreeMap<u64, Spectrum>,
    fft: Fft,
    ifft: Ifft,
}

impl Reverberated {
    /// `source` is silent after `length` samples.
    pub fn new(source: Box<dyn Signal>, length: u64, response: Arc<ResponseSpectra>) -> Self {
        let convolver = Convolver {
            source,
            source_blocks: length.div_ceil(BLOCK as u64),
            response,
            spectra: BTreeMap::new(),
            fft: Fft::new(FFT_SIZE),
            ifft: Ifft::new(FFT_SIZE),
        };
        Self { convolver, sums: Recent::new(SUMS_KEPT) }
    }

    fn sum(&mut self, block: u64) -> Result<Arc<Vec<Stereo>>> {
        self.sums.get_or_make(block, || self.convolver.sum(block))
    }
}

impl Signal for Reverberated {
    fn read(&mut self, from: u64, out: &mut [Stereo]) -> Result<()> {
        for BlockPart { block, within, out } in block_parts(BLOCK as u64, from, out) {
            let within = within as usize;
            match block.checked_sub(1) {
                Some(before) => out.copy_from_slice(&self.sum(before)?[BLOCK + within..][..out.len()]),
                None => out.fill([0.0; 2]),
            }
            let own = self.sum(block)?;
            for (sample, added) in out.as_flattened_mut().iter_mut().zip(own[within..].as_flattened()) {
                *sample += added;
            }
        }
        Ok(())
    }
}

impl Convolver {
    /// All the products that start at this block.
    fn sum(&mut self, block: u64) -> Result<Vec<Stereo>> {
        let oldest = (block + 1).saturating_sub(self.response.blocks.len() as u64);
        let ringing = oldest..self.source_blocks.min(block + 1);
        self.spectra.retain(|number, _| ringing.contains(number));
        let mut sum = Spectrum::silent();
        for number in ringing {
            let spectrum = match self.spectra.entry(number) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    let samples = self.source.read_span(number * BLOCK as u64, BLOCK)?;
                    entry.insert(Spectrum::of(&samples, &mut self.fft))
                }
            };
            sum.add_product(spectrum, &self.response.blocks[(block - number) as usize]);
        }
        Ok(sum.samples(&mut self.ifft))
    }
}
