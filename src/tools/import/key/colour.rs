//! Colours as a camera records them, for arithmetic.

use std::ops::{Add, Mul, Sub};

use crate::base::units::Rgb;
use crate::base::yuv::{to_rgb, to_yuv};

/// BT.709 in 8-bit levels, with black at zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Colour {
    pub luma: f32,
    pub cb: f32,
    pub cr: f32,
}

impl Colour {
    /// From Y, Cb and Cr as a picture stores them.
    #[inline]
    pub fn from_stored([y, cb, cr]: [f32; 3]) -> Self {
        Self { luma: y - 16.0, cb: cb - 128.0, cr: cr - 128.0 }
    }

    #[inline]
    pub fn stored(self) -> [u8; 3] {
        [(self.luma + 16.5) as u8, (self.cb + 128.5) as u8, (self.cr + 128.5) as u8]
    }

    pub fn from_rgb(rgb: Rgb) -> Self {
        Self::from_stored(to_yuv(rgb).map(f32::from))
    }

    pub fn rgb(self) -> Rgb {
        to_rgb(self.stored())
    }

    /// How far it is from grey.
    pub fn chroma(self) -> f32 {
        (self.cb * self.cb + self.cr * self.cr).sqrt()
    }

    /// In degrees: red is near 100, yellow 175, green 230 and blue 355.
    pub fn hue(self) -> f32 {
        self.cr.atan2(self.cb).to_degrees()
    }

    /// From 0 for a grey to 1. It stays the same in light and in shade.
    pub fn saturation(self) -> f32 {
        let [red, green, blue] = self.rgb().0.map(f32::from);
        let most = red.max(green).max(blue);
        (most - red.min(green).min(blue)) / most.max(1.0)
    }

    #[inline]
    pub fn dot(self, other: Self) -> f32 {
        self.luma * other.luma + self.cb * other.cb + self.cr * other.cr
    }

    pub fn mean(colours: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut sum = Self::default();
        let mut count = 0.0;
        for colour in colours {
            sum = sum + colour;
            count += 1.0;
        }
        (count > 0.0).then(|| sum * (1.0 / count))
    }
}

impl Add for Colour {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { luma: self.luma + other.luma, cb: self.cb + other.cb, cr: self.cr + other.cr }
    }
}

impl Sub for Colour {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { luma: self.luma - other.luma, cb: self.cb - other.cb, cr: self.cr - other.cr }
    }
}

impl Mul<f32> for Colour {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f32) -> Self {
        Self { luma: self.luma * factor, cb: self.cb * factor, cr: self.cr * factor }
    }
}

/// A pixel of the result, with straight alpha from 0 to 1.
#[derive(Clone, Copy, Default)]
pub struct Keyed {
    pub colour: Colour,
    pub alpha: f32,
}

/// The degrees between two hues, the shorter way round.
pub fn degrees_between(one: f32, other: f32) -> f32 {
    ((one - other + 180.0).rem_euclid(360.0) - 180.0).abs()
}

/// The colour or the number that lies `share` of the way from one to another.
#[inline]
pub fn between<T: Add<Output = T> + Mul<f32, Output = T>>(from: T, to: T, share: f32) -> T {
    from * (1.0 - share) + to * share
}

/// 0 at `zero` and beyond, 1 at `one` and beyond, and even between them. Either may be the greater.
#[inline]
pub fn ramp(value: f32, zero: f32, one: f32) -> f32 {
    ((value - zero) / (one - zero)).clamp(0.0, 1.0)
}

/// The value that `share` of them are under.
pub fn percentile(mut values: Vec<f32>, share: f32) -> Option<f32> {
    let rank = (values.len().checked_sub(1)? as f32 * share) as usize;
    Some(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
}
