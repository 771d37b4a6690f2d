//! Works through episodes a few at a time: enough to share plates and keep every core busy, few enough to fit.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::runner::PlanCheck;
use super::{EpisodeEntry, SeasonProgress, SeasonRunner, Share, Status, receipt};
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
    /// Make the MP4s of these episodes while other machines make the rest. Nothing is trimmed, for they may need it.
    Join(&'a [usize]),
    /// Put these pieces in the cache, and trim nothing.
    Fill(&'a Share),
}

impl SeasonRunner<'_> {
    /// Does the work for each pending episode. A fault stops only its own episode.
    /// If `--backend auto` gives up the GPU, this returns early and leaves the unfinished episodes pending.
    pub fn work(&mut self, episodes: &mut [EpisodeEntry], work: Work, check_plan: PlanCheck) {
        let positions = match work {
            Work::Fill(share) => share.episodes.clone(),
            Work::Join(positions) => positions.to_vec(),
            Work::Render => (0..episodes.len()).filter(|&position| episodes[position].is_pending()).collect(),
        };
        let backend = self.renderer.compositor.backend();
        let mut batch = Vec::new();
        for position in positions {
            if self.is_stopped() || self.renderer.compositor.backend() != backend {
                return;
            }
            if let Some(episode) = self.load(&mut episodes[position], false) {
                batch.push((position, episode));
            }
            if self.is_full(&batch, work) {
                self.run_batch(&std::mem::take(&mut batch), episodes, work, check_plan);
            }
        }
        self.run_batch(&batch, episodes, work, check_plan);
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

    fn run_batch(&self, batch: &[(usize, Episode)], episodes: &mut [EpisodeEntry], work: Work, check_plan: PlanCheck) {
        let started = Instant::now();
        let mut positions = Vec::new();
        let mut plans = Vec::new();
        for (position, episode) in batch {
            match self.plan(episode).and_then(|plan| check_plan(&episodes[*position], &plan).map(|()| plan)) {
                Ok(plan) => {
                    positions.push(*position);
                    plans.push(plan);
                }
                Err(error) => self.fail(&mut episodes[*position], error),
            }
        }
        let label = |&position: &usize| {
            format!("episode {} of {}, {}", position + 1, episodes.len(), episodes[position].name())
        };
        let labels: Vec<String> = positions.iter().map(label).collect();
        let made = self.fill(&plans, &labels, work);

        let publish = |(plan, &position): (&Plan, &usize)| match (plan.failure.get(), work) {
            (Some(error), _) => Err(error.clone()),
            (None, Work::Fill(_)) => Ok(None),
            (None, Work::Render | Work::Join(_)) => self.publish(plan, &episodes[position]).map(Some),
        };
        let checksums: Vec<Result<Option<Digest>>> = plans.par_iter().zip(&positions).map(publish).collect();

        // The batch's time is divided by work. Adding 1 gives a share to episodes that were only joined.
        let weights: Vec<u64> = plans.iter().map(|plan| 1 + work_for(plan, &made)).collect();
        let seconds_a_frame = started.elapsed().as_secs_f64() / weights.iter().sum::<u64>() as f64;
        for (index, (plan, checksum)) in plans.iter().zip(checksums).enumerate() {
            let entry = &mut episodes[positions[index]];
            let reuse = Reuse::of(plan, &made);
            entry.record.describe(plan);
            entry.record.seconds += seconds_a_frame * weights[index] as f64;
            match checksum {
                Err(_) if self.renderer.must_redo_on_cpu(plan) => {}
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
            let remaining = unfailed();
            let mut wanted = tasks(&remaining);
            if let Work::Fill(share) = work {
                wanted.retain(|task| share.pieces.contains_key(&task.piece.key));
            }
            let missing = self.missing(wanted);
            let count = |plan| WorkCount { done: AtomicU64::new(0), all: work_for(plan, &missing) };
            let counts = plans.iter().map(count).collect();
            self.renderer.fill(&missing, &BatchProgress { progress: self.progress, plans, labels, counts });
            made.extend(missing);
            if unfailed().len() == remaining.len() {
                return made;
            }
        }
    }

    /// Sound whose gain was not known has been announced as work. What turns out to be in the cache counts as done.
    fn missing<'p>(&self, tasks: Vec<Task<'p>>) -> Vec<Task<'p>> {
        let (unknown, known) =
            tasks.into_iter().partition::<Vec<Task>, _>(|task| task.plan.entry(task.piece).is_none());
        let cost = |tasks: &[Task]| tasks.iter().map(|task| task.piece.cost()).sum::<u64>();
        let announced = cost(&unknown);
        self.renderer.measure_sound(&unknown);
        let sound = self.renderer.missing(unknown);
        if cost(&sound) < announced {
            self.progress.advance(announced - cost(&sound), "sound from the cache");
        }
        [self.renderer.missing(known), sound].concat()
    }

    fn publish(&self, plan: &Plan, entry: &EpisodeEntry) -> Result<Digest> {
        let draft = self.renderer.join(plan, &entry.output)?;
        let checksum = Digest::of_file(draft.path())?;
        draft.publish()?;
        receipt::write(&entry.output, plan.key, checksum).map(|()| checksum)
    }

    /// Brings the cache down to its size, but keeps the pieces of pending episodes, which shards may have made.
    pub fn trim(&self, episodes: &[EpisodeEntry]) {
        let needed = episodes.iter().filter(|entry| entry.is_pending()).flat_map(|entry| &entry.pieces);
        if let Err(error) =
            self.renderer.cache.trim_around(needed.filter_map(|piece| piece.entry), self.renderer.settings.cache_size)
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
    /// One for each plan.
    counts: Vec<WorkCount>,
}

struct WorkCount {
    done: AtomicU64,
    all: u64,
}

impl Progress for BatchProgress<'_> {
    fn advance(&self, task: Task, cost: u64) {
        if let Some(index) = self.plans.iter().position(|plan| std::ptr::eq(plan, task.plan)) {
            let WorkCount { done, all } = &self.counts[index];
            let percent = 100 * (done.fetch_add(cost, Ordering::Relaxed) + cost) / all.max(&1);
            self.progress.advance(cost, &format!("{}: {percent}%", self.labels[index]));
        }
    }
}
