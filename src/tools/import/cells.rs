//! A coarse grid over a picture, on which light and colour are measured. Cells count row after row.

use std::ops::Range;

use image::{Rgba, RgbaImage};

use crate::base::units::Size;

/// How many cells lie along the picture's longer side.
const ALONG: u32 = 96;

/// Red, green and blue, from 0 to 255.
pub type Colour = [f32; 3];

pub fn colour_of(&Rgba([red, green, blue, _]): &Rgba<u8>) -> Colour {
    [red, green, blue].map(f32::from)
}

pub fn luma([red, green, blue]: Colour) -> f32 {
    0.2126 * red + 0.7152 * green + 0.0722 * blue
}

/// The colour that lies `share` of the way from one to another.
pub fn between(from: Colour, to: Colour, share: f32) -> Colour {
    [0, 1, 2].map(|channel| from[channel] + (to[channel] - from[channel]) * share)
}

#[derive(Clone, Copy)]
pub struct Cells {
    picture: Size,
    pub grid: Size,
}

impl Cells {
    pub fn over(picture: &RgbaImage) -> Self {
        let (width, height) = picture.dimensions();
        let side = width.max(height).div_ceil(ALONG).max(4);
        Self { picture: Size::new(width, height), grid: Size::new(width.div_ceil(side), height.div_ceil(side)) }
    }

    pub fn all(self) -> Range<usize> {
        0..self.grid.area()
    }

    /// A cell's column and row.
    pub fn place(self, cell: usize) -> (u32, u32) {
        (cell as u32 % self.grid.width, cell as u32 / self.grid.width)
    }

    pub fn pixels(self, cell: usize) -> impl Iterator<Item = (u32, u32)> + Clone {
        let span = |at: u32, cells: u32, pixels: u32| at * pixels / cells..(at + 1) * pixels / cells;
        let (column, row) = self.place(cell);
        let across = span(column, self.grid.width, self.picture.width);
        span(row, self.grid.height, self.picture.height).flat_map(move |y| across.clone().map(move |x| (x, y)))
    }

    /// The share of a cell's pixels for which `test` holds.
    pub fn share(self, cell: usize, test: impl Fn((u32, u32)) -> bool) -> f32 {
        let (passed, all) =
            self.pixels(cell).fold((0u32, 0u32), |(passed, all), at| (passed + u32::from(test(at)), all + 1));
        passed as f32 / all as f32
    }

    /// A cell and those up to `reach` cells from it.
    pub fn around(self, cell: usize, reach: u32) -> impl Iterator<Item = usize> + Clone {
        let span = move |at: u32, end: u32| at.saturating_sub(reach)..(at + reach + 1).min(end);
        let (column, row) = self.place(cell);
        let Size { width, height } = self.grid;
        span(row, height).flat_map(move |y| span(column, width).map(move |x| (y * width + x) as usize))
    }

    /// Where a pixel lies, counted in cells from the centre of the first.
    pub fn position(self, (x, y): (u32, u32)) -> (f32, f32) {
        let along = |pixel: u32, cells: u32, pixels: u32| {
            ((pixel as f32 + 0.5) * cells as f32 / pixels as f32 - 0.5).clamp(0.0, cells as f32 - 1.0)
        };
        (along(x, self.grid.width, self.picture.width), along(y, self.grid.height, self.picture.height))
    }

    /// Marks every cell within `reach` of a marked one.
    pub fn grown(self, marked: &[bool], reach: u32) -> Vec<bool> {
        self.all().map(|cell| self.around(cell, reach).any(|near| marked[near])).collect()
    }

    /// Spreads the known colours inward, ring by ring, over the rest.
    pub fn filled_in(self, mut known: Vec<Option<Colour>>, otherwise: Colour) -> Vec<Colour> {
        loop {
            let from_around = |cell| Some((cell, mean(self.around(cell, 1).filter_map(|near| known[near]))?));
            let ring: Vec<_> = self.all().filter(|&cell| known[cell].is_none()).filter_map(from_around).collect();
            if ring.is_empty() {
                return known.into_iter().map(|colour| colour.unwrap_or(otherwise)).collect();
            }
            ring.into_iter().for_each(|(cell, colour)| known[cell] = Some(colour));
        }
    }

    /// Each cell's mean colour. One that is wholly transparent counts as black.
    pub fn colours(self, picture: &RgbaImage) -> Vec<Colour> {
        let visible = |cell| self.pixels(cell).map(|at| &picture[at]).filter(|pixel| pixel[3] > 0).map(colour_of);
        self.all().map(|cell| mean(visible(cell)).unwrap_or_default()).collect()
    }
}

pub fn mean(colours: impl Iterator<Item = Colour>) -> Option<Colour> {
    let add = |(sum, count): (Colour, f32), [r, g, b]: Colour| ([sum[0] + r, sum[1] + g, sum[2] + b], count + 1.0);
    let (sum, count) = colours.fold(([0.0; 3], 0.0), add);
    (count > 0.0).then(|| sum.map(|value| value / count))
}

/// How much the cell at a place counts at a position: 1 at its centre, falling evenly to 0 at `reach` cells from there.
#[inline]
pub fn weight((column, row): (u32, u32), (x, y): (f32, f32), reach: f32) -> f32 {
    let along = |cell: u32, at: f32| (reach - (at - cell as f32).abs()).max(0.0);
    along(column, x) * along(row, y) / (reach * reach)
}
