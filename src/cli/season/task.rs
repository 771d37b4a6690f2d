//! One task of a Slurm submission: it runs the submitter's command line, within its own allocation.

use std::path::{Path, PathBuf};

use clap::Parser;

use super::{Args, ConsoleProgress};
use crate::base::report::{Diagnostic, Error, Result};
use crate::cli::console::{self, counted};
use crate::cli::values::Seed;
use crate::cli::{Cli, Command, Failure, Outcome};
use crate::render::cache;
use crate::render::season::slurm::{Allocation, Invocation, JobPlan, JobStage, SubmissionFolder, TaskResult};
use crate::render::season::{EpisodeEntry, Record, SeasonProgress, Status, Work};
use crate::render::{Plan, Renderer, Settings, tasks};

pub fn run(stage: JobStage, folder: &Path) -> Outcome {
    let folder = SubmissionFolder(folder.to_owned());
    let allocation = Allocation::of_this_task();
    let index = allocation.index;
    let label = format!("{} task {}", stage.name(), allocation.index);
    folder.begin(stage, index);
    let job_plan = JobPlan::read(&folder)?;
    let share = job_plan.share(stage, index).ok_or_else(|| Error::new(format!("the plan has no {label}")))?;

    let args = submitter_args(&job_plan.invocation, &allocation)?;
    let mut options = args.options.episode()?;
    options.script.input.clone_from(&job_plan.invocation.input);
    let renderer = args.renderer(within_allocation(&allocation, args.settings()))?;
    let cpus = counted(renderer.settings.jobs, "CPU");
    let memory = renderer.settings.budget() >> 20;
    console::news(format_args!("{label} on {}, with {cpus} and {memory} MiB", allocation.node));
    job_plan.software.confirm(&renderer)?;

    // A task that was requeued finds some of its segments done.
    let all: u64 = share.pieces.values().sum();
    let left: u64 = share.pieces.iter().filter(|(key, _)| !renderer.cache.has(**key)).map(|(_, cost)| cost).sum();
    let save_progress = |done: u64| folder.set_progress(stage, index, all.min(all - left + done));
    let progress = ConsoleProgress::new(&label).with_callback(&save_progress);
    let mut runner = args.runner(&renderer, &options, &progress);
    progress.start(left);

    let mut episodes = Vec::from_iter(
        job_plan.episodes.iter().map(|planned| EpisodeEntry::new(PathBuf::from(&planned.script), args.output())),
    );
    let work = if stage == JobStage::Fill { Work::Fill(&share) } else { Work::Join(&share.episodes) };
    runner.work(&mut episodes, work, &mut |entry, plan| {
        for planned in job_plan.episodes.iter().filter(|planned| planned.script == entry.script) {
            planned.confirm(plan)?;
        }
        if stage == JobStage::Join { require_segments(&renderer, plan) } else { Ok(()) }
    });
    if runner.is_stopped() {
        return Err(Error::new(format!("{label} was stopped")).into());
    }
    save_progress(left);

    // The leases are dropped before the result is written, so that the last task to end can trim the whole cache.
    drop(renderer);
    let records = share.episodes.iter().map(|&position| (position, episodes[position].record.clone())).collect();
    conclude(&folder, &job_plan, stage, index, &TaskResult { node: allocation.node, records })
}

fn conclude(
    folder: &SubmissionFolder,
    job_plan: &JobPlan,
    stage: JobStage,
    index: usize,
    result: &TaskResult,
) -> Outcome {
    folder.set_result(stage, index, result)?;
    if result.records.iter().any(|(_, record)| record.status == Status::Failed) {
        return Err(Failure::Reported);
    }
    let rendered = result.records.iter().map(|(_, record)| record.segments_rendered).sum();
    console::news(match stage {
        JobStage::Fill => format!("done: {} rendered", counted(rendered, "segment")),
        JobStage::Join => format!("done: {} joined", counted(result.records.len(), "episode")),
    });
    if stage == JobStage::Join
        && is_all_joined(folder, job_plan)
        && let Err(error) = cache::trim(job_plan.invocation.cache.as_ref(), job_plan.invocation.cache_size)
    {
        console::show_one(Diagnostic::warning(format!("the cache is over its size: {}", error.message)));
    }
    Ok(())
}

/// The submitter's arguments, with the folder, seed and cache that it used.
fn submitter_args(invocation: &Invocation, allocation: &Allocation) -> Result<Args> {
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
fn within_allocation(allocation: &Allocation, settings: Settings) -> Settings {
    let memory = allocation.memory.map(|granted| settings.budget().min(granted / 8 * 7)).or(settings.memory);
    Settings { memory, ..settings }
}

/// A joining task does not take on the work of tasks that failed: it could be a whole cluster's.
fn require_segments(renderer: &Renderer, plan: &Plan) -> Result<()> {
    match renderer.missing(tasks(&[plan])).iter().filter(|task| task.piece.is_segment()).count() {
        0 => Ok(()),
        missing => Err(Error::new(format!("the cache lacks {}", counted(missing, "segment")))
            .help("run the same command again; if no task failed, name a `--cache-dir` that all nodes share")),
    }
}

/// Until then, some task or a second run may need any entry of the cache.
fn is_all_joined(folder: &SubmissionFolder, job_plan: &JobPlan) -> bool {
    let is_joined = |(_, record): &(usize, Record)| record.status == Status::Rendered;
    let mut results = (0..job_plan.tasks(JobStage::Join)).map(|index| folder.result(JobStage::Join, index));
    results.all(|result| result.is_some_and(|result| result.records.iter().all(is_joined)))
}
