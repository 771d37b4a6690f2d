//! Gathers panels, outlines and lettering, and paints them into a sprite no larger than they are.

use image::RgbaImage;
use tiny_skia::{FillRule, Paint, Path, Pixmap, Rect, Stroke, Transform};

use super::glyph::{DrawnLine, GlyphImage};
use super::outline::widened;
use super::round_rect::RoundRect;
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
pub struct TextCanvas {
    shapes: Vec<PanelShape>,
    images: Vec<(GlyphImage, Rgb)>,
    outline: Option<(f32, Rgb)>,
}

struct PanelShape {
    path: Path,
    colour: Rgb,
    alpha: u8,
    /// The width of the pen, for a shape that is not filled.
    stroke: Option<f32>,
}

impl TextCanvas {
    /// A canvas whose lettering has an outline, `radius` pixels thick.
    pub fn outlined(radius: f32, colour: Rgb) -> Self {
        Self { outline: Some((radius, colour)), ..Self::default() }
    }

    pub fn fill(&mut self, panel: RoundRect, colour: Rgb, alpha: u8) {
        if let Some(path) = panel.snapped().path() {
            self.shapes.push(PanelShape { path, colour, alpha, stroke: None });
        }
    }

    /// The dark panel with a bright rim that menus and the board are written on.
    pub fn dark_panel(&mut self, panel: RoundRect, rim: f32) {
        self.fill(panel, Rgb([14, 17, 28]), 222);
        if let Some(path) = panel.snapped().path() {
            self.shapes.push(PanelShape { path, colour: Rgb::WHITE, alpha: 70, stroke: Some(rim) });
        }
    }

    pub fn write(&mut self, line: DrawnLine, left: f32, baseline: f32, ink: Rgb) {
        self.write_in(line, left, baseline, |_| ink);
    }

    /// `ink` gives the colour for each byte of the line's paragraph.
    pub fn write_in(&mut self, line: DrawnLine, left: f32, baseline: f32, ink: impl Fn(usize) -> Rgb) {
        let x = left.round() as i32;
        let y = baseline.round() as i32;
        for (byte, image) in line.images {
            self.images.push((GlyphImage { x: image.x + x, y: image.y + y, ..image }, ink(byte)));
        }
    }

    /// Paints what lies within `frame`.
    pub fn sprite(&self, frame: Size) -> Sprite {
        let margin = self.outline.map_or(0.0, |(radius, _)| radius.ceil());
        let lettering = self.images.iter().filter_map(|(image, _)| {
            Rect::from_xywh(image.x as f32, image.y as f32, image.width as f32, image.height() as f32)?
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
        for PanelShape { path, colour: Rgb([red, green, blue]), alpha, stroke } in &self.shapes {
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
        for (image, Rgb(ink)) in &self.images {
            for (row, coverage) in image.coverage.chunks_exact(image.width).enumerate() {
                let y = image.y - top + row as i32;
                for (column, &alpha) in coverage.iter().enumerate().filter(|(_, alpha)| **alpha > 0) {
                    let x = image.x - left + column as i32;
                    if (0..size.width as i32).contains(&x) && (0..size.height as i32).contains(&y) {
                        let colour = image.colours.as_ref().map_or(*ink, |all| all[row * image.width + column]);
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
