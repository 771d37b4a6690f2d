//! A canvas to paint on, with the fills, outlines and shading that give all drawings one look.

mod lettering;
mod shape;
mod stencil;
mod tint;

use image::RgbaImage;
use tiny_skia::Transform;

pub use lettering::{Lettering, Typeface};
pub use shape::{
    Placing, Point, Px, Shape, arch, at, blob, disc, limb, line, mirrored_blob, oval, polygon, put, rect, round_rect,
};
use stencil::Stencil;
pub use tint::{CREAM, Ink, LAMPLIGHT, PLUM, Tint, gradient, hex, radial_gradient};

use super::curve::{mix, wave};
use crate::base::units::Size;

/// The width of the line around a solid.
const OUTLINE: f32 = 9.0;

pub struct PaintCanvas {
    size: Size,
    /// RGBA with straight alpha.
    pixels: Vec<u8>,
    transform: Transform,
    clips: Vec<Stencil>,
}

impl PaintCanvas {
    pub fn new(size: Size) -> Self {
        Self { size, pixels: vec![0; size.area() * 4], transform: Transform::identity(), clips: Vec::new() }
    }

    pub fn into_image(self) -> RgbaImage {
        RgbaImage::from_raw(self.size.width, self.size.height, self.pixels).expect("a canvas has four bytes a pixel")
    }

    /// Swaps left and right in all that has been painted.
    pub fn mirror(&mut self) {
        for row in self.pixels.chunks_exact_mut(self.size.width as usize * 4) {
            row.as_chunks_mut::<4>().0.reverse();
        }
    }

    /// Fills the canvas below `waterline` with a rippled mirror image of what is above it.
    pub fn reflect(&mut self, waterline: usize) {
        let width = self.size.width as usize;
        let pixels = self.pixels.as_chunks_mut::<4>().0;
        for depth in 0..self.size.height as usize - waterline {
            let swell = (depth as f32 + 20.0).sqrt();
            let ripple = (wave(swell * 1.7) + 0.6 * wave(swell * 2.9)) * (1.5 + depth as f32 / 36.0);
            let source = waterline.saturating_sub(1 + depth * 5 / 4) * width;
            for x in 0..width {
                let across = ((x as f32 + ripple) as usize).min(width - 1);
                pixels[(waterline + depth) * width + x] = pixels[source + across];
            }
        }
    }

    /// Paints a part in its own coordinates.
    pub fn part(&mut self, placing: Placing, paint: impl FnOnce(&mut Self)) {
        let outer = self.transform;
        self.transform = outer.pre_concat(placing.0);
        paint(self);
        self.transform = outer;
    }

    /// Paints only inside `shape`.
    pub fn within(&mut self, shape: &Shape, paint: impl FnOnce(&mut Self)) {
        self.clips.push(self.stencil(shape, 0));
        paint(self);
        self.clips.pop();
    }

    pub fn fill(&mut self, shape: &Shape, ink: impl Into<Ink>) {
        self.fill_stencil(&self.stencil(shape, 0), &ink.into());
    }

    /// Fills with an edge that fades over about `softness` either way.
    pub fn fill_soft(&mut self, shape: &Shape, softness: impl Px, ink: impl Into<Ink>) {
        let radius = self.pixels_in(softness.px() / 2.0).max(1) as usize;
        self.fill_stencil(&self.stencil(shape, 2 * radius).blurred(radius).blurred(radius), &ink.into());
    }

    /// The halo around a light.
    pub fn glow(&mut self, centre: Point, radius: impl Px, tint: Tint) {
        let ink = radial_gradient(centre, radius, radius, tint, tint.faint(0.0));
        let to_part = self.to_part();
        self.each_covered(&self.stencil(&disc(centre, radius), 0), |pixel, x, y, cover| {
            // Half a screen blend: light adds to what it falls on, but keeps its hue.
            let rgb = [0, 1, 2].map(|channel| mix(tint.rgb[channel], 255.0, f32::from(pixel[channel]) / 510.0));
            blend(pixel, Tint { rgb, alpha: ink.at(to_part(x, y)).alpha * cover }, dither(x, y));
        });
    }

    /// Puts all that has been painted in the shadow `ink`. A colour keeps the share of itself that `spared` gives.
    pub fn dim(&mut self, ink: &Ink, spared: impl Fn(&[u8; 4]) -> f32) {
        let flat = matches!(ink, Ink::Flat(_));
        for (y, row) in self.pixels.chunks_exact_mut(self.size.width as usize * 4).enumerate() {
            for (x, pixel) in row.as_chunks_mut::<4>().0.iter_mut().enumerate().filter(|(_, pixel)| pixel[3] > 0) {
                let shadow = ink.at(at(x as f32, y as f32));
                let share = 1.0 - spared(pixel);
                let mut opaque = [pixel[0], pixel[1], pixel[2], 255];
                blend(&mut opaque, shadow.faint(share), if flat { 0.5 } else { dither(x as i32, y as i32) });
                pixel[..3].copy_from_slice(&opaque[..3]);
            }
        }
    }

    /// An outlined, rounded form. `depth` is how far its shadow reaches in from the edge.
    pub fn solid(&mut self, shape: &Shape, tint: Tint, depth: impl Px) {
        self.patterned(shape, tint, depth, |_| ());
    }

    /// A [`solid`](Self::solid) with markings, which lie under its light and shade.
    pub fn patterned(&mut self, shape: &Shape, tint: Tint, depth: impl Px, markings: impl FnOnce(&mut Self)) {
        // Shifted away from the light, the line swells and thins like that of a brush.
        let shifted = self.transform.post_translate(-0.7 * self.scale(), 1.1 * self.scale());
        self.fill_stencil(&Stencil::cut(&shape.stroke(OUTLINE), shifted, self.size, 0), &tint.mix(PLUM, 0.84).into());
        let stencil = self.stencil(shape, 0);
        self.fill_stencil(&stencil, &tint.into());
        self.clips.push(stencil);
        markings(self);
        if let Some(stencil) = self.clips.pop() {
            self.light_and_shade(&stencil, depth.px());
        }
    }

    /// Lights a form from the upper right: a shadow on the far side, and a bright rim on the near one.
    fn light_and_shade(&mut self, stencil: &Stencil, depth: f32) {
        let soft = stencil.blurred(self.pixels_in(depth * 0.2).max(1) as usize);
        let reach = self.pixels_in(depth);
        let rim = self.pixels_in((depth * 0.25).min(8.0));
        self.each_covered(stencil, |pixel, x, y, cover| {
            let shadow = 255 - soft.at(x - reach, y + reach * 2 / 3);
            let light = 255 - stencil.at(x + rim, y - rim);
            if shadow > 0 || light > 0 {
                let tint = Tint { rgb: [pixel[0], pixel[1], pixel[2]].map(f32::from), alpha: 1.0 };
                let shadow = f32::from(shadow) / 255.0;
                let light = f32::from(light) / 255.0;
                let tint = tint.shaded(shadow * 0.4).bright(light * 0.8).lit(light * 0.22);
                blend(pixel, tint.faint(cover), 0.5);
            }
        });
    }

    fn scale(&self) -> f32 {
        at(self.transform.kx, self.transform.sy).length()
    }

    fn pixels_in(&self, length: f32) -> i32 {
        (length * self.scale() + 0.5) as i32
    }

    fn stencil(&self, shape: &Shape, padding: usize) -> Stencil {
        Stencil::cut(shape, self.transform, self.size, padding)
    }

    fn fill_stencil(&mut self, stencil: &Stencil, ink: &Ink) {
        if let Ink::Flat(tint) = *ink {
            let [red, green, blue] = tint.rgb.map(|value| (value + 0.5) as u8);
            return self.each_covered(stencil, |pixel, _, _, cover| match cover * tint.alpha {
                0.999.. => *pixel = [red, green, blue, 255],
                _ => blend(pixel, tint.faint(cover), 0.5),
            });
        }
        let to_part = self.to_part();
        self.each_covered(stencil, |pixel, x, y, cover| blend(pixel, ink.at(to_part(x, y)).faint(cover), dither(x, y)));
    }

    /// From a pixel to the coordinates of the part that is being painted.
    fn to_part(&self) -> impl Fn(i32, i32) -> Point + use<> {
        let back = self.transform.invert().unwrap_or_default();
        move |x, y| {
            let x = x as f32 + 0.5;
            let y = y as f32 + 0.5;
            Point { x: back.sx * x + back.kx * y + back.tx, y: back.ky * x + back.sy * y + back.ty }
        }
    }

    #[inline]
    fn each_covered(&mut self, stencil: &Stencil, mut paint: impl FnMut(&mut [u8; 4], i32, i32, f32)) {
        let mut left = 0;
        let mut top = 0;
        let mut right = self.size.width as i32;
        let mut bottom = self.size.height as i32;
        for limit in self.clips.iter().chain([stencil]) {
            left = left.max(limit.left);
            right = right.min(limit.left + limit.width as i32);
            top = top.max(limit.top);
            bottom = bottom.min(limit.top + limit.height() as i32);
        }
        if right <= left {
            return;
        }
        let pixels = self.pixels.as_chunks_mut::<4>().0;
        let length = (right - left) as usize;
        for y in top..bottom {
            let start = (y - stencil.top) as usize * stencil.width + (left - stencil.left) as usize;
            let row = &mut pixels[y as usize * self.size.width as usize + left as usize..][..length];
            for (run, covers) in stencil.cover[start..][..length].chunks(16).enumerate() {
                // Most of an outline's stencil is empty.
                if covers == [0; 16] {
                    continue;
                }
                for (column, &cover) in (run * 16..).zip(covers) {
                    let x = left + column as i32;
                    let mut cover = f32::from(cover) * (1.0 / 255.0);
                    for clip in &self.clips {
                        cover *= f32::from(clip.at(x, y)) * (1.0 / 255.0);
                    }
                    if cover > 0.0 {
                        paint(&mut row[column], x, y, cover);
                    }
                }
            }
        }
    }
}

/// Lays `tint` over a pixel. `rounding`, from 0 to 1, is added before the fraction is dropped.
#[inline]
fn blend(pixel: &mut [u8; 4], tint: Tint, rounding: f32) {
    let mut share = tint.alpha;
    if pixel[3] < 255 {
        let alpha = tint.alpha + f32::from(pixel[3]) / 255.0 * (1.0 - tint.alpha);
        share /= alpha.max(1e-6);
        pixel[3] = (alpha * 255.0 + 0.5) as u8;
    }
    let channel = |under: u8, over: f32| (f32::from(under) + (over - f32::from(under)) * share + rounding) as u8;
    let [red, green, blue] = tint.rgb;
    *pixel = [channel(pixel[0], red), channel(pixel[1], green), channel(pixel[2], blue), pixel[3]];
}

/// Evenly scattered values from 0 to 1, which break up the bands of a slow gradient.
#[inline]
fn dither(x: i32, y: i32) -> f32 {
    // The R2 sequence, in 32-bit fractions.
    let fraction = (x as u32).wrapping_mul(3_242_174_889).wrapping_add((y as u32).wrapping_mul(2_447_445_414));
    (fraction >> 24) as f32 / 256.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_half_covered_pixel_keeps_its_full_colour() {
        let mut canvas = PaintCanvas::new(Size::new(4, 4));
        canvas.fill(&rect(0, 0, 1.5, 4), hex(0xc86432));
        let [red, green, blue, alpha] = canvas.into_image().get_pixel(1, 1).0;
        assert_eq!([red, green, blue], [200, 100, 50]);
        assert!(alpha.abs_diff(128) <= 2, "{alpha}");
    }

    #[test]
    fn paint_stays_inside_every_clip() {
        let mut canvas = PaintCanvas::new(Size::new(8, 8));
        canvas.within(&rect(0, 0, 5, 8), |canvas| {
            canvas.within(&rect(3, 0, 5, 2), |canvas| canvas.fill(&rect(-500, -500, 999, 999), CREAM));
        });
        assert_eq!(canvas.into_image().pixels().filter(|pixel| pixel[3] > 0).count(), 4);
    }
}
