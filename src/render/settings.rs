//! How an episode is rendered, and how a memory budget is spent.

use std::path::PathBuf;

use crate::base::units::{Fps, Size};
use crate::episode::SOUND_MEMORY;
use crate::media::h264::{self, Format, Quality};
use crate::picture::{Backend, Look};

pub const DEFAULT_LOUDNESS: f64 = -16.0;
pub const MOST_JOBS: usize = 1024;
pub const DEFAULT_CACHE_SIZE: u64 = 10_000_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Subtitles {
    /// Drawn into the picture
    #[default]
    Burn,
    /// A text track that the viewer can turn off
    Soft,
    None,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub size: Size,
    pub quality: Quality,
    pub encoder: String,
    pub backend: Backend,
    pub subtitles: Subtitles,
    /// In LUFS.
    pub loudness: f64,
    pub jobs: usize,
    /// In bytes. `None` is 2 GiB, or more where the jobs need it, but at most three quarters of the machine's.
    pub memory: Option<u64>,
    /// `None` keeps nothing.
    pub cache: Option<PathBuf>,
    pub cache_size: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: Size::FULL_HD,
            quality: Default::default(),
            encoder: h264::X264.to_owned(),
            backend: Default::default(),
            subtitles: Default::default(),
            loudness: DEFAULT_LOUDNESS,
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            memory: None,
            cache: crate::render::cache::default_folder(),
            cache_size: DEFAULT_CACHE_SIZE,
        }
    }
}

/// A memory budget, divided.
#[derive(Debug, PartialEq)]
pub struct Shares {
    /// Segments that are encoded at once.
    pub workers: usize,
    /// Bytes for plates.
    pub plates: usize,
}

impl Settings {
    pub fn look(&self) -> Look {
        Look { size: self.size, burn_subtitles: self.subtitles == Subtitles::Burn }
    }

    pub(super) fn format(&self, fps: Fps) -> Format {
        Format { encoder: self.encoder.clone(), quality: self.quality, size: self.size, fps }
    }

    /// What one worker takes: x264's frames, and the decoders of two 1080p clips.
    fn worker_bytes(&self) -> u64 {
        let a_pixel = if self.quality == Quality::Best { 260 } else { 80 };
        a_pixel * self.size.area() as u64 + (112 << 20)
    }

    /// The memory budget in bytes.
    pub fn budget(&self) -> u64 {
        let wanted = 2 * self.jobs as u64 * self.worker_bytes();
        self.memory
            .unwrap_or_else(|| wanted.max(2 << 30).min(super::machine::memory().map_or(u64::MAX, |all| all / 4 * 3)))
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
