//! How a picture becomes a plate. Both compositors take their geometry from here.

use std::hash::{Hash, Hasher};

use crate::units::Size;
use crate::yuv::{Area, Yuva709Image};

/// In the plate's own pixels, which are larger than the frame's where it is blurred.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Recipe {
    /// The top left corner of the picture's whole canvas.
    pub origin: [f32; 2],
    pub extent: [f32; 2],
    pub mirrored: bool,
    /// The radius of the lens disc.
    pub blur: f32,
    /// The picture's edge pixels go on for ever, as a background's must.
    pub endless: bool,
    /// All that can come into view.
    pub window: Area,
}

impl Hash for Recipe {
    fn hash<H: Hasher>(&self, state: &mut H) {
        [self.origin[0], self.origin[1], self.extent[0], self.extent[1], self.blur].map(f32::to_bits).hash(state);
        (self.mirrored, self.endless, self.window).hash(state);
    }
}

/// Along one axis: where in the picture each of the plate's pixels lies.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// The position in the canvas of the plate's near edge.
    pub start: f32,
    /// Canvas pixels for each plate pixel; negative when mirrored.
    pub step: f32,
}

/// A recipe, applied to one picture.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// The plate's place and size, all even.
    pub area: Area,
    pub axes: [Axis; 2],
    pub blur: f32,
    pub endless: bool,
}

impl Recipe {
    /// A picture that covers the frame as it is.
    pub fn whole(frame: Size) -> Self {
        let extent = [frame.width as f32, frame.height as f32];
        Self { origin: [0.0; 2], extent, mirrored: false, blur: 0.0, endless: false, window: Area::of(frame) }
    }

    /// `None` if nothing of the picture can be seen.
    pub fn cut(&self, image: &Yuva709Image) -> Option<Cut> {
        let (bounds, window) = (image.bounds, self.window);
        let along = |axis: usize, canvas: u32, held: (i32, u32), seen: (i32, u32)| {
            let scale = self.extent[axis] / canvas as f32;
            let (zero, scale) = match self.mirrored && axis == 0 {
                true => (self.origin[axis] + self.extent[axis], -scale),
                false => (self.origin[axis], scale),
            };
            let ends = [held.0, held.0 + held.1 as i32].map(|at| zero + at as f32 * scale);
            // Room for the filter and the disc, and a clear rim, so that an edge stays soft when the camera moves.
            let margin = self.blur + scale.abs().max(1.0) + 2.0;
            let spill = if self.endless { 0 } else { self.blur.ceil() as i32 };
            let low = ((ends[0].min(ends[1]) - margin).floor() as i32).max(seen.0 - spill) & !1;
            let high = (((ends[0].max(ends[1]) + margin).ceil() as i32).min(seen.0 + seen.1 as i32 + spill) + 1) & !1;
            (low < high)
                .then(|| (low, (high - low) as u32, Axis { start: (low as f32 - zero) / scale, step: 1.0 / scale }))
        };
        let (x, width, across) = along(0, image.canvas.width, (bounds.x, bounds.width), (window.x, window.width))?;
        let (y, height, down) = along(1, image.canvas.height, (bounds.y, bounds.height), (window.y, window.height))?;
        let cut =
            Cut { area: Area { x, y, width, height }, axes: [across, down], blur: self.blur, endless: self.endless };
        (!bounds.is_empty()).then_some(cut)
    }
}

/// How far the lens disc reaches to each side, in each of its rows from the top.
pub fn disc(radius: f32) -> Vec<usize> {
    let reach = radius as i32;
    (-reach..=reach).map(|row| (radius * radius - (row * row) as f32).sqrt() as usize).collect()
}
