//! Brings in a sound file, or the sound track of a clip.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::options::{Crop, Request, Treatment, Trim};
use super::scratch::{ScratchDir, ScratchFile};
use crate::base::report::{Diagnostic, Error, Report, Result};
use crate::base::units::{Samples, clock};
use crate::media::audio_out::{self, SoundFormat};
use crate::model::facts::Recording;
use crate::sound::SoundFile;

/// Formats that can be filed as they are.
const KEPT: [&str; 9] = ["wav", "flac", "mp3", "ogg", "opus", "m4a", "aac", "aif", "aiff"];

/// A cut fades over this long, so that it does not click.
pub const FADE: Samples = Samples::from_millis(5);

pub fn make(request: &Request, scratch: &ScratchDir, report: &mut Report) -> Result<ScratchFile> {
    let source = &request.file;
    let Treatment { key, crop, trim, .. } = request.treatment;
    if key.is_some() || crop != Crop::default() {
        return Err(Error::new("a sound cannot be keyed or cropped").help("leave out `--key` and `--crop`"));
    }
    let copy = if trim.is_whole() { scratch.copy(source, &KEPT)? } else { None };
    let recorded = SoundFile::study(source)?;
    remark_on(&recorded.whole, source, report);
    if let Some(copy) = copy {
        return Ok(copy);
    }
    let channels = recorded.excerpt(span(trim))?;
    let about = format!("{} long", clock(Samples(channels[0].len() as u64).duration()));
    let file = write(channels, scratch)?.ok_or_else(|| trim.leaves_nothing(recorded.whole.length.duration()))?;
    Ok(ScratchFile { file, about, before_and_after: None, is_in_sync: false })
}

/// Says what is odd about the sound of `source`.
pub fn remark_on(whole: &Recording, source: &Path, report: &mut Report) {
    if let Some(note) = whole.track_note(source.display()) {
        report.add(note);
    }
    if whole.is_silent() {
        let warning = Diagnostic::warning(format!("`{}` is silent", source.display()));
        report.add(warning.help("check that the microphone was on, and record it again"));
    }
}

fn span(trim: Trim) -> Range<Samples> {
    let start = Samples::from_duration(trim.from);
    start..trim.to.map_or(Samples(u64::MAX), Samples::from_duration).max(start)
}

/// Writes a file with faded ends, unless there is nothing to write.
fn write(mut channels: Vec<Vec<f32>>, scratch: &ScratchDir) -> Result<Option<PathBuf>> {
    let length = channels[0].len();
    if length == 0 {
        return Ok(None);
    }
    for channel in &mut channels {
        for step in 0..(FADE.0 as usize).min(length / 2) {
            let gain = step as f32 / FADE.0 as f32;
            channel[step] *= gain;
            channel[length - 1 - step] *= gain;
        }
    }
    let format = SoundFormat::Flac;
    let path = scratch.path(&format!("sound.{}", format.extension()));
    audio_out::write(&path, &channels, format).map(|()| Some(path))
}
