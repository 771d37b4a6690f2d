//! Plays a signal higher and faster, or lower and slower, as a tape does.

use std::sync::Arc;

use super::Stereo;
use super::resample::{Filter, WHOLE};
use super::signal::Signal;
use crate::base::report::Result;
use crate::base::units::SAMPLE_RATE;

/// Rates are multiples of this many hertz. That keeps their filters small, and is within four cents of any pitch.
const RATE_STEP: u32 = 50;

/// How many samples of a recording must pass in a second for it to sound this much higher.
pub fn rate_for(semitones: f32) -> u32 {
    let exact = f64::from(SAMPLE_RATE) * (f64::from(semitones) / 12.0).exp2();
    (exact / f64::from(RATE_STEP)).round() as u32 * RATE_STEP
}

/// A signal that is taken to be at the filter's rate.
pub struct Resampled {
    pub source: Box<dyn Signal>,
    pub filter: Arc<Filter>,
}

impl Signal for Resampled {
    fn read(&mut self, from: u64, out: &mut [Stereo]) -> Result<()> {
        let rate = u64::from(self.filter.rate);
        let first = from * rate / WHOLE;
        let last = (from + out.len() as u64) * rate / WHOLE;
        let mut input = vec![[0.0; 2]; (last - first) as usize + self.filter.taps];
        let lead = self.filter.lead() as u64;
        let before_the_start = lead.saturating_sub(first) as usize;
        self.source.read(first.saturating_sub(lead), &mut input[before_the_start..])?;

        let sides = [0, 1].map(|side| input.iter().map(|frame| frame[side]).collect::<Vec<f32>>());
        for (at, frame) in (from..).zip(out) {
            let position = at * rate - first * WHOLE;
            *frame = [self.filter.sample(&sides[0], position), self.filter.sample(&sides[1], position)];
        }
        Ok(())
    }
}
