//! A throat: glides between speech sounds and voices them through five resonances.

use super::babble::{Sound, Throat};
use super::filter::Resonator;
use super::{SECOND, length_of};
use crate::assets::puppet::curve::{interval, mix, wave};
use crate::assets::puppet::dice::Dice;

/// Samples between two settings of the throat.
const STEP: usize = 96;
/// Harmonics above this add nothing but buzz.
const HIGHEST: f32 = 5_200.0;
const HARMONICS: usize = 64;

#[derive(Clone, Copy, Default)]
struct Complex(f32, f32);

impl Complex {
    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0 - self.1 * other.1, self.0 * other.1 + self.1 * other.0)
    }

    fn power(self) -> f32 {
        self.0 * self.0 + self.1 * self.1
    }

    fn over(self, other: Self) -> Self {
        self.times(Self(other.0 / other.power(), -other.1 / other.power()))
    }
}

/// A value that eases towards its target, as a muscle does.
#[derive(Clone, Copy)]
struct Glide([f32; 2]);

impl Glide {
    fn towards(&mut self, target: f32, seconds: f32) -> f32 {
        let share = (STEP as f32 / SECOND / seconds).min(1.0);
        self.0[0] = mix(self.0[0], target, share);
        self.0[1] = mix(self.0[1], self.0[0], share);
        self.0[1]
    }
}

pub fn utter(sounds: &[Sound], throat: &Throat, dice: &mut Dice) -> Vec<f32> {
    let mut samples = Vec::new();
    let mut formants = sounds[0].formants.map(|hertz| Glide([hertz; 2]));
    let mut pitch = Glide([sounds[0].pitch; 2]);
    let mut voicing = Glide([0.0; 2]);
    let mut hiss = Glide([0.0; 2]);
    let mut phase = 0.0;
    let mut before = [Complex::default(); HARMONICS];
    let mut wobble = Glide([0.0; 2]);
    let mut teeth = Resonator::default();
    let mut breath = Resonator::default();
    for sound in sounds {
        for _ in 0..length_of(sound.seconds) / STEP {
            let tremor = throat.tremor * wave(samples.len() as f32 / SECOND * 6.4);
            let jitter = wobble.towards(dice.between(-1, 1), 0.012);
            let hertz = throat.pitch * interval(pitch.towards(sound.pitch, 0.028) + tremor + jitter * 0.7);
            let tract = [0, 1, 2].map(|n| formants[n].towards(sound.formants[n], 0.013) * throat.smallness);
            let loudness = voicing.towards(sound.voicing, 0.009);
            let noise = hiss.towards(sound.hiss, 0.005);
            let after = harmonics(hertz, tract, throat, loudness);
            let count = ((HIGHEST / hertz) as usize + 2).min(HARMONICS);
            teeth.tune(sound.hiss_pitch * throat.smallness, 1_400.0);
            breath.tune(tract[1], 900.0);
            for step in 0..STEP {
                phase = (phase + hertz / SECOND) % 1.0;
                let turn = Complex(wave(phase + 0.25), wave(phase));
                let share = step as f32 / STEP as f32;
                let voiced = (0..count).rev().fold(Complex::default(), |sum, n| {
                    let from = before[n];
                    let to = after[n];
                    Complex(sum.0 + mix(from.0, to.0, share), sum.1 + mix(from.1, to.1, share)).times(turn)
                });
                let air = dice.between(-1, 1);
                samples.push(voiced.0 + teeth.band(air) * noise + breath.band(air) * throat.breath * loudness);
            }
            before = after;
        }
    }
    samples
}

/// The size and phase of each harmonic. Their total power is fixed, so no note booms on a resonance.
fn harmonics(pitch: f32, [first, second, third]: [f32; 3], throat: &Throat, loudness: f32) -> [Complex; HARMONICS] {
    let upper = [3_500.0, 4_400.0].map(|hertz| hertz * throat.smallness);
    let resonances = [(first, 120.0), (second, 140.0), (third, 220.0), (upper[0], 340.0), (upper[1], 480.0)];
    let mut all = [Complex::default(); HARMONICS];
    for (n, harmonic) in all.iter_mut().enumerate() {
        let hertz = pitch * (n + 1) as f32;
        let fade = ((HIGHEST - hertz) / 900.0).clamp(0.0, 1.0);
        let source = Complex(fade, 0.0).over(Complex(1.0, hertz / 420.0)).over(Complex(1.0, hertz / throat.brightness));
        *harmonic = resonances.iter().fold(source, |sum, (centre, width)| {
            sum.over(Complex(1.0 - hertz * hertz / (centre * centre), hertz * width / (centre * centre)))
        });
    }
    let gain = loudness / all.iter().map(|harmonic| harmonic.power()).sum::<f32>().sqrt();
    all.map(|harmonic| harmonic.times(Complex(gain, 0.0)))
}
