//! How a memory budget is divided between encoders and plates.

use super::Settings;
use crate::episode::SOUND_MEMORY;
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
    /// What one worker takes: x264's frames, and the decoders of two 1080p clips.
    fn worker_bytes(&self) -> u64 {
        let a_pixel = if self.quality == Quality::Best { 260 } else { 80 };
        a_pixel * self.size.area() as u64 + (112 << 20)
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
        Shares { workers: workers as usize, plates: plates.max(fewest_plates) as usize }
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
