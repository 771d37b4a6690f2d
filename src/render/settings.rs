//! How an episode is rendered.

use std::path::PathBuf;

use crate::base::units::{Fps, Size};
use crate::media::h264::{self, Format};
use crate::media::output_format::OutputFormat;
use crate::media::quality::Quality;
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
    pub output: OutputFormat,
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
            output: Default::default(),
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

impl Settings {
    pub fn look(&self) -> Look {
        Look { size: self.size, burn_subtitles: self.subtitles == Subtitles::Burn }
    }

    pub(super) fn format(&self, fps: Fps) -> Format {
        Format { encoder: self.encoder.clone(), quality: self.quality, size: self.size, fps }
    }
}
