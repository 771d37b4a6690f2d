//! Brings a recording or a still to the size, the rate and the format of an asset.

use std::ops::Range;
use std::path::{Path, PathBuf};

use image::RgbaImage;

use super::cutout::Cutout;
use super::destination::Role;
use super::scratch::{ScratchDir, ScratchFile};
use super::{Crop, Progress, Request, Trim, sound};
use crate::assets::catalog::Collection;
use crate::assets::footage::{Footage, Reader};
use crate::base::report::{Diagnostic, Error, Report, Result};
use crate::base::units::{Fps, Frames, Size, clock};
use crate::base::yuv::Yuva709Image;
use crate::media::audio_out::SoundFormat;
use crate::media::transcode::{Fitter, join};
use crate::media::webm::WebmWriter;
use crate::sound::excerpt;

/// The longer and the shorter side of the largest clip and of the largest still.
const CLIP_SIDES: (f64, f64) = (1920.0, 1080.0);
const STILL_SIDES: (f64, f64) = (3840.0, 2160.0);

/// Formats that can be filed as they are.
const KEPT: [&str; 9] = ["jpg", "jpeg", "png", "webp", "gif", "mp4", "m4v", "mov", "webm"];

/// The frames that are to be kept, cropped and scaled.
struct Take<'a> {
    footage: &'a Footage,
    reader: Reader,
    fitter: Fitter,
    size: Size,
    fps: Fps,
    frames: Range<u64>,
    /// Whether the source has more pixels than an asset needs.
    oversized: bool,
}

impl<'a> Take<'a> {
    fn new(footage: &'a Footage, trim: Trim, crop: Crop) -> Result<Self> {
        let fps = footage.rate().filter(|rate| rate.numerator() <= 30 * rate.denominator()).unwrap_or(Fps::THIRTY);
        let frames = match footage.duration() {
            Some(length) => {
                let end = fps.frames(length).0.max(1).min(trim.to.map_or(u64::MAX, |to| fps.frames(to).0));
                Some(fps.frames(trim.from).0..end).filter(|kept| !kept.is_empty()).ok_or(trim.leaves_nothing(length))?
            }
            None if trim.is_whole() => 0..1,
            None => return Err(Error::new("a still picture cannot be trimmed").help("leave out `--from` and `--to`")),
        };
        // Twice what is needed, so that the last scaling, which has the better filter, does its share.
        let mut reader = footage.close_reader(2.0 / crop.kept().0.min(crop.kept().1))?;
        let canvas = reader.frame(0)?.canvas;
        // Pixels are made square by stretching the side that has too few.
        let height = f64::from(canvas.height).max(f64::from(canvas.width) / footage.aspect());
        let width = height * footage.aspect() * crop.kept().0;
        let height = height * crop.kept().1;
        let (longer, shorter) = if footage.duration().is_some() { CLIP_SIDES } else { STILL_SIDES };
        let scale = (longer / width.max(height)).min(shorter / width.min(height)).min(1.0);
        let even = |side: f64| ((side * scale / 2.0).round() as u32).max(1) * 2;
        let size = Size::new(even(width), even(height));
        Ok(Self { footage, reader, fitter: Fitter::new(crop.0, size), size, fps, frames, oversized: scale < 1.0 })
    }

    fn picture(&mut self, frame: u64) -> Result<RgbaImage> {
        self.fitter.fit(&self.reader.frame(self.footage.frame_at(Frames(frame), self.fps))?)
    }

    /// The first, the middle and the last picture, as far as they differ.
    fn samples(&mut self) -> Result<Vec<RgbaImage>> {
        let mut frames = vec![self.frames.start, self.frames.start.midpoint(self.frames.end), self.frames.end - 1];
        frames.dedup();
        frames.into_iter().map(|frame| self.picture(frame)).collect()
    }

    /// The stretch of the recording that the frames cover.
    fn span(&self) -> Trim {
        let time = |frame| self.fps.duration(Frames(frame));
        Trim { from: time(self.frames.start), to: Some(time(self.frames.end)) }
    }
}

pub fn make(
    request: &Request,
    scratch: &ScratchDir,
    report: &mut Report,
    progress: &dyn Progress,
) -> Result<ScratchFile> {
    let footage = Footage::open_file(&request.file)?;
    footage.warnings().iter().for_each(|warning| report.add(warning.clone()));
    let mut take = Take::new(&footage, request.trim, request.crop)?;
    let is_figure = matches!(request.place.role, Role::Figure { .. });
    let unchanged = request.key.is_none() && request.trim.is_whole() && request.crop == Crop::default();
    if unchanged
        && !(is_figure || take.oversized)
        && let Some(copy) = scratch.copy(&request.file, &KEPT)?
    {
        return Ok(copy);
    }

    let find = |key| Cutout::find(request, key, &take.samples()?, footage.has_alpha(), report);
    let mut cutout = request.key.map(find).transpose()?;
    let has_alpha = cutout.is_some() || footage.has_alpha();
    if is_figure && !has_alpha {
        let message = format!("`{}` has no transparency, so it will hide the background", request.file.display());
        report.add(Diagnostic::warning(message).help("if it has a green or blue screen, import it with `--key auto`"));
    }
    let mut cut = |picture| match &mut cutout {
        Some(cutout) => cutout.cut(&picture),
        None => Ok(picture),
    };

    let (file, mut about) = if footage.duration().is_some() {
        let mut file = write_clip(&mut take, &mut cut, has_alpha, scratch, progress)?;
        if request.place.role == Role::Shelved(Collection::Clips) && footage.has_sound() {
            file = with_sound(&file, &request.file, take.span(), scratch)?;
        }
        let length = take.fps.duration(Frames(take.frames.end - take.frames.start));
        (file, format!("{}, {} long", take.size, clock(length)))
    } else {
        (scratch.still(&cut(take.picture(0)?)?.into(), has_alpha)?, take.size.to_string())
    };
    about.extend(cutout.as_ref().map(|cutout| format!(", keyed on {cutout}")));
    let before_and_after = cutout.map(|cutout| middle_of(&file).map(|after| (cutout.sample, after))).transpose()?;
    Ok(ScratchFile { file, about, before_and_after })
}

fn write_clip(
    take: &mut Take,
    cut: &mut dyn FnMut(RgbaImage) -> Result<RgbaImage>,
    has_alpha: bool,
    scratch: &ScratchDir,
    progress: &dyn Progress,
) -> Result<PathBuf> {
    let path = scratch.path("picture.webm");
    let mut writer = WebmWriter::for_footage(&path, take.size, take.fps, has_alpha)?;
    let Range { start, end } = take.frames;
    progress.reached(Frames(0), Frames(end - start));
    for frame in start..end {
        progress.may_go_on()?;
        writer.push(&Yuva709Image::from_rgba(&cut(take.picture(frame)?)?))?;
        progress.reached(Frames(frame + 1 - start), Frames(end - start));
    }
    writer.finish().map(|()| path)
}

fn with_sound(clip: &Path, source: &Path, span: Trim, scratch: &ScratchDir) -> Result<PathBuf> {
    let (_, channels) = excerpt(source, sound::span(span))?;
    let Some(sound) = sound::write(channels, SoundFormat::Opus, scratch)? else { return Ok(clip.to_owned()) };
    let path = scratch.path("both.webm");
    join([clip, &sound], &path).map(|()| path)
}

/// The middle picture of a finished file, as a render will read it.
fn middle_of(file: &Path) -> Result<RgbaImage> {
    let footage = Footage::open_file(file)?;
    let mut take = Take::new(&footage, Trim::default(), Crop::default())?;
    take.picture(take.frames.end / 2)
}
