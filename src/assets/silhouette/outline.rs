//! The extent of a whole figure, and where the picture's edges cut it. All lengths are in picture heights.

use super::mask::Mask;
use crate::base::rect::Rect;

const BANDS: usize = 64;

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Outline {
    /// For each level band of the picture, all that the figure covers there as it moves.
    bands: Vec<Option<Rect>>,
    /// Where the figure ends, at its highest.
    pub bottom: f32,
    /// How wide it is there.
    pub bottom_width: f32,
    pub cuts: Cuts,
}

/// Where a figure runs out of its picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Cuts {
    pub top: bool,
    /// How far down the cut starts, on the left and on the right.
    pub sides: [Option<f32>; 2],
}

impl Outline {
    /// A figure that fills these rectangles.
    pub fn of_parts(parts: impl IntoIterator<Item = Rect>, cuts: Cuts) -> Self {
        let mut outline = Self { bands: vec![None; BANDS], bottom: 0.0, bottom_width: 0.0, cuts };
        for part in parts {
            if part.bottom > outline.bottom {
                outline.bottom = part.bottom;
                outline.bottom_width = part.width();
            }
            let first = (part.top * BANDS as f32) as usize;
            for band in first..((part.bottom * BANDS as f32).ceil() as usize).min(BANDS) {
                let top = band as f32 / BANDS as f32;
                outline.cover(band, Rect { top, bottom: top + 1.0 / BANDS as f32, ..part });
            }
        }
        outline
    }

    pub(super) fn of_mask(mask: &Mask, cut_below: bool, cuts: Cuts) -> Self {
        let row_in_picture = |row: usize| {
            let solid = mask.extent_of_row(row)?;
            let top = row as f32;
            Some(mask.in_picture(Rect { left: solid.start as f32, top, right: solid.end as f32, bottom: top + 1.0 }))
        };
        let mut rows: Vec<Rect> = (0..mask.rows).filter_map(row_in_picture).collect();
        // The last row may be only part solid, and must not pass for the end of a figure that is out of the frame.
        if rows.len() > 1 {
            rows.pop();
        }
        let outline = Self::of_parts(rows, cuts);
        Self { bottom: if cut_below { 1.0 } else { outline.bottom }, ..outline }
    }

    fn cover(&mut self, band: usize, part: Rect) {
        self.bands[band] = Some(self.bands[band].map_or(part, |covered| covered.union(part)));
    }

    /// Takes in another frame of the clip, or another clip from the same spot.
    pub fn include(&mut self, other: &Self) {
        for (band, part) in other.bands.iter().enumerate() {
            if let Some(part) = part {
                self.cover(band, *part);
            }
        }
        self.bottom = self.bottom.min(other.bottom);
        self.cuts.top |= other.cuts.top;
        for (ours, theirs) in self.cuts.sides.iter_mut().zip(other.cuts.sides) {
            *ours = [*ours, theirs].into_iter().flatten().reduce(f32::min);
        }
    }

    /// Level strips that together cover the figure.
    pub fn parts(&self) -> impl Iterator<Item = Rect> {
        self.bands.iter().flatten().copied()
    }

    /// What both cover, as a share of what either covers.
    pub fn likeness(&self, other: &Self) -> f32 {
        let mut both = 0.0;
        for bands in self.bands.iter().zip(&other.bands) {
            if let (Some(ours), Some(theirs)) = bands {
                both += ours.intersection(*theirs).width().max(0.0);
            }
        }
        let sum: f32 = self.parts().chain(other.parts()).map(Rect::width).sum();
        both / (sum - both).max(f32::EPSILON)
    }
}
