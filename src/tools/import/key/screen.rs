//! What is known of the screen behind a figure: its colour, how the figure differs from it, and how it is lit.

use super::blocks::Blocks;
use super::cells::Cells;
use super::colour::{Colour, degrees_between, percentile};
use super::grid::{Grid, Place};
use super::search;
use super::wedge::Wedge;
use crate::base::units::Rgb;
use crate::base::yuv::Yuva709Image;

/// A wider wedge than this would make soft edges too clear.
const WIDEST_FOR_MATTE: u8 = 60;

#[derive(Clone, Copy, Debug)]
pub struct Screen {
    /// Its typical colour, as the camera saw it.
    pub colour: Colour,
    /// Measures how much of the screen shows through a pixel.
    pub showing: Wedge,
    /// Measures how much of the screen's light falls on it.
    spill: Wedge,
    /// How much of the screen seems to show through solid parts of the figure, as through skin before orange.
    pub in_figure: f32,
}

impl Screen {
    /// The strongly coloured screen in these pictures, or the one that is like `named`.
    pub fn find(pictures: &[Yuva709Image], named: Option<Rgb>) -> Option<Self> {
        let pictures: Vec<_> = pictures.iter().map(|picture| Cells::over(Blocks::of(picture)).colours()).collect();
        let colour = search::screen_colour(&pictures, named.map(Colour::from_rgb))?;

        let mut figure = Vec::new();
        for cells in &pictures {
            let is_mixed = like_screen(cells, colour).grown(1);
            figure.extend(cells.places().filter(|&cell| !is_mixed[cell]).map(|cell| cells[cell]));
        }
        let spill = Wedge::clear_of(&figure, colour);
        let showing = spill.no_wider_than(WIDEST_FOR_MATTE);
        let seeming = figure.iter().map(|&own| showing.measure(own, colour)).filter(|&seeming| seeming < 0.5).collect();
        // With any other screen, what is left of its hue in the figure is spill.
        let in_figure = percentile(seeming, 0.97).filter(|_| search::is_near_skin(colour.hue())).unwrap_or(0.0);
        Some(Self { colour, showing, spill, in_figure: in_figure.clamp(0.0, 0.3) })
    }

    /// How far noise and creases take the bare screen from its cell's colour, as a share.
    pub fn tolerance(&self, picture: &Yuva709Image) -> f32 {
        let cells = Cells::over(Blocks::of(picture));
        let bare = self.bare(cells);
        let mut shortfalls = Vec::new();
        for cell in bare.places() {
            let Some(screen) = bare[cell] else { continue };
            let colours = cells.blocks_in(cell).step_by(3).map(|block| cells.blocks.colour(block));
            shortfalls.extend(colours.map(|colour| 1.0 - self.showing.measure(colour, screen)));
        }
        (0.07 + 0.8 * percentile(shortfalls, 0.99).unwrap_or(0.2)).clamp(0.08, 0.45)
    }

    /// The colour of each cell that holds nothing but screen. Those beside a figure may hold a little of its hair.
    pub fn bare(&self, cells: Cells) -> Grid<Option<Colour>> {
        let colours = cells.colours();
        let other = like_screen(&colours, self.colour).map(|is_screen| !is_screen);
        let leaves_enough =
            |spoilt: &Grid<bool>| spoilt.values.iter().filter(|&&spoilt| !spoilt).count() * 30 > spoilt.values.len();
        let spoilt = [2, 1].into_iter().map(|margin| other.grown(margin)).find(leaves_enough).unwrap_or(other);
        cells.grid(|cell| (!spoilt[cell]).then_some(colours[cell]))
    }

    /// The screen as it would look with no one before it: the bare cells, spread inward ring by ring over the rest.
    pub fn plate(&self, cells: Cells) -> Grid<Colour> {
        let mut known = self.bare(cells);
        let mut unknown: Vec<Place> = known.places().filter(|&cell| known[cell].is_none()).collect();
        loop {
            let mut ring = Vec::new();
            unknown.retain(|&cell| {
                let colour = Colour::mean(known.around(cell, 1).filter_map(|near| known[near]));
                ring.extend(colour.map(|colour| (cell, colour)));
                colour.is_none()
            });
            if ring.is_empty() {
                return known.map(|colour| colour.unwrap_or(self.colour));
            }
            for (cell, colour) in ring {
                known[cell] = Some(colour);
            }
        }
    }

    /// [`Self::in_figure`] at one spot. Beside a dim part of the screen, the same skin measures more.
    #[inline]
    pub fn in_figure_before(&self, behind: Colour) -> f32 {
        if self.in_figure == 0.0 {
            return 0.0;
        }
        self.in_figure * (self.colour.chroma() / behind.chroma().max(1.0)).clamp(1.0, 2.0)
    }

    /// Takes the screen's light out of a colour, in full at a `strength` of 1. `behind` is the screen at that spot.
    #[inline]
    pub fn despilled(&self, colour: Colour, behind: Colour, strength: f32) -> Colour {
        let spill = (self.spill.measure(colour, behind) - self.in_figure_before(behind)).max(0.0);
        colour - Colour { luma: 0.0, ..behind } * (spill * strength)
    }
}

/// Which cells have the screen's hue and much of its saturation, however bright they are.
fn like_screen(cells: &Grid<Colour>, screen: Colour) -> Grid<bool> {
    let hue = screen.hue();
    let spread = search::hue_spread(hue);
    let least_saturation = 0.7 * screen.saturation();
    cells.map(|colour| {
        colour.chroma() >= 3.5
            && colour.saturation() >= least_saturation
            && degrees_between(colour.hue(), hue) <= spread
    })
}
