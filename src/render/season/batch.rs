//! Works through episodes a few at a time: enough to share plates and keep every core busy, few enough to fit.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::runner::PlanCheck;
use super::{Entry, SeasonProgress, SeasonRunner, Share, Status, receipt};
use crate::base::digest::Digest;
use crate::base::report::{Diagnostic, Result};
use crate::episode::Episode;
use crate::render::{Plan, Progress, Reuse, Task, tasks};

/// Keeps a batch's timelines and plans to a few tens of megabytes.
const MOST_SHOTS: usize = 10_000;
/// Plates are prepared about once a batch, so this much playing time for each core makes their cost small.
const LENGTH_A_JOB: Duration = Duration::from_secs(600);

#[derive(Clone, Copy)]
pub enum Work<'a> {
    /// Make the MP4s, and hold the cache to its size on the way.
    Render,
    /// Make the MP4s at these places while other machines make the rest. Nothing is trimmed, for they may need it.
    Join(&'a [usize]),
    /// Put these pieces in the cache, and trim nothing.
    Fill(&'a Share),
}

impl SeasonRunner<'_> {
    /// Does the duty for each pending episode. A fault stops only its own episode.
    pub fn work(&mut self, episodes: &mut [Entry], work: Work, check_plan: PlanCheck) {
        let places = match work {
            Work::Fill(share) => share.episodes.clone(),
            Work::Join(places) => places.to_vec(),
            Work::Render => (0..episodes.len()).filter(|&place| episodes[place].is_pending()).collect(),
        };
        let mut batch = Vec::new();
        for place in places {
            if self.is_stopped() {
                return;
            }
            batch.extend(self.load(&mut episodes[place], false).map(|episode| (place, episode)));
            if self.is_full(&batch, work) {
                self.finish(&std::mem::take(&mut batch), episodes, work, check_plan);
            }
        }
        self.finish(&batch, episodes, work, check_plan);
    }

    fn is_full(&self, batch: &[(usize, Episode)], work: Work) -> bool {
        let settings = &self.renderer.settings;
        let timelines = || batch.iter().map(|(_, episode)| &episode.timeline);
        let length: Duration = timelines().map(|timeline| timeline.fps.duration(timeline.frames)).sum();
        // A generous guess at what the batch adds to the cache, where it cannot be trimmed until it has been joined.
        let bytes =
            timelines().map(|timeline| timeline.frames.0).sum::<u64>() * (settings.size.area() as u64 / 64 + 1024);
        let is_long = length >= LENGTH_A_JOB * settings.jobs as u32 || bytes >= settings.cache_size / 4;
        timelines().map(|timeline| timeline.shots.len()).sum::<usize>() >= MOST_SHOTS
            || batch.iter().any(|(_, episode)| !Arc::ptr_eq(&episode.store, &batch[0].1.store))
            || is_long && !matches!(work, Work::Fill(_))
    }

    fn finish(&self, batch: &[(usize, Episode)], episodes: &mut [Entry], work: Work, check_plan: PlanCheck) {
        let started = Instant::now();
        let mut places = Vec::new();
        let mut plans = Vec::new();
        for (place, episode) in batch {
            match self.plan(episode).and_then(|plan| check_plan(&episodes[*place], &plan).map(|()| plan)) {
                Ok(plan) => {
                    places.push(*place);
                    plans.push(plan);
                }
                Err(error) => self.fail(&mut episodes[*place], error),
            }
        }
        let label = |&place: &usize| format!("episode {} of {}, {}", place + 1, episodes.len(), episodes[place].name());
        let labels: Vec<String> = places.iter().map(label).collect();
        let made = self.fill(&plans, &labels, work);

        let publish = |(plan, &place): (&Plan, &usize)| match (plan.failure.get(), work) {
            (Some(error), _) => Err(error.clone()),
            (None, Work::Fill(_)) => Ok(None),
            (None, Work::Render | Work::Join(_)) => self.publish(plan, &episodes[place]).map(Some),
        };
        let checksums: Vec<Result<Option<Digest>>> = plans.par_iter().zip(&places).map(publish).collect();

        // One more than the work, so that episodes which were only joined share the time too.
        let weights: Vec<u64> = plans.iter().map(|plan| 1 + work_for(plan, &made)).collect();
        let seconds_a_frame = started.elapsed().as_secs_f64() / weights.iter().sum::<u64>() as f64;
        for (index, (plan, checksum)) in plans.iter().zip(checksums).enumerate() {
            let entry = &mut episodes[places[index]];
            let reuse = Reuse::of(plan, &made);
            entry.record.describe(plan);
            entry.record.seconds += seconds_a_frame * weights[index] as f64;
            match checksum {
                Err(error) => self.fail(entry, error),
                Ok(None) if self.is_stopped() => {}
                Ok(None) => entry.record.segments_rendered = reuse.rendered,
                Ok(Some(checksum)) => {
                    entry.record.segments_rendered = reuse.rendered;
                    entry.record.segments_reused = reuse.reused;
                    entry.record.status = Status::Rendered;
                    entry.record.checksum = Some(checksum.to_string());
                    self.progress.news(&format!("{}: wrote {}", labels[index], entry.output.display()));
                }
            }
        }
        if matches!(work, Work::Render) {
            self.trim(episodes);
        }
    }

    /// Makes what the cache lacks, and gives the tasks that it set out to do.
    fn fill<'p>(&self, plans: &'p [Plan<'p>], labels: &[String], work: Work) -> Vec<Task<'p>> {
        let unfailed = || Vec::from_iter(plans.iter().filter(|plan| plan.failure.get().is_none()));
        let mut made = Vec::new();
        // A piece that two episodes share is dropped when the first of them fails, so the rest go round again.
        loop {
            let going = unfailed();
            let mut wanted = tasks(&going);
            if let Work::Fill(share) = work {
                wanted.retain(|task| share.pieces.contains_key(&task.piece.key));
            }
            let missing = self.renderer.missing(wanted);
            let counts = plans.iter().map(|plan| (AtomicU64::new(0), work_for(plan, &missing))).collect();
            self.renderer.fill(&missing, &BatchProgress { progress: self.progress, plans, labels, counts });
            made.extend(missing);
            if unfailed().len() == going.len() {
                return made;
            }
        }
    }

    fn publish(&self, plan: &Plan, entry: &Entry) -> Result<Digest> {
        let draft = self.renderer.join(plan, &entry.output)?;
        let checksum = Digest::of_file(draft.path())?;
        draft.publish()?;
        receipt::write(&entry.output, plan.key, checksum).map(|()| checksum)
    }

    /// What the episodes still to come will need is spared, such as the work of shards.
    pub fn trim(&self, episodes: &[Entry]) {
        let needed = episodes.iter().filter(|entry| entry.is_pending()).flat_map(|entry| &entry.pieces);
        if let Err(error) =
            self.renderer.cache.trim_around(needed.map(|piece| piece.key), self.renderer.settings.cache_size)
        {
            self.progress.show_one(Diagnostic::warning(format!("the cache is over its size: {}", error.message)));
        }
    }
}

fn work_for(plan: &Plan, tasks: &[Task]) -> u64 {
    tasks.iter().filter(|task| std::ptr::eq(task.plan, plan)).map(|task| task.piece.cost()).sum()
}

/// Counts a batch's work by episode.
struct BatchProgress<'a> {
    progress: &'a dyn SeasonProgress,
    plans: &'a [Plan<'a>],
    labels: &'a [String],
    /// For each plan, the work that is done and all its work.
    counts: Vec<(AtomicU64, u64)>,
}

impl Progress for BatchProgress<'_> {
    fn advance(&self, task: Task, cost: u64) {
        if let Some(index) = self.plans.iter().position(|plan| std::ptr::eq(plan, task.plan)) {
            let (done, all) = &self.counts[index];
            let percent = 100 * (done.fetch_add(cost, Ordering::Relaxed) + cost) / all.max(&1);
            self.progress.advance(cost, &format!("{}: {percent}%", self.labels[index]));
        }
    }
}
