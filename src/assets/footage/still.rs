//! Still pictures, through the `image` crate.

use std::io::BufReader;
use std::path::Path;
use std::sync::Mutex;

use image::codecs::png::PngDecoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};
use tiff::tags::{ExtraSamples, Tag};

use crate::base::locked;
use crate::base::report::{Error, Result};
use crate::base::units::Size;
use crate::base::yuv::straighten;
use crate::media::clip::check_size;
use crate::media::input::{damaged, local_file};

/// Pictures of more pixels than this are decoded one at a time, however many workers want them.
const LARGE: usize = 16_000_000;
/// More than an 8K frame has.
const HUGE: usize = 40_000_000;

/// Reads the header alone, and refuses a picture that is too large.
pub fn open(path: &Path, format: ImageFormat) -> Result<impl ImageDecoder + use<>> {
    let mut reader = ImageReader::with_format(BufReader::new(local_file(path)?), format);
    // The crate's own limit on memory would refuse pictures that are within ours.
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(4 << 30);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(|error| unreadable(path, &error))?;
    let (width, height) = decoder.dimensions();
    check_size(path, Size::new(width, height))?;
    if width == 0 || height == 0 {
        return Err(damaged(path, "it has no pixels"));
    }
    Ok(decoder)
}

/// Decodes the picture, and gives it to `then`, upright. A huge one is first made smaller by a whole factor, as far as
/// it can be and still fill a 4K frame when enlarged by `zoom`.
pub fn decode<T>(path: &Path, format: ImageFormat, zoom: f64, then: impl FnOnce(DynamicImage) -> T) -> Result<T> {
    static TURN: Mutex<()> = Mutex::new(());
    let mut decoder = open(path, format)?;
    let (width, height) = decoder.dimensions();
    let area = Size::new(width, height).area();
    let _turn = (area > LARGE).then(|| locked(&TURN));
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(|error| unreadable(path, &error))?;
    if format == ImageFormat::Tiff && is_premultiplied_tiff(path)? {
        let mut rgba = image.into_rgba8();
        straighten(&mut rgba);
        image = rgba.into();
    }
    let spare = (f64::from(width.max(height)) / 3840.0).min(f64::from(width.min(height)) / 2160.0) / zoom;
    if area > HUGE && spare >= 2.0 {
        image = reduced(&image, spare as u32).into();
    }
    image.apply_orientation(orientation);
    Ok(then(image))
}

/// The `image` crate passes over the tag that says so.
fn is_premultiplied_tiff(path: &Path) -> Result<bool> {
    let decoder = tiff::decoder::Decoder::new(BufReader::new(local_file(path)?));
    let extras = decoder.and_then(|mut decoder| decoder.get_tag_u16_vec(Tag::ExtraSamples));
    Ok(extras.is_ok_and(|extras| extras.first() == Some(&ExtraSamples::AssociatedAlpha.to_u16())))
}

/// The mean of each square of `factor` pixels a side, weighted by alpha so that hidden pixels do not tint an edge.
fn reduced(image: &DynamicImage, factor: u32) -> RgbaImage {
    let width = image.width() as usize;
    let side = factor as usize;
    let mut small = RgbaImage::new(image.width().div_ceil(factor), image.height().div_ceil(factor));
    for (y, row) in (0..).zip(small.rows_mut()) {
        let band = image.crop_imm(0, y * factor, image.width(), factor).into_rgba8();
        let band: &[[u8; 4]] = band.as_chunks().0;
        for (left, pixel) in (0..width).step_by(side).zip(row) {
            let mut sums = [0; 3];
            let mut weight = 0;
            let mut count = 0;
            for &[red, green, blue, alpha] in band.chunks(width).flat_map(|row| &row[left..width.min(left + side)]) {
                let weighted = |value: u8| u32::from(value) * u32::from(alpha);
                sums = [sums[0] + weighted(red), sums[1] + weighted(green), sums[2] + weighted(blue)];
                weight += u32::from(alpha);
                count += 1;
            }
            let mean = |sum: u32, count: u32| ((sum + count / 2) / count.max(1)) as u8;
            pixel.0 = [mean(sums[0], weight), mean(sums[1], weight), mean(sums[2], weight), mean(weight, count)];
        }
    }
    small
}

pub fn is_animated_png(path: &Path) -> Result<bool> {
    let decoder = PngDecoder::new(BufReader::new(local_file(path)?));
    decoder.and_then(|decoder| decoder.is_apng()).map_err(|error| unreadable(path, &error))
}

fn unreadable(path: &Path, error: &ImageError) -> Error {
    match error {
        ImageError::Unsupported(reason) => {
            let message = format!("`{}` is a kind of picture that cannot be read: {reason}", path.display());
            Error::new(message).help("export it as an ordinary PNG or JPEG")
        }
        ImageError::Limits(_) => Error::new(format!("`{}` is too large", path.display())).help("scale it down"),
        _ => damaged(path, "its picture cannot be decoded"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reducing_keeps_the_last_row_and_column_and_takes_no_colour_from_hidden_pixels() {
        let paint = |x, y| image::Rgba(if x == 0 { [0, 255, 0, 0] } else { [200, 0, 100 * y as u8, 255] });
        let small = reduced(&RgbaImage::from_fn(3, 3, paint).into(), 2);
        assert_eq!(*small, [[200, 0, 50, 128], [200, 0, 50, 255], [200, 0, 200, 128], [200, 0, 200, 255]].concat());
    }
}
