//! NFSPL, a modern syntax for the Shakespeare Programming Language: run, written as a play, or performed.

mod lexicon;
mod machine;
mod parse;
mod perform;
mod play;
mod spl_text;
mod term;
#[cfg(test)]
mod tests;
mod write_spl;

use std::io::{self, BufRead, Write};
use std::path::Path;

use super::source::{Files, Source};
use super::{DEFAULT_SEED, Options};
use crate::base::report::Report;
use crate::model::cue::Cues;
use machine::Machine;
use spl_text::SplText;

/// The steps after which a run is taken to be endless, unless the user allows more.
pub const MOST_STEPS: u64 = 100_000_000;

pub fn run(script: &Source, _: &mut Files, options: &Options, report: &mut Report) -> Cues {
    let Some(play) = parse::play(script, report) else { return Cues::default() };
    let spl = SplText::new(&play, script, options.seed.unwrap_or(DEFAULT_SEED));
    let list = perform::perform(&play, &spl, &options.input, report).map_err(|fault| report.add(fault));
    Cues { seed: None, list: list.unwrap_or_default() }
}

/// The program as a play in the Shakespeare Programming Language.
pub fn to_spl(script: &Source, _: &mut Files, options: &Options, report: &mut Report) -> String {
    let Some(play) = parse::play(script, report) else { return String::new() };
    write_spl::write(&play, &SplText::new(&play, script, options.seed.unwrap_or(DEFAULT_SEED)))
}

/// Runs the program. Its own faults go to the report; the error is a failure to write.
pub fn execute(
    path: &Path,
    options: &Options,
    input: &mut dyn BufRead,
    output: &mut dyn Write,
    most_steps: u64,
    report: &mut Report,
) -> io::Result<()> {
    let script = options.files_for(path).open(path, report);
    let Some(play) = script.and_then(|script| parse::play(&script, report)) else { return Ok(()) };
    let mut machine = Machine::new(&play, input, most_steps);
    for count in 0u64.. {
        // A prompt must be seen before its answer is awaited, and a slow program as it goes.
        if machine.is_about_to_read() || count % (1 << 20) == 0 {
            output.flush()?;
        }
        match machine.advance(report) {
            Ok(Some(executed)) => {
                if let Some(printed) = executed.printed {
                    write!(output, "{printed}")?;
                }
            }
            Ok(None) => break,
            Err(fault) => {
                report.add(*fault);
                break;
            }
        }
    }
    output.flush()
}
