//! Shares work out in runs of neighbours, so that each worker's plates are reused.

use std::ops::Range;
use std::sync::Mutex;

use crate::locked;

/// Cuts a list into `hands` runs of about the same total cost. Some may be empty.
pub fn deal(costs: &[u64], hands: usize) -> Vec<Range<usize>> {
    let total: u64 = costs.iter().sum();
    let (mut next, mut dealt) = (0, 0);
    let hand = |hand: usize| {
        let (start, due) = (next, u128::from(total) * (hand as u128 + 1) / hands as u128);
        while next < costs.len() && u128::from(2 * dealt + costs[next]) <= 2 * due {
            dealt += costs[next];
            next += 1;
        }
        start..next
    };
    (0..hands).map(hand).collect()
}

/// Each worker takes from the front of its own hand, and then from the back of the fullest.
pub struct Hands(Mutex<Vec<Range<usize>>>);

impl Hands {
    pub fn new(costs: &[u64], workers: usize) -> Self {
        Self(Mutex::new(deal(costs, workers)))
    }

    pub fn take(&self, worker: usize) -> Option<usize> {
        let mut hands = locked(&self.0);
        hands.get_mut(worker)?.next().or_else(|| hands.iter_mut().max_by_key(|hand| hand.len())?.next_back())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hands_are_runs_of_about_equal_cost() {
        assert_eq!(deal(&[10, 10, 10, 30], 2), [0..3, 3..4]);
        assert_eq!(deal(&[4], 3).iter().map(Range::len).sum::<usize>(), 1);
        assert_eq!(deal(&[], 2), [0..0, 0..0]);
    }

    #[test]
    fn an_idle_worker_helps_from_the_far_end() {
        let hands = Hands::new(&[1; 6], 2);
        assert_eq!(Vec::from_iter(std::iter::from_fn(|| hands.take(0))), [0, 1, 2, 5, 4, 3]);
    }
}
