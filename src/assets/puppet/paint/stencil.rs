//! How much of each pixel a shape covers.

use tiny_skia::{FillRule, Mask, Transform};

use super::shape::Shape;
use crate::base::units::Size;

/// Coverage is kept this far outside the canvas, so that shading does not take its border for an edge.
const MARGIN: i32 = 96;

#[derive(Clone, Default)]
pub struct Stencil {
    pub left: i32,
    pub top: i32,
    pub width: usize,
    pub cover: Vec<u8>,
}

impl Stencil {
    /// `padding` leaves room to blur.
    pub fn cut(shape: &Shape, transform: Transform, canvas: Size, padding: usize) -> Self {
        let paths: Vec<_> = shape.0.iter().filter_map(|path| path.clone().transform(transform)).collect();
        let mut left = i32::MAX;
        let mut top = i32::MAX;
        let mut right = -MARGIN;
        let mut bottom = -MARGIN;
        let padding = padding as i32 + 2;
        for bounds in paths.iter().map(|path| path.bounds()) {
            left = left.min(bounds.left() as i32 - padding).max(-MARGIN);
            top = top.min(bounds.top() as i32 - padding).max(-MARGIN);
            right = right.max(bounds.right() as i32 + padding).min(canvas.width as i32 + MARGIN);
            bottom = bottom.max(bounds.bottom() as i32 + padding).min(canvas.height as i32 + MARGIN);
        }
        let visible = right > left && bottom > top;
        let Some(mut mask) = visible.then(|| Mask::new((right - left) as u32, (bottom - top) as u32)).flatten() else {
            return Self::default();
        };
        for path in &paths {
            mask.fill_path(path, FillRule::Winding, true, Transform::from_translate(-left as f32, -top as f32));
        }
        Self { left, top, width: mask.width() as usize, cover: mask.take() }
    }

    pub fn height(&self) -> usize {
        self.cover.len().checked_div(self.width).unwrap_or(0)
    }

    #[inline]
    pub fn at(&self, x: i32, y: i32) -> u8 {
        let x = (x - self.left) as u32 as usize;
        let y = (y - self.top) as u32 as usize;
        if x < self.width { self.cover.get(y * self.width + x).copied().unwrap_or(0) } else { 0 }
    }

    /// Each pixel becomes the mean of the square that reaches `radius` pixels around it.
    pub fn blurred(&self, radius: usize) -> Self {
        let width = self.width;
        let height = self.height();
        let side = 2 * radius as u64 + 1;
        let share = (1u64 << 32).div_ceil(side * side);
        let mut cover = vec![0; self.cover.len()];
        // Sums down each column, with zeros on both sides for the window to slide over.
        let mut columns = vec![0u32; width + 2 * radius + 1];
        let row = |y: usize| &self.cover[y * width..][..width];
        for y in 0..height + radius {
            if y < height {
                for (sum, &value) in columns[radius..].iter_mut().zip(row(y)) {
                    *sum += u32::from(value);
                }
            }
            let Some(centre) = y.checked_sub(radius) else { continue };
            let mut window: u32 = columns[..2 * radius].iter().sum();
            for (x, pixel) in cover[centre * width..][..width].iter_mut().enumerate() {
                window += columns[x + 2 * radius];
                *pixel = ((u64::from(window) * share) >> 32) as u8;
                window -= columns[x];
            }
            if let Some(oldest) = centre.checked_sub(radius) {
                for (sum, &value) in columns[radius..].iter_mut().zip(row(oldest)) {
                    *sum -= u32::from(value);
                }
            }
        }
        Self { cover, ..*self }
    }
}
