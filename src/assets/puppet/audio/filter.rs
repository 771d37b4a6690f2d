//! A resonant filter, and the echo of a room.

use super::{SECOND, length_of};
use crate::assets::puppet::curve::{decay, mix, wave};

/// A band-pass filter that can be retuned while it sounds.
#[derive(Default)]
pub struct Resonator {
    feedback: [f32; 2],
    inputs: [f32; 2],
    outputs: [f32; 2],
}

impl Resonator {
    /// Both in hertz.
    pub fn tune(&mut self, centre: f32, width: f32) {
        let radius = decay(std::f32::consts::PI * width / SECOND);
        self.feedback = [(1.0 + radius * radius) * wave(centre / SECOND + 0.25), radius * radius];
    }

    pub fn band(&mut self, input: f32) -> f32 {
        let [near, far] = self.feedback;
        let output = (1.0 - far) / 2.0 * (input - self.inputs[1]) + near * self.outputs[0] - far * self.outputs[1];
        self.inputs = [input, self.inputs[0]];
        self.outputs = [output, self.outputs[0]];
        output
    }
}

/// Schroeder's reverberator, which dies away in about `seconds`. Each `channel` gets other delays.
pub fn echoes(dry: &[f32], seconds: f32, channel: usize) -> Vec<f32> {
    let mut wet = vec![0.0; dry.len()];
    for delay in [1_213, 1_361, 1_499, 1_657, 1_811, 1_949].map(|delay| delay + 29 * channel) {
        let mut ring = vec![0.0; delay];
        let mut dulled = 0.0;
        let feedback = decay(6.9 * delay as f32 / length_of(seconds) as f32);
        for (index, (dry, wet)) in dry.iter().zip(&mut wet).enumerate() {
            let echo = &mut ring[index % delay];
            *wet += *echo / 6.0;
            dulled = mix(dulled, *echo, 0.55);
            *echo = dry + dulled * feedback;
        }
    }
    for delay in [241, 373, 587].map(|delay| delay + 13 * channel) {
        let mut ring = vec![0.0; delay];
        for (index, wet) in wet.iter_mut().enumerate() {
            let echo = ring[index % delay];
            let input = *wet;
            *wet = echo - 0.55 * input;
            ring[index % delay] = input + 0.55 * *wet;
        }
    }
    wet
}
