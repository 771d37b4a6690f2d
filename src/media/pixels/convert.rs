//! Turns a decoded frame into the pipeline's picture: upright, BT.709 4:2:0, and cropped to what is visible.

use image::metadata::Orientation;
use image::{DynamicImage, GrayImage, RgbImage};

use super::colour::{Affine, Tags};
use super::samples::{Row, Samples};
use crate::base::units::Size;
use crate::base::yuv::{Area, Plane, Yuva709Image, visible_bounds};

/// A lossy codec leaves solid alpha this low.
const SOLID: u8 = 252;

/// Black in limited-range BT.709.
const BLACK: [f32; 3] = [16.0, 128.0, 128.0];

/// What a frame does not say of its own alpha.
#[derive(Clone, Copy)]
pub struct Alpha<'a> {
    /// From a track of its own, at the frame's size.
    pub separate: Option<&'a GrayImage>,
    pub is_premultiplied: bool,
}

pub fn upright(samples: &Samples, tags: Tags, alpha: Alpha, orientation: Orientation) -> Yuva709Image {
    let size = samples.size();
    let needs_no_work = tags.is_bt709(size) && alpha.separate.is_none() && !alpha.is_premultiplied;
    let planes = match samples.planes_420().filter(|_| needs_no_work) {
        Some(planes) if orientation == Orientation::NoTransforms => return cropped(&planes, size),
        Some(planes) => cut(&planes, Area::of(size)),
        None => converted(samples, tags, alpha),
    };
    let planes: Vec<Plane> = planes.into_iter().map(|plane| turned(plane, orientation)).collect();
    let strided: Vec<_> = planes.iter().map(|plane| (&plane.data[..], plane.size.width as usize)).collect();
    cropped(&strided, planes[0].size)
}

pub fn swaps_sides(orientation: Orientation) -> bool {
    use Orientation::*;
    matches!(orientation, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH)
}

fn turned(plane: Plane, orientation: Orientation) -> Plane {
    let grey = GrayImage::from_raw(plane.size.width, plane.size.height, plane.data).expect("a plane has no padding");
    let mut image = DynamicImage::ImageLuma8(grey);
    image.apply_orientation(orientation);
    Plane { size: Size::new(image.width(), image.height()), data: image.into_bytes() }
}

/// `planes` are Y, Cb, Cr and perhaps alpha, each with its stride.
fn cropped(planes: &[(&[u8], usize)], canvas: Size) -> Yuva709Image {
    let bounds = planes.get(3).map_or(Area::of(canvas), |&(alpha, stride)| visible_bounds(alpha, stride, canvas));
    let mut planes = cut(planes, bounds);
    let is_solid = |alpha: &Plane| alpha.size == canvas && alpha.data.iter().all(|&value| value >= SOLID);
    let alpha = planes.split_off(3).pop().filter(|alpha| !is_solid(alpha));
    Yuva709Image { canvas, bounds, planes: planes.try_into().expect("three planes are left"), alpha }
}

fn cut(planes: &[(&[u8], usize)], area: Area) -> Vec<Plane> {
    let copy = |(index, &(data, stride)): (usize, &(&[u8], usize))| {
        let (size, shift) = if matches!(index, 1 | 2) { (area.size().halved(), 1) } else { (area.size(), 0) };
        let left = area.x as usize >> shift;
        let top = area.y as usize >> shift;
        let mut copy = Vec::with_capacity(size.area());
        for y in top..top + size.height as usize {
            copy.extend_from_slice(&data[y * stride + left..][..size.width as usize]);
        }
        Plane { size, data: copy }
    };
    planes.iter().enumerate().map(copy).collect()
}

fn byte(value: f32) -> u8 {
    (value + 0.5) as u8
}

fn blank_row(size: Size) -> Row {
    std::array::from_fn(|_| vec![1.0; size.width as usize])
}

/// A still's colour, at its full resolution.
pub fn to_rgb(samples: &Samples, tags: Tags) -> RgbImage {
    let size = samples.size();
    let to_rgb = Affine::to_rgb(samples, tags);
    let mut image = RgbImage::new(size.width, size.height);
    let mut row = blank_row(size);
    let mut spare = Default::default();
    for (y, pixels) in image.rows_mut().enumerate() {
        samples.read(y, &mut row, &mut spare);
        to_rgb.apply(&mut row);
        if let Some(hdr) = tags.hdr {
            hdr.tone_map(&mut row);
        }
        for (x, pixel) in pixels.enumerate() {
            pixel.0 = [0, 1, 2].map(|channel| byte(255.0 * row[channel][x]));
        }
    }
    image
}

/// The luma of a frame that holds another frame's alpha.
pub fn to_alpha(samples: &Samples, is_full_range: bool) -> GrayImage {
    let size = samples.size();
    let step = (1 << samples.depths()[0]) as f32 / 256.0;
    let clear = if is_full_range { 0.0 } else { 16.0 * step };
    let solid = if is_full_range { 256.0 * step - 1.0 } else { 235.0 * step };
    let mut levels = Vec::with_capacity(size.area());
    let mut row = blank_row(size);
    let mut spare = Default::default();
    for y in 0..size.height as usize {
        samples.read(y, &mut row, &mut spare);
        levels.extend(row[0].iter().map(|level| byte(255.0 * (level - clear) / (solid - clear))));
    }
    GrayImage::from_raw(size.width, size.height, levels).expect("each row is as wide as the frame")
}

/// Y, Cb, Cr and perhaps alpha.
fn converted(samples: &Samples, tags: Tags, given: Alpha) -> Vec<Plane> {
    let size = samples.size();
    let has_alpha = samples.has_alpha() || given.separate.is_some();
    let width = size.width as usize;
    let height = size.height as usize;
    let to_rgb = Affine::to_rgb(samples, tags);
    let to_bt709 = to_rgb.then(Affine::RGB_TO_BT709);
    let solid = if given.separate.is_some() { 255.0 } else { ((1 << samples.depths()[3]) - 1) as f32 };
    let alpha_scale = 255.0 / solid;

    let [mut luma, mut cb, mut cr, mut alpha] =
        [size, size.halved(), size.halved(), size].map(|size| Plane { size, data: Vec::with_capacity(size.area()) });
    let mut rows = [blank_row(size), blank_row(size)];
    let mut spare = Default::default();
    for top in (0..height).step_by(2) {
        let pair = &mut rows[..(height - top).min(2)];
        for (y, row) in (top..).zip(pair.iter_mut()) {
            samples.read(y, row, &mut spare);
            if let Some(separate) = given.separate {
                row[3].clear();
                row[3].extend(separate.as_raw()[y * width..][..width].iter().map(|&level| f32::from(level)));
            }
            match tags.hdr {
                Some(hdr) => {
                    to_rgb.apply(row);
                    hdr.tone_map(row);
                    Affine::RGB_TO_BT709.apply(row);
                }
                None => to_bt709.apply(row),
            }
            if given.is_premultiplied {
                luma.data.extend(row[0].iter().zip(&row[3]).map(|(&level, alpha)| straight(0, level, alpha / solid)));
            } else {
                luma.data.extend(row[0].iter().map(|&level| byte(level)));
            }
            if has_alpha {
                alpha.data.extend(row[3].iter().map(|&level| byte(level * alpha_scale)));
            }
        }
        let upper = &pair[0];
        let lower = &pair[pair.len() - 1];
        for left in (0..width).step_by(2) {
            let right = (left + 1).min(width - 1);
            let block = |channel: usize| {
                [upper[channel][left], upper[channel][right], lower[channel][left], lower[channel][right]]
            };
            let alphas = block(3);
            let chroma = |channel: usize| match given.is_premultiplied {
                true => straight(channel, mean(block(channel)), mean(alphas) / solid),
                false => visible_mean(block(channel), alphas),
            };
            cb.data.push(chroma(1));
            cr.data.push(chroma(2));
        }
    }
    [luma, cb, cr].into_iter().chain(has_alpha.then_some(alpha)).collect()
}

fn mean(block: [f32; 4]) -> f32 {
    block.iter().sum::<f32>() / 4.0
}

/// Weighted by alpha, so that hidden pixels do not tint an edge.
fn visible_mean(levels: [f32; 4], weights: [f32; 4]) -> u8 {
    let total = weights[0] + weights[1] + weights[2] + weights[3];
    let sum = (weights[0] * levels[0] + weights[1] * levels[1]) + (weights[2] * levels[2] + weights[3] * levels[3]);
    if total > 0.0 { byte(sum / total) } else { 128 }
}

/// A premultiplied level of Y, Cb or Cr, divided by its alpha, which runs from 0 to 1.
fn straight(channel: usize, level: f32, alpha: f32) -> u8 {
    let black = BLACK[channel];
    let highest = if channel == 0 { 235.0 } else { 240.0 };
    // Dividing enlarges a codec's noise too, which must stay within the range.
    if alpha > 0.0 { byte((black + (level - black) / alpha).clamp(16.0, highest)) } else { byte(black) }
}
