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

/// Each worker takes from the front of its own run, and then from the back of the longest.
struct WorkQueue(Mutex<Vec<Range<usize>>>);

impl WorkQueue {
    fn new(costs: &[u64], workers: usize) -> Self {
        Self(Mutex::new(split_by_cost(costs, workers)))
    }

    fn next(&self, worker: usize) -> Option<usize> {
        let mut runs = locked(&self.0);
        runs.get_mut(worker)?.next().or_else(|| runs.iter_mut().max_by_key(|run| run.len())?.next_back())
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

    /// Calls `work` with the index of each job, and with whether it runs alone. A job that runs alone is not tried again.
    ///
    /// A worker with nothing left to take goes back to the pool, where it helps the others to prepare and blend.
    pub fn run(&self, pool: &ThreadPool, costs: &[u64], work: impl Fn(usize, bool) -> Attempt + Sync) {
        let mut jobs = Vec::from_iter(0..costs.len());
        while !jobs.is_empty() {
            let count = self.0.load(Ordering::Relaxed);
            let alone = count == 1;
            let queue = WorkQueue::new(&Vec::from_iter(jobs.iter().map(|&job| costs[job])), count);
            let refusals = pool.broadcast(|worker| {
                while let Some(next) = queue.next(worker.index()) {
                    if matches!(work(jobs[next], alone), Attempt::Refused) && !alone {
                        return Some(jobs[next]);
                    }
                }
                None
            });
            let mut left: Vec<usize> = refusals.into_iter().flatten().collect();
            self.0.store((count - left.len()).max(1), Ordering::Relaxed);
            // If every worker was refused, some jobs were never taken.
            while let Some(next) = queue.next(0) {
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

    #[test]
    fn an_idle_worker_helps_from_the_far_end() {
        let runs = WorkQueue::new(&[1; 6], 2);
        assert_eq!(Vec::from_iter(std::iter::from_fn(|| runs.next(0))), [0, 1, 2, 5, 4, 3]);
    }

    /// Runs 40 jobs on six workers and a card that opens `most_open` encoders. Gives the jobs that were done.
    fn run_on_card(workers: &Workers, most_open: usize) -> Vec<usize> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(6).build().unwrap();
        let all_have_tried = std::sync::Barrier::new(6);
        let tries = AtomicUsize::new(0);
        let open = Mutex::new(0);
        let done = Mutex::new(Vec::new());
        workers.run(&pool, &[1; 40], |job, _| {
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
    fn work_ends_when_nothing_opens() {
        let workers = Workers::new(6);
        assert!(run_on_card(&workers, 0).is_empty());
        assert_eq!(workers.0.into_inner(), 1);
    }
}
