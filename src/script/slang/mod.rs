//! SLang, in which children direct actors on a stage: read, run to a list of directions, then staged.

mod direction;
mod interpret;
mod parse;
mod staging;
mod story;
#[cfg(test)]
mod tests;
mod variables;
mod words;

use super::Options;
use super::source::{Files, Source};
use crate::base::report::{Diagnostic, Report};
use crate::model::cue::{Cue, Cues};
use story::SlangScript;

pub fn run(script: &Source, _: &mut Files, options: &Options, report: &mut Report) -> Cues {
    let Some(program) = parse::parse(script, report) else { return Cues::default() };
    match cues(&program, options, report) {
        Ok(list) => Cues { seed: None, list },
        Err(fault) => {
            report.add(fault);
            Cues::default()
        }
    }
}

fn cues(program: &SlangScript, options: &Options, report: &mut Report) -> Result<Vec<Cue>, Diagnostic> {
    let directions = interpret::interpret(program, options, report)?;
    if directions.is_empty() {
        let fault = Diagnostic::error("nothing happens in this story").at(program.stories[0].at);
        return Err(fault.help("give an actor something to do, like this: `actor 0 says \"Hello!\"`"));
    }
    staging::stage(&directions, report)
}
