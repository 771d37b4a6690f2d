//! Measures a sound file: its length, its level, its quiet points and its loudness from moment to moment.

use std::ops::Range;

use ebur128::{Channel, EbuR128, Mode};

use super::Stereo;
use super::resample::resampled_length;
use super::steady::{AmbienceLoop, ambience_loop};
use crate::base::report::{Error, Result};
use crate::base::units::Samples;
use crate::model::facts::{Envelope, Recording};

/// The step in which quiet points are found.
const TICK: Samples = Envelope::TICK;
const TICKS_A_SECOND: u64 = 100;

pub(super) fn unmeasurable(error: ebur128::Error) -> Error {
    Error::new(format!("cannot measure loudness: {error}"))
}

/// Listens to a recording once, at its own rate.
pub(super) struct Analyser {
    rate: u64,
    channels: usize,
    meter: EbuR128,
    /// The samples of a tick that is not complete yet.
    partial: Vec<f32>,
    frames: u64,
    /// The largest sample of each channel.
    peaks: [f32; 2],
    /// The power of each tick.
    ticks: Vec<f32>,
    /// The power of each tenth of a second, weighted as the ear weights it.
    tenths: Vec<f64>,
    /// For each channel, the sum of the ticks' means and the sum of their squares.
    means: [[f64; 2]; 2],
}

impl Analyser {
    pub fn new(rate: u32, channels: usize) -> Result<Self> {
        let mut meter = EbuR128::new(channels as u32, rate, Mode::M).map_err(unmeasurable)?;
        if channels == 1 {
            meter.set_channel(0, Channel::DualMono).map_err(unmeasurable)?;
        }
        let rate = rate.into();
        Ok(Self {
            rate,
            channels,
            meter,
            partial: Default::default(),
            frames: Default::default(),
            peaks: Default::default(),
            ticks: Default::default(),
            tenths: Default::default(),
            means: Default::default(),
        })
    }

    pub fn hear(&mut self, mut samples: &[f32]) -> Result<()> {
        self.frames += (samples.len() / self.channels) as u64;
        while !samples.is_empty() {
            let (now, later) = samples.split_at(samples.len().min(self.tick_size() - self.partial.len()));
            self.partial.extend_from_slice(now);
            if self.partial.len() == self.tick_size() {
                self.close_tick()?;
            }
            samples = later;
        }
        Ok(())
    }

    /// The samples in the current tick. It varies, since 22,050 is no multiple of 100.
    fn tick_size(&self) -> usize {
        let start = |tick: usize| (tick as u64 * self.rate / TICKS_A_SECOND) as usize;
        (start(self.ticks.len() + 1) - start(self.ticks.len())) * self.channels
    }

    fn close_tick(&mut self) -> Result<()> {
        let mut sum = 0.0;
        let mut squares = 0.0;
        for &sample in &self.partial {
            sum += f64::from(sample);
            squares += f64::from(sample) * f64::from(sample);
        }
        for (side, peak) in self.peaks.iter_mut().enumerate().take(self.channels) {
            let samples = self.partial[side..].iter().step_by(self.channels);
            *peak = samples.clone().fold(*peak, |peak, sample| sample.abs().max(peak));
            let mean = f64::from(samples.clone().sum::<f32>()) / samples.len() as f64;
            self.means[side] = [self.means[side][0] + mean, self.means[side][1] + mean * mean];
        }
        // The variance, because a cheap microphone's constant offset is not sound.
        let count = self.partial.len() as f64;
        self.ticks.push(((squares - sum * sum / count) / count).max(0.0) as f32);
        self.meter.add_frames_f32(&self.partial).map_err(unmeasurable)?;
        self.partial.clear();
        if self.ticks.len().is_multiple_of(10) {
            self.tenths.push(10f64.powf(self.meter.loudness_window(100).map_err(unmeasurable)? / 10.0));
        }
        Ok(())
    }

    /// The constant that a cheap microphone adds to each side. Levelled up with a quiet voice, it thumps at every cut.
    pub fn bias(&self) -> Stereo {
        [0, self.channels - 1].map(|side| {
            let [mean, square] = self.means[side].map(|sum| sum / self.ticks.len() as f64);
            // One that is smaller than its own wavering is part of the sound, and under 1e-4 it is rounding.
            if self.ticks.len() >= 10 && mean.abs() > 1e-4 && 2.0 * mean * mean > square { mean as f32 } else { 0.0 }
        })
    }

    /// How the recording would loop as ambience, if it is long enough to tell.
    pub fn ambience_loop(&self) -> Option<AmbienceLoop> {
        ambience_loop(&self.ticks)
    }

    pub fn finish(mut self) -> Result<Recording> {
        while !self.partial.is_empty() || !self.ticks.len().is_multiple_of(10) {
            self.partial.resize(self.tick_size(), 0.0);
            self.close_tick()?;
        }
        let length = Samples(resampled_length(self.frames, self.rate as u32));
        // BS.1770 listens 400 ms at a time, and so gives a shorter sound no level at all.
        let span = self.tenths.len().clamp(1, 4);
        let moments = self.tenths.windows(span).map(|tenths| tenths.iter().sum::<f64>() / span as f64);
        // Rounded, so that the last bits of one machine's logarithm never reach the mix.
        let level = (1000.0 * gated_mean(moments).log10()).round() / 100.0;
        let lone_side = (0..2).find(|&side| self.channels == 2 && self.peaks[side] > 30.0 * self.peaks[1 - side]);
        let peak = self.peaks[0].max(self.peaks[1]);
        let mut recording = Recording {
            length,
            level,
            peak,
            lone_side,
            other_track: None,
            syllables: Vec::new(),
            envelope: Envelope::default(),
        };
        if !recording.is_silent() {
            let time = |tick: usize| Samples(tick as u64 * TICK.0).min(length);
            let syllables = syllables(&self.ticks);
            recording.envelope = envelope(&self.ticks, &syllables);
            let syllables = syllables.into_iter().map(|ticks| time(ticks.start)..time(ticks.end));
            recording.syllables = syllables.filter(|syllable| !syllable.is_empty()).collect();
        }
        Ok(recording)
    }
}

/// The mean of the powers that are within 10 dB of the mean of all, so that pauses do not count.
pub(super) fn gated_mean(powers: impl Iterator<Item = f64> + Clone) -> f64 {
    let mean_above = |gate: f64| {
        let (sum, count) = powers.clone().filter(|&power| power > gate).fold((0.0, 0u32), |(s, n), p| (s + p, n + 1));
        sum / f64::from(count.max(1))
    };
    mean_above(mean_above(1e-9) / 10.0)
}

/// Hiss, breaths and clicks lie outside the syllables, and count as silence.
fn envelope(ticks: &[f32], syllables: &[Range<usize>]) -> Envelope {
    let spoken = syllables.iter().flat_map(Range::clone);
    let usual = gated_mean(spoken.clone().map(|tick| ticks[tick].into())) as f32;
    let mut levels = vec![0; ticks.len()];
    for tick in spoken {
        levels[tick] = ((ticks[tick] / usual).sqrt() * Envelope::USUAL).round() as u8;
    }
    Envelope(levels)
}

/// Splits ticks into runs of sound: at pauses, and at the dips between syllables that run together.
fn syllables(ticks: &[f32]) -> Vec<Range<usize>> {
    /// A shorter gap is only a dip, and a shorter sound only a click.
    const SHORTEST: usize = 4;
    let active = gated_mean(ticks.iter().map(|&power| power.into())) as f32;
    let mut sorted = ticks.to_vec();
    let hiss = *sorted.select_nth_unstable_by(ticks.len() / 20, f32::total_cmp).1;
    // Quiet is 25 dB under the voice, or just above the hiss in a noisy room.
    let quiet = (active / 300.0).max((hiss * 4.0).min(active / 10.0));

    let mut runs: Vec<Range<usize>> = Vec::new();
    for tick in (0..ticks.len()).filter(|&tick| ticks[tick] > quiet) {
        match runs.last_mut() {
            Some(run) if tick - run.end < SHORTEST => run.end = tick + 1,
            _ => runs.push(tick..tick + 1),
        }
    }
    // A line must not open on a breath or a click, unless there is nothing else.
    let is_speech = |run: &Range<usize>| run.len() >= SHORTEST && ticks[run.clone()].iter().any(|&p| p > active / 30.0);
    if runs.iter().any(is_speech) {
        runs.retain(is_speech);
    }
    runs.into_iter().flat_map(|run| split_at_dips(ticks, run)).collect()
}

fn split_at_dips(ticks: &[f32], run: Range<usize>) -> Vec<Range<usize>> {
    const NEAR: usize = 6;
    // Over two ticks, since a low voice has less than one pulse in each.
    let power = |tick: usize| ticks[tick - 1] + ticks[tick];
    let is_dip = |&tick: &usize| {
        let towers = |mut side: Range<usize>| {
            side.clone().all(|near| power(near) >= power(tick)) && side.any(|near| power(near) > 4.0 * power(tick))
        };
        towers(tick + 1 - NEAR..tick) && towers(tick + 1..tick + NEAR)
    };
    let mut parts = Vec::new();
    let mut start = run.start;
    for dip in (run.start + NEAR..run.end.saturating_sub(NEAR)).filter(is_dip) {
        if dip >= start + NEAR {
            parts.push(start..dip);
            start = dip;
        }
    }
    parts.push(start..run.end);
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn analysed(mono_48k: &[f32]) -> Recording {
        let mut analyser = Analyser::new(crate::base::units::SAMPLE_RATE, 1).unwrap();
        analyser.hear(mono_48k).unwrap();
        analyser.finish().unwrap()
    }

    /// A 1 kHz tone whose amplitude is given for each millisecond.
    fn tone(millis: usize, amplitude: impl Fn(usize) -> f32) -> Recording {
        let sample = |at: usize| amplitude(at / 48) * ((at % 48) as f32 * std::f32::consts::TAU / 48.0).sin();
        analysed(&(0..millis * 48).map(sample).collect::<Vec<_>>())
    }

    fn millis(recording: &Recording) -> Vec<(u64, u64)> {
        recording.syllables.iter().map(|syllable| (syllable.start.0 / 48, syllable.end.0 / 48)).collect()
    }

    #[test]
    fn a_tone_at_minus_20_db_on_both_speakers_is_minus_20_lufs_however_short() {
        for length in [200, 3000] {
            let level = tone(length, |_| 0.1).level;
            assert!((level + 20.0).abs() < 0.1, "{level} over {length} ms");
        }
    }

    #[test]
    fn quiet_points_are_pauses_and_dips_but_a_click_is_no_syllable() {
        let recording = tone(1500, |at| match at {
            50..55 | 200..500 | 800..1000 | 1020..1300 => 0.5,
            1000..1020 => 0.1,
            _ => 0.001,
        });
        assert_eq!(millis(&recording), [(200, 500), (800, 1010), (1010, 1300)]);
        assert_eq!(millis(&tone(1234, |_| 0.5)), [(0, 1234)]);
    }

    #[test]
    fn the_envelope_is_the_same_at_any_gain_and_is_zero_for_hiss_and_clicks() {
        for gain in [1.0, 0.02] {
            let recording = tone(1000, |at| match at {
                50..55 | 200..600 => 0.5 * gain,
                600..700 => 0.125 * gain,
                _ => 0.002 * gain,
            });
            let levels = [52, 100, 400, 650, 900, 5000].map(|at| recording.envelope.at(Samples::from_millis(at)));
            assert_eq!(levels, [0.0, 0.0, 1.0, 0.25, 0.0, 0.0]);
        }
    }

    #[test]
    fn nothing_and_hiss_are_silent_but_a_whisper_is_not() {
        assert!(tone(0, |_| 0.0).is_silent() && tone(500, |_| 0.0).is_silent() && tone(500, |_| 1e-4).is_silent());
        assert!(!tone(500, |_| 2e-3).is_silent());
    }
}
