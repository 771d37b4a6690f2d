//! Shares work out in runs of neighbours, so that each worker's plates are reused.

use std::ops::Range;
use std::sync::Mutex;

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

/// Each worker takes from the front of its own hand, and then from the back of the fullest.
pub struct WorkQueue(Mutex<Vec<Range<usize>>>);

impl WorkQueue {
    pub fn new(costs: &[u64], workers: usize) -> Self {
        Self(Mutex::new(split_by_cost(costs, workers)))
    }

    pub fn next(&self, worker: usize) -> Option<usize> {
        let mut runs = locked(&self.0);
        runs.get_mut(worker)?.next().or_else(|| runs.iter_mut().max_by_key(|run| run.len())?.next_back())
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
}
