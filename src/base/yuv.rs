//! Pictures in the one colour space of the pipeline: 8-bit, limited-range BT.709, 4:2:0.

use image::{RgbImage, RgbaImage};

use crate::base::units::{Rgb, Size};

/// A lossy codec leaves specks of this much alpha in what is empty, and holes of this much in what is solid.
pub const SPECK: u8 = 3;

/// A rectangle of whole pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Area {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
}

impl Area {
    pub fn of(size: Size) -> Self {
        Self { x: 0, y: 0, width: size.width, height: size.height }
    }

    pub fn size(self) -> Size {
        Size::new(self.width, self.height)
    }

    pub fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }
}

/// One channel, row after row with no padding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plane {
    pub size: Size,
    pub data: Vec<u8>,
}

impl Plane {
    pub fn filled(size: Size, value: u8) -> Self {
        Self { size, data: vec![value; size.area()] }
    }

    pub fn row(&self, y: usize) -> &[u8] {
        let width = self.size.width as usize;
        &self.data[y * width..][..width]
    }

    /// This plane at a place in a larger one, which is `blank` elsewhere.
    pub fn padded(&self, size: Size, left: usize, top: usize, blank: u8) -> Self {
        let mut whole = Self::filled(size, blank);
        for y in 0..self.size.height as usize {
            whole.data[(top + y) * size.width as usize + left..][..self.size.width as usize]
                .copy_from_slice(self.row(y));
        }
        whole
    }
}

/// A finished, opaque frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Yuv709Frame {
    /// Y, then Cb and Cr at half the size.
    pub planes: [Plane; 3],
}

impl Yuv709Frame {
    pub fn black(size: Size) -> Self {
        Self { planes: [Plane::filled(size, 16), Plane::filled(size.halved(), 128), Plane::filled(size.halved(), 128)] }
    }

    pub fn size(&self) -> Size {
        self.planes[0].size
    }

    pub fn target(&mut self) -> Yuv709Target<'_> {
        let size = self.size();
        Yuv709Target {
            size,
            planes: self.planes.each_mut().map(|plane| (&mut plane.data[..], plane.size.width as usize)),
        }
    }

    pub fn to_rgb(&self) -> RgbImage {
        let Size { width, height } = self.size();
        let mut image = RgbImage::new(width, height);
        for (y, row) in image.chunks_exact_mut(width as usize * 3).enumerate() {
            let luma = self.planes[0].row(y);
            let cb = self.planes[1].row(y / 2);
            let cr = self.planes[2].row(y / 2);
            for (x, pixel) in row.chunks_exact_mut(3).enumerate() {
                pixel.copy_from_slice(&to_rgb([luma[x], cb[x / 2], cr[x / 2]]).0);
            }
        }
        image
    }
}

/// Somewhere to draw a frame: a [`Yuv709Frame`], or an encoder's own buffer.
pub struct Yuv709Target<'a> {
    pub size: Size,
    /// Each plane, with the distance from one of its rows to the next.
    pub planes: [(&'a mut [u8], usize); 3],
}

impl Yuv709Target<'_> {
    /// Calls `fill` with each row's plane, number and pixels.
    pub fn each_row(&mut self, mut fill: impl FnMut(usize, usize, &mut [u8])) {
        for (plane, (data, stride)) in self.planes.iter_mut().enumerate() {
            let size = if plane == 0 { self.size } else { self.size.halved() };
            for (y, row) in data.chunks_mut(*stride).take(size.height as usize).enumerate() {
                fill(plane, y, &mut row[..size.width as usize]);
            }
        }
    }
}

/// One upright frame of a clip, a still or a caption, with straight (not premultiplied) alpha.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Yuva709Image {
    /// The whole picture, in stored pixels, which need not be square.
    pub canvas: Size,
    /// The part that the planes hold; the rest is transparent. `x` and `y` are even. It may be empty.
    pub bounds: Area,
    /// Y at the size of `bounds`, then Cb and Cr at half of that, rounded up.
    pub planes: [Plane; 3],
    /// At the size of `bounds`. `None` means opaque.
    pub alpha: Option<Plane>,
}

impl Yuva709Image {
    /// Converts straight-alpha sRGB, cropped to what is visible.
    pub fn from_rgba(image: &RgbaImage) -> Self {
        let canvas = Size::new(image.width(), image.height());
        let stride = canvas.width as usize * 4;
        let alpha: Vec<u8> = image.chunks_exact(4).map(|pixel| pixel[3]).collect();
        let bounds = visible_bounds(&alpha, canvas.width as usize, canvas);
        let left = bounds.x as usize;
        let top = bounds.y as usize;
        let width = bounds.width as usize;
        let rows: Vec<&[u8]> = (0..bounds.height as usize)
            .map(|y| &image.as_raw()[(top + y) * stride + left * 4..][..width * 4])
            .collect();

        let mut luma = Vec::with_capacity(bounds.size().area());
        let mut alpha = Vec::with_capacity(bounds.size().area());
        for row in &rows {
            luma.extend(row.chunks_exact(4).map(|p| to_yuv(Rgb([p[0], p[1], p[2]]))[0]));
            alpha.extend(row.chunks_exact(4).map(|p| p[3]));
        }
        let mut cb = Vec::new();
        let mut cr = Vec::new();
        for pair in rows.chunks(2) {
            for (upper, lower) in pair[0].chunks(8).zip(pair[pair.len() - 1].chunks(8)) {
                let [_, blue, red] = to_yuv(visible_mean(upper, lower));
                cb.push(blue);
                cr.push(red);
            }
        }
        let size = bounds.size();
        let half = bounds.size().halved();
        let opaque = size == canvas && alpha.iter().all(|&a| a == 255);
        let planes = [Plane { size, data: luma }, Plane { size: half, data: cb }, Plane { size: half, data: cr }];
        Self { canvas, bounds, planes, alpha: (!opaque).then_some(Plane { size, data: alpha }) }
    }
}

/// Turns premultiplied RGBA into straight.
pub fn straighten(rgba: &mut [u8]) {
    for [colour @ .., alpha] in rgba.as_chunks_mut::<4>().0.iter_mut().filter(|pixel| !matches!(pixel[3], 0 | 255)) {
        let alpha = u16::from(*alpha);
        *colour = colour.map(|level| ((u16::from(level) * 255 + alpha / 2) / alpha).min(255) as u8);
    }
}

/// The mean colour of a block, weighted by alpha, so that hidden pixels do not tint an edge.
fn visible_mean(upper: &[u8], lower: &[u8]) -> Rgb {
    let mut sums = [0u32; 3];
    let mut weight = 0u32;
    for pixel in upper.chunks_exact(4).chain(lower.chunks_exact(4)) {
        weight += u32::from(pixel[3]);
        for (sum, &value) in sums.iter_mut().zip(pixel) {
            *sum += u32::from(value) * u32::from(pixel[3]);
        }
    }
    Rgb(sums.map(|sum| (sum + weight / 2).checked_div(weight).unwrap_or(0) as u8))
}

/// The smallest area on even pixels that holds all that is visible in an alpha plane.
pub fn visible_bounds(alpha: &[u8], stride: usize, size: Size) -> Area {
    let mut columns = vec![0u8; size.width as usize];
    let mut rows = None;
    for y in 0..size.height as usize {
        let mut most = 0;
        for (column, &value) in columns.iter_mut().zip(&alpha[y * stride..]) {
            *column = value.max(*column);
            most = value.max(most);
        }
        if most > SPECK {
            rows = Some((rows.map_or(y, |(first, _)| first), y));
        }
    }
    let visible = |&value: &u8| value > SPECK;
    let (Some((top, bottom)), Some(left), Some(right)) =
        (rows, columns.iter().position(visible), columns.iter().rposition(visible))
    else {
        return Area::default();
    };
    let x = left as u32 & !1;
    let y = top as u32 & !1;
    let right = ((right as u32 | 1) + 1).min(size.width);
    let bottom = ((bottom as u32 | 1) + 1).min(size.height);
    Area { x: x as i32, y: y as i32, width: right - x, height: bottom - y }
}

pub fn to_yuv(colour: Rgb) -> [u8; 3] {
    let [r, g, b] = colour.0.map(i32::from);
    let scaled = |sum: i32, offset: i32| (((sum + 32_768) >> 16) + offset) as u8;
    [
        scaled(11_966 * r + 40_254 * g + 4_064 * b, 16),
        scaled(-6_596 * r - 22_189 * g + 28_785 * b, 128),
        scaled(28_785 * r - 26_145 * g - 2_640 * b, 128),
    ]
}

pub fn to_rgb([y, cb, cr]: [u8; 3]) -> Rgb {
    let y = 76_309 * (i32::from(y) - 16) + 32_768;
    let cb = i32::from(cb) - 128;
    let cr = i32::from(cr) - 128;
    Rgb([y + 117_489 * cr, y - 13_975 * cb - 34_925 * cr, y + 138_438 * cb]
        .map(|value| (value >> 16).clamp(0, 255) as u8))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_colours_have_their_bt709_values() {
        assert_eq!(to_yuv(Rgb([255, 0, 0])), [63, 102, 240]);
        assert_eq!(to_yuv(Rgb::WHITE), [235, 128, 128]);
        assert_eq!(to_yuv(Rgb::BLACK), [16, 128, 128]);
        assert_eq!(to_rgb([235, 128, 128]), Rgb::WHITE);
    }

    #[test]
    fn hidden_pixels_are_cropped_and_tint_nothing() {
        let mut image = RgbaImage::from_pixel(9, 9, image::Rgba([0, 255, 0, 0]));
        image.put_pixel(3, 8, image::Rgba([255, 0, 0, 255]));
        let converted = Yuva709Image::from_rgba(&image);
        assert_eq!(converted.bounds, Area { x: 2, y: 8, width: 2, height: 1 });
        assert_eq!((converted.planes[1].data[0], converted.planes[2].data[0]), (102, 240));
    }
}
