//! When a clip's picture starts, and how far apart the frames are that can be sought.

use std::time::Duration;

use super::Clip;

impl Clip {
    /// The timestamp of the first frame in seconds, on the clock that the file's sound shares.
    pub fn first_timestamp(&self) -> f64 {
        let index = &self.track.index;
        index.frames[0] as f64 * self.track.seconds_a_tick
    }

    /// The most of the clip that has to be decoded to reach one frame. `None` if decoding can only start at the start.
    pub fn longest_seek(&self) -> Option<Duration> {
        let index = &self.track.index;
        let starts: Vec<i64> = index.keys.iter().map(|key| key.pts).chain(index.frames.last().copied()).collect();
        let ticks = starts.windows(2).map(|pair| pair[1].abs_diff(pair[0])).max()?;
        Duration::try_from_secs_f64(ticks as f64 * self.track.seconds_a_tick).ok()
    }
}
