//! Turns a decoded frame into the pipeline's picture: upright, BT.709 4:2:0, and cropped to what is visible.

use image::metadata::Orientation;
use image::{DynamicImage, GrayImage};

use super::colour::{Affine, Tags};
use super::samples::{Row, Samples};
use crate::base::units::Size;
use crate::base::yuv::{Area, Plane, Yuva709Image, visible_bounds};

/// A lossy codec leaves solid alpha this low.
const SOLID: u8 = 252;

pub fn upright(samples: &Samples, tags: Tags, orientation: Orientation) -> Yuva709Image {
    let size = samples.size();
    let planes = match samples.planes_420().filter(|_| tags.is_bt709(size)) {
        Some(planes) if orientation == Orientation::NoTransforms => return cropped(&planes, size),
        Some(planes) => cut(&planes, Area::of(size)),
        None => converted(samples, tags),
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

fn converted(samples: &Samples, tags: Tags) -> Vec<Plane> {
    let size = samples.size();
    let has_alpha = samples.has_alpha();
    let width = size.width as usize;
    let height = size.height as usize;
    let to_rgb = Affine::to_rgb(samples, tags);
    let to_bt709 = to_rgb.then(Affine::RGB_TO_BT709);
    let alpha_scale = 255.0 / ((1 << samples.depths()[3]) - 1) as f32;
    let byte = |value: f32| (value + 0.5) as u8;

    let [mut luma, mut cb, mut cr, mut alpha] =
        [size, size.halved(), size.halved(), size].map(|size| Plane { size, data: Vec::with_capacity(size.area()) });
    let mut rows: [Row; 2] = std::array::from_fn(|_| std::array::from_fn(|_| vec![1.0; width]));
    let mut spare = Default::default();
    for top in (0..height).step_by(2) {
        let pair = &mut rows[..(height - top).min(2)];
        for (y, row) in (top..).zip(pair.iter_mut()) {
            samples.read(y, row, &mut spare);
            match tags.hdr {
                Some(hdr) => {
                    to_rgb.apply(row);
                    hdr.tone_map(row);
                    Affine::RGB_TO_BT709.apply(row);
                }
                None => to_bt709.apply(row),
            }
            luma.data.extend(row[0].iter().map(|&value| byte(value)));
            if has_alpha {
                alpha.data.extend(row[3].iter().map(|&value| byte(value * alpha_scale)));
            }
        }
        let upper = &pair[0];
        let lower = &pair[pair.len() - 1];
        for left in (0..width).step_by(2) {
            let right = (left + 1).min(width - 1);
            // Weighted by alpha, so that hidden pixels do not tint an edge.
            let weights = [upper[3][left], upper[3][right], lower[3][left], lower[3][right]];
            let total = weights[0] + weights[1] + weights[2] + weights[3];
            let mean = |channel: usize| {
                let upper = &upper[channel];
                let lower = &lower[channel];
                let sum = (weights[0] * upper[left] + weights[1] * upper[right])
                    + (weights[2] * lower[left] + weights[3] * lower[right]);
                if total > 0.0 { byte(sum / total) } else { 128 }
            };
            cb.data.push(mean(1));
            cr.data.push(mean(2));
        }
    }
    [luma, cb, cr].into_iter().chain(has_alpha.then_some(alpha)).collect()
}
