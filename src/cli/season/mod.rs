//! `foreigners season`.

mod progress;
mod submit;
mod summary;
mod task;

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::console::{self, counted};
use super::options::Options;
use super::values::Seed;
use super::{Failure, Outcome, interrupt};
use crate::base::report::{Error, Result};
use crate::episode;
use crate::picture::Backend;
use crate::render::season::slurm::{self, JobStage};
use crate::render::season::{EpisodeEntry, EpisodeList, SeasonProgress, SeasonRunner, Shard, Status, Work, unmade};
use crate::render::{Renderer, Settings};
use progress::ConsoleProgress;
use summary::Summary;

/// Render every episode of a season
#[derive(clap::Args)]
#[command(after_help = "Examples:
  foreigners season episodes/ -o out/
  foreigners season episodes/ -o out/ --slurm --sbatch-arg=--partition=render --sbatch-arg=--time=30
  foreigners season episodes/ -o out/ --shard 2/8")]
pub struct Args {
    /// Scripts, and folders of them
    #[arg(required = true, value_name = "DIR|SCRIPT")]
    paths: Vec<PathBuf>,
    /// The folder for the MP4s [default: the current folder]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,

    /// Only put share I of N into the cache; a run without --shard then joins the episodes
    #[arg(long, value_name = "I/N", conflicts_with_all = ["slurm", "no_cache"], help_heading = "Many machines")]
    shard: Option<Shard>,
    /// Render on a Slurm cluster, whose nodes must all see the scripts, assets, cache and output folder
    #[arg(long, conflicts_with = "no_cache", help_heading = "Many machines")]
    slurm: bool,
    /// An option for sbatch, such as --sbatch-arg=--time=30; may be repeated
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    #[arg(value_parser = slurm::site_option, help_heading = "Many machines")]
    sbatch_arg: Vec<String>,
    /// The most tasks in a job array [default: one for each node of the partition]
    #[arg(long, value_name = "N", requires = "slurm", help_heading = "Many machines")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    tasks: Option<u16>,
    /// Return as soon as the jobs are submitted
    #[arg(long, requires = "slurm", help_heading = "Many machines")]
    detach: bool,
    /// Print what would be submitted, and submit nothing
    #[arg(long, requires = "slurm", help_heading = "Many machines")]
    dry_run: bool,
    /// Be a task of the Slurm submission whose folder is given
    #[arg(long, hide = true)]
    stage: Option<JobStage>,

    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    if let Some(stage) = args.stage {
        return task::run(stage, &args.paths[0]);
    }
    if args.shard.is_some() && matches!(args.options.script.seed, Some(Seed::Random)) {
        let error = Error::new("with `--seed random`, each shard would draw another seed");
        return Err(error.help("give them all the same number").into());
    }
    let started = Instant::now();
    let options = args.options.episode()?;
    let EpisodeList { mut episodes, included } = EpisodeList::gather(&args.paths, args.output(), &options.script)?;
    for part in &included {
        console::news(format_args!("{}: included by another script, so not an episode", part.display()));
    }
    if args.writes_here() {
        crate::base::output::check_folder(args.output())?;
    }

    let renderer = args.renderer(args.settings())?;
    let progress = ConsoleProgress::new("season");
    let mut runner = args.runner(&renderer, &options, &progress);
    progress.news(&format!("checking {}", counted(episodes.len(), "script")));
    let mut summary = Summary::new(started, &included, &renderer, options.fps);
    if args.slurm {
        submit::run(&args, &options, &mut runner, &mut episodes, &mut summary)?;
    } else {
        runner.survey(&mut episodes, &mut |entry, plan| args.check_output(entry, plan.episode));
        announce(&episodes, &progress);
        work_here(&mut runner, &mut episodes, args.shard);
        summary.backend = renderer.compositor.backend();
        summary.shard = args.shard;
    }
    summary.cut_short |= runner.is_stopped();
    drop(progress);
    summary.conclude(&episodes, args.json)
}

/// Renders the pending episodes, or one shard of them. If the GPU fails, a second round does the rest on the CPU.
fn work_here(runner: &mut SeasonRunner, episodes: &mut [EpisodeEntry], shard: Option<Shard>) {
    let compositor = &runner.renderer.compositor;
    loop {
        if let Some(warning) = compositor.take_warning() {
            runner.progress.show_one(warning);
        }
        let backend = compositor.backend();
        let share = shard.map(|shard| shard.share(episodes));
        let ours =
            unmade(episodes).filter(|piece| share.as_ref().is_none_or(|share| share.pieces.contains_key(&piece.key)));
        runner.progress.start(ours.map(|piece| piece.cost).sum());
        runner.work(episodes, share.as_ref().map_or(Work::Render, Work::Fill), &mut |_, _| Ok(()));
        if compositor.backend() == backend {
            return;
        }
        runner.survey_again(episodes);
    }
}

fn announce(episodes: &[EpisodeEntry], progress: &dyn SeasonProgress) {
    let count = |status| episodes.iter().filter(|entry| entry.record.status == status).count();
    let [due, done, faulty] = [Status::Pending, Status::UpToDate, Status::Failed].map(count);
    progress.news(&format!("{} to render, {done} up to date, {faulty} with faults", counted(due, "episode")));
}

impl Args {
    fn output(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("."))
    }

    fn writes_here(&self) -> bool {
        self.shard.is_none() && !self.dry_run
    }

    fn check_output(&self, entry: &EpisodeEntry, episode: &episode::Episode) -> Result<()> {
        if self.writes_here() { self.options.check_output(&entry.output, episode) } else { Ok(()) }
    }

    fn settings(&self) -> Settings {
        let settings = self.options.settings();
        // Left to choose, a node with a graphics card and one without would draw different bytes.
        let backend = if self.slurm && settings.backend == Backend::Auto { Backend::Cpu } else { settings.backend };
        Settings { backend, ..settings }
    }

    fn renderer(&self, settings: Settings) -> Result<Renderer, Failure> {
        // Work for another machine is lost without the cache, where a plain run only goes without.
        if self.slurm || self.shard.is_some() {
            let no_folder = || Error::new("this user has no cache folder").help("name one with `--cache-dir`");
            crate::render::cache::Cache::open(settings.cache.as_deref().ok_or_else(no_folder)?)?;
        }
        let mut report = self.options.script.report();
        let renderer = Renderer::new(settings, interrupt::catch(), &mut report)?;
        console::show(&report).map(|()| renderer)
    }

    fn runner<'a>(
        &self,
        renderer: &'a Renderer,
        options: &'a episode::Options,
        progress: &'a dyn SeasonProgress,
    ) -> SeasonRunner<'a> {
        SeasonRunner::new(renderer, options, self.options.script.strict, interrupt::catch(), progress)
    }
}
