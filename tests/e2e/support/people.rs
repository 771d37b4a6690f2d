//! People with an adult's proportions, filmed in different ways. The head search's own tests use them too.
//!
//! A body is measured in heights of its head, from the head's centre.

use image::{Rgba, RgbaImage};

const SHIRT: [u8; 3] = [70, 70, 80];
const HAIR: [u8; 3] = [90, 60, 30];
/// A head's width for each unit of its height.
pub const HEAD_WIDTH: f32 = 0.74;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Headwear {
    Bare,
    LongHair,
    Bun,
    Hat,
    /// A collar as wide as the head, which hides the neck.
    Collar,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arm {
    Down,
    Raised,
    Waving,
}

#[derive(Clone, Copy, Debug)]
pub struct Person {
    pub canvas: (u32, u32),
    /// The head's centre and height, in shares of the picture, as in `character.toml`.
    pub head: [f32; 3],
    pub headwear: Headwear,
    pub arm: Arm,
    pub specks: bool,
}

impl Person {
    pub const WAIST_UP: Self =
        Self { canvas: (480, 270), head: [0.5, 0.25, 0.29], headwear: Headwear::Bare, arm: Arm::Down, specks: false };

    /// The head, and nothing else, is in `skin`.
    pub fn draw(&self, skin: [u8; 3]) -> RgbaImage {
        let (width, height) = self.canvas;
        let unit = self.head[2] * height as f32;
        RgbaImage::from_fn(width, height, |column, row| {
            let x = (column as f32 + 0.5 - self.head[0] * width as f32) / unit;
            let y = (row as f32 + 0.5 - self.head[1] * height as f32) / unit;
            let is_speck = self.specks && x.hypot(y) > 0.9 && (column / 3 * 7 + row / 3 * 13) % 601 == 0;
            match self.colour_at([x, y], skin).or(is_speck.then_some(SHIRT)) {
                Some([red, green, blue]) => Rgba([red, green, blue, 255]),
                None => Rgba([0; 4]),
            }
        })
    }

    fn colour_at(&self, point: [f32; 2], skin: [u8; 3]) -> Option<[u8; 3]> {
        if point[0].abs() > 2.0 {
            None
        } else if in_oval(point, [0.0, 0.0], [HEAD_WIDTH / 2.0, 0.5]) {
            Some(skin)
        } else if self.is_headwear(point) {
            Some(HAIR)
        } else {
            self.is_body(point).then_some(SHIRT)
        }
    }

    fn is_headwear(&self, point: [f32; 2]) -> bool {
        match self.headwear {
            Headwear::Bare => false,
            Headwear::LongHair => in_limb(point, [0.0, -0.1], [0.0, 0.9], [0.43, 0.53]),
            Headwear::Bun => in_oval(point, [0.05, -0.56], [0.19, 0.15]),
            Headwear::Hat => in_oval(point, [0.0, -0.3], [0.68, 0.08]) || in_oval(point, [0.0, -0.38], [0.37, 0.28]),
            Headwear::Collar => in_limb(point, [0.0, 0.2], [0.0, 0.8], [0.36, 0.4]),
        }
    }

    fn is_body(&self, point: [f32; 2]) -> bool {
        let either_side = [point[0].abs(), point[1]];
        let shoulder = [0.75, 1.1];
        let [elbow, hand] = match self.arm {
            Arm::Raised if point[0] > 0.0 => [[1.0, 0.0], [0.95, -1.2]],
            Arm::Waving if point[0] > 0.0 => [[1.5, 1.6], [1.4, 0.2]],
            _ => [[0.95, 2.3], [0.9, 3.4]],
        };
        in_limb(either_side, [0.0, 0.2], [0.0, 0.9], [0.23, 0.25])
            || in_limb(either_side, [0.1, 0.88], shoulder, [0.25, 0.24])
            || in_limb(either_side, [0.2, 1.4], [0.15, 2.9], [0.58, 0.6])
            || in_limb(either_side, shoulder, elbow, [0.24, 0.2])
            || in_limb(either_side, elbow, hand, [0.2, 0.13])
            || in_oval(either_side, hand, [0.2, 0.27])
            || in_limb(either_side, [0.36, 3.2], [0.38, 6.7], [0.38, 0.18])
    }
}

fn in_oval([x, y]: [f32; 2], centre: [f32; 2], radii: [f32; 2]) -> bool {
    ((x - centre[0]) / radii[0]).powi(2) + ((y - centre[1]) / radii[1]).powi(2) <= 1.0
}

/// A rod with round ends, which tapers from one radius to the other.
fn in_limb([x, y]: [f32; 2], from: [f32; 2], to: [f32; 2], radii: [f32; 2]) -> bool {
    let across = to[0] - from[0];
    let down = to[1] - from[1];
    let along = (((x - from[0]) * across + (y - from[1]) * down) / (across * across + down * down)).clamp(0.0, 1.0);
    let radius = radii[0] + (radii[1] - radii[0]) * along;
    in_oval([x, y], [from[0] + across * along, from[1] + down * along], [radius, radius])
}
