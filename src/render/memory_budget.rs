//! How a memory budget is divided between encoders and plates.

use super::Settings;
use super::system_memory::release_memory_above;
use crate::episode::SOUND_MEMORY;
use crate::media::h264::X264;
use crate::media::output_format::OutputFormat;
use crate::media::quality::Quality;

/// A memory budget, divided.
#[derive(Debug, PartialEq)]
pub struct Shares {
    /// Segments that are encoded at once.
    pub workers: usize,
    /// Bytes for plates.
    pub plates: usize,
}

impl Settings {
    /// The most that one worker takes: its encoder's frames, and the decoders of two 1080p clips.
    fn worker_bytes(&self) -> u64 {
        let a_pixel = if self.quality == Quality::Best { 260 } else { 80 };
        a_pixel * self.size.area() as u64 + (80 << 20)
    }

    /// The part of a worker's bytes that x264 needs only for grain. Plates have it the rest of the time.
    pub(super) fn look_ahead_bytes(&self) -> usize {
        let is_optional = self.output == OutputFormat::Mp4 && self.encoder == X264 && self.quality != Quality::Best;
        if is_optional { 30 * self.size.area() } else { 0 }
    }

    /// Only near the budget, because the next encoder has to ask for the released pages again.
    pub(super) fn release_memory_if_crowded(&self) {
        release_memory_above(self.budget() / 8 * 7);
    }

    /// The memory budget in bytes.
    pub fn budget(&self) -> u64 {
        let wanted = 2 * self.jobs as u64 * self.worker_bytes();
        self.memory.unwrap_or_else(|| {
            wanted.max(2 << 30).min(super::system_memory::memory().map_or(u64::MAX, |all| all / 4 * 3))
        })
    }

    pub fn shares(&self) -> Shares {
        // The program, its libraries, a font and the timeline.
        const FIXED: u64 = (96 << 20) + SOUND_MEMORY as u64;
        // With less, even a still background would be prepared again for every frame.
        let fewest_plates = 16 * self.size.area() as u64;
        let free = self.budget().saturating_sub(FIXED);
        let workers = (free.saturating_sub(fewest_plates) / self.worker_bytes()).clamp(1, self.jobs as u64);
        // The allocator does not hand all that is freed back at once.
        let plates = free.saturating_sub(workers * self.worker_bytes()) / 5 * 4;
        let workers = workers as usize;
        Shares { workers, plates: plates.max(fewest_plates) as usize + workers * self.look_ahead_bytes() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_budget_means_fewer_workers_but_never_none() {
        let workers =
            |memory: u64| Settings { jobs: 8, memory: Some(memory << 20), ..Settings::default() }.shares().workers;
        assert_eq!([64, 512, 4096].map(workers), [1, 1, 8]);
    }
}
