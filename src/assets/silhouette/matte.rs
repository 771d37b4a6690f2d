//! The alpha of one frame, read in picture heights.

use super::outline::Cuts;
use crate::base::rect::Rect;
use crate::base::yuv::Yuva709Image;

/// Low enough that a ghost or a veil counts, and above the haze that a key leaves.
const SOLID: u8 = 96;
/// A figure that meets an edge for less than this share of its height only touches it, as in a trimmed cut-out.
const SHORTEST_CUT: f32 = 0.08;

pub struct Matte<'i> {
    image: &'i Yuva709Image,
    /// Pixels in a picture height, across and down. They differ where pixels are not square.
    pitch: [f32; 2],
}

impl<'i> Matte<'i> {
    /// `aspect` is the picture's width over its height, as it is displayed.
    pub fn new(image: &'i Yuva709Image, aspect: f32) -> Self {
        Self { image, pitch: [image.canvas.width as f32 / aspect, image.canvas.height as f32] }
    }

    /// All that is not clear.
    pub fn bounds(&self) -> Rect {
        let held = self.image.bounds;
        let [across, down] = self.pitch;
        Rect {
            left: held.x as f32 / across,
            top: held.y as f32 / down,
            right: (held.x as f32 + held.width as f32) / across,
            bottom: (held.y as f32 + held.height as f32) / down,
        }
    }

    pub fn is_solid(&self, x: f32, y: f32) -> bool {
        self.is_solid_pixel((x * self.pitch[0]) as u32, (y * self.pitch[1]) as u32)
    }

    fn is_solid_pixel(&self, x: u32, y: u32) -> bool {
        let held = self.image.bounds;
        let column = x.wrapping_sub(held.x as u32);
        let row = y.wrapping_sub(held.y as u32);
        let is_held = column < held.width && row < held.height;
        is_held && self.image.alpha.as_ref().is_none_or(|alpha| alpha.row(row as usize)[column as usize] >= SOLID)
    }

    /// Whether the figure within these bounds goes on under the picture.
    pub fn is_cut_below(&self, figure: Rect) -> bool {
        self.cut_in_row(figure, self.image.canvas.height - 1).is_some()
    }

    /// Where the other three edges cut the figure within these bounds.
    pub fn cuts(&self, figure: Rect) -> Cuts {
        let columns = [0, self.image.canvas.width - 1];
        Cuts { top: self.cut_in_row(figure, 0).is_some(), sides: columns.map(|x| self.cut_in_column(figure, x)) }
    }

    fn cut_in_row(&self, figure: Rect, y: u32) -> Option<f32> {
        let [across, down] = self.pitch;
        let near = figure.grown(0.02);
        let is_near = (near.top..near.bottom).contains(&(y as f32 / down));
        let solid = (0..self.image.canvas.width).map(|x| is_near && self.is_solid_pixel(x, y));
        start_of_run(solid, SHORTEST_CUT * figure.height() * across).map(|x| x / across)
    }

    fn cut_in_column(&self, figure: Rect, x: u32) -> Option<f32> {
        let [across, down] = self.pitch;
        let near = figure.grown(0.02);
        let is_near = (near.left..near.right).contains(&(x as f32 / across));
        let solid = (0..self.image.canvas.height).map(|y| is_near && self.is_solid_pixel(x, y));
        start_of_run(solid, SHORTEST_CUT * figure.height() * down).map(|y| y / down)
    }
}

/// Where the first unbroken run of at least `length` solid pixels starts.
fn start_of_run(pixels: impl Iterator<Item = bool>, length: f32) -> Option<f32> {
    let mut start = 0;
    for (index, solid) in pixels.enumerate() {
        if !solid {
            start = index + 1;
        } else if (index + 1 - start) as f32 >= length {
            return Some(start as f32);
        }
    }
    None
}
