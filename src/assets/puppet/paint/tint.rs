//! Colours and gradients.

use super::shape::{Point, Px, at};
use crate::assets::puppet::curve::mix;
use crate::base::units::Rgb;

/// sRGB from 0 to 255, with straight alpha from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tint {
    pub rgb: [f32; 3],
    pub alpha: f32,
}

pub const fn hex(code: u32) -> Tint {
    Tint { rgb: [(code >> 16) as f32, (code >> 8 & 255) as f32, (code & 255) as f32], alpha: 1.0 }
}

/// The darkest colour of the palette. Nothing is drawn in black.
pub const PLUM: Tint = hex(0x2b1b33);
pub const CREAM: Tint = hex(0xfff3df);
pub const LAMPLIGHT: Tint = hex(0xffc46b);

impl Tint {
    #[inline]
    pub fn mix(self, other: Self, share: f32) -> Self {
        let [r, g, b] = self.rgb;
        let [red, green, blue] = other.rgb;
        Self {
            rgb: [mix(r, red, share), mix(g, green, share), mix(b, blue, share)],
            alpha: mix(self.alpha, other.alpha, share),
        }
    }

    #[inline]
    pub fn faint(self, alpha: f32) -> Self {
        Self { alpha: self.alpha * alpha, ..self }
    }

    /// In shadow, which leans to violet because grey shadows look dirty.
    pub fn shaded(self, amount: f32) -> Self {
        let [red, green, blue] = self.rgb;
        self.mix(Self { rgb: [red * 0.58, green * 0.42, blue * 0.52 + 14.0], ..self }, amount)
    }

    /// In strong light, which keeps more of the hue than [`lit`](Self::lit) does.
    pub fn bright(self, amount: f32) -> Self {
        self.mix(Self { rgb: self.rgb.map(|value| (value * 1.4 + 20.0).min(255.0)), ..self }, amount)
    }

    pub fn lit(self, amount: f32) -> Self {
        self.mix(Self { alpha: self.alpha, ..CREAM }, amount)
    }
}

impl From<Rgb> for Tint {
    fn from(colour: Rgb) -> Self {
        Self { rgb: colour.0.map(f32::from), alpha: 1.0 }
    }
}

/// A colour for each point, in the coordinates of the shape that is painted.
#[derive(Clone, Debug)]
pub enum Ink {
    Flat(Tint),
    /// Evenly spaced stops from the height `top` to the height `bottom`.
    Gradient {
        top: f32,
        bottom: f32,
        stops: Vec<Tint>,
    },
    /// From `inner` at the centre to `outer` at the rim of an ellipse, levelling off at both.
    RadialGradient {
        centre: Point,
        reach: Point,
        inner: Tint,
        outer: Tint,
    },
}

pub fn gradient(top: impl Px, bottom: impl Px, stops: &[Tint]) -> Ink {
    Ink::Gradient { top: top.px(), bottom: bottom.px(), stops: stops.to_vec() }
}

pub fn radial_gradient(centre: Point, across: impl Px, down: impl Px, inner: Tint, outer: Tint) -> Ink {
    Ink::RadialGradient { centre, reach: at(across, down), inner, outer }
}

impl Ink {
    #[inline]
    pub(super) fn at(&self, point: Point) -> Tint {
        match self {
            Self::Flat(tint) => *tint,
            Self::Gradient { top, bottom, stops } => {
                let place = ((point.y - top) / (bottom - top)).clamp(0.0, 0.9999) * (stops.len() - 1) as f32;
                let stop = place as usize;
                stops[stop].mix(stops[stop + 1], place - stop as f32)
            }
            Self::RadialGradient { centre, reach, inner, outer } => {
                let x = (point.x - centre.x) / reach.x;
                let y = (point.y - centre.y) / reach.y;
                let near = (1.0 - x * x - y * y).max(0.0);
                outer.mix(*inner, near * near * near)
            }
        }
    }
}

impl From<Tint> for Ink {
    fn from(tint: Tint) -> Self {
        Self::Flat(tint)
    }
}
