//! A picture's colour profile, and the conversion from it to sRGB.

use std::io::BufReader;
use std::path::Path;

use image::DynamicImage;
use moxcms::{
    CicpColorPrimaries, CicpProfile, CmsError, ColorProfile, DataColorSpace, Layout, MatrixCoefficients,
    TransferCharacteristics, TransformExecutor, TransformOptions,
};

use crate::base::report::Diagnostic;
use crate::media::input::local_file;

/// The many sRGB profiles in use differ from each other by this many levels.
const SAME_AS_SRGB: u8 = 2;

/// A profile that changes the picture.
pub struct Profile {
    source: ColorProfile,
    /// sRGB, or its grey.
    target: ColorProfile,
}

/// Why a picture's own account of its colours is not followed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unusable {
    Broken,
    Hdr,
}

impl Unusable {
    pub fn note(self, path: &Path) -> Diagnostic {
        let cause = match self {
            Self::Broken => "has a colour profile that is damaged or cannot be applied",
            Self::Hdr => "is an HDR picture",
        };
        Diagnostic::note(format!("`{}` {cause}, and is shown as if it were sRGB", path.display()))
            .help("if its colours look wrong, export it again as sRGB")
    }
}

impl Profile {
    /// `None` if the profile is sRGB, so that such a picture keeps every value.
    pub fn of_icc(icc: &[u8]) -> Result<Option<Self>, Unusable> {
        Self::new(ColorProfile::new_from_slice(icc).map_err(|_| Unusable::Broken)?)
    }

    /// A PNG's cICP chunk outranks its ICC profile.
    pub fn of_png(path: &Path, icc: Option<&[u8]>) -> Result<Option<Self>, Unusable> {
        match (cicp_of_png(path), icc) {
            (Some(Ok(source)), _) => Self::new(source),
            (_, Some(icc)) => Self::of_icc(icc),
            (Some(Err(unusable)), None) => Err(unusable),
            (None, None) => Ok(None),
        }
    }

    fn new(source: ColorProfile) -> Result<Option<Self>, Unusable> {
        let mut target = ColorProfile::new_srgb();
        if source.color_space == DataColorSpace::Gray {
            target.color_space = DataColorSpace::Gray;
            target.gray_trc = target.red_trc.clone();
        }
        let profile = Self { source, target };
        match profile.largest_change() {
            Ok(change) if change <= SAME_AS_SRGB => Ok(None),
            Ok(_) => Ok(Some(profile)),
            Err(_) => Err(Unusable::Broken),
        }
    }

    /// How far the conversion moves any of a spread of colours.
    fn largest_change(&self) -> Result<u8, CmsError> {
        let (layout, colours): (_, Vec<u8>) = match self.source.color_space {
            DataColorSpace::Gray => (Layout::Gray, (0..=255).collect()),
            DataColorSpace::Rgb => {
                let levels = [0, 12, 40, 90, 150, 210, 255];
                let grid = (0..343).flat_map(|index| [index / 49, index / 7 % 7, index % 7].map(|step| levels[step]));
                (Layout::Rgb, grid.collect())
            }
            DataColorSpace::Cmyk => return self.inks_to_rgb(&[0; 4]).map(|_| u8::MAX),
            _ => return Err(CmsError::UnsupportedProfileConnection),
        };
        let mut converted = colours.clone();
        self.convert_8bit(layout, &mut converted)?;
        Ok(colours.iter().zip(converted).map(|(before, after)| before.abs_diff(after)).max().unwrap_or(0))
    }

    pub fn is_cmyk(&self) -> bool {
        self.source.color_space == DataColorSpace::Cmyk
    }

    /// Converts the colours and keeps the alpha. A profile for another kind of picture is passed over, as it is by
    /// other programs: a photo that was made grey often keeps its RGB profile.
    pub fn apply(&self, image: &mut DynamicImage) -> Result<(), CmsError> {
        let layout = match (self.source.color_space, image.color().channel_count()) {
            (DataColorSpace::Gray, 1) => Layout::Gray,
            (DataColorSpace::Gray, 2) => Layout::GrayAlpha,
            (DataColorSpace::Rgb, 3) => Layout::Rgb,
            (DataColorSpace::Rgb, 4) => Layout::Rgba,
            _ => return Ok(()),
        };
        match image {
            DynamicImage::ImageLuma8(image) => self.convert_8bit(layout, image),
            DynamicImage::ImageLumaA8(image) => self.convert_8bit(layout, image),
            DynamicImage::ImageRgb8(image) => self.convert_8bit(layout, image),
            DynamicImage::ImageRgba8(image) => self.convert_8bit(layout, image),
            // Rounded to 8 bits first, a picture in linear light would lose its shadows.
            DynamicImage::ImageLuma16(image) => self.convert_16bit(layout, image),
            DynamicImage::ImageLumaA16(image) => self.convert_16bit(layout, image),
            DynamicImage::ImageRgb16(image) => self.convert_16bit(layout, image),
            DynamicImage::ImageRgba16(image) => self.convert_16bit(layout, image),
            floating_point => {
                *floating_point = floating_point.to_rgba16().into();
                self.apply(floating_point)
            }
        }
    }

    /// Four inks a pixel, with 0 for none, as three sRGB values.
    pub fn inks_to_rgb(&self, inks: &[u8]) -> Result<Vec<u8>, CmsError> {
        let transform = self.source.create_transform_8bit(Layout::Rgba, &self.target, Layout::Rgb, options())?;
        let mut rgb = vec![0; inks.len() / 4 * 3];
        transform.transform(inks, &mut rgb)?;
        Ok(rgb)
    }

    fn convert_8bit(&self, layout: Layout, samples: &mut [u8]) -> Result<(), CmsError> {
        in_place(&*self.source.create_transform_8bit(layout, &self.target, layout, options())?, samples)
    }

    fn convert_16bit(&self, layout: Layout, samples: &mut [u16]) -> Result<(), CmsError> {
        in_place(&*self.source.create_transform_16bit(layout, &self.target, layout, options())?, samples)
    }
}

fn options() -> TransformOptions {
    // An HDR profile's own curves lead to SDR, and its cICP tag does not. Fixed point rounds alike on every CPU.
    TransformOptions { allow_use_cicp_transfer: false, prefer_fixed_point: true, ..TransformOptions::default() }
}

fn in_place<T: Copy + Default>(transform: &dyn TransformExecutor<T>, samples: &mut [T]) -> Result<(), CmsError> {
    /// A whole number of pixels in every layout.
    const RUN: usize = 12 << 10;
    for run in samples.chunks_mut(RUN) {
        let source = run.to_vec();
        transform.transform(&source, run)?;
    }
    Ok(())
}

/// The profile that a cICP chunk stands for, if there is one that says anything.
fn cicp_of_png(path: &Path) -> Option<Result<ColorProfile, Unusable>> {
    use TransferCharacteristics::*;
    let reader = png::Decoder::new(BufReader::new(local_file(path).ok()?)).read_info().ok()?;
    let codes = reader.info().coding_independent_code_points?;
    let color_primaries = match CicpColorPrimaries::try_from(codes.color_primaries).ok()? {
        CicpColorPrimaries::Reserved | CicpColorPrimaries::Unspecified => return None,
        primaries => primaries,
    };
    let transfer_characteristics = match TransferCharacteristics::try_from(codes.transfer_function).ok()? {
        Smpte2084 | Hlg => return Some(Err(Unusable::Hdr)),
        _ if !codes.is_video_full_range_image => return Some(Err(Unusable::Broken)),
        // A frame that was saved from a video must match the video, whose curve is taken for that of sRGB.
        Reserved | Unspecified | Bt709 | Bt601 | Bt202010bit | Bt202012bit => Srgb,
        other => other,
    };
    let matrix_coefficients = MatrixCoefficients::Identity;
    let cicp = CicpProfile { color_primaries, transfer_characteristics, matrix_coefficients, full_range: true };
    Some(Ok(ColorProfile::new_from_cicp(cicp)))
}
