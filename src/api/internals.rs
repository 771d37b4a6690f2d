//! The inner stages, opened to `benches/stages.rs` by the feature `internals`. None of this is stable.

use std::path::Path;

use crate::base::report::{Error, Report, Result};
use crate::base::units::{Fps, Frames, Size};
use crate::base::yuv::{Yuv709Frame, Yuva709Image};
use crate::episode::{self, AssetStores, Episode};
use crate::model::asset::{Angle, Drawing, MouthPose};
use crate::model::cue::Side;
use crate::model::timeline::Place;
use crate::picture::{Backend, Compositor, Look, ShotScenes};
use crate::schedule::{self, schedule};

fn load(script: &Path) -> Result<Episode> {
    let mut report = Report::default();
    Episode::load(script, &episode::Options::default(), &mut AssetStores::default(), &mut report)
        .ok_or_else(|| Error::new(report.to_text(false)))
}

/// Schedules a script that has been parsed, and gives the number of shots.
pub fn scheduler(script: &Path) -> Result<impl FnMut() -> usize + use<>> {
    let store = load(script)?.store;
    let mut report = Report::default();
    let cues = crate::script::load(script, &Default::default(), &mut report);
    let options = schedule::Options { seed: 1, fps: Fps::THIRTY, stand_ins: false, cast: Vec::new() };
    Ok(move || schedule(&cues, &store.catalog, &*store, &options, &mut report).timeline.shots.len())
}

/// Makes a 1080p plate of a figure on the CPU: the blurred listener's, or the sharp speaker's.
pub fn preparer(listener: bool) -> impl FnMut() -> Result<usize> {
    let name = "mario".to_owned();
    let state = "happy".to_owned();
    let angle = Angle::Front;
    let figure = Drawing::Figure { name, state, angle, mirrored: false };
    let image = Yuva709Image::from_rgba(&crate::assets::puppet::draw(&figure, MouthPose::Open, 0));
    let place = if listener { Place::Shoulder { seat: Side::Right } } else { Place::Third { seat: Side::Left } };
    move || crate::picture::prepare_alone(&image, place, Size::FULL_HD)
}

/// Blends a script's first frame at 1080p. After the first call, its plates are all prepared.
pub fn blender(script: &Path, gpu: bool) -> Result<impl FnMut() -> Result<()> + use<>> {
    let episode = load(script)?;
    let look = Look { size: Size::FULL_HD, burn_subtitles: true };
    let scene = ShotScenes::new(&episode, look, 0)?.at(Frames(0));
    let mut drawer =
        Compositor::new(if gpu { Backend::Gpu } else { Backend::Cpu }, usize::MAX)?.frame_drawer(look.size)?;
    let mut frame = Yuv709Frame::black(look.size);
    Ok(move || drawer.submit(&scene).and_then(|()| drawer.receive(&mut frame.target())))
}
