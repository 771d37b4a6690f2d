//! What the header of any TIFF says and the `image` crate does not pass on.

use std::fs::File;
use std::io::BufReader;

use tiff::decoder::Decoder;
use tiff::tags::{ExtraSamples, PlanarConfiguration, Tag};

#[derive(Default)]
pub struct TiffTags {
    /// The `image` crate drops a profile that is large beside the picture.
    pub icc_profile: Option<Vec<u8>>,
    pub is_premultiplied: bool,
    /// Each channel has its own tiles, and the picture ends within the last row of them. The `tiff` crate panics there.
    pub has_cut_planar_tiles: bool,
}

impl TiffTags {
    /// A header that cannot be read has no tags. Decoding the picture then gives the error.
    pub fn read(file: File) -> Self {
        let Ok(mut decoder) = Decoder::new(BufReader::new(file)) else { return Self::default() };
        let icc_profile = decoder.get_tag_u8_vec(Tag::IccProfile).ok();
        let extras = decoder.get_tag_u16_vec(Tag::ExtraSamples).unwrap_or_default();
        let mut number = |tag| decoder.get_tag_u32(tag).unwrap_or(1);
        let is_planar = number(Tag::PlanarConfiguration) == u32::from(PlanarConfiguration::Planar.to_u16());
        let has_cut_tiles = !number(Tag::ImageLength).is_multiple_of(number(Tag::TileLength));
        Self {
            icc_profile,
            is_premultiplied: extras.first() == Some(&ExtraSamples::AssociatedAlpha.to_u16()),
            has_cut_planar_tiles: is_planar && has_cut_tiles && number(Tag::SamplesPerPixel) > 1,
        }
    }
}
