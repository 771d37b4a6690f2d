//! States, seats, picks, shots and timing: cues to a timeline. Pure: no I/O.

mod blocking;
mod camera;
mod casting;
mod dialogue;
mod director;
mod interlude;
mod seats;
mod setup;
mod soundtrack;
#[cfg(test)]
mod tests;
mod timing;
mod voice;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

pub use casting::Gap;

use crate::asset::Asset;
use crate::catalog::Catalog;
use crate::cue::Cues;
use crate::report::{Report, Result};
use crate::sound::Recording;
use crate::timeline::Timeline;
use crate::units::Fps;

#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    pub fps: Fps,
    pub stand_ins: bool,
    /// A name in the script, and the character of the asset folder who plays it.
    pub cast: Vec<(String, String)>,
}

/// All that the schedule needs to know of what is inside the files.
pub trait Facts {
    fn recording(&self, asset: &Asset) -> Result<Arc<Recording>>;
    fn clip(&self, asset: &Asset) -> Result<ClipFacts>;
}

pub struct ClipFacts {
    /// `None` for a still.
    pub duration: Option<Duration>,
    pub has_sound: bool,
}

pub struct Scheduled {
    pub timeline: Timeline,
    /// For each shot, the cue that caused it.
    pub causes: Vec<crate::report::Span>,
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
    director::Director::new(&cues.list, casting::Casting::new(catalog, facts, options, report), options).run()
}
