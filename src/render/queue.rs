//! Shares work out in runs of neighbours, so that each worker's plates are reused.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::ThreadPool;

use crate::base::locked;

/// Cuts a list into `runs` runs of about the same total cost. Some may be empty.
pub fn split_by_cost(costs: &[u64], runs: usize) -> Vec<Range<usize>> {
    let total: u64 = costs.iter().sum();
    let mut next = 0;
    let mut assigned = 0;
    let run = |run: usize| {
        let start = next;
        let due = u128::from(total) * (run as u128 + 1) / runs as u128;
        while next < costs.len() && u128::from(2 * assigned + costs[next]) <= 2 * due {
            assigned += costs[next];
            next += 1;
        }
        start..next
    };
    (0..runs).map(run).collect()
}

/// A job that waits in a [`WorkQueue`].
#[derive(Clone, Copy)]
pub struct Job {
    pub cost: u64,
    /// Neighbours with the same number share plates. They are given with the longest first.
    pub group: usize,
}

/// Each worker goes through the groups of its own run, and then helps with the last group of the run that has the most
/// left. Workers in one group all take from its front, so its short jobs come last and they end at about the same time.
struct WorkQueue {
    jobs: Vec<Job>,
    /// For each group, the jobs that have not been taken.
    groups: Vec<Range<usize>>,
    /// For each worker, its groups.
    runs: Vec<Range<usize>>,
}

impl WorkQueue {
    fn new(jobs: Vec<Job>, workers: usize) -> Self {
        let mut groups: Vec<Range<usize>> = Vec::new();
        for group in jobs.chunk_by(|one, next| one.group == next.group) {
            let start = groups.last().map_or(0, |last| last.end);
            groups.push(start..start + group.len());
        }
        let groups_of = |run: Range<usize>| {
            groups.partition_point(|group| group.end <= run.start)
                ..groups.partition_point(|group| group.start < run.end)
        };
        let costs = Vec::from_iter(jobs.iter().map(|job| job.cost));
        let runs = split_by_cost(&costs, workers).into_iter().map(groups_of).collect();
        Self { jobs, groups, runs }
    }

    fn next(&mut self, worker: usize) -> Option<usize> {
        let has_jobs = |group: &usize| !self.groups[*group].is_empty();
        let own = self.runs.get(worker)?.clone().find(has_jobs);
        let group = own.or_else(|| self.runs.iter().max_by_key(|run| self.cost_left(run))?.clone().rfind(has_jobs))?;
        self.groups[group].next()
    }

    /// `None` if the run has no jobs left.
    fn cost_left(&self, run: &Range<usize>) -> Option<u64> {
        self.groups[run.clone()].iter().cloned().flatten().map(|job| self.jobs[job].cost).reduce(|sum, cost| sum + cost)
    }
}

/// What became of a job that a worker was given.
pub enum Attempt {
    /// It is over, for better or worse.
    Ended,
    /// It could not start, perhaps because too many run at once. A consumer graphics card opens only a few encoders.
    Refused,
}

/// How many jobs may run at once. The number falls when a job is refused, and stays there.
pub struct Workers(AtomicUsize);

impl Workers {
    pub fn new(count: usize) -> Self {
        Self(AtomicUsize::new(count))
    }

    pub fn count(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    /// Calls `work` with the index of each job, and with whether it runs alone. A job that runs alone is not tried again.
    ///
    /// `small` more jobs are numbered after `large`. They are never refused and take little memory, so
    /// any thread of the pool does them, once it has no other job. A worker with nothing left goes back to the pool,
    /// where it helps the others to prepare and blend.
    pub fn run(&self, pool: &ThreadPool, large: &[Job], small: usize, work: impl Fn(usize, bool) -> Attempt + Sync) {
        let mut jobs = Vec::from_iter(0..large.len());
        let small = Mutex::new(large.len()..large.len() + small);
        let next_small = || locked(&small).next();
        while !jobs.is_empty() || !locked(&small).is_empty() {
            let count = self.count();
            let alone = count == 1;
            let queue = Mutex::new(WorkQueue::new(jobs.iter().map(|&job| large[job]).collect(), count));
            let next_for = |worker: usize| locked(&queue).next(worker);
            let refusals = pool.broadcast(|worker| {
                while let Some(next) = next_for(worker.index()) {
                    if matches!(work(jobs[next], alone), Attempt::Refused) && !alone {
                        return Some(jobs[next]);
                    }
                }
                while let Some(job) = next_small() {
                    work(job, alone);
                }
                None
            });
            let mut left: Vec<usize> = refusals.into_iter().flatten().collect();
            self.0.store((count - left.len()).max(1), Ordering::Relaxed);
            // If every worker was refused, some jobs were never taken.
            while let Some(next) = next_for(0) {
                left.push(jobs[next]);
            }
            left.sort();
            jobs = left;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_cost_about_the_same() {
        assert_eq!(split_by_cost(&[10, 10, 10, 30], 2), [0..3, 3..4]);
        assert_eq!(split_by_cost(&[4], 3).iter().map(Range::len).sum::<usize>(), 1);
        assert_eq!(split_by_cost(&[], 2), [0..0, 0..0]);
    }

    fn queue(groups: &[usize], workers: usize) -> WorkQueue {
        WorkQueue::new(groups.iter().map(|&group| Job { cost: 1, group }).collect(), workers)
    }

    #[test]
    fn an_idle_worker_helps_from_the_far_end() {
        let mut queue = queue(&[0, 1, 1, 2, 3, 3], 2);
        assert_eq!(Vec::from_iter(std::iter::from_fn(|| queue.next(0))), [0, 1, 2, 4, 5, 3]);
    }

    #[test]
    fn workers_in_one_group_leave_its_shortest_jobs_for_last() {
        let mut queue = queue(&[0; 5], 3);
        assert_eq!([2, 0, 1, 1, 2].map(|worker| queue.next(worker).unwrap()), [0, 1, 2, 3, 4]);
    }

    /// Runs 40 jobs on six workers and a card that opens `most_open` encoders. Gives the jobs that were done.
    fn run_on_card(workers: &Workers, most_open: usize) -> Vec<usize> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(6).build().unwrap();
        let all_have_tried = std::sync::Barrier::new(6);
        let tries = AtomicUsize::new(0);
        let open = Mutex::new(0);
        let done = Mutex::new(Vec::new());
        workers.run(&pool, &[Job { cost: 1, group: 0 }; 40], 0, |job, _| {
            let opened = {
                let mut open = locked(&open);
                let opened = *open < most_open;
                *open += usize::from(opened);
                opened
            };
            if tries.fetch_add(1, Ordering::Relaxed) < 6 {
                all_have_tried.wait();
            }
            if !opened {
                return Attempt::Refused;
            }
            locked(&done).push(job);
            *locked(&open) -= 1;
            Attempt::Ended
        });
        let mut done = done.into_inner().unwrap();
        done.sort();
        done
    }

    #[test]
    fn workers_back_off_to_what_opens_and_do_each_job_once() {
        for most_open in [1, 2, 5, 6] {
            let workers = Workers::new(6);
            assert_eq!(run_on_card(&workers, most_open), Vec::from_iter(0..40));
            assert_eq!(workers.0.into_inner(), most_open);
        }
    }

    #[test]
    fn small_jobs_come_last_and_are_done_even_if_there_are_no_others() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        for large in [&[Job { cost: 5, group: 0 }; 2][..], &[]] {
            let done = Mutex::new(Vec::new());
            Workers::new(1).run(&pool, large, 3, |job, _| {
                locked(&done).push(job);
                Attempt::Ended
            });
            assert_eq!(done.into_inner().unwrap(), Vec::from_iter(0..large.len() + 3));
        }
    }

    #[test]
    fn work_ends_when_nothing_opens() {
        let workers = Workers::new(6);
        assert!(run_on_card(&workers, 0).is_empty());
        assert_eq!(workers.0.into_inner(), 1);
    }
}
