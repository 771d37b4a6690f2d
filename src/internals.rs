//! The inner stages, opened to `benches/stages.rs` by the feature `internals`. None of this is stable.

use std::path::Path;

use crate::asset::{Angle, Drawing};
use crate::cue::Side;
use crate::episode::{self, Episode, Shows};
use crate::picture::{Backend, Look, Painter, ShotScenes};
use crate::report::{Error, Report, Result};
use crate::schedule::{self, schedule};
use crate::timeline::Place;
use crate::units::{Fps, Frames, Size};
use crate::yuv::{Yuv709Frame, Yuva709Image};

fn load(script: &Path) -> Result<Episode> {
    let mut report = Report::default();
    Episode::load(script, &episode::Options::default(), &mut Shows::default(), &mut report)
        .ok_or_else(|| Error::new(report.to_text(false)))
}

/// Schedules a script that has been parsed, and gives the number of shots.
pub fn scheduler(script: &Path) -> Result<impl FnMut() -> usize + use<>> {
    let (show, mut report) = (load(script)?.show, Report::default());
    let cues = crate::script::load(script, &Default::default(), &mut report);
    let options = schedule::Options { seed: 1, fps: Fps::THIRTY, stand_ins: false, cast: Vec::new() };
    Ok(move || schedule(&cues, &show.catalog, &*show, &options, &mut report).timeline.shots.len())
}

/// Makes a 1080p plate of a figure on the CPU: the blurred listener's, or the sharp speaker's.
pub fn preparer(listener: bool) -> impl FnMut() -> Result<usize> {
    let (name, state, angle) = ("mario".to_owned(), "happy".to_owned(), Angle::Front);
    let figure = Drawing::Figure { name, state, angle, talking: true, mirrored: false };
    let image = Yuva709Image::from_rgba(&crate::puppet::draw(&figure, 0));
    let place = if listener { Place::Shoulder { seat: Side::Right } } else { Place::Third { seat: Side::Left } };
    move || crate::picture::prepare_alone(&image, place, Size::FULL_HD)
}

/// Blends a script's first frame at 1080p. After the first call, its plates are all prepared.
pub fn blender(script: &Path, gpu: bool) -> Result<impl FnMut() -> Result<()> + use<>> {
    let (episode, look) = (load(script)?, Look { size: Size::FULL_HD, burn_subtitles: true });
    let scene = ShotScenes::new(&episode.timeline, &episode.show, look, 0)?.at(Frames(0));
    let mut easel = Painter::new(if gpu { Backend::Gpu } else { Backend::Cpu }, usize::MAX)?.easel(look.size)?;
    let mut frame = Yuv709Frame::black(look.size);
    Ok(move || easel.submit(&scene).and_then(|()| easel.receive(&mut frame.target())))
}
