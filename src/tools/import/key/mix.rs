//! Gives a keyed figure its soft edges back.
//!
//! The matte knows only the screen's colour. Half red and half green make a brown with no green to spare, which it takes
//! for solid, so blurred edges come out hard and dark. Here a pixel near the outline is tried as a mix of the screen
//! and of each solid colour nearby. Where a mix fits, it sets the pixel's alpha and colour; elsewhere the matte's stand.

use super::colour::{Colour, Keyed, between, ramp};
use super::grid::{Grid, Place};
use super::matte::Matte;
use super::screen::Screen;

/// From how many cells away a solid colour is tried.
const REACH: usize = 2;

/// How many levels a pixel may lie from a mix and still fit it.
const NOISE: f32 = 12.5;

/// The solid colour of one cell.
#[derive(Clone, Copy)]
pub struct Swatch {
    cell: Place,
    seen: Colour,
    pub despilled: Colour,
    /// How much of the screen seems to show through it.
    showing: f32,
    /// The share of the cell that is solid.
    pub cover: f32,
    /// Near 1 for one flat colour well inside the figure. A cell that is itself a blurred edge or thin hair gets little.
    purity: f32,
}

impl Swatch {
    pub fn of(cell: Place, matte: &Matte, screen: &Screen, is_solid: impl Fn(Place) -> bool) -> Option<Self> {
        let mut sum = Colour::default();
        let mut squares = 0.0;
        let mut solid = 0.0;
        let mut depths = 0.0;
        let mut all = 0.0;
        for block in matte.cells.blocks_in(cell) {
            all += 1.0;
            if is_solid(block) {
                let colour = matte.cells.blocks.colour(block);
                sum = sum + colour;
                squares += colour.dot(colour);
                solid += 1.0;
                depths += matte.depth(block);
            }
        }
        if solid == 0.0 {
            return None;
        }
        let seen = sum * (1.0 / solid);
        let variance = (squares / solid - seen.dot(seen)).max(0.0);
        let flatness = 15.0 / (15.0 + variance);
        let inwardness = (depths / solid / (0.012 * matte.cells.blocks.longer_side())).clamp(0.1, 1.0);
        Some(Self {
            cell,
            seen,
            despilled: screen.despilled(seen, matte.plate[cell], 1.0),
            showing: screen.showing.measure(seen, matte.plate[cell]),
            cover: solid / all,
            purity: flatness * inwardness * inwardness,
        })
    }

    /// Those that the pixels of a cell are tried with.
    pub fn around(cell: Place, swatches: &Grid<Option<Self>>) -> Vec<Self> {
        swatches.around(cell, REACH).filter_map(|near| swatches[near]).collect()
    }

    /// How much it counts at a position among the cells: 1 at its centre, falling evenly to 0 beyond its reach.
    #[inline]
    fn nearness(&self, (x, y): (f32, f32)) -> f32 {
        let along = |cell: usize, at: f32| (1.0 - (at - cell as u32 as f32).abs() / (REACH as f32 + 0.5)).max(0.0);
        along(self.cell.0, x) * along(self.cell.1, y)
    }
}

/// Whether a colour is the screen's, but for noise.
#[inline]
pub fn is_bare(colour: Colour, behind: Colour) -> bool {
    let offset = colour - behind;
    offset.dot(offset) < 0.4 * NOISE * NOISE
}

/// The four pixels of a block, as they were recorded.
pub struct Recorded {
    pub colours: [Colour; 4],
    pub showing: [f32; 4],
    /// The screen behind them.
    pub behind: Colour,
    /// Among the cells.
    pub position: (f32, f32),
    /// How much clearer than its colour shows a pixel may be judged by its brightness, which is recorded more sharply.
    pub leeway: f32,
}

/// A pixel as so much of a figure's colour over the screen.
#[derive(Clone, Copy, Default)]
pub struct Mix {
    alpha: f32,
    colour: Colour,
    /// From 0, where no swatch explains the pixel, to 1.
    trust: f32,
}

impl Mix {
    /// For each pixel, the mean of the mixes with each swatch, by how well each fits.
    pub fn of(block: &Recorded, nearby: &[Swatch]) -> [Self; 4] {
        let offsets = block.colours.map(|colour| colour - block.behind);
        let mut sums = [Self::default(); 4];
        let mut totals = [0.0; 4];
        for swatch in nearby {
            let nearness = swatch.nearness(block.position);
            let way = swatch.seen - block.behind;
            let span = way.dot(way) + 1.0;
            let per_span = 1.0 / span;
            let per_hidden = 1.0 / (1.0 - swatch.showing).max(0.02);
            let allowed_miss = NOISE * NOISE + 0.0016 * span;
            // Of two colours that fit, the one further from the screen is the less likely to be a mix itself.
            let likelihood = swatch.cover * swatch.purity * span;
            let credit = 5.0 * (10.0 * swatch.cover).min(1.0);
            for pixel in 0..4 {
                // Dark hair beside a bright face is no faint trace of that face: it hides too much of the screen's hue.
                let at_least = (1.0 - block.showing[pixel]) * per_hidden - block.leeway;
                let alpha = (offsets[pixel].dot(way) * per_span).max(at_least).clamp(0.0, 1.0);
                let miss = offsets[pixel] - way * alpha;
                let fit = allowed_miss / (allowed_miss + miss.dot(miss));
                let fit = (fit * fit) * (fit * fit) * nearness;
                let weight = fit * likelihood;
                totals[pixel] += weight;
                sums[pixel].alpha += weight * alpha;
                sums[pixel].colour = sums[pixel].colour + swatch.despilled * weight;
                sums[pixel].trust += fit * credit;
            }
        }
        std::array::from_fn(|pixel| {
            let Self { alpha, colour, trust } = sums[pixel];
            let per_total = 1.0 / f32::max(totals[pixel], 1e-20);
            Self { alpha: alpha * per_total, colour: colour * per_total, trust: trust.min(1.0) }
        })
    }

    /// Corrects what the matte made of the pixel, in full at a `strength` of 1.
    #[inline]
    pub fn applied(&self, keyed: Keyed, behind: Colour, strength: f32, tolerance: f32) -> Keyed {
        let mixed = ramp(self.alpha, 0.5 * tolerance, 0.92);
        let mut trust = self.trust * strength;
        if mixed > keyed.alpha {
            // More of a dark colour looks just like a shadow on the screen.
            trust *= (1.4 * self.colour.luma / behind.luma.max(1.0) - 0.5).clamp(0.0, 1.0);
        }
        let alpha = between(keyed.alpha, mixed, trust);
        // The more solid a pixel is, the more it keeps of its own colour.
        let own = alpha.min(keyed.alpha).powi(4);
        Keyed { colour: between(keyed.colour, self.colour, trust * (1.0 - own)), alpha }
    }

    /// Takes out as much of the screen's hue as a colour has beyond that of the figure nearby. Colour is recorded less
    /// sharply than brightness, so even a solid hair has some: brown turns olive before green, and blond pink before
    /// magenta.
    #[inline]
    pub fn untinted(&self, colour: Colour, behind: Colour, strength: f32) -> Colour {
        let tint = Colour { luma: 0.0, ..behind - self.colour };
        let share = ((colour - self.colour).dot(tint) / (tint.dot(tint) + 1.0)).clamp(0.0, 0.5);
        colour - tint * (share * strength * self.trust)
    }
}
