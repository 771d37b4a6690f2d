//! Gathers panels, outlines and lettering, and paints them into a sprite no larger than they are.

use image::RgbaImage;
use tiny_skia::{FillRule, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, Transform};

use super::stamp::{Line, Stamp};
use crate::base::units::{Rgb, Size};
use crate::base::yuv::straighten;

/// A picture to lay over a frame. Its alpha is straight, and it lies within the frame, at even
/// coordinates. It may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sprite {
    pub x: i32,
    pub y: i32,
    pub image: RgbaImage,
}

/// Shapes lie at the back, in the order that they were added, then the outline, then the lettering.
#[derive(Default)]
pub struct Canvas {
    shapes: Vec<Shape>,
    stamps: Vec<(Stamp, Rgb)>,
    outline: Option<(f32, Rgb)>,
}

struct Shape {
    path: Path,
    colour: Rgb,
    alpha: u8,
    /// The width of the pen, for a shape that is not filled.
    stroke: Option<f32>,
}

/// A rectangle with round corners, in pixels.
#[derive(Clone, Copy)]
pub struct Panel {
    pub left: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
    pub radius: f32,
}

impl Panel {
    /// With its edges on whole pixels, so that they are crisp.
    fn snapped(self) -> Self {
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

impl Canvas {
    /// A canvas whose lettering has an outline, `radius` pixels thick.
    pub fn outlined(radius: f32, colour: Rgb) -> Self {
        Self { outline: Some((radius, colour)), ..Self::default() }
    }

    pub fn fill(&mut self, panel: Panel, colour: Rgb, alpha: u8) {
        self.shapes.extend(panel.snapped().path().map(|path| Shape { path, colour, alpha, stroke: None }));
    }

    /// The dark glass with a bright rim that menus and the board are written on.
    pub fn glass(&mut self, panel: Panel, rim: f32) {
        self.fill(panel, Rgb([14, 17, 28]), 222);
        let edge = panel.snapped().path();
        self.shapes.extend(edge.map(|path| Shape { path, colour: Rgb::WHITE, alpha: 70, stroke: Some(rim) }));
    }

    pub fn write(&mut self, line: Line, left: f32, baseline: f32, ink: Rgb) {
        self.write_in(line, left, baseline, |_| ink);
    }

    /// `ink` gives the colour for each byte of the line's paragraph.
    pub fn write_in(&mut self, line: Line, left: f32, baseline: f32, ink: impl Fn(usize) -> Rgb) {
        let x = left.round() as i32;
        let y = baseline.round() as i32;
        let placed = |(byte, stamp): (usize, Stamp)| (Stamp { x: stamp.x + x, y: stamp.y + y, ..stamp }, ink(byte));
        self.stamps.extend(line.stamps.into_iter().map(placed));
    }

    /// Paints what lies within `frame`.
    pub fn sprite(&self, frame: Size) -> Sprite {
        let margin = self.outline.map_or(0.0, |(radius, _)| radius.ceil());
        let lettering = self.stamps.iter().filter_map(|(stamp, _)| {
            Rect::from_xywh(stamp.x as f32, stamp.y as f32, stamp.width as f32, stamp.height() as f32)?
                .outset(margin, margin)
        });
        let shapes = self.shapes.iter().filter_map(|shape| {
            let pen = shape.stroke.unwrap_or(0.0);
            shape.path.bounds().outset(pen, pen)
        });
        let [left, top, right, bottom] =
            lettering.chain(shapes).fold([f32::MAX, f32::MAX, 0.0, 0.0], |[left, top, right, bottom], more| {
                [left.min(more.left()), top.min(more.top()), right.max(more.right()), bottom.max(more.bottom())]
            });
        let x = left as u32 & !1;
        let y = top as u32 & !1;
        let side = |from: u32, to: f32, most: u32| {
            (to.min(most as f32).ceil() as u32).next_multiple_of(2).min(most).saturating_sub(from)
        };
        let size = Size::new(side(x, right, frame.width), side(y, bottom, frame.height));
        if size.area() == 0 {
            return Sprite::default();
        }
        Sprite { x: x as i32, y: y as i32, image: self.paint(x as i32, y as i32, size) }
    }

    /// Paints the part of this `size` whose top left corner is at `x`, `y`.
    pub fn paint(&self, x: i32, y: i32, size: Size) -> RgbaImage {
        let Some(mut pixmap) = Pixmap::new(size.width, size.height) else {
            return RgbaImage::default();
        };
        let shift = Transform::from_translate(-x as f32, -y as f32);
        for Shape { path, colour: Rgb([red, green, blue]), alpha, stroke } in &self.shapes {
            let mut paint = Paint::default();
            paint.set_color_rgba8(*red, *green, *blue, *alpha);
            match *stroke {
                Some(width) => pixmap.stroke_path(path, &paint, &Stroke { width, ..Stroke::default() }, shift, None),
                None => pixmap.fill_path(path, &paint, FillRule::Winding, shift, None),
            }
        }
        let mut bytes = pixmap.take();
        let pixels = bytes.as_chunks_mut::<4>().0;
        if let Some((radius, Rgb(colour))) = self.outline {
            let mut coverage = vec![0u8; size.area()];
            self.each_inked(x, y, size, |at, _, alpha| coverage[at] = coverage[at].saturating_add(alpha));
            for (pixel, alpha) in pixels.iter_mut().zip(widened(&coverage, size, radius)) {
                cover(pixel, colour, alpha);
            }
        }
        self.each_inked(x, y, size, |at, colour, alpha| cover(&mut pixels[at], colour, alpha));
        straighten(&mut bytes);
        RgbaImage::from_raw(size.width, size.height, bytes).unwrap_or_default()
    }

    /// Gives the index, colour and coverage of each pixel of lettering within the part being painted.
    fn each_inked(&self, left: i32, top: i32, size: Size, mut visit: impl FnMut(usize, [u8; 3], u8)) {
        for (stamp, Rgb(ink)) in &self.stamps {
            for (row, coverage) in stamp.coverage.chunks_exact(stamp.width).enumerate() {
                let y = stamp.y - top + row as i32;
                for (column, &alpha) in coverage.iter().enumerate().filter(|(_, alpha)| **alpha > 0) {
                    let x = stamp.x - left + column as i32;
                    if (0..size.width as i32).contains(&x) && (0..size.height as i32).contains(&y) {
                        let colour = stamp.colours.as_ref().map_or(*ink, |all| all[row * stamp.width + column]);
                        visit(y as usize * size.width as usize + x as usize, colour, alpha);
                    }
                }
            }
        }
    }
}

/// Lays a colour over a premultiplied pixel.
fn cover(pixel: &mut [u8; 4], [red, green, blue]: [u8; 3], alpha: u8) {
    if alpha > 0 {
        let over = u16::from(alpha);
        let under = u16::from(255 - alpha);
        for (level, new) in pixel.iter_mut().zip([red, green, blue, 255]) {
            *level = ((u16::from(new) * over + u16::from(*level) * under + 127) / 255) as u8;
        }
    }
}

/// Grows a shape by `radius` in every direction. The coverage of an edge pixel tells how far
/// into it the shape reaches, which keeps the new edge as smooth as the old.
fn widened(coverage: &[u8], size: Size, radius: f32) -> Vec<u8> {
    let width = size.width as usize;
    let height = size.height as usize;
    let reach = radius.ceil() as usize;
    let side = 2 * reach + 1;
    let disc = (0..side * side).map(|at| {
        let across = (at % side).abs_diff(reach);
        let down = (at / side).abs_diff(reach);
        ((radius - ((across * across + down * down) as f32).sqrt()).min(1.0) * 255.0) as i16
    });
    let disc: Vec<i16> = disc.collect();
    let mut grown = coverage.to_vec();
    for (at, &level) in coverage.iter().enumerate().filter(|(_, level)| **level > 8) {
        let neighbours = [at.wrapping_sub(1), at + 1, at.wrapping_sub(width), at + width];
        if level > 250 && neighbours.iter().all(|&next| coverage.get(next).is_some_and(|&level| level > 250)) {
            grown[at] = 255;
            continue;
        }
        let x = at % width;
        let y = at / width;
        let from = x.saturating_sub(reach);
        let to = (x + reach + 1).min(width);
        for row in y.saturating_sub(reach)..(y + reach + 1).min(height) {
            let disc = &disc[(row + reach - y) * side + from + reach - x..];
            for (grown, depth) in grown[row * width + from..row * width + to].iter_mut().zip(disc) {
                *grown = (*grown).max((depth + i16::from(level)).clamp(0, 255) as u8);
            }
        }
    }
    grown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outline_is_round_and_smooth() {
        let mut dot = vec![0; 21 * 21];
        dot[10 * 21 + 10] = 255;
        let grown = widened(&dot, Size::new(21, 21), 6.0);
        let area = grown.iter().map(|&level| f32::from(level) / 255.0).sum::<f32>();
        // The dot is half a pixel in radius itself. A square would cover 169.
        assert!((area - std::f32::consts::PI * 6.5 * 6.5).abs() < 2.0, "{area}");
        assert!(grown.iter().filter(|level| (20..235).contains(*level)).count() > 20);
    }
}
