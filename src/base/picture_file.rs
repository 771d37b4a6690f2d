//! Saves a picture as a PNG or a JPEG, which appears whole or not at all.

use std::io::Cursor;
use std::path::Path;

use image::{ImageFormat, RgbImage};

use super::output;
use super::report::{Error, Result};

/// The format that an output's name asks for, if it is PNG or JPEG.
pub fn format_of(path: &Path) -> Option<ImageFormat> {
    ImageFormat::from_path(path).ok().filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg))
}

pub fn save(path: &Path, picture: &RgbImage, format: ImageFormat) -> Result<()> {
    let mut bytes = Cursor::new(Vec::new());
    let encoded = picture.write_to(&mut bytes, format);
    encoded.map_err(|error| Error::new(format!("cannot write `{}`: {error}", path.display())))?;
    output::write(path, bytes.get_ref())
}
