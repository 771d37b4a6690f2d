//! Finds the colour of the screen behind a figure.

use super::colour::{Colour, degrees_between};
use super::grid::Grid;

/// The hues of skin, and of the screens that are sold as such.
const SKIN: f32 = 128.0;
const GREEN: f32 = 235.0;
const BLUE: f32 = 345.0;

/// The share of the picture's top and upper sides that a screen must cover.
const LEAST_COVER: f32 = 0.15;

/// How many degrees a screen's hue may be from that of the colour that names it.
const NAMED_WITHIN: f32 = 45.0;

/// Whether a face could pass for a little of this screen, as with red, orange and yellow.
pub fn is_near_skin(hue: f32) -> bool {
    degrees_between(hue, SKIN) < 55.0
}

/// How many degrees the light may turn parts of a screen from its typical hue.
pub fn hue_spread(hue: f32) -> f32 {
    if is_near_skin(hue) { 12.0 } else { 25.0 }
}

/// The typical colour of what most surrounds the figure, among the strong colours or those like `named`. `pictures`
/// are the colours of their cells.
pub fn screen_colour(pictures: &[Grid<Colour>], named: Option<Colour>) -> Option<Colour> {
    let surround: Vec<Colour> = pictures.iter().flat_map(surround).collect();
    let least = (LEAST_COVER * surround.len() as f32).ceil() as usize;
    let strong = surround.into_iter().filter(|&colour| could_be_screen(colour, named));
    let strong: Vec<(f32, Colour)> = strong.map(|colour| (colour.hue(), colour)).collect();

    let mut best = Vec::new();
    let mut best_score = 0.0;
    for hue in (0..360u16).step_by(4).map(f32::from) {
        let alike = strong.iter().filter(|(own, _)| degrees_between(*own, hue) <= hue_spread(hue));
        let alike: Vec<Colour> = alike.map(|&(_, colour)| colour).collect();
        // A green sheet before a wooden wall is still the screen.
        let favour = if is_usual(hue) { 2.0 } else { 1.0 };
        let score = favour * alike.iter().map(|colour| colour.chroma()).sum::<f32>();
        if alike.len() >= least && score > best_score {
            best = alike;
            best_score = score;
        }
    }
    best.sort_by(|a, b| a.saturation().total_cmp(&b.saturation()));
    let quarter = best.len() / 4;
    Colour::mean(best[quarter..best.len() - quarter].iter().copied())
}

fn is_usual(hue: f32) -> bool {
    degrees_between(hue, GREEN) < 35.0 || degrees_between(hue, BLUE) < 30.0
}

/// A pale colour will do where it is expected. One like skin, hair or wood must be stronger than they are.
fn could_be_screen(colour: Colour, named: Option<Colour>) -> bool {
    let hue = colour.hue();
    let is_as_strong_as = |chroma: f32, saturation: f32| colour.chroma() >= chroma && colour.saturation() >= saturation;
    match named {
        Some(named) => degrees_between(hue, named.hue()) <= NAMED_WITHIN && is_as_strong_as(6.0, 0.12),
        None if is_usual(hue) => is_as_strong_as(6.0, 0.12),
        None if degrees_between(hue, SKIN) < 22.0 => is_as_strong_as(40.0, 0.6),
        None => is_as_strong_as(14.0, 0.3),
    }
}

/// The top, and the sides down to the shoulders: where a figure is least likely to be.
fn surround(cells: &Grid<Colour>) -> impl Iterator<Item = Colour> {
    let Grid { width, height, .. } = *cells;
    let is_outer = move |x: usize, y: usize| y * 5 < height || (x.min(width - 1 - x) * 5 < width && y * 3 < height * 2);
    cells.places().filter(move |&(x, y)| is_outer(x, y)).map(|cell| cells[cell])
}
