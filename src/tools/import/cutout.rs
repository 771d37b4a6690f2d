//! Sets the key up for one recording, and says when the result will need a second look.

use std::fmt;

use image::RgbaImage;

use super::cells::Cells;
use super::edges;
use super::screen::Screen;
use super::{Key, Request};
use crate::base::report::{Diagnostic, Error, Report, Result};
use crate::base::units::{Rgb, Size};
use crate::media::transcode::{Hue, Keyer};

/// How far from a white, grey or black backdrop still counts as backdrop, unless the user says.
const GREY_TOLERANCE: f32 = 0.12;

pub struct Cutout {
    keyer: Keyer,
    /// `None` for a backdrop with no hue.
    screen: Option<Screen>,
    colour: Rgb,
    tolerance: f32,
    /// The middle picture, before the key.
    pub sample: RgbaImage,
}

impl Cutout {
    pub fn find(
        request: &Request,
        key: Key,
        samples: &[RgbaImage],
        has_alpha: bool,
        report: &mut Report,
    ) -> Result<Self> {
        let file = request.file.display();
        let sample = &samples[samples.len() / 2];
        let size = Size::new(sample.width(), sample.height());
        let (hues, wanted) = match key {
            Key::Auto => (vec![Hue::GREEN, Hue::BLUE], "green or blue screen".to_owned()),
            Key::Colour(colour) => (Vec::from_iter(Hue::of(colour)), format!("screen like {colour}")),
        };
        let (screen, colour, measured) = match (Screen::find(samples, &hues), key) {
            (Some(screen), _) => (Some(screen), screen.colour, screen.tolerance(sample)),
            (None, Key::Colour(grey)) if hues.is_empty() => (None, grey, GREY_TOLERANCE),
            (None, _) => {
                return Err(Error::new(format!("no {wanted} was found in `{file}`")).help(match has_alpha {
                    true => "it is transparent already: leave out `--key`",
                    false => "name the backdrop's colour, as in `--key white`, or `--crop` the picture to the screen",
                }));
            }
        };
        let tolerance = request.tolerance.unwrap_or(measured);
        let start = || {
            let keyer = match screen {
                Some(screen) => Keyer::for_screen(screen.hue, size, Cells::over(sample).grid, tolerance),
                None => Keyer::for_grey(colour, size, tolerance),
            };
            Ok::<_, Error>(Self { keyer: keyer?, screen, colour, tolerance, sample: sample.clone() })
        };
        // The keyer remembers the frames before, so the trial gets one of its own.
        let trial = start()?.cut(sample)?;
        doubt(&trial)
            .into_iter()
            .for_each(|(what, help)| report.add(Diagnostic::warning(format!("{what} `{file}`")).help(help)));
        start()
    }

    pub fn cut(&mut self, picture: &RgbaImage) -> Result<RgbaImage> {
        let Some(screen) = self.screen else { return self.keyer.key(picture, None) };
        let plate = screen.plate(picture);
        let mut keyed = self.keyer.key(picture, Some(&plate))?;
        edges::soften(&mut keyed, picture, &plate, screen.hue, self.tolerance);
        Ok(keyed)
    }
}

impl fmt::Display for Cutout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with a tolerance of {:.0}%", self.colour, self.tolerance * 100.0)
    }
}

/// What looks wrong with a keyed picture, and its cure.
fn doubt(keyed: &RgbaImage) -> Option<(&'static str, &'static str)> {
    let (width, height) = keyed.dimensions();
    let is_solid = |x, y| keyed[(x, y)][3] > 127;
    let solid = keyed.pixels().filter(|pixel| pixel[3] > 127).count();
    // A figure seldom reaches the upper third of either side, or spans the top.
    let at_side = |x| (0..height / 3).filter(|&y| is_solid(x, y)).count() as u32 * 6 > height;
    let at_top = (0..width).filter(|&x| is_solid(x, 0)).count() as u32 * 2 > width;
    if solid * 500 < (width * height) as usize {
        Some((
            "the key leaves almost nothing of",
            "use a screen whose colour is not in the figure, or lower `--tolerance`",
        ))
    } else if at_side(0) || at_side(width - 1) || at_top {
        let help = "take percentages off the left, top, right and bottom, as in `--crop 15,5,15,0 --force`";
        Some(("the screen does not reach the edges of", help))
    } else {
        None
    }
}
