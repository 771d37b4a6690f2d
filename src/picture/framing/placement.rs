//! Where a layer lies in the frame.

use crate::base::rect::Rect;

/// A layer's whole canvas, in the frame's pixels, with the camera at rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub origin: [f32; 2],
    pub extent: [f32; 2],
    /// How far across the frame the figure stands. It need not be in the middle of its canvas.
    pub centre: f32,
    pub mirrored: bool,
    /// Whether it covers the frame.
    pub fills: bool,
    /// The radius of the lens disc.
    pub blur: f32,
    /// How much a dolly enlarges it, where the speaker has 1.
    pub nearness: f32,
    /// How wide a fade hides a cut at the picture's own left and right, in shares of its width.
    pub side_fades: [f32; 2],
}

impl Placement {
    /// From picture heights to the frame's pixels.
    pub fn in_frame(&self, part: Rect) -> Rect {
        let scale = self.extent[1];
        let left = if self.mirrored { self.extent[0] - part.right * scale } else { part.left * scale };
        Rect {
            left: self.origin[0] + left,
            top: self.origin[1] + part.top * scale,
            right: self.origin[0] + left + part.width() * scale,
            bottom: self.origin[1] + part.bottom * scale,
        }
    }

    /// The same canvas, moved by whole pairs of pixels.
    pub fn moved(self, by: [f32; 2]) -> Self {
        let [right, down] = by.map(even);
        Self { origin: [self.origin[0] + right, self.origin[1] + down], centre: self.centre + right, ..self }
    }
}

/// On even pixels, a clip of the frame's own size is copied and not resampled.
pub fn even(pixels: f32) -> f32 {
    (pixels / 2.0).round() * 2.0
}

/// The size of a canvas that is about `height` pixels high.
pub fn even_extent(height: f32, aspect: f32) -> [f32; 2] {
    [even(height * aspect).max(2.0), even(height).max(2.0)]
}
