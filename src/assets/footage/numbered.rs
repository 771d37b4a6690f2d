//! A clip whose frames are the numbered pictures in a folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::ImageFormat;
use rayon::prelude::*;

use super::still;
use crate::assets::frame_folder::FrameFolder;
use crate::base::report::{Diagnostic, Error, Result};
use crate::base::units::Size;
use crate::base::yuv::Yuva709Image;
use crate::media::file_kind::FileKind;
use crate::media::truncation;

/// Frames with no more pixels than this in all are decoded on opening, which finds any damage in them.
const CHEAP_PIXELS: usize = 8_000_000;

#[derive(Debug)]
struct Frame {
    path: PathBuf,
    format: ImageFormat,
    size: Size,
}

/// Frames that are all whole and of one size. Clones share the list.
#[derive(Clone, Debug)]
pub struct NumberedFrames(Arc<[Frame]>);

impl NumberedFrames {
    pub fn open(folder: &Path, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        let FrameFolder { frames, left_out } = FrameFolder::read(folder)?;
        // Gathered before the first error is picked, so that it is the same one on every run.
        let checked: Vec<Result<Frame>> = frames.into_par_iter().map(check).collect();
        let frames: Vec<Frame> = checked.into_iter().collect::<Result<_>>()?;
        let first = &frames[0];
        if let Some(odd) = frames.iter().find(|frame| frame.size != first.size) {
            let sized = |frame: &Frame| format!("`{}` is {}", frame.path.display(), frame.size);
            return Err(Error::new(format!("the frames differ in size: {}, but {}", sized(first), sized(odd)))
                .help("export them again on one canvas, with trimming or cropping to the content turned off"));
        }
        if first.size.area().saturating_mul(frames.len()) <= CHEAP_PIXELS {
            for frame in &frames {
                still::decode(&frame.path, frame.format, f64::INFINITY, drop)?;
            }
        }
        if let Some(other) = left_out.first() {
            let message = format!("`{}` is left out: it is not named like `{}`", other.display(), first.path.display());
            warnings.push(Diagnostic::warning(message).help("give each run of frames a folder of its own"));
        }
        warnings.extend(still::profile_note(&first.path, first.format));
        Ok(Self(frames.into()))
    }

    pub fn count(&self) -> u32 {
        self.0.len() as u32
    }

    pub fn size(&self) -> Size {
        self.0[0].size
    }

    /// `zoom` is as for [`still::decode`].
    pub fn frame(&self, index: u32, zoom: f64) -> Result<Yuva709Image> {
        let frame = &self.0[index.min(self.count() - 1) as usize];
        still::decode(&frame.path, frame.format, zoom, |image| Yuva709Image::from_rgba(&image.into_rgba8()))
    }
}

fn check(path: PathBuf) -> Result<Frame> {
    let kind = FileKind::of(&path)?;
    let FileKind::Picture(format) = kind else {
        let message = format!("the frame `{}` is not a PNG, JPEG, WebP, GIF, BMP or TIFF picture", path.display());
        return Err(Error::new(message).help("export the frames again as PNG"));
    };
    let size = still::upright_size(&path, format)?;
    truncation::check_whole(&path, kind)?;
    Ok(Frame { path, format, size })
}
