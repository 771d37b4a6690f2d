//! Stories with choices. A language compiles its script to a [`CompiledStory`]; this plays one route, or finds them all.

mod choose;
mod machine;
mod places;
mod routes;
mod stage;
mod story;
#[cfg(test)]
mod tests;
mod tour;
mod variable;

pub use places::{is_place, mark_named};
pub use routes::{Ending, Route, Routes};
pub use stage::{Stage, is_wipe, seconds};
pub use story::{CompiledStory, Compiler, JumpLabel, Op};
pub use variable::{Rule, ValueKinds, VariableSlot};

use super::expr::Value;
use super::{DEFAULT_SEED, Options};
use crate::base::report::{Diagnostic, Report, Span};
use crate::model::cue::{Cues, Event};
use choose::Chooser;
use machine::{Machine, Stop};
use variable::StartValue;

/// How deep blocks may nest.
pub const DEEPEST_BLOCK: usize = 64;

/// Past this many unknown names, hints are left out: each is a search through all the known ones.
pub const MOST_HINTS: usize = 200;

pub fn nested_too_deep(at: Span) -> Diagnostic {
    Diagnostic::error(format!("blocks are nested more than {DEEPEST_BLOCK} deep"))
        .at(at)
        .help("check that each block is closed, or give the inner part a name and call it")
}

/// Something that a story asks to be seen or heard.
pub trait Direction {
    /// `values` are those that the story worked out for it.
    fn perform(&self, values: &[Value], at: Span, stage: &mut Stage) -> Result<(), Diagnostic>;
}

impl<D> CompiledStory<D> {
    /// The variables' first values. Warns of each `--set` that the story overwrites before reading it.
    fn start(&self, options: &Options, report: &mut Report) -> Vec<StartValue> {
        let start = self.variables.start(&options.set, report);
        let mut is_unread: Vec<_> = start.iter().map(|start| start.is_given).collect();
        for (op, at) in &self.ops {
            match op {
                Op::Load(slot) => is_unread[slot.0] = false,
                Op::Store(slot) if std::mem::take(&mut is_unread[slot.0]) => {
                    let name = &self.variables.all[slot.0].name;
                    let message = format!("--set has no effect on `{name}`: the story sets it before it reads it");
                    let help = "remove this statement, or change the value here";
                    report.add(Diagnostic::warning(message).at(*at).help(help));
                }
                Op::ShortCircuit(..)
                | Op::Jump(_)
                | Op::JumpUnless(_)
                | Op::Call(..)
                | Op::Return
                | Op::Menu { .. } => break,
                _ => {}
            }
        }
        start
    }
}

impl<D: Direction> CompiledStory<D> {
    /// Runs the route that `--choose` and the seed pick.
    pub fn play(&self, options: &Options, report: &mut Report) -> Cues {
        if options.every_branch {
            return self.tour();
        }
        let mut machine = Machine::new(self, &self.start(options, report));
        let mut chooser = Chooser::new(&options.choose, options.seed.unwrap_or(DEFAULT_SEED));
        let mut stage = Stage::new(report);
        loop {
            let outcome = match machine.advance() {
                Ok(Stop::End(_)) => break,
                Ok(Stop::Direction(direction, values, at)) => direction.perform(&values, at, &mut stage),
                Ok(Stop::EmptyMenu(at)) => {
                    Err(Diagnostic::warning("every option is hidden, so this choice is skipped")
                        .at(at)
                        .help("leave one option without a condition"))
                }
                Ok(Stop::Menu(menu)) => match chooser.choose(&menu) {
                    Ok(chosen) => {
                        machine.take(&menu, chosen);
                        let options = menu.options.iter().map(|option| option.text.clone()).collect();
                        stage.cue(menu.at, Event::Menu { prompt: menu.prompt.map(str::to_owned), options, chosen });
                        Ok(())
                    }
                    Err(fault) => return stage.abandon(fault),
                },
                Err(fault) => return stage.abandon(fault),
            };
            if let Err(fault) = outcome {
                stage.report.add(fault);
            }
        }
        if let Some(warning) = chooser.left_over() {
            stage.report.add(warning);
        }
        stage.finish()
    }
}
