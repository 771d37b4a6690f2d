//! Ties the decoded samples of a video's sound track to the timestamps in its file.
//!
//! Samples are decoded end to end, but a track may start late, lose packets, or come from a clock that runs fast or
//! slow. Only its timestamps then tell which picture a sample belongs to.

use crate::base::units::{SAMPLE_RATE, Samples};
use crate::model::facts::SyncPoint;

/// A smaller slip, in samples, is let pass: it is a third of a frame at 60 fps.
const TOLERANCE: i64 = Samples::from_millis(5).0 as i64;
/// A slip counts once this many runs in a row show it, since live recorders stamp single packets early or late.
const CONFIRMATIONS: usize = 5;

pub(super) struct SyncPointFinder {
    rate: u64,
    /// Sample frames so far, at the track's own rate.
    heard: u64,
    points: Vec<SyncPoint>,
    /// The latest runs, all of which have slipped the same way.
    slipped: Vec<SyncPoint>,
}

impl SyncPointFinder {
    pub fn new(rate: u32) -> Self {
        Self { rate: rate.into(), heard: 0, points: Vec::new(), slipped: Vec::new() }
    }

    /// Takes the next run of sample frames, with the timestamp of its first one in seconds.
    pub fn hear(&mut self, frames: usize, timestamp: Option<f64>) {
        let sound = Samples(self.heard * u64::from(SAMPLE_RATE) / self.rate);
        self.heard += frames as u64;
        let Some(seconds) = timestamp else { return };
        let point = SyncPoint::new(sound, seconds);
        let Some(&last) = self.points.last() else { return self.points.push(SyncPoint { sound: Samples(0), ..point }) };

        let slip = |point: &SyncPoint| point.shift - last.shift;
        self.slipped.retain(|earlier| slip(earlier).signum() == slip(&point).signum());
        if slip(&point).abs() <= TOLERANCE {
            return self.slipped.clear();
        }
        self.slipped.push(point);
        if self.slipped.len() == CONFIRMATIONS {
            let sound = self.slipped[0].sound;
            self.slipped.sort_by_key(|point| point.shift);
            self.points.push(SyncPoint { sound, shift: self.slipped[CONFIRMATIONS / 2].shift });
            self.slipped.clear();
        }
    }

    /// Empty for a file without timestamps.
    pub fn finish(self) -> Vec<SyncPoint> {
        self.points
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For 10 s in runs of 20 ms, each stamped this many milliseconds late: the points, in milliseconds.
    fn points(late: impl Fn(u32) -> f64) -> Vec<(u64, i64)> {
        let mut finder = SyncPointFinder::new(44_100);
        for run in 0..500 {
            finder.hear(882, Some((f64::from(run * 20) + late(run)) / 1000.0));
        }
        finder.finish().iter().map(|point| (point.sound.0 / 48, point.shift / 48)).collect()
    }

    #[test]
    fn a_late_start_and_a_gap_are_found_but_jitter_is_not() {
        assert_eq!(points(|run| if run < 100 { 300.0 } else { 700.0 }), [(0, 300), (2000, 700)]);
        assert_eq!(points(|run| [0.0, 15.0, -12.0, 9.0][run as usize % 4]), [(0, 0)]);
    }

    #[test]
    fn a_drifting_clock_is_followed() {
        let found = points(|run| f64::from(run) * 0.2);
        assert!(found.iter().all(|&(sound, shift)| (sound as i64 / 100 - shift).abs() <= 1), "{found:?}");
        assert!(found[found.len() - 1].1 >= 94, "{found:?}");
    }
}
