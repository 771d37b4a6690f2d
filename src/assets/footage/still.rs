//! Still pictures, as upright sRGB.

use std::fs;
use std::io::BufReader;
use std::path::Path;
use std::sync::Mutex;

use image::codecs::png::PngDecoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};

use super::cmyk;
use super::profile::{Profile, Unusable};
use super::raw_tiff::RawTiff;
use super::tiff_tags::TiffTags;
use crate::base::locked;
use crate::base::report::{Diagnostic, Error, Result};
use crate::base::units::Size;
use crate::base::yuv::straighten;
use crate::media::clip::check_size;
use crate::media::heif::Heif;
use crate::media::input::{damaged, local_file};
use crate::media::pixels::premultiplied::straightened;

/// Pictures of more pixels than this are decoded one at a time, however many workers want them.
const LARGE: usize = 16_000_000;
/// More than an 8K frame has.
const HUGE: usize = 40_000_000;

const UNDECODABLE: &str = "its picture cannot be decoded";

/// A picture of which only the header has been read.
struct Header {
    decoder: Decoder,
    size: Size,
    orientation: Orientation,
    /// The defaults, for any other format.
    tiff_tags: TiffTags,
}

enum Decoder {
    Image(Box<dyn ImageDecoder>),
    Tiff(Box<RawTiff>),
    Heif(Box<Heif>),
}

impl Header {
    /// Refuses a picture that is too large.
    fn read(path: &Path, format: ImageFormat) -> Result<Self> {
        let is_tiff = format == ImageFormat::Tiff;
        let tiff_tags = if is_tiff { TiffTags::read(local_file(path)?) } else { TiffTags::default() };
        if tiff_tags.has_cut_planar_tiles {
            return Err(unsupported(path, "a TIFF with both tiles and a plane for each channel"));
        }
        let raw_tiff = if is_tiff { RawTiff::open(local_file(path)?) } else { None };
        let (size, orientation, decoder) = match raw_tiff {
            Some(mut tiff) => (tiff.size, tiff.orientation(), Decoder::Tiff(Box::new(tiff))),
            None if format == ImageFormat::Avif => {
                let heif = Heif::open(path)?;
                (heif.size, None, Decoder::Heif(Box::new(heif)))
            }
            None => {
                let mut reader = ImageReader::with_format(BufReader::new(local_file(path)?), format);
                // The crate's own limit on memory would refuse pictures that are within ours.
                let mut limits = image::Limits::default();
                limits.max_alloc = Some(4 << 30);
                reader.limits(limits);
                let mut decoder = reader.into_decoder().map_err(|error| unreadable(path, &error))?;
                let (width, height) = decoder.dimensions();
                (Size::new(width, height), decoder.orientation().ok(), Decoder::Image(Box::new(decoder)))
            }
        };
        check_size(path, size)?;
        if size.area() == 0 {
            return Err(damaged(path, "it has no pixels"));
        }
        Ok(Self { decoder, size, tiff_tags, orientation: orientation.unwrap_or(Orientation::NoTransforms) })
    }

    fn profile(&mut self, path: &Path, format: ImageFormat) -> Result<Option<Profile>, Unusable> {
        let icc = match &mut self.decoder {
            Decoder::Image(decoder) if format != ImageFormat::Tiff => {
                decoder.icc_profile().map_err(|_| Unusable::Broken)?
            }
            Decoder::Heif(heif) => heif.icc_profile.take(),
            _ => self.tiff_tags.icc_profile.take(),
        };
        match icc {
            _ if format == ImageFormat::Png => Profile::of_png(path, icc.as_deref()),
            Some(icc) => Profile::of_icc(&icc),
            None => Ok(None),
        }
    }

    /// The pixels as they are stored, but for inks, which `profile` turns into sRGB.
    fn pixels(self, path: &Path, format: ImageFormat, profile: Option<&Profile>) -> Result<DynamicImage> {
        if format == ImageFormat::Jpeg && profile.is_some_and(Profile::is_cmyk) {
            let bytes = fs::read(path).map_err(|error| Error::io("read", path, &error))?;
            if let Some(rgb) = cmyk::of_jpeg(&bytes).and_then(|inks| cmyk::to_rgb(&inks, self.size, profile)) {
                return Ok(rgb.into());
            }
        }
        match self.decoder {
            Decoder::Image(decoder) => DynamicImage::from_decoder(decoder).map_err(|error| unreadable(path, &error)),
            Decoder::Heif(heif) => heif.decode(),
            Decoder::Tiff(tiff) => tiff.decode(profile).map_err(|error| match error {
                tiff::TiffError::UnsupportedError(reason) => unsupported(path, reason),
                _ => damaged(path, UNDECODABLE),
            }),
        }
    }
}

/// Reads the header alone, and refuses a picture that is too large.
pub fn upright_size(path: &Path, format: ImageFormat) -> Result<Size> {
    use Orientation::*;
    let Header { size, orientation, .. } = Header::read(path, format)?;
    let is_turned = matches!(orientation, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH);
    Ok(if is_turned { Size::new(size.height, size.width) } else { size })
}

/// Says so if the picture has a colour profile that is not followed.
pub fn profile_note(path: &Path, format: ImageFormat) -> Option<Diagnostic> {
    let unusable = Header::read(path, format).ok()?.profile(path, format).err()?;
    Some(unusable.note(path))
}

/// Decodes the picture, and gives it to `then`, upright. A huge one is first made smaller by a whole factor, as far as
/// it can be and still fill a 4K frame when enlarged by `zoom`.
pub fn decode<T>(path: &Path, format: ImageFormat, zoom: f64, then: impl FnOnce(DynamicImage) -> T) -> Result<T> {
    static TURN: Mutex<()> = Mutex::new(());
    let mut header = Header::read(path, format)?;
    let Size { width, height } = header.size;
    let area = header.size.area();
    let _turn = (area > LARGE).then(|| locked(&TURN));
    let orientation = header.orientation;
    let is_premultiplied = header.tiff_tags.is_premultiplied;
    let profile = header.profile(path, format).unwrap_or(None);
    let mut image = header.pixels(path, format, profile.as_ref())?;
    if is_premultiplied {
        let mut rgba = image.into_rgba8();
        straighten(&mut rgba);
        image = rgba.into();
    } else {
        image = straightened(image);
    }
    if let Some(profile) = profile {
        profile.apply(&mut image).map_err(|_| damaged(path, "its colour profile cannot be applied"))?;
    }
    let spare = (f64::from(width.max(height)) / 3840.0).min(f64::from(width.min(height)) / 2160.0) / zoom;
    if area > HUGE && spare >= 2.0 {
        image = reduced(&image, spare as u32).into();
    }
    image.apply_orientation(orientation);
    Ok(then(image))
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
        ImageError::Unsupported(reason) => unsupported(path, reason),
        ImageError::Limits(_) => Error::new(format!("`{}` is too large", path.display())).help("scale it down"),
        _ => damaged(path, UNDECODABLE),
    }
}

fn unsupported(path: &Path, reason: impl std::fmt::Display) -> Error {
    let message = format!("`{}` is a kind of picture that cannot be read: {reason}", path.display());
    Error::new(message).help("export it as an ordinary PNG or JPEG")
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
