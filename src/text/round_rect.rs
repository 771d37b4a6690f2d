//! A rectangle with round corners, as a path.

use tiny_skia::{Path, PathBuilder};

/// In pixels.
#[derive(Clone, Copy)]
pub struct RoundRect {
    pub left: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
    pub radius: f32,
}

impl RoundRect {
    /// With its edges on whole pixels, so that they are crisp.
    pub(super) fn snapped(self) -> Self {
        let left = self.left.round();
        let top = self.top.round();
        let right = (self.left + self.width).round();
        let bottom = (self.top + self.height).round();
        Self { left, top, width: right - left, height: bottom - top, ..self }
    }

    pub fn path(self) -> Option<Path> {
        let Self { left, top, width, height, radius } = self;
        let right = left + width;
        let bottom = top + height;
        let radius = radius.min(width / 2.0).min(height / 2.0);
        // A cubic curve is nearest to a quarter circle with its handles this far from the corner.
        let handle = radius * 0.448;
        let mut path = PathBuilder::new();
        path.move_to(left + radius, top);
        path.line_to(right - radius, top);
        path.cubic_to(right - handle, top, right, top + handle, right, top + radius);
        path.line_to(right, bottom - radius);
        path.cubic_to(right, bottom - handle, right - handle, bottom, right - radius, bottom);
        path.line_to(left + radius, bottom);
        path.cubic_to(left + handle, bottom, left, bottom - handle, left, bottom - radius);
        path.line_to(left, top + radius);
        path.cubic_to(left, top + handle, left + handle, top, left + radius, top);
        path.close();
        path.finish()
    }
}
