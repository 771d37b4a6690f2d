//! One picture, and ways to find things in it.

use std::path::Path;

use image::RgbImage;

pub type Rgb = [u8; 3];

/// Allows for the rounding of YUV and for H.264 on a flat colour.
const TOLERANCE: u8 = 8;

pub fn near(seen: Rgb, expected: Rgb, tolerance: u8) -> bool {
    seen.iter().zip(expected).all(|(level, expected)| level.abs_diff(expected) <= tolerance)
}

#[track_caller]
pub fn assert_colour(seen: Rgb, expected: Rgb, what: &str) {
    assert!(near(seen, expected, TOLERANCE), "{what}: saw {seen:?}, expected {expected:?}");
}

/// A box in pixels. `right` and `bottom` are outside it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub left: u32,
    pub top: u32,
    pub right: u32,
    pub bottom: u32,
}

impl Area {
    pub fn width(self) -> u32 {
        self.right - self.left
    }

    pub fn height(self) -> u32 {
        self.bottom - self.top
    }

    pub fn centre(self) -> (f32, f32) {
        ((self.left + self.right) as f32 / 2.0, (self.top + self.bottom) as f32 / 2.0)
    }
}

#[derive(Clone, PartialEq)]
pub struct Frame(pub RgbImage);

impl Frame {
    pub fn open(path: &Path) -> Self {
        Self(image::open(path).unwrap().into_rgb8())
    }

    pub fn size(&self) -> (u32, u32) {
        self.0.dimensions()
    }

    pub fn pixel(&self, x: u32, y: u32) -> Rgb {
        self.0.get_pixel(x, y).0
    }

    /// The pixel at these shares of the width and height.
    pub fn at(&self, x: f32, y: f32) -> Rgb {
        let place = |share: f32, side: u32| ((share * side as f32) as u32).min(side - 1);
        self.pixel(place(x, self.0.width()), place(y, self.0.height()))
    }

    pub fn row(&self, y: u32) -> Vec<Rgb> {
        (0..self.0.width()).map(|x| self.pixel(x, y)).collect()
    }

    pub fn count(&self, wanted: impl Fn(Rgb) -> bool) -> usize {
        self.0.pixels().filter(|pixel| wanted(pixel.0)).count()
    }

    /// The smallest box around the wanted pixels.
    pub fn bounds(&self, wanted: impl Fn(Rgb) -> bool) -> Option<Area> {
        let dots = self.0.enumerate_pixels().filter(|(_, _, pixel)| wanted(pixel.0));
        dots.map(|(x, y, _)| Area { left: x, top: y, right: x + 1, bottom: y + 1 }).reduce(|a, b| Area {
            left: a.left.min(b.left),
            top: a.top.min(b.top),
            right: a.right.max(b.right),
            bottom: a.bottom.max(b.bottom),
        })
    }

    /// The box around what has about this colour.
    pub fn find(&self, colour: Rgb) -> Option<Area> {
        self.bounds(|pixel| near(pixel, colour, 3 * TOLERANCE))
    }
}
