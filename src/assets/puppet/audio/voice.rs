//! Formant synthesis: glides from one speech sound to the next, through five resonances.

use super::filter::Resonator;
use super::{SECOND, length_of};
use crate::assets::puppet::curve::{interval, mix, wave};
use crate::assets::puppet::random::SeededRandom;

/// Pitch and formants are updated once in this many samples.
const STEP: usize = 96;
/// Harmonics above this add nothing but buzz.
const HIGHEST: f32 = 5_200.0;
const HARMONICS: usize = 64;

/// What makes one voice differ from another.
pub struct Timbre {
    /// Hertz.
    pub pitch: f32,
    /// 1 is a grown man's mouth. A smaller mouth has higher resonances.
    pub smallness: f32,
    /// The frequency above which the voice is softened.
    pub brightness: f32,
    pub breath: f32,
    /// Semitones of quaver.
    pub tremor: f32,
}

/// One vowel or consonant.
#[derive(Clone, Copy)]
pub struct Phoneme {
    pub seconds: f32,
    pub formants: [f32; 3],
    /// Semitones above the voice's own pitch.
    pub pitch: f32,
    pub voicing: f32,
    pub hiss: f32,
    pub hiss_pitch: f32,
}

#[derive(Clone, Copy, Default)]
struct Complex {
    re: f32,
    im: f32,
}

impl Complex {
    fn new(re: f32, im: f32) -> Self {
        Self { re, im }
    }

    fn times(self, other: Self) -> Self {
        Self::new(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
    }

    fn power(self) -> f32 {
        self.re * self.re + self.im * self.im
    }

    fn over(self, other: Self) -> Self {
        self.times(Self::new(other.re / other.power(), -other.im / other.power()))
    }
}

/// A value that eases towards its target, as a muscle does.
#[derive(Clone, Copy)]
struct Glide {
    /// The target, smoothed once.
    halfway: f32,
    /// The target, smoothed twice.
    value: f32,
}

impl Glide {
    fn at(value: f32) -> Self {
        Self { halfway: value, value }
    }

    fn towards(&mut self, target: f32, seconds: f32) -> f32 {
        let share = (STEP as f32 / SECOND / seconds).min(1.0);
        self.halfway = mix(self.halfway, target, share);
        self.value = mix(self.value, self.halfway, share);
        self.value
    }
}

pub fn utter(phonemes: &[Phoneme], timbre: &Timbre, random: &mut SeededRandom) -> Vec<f32> {
    let mut samples = Vec::new();
    let mut formants = phonemes[0].formants.map(Glide::at);
    let mut pitch = Glide::at(phonemes[0].pitch);
    let mut voicing = Glide::at(0.0);
    let mut hiss = Glide::at(0.0);
    let mut phase = 0.0;
    let mut before = [Complex::default(); HARMONICS];
    let mut wobble = Glide::at(0.0);
    let mut teeth = Resonator::default();
    let mut breath = Resonator::default();
    for phoneme in phonemes {
        for _ in 0..length_of(phoneme.seconds) / STEP {
            let tremor = timbre.tremor * wave(samples.len() as f32 / SECOND * 6.4);
            let jitter = wobble.towards(random.between(-1, 1), 0.012);
            let hertz = timbre.pitch * interval(pitch.towards(phoneme.pitch, 0.028) + tremor + jitter * 0.7);
            let tract = [0, 1, 2].map(|n| formants[n].towards(phoneme.formants[n], 0.013) * timbre.smallness);
            let loudness = voicing.towards(phoneme.voicing, 0.009);
            let noise = hiss.towards(phoneme.hiss, 0.005);
            let after = harmonics(hertz, tract, timbre, loudness);
            let count = ((HIGHEST / hertz) as usize + 2).min(HARMONICS);
            teeth.tune(phoneme.hiss_pitch * timbre.smallness, 1_400.0);
            breath.tune(tract[1], 900.0);
            for step in 0..STEP {
                phase = (phase + hertz / SECOND) % 1.0;
                let turn = Complex::new(wave(phase + 0.25), wave(phase));
                let share = step as f32 / STEP as f32;
                let voiced = (0..count).rev().fold(Complex::default(), |sum, n| {
                    let from = before[n];
                    let to = after[n];
                    Complex::new(sum.re + mix(from.re, to.re, share), sum.im + mix(from.im, to.im, share)).times(turn)
                });
                let air = random.between(-1, 1);
                samples.push(voiced.re + teeth.band(air) * noise + breath.band(air) * timbre.breath * loudness);
            }
            before = after;
        }
    }
    samples
}

/// The size and phase of each harmonic. Their total power is fixed, so no note booms on a resonance.
fn harmonics(pitch: f32, [first, second, third]: [f32; 3], timbre: &Timbre, loudness: f32) -> [Complex; HARMONICS] {
    let upper = [3_500.0, 4_400.0].map(|hertz| hertz * timbre.smallness);
    let resonances = [(first, 120.0), (second, 140.0), (third, 220.0), (upper[0], 340.0), (upper[1], 480.0)];
    let mut all = [Complex::default(); HARMONICS];
    for (n, harmonic) in all.iter_mut().enumerate() {
        let hertz = pitch * (n + 1) as f32;
        let fade = ((HIGHEST - hertz) / 900.0).clamp(0.0, 1.0);
        let source = Complex::new(fade, 0.0)
            .over(Complex::new(1.0, hertz / 420.0))
            .over(Complex::new(1.0, hertz / timbre.brightness));
        *harmonic = resonances.iter().fold(source, |sum, (centre, width)| {
            sum.over(Complex::new(1.0 - hertz * hertz / (centre * centre), hertz * width / (centre * centre)))
        });
    }
    let gain = loudness / all.iter().map(|harmonic| harmonic.power()).sum::<f32>().sqrt();
    all.map(|harmonic| harmonic.times(Complex::new(gain, 0.0)))
}
