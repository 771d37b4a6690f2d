//! Gives a keyed figure its dark stray hairs back.
//!
//! A camera records colour at half its sharpness, so a thin dark hair is only a darker line of the screen's own hue, as
//! a shadow would be. But a shadow is broad.

use super::blocks::Blocks;
use super::cells::Cells;
use super::colour::{Colour, Keyed, between, percentile, ramp};
use super::grid::{Grid, Place};
use super::matte::HAIR_REACH;
use super::mix::Swatch;
use super::screen::Screen;

/// Hair counts as dark under this share of the screen's brightness.
const DARK: f32 = 0.65;

/// Grain and creases make dark lines too. This is how deep they get where there is no figure.
pub fn deepest_crease(cells: Cells, screen: &Screen) -> f32 {
    let bare = screen.bare(cells);
    let may_have_hair = bare.map(|colour| colour.is_none()).grown(HAIR_REACH);
    let mut grooves = Vec::new();
    for cell in bare.places().filter(|&cell| !may_have_hair[cell]) {
        let Some(behind) = bare[cell] else { continue };
        let pixels = cells.blocks_in(cell).step_by(3).map(|(x, y)| (2 * x, 2 * y));
        grooves.extend(pixels.map(|pixel| groove(cells.blocks, pixel, behind.luma)));
    }
    percentile(grooves, 0.999).unwrap_or(0.0)
}

/// The stray hairs that one cell may hold.
pub struct Strands {
    colour: Colour,
    /// A line that is no deeper than this is none.
    least_depth: f32,
}

impl Strands {
    /// `None` unless a dark part of the figure is near.
    pub fn in_cell(cell: Place, swatches: &Grid<Option<Swatch>>, behind: Colour, least_depth: f32) -> Option<Self> {
        let nearby = swatches.around(cell, HAIR_REACH).filter_map(|near| swatches[near]);
        let solid = nearby.filter(|swatch| swatch.cover > 0.25).map(|swatch| swatch.despilled);
        let darkest = solid.min_by(|a, b| a.luma.total_cmp(&b.luma))?;
        (darkest.luma < DARK * behind.luma).then_some(Self { colour: darkest, least_depth })
    }

    #[inline]
    pub fn restored(&self, keyed: Keyed, blocks: Blocks, pixel: Place, behind: Colour) -> Keyed {
        if keyed.alpha == 1.0 || blocks.luma(pixel) >= behind.luma * (1.0 - self.least_depth) {
            return keyed;
        }
        let depth = groove(blocks, pixel, behind.luma);
        let trust = ramp(depth, self.least_depth, 1.5 * self.least_depth);
        let depth_of_solid_hair = (1.0 - self.colour.luma / behind.luma.max(1.0)).max(1.0 - DARK);
        let alpha = (trust * depth / depth_of_solid_hair).min(1.0);
        if alpha <= keyed.alpha {
            return keyed;
        }
        Keyed { colour: between(self.colour, keyed.colour, keyed.alpha / alpha), alpha }
    }
}

/// How much darker a pixel is than the screen on both sides of it, as a share of the screen's brightness.
fn groove(blocks: Blocks, (x, y): Place, screen: f32) -> f32 {
    let step = (blocks.longer_side() as isize / 640).max(2);
    let luma_at = |across: isize, down: isize| {
        let x = x.checked_add_signed(across * step).filter(|&x| x < 2 * blocks.width)?;
        let y = y.checked_add_signed(down * step).filter(|&y| y < 2 * blocks.height)?;
        // A phone's sharpening draws a dark line beside whatever is bright.
        Some(blocks.luma((x, y))).filter(|&luma| luma < 1.2 * screen)
    };
    let mut rim = 0f32;
    for (across, down) in [(1, 0), (0, 1), (1, 1), (1, -1)] {
        if let (Some(one), Some(other)) = (luma_at(across, down), luma_at(-across, -down)) {
            rim = rim.max(one.min(other).min(screen));
        }
    }
    (rim - blocks.luma((x, y))).max(0.0) / screen.max(1.0)
}
