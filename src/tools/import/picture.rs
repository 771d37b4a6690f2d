//! Brings a recording or a still to the size, the rate and the format of an asset.

use std::path::{Path, PathBuf};

use image::{Rgba, RgbaImage};

use super::Progress;
use super::clip_sound::{ClipSound, Purpose};
use super::cutout::Cutout;
use super::destination::Role;
use super::options::{Crop, Request, Treatment, Trim};
use super::parallel::map_in_order;
use super::scratch::{ScratchDir, ScratchFile};
use super::take::Take;
use crate::assets::catalog::Collection;
use crate::assets::footage::Footage;
use crate::base::report::{Diagnostic, Error, Report, Result};
use crate::base::units::{Frames, clock};
use crate::base::yuv::{Yuva709Image, to_rgb};
use crate::media::webm::WebmWriter;

/// Formats that can be filed as they are.
const KEPT: [&str; 9] = ["jpg", "jpeg", "png", "webp", "gif", "mp4", "m4v", "mov", "webm"];

pub fn make(
    request: &Request,
    scratch: &ScratchDir,
    report: &mut Report,
    progress: &dyn Progress,
) -> Result<ScratchFile> {
    let source = &request.file;
    let footage = Footage::open_file(source)?;
    for warning in footage.warnings() {
        report.add(warning.clone());
    }
    let treatment = treatment_of(&footage, request, report)?;
    let mut take = Take::new(&footage, treatment.trim, treatment.crop)?;
    let is_figure = matches!(request.place.role, Role::Figure { .. });
    let needs_work = is_figure || take.is_oversized || treatment != Treatment::default();
    if !needs_work && let Some(copy) = scratch.copy(source, &KEPT)? {
        return Ok(copy);
    }

    // The sound comes first, because it is quick to write and may be refused.
    let sound = match request.place.role {
        Role::Figure { .. } if treatment.sync => Some(Purpose::Voice),
        Role::Collected(Collection::Clips) if footage.has_sound() => Some(Purpose::Cutaway),
        _ => None,
    };
    let sound = sound.map(|purpose| ClipSound::write(source, take.samples(), purpose, scratch, report)).transpose()?;
    let cutout = match treatment.key {
        Some(key) => Some(Cutout::find(source, key, treatment.tolerance, take.some_pictures()?, report)?),
        None => None,
    };
    let has_alpha = cutout.is_some() || footage.has_alpha();
    if is_figure && !has_alpha {
        let message = format!("`{}` has no transparency, so it will hide the background", source.display());
        report.add(Diagnostic::warning(message).help("if it has a coloured screen, import it with `--key auto`"));
    }

    let mut about = take.size.to_string();
    let mut file = if footage.duration().is_some() {
        about += &format!(", {} long", clock(take.duration()));
        write_clip(&mut take, cutout.as_ref(), has_alpha, scratch, progress)?
    } else {
        scratch.still(&to_rgba(&cut(take.middle_picture()?, cutout.as_ref())).into(), has_alpha)?
    };
    if let Some(sound) = sound {
        about += ", with its sound";
        file = sound.join_to(&file, scratch)?;
    }
    let mut before_and_after = None;
    if let Some(cutout) = cutout {
        about += &format!(", keyed on {}", cutout.keyer);
        before_and_after = Some((to_rgba(&cutout.sample), to_rgba(&middle_of(&file)?)));
    }
    Ok(ScratchFile { file, about, before_and_after, is_in_sync: treatment.sync })
}

/// What is to be done to this footage. A shoot may mix takes with stills and with what was cut out elsewhere.
fn treatment_of(footage: &Footage, request: &Request, report: &mut Report) -> Result<Treatment> {
    let mut treatment = request.treatment;
    let is_still = footage.duration().is_none();
    if treatment.sync && (is_still || !footage.has_sound()) {
        let message = format!("`{}` has no sound for `--sync` to keep", request.file.display());
        if !request.in_shoot {
            return Err(Error::new(message).help("film it with the microphone on, or leave out `--sync`"));
        }
        report.add(Diagnostic::note(message));
        treatment.sync = false;
    }
    if request.in_shoot && is_still {
        treatment.trim = Trim::default();
    }
    if request.in_shoot && footage.has_alpha() {
        treatment.key = None;
    }
    Ok(treatment)
}

fn cut(picture: Yuva709Image, cutout: Option<&Cutout>) -> Yuva709Image {
    match cutout {
        Some(cutout) => cutout.keyer.cut(&picture),
        None => picture,
    }
}

fn write_clip(
    take: &mut Take,
    cutout: Option<&Cutout>,
    has_alpha: bool,
    scratch: &ScratchDir,
    progress: &dyn Progress,
) -> Result<PathBuf> {
    let path = scratch.path("picture.webm");
    let mut writer = WebmWriter::for_footage(&path, take.size, take.fps, has_alpha)?;
    let new_fitter = take.fitters();
    let new_worker = || {
        let mut fitter = new_fitter();
        move |frame| Ok(cut(fitter.fit(frame)?, cutout))
    };
    let total = take.frame_count();
    let mut done = Frames(0);
    progress.reached(done, total);
    map_in_order(take.recorded_frames(), new_worker, |picture| {
        progress.may_go_on()?;
        writer.push(&picture)?;
        done += Frames(1);
        progress.reached(done, total);
        Ok(())
    })?;
    writer.finish()?;
    Ok(path)
}

/// The middle picture of a finished file, as a render will read it.
fn middle_of(file: &Path) -> Result<Yuva709Image> {
    let footage = Footage::open_file(file)?;
    Take::new(&footage, Trim::default(), Crop::default())?.middle_picture()
}

/// For a picture that fills its canvas. Colour is not smoothed, so a render reads back the very samples that it has.
fn to_rgba(picture: &Yuva709Image) -> RgbaImage {
    let [luma, cb, cr] = &picture.planes;
    RgbaImage::from_fn(picture.canvas.width, picture.canvas.height, |x, y| {
        let x = x as usize;
        let y = y as usize;
        let [red, green, blue] = to_rgb([luma.row(y)[x], cb.row(y / 2)[x / 2], cr.row(y / 2)[x / 2]]).0;
        match picture.alpha.as_ref().map(|alpha| alpha.row(y)[x]) {
            Some(0) => Rgba([0; 4]),
            alpha => Rgba([red, green, blue, alpha.unwrap_or(255)]),
        }
    })
}
