//! The kinds of TIFF that the `image` crate refuses or flattens: paletted, grey with alpha or few bits, and CMYK.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use image::metadata::Orientation;
use image::{DynamicImage, ImageBuffer, LumaA, Rgba, RgbaImage};
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{TiffError, TiffFormatError, TiffResult};

use super::cmyk;
use super::profile::Profile;
use crate::base::units::Size;

/// What the samples of a pixel stand for.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Darkness,
    Lightness,
    PaletteIndex,
    Inks,
}

pub struct RawTiff {
    decoder: Decoder<BufReader<AsGrey>>,
    meaning: Meaning,
    bits: usize,
    samples: usize,
    pub size: Size,
}

impl RawTiff {
    /// Reads the header. `None` for a TIFF of another kind, or with a header that cannot be read.
    pub fn open(file: File) -> Option<Self> {
        let (bytes, interpretation) = AsGrey::new(file).ok()??;
        let mut limits = Limits::default();
        limits.decoding_buffer_size = usize::try_from(4u64 << 30).unwrap_or(usize::MAX);
        limits.intermediate_buffer_size = limits.decoding_buffer_size;
        limits.ifd_value_size = 256 << 20;
        let mut decoder = Decoder::new(BufReader::new(bytes)).ok()?.with_limits(limits);
        let samples: usize = decoder.find_tag_unsigned(Tag::SamplesPerPixel).ok()?.unwrap_or(1);
        let bits = usize::from(decoder.colortype().ok()?.bit_depth());
        let is_unusual_grey = samples > 1 || matches!(bits, 2 | 4);
        let meaning = match interpretation {
            0 if is_unusual_grey => Meaning::Darkness,
            1 if is_unusual_grey => Meaning::Lightness,
            3 => Meaning::PaletteIndex,
            5 if samples >= 4 => Meaning::Inks,
            _ => return None,
        };
        let formats: Vec<u16> = decoder.find_tag_unsigned_vec(Tag::SampleFormat).ok()?.unwrap_or_default();
        let is_unsigned = formats.iter().all(|&format| format == 1);
        let (width, height) = decoder.dimensions().ok()?;
        let tiff = Self { decoder, meaning, bits, samples, size: Size::new(width, height) };
        (is_unsigned && matches!(bits, 1 | 2 | 4 | 8 | 16)).then_some(tiff)
    }

    pub fn orientation(&mut self) -> Option<Orientation> {
        Orientation::from_exif(self.decoder.get_tag_unsigned(Tag::Orientation).ok()?)
    }

    /// Only inks are converted with `profile` here.
    pub fn decode(mut self, profile: Option<&Profile>) -> TiffResult<DynamicImage> {
        let inconsistent = || TiffError::from(TiffFormatError::InconsistentSizesEncountered);
        let grid = self.read_samples()?.ok_or_else(inconsistent)?;
        let colours = if self.meaning == Meaning::Inks { 4 } else { 1 };
        // An extra sample of no stated meaning is a saved selection, and hides nothing.
        let extras: Vec<u16> = self.decoder.find_tag_unsigned_vec(Tag::ExtraSamples)?.unwrap_or_default();
        let has_alpha = self.samples > colours && extras.first() != Some(&0);
        let alpha = |x, y| if has_alpha { grid.level(x, y, colours) } else { u16::MAX };
        let byte = |level: u16| (level >> 8) as u8;
        let Size { width, height } = self.size;
        Ok(match self.meaning {
            Meaning::Darkness | Meaning::Lightness => {
                let flip = if self.meaning == Meaning::Darkness { u16::MAX } else { 0 };
                ImageBuffer::from_fn(width, height, |x, y| LumaA([grid.level(x, y, 0) ^ flip, alpha(x, y)])).into()
            }
            Meaning::PaletteIndex => {
                let palette = self.palette()?.ok_or_else(inconsistent)?;
                let pixel = |x, y| {
                    let [red, green, blue] = palette[usize::from(grid.value(x, y, 0))];
                    Rgba([red, green, blue, byte(alpha(x, y))])
                };
                RgbaImage::from_fn(width, height, pixel).into()
            }
            Meaning::Inks => {
                let pixel = |x, y| Rgba([0, 1, 2, 3].map(|ink| byte(grid.level(x, y, ink))));
                let inks = RgbaImage::from_fn(width, height, pixel);
                let rgb = cmyk::to_rgb(&inks, self.size, profile).ok_or_else(inconsistent)?;
                let pixel = |x, y| {
                    let [red, green, blue] = rgb.get_pixel(x, y).0;
                    Rgba([red, green, blue, byte(alpha(x, y))])
                };
                RgbaImage::from_fn(width, height, pixel).into()
            }
        })
    }

    /// `None` if there are fewer than the header promises.
    fn read_samples(&mut self) -> TiffResult<Option<SampleGrid>> {
        let mut values = DecodingResult::U8(Vec::new());
        let layout = self.decoder.read_image_to_buffer(&mut values)?;
        let in_a_row = if layout.planes > 1 { 1 } else { self.samples };
        let row_bytes = (self.size.width as usize * in_a_row * self.bits).div_ceil(8);
        let plane_bytes = row_bytes * self.size.height as usize;
        let is_whole = values.as_buffer(0).byte_len() >= plane_bytes * (self.samples / in_a_row);
        Ok(is_whole.then_some(SampleGrid { values, bits: self.bits, in_a_row, row_bytes, plane_bytes }))
    }

    /// `None` if it has no colour for some index.
    fn palette(&mut self) -> TiffResult<Option<Vec<[u8; 3]>>> {
        let levels = self.decoder.get_tag_u16_vec(Tag::ColorMap)?;
        let count = levels.len() / 3;
        // The levels should have 16 bits, but some programs write 8.
        let shift = if levels.iter().all(|&level| level < 256) { 0 } else { 8 };
        let colour = |index: usize| [0, 1, 2].map(|channel| (levels[channel * count + index] >> shift) as u8);
        Ok((count >= 1 << self.bits).then(|| (0..count).map(colour).collect()))
    }
}

/// Samples as the file packs them: side by side, or each in a plane of its own.
struct SampleGrid {
    values: DecodingResult,
    bits: usize,
    /// How many samples of a pixel stand side by side.
    in_a_row: usize,
    row_bytes: usize,
    plane_bytes: usize,
}

impl SampleGrid {
    fn value(&self, x: u32, y: u32, sample: usize) -> u16 {
        let row = sample / self.in_a_row * self.plane_bytes + y as usize * self.row_bytes;
        let bit = (x as usize * self.in_a_row + sample % self.in_a_row) * self.bits;
        match &self.values {
            DecodingResult::U8(bytes) => u16::from(bytes[row + bit / 8] << (bit % 8) >> (8 - self.bits)),
            DecodingResult::U16(words) => words[(row + bit / 8) / 2],
            _ => 0,
        }
    }

    /// The value on a scale of 16 bits.
    fn level(&self, x: u32, y: u32, sample: usize) -> u16 {
        self.value(x, y, sample) * (u16::MAX / (u16::MAX >> (16 - self.bits)))
    }
}

/// A TIFF file that reads as if its header called it grey. Only then does the `tiff` crate hand over every sample as it
/// is stored.
struct AsGrey {
    file: File,
    /// Where the header has the interpretation of the samples, and the bytes that are read in its place.
    at: u64,
    grey: [u8; 4],
}

impl AsGrey {
    /// Also gives the interpretation that the file states. `None` if it states none.
    fn new(mut file: File) -> io::Result<Option<(Self, u32)>> {
        const SHORT: u32 = 3;
        let mut header = [0; 8];
        file.read_exact(&mut header)?;
        let is_big_endian = header[0] == b'M';
        let number = |bytes: &[u8]| {
            let append = |number: u32, byte: &u8| number << 8 | u32::from(*byte);
            if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
        };
        let directory = file.seek(SeekFrom::Start(number(&header[4..]).into()))?;
        let mut count = [0; 2];
        file.read_exact(&mut count)?;
        let mut entries = vec![[0; 12]; number(&count) as usize];
        file.read_exact(entries.as_flattened_mut())?;
        file.rewind()?;

        let tag = u32::from(Tag::PhotometricInterpretation.to_u16());
        let Some(index) = entries.iter().position(|entry| number(&entry[..2]) == tag) else { return Ok(None) };
        let width = if number(&entries[index][2..4]) == SHORT { 2 } else { 4 };
        let mut grey = [0; 4];
        grey[if is_big_endian { width - 1 } else { 0 }] = 1;
        let at = directory + 2 + 12 * index as u64 + 8;
        Ok(Some((Self { file, at, grey }, number(&entries[index][8..8 + width]))))
    }
}

impl Read for AsGrey {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = self.file.stream_position()?;
        let count = self.file.read(buffer)?;
        for (at, byte) in (self.at..).zip(self.grey) {
            if (start..start + count as u64).contains(&at) {
                buffer[(at - start) as usize] = byte;
            }
        }
        Ok(count)
    }
}

impl Seek for AsGrey {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
