//! HEIC and AVIF stills. FFmpeg only decodes their tiles: its demuxer finds no HEIC picture before version 7, and in no
//! version does it join the tiles or the alpha.

mod boxes;
mod items;
mod layout;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use ffmpeg_next::codec::{Id, Parameters};
use ffmpeg_next::color::Range as Levels;
use ffmpeg_next::frame::Video;
use ffmpeg_next::{Packet, ffi, media};
use image::imageops::{self, FilterType};
use image::{DynamicImage, GrayImage, ImageBuffer, Pixel, RgbImage};
use moxcms::ColorProfile;

use self::boxes::Fields;
use self::items::{Item, Items};
use self::layout::{Edit, Grid};
use super::clip::check_size;
use super::input::{damaged, local_file};
use super::pixels::colour::Tags;
use super::pixels::convert;
use super::pixels::samples::Samples;
use super::video_decoder;
use crate::base::report::{Error, Result};
use crate::base::units::Size;
use crate::base::yuv::straighten;

/// The longest table of items, in bytes. A phone writes a few thousand.
const LONGEST_TABLE: u64 = 16 << 20;

/// The most bytes of one tile.
const LONGEST_ITEM: u64 = 1 << 30;

const CONVERT: &str = "export it as PNG, which keeps transparency, or as JPEG; \
                       an iPhone takes JPEGs with Settings > Camera > Formats > Most Compatible";

/// A file whose table of items has been read.
pub struct Heif {
    path: PathBuf,
    file: File,
    table: Vec<u8>,
    edits: Vec<Edit>,
    /// The `nclx` colour codes.
    codes: Option<[u8; 7]>,
    /// Once it is cropped and upright.
    pub size: Size,
    /// Of the pixels that [`Self::decode`] gives.
    pub icc_profile: Option<Vec<u8>>,
}

impl Heif {
    /// Decodes nothing, and refuses a picture that is too large.
    pub fn open(path: &Path) -> Result<Self> {
        let file = local_file(path)?;
        let table = read_table(&file).map_err(|error| Error::io("read", path, &error))?;
        let path = path.to_owned();
        let heif = Self { path, file, table, edits: Vec::new(), codes: None, size: Size::new(0, 0), icc_profile: None };
        let items = heif.items()?;
        let primary = heif.item(&items, items.primary)?;
        let grid = heif.grid(primary, &items)?;
        let (edits, size) = layout::edits(primary, grid.size).ok_or_else(|| heif.bad_table())?;
        let codes = grid.colour(primary, b"nclx").and_then(|codes| codes.0.first_chunk().copied());
        let stored_profile = grid.colour(primary, b"prof").or(grid.colour(primary, b"rICC"));
        let icc_profile = icc_profile(stored_profile, codes);
        Ok(Self { edits, codes, size, icc_profile, ..heif })
    }

    /// The picture, upright, and with straight alpha if it has any.
    pub fn decode(&self) -> Result<DynamicImage> {
        let items = self.items()?;
        let primary = self.item(&items, items.primary)?;
        let grid = self.grid(primary, &items)?;
        let to_rgb =
            |frame: &Video, samples: &Samples, _: &Item| convert::to_rgb(samples, Tags::of_still(frame, self.codes));
        let rgb = self.assemble(&grid, &items, to_rgb)?;
        let alpha_grid = match primary.alpha {
            Some(id) => Some(self.grid(self.item(&items, id)?, &items)?),
            None => grid.of_alpha_tiles(&items),
        };
        let mut image = match alpha_grid {
            Some(alpha_grid) => with_alpha(rgb, self.alpha(&alpha_grid, &items)?, primary.is_premultiplied),
            None => rgb.into(),
        };
        for edit in &self.edits {
            image = edit.apply(image);
        }
        Ok(image)
    }

    fn bad_table(&self) -> Error {
        damaged(&self.path, "its table of pictures cannot be read")
    }

    fn items(&self) -> Result<Items<'_>> {
        Items::parse(Fields(&self.table)).ok_or_else(|| self.bad_table())
    }

    fn item<'a>(&self, items: &'a Items, id: u64) -> Result<&'a Item<'a>> {
        items.get(id).ok_or_else(|| self.bad_table())
    }

    fn grid<'a>(&self, item: &'a Item, items: &'a Items) -> Result<Grid<'a>> {
        let grid = match &item.kind {
            b"grid" => Grid::parse(item, Fields(&self.bytes_of(item, items)?), items),
            _ => Grid::single(item),
        };
        let grid = grid.ok_or_else(|| self.bad_table())?;
        check_size(&self.path, grid.size)?;
        check_size(&self.path, grid.tile_size)?;
        Ok(grid)
    }

    fn alpha(&self, grid: &Grid, items: &Items) -> Result<GrayImage> {
        self.assemble(grid, items, |frame, samples, tile| {
            // HEVC alpha runs from 0 to full scale whatever its stream says.
            convert::to_alpha(samples, &tile.kind == b"hvc1" || frame.color_range() != Levels::MPEG)
        })
    }

    /// Decodes each tile, has `convert` turn it into pixels, and lays them side by side.
    fn assemble<P: Pixel<Subpixel = u8>>(
        &self,
        grid: &Grid,
        items: &Items,
        convert: impl Fn(&Video, &Samples, &Item) -> ImageBuffer<P, Vec<u8>>,
    ) -> Result<ImageBuffer<P, Vec<u8>>> {
        let mut whole = ImageBuffer::new(grid.size.width, grid.size.height);
        let Size { width, height } = grid.tile_size;
        for (index, tile) in (0..).zip(&grid.tiles) {
            let frame = self.decode_tile(tile, items)?;
            // An encoder may round a side up to a whole block.
            let fits = |coded: u32, declared: u32| (declared..declared + 128).contains(&coded);
            let samples = Samples::of(&frame).filter(|_| fits(frame.width(), width) && fits(frame.height(), height));
            let samples =
                samples.ok_or_else(|| damaged(&self.path, "its picture is not of the size that it states"))?;
            let left = index % grid.columns * width;
            let top = index / grid.columns * height;
            imageops::replace(&mut whole, &convert(&frame, &samples, tile), left.into(), top.into());
        }
        Ok(whole)
    }

    fn decode_tile(&self, tile: &Item, items: &Items) -> Result<Video> {
        let parameters = match &tile.kind {
            b"hvc1" => parameters(Id::HEVC, tile.property(b"hvcC").ok_or_else(|| self.bad_table())?.0),
            // Each AV1 item starts with its own header.
            b"av01" => parameters(Id::AV1, &[]),
            kind => {
                let kind = kind.escape_ascii();
                let message =
                    format!("`{}` is a kind of HEIF picture that cannot be read ({kind})", self.path.display());
                return Err(Error::new(message).help(CONVERT));
            }
        };
        let mut decoder = video_decoder::open(&self.path, parameters, (1, 1).into(), CONVERT)?;
        let packet = Packet::copy(&self.bytes_of(tile, items)?);
        let mut frame = Video::empty();
        let mut decode = || {
            decoder.send_packet(&packet)?;
            decoder.send_eof()?;
            decoder.receive_frame(&mut frame)
        };
        if decode().is_err() || frame.has_decode_errors() {
            return Err(damaged(&self.path, "its picture cannot be decoded"));
        }
        Ok(frame)
    }

    /// Never empty.
    fn bytes_of(&self, item: &Item, items: &Items) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for extent in &item.extents {
            let read = match item.is_inline {
                true => append(io::Cursor::new(items.inline_data), extent, &mut bytes),
                false => append(&self.file, extent, &mut bytes),
            };
            read.map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => damaged(&self.path, "its end is missing"),
                _ => Error::io("read", &self.path, &error),
            })?;
        }
        if bytes.is_empty() { Err(self.bad_table()) } else { Ok(bytes) }
    }
}

/// The stored profile, or one for the wide primaries that the `nclx` codes name. They are numbered as in H.273.
fn icc_profile(stored: Option<Fields>, codes: Option<[u8; 7]>) -> Option<Vec<u8>> {
    let [_, primaries, _, transfer, ..] = codes.unwrap_or_default();
    match (stored, primaries) {
        // Tone mapping brings HDR to sRGB.
        _ if matches!(transfer, 16 | 18) => None,
        (Some(profile), _) => Some(profile.0.to_vec()),
        (None, 9) => ColorProfile::new_bt2020().encode().ok(),
        (None, 12) => ColorProfile::new_display_p3().encode().ok(),
        (None, _) => None,
    }
}

/// The contents of the `meta` box. Empty if there is none, or if it is too long.
fn read_table(mut file: &File) -> io::Result<Vec<u8>> {
    let end = file.metadata()?.len();
    let mut start = 0;
    while start < end {
        let mut head = Vec::new();
        file.seek(SeekFrom::Start(start))?;
        file.take(16).read_to_end(&mut head)?;
        let mut fields = Fields(&head);
        let Some((name, length)) = fields.header(end - start) else { break };
        start += (head.len() - fields.0.len()) as u64;
        if &name == b"meta" && length <= LONGEST_TABLE {
            let mut table = Vec::new();
            file.seek(SeekFrom::Start(start))?;
            file.take(length).read_to_end(&mut table)?;
            return Ok(table);
        }
        start = start.saturating_add(length);
    }
    Ok(Vec::new())
}

/// Adds one extent of `source` to an item's bytes.
fn append(mut source: impl Read + Seek, extent: &Range<u64>, bytes: &mut Vec<u8>) -> io::Result<()> {
    let source_end = source.seek(SeekFrom::End(0))?;
    let end = if extent.is_empty() { source_end } else { extent.end };
    if extent.start > end || end > source_end || bytes.len() as u64 + end - extent.start > LONGEST_ITEM.min(source_end)
    {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    source.seek(SeekFrom::Start(extent.start))?;
    source.take(end - extent.start).read_to_end(bytes).map(drop)
}

/// `setup` is what the decoder needs before the first packet.
fn parameters(id: Id, setup: &[u8]) -> Parameters {
    let mut parameters = Parameters::new();
    parameters.set_medium(media::Type::Video);
    parameters.set_id(id);
    // SAFETY: the copy has the padding that decoders need, and the parameters free it.
    unsafe {
        let copy = ffi::av_mallocz(setup.len() + ffi::AV_INPUT_BUFFER_PADDING_SIZE as usize).cast::<u8>();
        if !copy.is_null() {
            copy.copy_from_nonoverlapping(setup.as_ptr(), setup.len());
            (*parameters.as_mut_ptr()).extradata = copy;
            (*parameters.as_mut_ptr()).extradata_size = setup.len() as i32;
        }
    }
    parameters
}

fn with_alpha(rgb: RgbImage, mut alpha: GrayImage, is_premultiplied: bool) -> DynamicImage {
    if alpha.dimensions() != rgb.dimensions() {
        alpha = imageops::resize(&alpha, rgb.width(), rgb.height(), FilterType::Triangle);
    }
    let mut rgba = DynamicImage::from(rgb).into_rgba8();
    for (pixel, &level) in rgba.pixels_mut().zip(alpha.iter()) {
        pixel[3] = level;
    }
    if is_premultiplied {
        straighten(&mut rgba);
    }
    rgba.into()
}
