//! Gathers what the tasks of a submission came to.

use std::fs;

use serde::Serialize;

use super::follow::Listing;
use super::submission::{Job, Submission};
use super::{JobStage, TaskResult};
use crate::base::report::{Diagnostic, Error};
use crate::render::season::{EpisodeEntry, Record, Status};

const LOG_LINES_SHOWN: usize = 12;

/// How one task ended.
#[derive(Serialize)]
pub struct TaskReport {
    stage: JobStage,
    /// As `squeue` names it.
    id: String,
    /// Its state when `squeue` last listed it.
    state: Option<String>,
    node: Option<String>,
    pub ok: bool,
    segments_rendered: usize,
    log: String,
}

impl Submission<'_> {
    /// Enters the tasks' results in `episodes`, which are the job plan's, and shows the log of each task that failed.
    pub fn collect(&self, listing: &Listing, episodes: &mut [EpisodeEntry]) -> Vec<TaskReport> {
        let mut reports = Vec::new();
        for job in &self.jobs {
            for index in 0..self.job_plan.tasks(job.stage) {
                let result = self.request.folder.result(job.stage, index);
                for (position, record) in result.iter().flat_map(|result| &result.records) {
                    if let Some(entry) = episodes.get_mut(*position) {
                        merge(&mut entry.record, record);
                    }
                }
                let report = self.task_report(job, index, result.as_ref(), listing);
                if !report.ok {
                    let log = fs::read(self.request.folder.file(job.stage, index, "log"));
                    self.controller.progress.show_one(report.complaint(log.ok()));
                }
                reports.push(report);
            }
        }
        for entry in episodes.iter_mut().filter(|entry| entry.is_pending()) {
            entry.record.fail(&Error::new("the task that was to join it failed"));
        }
        reports
    }

    fn task_report(&self, job: &Job, index: usize, result: Option<&TaskResult>, listing: &Listing) -> TaskReport {
        let is_array = self.request.cluster.largest_array > 0;
        let id = if is_array { format!("{}_{index}", job.id) } else { job.id.clone() };
        let listed = listing.get(&id);
        let node = result.map(|result| &result.node).or(listed.map(|task| &task.node));
        let records = || result.iter().flat_map(|result| &result.records).map(|(_, record)| record);
        TaskReport {
            stage: job.stage,
            id,
            state: listed.map(|task| task.state.clone()),
            node: node.filter(|node| !node.is_empty()).cloned(),
            ok: result.is_some() && records().all(|record| record.status != Status::Failed),
            segments_rendered: records().map(|record| record.segments_rendered).sum(),
            log: self.request.folder.file(job.stage, index, "log").to_string_lossy().into_owned(),
        }
    }
}

/// Adds one task's part in an episode. The joining task comes last, so its status counts.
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
