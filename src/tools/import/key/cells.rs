//! A coarse grid over a picture, on which light and colour are measured.

use std::ops::Range;

use super::blocks::Blocks;
use super::colour::Colour;
use super::grid::{Grid, Place};
use crate::base::yuv::Plane;

/// How many cells lie along the picture's longer side.
const ALONG: usize = 96;

#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub blocks: Blocks<'a>,
    /// In blocks. The last column and the last row may be narrower.
    side: usize,
}

impl<'a> Cells<'a> {
    pub fn over(blocks: Blocks<'a>) -> Self {
        Self { blocks, side: blocks.width.max(blocks.height).div_ceil(ALONG).max(2) }
    }

    /// A value for each cell.
    pub fn grid<T: Copy>(self, value: impl FnMut(Place) -> T) -> Grid<T> {
        Grid::from_fn(self.blocks.width.div_ceil(self.side), self.blocks.height.div_ceil(self.side), value)
    }

    pub fn blocks_in(self, cell: Place) -> impl Iterator<Item = Place> + use<> {
        let [columns, rows] = self.spans(cell);
        rows.flat_map(move |y| columns.clone().map(move |x| (x, y)))
    }

    /// The columns and the rows of a cell's blocks.
    fn spans(self, (x, y): Place) -> [Range<usize>; 2] {
        let span = |at: usize, end: usize| at * self.side..((at + 1) * self.side).min(end);
        [span(x, self.blocks.width), span(y, self.blocks.height)]
    }

    /// The share of a cell's blocks for which `test` holds.
    #[inline]
    pub fn share(self, cell: Place, test: impl Fn(Place) -> bool) -> f32 {
        let [columns, rows] = self.spans(cell);
        self.blocks_in(cell).filter(|&block| test(block)).count() as f32 / (columns.len() * rows.len()) as f32
    }

    /// Where a block lies, counted in cells from the centre of the first.
    #[inline]
    pub fn position(self, (x, y): Place) -> (f32, f32) {
        let along = |block: usize| (block as u32 as f32 + 0.5) / self.side as u32 as f32 - 0.5;
        (along(x), along(y))
    }

    /// The mean of a cell in a plane that has `per_block` values each way for each block.
    pub fn mean(self, cell: Place, plane: &Plane, per_block: usize) -> f32 {
        let [columns, rows] = self.spans(cell).map(|span| span.start * per_block..span.end * per_block);
        let in_row = |y| plane.row(y)[columns.clone()].iter().map(|&level| u32::from(level)).sum::<u32>();
        rows.clone().map(in_row).sum::<u32>() as f32 / (columns.len() * rows.len()) as f32
    }

    /// Each cell's mean colour. One that is transparent already counts as black.
    pub fn colours(self) -> Grid<Colour> {
        let [luma, cb, cr] = &self.blocks.picture.planes;
        self.grid(|cell| match &self.blocks.picture.alpha {
            Some(alpha) if self.mean(cell, alpha, 2) < 250.0 => Colour::default(),
            _ => Colour::from_stored([self.mean(cell, luma, 2), self.mean(cell, cb, 1), self.mean(cell, cr, 1)]),
        })
    }
}
