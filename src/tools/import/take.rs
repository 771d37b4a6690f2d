//! The part of a recording that is kept: which frames, at what rate, and at what size.

use std::ops::Range;
use std::time::Duration;

use super::options::{Crop, Trim};
use crate::assets::footage::{Footage, Reader};
use crate::base::report::{Error, Result};
use crate::base::units::{Fps, Frames, Samples, Size};
use crate::base::yuv::Yuva709Image;
use crate::media::transcode::Fitter;

/// The largest clip and the largest still, either way up.
const LARGEST_CLIP: Size = Size::FULL_HD;
const LARGEST_STILL: Size = Size::new(3840, 2160);

pub struct Take<'a> {
    footage: &'a Footage,
    reader: Reader,
    crop: Crop,
    /// Its sides are even.
    pub size: Size,
    pub fps: Fps,
    /// Counted at `fps` from the start of the recording.
    frames: Range<u64>,
    /// Whether the source has more pixels than an asset needs.
    pub is_oversized: bool,
}

impl<'a> Take<'a> {
    pub fn new(footage: &'a Footage, trim: Trim, crop: Crop) -> Result<Self> {
        let fps = footage.rate().filter(|rate| rate.numerator() <= 30 * rate.denominator()).unwrap_or(Fps::THIRTY);
        let frames = kept_frames(footage, fps, trim)?;
        let (kept_width, kept_height) = crop.kept();
        // Twice what is needed, so that the last scaling, which has the better filter, does its share.
        let mut reader = footage.close_reader(2.0 / kept_width.min(kept_height))?;
        let canvas = reader.frame(0)?.canvas;
        // Pixels are made square by stretching the side that has too few.
        let whole_height = f64::from(canvas.height).max(f64::from(canvas.width) / footage.aspect());
        let width = whole_height * footage.aspect() * kept_width;
        let height = whole_height * kept_height;
        let largest = if footage.duration().is_some() { LARGEST_CLIP } else { LARGEST_STILL };
        let longer_fits = f64::from(largest.width) / width.max(height);
        let shorter_fits = f64::from(largest.height) / width.min(height);
        let scale = longer_fits.min(shorter_fits).min(1.0);
        let even = |side: f64| ((side * scale / 2.0).round() as u32).max(1) * 2;
        let size = Size::new(even(width), even(height));
        Ok(Self { footage, reader, crop, size, fps, frames, is_oversized: scale < 1.0 })
    }

    pub fn frame_count(&self) -> Frames {
        Frames(self.frames.end - self.frames.start)
    }

    pub fn duration(&self) -> Duration {
        self.fps.duration(self.frame_count())
    }

    /// The samples of the recording that its frames cover, counted from the first frame of all.
    pub fn samples(&self) -> Range<Samples> {
        let start = self.fps.samples(Frames(self.frames.start));
        start..start + self.fps.samples(self.frame_count())
    }

    /// Makes what crops and scales its frames. Each thread needs its own.
    pub fn fitters(&self) -> impl Fn() -> Fitter + Sync + use<> {
        let Self { crop, size, .. } = *self;
        move || Fitter::new(crop.0, size)
    }

    /// Each of its frames as it was recorded, for a [`Fitter`].
    pub fn recorded_frames(&mut self) -> impl Iterator<Item = Result<Yuva709Image>> + Send {
        self.frames.clone().map(move |frame| self.recorded(frame))
    }

    pub fn middle_picture(&mut self) -> Result<Yuva709Image> {
        self.picture(self.frames.start.midpoint(self.frames.end))
    }

    /// The first, the middle and the last picture, as far as they differ.
    pub fn some_pictures(&mut self) -> Result<Vec<Yuva709Image>> {
        let mut frames = vec![self.frames.start, self.frames.start.midpoint(self.frames.end), self.frames.end - 1];
        frames.dedup();
        frames.into_iter().map(|frame| self.picture(frame)).collect()
    }

    fn picture(&mut self, frame: u64) -> Result<Yuva709Image> {
        Fitter::new(self.crop.0, self.size).fit(self.recorded(frame)?)
    }

    fn recorded(&mut self, frame: u64) -> Result<Yuva709Image> {
        self.reader.frame(self.footage.frame_at(Frames(frame), self.fps))
    }
}

fn kept_frames(footage: &Footage, fps: Fps, trim: Trim) -> Result<Range<u64>> {
    let Some(length) = footage.duration() else {
        let refusal = Error::new("a still picture cannot be trimmed").help("leave out `--from` and `--to`");
        return if trim.is_whole() { Ok(0..1) } else { Err(refusal) };
    };
    let mut frames = fps.frames(trim.from).0..fps.frames(length).0.max(1);
    if let Some(to) = trim.to {
        frames.end = frames.end.min(fps.frames(to).0);
    }
    if frames.is_empty() { Err(trim.leaves_nothing(length)) } else { Ok(frames) }
}
