//! Gives a keyed figure its soft edges back.
//!
//! The key knows only the screen's colour. Half red and half green make a brown with no green to spare, which it takes
//! for solid, so blurred edges come out hard and dark. Here each pixel near the outline is tried as a mix of the screen
//! and of each solid colour nearby. Where a mix fits, it sets the pixel's alpha and colour; elsewhere the key's stand.

use image::{Rgba, RgbaImage};
use rayon::prelude::*;

use super::cells::{Cells, Colour, between, colour_of, luma, mean, weight};
use super::strands;
use crate::media::transcode::Hue;

/// From how many cells away a solid colour is tried.
const REACH: u32 = 2;

/// How far a pixel may lie from a mix and still fit it, in the units of [`sharpness_weighted`].
const NOISE: f32 = 25.0;

/// The solid colour of one cell.
#[derive(Clone, Copy)]
struct Swatch {
    place: (u32, u32),
    /// As recorded, weighted for comparison, and its excess of the screen's hue.
    seen: Colour,
    excess: f32,
    /// With the spill removed.
    keyed: Colour,
    /// The share of the cell that is solid.
    cover: f32,
    /// Near 1 for one flat colour. A cell that is itself a blurred edge gets little.
    flatness: f32,
}

/// `keyed` is `picture` as the key left it, and `plate` the bare screen that it used.
pub fn soften(keyed: &mut RgbaImage, picture: &RgbaImage, plate: &RgbaImage, hue: Hue, tolerance: f32) {
    let cells = Cells::over(picture);
    let swatches: Vec<_> = cells.all().into_par_iter().map(|cell| swatch(cells, cell, keyed, picture, hue)).collect();
    let clear: Vec<f32> = cells.all().map(|cell| cells.share(cell, |at| keyed[at][3] < 128)).collect();
    // How far each cell is from being deep inside the figure, where nothing is changed.
    let openness: Vec<f32> =
        cells.all().map(|cell| cells.around(cell, 1).map(|near| clear[near]).sum::<f32>().min(1.0)).collect();

    let rework = |cell: usize| {
        let nearby: Vec<Swatch> = cells.around(cell, REACH).filter_map(|near| swatches[near]).collect();
        let corner = |near| (cells.place(near), colour_of(&plate[cells.place(near)]), openness[near]);
        let corners: Vec<_> = cells.around(cell, 1).map(corner).collect();
        if nearby.is_empty() || corners.iter().all(|corner| corner.2 == 0.0) {
            return Vec::new();
        }
        let pixel = |at: (u32, u32)| {
            let position = cells.position(at);
            let recorded = colour_of(&picture[at]);
            let mut screen = [0.0; 3];
            let mut open = 0.0;
            for &(place, [red, green, blue], openness) in &corners {
                let weight = weight(place, position, 1.0);
                screen = [screen[0] + weight * red, screen[1] + weight * green, screen[2] + weight * blue];
                open += weight * openness;
            }
            let from_screen = sharpness_weighted(less(recorded, screen));
            if open == 0.0 || (keyed[at][3] == 0 && dot(from_screen, from_screen) < 0.4 * NOISE * NOISE) {
                return None;
            }
            let nearby = nearby.iter().map(|swatch| (swatch, weight(swatch.place, position, REACH as f32 + 0.5)));
            Some((at, Mix::of(recorded, screen, hue, nearby)?.applied(&keyed[at], screen, open, tolerance)))
        };
        cells.pixels(cell).filter(|&at| picture[at][3] == 255).filter_map(pixel).collect()
    };
    let changes: Vec<Vec<_>> = cells.all().into_par_iter().map(rework).collect();
    changes.into_iter().flatten().for_each(|(at, pixel)| keyed[at] = pixel);

    let solid = |swatch: Option<Swatch>| swatch.filter(|swatch| swatch.cover > 0.25).map(|swatch| swatch.keyed);
    strands::restore(keyed, picture, plate, &swatches.into_iter().map(solid).collect::<Vec<_>>(), tolerance);
}

fn swatch(cells: Cells, cell: usize, keyed: &RgbaImage, picture: &RgbaImage, hue: Hue) -> Option<Swatch> {
    let is_solid = |at: (u32, u32)| keyed[at][3] >= 250;
    let solid = cells.pixels(cell).filter(|&at| is_solid(at));
    let recorded = solid.clone().map(|at| colour_of(&picture[at]));
    let seen = mean(recorded.clone())?;
    let variance: f32 = mean(recorded.map(|colour| less(colour, seen).map(|off| off * off)))?.iter().sum();
    Some(Swatch {
        place: cells.place(cell),
        seen: sharpness_weighted(seen),
        excess: hue.level_and_excess(seen).1,
        keyed: mean(solid.map(|at| colour_of(&keyed[at])))?,
        cover: cells.share(cell, is_solid),
        flatness: 60.0 / (60.0 + variance),
    })
}

/// A pixel as so much of a figure's colour over the screen.
struct Mix {
    alpha: f32,
    colour: Colour,
    /// From 0, where no swatch explains the pixel, to 1.
    trust: f32,
}

impl Mix {
    /// The mean of the mixes with each swatch, by how well each fits.
    fn of<'a>(
        pixel: Colour,
        screen: Colour,
        hue: Hue,
        nearby: impl Iterator<Item = (&'a Swatch, f32)>,
    ) -> Option<Self> {
        let bare = hue.level_and_excess(screen).1;
        let excess = hue.level_and_excess(pixel).1;
        let origin = sharpness_weighted(screen);
        let offset = less(sharpness_weighted(pixel), origin);
        let mut total = 0.0;
        let mut mix = Self { alpha: 0.0, colour: [0.0; 3], trust: 0.0 };
        for (swatch, nearness) in nearby {
            let way = less(swatch.seen, origin);
            let span = dot(way, way) + 1.0;
            // Dark hair beside a bright face is no faint trace of that face: it has lost too much of the screen's hue.
            let at_least = (bare - excess) / (bare - swatch.excess).max(1.0) - 0.12;
            let alpha = (dot(offset, way) / span).max(at_least).clamp(0.0, 1.0);
            let miss = less(offset, way.map(|part| part * alpha));
            let fit = 1.0 / (1.0 + dot(miss, miss) / (NOISE * NOISE + 0.0016 * span));
            let fit = (fit * fit) * (fit * fit) * nearness;
            // Of two colours that fit, the one further from the screen is the less likely to be a mix itself.
            let weight = fit * swatch.cover * swatch.flatness * span;
            total += weight;
            mix.alpha += weight * alpha;
            mix.colour = [0, 1, 2].map(|channel| mix.colour[channel] + weight * swatch.keyed[channel]);
            mix.trust += 5.0 * fit * (10.0 * swatch.cover).min(1.0);
        }
        let colour = mix.colour.map(|sum| sum / total);
        (total > 0.0).then_some(Self { alpha: mix.alpha / total, colour, trust: mix.trust.min(1.0) })
    }

    fn applied(&self, keyed: &Rgba<u8>, screen: Colour, openness: f32, tolerance: f32) -> Rgba<u8> {
        let clear = 0.5 * tolerance;
        let solid = 0.92;
        let before = f32::from(keyed[3]) / 255.0;
        let mixed = ((self.alpha - clear) / (solid - clear)).clamp(0.0, 1.0);
        let mut trust = self.trust * openness;
        if mixed > before {
            // More of a dark colour looks just like a shadow on the screen.
            trust *= (1.4 * luma(self.colour) / luma(screen).max(1.0) - 0.5).clamp(0.0, 1.0);
        }
        let alpha = before + (mixed - before) * trust;
        let own = alpha.min(before) * alpha.min(before);
        let [red, green, blue] = between(colour_of(keyed), self.colour, trust * (1.0 - own * own));
        Rgba([red, green, blue, 255.0 * alpha].map(|value| (value + 0.5) as u8))
    }
}

/// Luma and two colour differences. Luma counts for more, because a camera records it at twice the sharpness.
fn sharpness_weighted(colour: Colour) -> Colour {
    let luma = luma(colour);
    [1.7 * luma, 0.9 * (colour[2] - luma), 1.25 * (colour[0] - luma)]
}

fn less(a: Colour, b: Colour) -> Colour {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

fn dot(a: Colour, b: Colour) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
