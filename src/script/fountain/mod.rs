//! Fountain, the plain-text format of screenwriting programs: read into a screenplay and played, or written from one.

mod capitals;
mod direct;
mod emphasis;
mod heading;
mod lost_dialogue;
mod names;
mod parentheses;
mod parenthetical;
mod parse;
#[cfg(test)]
mod property_tests;
mod shot;
#[cfg(test)]
mod tests;
mod title_page;
mod transition;
mod visible;
mod words;
mod write;

use super::Options;
use super::source::{Files, Source};
use crate::assets::catalog::Catalog;
use crate::base::report::Report;
use crate::model::cue::Cues;
pub use parse::parse;
pub use write::write;

/// Plays a screenplay as if the asset folder were empty.
pub fn run(source: &Source, _: &mut Files, options: &Options, report: &mut Report) -> Cues {
    run_for(source, options, &Catalog::default(), &[], report)
}

/// Plays a screenplay, with its names spelt as the asset folder and `--cast` spell them.
pub fn run_for(
    source: &Source,
    options: &Options,
    catalog: &Catalog,
    cast: &[(String, String)],
    report: &mut Report,
) -> Cues {
    let screenplay = parse(source, report);
    lost_dialogue::point_out(&screenplay, options, report);
    direct::direct(&screenplay, names::Names::new(catalog, cast), options, report)
}
