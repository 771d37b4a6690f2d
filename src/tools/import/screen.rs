//! Finds the screen behind a figure, and measures how it is lit.

use image::{Rgba, RgbaImage};

use super::cells::{Cells, Colour, colour_of};
use crate::base::units::{Rgb, Size};
use crate::media::transcode::Hue;

/// How many cells beyond a figure's solid parts its hair may stray. All that lies further out is cleared.
pub const REACH: u32 = 4;

/// The share of the picture's top and sides that a screen must cover.
const LEAST_COVER: f32 = 0.15;

#[derive(Clone, Copy, Debug)]
pub struct Screen {
    pub hue: Hue,
    /// Its typical colour, as the camera saw it.
    pub colour: Rgb,
    /// The share of the picture's top and sides that it covers.
    cover: f32,
    /// Its excess over its level, which stays the same in light and in shade.
    purity: f32,
}

impl Screen {
    /// Of the `hues`, the one that most surrounds the figure in these pictures.
    pub fn find(pictures: &[RgbaImage], hues: &[Hue]) -> Option<Self> {
        let surround: Vec<Colour> = pictures.iter().flat_map(surround).collect();
        let measure = |&hue: &Hue| {
            let has_hue = |colour: &Colour| hue.level_and_excess(*colour).1 >= 12.0 && purity(hue, *colour) >= 0.12;
            let mut cells: Vec<Colour> = surround.iter().copied().filter(has_hue).collect();
            cells.sort_by(|a, b| purity(hue, *a).total_cmp(&purity(hue, *b)));
            let typical = *cells.get(cells.len() / 2)?;
            let colour = Rgb(typical.map(|value| value.round() as u8));
            let cover = cells.len() as f32 / surround.len() as f32;
            Some(Self { hue, colour, cover, purity: purity(hue, typical) })
        };
        let best = hues.iter().filter_map(measure).max_by(|a, b| a.cover.total_cmp(&b.cover));
        best.filter(|screen| screen.cover >= LEAST_COVER)
    }

    /// How far noise and creases take the bare screen's pixels from their cell's colour, as a share.
    pub fn tolerance(&self, picture: &RgbaImage) -> f32 {
        let cells = Cells::over(picture);
        let excess = |colour| self.hue.level_and_excess(colour).1;
        let mut shortfalls: Vec<f32> = (cells.all().zip(self.bare(cells, picture)))
            .filter_map(|(cell, bare)| Some((cell, excess(bare?))))
            .flat_map(|(cell, bare)| {
                cells.pixels(cell).step_by(7).map(move |at| 1.0 - excess(colour_of(&picture[at])) / bare)
            })
            .collect();
        shortfalls.sort_by(f32::total_cmp);
        let worst = shortfalls.get(shortfalls.len() * 99 / 100).copied().unwrap_or(0.2);
        (0.07 + 0.8 * worst).clamp(0.08, 0.45)
    }

    /// The screen as it would look with no one before it, one pixel a cell. Alpha is zero where no figure is near.
    pub fn plate(&self, picture: &RgbaImage) -> RgbaImage {
        let cells = Cells::over(picture);
        let colours = cells.filled_in(self.bare(cells, picture), self.colour.0.map(f32::from));
        let is_figure = |at| purity(self.hue, colour_of(&picture[at])) < 0.55 * self.purity;
        let figure: Vec<bool> = cells.all().map(|cell| cells.share(cell, is_figure) > 0.125).collect();
        let near = cells.grown(&figure, REACH);
        RgbaImage::from_fn(cells.grid.width, cells.grid.height, |x, y| {
            let cell = (y * cells.grid.width + x) as usize;
            let [red, green, blue] = colours[cell].map(|value| value.round() as u8);
            Rgba([red, green, blue, if near[cell] { 255 } else { 0 }])
        })
    }

    /// The colour of each cell that holds nothing but screen. Those beside a figure may hold a little of its hair.
    fn bare(&self, cells: Cells, picture: &RgbaImage) -> Vec<Option<Colour>> {
        let colours = cells.colours(picture);
        let is_other = |&colour: &Colour| {
            purity(self.hue, colour) < 0.7 * self.purity || self.hue.level_and_excess(colour).1 < 6.0
        };
        let other: Vec<bool> = colours.iter().map(is_other).collect();
        let leaves_enough = |spoilt: &Vec<bool>| spoilt.iter().filter(|&&spoilt| !spoilt).count() * 30 > spoilt.len();
        let spoilt = [2, 1].into_iter().map(|margin| cells.grown(&other, margin)).find(leaves_enough).unwrap_or(other);
        colours.into_iter().zip(spoilt).map(|(colour, spoilt)| (!spoilt).then_some(colour)).collect()
    }
}

fn purity(hue: Hue, colour: Colour) -> f32 {
    let (level, excess) = hue.level_and_excess(colour);
    excess / level.max(1.0)
}

/// The colours of the top and the sides, where a figure is least likely to be.
fn surround(picture: &RgbaImage) -> impl Iterator<Item = Colour> + use<> {
    let cells = Cells::over(picture);
    let Size { width, height } = cells.grid;
    let is_outer = move |(x, y): (u32, u32)| y * 5 < height || x.min(width - 1 - x) * 5 < width;
    (cells.all().zip(cells.colours(picture)))
        .filter_map(move |(cell, colour)| is_outer(cells.place(cell)).then_some(colour))
}
