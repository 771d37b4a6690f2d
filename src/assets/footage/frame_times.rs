//! Which stored frame of a clip shows at each frame of an episode.

use std::time::Duration;

use crate::base::units::{Fps, Frames};
use crate::media::clip::Stamps;

const NANOS: u128 = 1_000_000_000;

#[derive(Clone, Debug, PartialEq)]
pub enum FrameTimes {
    /// Timestamps are rounded, in WebM to milliseconds. Counting frames instead neither repeats nor skips one, however
    /// often the clip loops.
    Steady { frames: u32, rate: (u64, u64) },
    /// In nanoseconds: when each frame starts, and when the clip ends.
    Uneven { starts: Vec<u64>, length: u64, usual_gap: u64 },
}

impl FrameTimes {
    pub const STILL: Self = Self::Steady { frames: 1, rate: (1, 1) };

    pub fn of(stamps: &Stamps) -> Self {
        let Stamps { ticks_a_second: (ticks, seconds), ref starts, last, claimed_rate } = *stamps;
        let [_, .., final_start] = starts[..] else { return Self::STILL };
        let frames = starts.len() as u32;
        let mean = (u64::from(frames - 1).saturating_mul(ticks), final_start.saturating_mul(seconds));
        let near = |times: f64| (mean.0 as f64 / mean.1 as f64 * times).round() as u64;
        let likely = [(near(1.0), 1), (near(1.001).saturating_mul(1000), 1001)];
        // A rate that QuickTime claims is only the mean, and inherits the rounding of the timestamps.
        let claimed = claimed_rate.filter(|rate| matches!(rate.1, 1 | 1001));
        let mut rates = claimed.into_iter().chain(likely).chain(claimed_rate).chain([mean]);
        if let Some(rate) = rates.find(|&rate| keeps_to(stamps, rate)) {
            return Self::Steady { frames, rate };
        }

        let nanos = |count: u64| {
            let nanos = (u128::from(count) * u128::from(seconds)).saturating_mul(NANOS) / u128::from(ticks);
            u64::try_from(nanos).unwrap_or(u64::MAX)
        };
        let mut gaps: Vec<u64> = starts.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_unstable();
        let usual_gap = gaps[gaps.len() / 2];
        Self::Uneven {
            starts: starts.iter().map(|&start| nanos(start)).collect(),
            length: nanos(final_start.saturating_add(last.unwrap_or(usual_gap))).max(1),
            usual_gap: nanos(usual_gap),
        }
    }

    /// `None` for a single frame.
    pub fn duration(&self) -> Option<Duration> {
        match *self {
            Self::Steady { frames: 1, .. } => None,
            Self::Steady { frames, rate } => {
                let nanos = (u128::from(frames) * NANOS).saturating_mul(rate.1.into()) / u128::from(rate.0);
                Some(Duration::from_nanos(u64::try_from(nanos).unwrap_or(u64::MAX)))
            }
            Self::Uneven { length, .. } => Some(Duration::from_nanos(length)),
        }
    }

    /// The frame to show for a moment of a take, in an episode at `fps`. Past the end it is the last one.
    pub fn frame_near(&self, time: Duration, fps: Fps) -> u32 {
        // Looking half a frame ahead finds the nearest. A little less keeps a moment that is midway between two frames
        // from rounding now one way and now the other.
        let looked_up = |gap: u128| time.as_nanos() + gap.min(fps.duration(Frames(1)).as_nanos()) * 499 / 1000;
        match *self {
            Self::Steady { frames, rate } => {
                let [count, nanos] = [u128::from(rate.0), u128::from(rate.1) * NANOS];
                (looked_up(nanos / count).saturating_mul(count) / nanos).min(u128::from(frames) - 1) as u32
            }
            Self::Uneven { ref starts, usual_gap, .. } => {
                let time = looked_up(usual_gap.into());
                starts.partition_point(|&start| u128::from(start) <= time) as u32 - 1
            }
        }
    }

    /// The frame of a looping clip.
    pub fn frame_at(&self, elapsed: Frames, fps: Fps) -> u32 {
        match *self {
            Self::Steady { frames, rate } => {
                let scaled = (u128::from(elapsed.0) * u128::from(fps.denominator())).saturating_mul(rate.0.into());
                (scaled / (u128::from(rate.1) * u128::from(fps.numerator())) % u128::from(frames)) as u32
            }
            Self::Uneven { ref starts, length, usual_gap } => {
                // A phone's frames come a little early or late. Looking just ahead takes each of them once.
                let ahead = fps.duration(Frames(1)).as_nanos().min(usual_gap.into()) / 3;
                let time = ((fps.duration(elapsed).as_nanos() + ahead) % u128::from(length)) as u64;
                starts.partition_point(|&start| start <= time) as u32 - 1
            }
        }
    }
}

/// Whether every timestamp is that of a steady `rate`, but for rounding.
fn keeps_to(stamps: &Stamps, rate: (u64, u64)) -> bool {
    let tick = stamps.ticks_a_second.1 as f64 / stamps.ticks_a_second.0 as f64;
    let period = rate.1 as f64 / rate.0 as f64;
    // Millisecond rounding survives a copy into a container with finer ticks.
    let rounding = tick.max(0.001);
    let on_time =
        |(index, &start): (usize, &u64)| (start as f64 * tick - index as f64 * period).abs() < 0.99 * rounding;
    let last_is_held = stamps.last.is_some_and(|last| last as f64 * tick > period + 1.01 * rounding);
    rate.0 > 0 && !last_is_held && stamps.starts.iter().enumerate().all(on_time)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_millis(starts: impl IntoIterator<Item = u64>, last: Option<u64>) -> FrameTimes {
        FrameTimes::of(&Stamps {
            ticks_a_second: (1000, 1),
            starts: starts.into_iter().collect(),
            last,
            claimed_rate: None,
        })
    }

    fn shown(times: &FrameTimes, frames: std::ops::Range<u64>) -> Vec<u32> {
        frames.map(|elapsed| times.frame_at(Frames(elapsed), Fps::THIRTY)).collect()
    }

    #[test]
    fn millisecond_timestamps_show_each_frame_once_for_twelve_hours() {
        for (count, rate, numerator, denominator) in [(47, "30", 30, 1), (200, "29.97", 30_000, 1001), (7, "60", 60, 1)]
        {
            let times = in_millis((0..count).map(|n| (n * 1000 * denominator + numerator / 2) / numerator), None);
            for elapsed in (0..500).chain(1_296_000..1_296_500) {
                assert_eq!(
                    u64::from(times.frame_at(Frames(elapsed), rate.parse().unwrap())),
                    elapsed % count,
                    "{rate}"
                );
            }
        }
    }

    #[test]
    fn other_rates_keep_their_speed() {
        assert_eq!(shown(&in_millis((0..5).map(|n| n * 40), Some(40)), 0..8), [0, 0, 1, 2, 3, 4, 0, 0]);
        assert_eq!(shown(&in_millis([0, 17, 33, 50, 67, 83], Some(16)), 0..4), [0, 2, 4, 0]);
        assert_eq!(in_millis([0, 4000], Some(4000)).duration(), Some(Duration::from_secs(8)));
    }

    #[test]
    fn uneven_frames_stay_for_their_own_time() {
        assert_eq!(shown(&in_millis([0, 100, 133], Some(67)), 0..8), [0, 0, 0, 1, 2, 2, 0, 0]);
        let held = in_millis([0, 100, 200], Some(2000));
        assert_eq!(held.duration(), Some(Duration::from_millis(2200)));
    }

    #[test]
    fn a_moment_of_a_take_shows_the_nearest_frame_and_never_wraps() {
        let near = |times: &FrameTimes, millis| times.frame_near(Duration::from_millis(millis), Fps::THIRTY);
        let steady = in_millis((0..5).map(|n| n * 40), Some(40));
        assert_eq!([0, 20, 25, 199, 900].map(|millis| near(&steady, millis)), [0, 0, 1, 4, 4]);
        let uneven = in_millis([0, 100, 133], Some(67));
        assert_eq!([80, 90, 120, 900].map(|millis| near(&uneven, millis)), [0, 1, 2, 2]);
    }

    #[test]
    fn jitter_neither_repeats_nor_skips() {
        assert_eq!(shown(&in_millis([0, 36, 64, 104, 131, 170], Some(30)), 0..8), [0, 1, 2, 3, 4, 5, 0, 1]);
    }
}
