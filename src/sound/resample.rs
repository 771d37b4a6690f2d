//! Conversion to 48 kHz with a windowed-sinc filter that adds no delay.
//!
//! The resampling crates choose fused multiply-add at run time where a CPU has it, and so round differently from
//! one machine to the next. This filter adds its products in one fixed order.

use std::f64::consts::PI;

use crate::base::units::SAMPLE_RATE;

/// One sample, in the unit of positions between samples.
pub const WHOLE: u64 = SAMPLE_RATE as u64;
const LANES: usize = 16;
/// The filter's length, in samples at the lower of the two rates.
const TAPS: usize = 64;
/// The shape of a Kaiser window that holds the stop band 95 dB down.
const BETA: f64 = 9.5;
/// With these taps and this window, the stop band then begins at half the lower rate.
const CUTOFF: f64 = 0.4525;
/// Every usual rate needs fewer. An unusual one takes the nearest of these.
const MOST_PHASES: u64 = 4096;

/// The length at 48 kHz of `frames` at `rate`.
pub fn resampled_length(frames: u64, rate: u32) -> u64 {
    (frames * u64::from(SAMPLE_RATE)).div_ceil(rate.into())
}

/// Finds the sound between the samples of one rate.
pub struct Filter {
    pub rate: u32,
    /// How many samples of input go into one of output.
    pub taps: usize,
    phases: u64,
    /// `taps` weights for each phase.
    weights: Vec<f32>,
}

impl Filter {
    pub fn new(rate: u32) -> Self {
        let ratio = (f64::from(rate) / f64::from(SAMPLE_RATE)).max(1.0);
        let taps = ((TAPS as f64 * ratio) as usize).next_multiple_of(LANES);
        let repeats = |phases: &u64| (phases * u64::from(rate)).is_multiple_of(SAMPLE_RATE.into());
        let phases = (1..MOST_PHASES).find(repeats).unwrap_or(MOST_PHASES);
        let half = taps as f64 / 2.0;
        let scale = 2.0 * CUTOFF / ratio / bessel(BETA);
        let weight = |index: usize| {
            let distance = (index % taps) as f64 - (half - 1.0) - (index / taps) as f64 / phases as f64;
            let angle = 2.0 * PI * CUTOFF / ratio * distance;
            let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
            (scale * sinc * bessel(BETA * (1.0 - distance * distance / (half * half)).sqrt())) as f32
        };
        let weights = (0..taps * phases as usize).map(weight).collect();
        Self { rate, taps, phases, weights }
    }

    /// How many samples the input must have before the one that counts as its first.
    pub fn lead(&self) -> usize {
        self.taps / 2 - 1
    }

    /// The sound at `position` in `input`, which is in 48,000ths of a sample.
    pub fn sample(&self, input: &[f32], position: u64) -> f32 {
        let phase = (position % WHOLE * self.phases / WHOLE) as usize;
        dot(&self.weights[phase * self.taps..][..self.taps], &input[(position / WHOLE) as usize..])
    }
}

pub struct Resampler {
    filter: Filter,
    /// For each channel, the input that is still needed, after the silence that precedes the sound.
    input: Vec<Vec<f32>>,
    /// Where the next output falls in `input`, in 48,000ths of a sample.
    position: u64,
    taken: u64,
    given: u64,
}

impl Resampler {
    pub fn new(rate: u32, channels: usize) -> Self {
        let filter = Filter::new(rate);
        let input = vec![vec![0.0; filter.lead()]; channels];
        Self { filter, input, position: 0, taken: 0, given: 0 }
    }

    /// Takes interleaved samples, and appends to `out` all that they complete.
    pub fn push(&mut self, samples: &[f32], out: &mut Vec<f32>) {
        if self.filter.rate == SAMPLE_RATE {
            return out.extend_from_slice(samples);
        }
        let channels = self.input.len();
        for (channel, input) in self.input.iter_mut().enumerate() {
            input.extend(samples.iter().skip(channel).step_by(channels));
        }
        self.taken += (samples.len() / channels) as u64;
        self.drain(out);
    }

    /// Appends the last samples, which were waiting for input that will not come.
    pub fn finish(mut self, out: &mut Vec<f32>) {
        self.input.iter_mut().for_each(|input| input.resize(input.len() + self.filter.taps, 0.0));
        self.drain(out);
    }

    fn drain(&mut self, out: &mut Vec<f32>) {
        let due = resampled_length(self.taken, self.filter.rate);
        while self.given < due && (self.position / WHOLE) as usize + self.filter.taps <= self.input[0].len() {
            for input in &self.input {
                out.push(self.filter.sample(input, self.position));
            }
            self.position += u64::from(self.filter.rate);
            self.given += 1;
        }
        for input in &mut self.input {
            input.drain(..(self.position / WHOLE) as usize);
        }
        self.position %= WHOLE;
    }
}

/// The sum of the products, added in one fixed order. What is left over after the last 16 does not count.
pub fn dot(weights: &[f32], samples: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (weights, samples) in weights.as_chunks::<LANES>().0.iter().zip(samples.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += weights[lane] * samples[lane];
        }
    }
    let sums: [f32; 4] = std::array::from_fn(|at| (sums[at] + sums[at + 4]) + (sums[at + 8] + sums[at + 12]));
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

/// The modified Bessel function of order zero, which shapes the Kaiser window.
fn bessel(x: f64) -> f64 {
    let terms = (1..24).scan(1.0, |term, k| {
        *term *= x * x / f64::from(4 * k * k);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(hertz: f64, rate: u32, at: usize) -> f32 {
        (2.0 * PI * hertz * at as f64 / f64::from(rate)).sin() as f32
    }

    /// A fifth of a second of a full-scale tone.
    fn resampled(hertz: f64, rate: u32, block: usize) -> Vec<f32> {
        let tone: Vec<_> = (0..rate as usize / 5).map(|at| sine(hertz, rate, at)).collect();
        let mut resampler = Resampler::new(rate, 1);
        let mut out = Vec::new();
        tone.chunks(block).for_each(|block| resampler.push(block, &mut out));
        resampler.finish(&mut out);
        out
    }

    #[test]
    fn a_tone_keeps_its_pitch_level_and_phase_and_gains_no_images() {
        for rate in [8_000, 11_025, 16_000, 22_050, 22_255, 32_000, 44_100, 48_000, 88_200, 96_000, 384_000] {
            let hertz = 0.375 * f64::from(rate.min(48_000));
            let out = resampled(hertz, rate, 1000);
            assert_eq!(out.len(), 9600, "{rate}");
            let error = (1000..8600).map(|at| (out[at] - sine(hertz, 48_000, at)).abs()).fold(0.0, f32::max);
            let allowed = if rate == 22_255 { 1e-3 } else { 1e-4 };
            assert!(error < allowed, "{rate} Hz is off by {error}");
        }
    }

    #[test]
    fn what_is_too_high_for_48_khz_is_removed_not_folded_down() {
        for (hertz, rate) in [(24_500.0, 96_000), (40_000.0, 96_000), (30_000.0, 88_200)] {
            let left = resampled(hertz, rate, 1000)[1000..8600].iter().fold(0.0, |peak, s| s.abs().max(peak));
            assert!(left < 3e-5, "{hertz} Hz leaves {left}");
        }
    }

    #[test]
    fn the_size_of_the_blocks_does_not_matter() {
        assert_eq!(resampled(440.0, 44_100, 7), resampled(440.0, 44_100, 5000));
    }
}
