//! A picture as blocks: the squares of four pixels that share one sample of colour.
//!
//! Every picture here fills its canvas and has even sides.

use super::colour::{Colour, Keyed, between};
use super::grid::Place;
use crate::base::yuv::{Plane, Yuva709Image};

/// One pixel of a block.
#[derive(Clone, Copy)]
pub struct Pixel {
    pub place: Place,
    block: Place,
    /// The block that lies diagonally nearest to it.
    neighbour: Place,
}

impl Pixel {
    /// Its share of something that is known for each block.
    #[inline]
    pub fn interpolate(self, of_block: impl Fn(Place) -> f32) -> f32 {
        let in_row = |y| between(of_block((self.block.0, y)), of_block((self.neighbour.0, y)), 0.25);
        between(in_row(self.block.1), in_row(self.neighbour.1), 0.25)
    }
}

#[derive(Clone, Copy)]
pub struct Blocks<'a> {
    pub picture: &'a Yuva709Image,
    pub width: usize,
    pub height: usize,
}

impl<'a> Blocks<'a> {
    pub fn of(picture: &'a Yuva709Image) -> Self {
        let size = picture.planes[1].size;
        Self { picture, width: size.width as usize, height: size.height as usize }
    }

    /// The picture's longer side, in pixels.
    pub fn longer_side(self) -> f32 {
        2.0 * self.width.max(self.height) as f32
    }

    #[inline]
    pub fn pixels(self, block: Place) -> [Pixel; 4] {
        let (x, y) = block;
        let columns = [x.saturating_sub(1), (x + 1).min(self.width - 1)];
        let rows = [y.saturating_sub(1), (y + 1).min(self.height - 1)];
        let pixel = |right: usize, lower: usize| Pixel {
            place: (2 * x + right, 2 * y + lower),
            block,
            neighbour: (columns[right], rows[lower]),
        };
        [pixel(0, 0), pixel(1, 0), pixel(0, 1), pixel(1, 1)]
    }

    /// Of the pixel at this place.
    #[inline]
    pub fn luma(self, pixel: Place) -> f32 {
        level(&self.picture.planes[0], pixel) - 16.0
    }

    #[inline]
    pub fn colour(self, block: Place) -> Colour {
        let [luma, cb, cr] = &self.picture.planes;
        let x = 2 * block.0;
        let y = 2 * block.1;
        let in_row = |y| level(luma, (x, y)) + level(luma, (x + 1, y));
        Colour::from_stored([0.25 * (in_row(y) + in_row(y + 1)), level(cb, block), level(cr, block)])
    }

    #[inline]
    pub fn colour_of_pixel(self, pixel: Pixel) -> Colour {
        let [luma, cb, cr] = &self.picture.planes;
        let smooth = |plane| pixel.interpolate(|block| level(plane, block));
        Colour::from_stored([level(luma, pixel.place), smooth(cb), smooth(cr)])
    }
}

#[inline]
fn level(plane: &Plane, (x, y): Place) -> f32 {
    f32::from(plane.data[y * plane.size.width as usize + x])
}

/// A keyed picture in the making. It starts with the recorded colours, all clear.
pub struct KeyedPicture {
    planes: [Plane; 3],
    alpha: Plane,
    /// In blocks.
    width: usize,
}

impl KeyedPicture {
    pub fn new(blocks: Blocks) -> Self {
        let Yuva709Image { canvas, planes, .. } = blocks.picture;
        Self { planes: planes.clone(), alpha: Plane::filled(*canvas, 0), width: blocks.width }
    }

    /// Makes a block solid, just as it was recorded.
    #[inline]
    pub fn keep(&mut self, block: Place) {
        for index in self.pixel_indices(block) {
            self.alpha.data[index] = 255;
        }
    }

    #[inline]
    pub fn set_chroma(&mut self, (x, y): Place, colour: Colour) {
        let [_, cb, cr] = colour.stored();
        self.planes[1].data[y * self.width + x] = cb;
        self.planes[2].data[y * self.width + x] = cr;
    }

    /// `pixels` are in the order of [`Blocks::pixels`].
    pub fn set(&mut self, block: Place, pixels: [Keyed; 4]) {
        let mut sum = Colour::default();
        let mut weight = 0.0;
        for (index, Keyed { colour, alpha }) in self.pixel_indices(block).into_iter().zip(pixels) {
            self.planes[0].data[index] = colour.stored()[0].clamp(16, 235);
            self.alpha.data[index] = (255.0 * alpha + 0.5) as u8;
            sum = sum + colour * alpha;
            weight += alpha;
        }
        if weight > 0.0 {
            self.set_chroma(block, sum * (1.0 / weight));
        }
    }

    #[inline]
    fn pixel_indices(&self, (x, y): Place) -> [usize; 4] {
        let upper = 4 * y * self.width + 2 * x;
        let lower = upper + 2 * self.width;
        [upper, upper + 1, lower, lower + 1]
    }

    /// What was transparent in the recording stays so.
    pub fn finish(mut self, recorded: &Yuva709Image) -> Yuva709Image {
        if let Some(given) = &recorded.alpha {
            for (alpha, &given) in self.alpha.data.iter_mut().zip(&given.data) {
                *alpha = ((u16::from(*alpha) * u16::from(given) + 127) / 255) as u8;
            }
        }
        Yuva709Image { canvas: recorded.canvas, bounds: recorded.bounds, planes: self.planes, alpha: Some(self.alpha) }
    }
}
