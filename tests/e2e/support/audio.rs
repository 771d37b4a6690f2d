//! One decoded channel at 48 kHz, measured over spans of seconds.

use std::f64::consts::TAU;
use std::ops::Range;

const RATE: f64 = 48_000.0;

pub struct Audio(pub Vec<f32>);

impl Audio {
    pub fn seconds(&self) -> f64 {
        self.0.len() as f64 / RATE
    }

    #[track_caller]
    pub fn span(&self, seconds: Range<f64>) -> &[f32] {
        &self.0[(seconds.start * RATE) as usize..(seconds.end * RATE) as usize]
    }

    /// 1 is full scale.
    #[track_caller]
    pub fn peak(&self, seconds: Range<f64>) -> f32 {
        self.span(seconds).iter().fold(0.0, |peak, sample| sample.abs().max(peak))
    }

    /// The level in dBFS of the sine at this frequency: 0 for one of full scale.
    #[track_caller]
    pub fn level_at(&self, hertz: f64, seconds: Range<f64>) -> f64 {
        let span = self.span(seconds);
        let mut real = 0.0;
        let mut imaginary = 0.0;
        for (n, &sample) in span.iter().enumerate() {
            let hann = 1.0 - (TAU * n as f64 / span.len() as f64).cos();
            let (sin, cos) = (TAU * hertz * n as f64 / RATE).sin_cos();
            real += f64::from(sample) * hann * cos;
            imaginary += f64::from(sample) * hann * sin;
        }
        20.0 * (2.0 * real.hypot(imaginary) / span.len() as f64).log10()
    }

    /// The time of the first sample from `from` on that is louder than `threshold`.
    pub fn onset(&self, from: f64, threshold: f32) -> Option<f64> {
        let skipped = (from * RATE) as usize;
        self.0[skipped..].iter().position(|sample| sample.abs() > threshold).map(|n| (skipped + n) as f64 / RATE)
    }
}
