//! One task of a Slurm submission: it takes up the submitter's command line, within its own allocation.

use std::path::{Path, PathBuf};

use clap::Parser;

use super::{Args, ConsoleProgress};
use crate::base::report::{Diagnostic, Error, Result};
use crate::cli::console::{self, counted};
use crate::cli::values::Seed;
use crate::cli::{Cli, Command, Failure, Outcome};
use crate::render::cache;
use crate::render::season::slurm::{Allocation, Answer, Folder, Invocation, Order, Stage};
use crate::render::season::{Entry, Record, SeasonProgress, Status, Work};
use crate::render::{Plan, Renderer, Settings, tasks};

pub fn run(stage: Stage, folder: &Path) -> Outcome {
    let folder = Folder(folder.to_owned());
    let allocation = Allocation::of_this_task();
    let index = allocation.index;
    let label = format!("{} task {}", stage.name(), allocation.index);
    folder.begin(stage, index);
    let order = Order::read(&folder)?;
    let share = order.share(stage, index).ok_or_else(|| Error::new(format!("the plan has no {label}")))?;

    let args = resume(&order.invocation, &allocation)?;
    let mut options = args.options.episode()?;
    options.script.input.clone_from(&order.invocation.input);
    let renderer = args.renderer(within(&allocation, args.settings()))?;
    let cpus = counted(renderer.settings.jobs, "CPU");
    let memory = renderer.settings.budget() >> 20;
    console::news(format_args!("{label} on {}, with {cpus} and {memory} MiB", allocation.node));
    order.maker.confirm(&renderer)?;

    // A task that was requeued finds part of its share done.
    let all: u64 = share.pieces.values().sum();
    let left: u64 = share.pieces.iter().filter(|(key, _)| !renderer.cache.has(**key)).map(|(_, cost)| cost).sum();
    let relay = |done: u64| folder.set_progress(stage, index, all.min(all - left + done));
    let progress = ConsoleProgress::new(&label).relaying(&relay);
    let mut runner = args.runner(&renderer, &options, &progress);
    progress.start(left);

    let mut episodes =
        Vec::from_iter(order.episodes.iter().map(|planned| Entry::new(PathBuf::from(&planned.script), args.output())));
    let work = if stage == Stage::Fill { Work::Fill(&share) } else { Work::Join(&share.episodes) };
    runner.work(&mut episodes, work, &mut |entry, plan| {
        order
            .episodes
            .iter()
            .filter(|planned| planned.script == entry.script)
            .try_for_each(|planned| planned.confirm(plan))?;
        if stage == Stage::Join { is_filled(&renderer, plan) } else { Ok(()) }
    });
    if runner.is_stopped() {
        return Err(Error::new(format!("{label} was stopped")).into());
    }
    relay(left);

    // The leases go before the answer, so that the last task to answer finds the whole cache free to trim.
    drop(renderer);
    let records = share.episodes.iter().map(|&place| (place, episodes[place].record.clone())).collect();
    conclude(&folder, &order, stage, index, &Answer { node: allocation.node, records })
}

fn conclude(folder: &Folder, order: &Order, stage: Stage, index: usize, answer: &Answer) -> Outcome {
    folder.set_answer(stage, index, answer)?;
    if answer.records.iter().any(|(_, record)| record.status == Status::Failed) {
        return Err(Failure::Reported);
    }
    let rendered = answer.records.iter().map(|(_, record)| record.segments_rendered).sum();
    console::news(match stage {
        Stage::Fill => format!("done: {} rendered", counted(rendered, "segment")),
        Stage::Join => format!("done: {} joined", counted(answer.records.len(), "episode")),
    });
    if stage == Stage::Join
        && is_all_joined(folder, order)
        && let Err(error) = cache::trim(order.invocation.cache.as_ref(), order.invocation.cache_size)
    {
        console::show_one(Diagnostic::warning(format!("the cache is over its size: {}", error.message)));
    }
    Ok(())
}

/// The submitter's arguments, with all that depended on its surroundings settled as it was there.
fn resume(invocation: &Invocation, allocation: &Allocation) -> Result<Args> {
    let directory = Path::new(&invocation.directory);
    std::env::set_current_dir(directory).map_err(|error| {
        Error::io("enter", directory, &error).help("submit from a folder that every node sees at the same path")
    })?;
    let Ok(Cli { command: Command::Season(mut args), .. }) = Cli::try_parse_from(&invocation.arguments) else {
        return Err(Error::new("the plan's command line cannot be read").help("submit the season again"));
    };
    let options = &mut args.options;
    options.script.seed = invocation.seed.map(Seed::Fixed);
    options.script.input = None;
    options.cache.cache_dir = Some(invocation.cache.clone().into());
    options.cache_size = invocation.cache_size;
    options.jobs = options.jobs.into_iter().chain(allocation.cpus).min();
    Ok(args)
}

/// Slurm kills a task that goes over its memory, so the budget leaves an eighth spare.
fn within(allocation: &Allocation, settings: Settings) -> Settings {
    let memory = allocation.memory.map(|granted| settings.budget().min(granted / 8 * 7)).or(settings.memory);
    Settings { memory, ..settings }
}

/// A joining task does not take on the work of tasks that failed: it could be a whole cluster's.
fn is_filled(renderer: &Renderer, plan: &Plan) -> Result<()> {
    match renderer.missing(tasks(&[plan])).iter().filter(|task| task.piece.shot.is_some()).count() {
        0 => Ok(()),
        missing => Err(Error::new(format!("the cache lacks {}", counted(missing, "segment")))
            .help("run the same command again; if no task failed, name a `--cache-dir` that all nodes share")),
    }
}

/// Until then, some task or a second run may need any entry of the cache.
fn is_all_joined(folder: &Folder, order: &Order) -> bool {
    let is_joined = |(_, record): &(usize, Record)| record.status == Status::Rendered;
    let mut answers = (0..order.tasks(Stage::Join)).map(|index| folder.answer(Stage::Join, index));
    answers.all(|answer| answer.is_some_and(|answer| answer.records.iter().all(is_joined)))
}
