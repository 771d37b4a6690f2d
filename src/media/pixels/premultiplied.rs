//! Tells premultiplied alpha from straight by the pixels, since few files say which they hold.
//!
//! Where a figure fades out, straight colour stays as it is further in, and premultiplied colour fades with the alpha.
//! Being no brighter than its alpha is not enough: so are a dark outline and a shadow.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use image::DynamicImage;

use crate::base::yuv::{Yuva709Image, straighten};

/// The alpha of the pixels that are judged. Outside it, the two kinds differ by less than a codec's noise.
const SOFT: RangeInclusive<u8> = 24..=208;

/// A lossy codec can leave a pixel this much too bright.
const NOISE: u8 = 24;

/// Fewer pixels than the first prove nothing, and more than the second add nothing.
const FEWEST_VOTES: usize = 12;
const MOST_VOTES: usize = 4096;

/// How far inward a pixel is followed, in steps.
const REACH: usize = 48;

/// The same picture with straight alpha.
pub fn straightened(image: DynamicImage) -> DynamicImage {
    if !image.has_alpha() {
        return image;
    }
    let rgba = match image.as_rgba8() {
        Some(rgba) => Cow::Borrowed(rgba),
        None => Cow::Owned(image.to_rgba8()),
    };
    let pixels: &[[u8; 4]] = rgba.as_chunks().0;
    let pixel = |index: usize| {
        let [red, green, blue, alpha] = pixels[index];
        [red.max(green).max(blue), alpha]
    };
    if !looks_premultiplied(rgba.width() as usize, rgba.height() as usize, pixel) {
        return image;
    }
    let mut rgba = image.into_rgba8();
    straighten(&mut rgba);
    rgba.into()
}

/// For a clip's frame that was read as straight. Only its luma is judged, since chroma is blurred across an edge.
pub fn frame_looks_premultiplied(frame: &Yuva709Image) -> bool {
    let Some(alpha) = &frame.alpha else { return false };
    let luma = &frame.planes[0].data;
    let pixel = |index: usize| [(u32::from(luma[index].clamp(16, 235) - 16) * 255 / 219) as u8, alpha.data[index]];
    looks_premultiplied(alpha.size.width as usize, alpha.size.height as usize, pixel)
}

/// `pixel` gives the brightness and the alpha, each from 0 to 255, at an index that runs row after row.
fn looks_premultiplied(width: usize, height: usize, pixel: impl Fn(usize) -> [u8; 2]) -> bool {
    let mut soft = 0;
    let mut too_bright = 0;
    for index in 0..width * height {
        let [brightness, alpha] = pixel(index);
        soft += usize::from(SOFT.contains(&alpha));
        too_bright += usize::from(brightness > alpha.saturating_add(NOISE));
    }
    if soft < FEWEST_VOTES || too_bright * 8 > soft {
        return false;
    }
    let mut votes = 0;
    let mut fading = 0;
    let mut steady = 0;
    let soft_pixels = (0..width * height).filter(|&index| SOFT.contains(&pixel(index)[1]));
    for index in soft_pixels.step_by(soft.div_ceil(MOST_VOTES)) {
        let inside = inward(index, width, height, |index| pixel(index)[1]);
        let Some(vote) = vote(pixel(index), pixel(inside)) else { continue };
        votes += 1;
        fading += usize::from(vote == Edge::Fading);
        steady += usize::from(vote == Edge::Steady);
    }
    votes >= FEWEST_VOTES && fading * 2 > votes && fading > 2 * steady
}

/// How the colour of a soft pixel compares with the colour further in.
#[derive(PartialEq)]
enum Edge {
    /// It is darker in step with its alpha.
    Fading,
    Steady,
    /// As in an outline, a shadow or a pattern.
    Unrelated,
}

/// `None` where the colour inside is too dark for the two kinds to differ.
fn vote(edge: [u8; 2], inside: [u8; 2]) -> Option<Edge> {
    let [seen, alpha] = edge.map(f32::from);
    let [if_straight, alpha_inside] = inside.map(f32::from);
    let if_premultiplied = if_straight * alpha / alpha_inside;
    let gap = if_straight - if_premultiplied;
    if gap < 8.0 {
        return None;
    }
    // Wide enough for the texture of hair and cloth.
    let in_step = 0.6 * if_premultiplied..=1.6 * if_premultiplied + 2.0;
    Some(if seen > if_premultiplied + gap / 2.0 {
        Edge::Steady
    } else if in_step.contains(&seen) {
        Edge::Fading
    } else {
        Edge::Unrelated
    })
}

/// Where stepping to the most solid neighbour, again and again, leads from `index`.
fn inward(mut index: usize, width: usize, height: usize, alpha: impl Fn(usize) -> u8) -> usize {
    for _ in 0..REACH {
        let x = index % width;
        let y = index / width;
        let mut best = index;
        for near_y in y.saturating_sub(1)..(y + 2).min(height) {
            for near_x in x.saturating_sub(1)..(x + 2).min(width) {
                let near = near_y * width + near_x;
                if alpha(near) > alpha(best) {
                    best = near;
                }
            }
        }
        if best == index {
            break;
        }
        index = best;
    }
    index
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIDE: usize = 96;

    /// From 0 outside a circle to 1 inside it, over `softness` pixels.
    fn cover(index: usize, radius: f32, softness: f32) -> f32 {
        let distance = ((index % SIDE) as f32 - 48.0).hypot((index / SIDE) as f32 - 48.0);
        ((radius - distance) / softness + 0.5).clamp(0.0, 1.0)
    }

    /// The verdicts on a picture as straight and as premultiplied. `paint` gives straight brightness and alpha.
    fn verdicts(paint: impl Fn(usize) -> [f32; 2]) -> [bool; 2] {
        let stored = |index: usize, is_premultiplied: bool| {
            let [brightness, alpha] = paint(index);
            // Most programs also leave black under the hidden part of a straight picture.
            let share = if is_premultiplied || alpha == 0.0 { alpha } else { 1.0 };
            [brightness * share, 255.0 * alpha].map(|level| level.round() as u8)
        };
        [false, true].map(|kind| looks_premultiplied(SIDE, SIDE, |index| stored(index, kind)))
    }

    #[test]
    fn the_two_kinds_are_told_apart_at_any_brightness_softness_and_opacity() {
        for brightness in [30.0, 90.0, 255.0] {
            for softness in [1.0, 4.0, 24.0] {
                for opacity in [0.6, 1.0] {
                    let found = verdicts(|index| [brightness, opacity * cover(index, 30.0, softness)]);
                    assert_eq!(found, [false, true], "{brightness}, {softness}, {opacity}");
                }
            }
        }
    }

    #[test]
    fn a_straight_outline_or_shadow_is_not_taken_for_premultiplied() {
        for thickness in [0.7, 1.0, 2.0, 5.0] {
            for ink in [0.0, 40.0] {
                let outlined = |index| {
                    let alpha = cover(index, 30.0, 1.0);
                    [ink + (220.0 - ink) * cover(index, 30.0 - thickness, 1.0) / alpha.max(0.01), alpha]
                };
                assert!(!verdicts(outlined)[0], "an outline of {thickness} in {ink}");
            }
        }
        for darkness in [0.15, 0.5, 0.9] {
            let shadowed = |index| {
                let figure = cover(index, 24.0, 1.0);
                let alpha = figure + (1.0 - figure) * darkness * cover(index, 30.0, 16.0);
                [220.0 * figure / alpha.max(0.01), alpha]
            };
            assert!(!verdicts(shadowed)[0], "a shadow of {darkness}");
        }
    }
}
