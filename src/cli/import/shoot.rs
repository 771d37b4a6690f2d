//! `foreigners import DIR`.

use std::sync::atomic::Ordering;

use super::watcher::{self, Watcher};
use crate::base::report::{Diagnostic, Error, Report};
use crate::cli::{Failure, Outcome, console, interrupt};
use crate::tools::import::shoot::{Occupant, Plan, Shoot, Step};

const NAMING: &str = "name recordings like `ana_happy_front.mov`, `ana/happy/back.mp4`, `ana_happy_voice.wav`, \
                      `kitchen_left.jpg` or `music/theme.mp3`, or import each alone with `--as`";

pub fn print_plan(shoot: &Shoot) -> Outcome {
    let plan = shoot.plan()?;
    for step in &plan.steps {
        console::print(line(shoot, step) + "\n")?;
    }
    list_unplaced(shoot, &plan)?;
    let skipped = plan.steps.iter().filter(|step| shoot.skips(step)).count();
    let wanted = plan.steps.len() - skipped;
    console::conclude(format_args!("{wanted} to import, {skipped} to skip, {} not placed", plan.unplaced.len()))
}

/// A recording that fails does not stop the rest.
pub fn run(shoot: &Shoot) -> Outcome {
    let plan = shoot.plan()?;
    let stop = interrupt::catch();
    let (skipped, wanted): (Vec<&Step>, Vec<&Step>) = plan.steps.iter().partition(|step| shoot.skips(step));
    for step in &skipped {
        console::conclude(line(shoot, step))?;
    }
    let mut failed = 0;
    for (index, step) in wanted.iter().enumerate() {
        let label = format!("importing {} ({} of {})", step.file.display(), index + 1, wanted.len());
        let mut report = Report::default();
        let outcome = shoot.import(step, &mut report, &Watcher::new(&label, stop.clone()));
        console::show(&report)?;
        match outcome {
            Ok(imported) => watcher::tell_of(&imported)?,
            Err(_) if stop.load(Ordering::Relaxed) => {}
            Err(error) => {
                failed += 1;
                let message = format!("`{}` was not imported: {}", step.file.display(), error.message);
                console::show_one(Error { message, ..error });
            }
        }
        if stop.load(Ordering::Relaxed) {
            return Err(Error::new("interrupted").help("run it again to import the rest").into());
        }
    }
    list_unplaced(shoot, &plan)?;
    let imported = wanted.len() - failed;
    let unplaced = plan.unplaced.len();
    console::conclude(format_args!(
        "{imported} imported, {} skipped, {failed} failed, {unplaced} not placed",
        skipped.len()
    ))?;
    if !skipped.is_empty() {
        console::news("To import what was skipped, add `--force`.");
    }
    if failed > 0 { Err(Failure::Reported) } else { Ok(()) }
}

fn line(shoot: &Shoot, step: &Step) -> String {
    let remark = match step.occupant {
        Occupant::Nothing => "",
        _ if shoot.force => " (replaces what is there)",
        Occupant::Itself => " (skipped: done already)",
        Occupant::EarlierVersion => " (skipped: it has changed since it was imported)",
        Occupant::OtherFile => " (skipped: a file of that name is there already)",
    };
    format!("{} -> {}{remark}", step.file.display(), step.place)
}

/// It is an error if nothing else was found.
fn list_unplaced(shoot: &Shoot, plan: &Plan) -> Outcome {
    if !plan.unplaced.is_empty() {
        let mut message = format!("{} could not be placed:", console::counted(plan.unplaced.len(), "file"));
        for unplaced in &plan.unplaced {
            message += &format!("\n{}: {}", unplaced.file.display(), unplaced.reason);
        }
        console::show_one(Diagnostic::warning(message).help(NAMING));
    }
    if plan.steps.is_empty() {
        let error = Error::new(format!("`{}` holds no recording that can be placed", shoot.folder.display()));
        return Err(if plan.unplaced.is_empty() { error.help(NAMING) } else { error }.into());
    }
    Ok(())
}
