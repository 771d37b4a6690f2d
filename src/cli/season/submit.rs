//! `foreigners season --slurm`, on the machine that submits.

use std::env;
use std::path::{Path, absolute};
use std::time::Duration;

use serde_json::json;

use super::{Args, Summary, announce};
use crate::base::report::{Diagnostic, Error, Result};
use crate::cli::console::counted;
use crate::cli::interrupt;
use crate::episode;
use crate::render::season::slurm::{
    BATCH_SCRIPT, Cluster, Controller, Invocation, JobPlan, JobStage, PlannedEpisode, SbatchRequest, Software,
    Submission, SubmissionFolder, quoted,
};
use crate::render::season::{EpisodeEntry, SeasonRunner};

pub fn run(
    args: &Args,
    options: &episode::Options,
    runner: &mut SeasonRunner,
    episodes: &mut Vec<EpisodeEntry>,
    summary: &mut Summary,
) -> Result<()> {
    let mut planned = Vec::new();
    runner.survey(episodes, &mut |entry, plan| {
        args.check_output(entry, plan.episode)?;
        PlannedEpisode::of(&entry.script, plan).map(|episode| planned.push(episode))
    });
    announce(episodes, runner.progress);
    if planned.is_empty() || runner.is_stopped() {
        return Ok(());
    }
    let stop = interrupt::catch();
    let patience = if args.dry_run { Duration::ZERO } else { Controller::PATIENCE };
    let controller = Controller { progress: runner.progress, stop: &stop, patience };
    let request = request(args, controller)?;
    let tasks = request.most_tasks(args.tasks.map(usize::from));

    // The tasks know only the episodes that are due.
    let positions: Vec<usize> = (0..episodes.len()).filter(|&position| episodes[position].is_pending()).collect();
    let mut due: Vec<EpisodeEntry> = episodes.extract_if(.., |entry| entry.is_pending()).collect();
    let job_plan = JobPlan::new(Software::of(runner.renderer), invocation(options, runner)?, planned, &due, tasks);
    if args.dry_run {
        dry_run(&request, &job_plan, summary);
    } else if !runner.is_stopped() {
        let submission = Submission::new(request, job_plan, &due, controller)?;
        follow(args, &submission, runner, &mut due, summary)?;
    }
    for (position, entry) in positions.into_iter().zip(due) {
        episodes.insert(position, entry);
    }
    Ok(())
}

fn request(args: &Args, controller: Controller) -> Result<SbatchRequest> {
    let cluster = match Cluster::ask(controller, SbatchRequest::partition(&args.sbatch_arg).as_deref()) {
        Err(error) if args.dry_run => {
            let warning = Diagnostic::warning(format!("the cluster's size is unknown: {}", error.message));
            controller.progress.show_one(warning.help("`--tasks N` shows the jobs for N nodes"));
            Cluster { cpus: Vec::new(), largest_array: usize::MAX }
        }
        cluster => cluster?,
    };
    let program = env::current_exe().map_err(|error| Error::io("find", Path::new("foreigners"), &error))?;
    let folder = SubmissionFolder::within(args.output())?;
    let site = args.sbatch_arg.clone();
    Ok(SbatchRequest { program, folder, site, jobs: args.options.jobs, cluster })
}

fn invocation(options: &episode::Options, runner: &SeasonRunner) -> Result<Invocation> {
    let lost = |error| Error::io("find", Path::new("."), &error);
    Ok(Invocation {
        arguments: env::args_os().collect(),
        directory: env::current_dir().map_err(lost)?.into(),
        seed: options.script.seed,
        input: options.script.input.clone(),
        cache: absolute(runner.renderer.settings.cache.clone().unwrap_or_default()).map_err(lost)?.into(),
        cache_size: runner.renderer.settings.cache_size,
    })
}

fn outline(job_plan: &JobPlan) -> String {
    let [fills, joins] = [JobStage::Fill, JobStage::Join].map(|stage| counted(job_plan.tasks(stage), "task"));
    let segments = counted(job_plan.segments, "segment");
    let episodes = counted(job_plan.episodes.len(), "episode");
    format!("{fills} to render {segments} and the sound, then {joins} to join {episodes}")
}

fn dry_run(request: &SbatchRequest, job_plan: &JobPlan, summary: &mut Summary) {
    let mut commands: Vec<String> = Vec::new();
    for stage in [JobStage::Fill, JobStage::Join].into_iter().filter(|&stage| job_plan.tasks(stage) > 0) {
        let arguments = request.arguments(stage, job_plan.tasks(stage), commands.first().map(|_| "FILL_JOB"));
        commands.push(format!("sbatch {}", Vec::from_iter(arguments.iter().map(|word| quoted(word))).join(" ")));
    }
    let script = BATCH_SCRIPT;
    let shown = String::from_iter(script.lines().map(|line| format!("#   {line}\n")));
    summary.in_place_of_table = Some(format!("# {}\n{}\n# task.sh:\n{shown}", outline(job_plan), commands.join("\n")));
    summary.slurm = Some(json!({ "commands": commands, "script": script }));
}

/// Waits for the jobs unless `--detach` is given, and enters what they came to in `due` and `summary`.
fn follow(
    args: &Args,
    submission: &Submission,
    runner: &SeasonRunner,
    due: &mut [EpisodeEntry],
    summary: &mut Summary,
) -> Result<()> {
    let jobs = submission.ids().join(" ");
    let folder = submission.request.folder.0.to_string_lossy();
    let news = format!("submitted {jobs}: {}\nlogs: {folder}", outline(&submission.job_plan));
    let mut facts = json!({ "jobs": submission.ids(), "folder": folder });
    let listing = if args.detach {
        summary.in_place_of_table = Some(news + "\n");
        None
    } else {
        runner.progress.news(&news);
        Some(submission.wait()?)
    };
    if runner.is_stopped() {
        submission.cancel();
    } else if let Some(listing) = listing {
        let tasks = submission.collect(&listing, due);
        summary.cut_short = tasks.iter().any(|task| !task.ok);
        // While it waited, this run's lease kept the season's pieces from being trimmed, even by the last task.
        if !summary.cut_short {
            runner.trim(&[]);
        }
        facts["tasks"] = json!(tasks);
    }
    summary.slurm = Some(facts);
    Ok(())
}
