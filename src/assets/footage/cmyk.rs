//! CMYK pictures. The `image` crate mixes their inks into RGB before a press profile can be applied.

use image::RgbImage;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::profile::Profile;
use crate::base::units::Size;

/// Four inks a pixel, with 0 for none, as a picture. With no press profile they are plain inks.
pub fn to_rgb(inks: &[u8], size: Size, profile: Option<&Profile>) -> Option<RgbImage> {
    let rgb = match profile.filter(|profile| profile.is_cmyk()) {
        Some(profile) => profile.inks_to_rgb(inks).ok()?,
        None => inks.as_chunks().0.iter().flat_map(|&pixel| mixed(pixel)).collect(),
    };
    RgbImage::from_raw(size.width, size.height, rgb)
}

fn mixed([cyan, magenta, yellow, black]: [u8; 4]) -> [u8; 3] {
    [cyan, magenta, yellow].map(|ink| (u16::from(255 - ink) * u16::from(255 - black) / 255) as u8)
}

/// The inks of a JPEG. `None` if it has none, or they cannot be decoded.
pub fn of_jpeg(bytes: &[u8]) -> Option<Vec<u8>> {
    let options = DecoderOptions::default().set_strict_mode(false).set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().ok()?;
    let stored = decoder.input_colorspace().filter(|space| matches!(space, ColorSpace::CMYK | ColorSpace::YCCK))?;
    if decoder.info()?.components != 4 {
        return None;
    }
    decoder.set_options(options.jpeg_set_out_colorspace(stored));
    let mut inks = decoder.decode().ok()?;
    // Photoshop stores 255 for no ink, and every other program has followed it.
    for pixel in inks.as_chunks_mut::<4>().0 {
        *pixel = if stored == ColorSpace::YCCK { from_ycck(*pixel) } else { pixel.map(|value| 255 - value) };
    }
    Some(inks)
}

/// The three colour inks are stored as JPEG stores red, green and blue.
fn from_ycck([luma, blue, red, black]: [u8; 4]) -> [u8; 4] {
    let luma = f32::from(luma);
    let blue = f32::from(blue) - 128.0;
    let red = f32::from(red) - 128.0;
    let inks = [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue];
    let [cyan, magenta, yellow] = inks.map(|ink| ink.round() as u8);
    [cyan, magenta, yellow, 255 - black]
}
