//! Cuts a figure out of a coloured screen. Only what is near the outline is worked on, and the inside stays as it is.

use super::blocks::{Blocks, KeyedPicture};
use super::cells::Cells;
use super::colour::{Colour, Keyed, between, ramp};
use super::grid::{Grid, Place};
use super::matte::Matte;
use super::mix::{self, Mix, Recorded, Swatch};
use super::screen::Screen;
use super::strands::{self, Strands};
use crate::base::yuv::Yuva709Image;

/// A pixel through which no more than this share of the screen shows is solid.
const SOLID: f32 = 0.06;

/// No more than this share of a pixel is taken out as screen: what is left would be mostly noise.
const MOST_UNMIXED: f32 = 0.84;

pub struct ColouredKey {
    pub screen: Screen,
    /// Whatever is within this share of the bare screen becomes clear.
    pub tolerance: f32,
    least_hair_depth: f32,
}

impl ColouredKey {
    /// `samples` are a few pictures of the recording. The tolerance is measured in them unless it is given.
    pub fn new(screen: Screen, samples: &[Yuva709Image], tolerance: Option<f32>) -> Self {
        let tolerance = tolerance.unwrap_or_else(|| screen.tolerance(&samples[samples.len() / 2]));
        let creases = samples.iter().map(|sample| strands::deepest_crease(Cells::over(Blocks::of(sample)), &screen));
        Self { screen, tolerance, least_hair_depth: tolerance.max(1.2 * creases.fold(0.0, f32::max)) }
    }

    pub fn cut(&self, picture: &Yuva709Image) -> Yuva709Image {
        let blocks = Blocks::of(picture);
        let matte = Matte::new(Cells::over(blocks), &self.screen, self.tolerance);
        let cutter = Cutter { key: self, zones: Zones::of(blocks), reach: matte.is_near.map(f32::from), matte };
        let swatches = cutter.swatches();
        let mut keyed = KeyedPicture::new(blocks);
        for cell in swatches.places().filter(|&cell| cutter.matte.is_near[cell]) {
            cutter.cut_cell(cell, &swatches, &mut keyed);
        }
        keyed.finish(picture)
    }
}

/// A change that takes place between two depths in the figure, in pixels.
#[derive(Clone, Copy)]
struct Zone {
    start: f32,
    end: f32,
}

impl Zone {
    /// 1 up to the start, and 0 from the end.
    #[inline]
    fn strength(self, depth: f32) -> f32 {
        ramp(depth, self.end, self.start)
    }
}

/// How far into the figure each step reaches.
struct Zones {
    /// Further in, a little of the screen's hue is spill and not transparency.
    matte: Zone,
    mix: Zone,
    despill: Zone,
}

impl Zones {
    fn of(blocks: Blocks) -> Self {
        // Colour is blurred over a few pixels, however small the picture is.
        let percent = blocks.longer_side() / 100.0;
        let zone = |start: f32, end: f32, least: f32| Zone {
            start: (start * percent).max(least),
            end: (end * percent).max(2.0 * least),
        };
        Self { matte: zone(0.3, 0.6, 2.0), mix: zone(0.6, 1.2, 4.0), despill: zone(1.2, 2.6, 4.0) }
    }
}

/// Cuts one picture.
struct Cutter<'a> {
    key: &'a ColouredKey,
    matte: Matte<'a>,
    zones: Zones,
    /// For each cell, 1 if the figure is near and else 0.
    reach: Grid<f32>,
}

impl Cutter<'_> {
    fn swatches(&self) -> Grid<Option<Swatch>> {
        let Self { matte, key, .. } = self;
        let is_solid = |block| self.alpha(matte.showing[block], matte.depth(block)) >= 0.98;
        matte.cells.grid(|cell| if matte.is_near[cell] { Swatch::of(cell, matte, &key.screen, is_solid) } else { None })
    }

    fn cut_cell(&self, cell: Place, swatches: &Grid<Option<Swatch>>, keyed: &mut KeyedPicture) {
        let Self { matte, key, zones, .. } = self;
        let nearby = Swatch::around(cell, swatches);
        let strands = Strands::in_cell(cell, swatches, matte.plate[cell], key.least_hair_depth);
        for block in matte.cells.blocks_in(cell) {
            let depth = matte.depth(block);
            if depth >= zones.despill.end {
                keyed.keep(block);
                continue;
            }
            let behind = matte.plate.interpolated(matte.cells.position(block));
            if depth >= zones.mix.end {
                let colour = matte.cells.blocks.colour(block);
                keyed.keep(block);
                keyed.set_chroma(block, key.screen.despilled(colour, behind, zones.despill.strength(depth)));
            } else if !self.is_bare(block, behind) {
                keyed.set(block, self.cut_block(block, behind, &nearby, strands.as_ref()));
            }
        }
    }

    #[inline]
    fn is_bare(&self, block: Place, behind: Colour) -> bool {
        let blocks = self.matte.cells.blocks;
        let colour = blocks.colour(block);
        self.matte.showing[block] >= 1.0 - self.key.tolerance
            && (blocks.pixels(block).iter())
                .all(|pixel| mix::is_bare(Colour { luma: blocks.luma(pixel.place), ..colour }, behind))
    }

    fn cut_block(&self, block: Place, behind: Colour, nearby: &[Swatch], strands: Option<&Strands>) -> [Keyed; 4] {
        let Self { matte, key, zones, .. } = self;
        let blocks = matte.cells.blocks;
        let pixels = blocks.pixels(block);
        let depth = matte.depth(block);
        let recorded = Recorded {
            colours: pixels.map(|pixel| blocks.colour_of_pixel(pixel)),
            showing: pixels.map(|pixel| pixel.interpolate(|block| matte.showing[block])),
            behind,
            position: matte.cells.position(block),
            leeway: between(0.04, 0.12, zones.matte.strength(depth)),
        };
        let mixes = Mix::of(&recorded, nearby);
        let reach = ramp(self.reach.interpolated(recorded.position), 0.5, 1.0);
        std::array::from_fn(|index| {
            let colour = recorded.colours[index];
            let showing = recorded.showing[index];
            let alpha = self.alpha(showing, depth);
            let mut keyed = Keyed { colour: self.own_colour(colour, behind, showing, depth), alpha };
            if alpha > 0.0 || !mix::is_bare(colour, behind) {
                keyed = mixes[index].applied(keyed, behind, zones.mix.strength(depth), key.tolerance);
                keyed.colour = mixes[index].untinted(keyed.colour, behind, zones.matte.strength(depth));
            }
            if let Some(strands) = strands {
                keyed = strands.restored(keyed, blocks, pixels[index].place, behind);
            }
            Keyed { alpha: keyed.alpha * reach, ..keyed }
        })
    }

    /// Judged by the screen's colour alone.
    #[inline]
    fn alpha(&self, showing: f32, depth: f32) -> f32 {
        let solid = SOLID + self.key.screen.in_figure;
        let clear = (1.0 - self.key.tolerance).max(solid + 0.01);
        ramp(showing, clear, solid).max(1.0 - self.zones.matte.strength(depth))
    }

    /// Taking the screen's share back out of a pixel leaves hair in its own colour.
    #[inline]
    fn own_colour(&self, colour: Colour, behind: Colour, showing: f32, depth: f32) -> Colour {
        let screen = &self.key.screen;
        let share =
            ramp(showing, screen.in_figure_before(behind), 1.0).min(MOST_UNMIXED) * self.zones.matte.strength(depth);
        let unmixed = (colour - behind * share) * (1.0 / (1.0 - share));
        screen.despilled(unmixed, behind, self.zones.despill.strength(depth))
    }
}
