//! A video file: what it holds, and any of its frames as an upright picture.

mod decoder;
mod orientation;
mod packets;
mod reader;
mod survey;
mod timing;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ffmpeg_next::format::context::Input;
use ffmpeg_next::format::stream::{Disposition, Stream};
use ffmpeg_next::media;
use image::metadata::Orientation;

use self::packets::AlphaLayer;
pub use self::reader::ClipReader;
use self::survey::Index;
pub use self::survey::Stamps;
use super::input;
use super::pixels::Hdr;
use super::pixels::premultiplied::frame_looks_premultiplied;
use crate::base::report::{Error, Result};
use crate::base::units::{MAX_SIDE, Size};
use crate::base::yuv::Yuva709Image;

/// A clip with no more pixels than this in all is decoded to its end on opening, which finds any damage in it.
const CHEAP_PIXELS: usize = 8_000_000;

/// A clip that has been read through and found whole. It holds no file and no decoder.
#[derive(Debug)]
pub struct Clip {
    track: Arc<Track>,
    is_premultiplied: bool,
    /// The upright picture's width over its height, as it is displayed.
    pub aspect: f64,
    pub has_alpha: bool,
    pub has_sound: bool,
    pub hdr: Option<Hdr>,
}

/// All that a reader needs to find a frame.
#[derive(Debug)]
struct Track {
    path: PathBuf,
    stream: usize,
    index: Index,
    seconds_a_tick: f64,
    orientation: Orientation,
    /// The track that holds its alpha, as in an animated AVIF.
    alpha: Option<Arc<Track>>,
}

impl Clip {
    pub fn open(path: &Path) -> Result<(Self, Stamps)> {
        let mut input = open_input(path)?;
        let has_sound = input.streams().any(|stream| stream.parameters().medium() == media::Type::Audio);
        let Some(video) = main_video(&input) else {
            let what = if has_sound { "is a sound, with no picture" } else { "has no picture in it" };
            return Err(Error::new(format!("`{}` {what}", path.display())).help("use a video or a still picture"));
        };
        let stream = video.index();
        let seconds_a_tick = f64::from(video.time_base());
        let orientation = orientation::of(&video);
        let alpha = match alpha_video(&input, &video) {
            Some(stream) => Some(Arc::new(Track::of_alpha(path, stream.index())?)),
            None => None,
        };
        let (index, stamps) = survey::read_through(&mut input, stream, path)?;
        let count = index.frames.len() as u32;
        let track = Arc::new(Track { path: path.to_owned(), stream, index, seconds_a_tick, orientation, alpha });

        let mut reader = ClipReader::new(track.clone(), false)?;
        let first = reader.frame(0);
        if track.index.alpha_layer.is_some() && !reader.stores_alpha() {
            return Err(unreadable_alpha(path));
        }
        let mut sample = first?;
        let aspect = reader.aspect();
        let hdr = reader.hdr();
        let mut has_alpha = sample.alpha.is_some();
        // A figure may fill its first frame, as in a wipe, or fade in from nothing.
        if reader.stores_alpha() && !shows_an_outline(&sample) {
            sample = reader.frame(count / 2)?;
            has_alpha |= sample.alpha.is_some();
        }
        let is_premultiplied =
            track.index.alpha_layer == Some(AlphaLayer::Premultiplied) || frame_looks_premultiplied(&sample);
        if sample.canvas.area().saturating_mul(count as usize) <= CHEAP_PIXELS {
            (0..count).try_for_each(|index| reader.decode(index))?;
        } else if let Some(suspect) = track.index.suspect {
            // A frame sets the odds by which the next are read, so its damage may show only in them.
            let first = track.index.frames.partition_point(|&pts| pts < suspect) as u32;
            (first..first + 5).try_for_each(|index| reader.decode(index))?;
        }
        Ok((Self { track, is_premultiplied, aspect, has_alpha, has_sound, hdr }, stamps))
    }

    /// The frames at which decoding can start, in order. The first is always 0.
    pub fn key_frames(&self) -> Vec<u32> {
        let Index { frames, keys, .. } = &self.track.index;
        let later = keys.iter().skip(1).map(|key| frames.partition_point(|&pts| pts < key.pts) as u32);
        std::iter::once(0).chain(later).collect()
    }

    pub fn reader(&self) -> Result<ClipReader> {
        ClipReader::new(self.track.clone(), self.is_premultiplied)
    }
}

impl Track {
    fn of_alpha(path: &Path, stream: usize) -> Result<Self> {
        let mut input = open_input(path)?;
        let seconds_a_tick = input.stream(stream).map_or(0.0, |stream| f64::from(stream.time_base()));
        let (index, _) = survey::read_through(&mut input, stream, path)?;
        Ok(Self {
            path: path.to_owned(),
            stream,
            index,
            seconds_a_tick,
            orientation: Orientation::NoTransforms,
            alpha: None,
        })
    }
}

fn unreadable_alpha(path: &Path) -> Error {
    let version = super::version();
    Error::new(format!("`{}` is HEVC with alpha, which FFmpeg {version} cannot read from this file", path.display())).help(
        "export it as ProRes 4444: on a Mac, choose Encode Selected Video Files in the Finder, then Apple ProRes and \
         Preserve Transparency. Or use the newest FFmpeg; none before 8.0 reads it",
    )
}

fn shows_an_outline(frame: &Yuva709Image) -> bool {
    frame.alpha.as_ref().is_some_and(|alpha| alpha.data.iter().any(|&level| level >= 128))
}

/// Refuses a picture with a side over the limit.
pub fn check_size(path: &Path, size: Size) -> Result<()> {
    if size.width.max(size.height) <= MAX_SIDE {
        return Ok(());
    }
    let message = format!("`{}` is too large: {size} pixels, and the limit is {MAX_SIDE} a side", path.display());
    Err(Error::new(message).help("scale it down; 3840 pixels across is enough for a 4K episode"))
}

/// Opens the demuxer. Where the header describes the streams, nothing is decoded.
fn open_input(path: &Path) -> Result<Input> {
    let mut input = input::open_header(path)?;
    let size = |input: &Input| main_video(input).map_or(Size::new(0, 0), |stream| declared_size(&stream));
    check_size(path, size(&input))?;
    if !is_indexed(&input) || size(&input).area() == 0 {
        input::find_streams(&mut input, path)?;
        check_size(path, size(&input))?;
    }
    Ok(input)
}

/// Whether the container is Matroska or QuickTime, which declare every stream and the size of every part.
fn is_indexed(input: &Input) -> bool {
    matches!(input.format().name().split(',').next(), Some("matroska" | "mov"))
}

/// The largest picture stream: not cover art, a thumbnail or a depth map.
fn main_video(input: &Input) -> Option<Stream<'_>> {
    input
        .streams()
        .filter(|stream| stream.parameters().medium() == media::Type::Video)
        .filter(|stream| !stream.disposition().contains(Disposition::ATTACHED_PIC))
        // An animated AVIF starts with a still of the same size.
        .min_by_key(|stream| (std::cmp::Reverse(declared_size(stream).area()), stream.frames() == 1))
}

/// The second track of an animated AVIF or HEIC, which holds the alpha of the first.
fn alpha_video<'a>(input: &'a Input, main: &Stream) -> Option<Stream<'a>> {
    let metadata = input.metadata();
    let brands = ["major_brand", "compatible_brands"].map(|key| metadata.get(key).unwrap_or_default()).concat();
    if !brands.contains("avis") && !brands.contains("msf1") {
        return None;
    }
    let is_alike = |stream: &Stream| stream.frames() == main.frames() && declared_size(stream) == declared_size(main);
    input.streams().find(|stream| stream.index() > main.index() && is_alike(stream))
}

fn declared_size(stream: &Stream) -> Size {
    // SAFETY: a stream always has parameters.
    let parameters = unsafe { &*(*stream.as_ptr()).codecpar };
    Size::new(parameters.width.max(0) as u32, parameters.height.max(0) as u32)
}
