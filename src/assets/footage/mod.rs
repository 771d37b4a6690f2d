//! Stills, clips, mouth folders and drawings as one type: a looping run of upright pictures.

mod cmyk;
mod frame_times;
mod numbered;
mod poses;
mod profile;
mod raw_tiff;
mod still;
mod take;
mod tiff_tags;
mod webp;

use std::path::{Path, PathBuf};
use std::time::Duration;

use image::ImageFormat;

use self::frame_times::FrameTimes;
use self::numbered::NumberedFrames;
use self::poses::{Poses, PosesReader};
use self::webp::WebpReader;
use crate::assets::catalog::MouthFolder;
use crate::assets::puppet;
use crate::base::report::{Diagnostic, Result};
use crate::base::units::{Fps, Frames};
use crate::base::yuv::Yuva709Image;
use crate::media::clip::{Clip, ClipReader};
use crate::media::file_kind::FileKind;
use crate::media::truncation;
use crate::model::asset::{Asset, Drawing, MouthPose};

/// A picture or a clip that has been checked and measured. It holds no pixels and no decoder.
#[derive(Debug)]
pub struct Footage {
    source: Source,
    times: FrameTimes,
    aspect: f64,
    has_alpha: bool,
    warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
enum Source {
    Still(PathBuf, ImageFormat),
    Webp(PathBuf),
    Clip(Clip),
    Numbered(NumberedFrames),
    Drawn(Drawing, MouthPose),
    Poses(Poses),
}

impl Footage {
    /// Fails, naming the file, if it is corrupt, truncated, too large or not a picture.
    pub fn open(assets: &Path, asset: &Asset) -> Result<Self> {
        let path = assets.join(asset.as_str());
        match asset.drawing() {
            Some(drawing) if drawing.poses().is_empty() => Ok(Self::drawn(drawing, MouthPose::Shut)),
            Some(drawing) => Ok(Self::drawn_figure(&drawing)),
            None if path.is_dir() => match MouthFolder::at(&path) {
                Some(folder) => Self::mouth_folder(&folder),
                None => Self::numbered(&path),
            },
            None => Self::open_file(&path),
        }
    }

    /// As [`Self::open`], for a file that is not an asset.
    pub fn open_file(path: &Path) -> Result<Self> {
        let kind = FileKind::of(path)?;
        if let FileKind::Picture(format) = kind {
            still::upright_size(path, format)?;
        }
        truncation::check_whole(path, kind)?;
        match kind {
            FileKind::Picture(ImageFormat::Gif) => Self::clip(path),
            FileKind::Picture(ImageFormat::Png) if still::is_animated_png(path)? => Self::clip(path),
            FileKind::Picture(ImageFormat::WebP) => Self::webp(path),
            FileKind::Picture(format) => Self::still(path, format),
            _ => Self::clip(path),
        }
    }

    fn drawn(drawing: Drawing, pose: MouthPose) -> Self {
        let canvas = puppet::canvas(&drawing);
        Self {
            times: FrameTimes::Steady { frames: puppet::loop_length(&drawing), rate: (puppet::RATE.into(), 1) },
            aspect: f64::from(canvas.width) / f64::from(canvas.height),
            has_alpha: matches!(drawing, Drawing::Figure { .. } | Drawing::Actor { .. }),
            source: Source::Drawn(drawing, pose),
            warnings: Vec::new(),
        }
    }

    fn still(path: &Path, format: ImageFormat) -> Result<Self> {
        let (aspect, has_alpha) = still::decode(path, format, f64::INFINITY, |image| {
            let aspect = f64::from(image.width()) / f64::from(image.height());
            (aspect, image.has_alpha() && image.into_rgba8().chunks_exact(4).any(|pixel| pixel[3] < 255))
        })?;
        let source = Source::Still(path.to_owned(), format);
        let warnings = still::profile_note(path, format).into_iter().collect();
        Ok(Self { source, times: FrameTimes::STILL, aspect, has_alpha, warnings })
    }

    fn numbered(folder: &Path) -> Result<Self> {
        let mut warnings = Vec::new();
        let frames = NumberedFrames::open(folder, &mut warnings)?;
        let is_clear = |index| frames.frame(index, 1.0).map(|frame| frame.alpha.is_some());
        Ok(Self {
            times: FrameTimes::Steady { frames: frames.count(), rate: (30, 1) },
            aspect: f64::from(frames.size().width) / f64::from(frames.size().height),
            // A figure may fill its first frame, as in a wipe.
            has_alpha: is_clear(0)? || is_clear(frames.count() / 2)?,
            source: Source::Numbered(frames),
            warnings,
        })
    }

    fn webp(path: &Path) -> Result<Self> {
        let Some(stamps) = webp::stamps(path)? else { return Self::still(path, ImageFormat::WebP) };
        let first = WebpReader::open(path)?.frame(0)?;
        Ok(Self {
            source: Source::Webp(path.to_owned()),
            times: FrameTimes::of(&stamps),
            aspect: f64::from(first.canvas.width) / f64::from(first.canvas.height),
            has_alpha: first.alpha.is_some(),
            warnings: still::profile_note(path, ImageFormat::WebP).into_iter().collect(),
        })
    }

    fn clip(path: &Path) -> Result<Self> {
        let (clip, stamps) = Clip::open(path)?;
        let tone_mapped = clip.hdr.map(|hdr| {
            Diagnostic::note(format!("`{}` is HDR ({hdr}), and is tone-mapped to SDR", path.display()))
                .help("if its colours look wrong, record or export it with HDR turned off")
        });
        let times = FrameTimes::of(&stamps);
        let warnings = tone_mapped.into_iter().collect();
        Ok(Self { aspect: clip.aspect, has_alpha: clip.has_alpha, source: Source::Clip(clip), times, warnings })
    }

    /// Width over height as it is displayed: after rotation, and with non-square pixels allowed for.
    pub fn aspect(&self) -> f64 {
        self.aspect
    }

    /// Whether any of it is really transparent. An alpha channel that is solid throughout does not count.
    pub fn has_alpha(&self) -> bool {
        self.has_alpha
    }

    /// The length of one loop. `None` for a still. Numbered frames have no rate of their own, and count as 30 a second.
    pub fn duration(&self) -> Option<Duration> {
        self.times.duration()
    }

    /// The frame rate, if it is steady and is one that an episode could have.
    pub fn rate(&self) -> Option<Fps> {
        let FrameTimes::Steady { frames: 2.., rate } = self.times else { return None };
        format!("{}/{}", rate.0, rate.1).parse().ok()
    }

    pub fn has_sound(&self) -> bool {
        matches!(&self.source, Source::Clip(clip) if clip.has_sound)
    }

    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Which stored frame shows after `elapsed` frames of an episode, looping.
    pub fn frame_at(&self, elapsed: Frames, fps: Fps) -> u32 {
        match &self.source {
            Source::Numbered(frames) => (elapsed.0 % u64::from(frames.count())) as u32,
            Source::Poses(poses) => poses.shut().frame_at(elapsed, fps),
            _ => self.times.frame_at(elapsed, fps),
        }
    }

    /// Frames that can be read without those before them, in order. The first is always 0.
    pub fn key_frames(&self) -> Vec<u32> {
        match &self.source {
            Source::Clip(clip) => clip.key_frames(),
            Source::Numbered(frames) => (0..frames.count()).collect(),
            Source::Poses(poses) => poses.shut().key_frames(),
            _ => vec![0],
        }
    }

    pub fn reader(&self) -> Result<Reader> {
        self.close_reader(1.0)
    }

    /// A reader that keeps enough of a huge still for it to be enlarged by `zoom`.
    pub fn close_reader(&self, zoom: f64) -> Result<Reader> {
        Ok(Reader(match &self.source {
            Source::Still(path, format) => Decoder::Still(path.clone(), *format, zoom),
            Source::Webp(path) => Decoder::Webp(Box::new(WebpReader::open(path)?)),
            Source::Clip(clip) => Decoder::Clip(Box::new(clip.reader()?)),
            Source::Numbered(frames) => Decoder::Numbered(frames.clone(), zoom),
            Source::Drawn(drawing, pose) => Decoder::Drawn(drawing.clone(), *pose),
            Source::Poses(poses) => Decoder::Poses(PosesReader::new(poses.clone(), zoom)),
        }))
    }
}

/// Decodes frames on the caller's thread, and keeps none but the one it has reached.
pub struct Reader(Decoder);

enum Decoder {
    Still(PathBuf, ImageFormat, f64),
    Webp(Box<WebpReader>),
    Clip(Box<ClipReader>),
    Numbered(NumberedFrames, f64),
    Drawn(Drawing, MouthPose),
    Poses(PosesReader),
}

impl Reader {
    /// The same pixels for the same `index`, however it is reached. The next frame is the quickest.
    pub fn frame(&mut self, index: u32) -> Result<Yuva709Image> {
        match &mut self.0 {
            Decoder::Still(path, format, zoom) => {
                still::decode(path, *format, *zoom, |image| Yuva709Image::from_rgba(&image.into_rgba8()))
            }
            Decoder::Webp(reader) => reader.frame(index),
            Decoder::Clip(reader) => reader.frame(index),
            Decoder::Numbered(frames, zoom) => frames.frame(index, *zoom),
            Decoder::Drawn(drawing, pose) => Ok(Yuva709Image::from_rgba(&puppet::draw(drawing, *pose, index))),
            Decoder::Poses(reader) => reader.frame(index),
        }
    }
}

#[cfg(test)]
mod tests;
