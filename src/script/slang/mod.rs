//! SLang, in which children direct dolls on a stage: read, told as a row of orders, then staged.

mod direction;
mod parse;
mod staging;
mod story;
mod tell;
#[cfg(test)]
mod tests;
mod variables;
mod words;

use super::Options;
use super::source::{Files, Source};
use crate::base::report::{Diagnostic, Report};
use crate::model::cue::Cues;

pub fn run(script: &Source, _: &mut Files, options: &Options, report: &mut Report) -> Cues {
    let Some(book) = parse::book(script, report) else { return Cues::default() };
    let list = tell::tell(&book, options, report).and_then(|orders| {
        if orders.is_empty() {
            let fault = Diagnostic::error("nothing happens in this story").at(book.stories[0].at);
            return Err(fault.help("give an actor something to do, like this: `actor 0 says \"Hello!\"`"));
        }
        staging::stage(&orders, report)
    });
    Cues { seed: None, list: list.map_err(|fault| report.add(fault)).unwrap_or_default() }
}
