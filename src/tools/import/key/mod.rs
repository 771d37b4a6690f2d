//! The key: takes a screen out from behind a figure.
//!
//! Each picture is keyed alone, so any number can be keyed at once and in any order. All must fill their canvas and
//! have even sides.

mod blocks;
mod cells;
mod colour;
mod coloured;
mod faults;
mod grey;
mod grid;
mod matte;
mod mix;
mod screen;
mod search;
mod strands;
mod wedge;

use std::fmt;

use self::coloured::ColouredKey;
pub use self::faults::Fault;
use self::grey::GreyKey;
use self::screen::Screen;
use crate::base::units::Rgb;
use crate::base::yuv::Yuva709Image;

/// The key for one recording.
pub struct Keyer(Method);

enum Method {
    Coloured(ColouredKey),
    Grey(GreyKey),
}

impl Keyer {
    /// `samples` are one or more pictures of the recording. `None` if they have no screen, or none like `named`.
    pub fn new(samples: &[Yuva709Image], named: Option<Rgb>, tolerance: Option<f32>) -> Option<Self> {
        if let Some(key) = named.and_then(|named| GreyKey::new(named, tolerance)) {
            return Some(Self(Method::Grey(key)));
        }
        let screen = Screen::find(samples, named)?;
        Some(Self(Method::Coloured(ColouredKey::new(screen, samples, tolerance))))
    }

    pub fn cut(&self, picture: &Yuva709Image) -> Yuva709Image {
        match &self.0 {
            Method::Coloured(key) => key.cut(picture),
            Method::Grey(key) => key.cut(picture),
        }
    }
}

impl fmt::Display for Keyer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (colour, tolerance) = match &self.0 {
            Method::Coloured(key) => (key.screen.colour.rgb(), key.tolerance),
            Method::Grey(key) => (key.backdrop, key.tolerance),
        };
        write!(f, "{colour} with a tolerance of {:.0}%", tolerance * 100.0)
    }
}
