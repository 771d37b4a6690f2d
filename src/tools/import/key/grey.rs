//! Cuts a figure out of a white, grey or black backdrop, which has no hue to measure.

use super::blocks::{Blocks, KeyedPicture};
use super::colour::{Keyed, ramp};
use crate::base::units::Rgb;
use crate::base::yuv::Yuva709Image;

/// How far from the backdrop still counts as backdrop, unless the user says.
const TOLERANCE: f32 = 0.12;

/// A pixel is solid from this much further on.
const SOFTNESS: f32 = 0.08;

pub struct GreyKey {
    pub backdrop: Rgb,
    /// As a share of the way from black to white.
    pub tolerance: f32,
}

impl GreyKey {
    /// `None` for a colour that has a hue.
    pub fn new(backdrop: Rgb, tolerance: Option<f32>) -> Option<Self> {
        let [red, green, blue] = backdrop.0;
        let is_grey = red.max(green).max(blue) - red.min(green).min(blue) < 24;
        is_grey.then_some(Self { backdrop, tolerance: tolerance.unwrap_or(TOLERANCE) })
    }

    pub fn cut(&self, picture: &Yuva709Image) -> Yuva709Image {
        let blocks = Blocks::of(picture);
        let mut keyed = KeyedPicture::new(blocks);
        for y in 0..blocks.height {
            for x in 0..blocks.width {
                let colours = blocks.pixels((x, y)).map(|pixel| blocks.colour_of_pixel(pixel));
                let alphas = colours.map(|colour| self.alpha(colour.rgb()));
                if alphas == [1.0; 4] {
                    keyed.keep((x, y));
                } else if alphas != [0.0; 4] {
                    let pixel = |index: usize| Keyed { colour: colours[index], alpha: alphas[index] };
                    keyed.set((x, y), std::array::from_fn(pixel));
                }
            }
        }
        keyed.finish(picture)
    }

    #[inline]
    fn alpha(&self, colour: Rgb) -> f32 {
        let square = |channel: usize| (f32::from(colour.0[channel].abs_diff(self.backdrop.0[channel])) / 255.0).powi(2);
        let distance = ((square(0) + square(1) + square(2)) / 3.0).sqrt();
        ramp(distance, self.tolerance, self.tolerance + SOFTNESS)
    }
}
