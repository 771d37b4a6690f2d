//! The mix taken apart into voices, music, effects and ambience, which add up to it.
//!
//! The limiter hears only their sum. So each is mixed without it, and then turned down by as much as the sum was.

use super::{Mix, SoundStore};
use crate::base::report::Result;
use crate::base::units::Samples;
use crate::model::timeline::{Bus, Sound};

/// Below this, the ratio of two samples is mostly their rounding.
const TOO_QUIET_TO_COMPARE: f32 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stem {
    Voices,
    Music,
    Effects,
    Ambience,
}

impl Stem {
    pub const ALL: [Self; 4] = [Self::Voices, Self::Music, Self::Effects, Self::Ambience];

    fn of(bus: Bus) -> Self {
        match bus {
            Bus::Voice => Self::Voices,
            Bus::Music | Bus::Jingle => Self::Music,
            Bus::Sfx => Self::Effects,
            Bus::Ambience => Self::Ambience,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Voices => "Voices",
            Self::Music => "Music",
            Self::Effects => "Effects",
            Self::Ambience => "Ambience",
        }
    }
}

pub struct Stems {
    solos: [Mix; 4],
    /// What the limiter last did to the left and to the right channel.
    gains: [f32; 2],
}

impl Stems {
    /// Takes what [`Mix::new`] took, and starts at `position`.
    pub fn new(sounds: &[Sound], length: Samples, store: &SoundStore, gain_db: f32, position: Samples) -> Self {
        let solo = |stem| {
            let mut mix = Mix::new(sounds, length, store, gain_db).solo(|bus| Stem::of(bus) == stem);
            mix.seek(position);
            mix
        };
        Self { solos: Stem::ALL.map(solo), gains: [1.0; 2] }
    }

    /// Takes apart the next stretch of the mix, in the order of [`Stem::ALL`]. All are interleaved stereo.
    pub fn split(&mut self, mixed: &[f32]) -> Result<[Vec<f32>; 4]> {
        let mut stems = Stem::ALL.map(|_| vec![0.0; mixed.len()]);
        for (solo, stem) in self.solos.iter_mut().zip(&mut stems) {
            solo.read(stem)?;
        }
        for (at, &wanted) in mixed.iter().enumerate() {
            let parts = stems.each_ref().map(|stem| stem[at]);
            let sum: f32 = parts.iter().sum();
            let gain = &mut self.gains[at % 2];
            if sum.abs() > TOO_QUIET_TO_COMPARE {
                *gain = wanted / sum;
            }
            for (stem, part) in stems.iter_mut().zip(adding_up_to(wanted, parts.map(|part| part * *gain))) {
                stem[at] = part;
            }
        }
        Ok(stems)
    }
}

/// Gives what is missing from the sum to the loudest part that has room for it.
///
/// Parts that cancel may each pass full scale, where a file would clip them.
fn adding_up_to(wanted: f32, parts: [f32; 4]) -> [f32; 4] {
    let mut parts = parts.map(|part| part.clamp(-1.0, 1.0));
    let missing = wanted - parts.iter().sum::<f32>();
    let with_room = parts.iter_mut().filter(|part| (**part + missing).abs() <= 1.0);
    if let Some(loudest) = with_room.max_by(|one, other| one.abs().total_cmp(&other.abs())) {
        *loudest += missing;
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_would_be_clipped_moves_to_a_part_that_is_not_silent() {
        assert_eq!(adding_up_to(0.5, [1.25, -0.75, 0.0, 0.0]), [1.0, -0.5, 0.0, 0.0]);
        assert_eq!(adding_up_to(0.25, [0.0, -1.5, 1.75, 0.0]), [0.0, -0.75, 1.0, 0.0]);
    }
}
