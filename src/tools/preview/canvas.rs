//! The window's pixels, and the few ways of drawing on them.

use image::RgbaImage;

use crate::base::units::{Rgb, Size};
use crate::base::yuv::{Area, Yuv709Frame, to_rgb};

fn pack(Rgb([red, green, blue]): Rgb) -> u32 {
    u32::from_be_bytes([0, red, green, blue])
}

/// From `one` at 0 to `other` at 256. Red and blue are far enough apart to share a multiplication.
fn between(one: u32, other: u32, share: u32) -> u32 {
    let mix = |mask: u32| (((one & mask) * (256 - share) + (other & mask) * share) >> 8) & mask;
    mix(0xff_00ff) | mix(0xff00)
}

/// A frame as a window takes it.
pub struct Picture {
    pub size: Size,
    pixels: Vec<u32>,
}

impl From<&Yuv709Frame> for Picture {
    fn from(frame: &Yuv709Frame) -> Self {
        let size = frame.size();
        let mut pixels = vec![0; size.area()];
        for (y, row) in pixels.chunks_exact_mut(size.width as usize).enumerate() {
            let luma = frame.planes[0].row(y).as_chunks::<2>().0;
            let chroma = frame.planes[1].row(y / 2).iter().zip(frame.planes[2].row(y / 2));
            for ((pair, luma), (&cb, &cr)) in row.as_chunks_mut::<2>().0.iter_mut().zip(luma).zip(chroma) {
                *pair = luma.map(|luma| pack(to_rgb([luma, cb, cr])));
            }
        }
        Self { size, pixels }
    }
}

pub struct Canvas<'a> {
    pub size: Size,
    pub pixels: &'a mut [u32],
}

impl Canvas<'_> {
    /// The part of each row of `area` that is on the canvas, after its place in the area.
    fn rows(&mut self, area: Area) -> impl Iterator<Item = (usize, usize, &mut [u32])> {
        let span = |start: i32, length: u32, side: u32| {
            start.clamp(0, side as i32) as usize..start.saturating_add_unsigned(length).clamp(0, side as i32) as usize
        };
        let across = span(area.x, area.width, self.size.width);
        let down = span(area.y, area.height, self.size.height);
        let rows = self.pixels.chunks_exact_mut(self.size.width as usize).enumerate().take(down.end).skip(down.start);
        let left = area.x.min(0).unsigned_abs() as usize;
        rows.map(move |(y, row)| (left, (y as i32 - area.y) as usize, &mut row[across.clone()]))
    }

    /// `opacity` is out of 256.
    pub fn fill(&mut self, area: Area, colour: Rgb, opacity: u32) {
        for (_, _, row) in self.rows(area) {
            match opacity {
                256 => row.fill(pack(colour)),
                _ => row.iter_mut().for_each(|pixel| *pixel = between(*pixel, pack(colour), opacity)),
            }
        }
    }

    pub fn stamp(&mut self, image: &RgbaImage, x: i32, y: i32) {
        for (left, top, row) in self.rows(Area { x, y, width: image.width(), height: image.height() }) {
            for (across, pixel) in row.iter_mut().enumerate() {
                let [red, green, blue, alpha] = image.get_pixel((left + across) as u32, top as u32).0;
                *pixel = between(*pixel, pack(Rgb([red, green, blue])), u32::from(alpha) + u32::from(alpha / 128));
            }
        }
    }

    /// Draws a picture as large as fits in the middle of the top `room` of the canvas, in its own shape.
    pub fn fit(&mut self, picture: &Picture, room: Size) {
        let from = picture.size;
        let width = room.width.min(room.height * from.width / from.height);
        let height = room.height.min(room.width * from.height / from.width);
        let area = Area { x: (room.width - width) as i32 / 2, y: (room.height - height) as i32 / 2, width, height };
        let source = |y: usize| &picture.pixels[y * from.width as usize..][..from.width as usize];
        if area.size() == from {
            return self.rows(area).for_each(|(_, y, row)| row.copy_from_slice(source(y)));
        }
        // The two neighbours of a pixel's centre in the picture, and the share of the second.
        let neighbours = |at: usize, side: u32, of: u32| {
            let place = ((2 * at + 1) * of as usize * 128 / side as usize).saturating_sub(128);
            (place / 256, (place / 256 + 1).min(of as usize - 1), place as u32 % 256)
        };
        let columns: Vec<_> = (0..width as usize).map(|x| neighbours(x, width, from.width)).collect();
        let mut line = Vec::new();
        for (_, y, row) in self.rows(area) {
            let (above, below, share) = neighbours(y, height, from.height);
            line.clear();
            line.extend(source(above).iter().zip(source(below)).map(|(&one, &other)| between(one, other, share)));
            for (pixel, &(left, right, share)) in row.iter_mut().zip(&columns) {
                *pixel = between(line[left], line[right], share);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_keeps_its_shape_in_a_window_of_another() {
        let picture = Picture { size: Size::new(2, 2), pixels: vec![0x80_0000, 0x00_0080, 0x80_0000, 0x00_0080] };
        let mut pixels = [1; 6 * 5];
        Canvas { size: Size::new(6, 5), pixels: &mut pixels }.fit(&picture, Size::new(6, 4));
        assert_eq!(pixels[..24], [1, 0x80_0000, 0x60_0020, 0x20_0060, 0x00_0080, 1].repeat(4));
        assert_eq!(pixels[24..], [1; 6]);
    }

    #[test]
    fn what_falls_outside_the_canvas_is_left_out() {
        let mut pixels = [0; 4];
        let mut canvas = Canvas { size: Size::new(2, 2), pixels: &mut pixels };
        let image = RgbaImage::from_fn(2, 2, |x, y| image::Rgba([0, x as u8, y as u8, 255]));
        for (x, y) in [(-1, -1), (2, 0), (0, 9), (-9, 0)] {
            canvas.stamp(&image, x, y);
        }
        canvas.fill(Area { x: 1, y: 1, width: 50, height: 50 }, Rgb::WHITE, 128);
        assert_eq!(pixels, [0x0101, 0, 0, 0x7f_7f7f]);
    }
}
