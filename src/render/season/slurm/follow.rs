//! Follows submitted jobs to their end.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::JobStage;
use super::command::{fields, poll_interval, run};
use super::submission::Submission;
use crate::base::report::Result;

const ENDED: [&str; 9] =
    ["COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "NODE_FAIL", "BOOT_FAIL", "DEADLINE", "PREEMPTED"];
/// After this long with no answer from the controller and no progress, the jobs are left to themselves.
const LONGEST_SILENCE: Duration = Duration::from_secs(3600);

/// What `squeue` last said of each task, by the task's id.
pub type Listing = HashMap<String, ListedTask>;

pub struct ListedTask {
    pub(super) state: String,
    pub(super) node: String,
}

impl Submission<'_> {
    /// Waits until every task has ended, or until Ctrl-C.
    pub fn wait(&self) -> Result<Listing> {
        let controller = self.controller;
        let started = Instant::now();
        let mut next_poll = started;
        let mut last_sign_of_life = started;
        let mut is_silent = false;
        let mut listing = Listing::new();
        let mut work_done = vec![0; self.job_plan.tasks(JobStage::Fill)];
        // `None` once all tasks have ended.
        let mut status = Some(String::new());
        controller.progress.start(self.job_plan.cost());
        while !controller.is_stopped() {
            let is_joined = self.has_every_join_result();
            if is_joined || Instant::now() >= next_poll {
                let answer = self.list_tasks(&mut listing);
                let was_silent = std::mem::replace(&mut is_silent, answer.is_err());
                match answer {
                    Ok(listed) => {
                        status = listed;
                        last_sign_of_life = Instant::now();
                    }
                    // The results are all that is needed. The states that were listed before are out of date.
                    Err(_) if is_joined => {
                        status = None;
                        listing.retain(|_, task| ENDED.contains(&task.state.as_str()));
                    }
                    Err(error) if last_sign_of_life.elapsed() >= LONGEST_SILENCE => {
                        return Err(error.help(format!("jobs {} may still be running", self.ids().join(" and "))));
                    }
                    Err(error) => {
                        if !was_silent {
                            controller.warn_of_silence(&error);
                        }
                        status = Some("Slurm does not answer".to_owned());
                    }
                }
                next_poll = Instant::now() + poll_interval(started.elapsed());
            }
            let new_work = self.read_progress(&mut work_done);
            if new_work > 0 {
                last_sign_of_life = Instant::now();
            }
            controller.progress.advance(new_work, status.as_deref().unwrap_or("all tasks have ended"));
            if status.is_none() {
                break;
            }
            // The shared file system serves a whole site too.
            controller.pause((started.elapsed() / 30).clamp(Duration::from_secs(1), Duration::from_secs(15)));
        }
        Ok(listing)
    }

    /// The joining tasks start after all others have ended, so this means that nothing is left to do.
    fn has_every_join_result(&self) -> bool {
        let mut tasks = 0..self.job_plan.tasks(JobStage::Join);
        tasks.all(|index| self.request.folder.result(JobStage::Join, index).is_some())
    }

    /// Updates each filling task's work from its progress file, and returns how much of it is new.
    fn read_progress(&self, work_done: &mut [u64]) -> u64 {
        let mut new_work = 0;
        for (index, done) in work_done.iter_mut().enumerate() {
            let now = self.request.folder.progress(JobStage::Fill, index).unwrap_or(0).max(*done);
            new_work += now - *done;
            *done = now;
        }
        new_work
    }

    /// Updates `listing` from `squeue`, and says how the tasks stand. `None` once all have ended.
    fn list_tasks(&self, listing: &mut Listing) -> Result<Option<String>> {
        let jobs = format!("--jobs={}", self.ids().join(","));
        let cluster = self.jobs.first().and_then(|job| job.cluster_option.as_deref());
        let options = ["--noheader", "--array", "--states=all", "--format=%i|%T|%N|%r", &jobs];
        let printed = match run("squeue", options.into_iter().chain(cluster)) {
            // Slurm forgets a job some minutes after its end.
            Err(error) if error.message.contains("Invalid job id") => String::new(),
            printed => printed?,
        };
        let mut running = 0;
        let mut waiting = Vec::new();
        for [id, state, node, reason] in printed.lines().filter_map(fields) {
            listing.insert(id.to_owned(), ListedTask { state: state.to_owned(), node: node.to_owned() });
            match state {
                "PENDING" => waiting.push(reason),
                _ => running += usize::from(!ENDED.contains(&state)),
            }
        }
        if running + waiting.len() == 0 {
            return Ok(None);
        }
        let all = self.job_plan.tasks(JobStage::Fill) + self.job_plan.tasks(JobStage::Join);
        let ended = all.saturating_sub(running + waiting.len());
        let why = waiting.iter().find(|reason| !["Dependency", "None"].contains(reason));
        let why = why.map(|reason| format!(" ({reason})")).unwrap_or_default();
        Ok(Some(format!("tasks: {running} running, {} waiting{why}, {ended} ended", waiting.len())))
    }
}
