//! What a segment's pictures are like, which decides how x264 spends its bits on them.

use super::surface::Picture;

/// Clean footage and drawings score under 0.4 however they move, and grain that costs bits scores over 0.9.
const GRAINY: f32 = 0.6;
/// A difference counts for no more than this, so that a few moving edges cannot pass for grain.
const LARGEST_DIFFERENCE: u32 = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Material {
    /// Most of each picture can be copied from its neighbours, whether or not it moves.
    #[default]
    Steady,
    /// Every pixel changes a little in each picture.
    Fading,
    /// Each picture has noise of its own.
    Grainy,
}

impl Material {
    /// How many of a segment's first pictures are needed. Footage of a lower rate may show the first one twice.
    pub const PICTURES: usize = 3;

    pub fn of(first_pictures: &[Picture], fades: bool) -> Self {
        if first_pictures.windows(2).any(|pair| grain(&pair[0], &pair[1]) > GRAINY) {
            Self::Grainy
        } else if fades {
            Self::Fading
        } else {
            Self::Steady
        }
    }
}

/// How much the finest diagonal detail changes from one picture to the next, in levels of luma. Light, slow movement
/// and level or upright edges all cancel out in it.
fn grain(first: &Picture, second: &Picture) -> f32 {
    let mut sum = 0;
    let mut blocks = 0;
    for top in (0..first.size().height as usize - 1).step_by(8) {
        for (before, after) in diagonal_detail(first, top).zip(diagonal_detail(second, top)) {
            sum += before.abs_diff(after).min(LARGEST_DIFFERENCE);
            blocks += 1;
        }
    }
    sum as f32 / blocks as f32
}

/// For each block of two by two pixels along a row, one diagonal less the other.
fn diagonal_detail(picture: &Picture, top: usize) -> impl Iterator<Item = i32> {
    let upper = picture.luma_row(top).as_chunks::<2>().0;
    let lower = picture.luma_row(top + 1).as_chunks::<2>().0;
    let step = |&[left, right]: &[u8; 2]| i32::from(left) - i32::from(right);
    upper.iter().zip(lower).map(move |(upper, lower)| step(upper) - step(lower))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::digest::Digest;
    use crate::base::units::Size;

    /// `luma` is given the picture's number, x and y.
    fn material(fades: bool, luma: impl Fn(usize, usize, usize) -> u8) -> Material {
        let draw = |number| {
            let mut picture = Picture::new(Size::new(128, 72));
            picture.target().unwrap().each_row(|_, y, row| {
                for (x, value) in row.iter_mut().enumerate() {
                    *value = luma(number, x, y);
                }
            });
            picture
        };
        Material::of(&Vec::from_iter((0..Material::PICTURES).map(draw)), fades)
    }

    fn noise(number: usize, x: usize, y: usize) -> u8 {
        100 + Digest::of(&(number, x, y)).0[0] % 4
    }

    #[test]
    fn only_noise_that_changes_is_grain() {
        assert_eq!(material(false, noise), Material::Grainy);
        assert_eq!(material(true, noise), Material::Grainy);
        assert_eq!(material(false, |number, x, y| noise(number / 2, x, y)), Material::Grainy, "at half the rate");
        assert_eq!(material(false, |_, x, y| noise(0, x, y)), Material::Steady, "a noisy still");
        assert_eq!(material(true, |number, x, y| noise(0, x, y) + 9 * number as u8), Material::Fading);
        let moving_disc = |number: usize, x: usize, y: usize| {
            if x.abs_diff(50 + 3 * number).pow(2) + y.abs_diff(36).pow(2) < 900 { 235 } else { 16 }
        };
        assert_eq!(material(false, moving_disc), Material::Steady);
    }
}
