//! Submits a season's two jobs within the site's limits, and cancels them.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::command::{Controller, run};
use super::refusal::{is_unanswered, submit_limit};
use super::{JobPlan, JobStage, SbatchRequest};
use crate::base::report::{Diagnostic, Error, Result};
use crate::render::season::EpisodeEntry;

/// Someone is usually waiting at the terminal for jobs to be cancelled.
const CANCEL_PATIENCE: Duration = Duration::from_secs(20);

pub(super) struct Job {
    pub stage: JobStage,
    pub id: String,
    /// `--clusters=NAME`, if it went to another cluster.
    pub cluster_option: Option<String>,
}

pub struct Submission<'a> {
    pub request: SbatchRequest,
    pub job_plan: JobPlan,
    pub(super) controller: Controller<'a>,
    pub(super) jobs: Vec<Job>,
}

impl<'a> Submission<'a> {
    /// Submits both stages, or neither. While the site refuses that many tasks, `episodes` are divided among fewer.
    pub fn new(
        request: SbatchRequest,
        job_plan: JobPlan,
        episodes: &[EpisodeEntry],
        controller: Controller<'a>,
    ) -> Result<Self> {
        let mut submission = Self { request, job_plan, controller, jobs: Vec::new() };
        while let Err(error) = submission.submit_stages() {
            submission.cancel();
            let Some(limit) = submit_limit(&error.message) else { return Err(error) };
            submission.halve_tasks(episodes, limit, error)?;
        }
        Ok(submission)
    }

    pub fn ids(&self) -> Vec<&str> {
        self.jobs.iter().map(|job| job.id.as_str()).collect()
    }

    pub fn cancel(&self) {
        let controller = Controller { stop: &AtomicBool::new(false), patience: CANCEL_PATIENCE, ..self.controller };
        // The join goes first, or the end of the other job would start it.
        for job in self.jobs.iter().rev() {
            let arguments: Vec<&String> = job.cluster_option.iter().chain([&job.id]).collect();
            match controller.ask("scancel", &arguments) {
                Ok(_) => controller.progress.news(&format!("cancelled job {}", job.id)),
                Err(error) => controller.progress.show_one(error.help(format!("run `scancel {}`", job.id)).into()),
            }
        }
    }

    fn submit_stages(&mut self) -> Result<()> {
        self.request.folder.create(&self.job_plan)?;
        for stage in [JobStage::Fill, JobStage::Join] {
            if self.job_plan.tasks(stage) > 0 {
                let job = self.submit(stage)?;
                self.jobs.push(job);
            }
        }
        Ok(())
    }

    /// Prepares another try, after `sbatch` has met the `limit` on queued jobs. No command tells how much room is left.
    fn halve_tasks(&mut self, episodes: &[EpisodeEntry], limit: &str, refusal: Error) -> Result<()> {
        if self.jobs.is_empty() {
            self.request.folder.remove();
        }
        let refused = self.job_plan.tasks(JobStage::Fill).max(self.job_plan.tasks(JobStage::Join));
        if refused == 1 || self.controller.is_stopped() {
            let message = format!("the site's limit on queued jobs ({limit}) leaves no room: {}", refusal.message);
            return Err(Error::new(message).help(
                "a season needs room for two jobs: wait for some of yours to end, \
                 or name another account or QOS with `--sbatch-arg`",
            ));
        }
        let tasks = refused / 2;
        let warning = format!("the site limits queued jobs ({limit}), and each task counts; trying `--tasks {tasks}`");
        self.controller.progress.show_one(Diagnostic::warning(warning));
        self.job_plan.divide(episodes, tasks);
        // Tasks that were cancelled may still write to the old folder.
        self.request.folder = self.request.folder.for_retry(tasks);
        self.jobs.clear();
        Ok(())
    }

    fn submit(&self, stage: JobStage) -> Result<Job> {
        let after = self.jobs.last().map(|job| job.id.as_str());
        let arguments = self.request.arguments(stage, self.job_plan.tasks(stage), after);
        let mut silent_since = None;
        loop {
            match run("sbatch", &arguments) {
                Err(error) if is_unanswered(&error.message) => {
                    self.controller.wait_to_retry(&mut silent_since, error)?
                }
                printed => return read_job(stage, &printed?),
            }
            // The controller may have taken the job, and only its answer was lost.
            if let Some(job) = self.find_unconfirmed(stage)? {
                return Ok(job);
            }
        }
    }

    /// A job that `sbatch` has not told us of, known by having this submission's folder as its own.
    fn find_unconfirmed(&self, stage: JobStage) -> Result<Option<Job>> {
        let cluster_option = self.request.cluster_option();
        let mut options = vec!["--noheader", "--me", "--states=all", "--format=%Z|%F"];
        options.extend(cluster_option.as_deref());
        let printed = self.controller.ask("squeue", &options)?;
        // The start of the path may hold a line break.
        let folder_name = self.request.folder.name();
        let mut jobs = printed.lines().filter_map(|line| line.trim_end().rsplit_once('|'));
        let found = jobs.find(|(folder, id)| folder.ends_with(&folder_name) && !self.ids().contains(id));
        Ok(found.map(|(_, id)| Job { stage, id: id.to_owned(), cluster_option }))
    }
}

/// Reads the `ID` or `ID;CLUSTER` that `sbatch` printed. A site's wrapper may print a notice too.
fn read_job(stage: JobStage, printed: &str) -> Result<Job> {
    for line in printed.lines().map(str::trim).rev() {
        let (id, cluster_option) = match line.split_once(';') {
            Some((id, cluster)) => (id, Some(format!("--clusters={cluster}"))),
            None => (line, None),
        };
        if id.parse::<u64>().is_ok() {
            return Ok(Job { stage, id: id.to_owned(), cluster_option });
        }
    }
    let error = Error::new(format!("`sbatch` gave no job number, but `{}`", printed.trim()));
    Err(error.help("look with `squeue` whether a job was submitted"))
}
