//! Still pictures, through the `image` crate.

use std::io::BufReader;
use std::path::Path;

use image::codecs::png::PngDecoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use crate::media::clip::check_size;
use crate::media::input::{damaged, local_file};
use crate::report::{Error, Result};
use crate::units::Size;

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

/// The picture, turned upright.
pub fn decode(path: &Path, format: ImageFormat) -> Result<DynamicImage> {
    let mut decoder = open(path, format)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(|error| unreadable(path, &error))?;
    image.apply_orientation(orientation);
    Ok(image)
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
