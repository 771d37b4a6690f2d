//! Submitted jobs: followed to their end, and cancelled if the submitter gives up on them.

use std::collections::HashMap;
use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::cluster::{fields, run};
use super::{JobPlan, JobStage, SbatchRequest};
use crate::base::report::{Diagnostic, Error, Result};
use crate::render::season::{EpisodeEntry, Record, SeasonProgress, Status};

const ENDED: [&str; 9] =
    ["COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "NODE_FAIL", "BOOT_FAIL", "DEADLINE", "PREEMPTED"];
/// A controller may be away for this long before the jobs are left to themselves.
const PATIENCE: Duration = Duration::from_secs(600);
const LOG_LINES_SHOWN: usize = 12;

struct Job {
    stage: JobStage,
    id: String,
    /// `--clusters=NAME`, if it went to another cluster.
    cluster: Option<String>,
}

/// How one task ended.
#[derive(Serialize)]
pub struct TaskReport {
    stage: JobStage,
    /// As `squeue` names it.
    id: String,
    /// Slurm's last word on it, if the job was still listed.
    state: Option<String>,
    node: Option<String>,
    pub ok: bool,
    segments_rendered: usize,
    log: String,
}

pub struct Submission<'a> {
    request: &'a SbatchRequest,
    job_plan: &'a JobPlan,
    progress: &'a dyn SeasonProgress,
    jobs: Vec<Job>,
    /// The state and node of each task when it was last listed, by its id.
    seen: HashMap<String, (String, String)>,
}

impl<'a> Submission<'a> {
    /// Submits both stages, or neither.
    pub fn new(request: &'a SbatchRequest, job_plan: &'a JobPlan, progress: &'a dyn SeasonProgress) -> Result<Self> {
        request.folder.create(job_plan)?;
        let mut submission = Self { request, job_plan, progress, jobs: Vec::new(), seen: HashMap::new() };
        for stage in [JobStage::Fill, JobStage::Join].into_iter().filter(|&stage| job_plan.tasks(stage) > 0) {
            submission.submit(stage).inspect_err(|_| submission.cancel())?;
        }
        Ok(submission)
    }

    fn submit(&mut self, stage: JobStage) -> Result<()> {
        let after = self.jobs.last().map(|job| job.id.as_str());
        let said = run("sbatch", self.request.arguments(stage, self.job_plan.tasks(stage), after))?;
        // A site's wrapper may print a notice too.
        let job = said.lines().map(str::trim).rev().find_map(|line| {
            let (id, cluster) = line.split_once(';').map_or((line, None), |(id, cluster)| (id, Some(cluster)));
            let cluster = cluster.map(|name| format!("--clusters={name}"));
            id.parse::<u64>().is_ok().then(|| Job { stage, id: id.to_owned(), cluster })
        });
        let unclear = || Error::new(format!("`sbatch` gave no job number, but `{}`", said.trim()));
        self.jobs.push(job.ok_or_else(|| unclear().help("look with `squeue` whether a job was submitted"))?);
        Ok(())
    }

    pub fn ids(&self) -> Vec<&str> {
        self.jobs.iter().map(|job| job.id.as_str()).collect()
    }

    pub fn cancel(&self) {
        // The join goes first, or the end of the other job would start it.
        for job in self.jobs.iter().rev() {
            match run("scancel", job.cluster.iter().chain([&job.id])) {
                Ok(_) => self.progress.news(&format!("cancelled job {}", job.id)),
                Err(error) => self.progress.show_one(error.help(format!("run `scancel {}`", job.id)).into()),
            }
        }
    }

    /// Waits until every task has ended, or `stop` is set.
    pub fn wait(&mut self, stop: &AtomicBool) -> Result<()> {
        let mut done = vec![0; self.job_plan.tasks(JobStage::Fill)];
        let started = Instant::now();
        let mut answered = Instant::now();
        self.progress.start(self.job_plan.segments().sum());
        while !stop.load(Ordering::Relaxed) {
            let (going, place) = match self.look() {
                Ok(place) => {
                    answered = Instant::now();
                    (place.is_some(), place.unwrap_or("all tasks have ended".to_owned()))
                }
                Err(_) if answered.elapsed() < PATIENCE => (true, "Slurm does not answer".to_owned()),
                Err(error) => {
                    return Err(error.help(format!("jobs {} may still be running", self.ids().join(" and "))));
                }
            };
            let before: u64 = done.iter().sum();
            for (index, done) in done.iter_mut().enumerate() {
                *done = self.request.folder.progress(JobStage::Fill, index).unwrap_or(0).max(*done);
            }
            self.progress.advance(done.iter().sum::<u64>() - before, &place);
            if !going {
                break;
            }
            // The controller serves a whole site, so a long run asks it less often.
            let next = Instant::now() + (started.elapsed() / 30).clamp(Duration::from_secs(1), Duration::from_secs(15));
            while Instant::now() < next && !stop.load(Ordering::Relaxed) {
                sleep(Duration::from_millis(50));
            }
        }
        Ok(())
    }

    /// Asks after the tasks, and says how they stand. `None` once all have ended.
    fn look(&mut self) -> Result<Option<String>> {
        let jobs = format!("--jobs={}", self.ids().join(","));
        let cluster = self.jobs.first().and_then(|job| job.cluster.as_deref());
        let options = ["--noheader", "--array", "--states=all", "--format=%i|%T|%N|%r", &jobs];
        let listing = match run("squeue", options.into_iter().chain(cluster)) {
            // Slurm forgets a job some minutes after its end.
            Err(error) if error.message.contains("Invalid job id") => String::new(),
            listing => listing?,
        };
        let mut running = 0;
        let mut waiting = Vec::new();
        for [id, state, node, reason] in listing.lines().filter_map(fields) {
            self.seen.insert(id.to_owned(), (state.to_owned(), node.to_owned()));
            match state {
                "PENDING" => waiting.push(reason),
                _ => running += usize::from(!ENDED.contains(&state)),
            }
        }
        let all = self.job_plan.tasks(JobStage::Fill) + self.job_plan.tasks(JobStage::Join);
        let ended = all.saturating_sub(running + waiting.len());
        let why = waiting.iter().find(|reason| !["Dependency", "None"].contains(reason));
        let why = why.map(|reason| format!(" ({reason})")).unwrap_or_default();
        Ok((running + waiting.len() > 0)
            .then(|| format!("tasks: {running} running, {} waiting{why}, {ended} ended", waiting.len())))
    }

    /// Enters the tasks' answers in `episodes`, which are the order's, and shows the log of each task that failed.
    pub fn collect(&self, episodes: &mut [EpisodeEntry]) -> Vec<TaskReport> {
        let mut reports = Vec::new();
        for job in &self.jobs {
            for index in 0..self.job_plan.tasks(job.stage) {
                let id = if self.request.cluster.largest_array == 0 {
                    job.id.clone()
                } else {
                    format!("{}_{index}", job.id)
                };
                let (state, listed_on) = self.seen.get(&id).cloned().unzip();
                let result = self.request.folder.result(job.stage, index);
                let records = result.iter().flat_map(|result| &result.records);
                for (place, record) in records.clone() {
                    if let Some(entry) = episodes.get_mut(*place) {
                        merge(&mut entry.record, record);
                    }
                }
                let log = self.request.folder.file(job.stage, index, "log");
                let report = TaskReport {
                    stage: job.stage,
                    id,
                    state,
                    node: result
                        .as_ref()
                        .map(|result| result.node.clone())
                        .or(listed_on)
                        .filter(|node| !node.is_empty()),
                    ok: result.is_some() && records.clone().all(|(_, record)| record.status != Status::Failed),
                    segments_rendered: records.map(|(_, record)| record.segments_rendered).sum(),
                    log: log.to_string_lossy().into_owned(),
                };
                if !report.ok {
                    self.progress.show_one(report.complaint(fs::read(log).ok()));
                }
                reports.push(report);
            }
        }
        for entry in episodes.iter_mut().filter(|entry| entry.is_pending()) {
            entry.record.fail(&Error::new("the task that was to join it failed"));
        }
        reports
    }
}

/// Adds one task's part in an episode. The joining task comes last, and has the last word.
fn merge(whole: &mut Record, part: &Record) {
    whole.seconds += part.seconds;
    whole.segments_rendered += part.segments_rendered;
    match part.status {
        Status::Rendered => {
            let segments = part.segments_rendered + part.segments_reused;
            whole.segments_reused = segments.saturating_sub(whole.segments_rendered);
            whole.status = part.status;
            whole.checksum = part.checksum.clone();
            whole.error = None;
        }
        // The first error is the cause of the others.
        Status::Failed if whole.error.is_none() => {
            whole.status = part.status;
            whole.error = part.error.clone();
        }
        _ => {}
    }
}

impl TaskReport {
    fn complaint(&self, log: Option<Vec<u8>>) -> Diagnostic {
        let node = self.node.as_ref().map(|node| format!(" on {node}")).unwrap_or_default();
        let state = self.state.as_ref().map(|state| format!(" ({state})")).unwrap_or_default();
        let failed = format!("{} task {} failed{node}{state}", self.stage.name(), self.id);
        let Some(log) = log else {
            return Diagnostic::error(format!("{failed}, and left no log at `{}`", self.log))
                .help("unless it was cancelled, check that every node sees the output folder at the same path");
        };
        let log = String::from_utf8_lossy(&log);
        let lines: Vec<&str> = log.lines().filter(|line| !line.trim().is_empty()).collect();
        let end = lines[lines.len().saturating_sub(LOG_LINES_SHOWN)..].join("\n");
        Diagnostic::error(format!("{failed}; its log, `{}`, ends:\n{end}", self.log))
            .help("run the same command again: only what is missing is made")
    }
}
