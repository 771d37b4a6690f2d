//! What a viewer's screen shows, and the smallest image that brings it up to the next frame.
//!
//! Only the pixels that have changed are painted, with a palette made for just those. So what stands still cannot
//! flicker, and a fade has the right colours at every step.

use super::lzw::{self, Pixels};
use super::palette::{Colour, Palette, difference};

/// How far a pixel may be from its true colour, in levels of 255.
#[derive(Clone, Copy)]
pub struct Tolerance {
    /// Where the picture is smooth, and an error would show as a band.
    pub smooth: u8,
    /// An edge hides errors. This many hundredths of its contrast are allowed on top.
    pub edge_percent: u16,
}

pub struct Screen {
    width: usize,
    tolerance: Tolerance,
    /// Empty before the first frame.
    shown: Vec<Colour>,
    /// For each pixel, how far off the palette was when it was painted. Painting it again would do no better.
    palette_error: Vec<u8>,
}

/// A rectangle of pixels, compressed. The index after the palette's last leaves a pixel as it was.
pub struct Image {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
    pub palette: Vec<Colour>,
    /// The bits in an index.
    pub depth: u32,
    pub data: Vec<u8>,
}

impl Screen {
    pub fn new(width: usize, tolerance: Tolerance) -> Self {
        Self { width, tolerance, shown: Vec::new(), palette_error: Vec::new() }
    }

    /// `None` if the screen is near enough to the frame already.
    pub fn update(&mut self, frame: &[Colour]) -> Option<Image> {
        let allowed = self.allowed_errors(frame);
        let is_stale = |&at: &usize| match self.shown.get(at) {
            Some(&shown) => difference(shown, frame[at]) > allowed[at].saturating_add(self.palette_error[at]),
            None => true,
        };
        let stale: Vec<usize> = (0..frame.len()).filter(is_stale).collect();
        let top = stale.first()? / self.width;
        let height = stale.last()? / self.width + 1 - top;
        let left = stale.iter().map(|at| at % self.width).min()?;
        let width = stale.iter().map(|at| at % self.width).max()? + 1 - left;
        self.shown.resize(frame.len(), [0; 3]);
        self.palette_error.resize(frame.len(), 0);

        let mut palette = Palette::fit(stale.iter().map(|&at| frame[at]).collect(), self.tolerance.smooth / 2);
        let keep = palette.colours.len() as u8;
        let mut best = vec![keep; frame.len()];
        for at in stale {
            best[at] = palette.index(frame[at], at % self.width, at / self.width);
            self.palette_error[at] = difference(palette.colours[usize::from(best[at])], frame[at]);
        }

        let places = (top..top + height).flat_map(|y| (left..left + width).map(move |x| (x, y)));
        let places = places.map(|(x, y)| y * self.width + x).collect();
        let mut painter =
            Painter { shown: &mut self.shown, palette: &palette.colours, keep, places, best, allowed, drift: [0; 3] };
        let depth = (keep.ilog2() + 1).max(2);
        let data = lzw::compress(&mut painter, depth);
        Some(Image { left, top, width, height, palette: palette.colours, depth, data })
    }

    fn allowed_errors(&self, frame: &[Colour]) -> Vec<u8> {
        let allowed = |at: usize| {
            let x = at % self.width;
            let across = difference(frame[at - x.min(1)], frame[at + usize::from(x + 1 < self.width)]);
            let above = frame[at.checked_sub(self.width).unwrap_or(at)];
            let down = difference(above, *frame.get(at + self.width).unwrap_or(&frame[at]));
            self.tolerance.smooth + (u16::from(across.max(down)) * self.tolerance.edge_percent / 100) as u8
        };
        (0..frame.len()).map(allowed).collect()
    }
}

/// Paints a rectangle of the screen in the colours that the compressor picks.
struct Painter<'a> {
    shown: &'a mut [Colour],
    palette: &'a [Colour],
    /// The index that leaves a pixel as it was.
    keep: u8,
    /// Where on the screen each of the rectangle's pixels is.
    places: Vec<usize>,
    /// For each pixel of the screen, its best index, and how far from that colour it may be.
    best: Vec<u8>,
    allowed: Vec<u8>,
    /// The errors of the last few pixels, added up. Errors must cancel, or they would show as streaks.
    drift: [i16; 3],
}

impl Painter<'_> {
    /// The drift after a pixel that should have had the index `best`.
    fn drift_with(&self, index: u8, best: u8) -> [i16; 3] {
        let painted = self.palette[usize::from(index)];
        let wanted = self.palette[usize::from(best)];
        [0, 1, 2].map(|channel| self.drift[channel] / 2 + i16::from(painted[channel]) - i16::from(wanted[channel]))
    }

    fn paint(&mut self, at: usize, index: u8) -> u8 {
        if index == self.keep {
            self.drift = [0; 3];
        } else {
            self.drift = self.drift_with(index, self.best[at]);
            self.shown[at] = self.palette[usize::from(index)];
        }
        index
    }
}

impl Pixels for Painter<'_> {
    fn count(&self) -> usize {
        self.places.len()
    }

    fn take_one_of(&mut self, pixel: usize, indices: impl Iterator<Item = u8>) -> Option<u8> {
        let at = self.places[pixel];
        let best = self.best[at];
        let mut nearest = None;
        let mut least = u16::from(self.allowed[at]) + 1;
        for index in indices {
            if index == best {
                return Some(self.paint(at, best));
            }
            if index == self.keep || best == self.keep {
                continue;
            }
            let own = difference(self.palette[usize::from(index)], self.palette[usize::from(best)]);
            let error = self.drift_with(index, best).map(i16::unsigned_abs).into_iter().fold(own.into(), u16::max);
            if error < least {
                least = error;
                nearest = Some(index);
            }
        }
        nearest.map(|index| self.paint(at, index))
    }

    fn take_best(&mut self, pixel: usize) -> u8 {
        let at = self.places[pixel];
        self.paint(at, self.best[at])
    }
}
