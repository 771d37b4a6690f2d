//! For each block of one picture: how much of the screen shows through it, and how deep in the figure it lies.

use super::cells::Cells;
use super::colour::{Colour, between};
use super::grid::{Between, Grid, Place};
use super::screen::Screen;

/// How many cells beyond a figure's solid parts its hair may stray. All that lies further out is cleared.
pub const HAIR_REACH: usize = 4;

/// Up to this share may be the screen's light falling on the figure, and not the screen showing through.
const SPILL: f32 = 0.4;

/// The steps of depth to the next block along a row and along a diagonal, which are near to 1 and the root of 2.
const STRAIGHT: u8 = 3;
const DIAGONAL: u8 = 4;

pub struct Matte<'a> {
    pub cells: Cells<'a>,
    /// For each cell, the screen with no one before it.
    pub plate: Grid<Colour>,
    /// For each block: 1 for bare screen, and 0 or less for none of it.
    pub showing: Grid<f32>,
    /// For each cell, whether the figure is within [`HAIR_REACH`].
    pub is_near: Grid<bool>,
    depth: Grid<u8>,
}

impl<'a> Matte<'a> {
    pub fn new(cells: Cells<'a>, screen: &Screen, tolerance: f32) -> Self {
        let plate = screen.plate(cells);
        let showing = denoised(&showing(cells, &plate, screen), tolerance / 3.0);
        // A shadow takes brightness and colour from the screen alike, so this stays near 1 in one.
        let for_its_light = |block: Place| {
            showing[block] * plate.interpolated(cells.position(block)).luma / cells.blocks.colour(block).luma.max(1.0)
        };
        let is_figure = |block| showing[block] < 0.1 || (showing[block] < 0.55 && for_its_light(block) < 0.55);
        let is_near = cells.grid(|cell| cells.share(cell, is_figure) > 0.125).grown(HAIR_REACH);
        let plainly = plainly_screen(cells, &plate, &showing);
        let outside = outside(plainly, &showing, SPILL + 0.5 * screen.in_figure, |block| for_its_light(block) > 0.8);
        Self { cells, depth: depth_within(&outside), plate, showing, is_near }
    }

    /// How many pixels a block is from the nearest through which the screen shows. It stops counting at 170.
    #[inline]
    pub fn depth(&self, block: Place) -> f32 {
        f32::from(self.depth[block]) * (2.0 / f32::from(STRAIGHT))
    }
}

fn showing(cells: Cells, plate: &Grid<Colour>, screen: &Screen) -> Grid<f32> {
    let blocks = cells.blocks;
    let columns: Vec<_> = (0..blocks.width).map(|x| Between::at(cells.position((x, 0)).0, plate.width)).collect();
    let mut values = Vec::with_capacity(blocks.width * blocks.height);
    for y in 0..blocks.height {
        let down = Between::at(cells.position((0, y)).1, plate.height);
        let in_column = |x| between(plate[(x, down.before)], plate[(x, down.after)], down.share);
        let row: Vec<Colour> = (0..plate.width).map(in_column).collect();
        let [_, cb, cr] = &blocks.picture.planes;
        values.extend(columns.iter().zip(cb.row(y)).zip(cr.row(y)).map(|((across, &cb), &cr)| {
            let behind = between(row[across.before], row[across.after], across.share);
            screen.showing.measure(Colour::from_stored([0, cb, cr].map(f32::from)), behind)
        }));
    }
    Grid { width: blocks.width, height: blocks.height, values }
}

/// Moves each value towards the mean of those around it, by no more than `most`, so that an edge stays sharp.
fn denoised(noisy: &Grid<f32>, most: f32) -> Grid<f32> {
    let mut smooth = noisy.clone();
    for (y, row) in smooth.values.chunks_mut(noisy.width).enumerate() {
        let above = noisy.row(y.saturating_sub(1));
        let below = noisy.row((y + 1).min(noisy.height - 1));
        let columns: Vec<f32> = row.iter().zip(above).zip(below).map(|((own, a), b)| own + a + b).collect();
        for (value, three) in row[1..].iter_mut().zip(columns.windows(3)) {
            *value += ((three[0] + three[1] + three[2]) / 9.0 - *value).clamp(-most, most);
        }
    }
    smooth
}

/// The blocks that have most of the screen's colour and are not far brighter than it.
fn plainly_screen(cells: Cells, plate: &Grid<Colour>, showing: &Grid<f32>) -> Grid<bool> {
    let mut plainly = showing.map(|showing| showing > 0.75);
    for cell in plate.places() {
        let brightest = 1.5 * plate[cell].luma;
        cells.blocks_in(cell).for_each(|(x, y)| plainly[(x, y)] &= cells.blocks.luma((2 * x, 2 * y)) < brightest);
    }
    plainly
}

/// Adds to `outside` the screen in shade, and all that is joined to either and shows more than `least` of the screen.
/// A patch in the figure that only tends towards the screen's colour, as lips do towards red, is thus no hole.
fn outside(
    mut outside: Grid<bool>,
    showing: &Grid<f32>,
    least: f32,
    is_shaded_screen: impl Fn(Place) -> bool,
) -> Grid<bool> {
    let mut reached = Vec::new();
    for (index, &value) in showing.values.iter().enumerate() {
        if value > least && !outside.values[index] {
            let block = (index % showing.width, index / showing.width);
            if showing.around(block, 1).any(|near| outside[near]) || is_shaded_screen(block) {
                reached.push(block);
            }
        }
    }
    while let Some(block) = reached.pop() {
        if !std::mem::replace(&mut outside[block], true) {
            reached.extend(showing.around(block, 1).filter(|&near| !outside[near] && showing[near] > least));
        }
    }
    outside
}

/// Each block's distance from the outside, found in one sweep down and one up.
fn depth_within(outside: &Grid<bool>) -> Grid<u8> {
    let mut depth = outside.map(|outside| if outside { 0 } else { u8::MAX });
    for _ in 0..2 {
        let mut above = vec![u8::MAX; depth.width + 2];
        for row in depth.values.chunks_mut(depth.width) {
            for (value, three) in row.iter_mut().zip(above.windows(3)) {
                let diagonal = three[0].min(three[2]).saturating_add(DIAGONAL);
                *value = three[1].saturating_add(STRAIGHT).min(diagonal).min(*value);
            }
            let mut left = u8::MAX;
            for value in row.iter_mut() {
                left = left.saturating_add(STRAIGHT).min(*value);
                *value = left;
            }
            above[1..=row.len()].copy_from_slice(row);
        }
        // This turns the grid upside down, and the second time back.
        depth.values.reverse();
    }
    depth
}
