//! The impulse responses of places: those that are built in, and a recorded one made fit for use.
//!
//! Each starts with the direct sound, so that lips stay in time, and leaves speech as loud as it was.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::curve::fade;
use super::{Stereo, amplitude};
use crate::base::units::{SAMPLE_RATE, Samples};
use crate::model::timeline::Acoustics;

/// What arrives within this many samples of the start is the direct sound.
const DIRECT: usize = Samples::from_millis(5).0 as usize;
/// This much is kept before a recording's first loud sample, since a filtered click swells.
const SWELL: usize = Samples::from_millis(1).0 as usize;

/// What a built-in response is made from.
pub struct Space {
    length: Samples,
    /// The time in which the reverberation falls by 60 dB, in seconds. The treble takes half as long.
    decay: f64,
    /// The silence between the direct sound and the reverberation.
    gap: Samples,
    /// The reverberation against the direct sound, in decibels.
    level: f64,
    reflections: &'static [Reflection],
}

struct Reflection {
    /// On the left and on the right.
    delay_millis: [u64; 2],
    /// Against the direct sound, in decibels.
    level: f64,
}

pub const ROOM: Space = Space {
    length: Acoustics::ROOM.tail,
    decay: 0.45,
    gap: Samples::from_millis(6),
    level: -11.0,
    reflections: &[
        Reflection { delay_millis: [7, 9], level: -16.0 },
        Reflection { delay_millis: [17, 13], level: -19.0 },
    ],
};

pub const HALL: Space = Space {
    length: Acoustics::HALL.tail,
    decay: 1.8,
    gap: Samples::from_millis(24),
    level: -6.0,
    reflections: &[
        Reflection { delay_millis: [23, 31], level: -15.0 },
        Reflection { delay_millis: [53, 43], level: -17.0 },
    ],
};

/// Next to no reverberation, and faint echoes from things far off.
pub const OUTDOORS: Space = Space {
    length: Acoustics::OUTDOORS.tail,
    decay: 0.3,
    gap: Samples::from_millis(12),
    level: -26.0,
    reflections: &[
        Reflection { delay_millis: [71, 89], level: -25.0 },
        Reflection { delay_millis: [163, 139], level: -32.0 },
    ],
};

impl Space {
    pub fn response(&self) -> Vec<Stereo> {
        let mut response = vec![[0.0; 2]; self.length.0 as usize];
        for side in 0..2 {
            for (frame, sample) in response.iter_mut().zip(self.indirect_sound(side)) {
                frame[side] = sample;
            }
        }
        response[0] = [1.0; 2];
        levelled(response)
    }

    /// Noise that dies away, and the reflections. Walls and air take the treble, and deep bass would only boom.
    fn indirect_sound(&self, side: usize) -> Vec<f32> {
        let mut random = ChaCha8Rng::seed_from_u64(side as u64);
        let step = f64::from(amplitude(-60.0 / (self.decay * f64::from(SAMPLE_RATE))));
        // Even noise from -1 to 1 has a power of a third, and the squares of the decay add up to 1 / (1 - step²).
        let scale = f64::from(amplitude(self.level)) * (3.0 * (1.0 - step * step)).sqrt();
        let mut left_of_it = 1.0;
        let mut below_treble = LowPass::new(3500.0);
        let mut sound = vec![0.0; self.length.0 as usize];
        for sample in &mut sound[self.gap.0 as usize..] {
            let noise = scale * (f64::from(random.next_u32()) / f64::from(1u32 << 31) - 1.0);
            let low = below_treble.filter(noise);
            *sample = (low + (noise - low) * left_of_it) * left_of_it;
            left_of_it *= step;
        }
        for reflection in self.reflections {
            let delay = Samples::from_millis(reflection.delay_millis[side]);
            sound[delay.0 as usize] += f64::from(amplitude(reflection.level));
        }

        let mut dulled = LowPass::new(7000.0);
        let mut bass = LowPass::new(90.0);
        let last_tenth = self.length.0 / 10;
        let finish = |(sample, to_go): (f64, u64)| {
            dulled.filter(sample - bass.filter(sample)) as f32 * fade(to_go.min(last_tenth), last_tenth)
        };
        sound.into_iter().zip((0..self.length.0).rev()).map(finish).collect()
    }
}

/// A response from a file, without the silence before it.
pub fn from_recording(mut response: Vec<Stereo>) -> Vec<Stereo> {
    let size = |frame: &Stereo| frame[0].abs().max(frame[1].abs());
    let peak = response.iter().map(size).fold(0.0, f32::max);
    let Some(onset) = response.iter().position(|frame| size(frame) > peak / 10.0) else { return Vec::new() };
    response.drain(..onset.saturating_sub(SWELL));
    strengthen_direct_sound(&mut response);
    levelled(response)
}

/// Many files hold the reverberation alone, or were made far from the source. Speech drowns in those, so the direct
/// sound is brought up to the level of all the rest.
fn strengthen_direct_sound(response: &mut [Stereo]) {
    let (direct, rest) = response.split_at_mut(DIRECT.min(response.len()));
    let lacking = speech_power(rest) - speech_power(direct);
    let sum = |frame: &Stereo| frame[0] + frame[1];
    let strongest = direct.iter_mut().max_by(|one, other| sum(one).abs().total_cmp(&sum(other).abs()));
    if let Some(frame) = strongest.filter(|_| lacking > 0.0) {
        let added = (lacking.sqrt() as f32).copysign(sum(frame));
        *frame = frame.map(|sample| sample + added);
    }
}

fn levelled(mut response: Vec<Stereo>) -> Vec<Stereo> {
    let gain = speech_power(&response).sqrt().recip() as f32;
    response.as_flattened_mut().iter_mut().for_each(|sample| *sample *= gain);
    response
}

/// The factor by which a response changes the power of speech, most of which lies between 150 and 1,500 Hz.
fn speech_power(response: &[Stereo]) -> f64 {
    let power = |response: &[Stereo], side: usize| {
        let mut bass = LowPass::new(150.0);
        let mut below_treble = LowPass::new(1500.0);
        // The filters ring on after a short response.
        let samples = response.iter().map(|frame| f64::from(frame[side])).chain([0.0; DIRECT]);
        let band = samples.map(|sample| below_treble.filter(sample - bass.filter(sample)));
        band.map(|sample| sample * sample).sum::<f64>()
    };
    (power(response, 0) + power(response, 1)) / (2.0 * power(&[[1.0; 2]], 0))
}

/// Takes 6 dB an octave off what is above its corner.
struct LowPass {
    share: f64,
    last: f64,
}

impl LowPass {
    fn new(hertz: f64) -> Self {
        let angle = std::f64::consts::TAU * hertz / f64::from(SAMPLE_RATE);
        Self { share: angle / (1.0 + angle), last: 0.0 }
    }

    fn filter(&mut self, sample: f64) -> f64 {
        self.last += self.share * (sample - self.last);
        self.last
    }
}
