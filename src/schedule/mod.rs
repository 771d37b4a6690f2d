//! States, seats, picks, shots and timing: cues to a timeline. Pure: no I/O.

mod acting;
mod arrangement;
mod blocking;
mod camera;
mod camera_setup;
mod cast_member;
mod casting;
mod cue_dispatch;
mod cutaway;
mod delivery;
mod dialogue;
mod director;
mod interlude;
mod places;
mod seats;
mod shots;
mod soundtrack;
mod subtitles;
mod takes;
#[cfg(test)]
mod tests;
mod timing;
mod voice;
mod voicing;

use std::collections::BTreeSet;

pub use casting::Gap;

use crate::assets::catalog::Catalog;
use crate::base::report::{Report, Span};
use crate::base::units::Fps;
use crate::model::cue::Cues;
use crate::model::facts::Facts;
use crate::model::spoken_line::SpokenLine;
use crate::model::timeline::Timeline;

#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    pub fps: Fps,
    pub stand_ins: bool,
    /// A name in the script, and the character of the asset folder who plays it.
    pub cast: Vec<(String, String)>,
}

pub struct Scheduled {
    pub timeline: Timeline,
    /// For each shot, the cue that caused it.
    pub causes: Vec<Span>,
    pub lines: Vec<SpokenLine>,
    pub gaps: BTreeSet<Gap>,
}

/// Faults go to the report. The timeline is whole even then, but is not fit to render.
pub fn schedule(
    cues: &Cues,
    catalog: &Catalog,
    facts: &dyn Facts,
    options: &Options,
    report: &mut Report,
) -> Scheduled {
    let casting = casting::Casting::new(&cues.list, catalog, facts, options, report);
    director::Director::new(&cues.list, casting, options).run()
}
