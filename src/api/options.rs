//! The settings that a calling program can choose.

use std::path::PathBuf;

use crate::base::report::{Error, Result};
use crate::media::quality;
use crate::render::{self, MOST_JOBS, Settings};

/// How a script is loaded and rendered. The defaults are the command line's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The asset folder. `None` is the nearest `assets/` from the script's folder upward.
    pub assets: Option<PathBuf>,
    /// Overrides the script's seed.
    pub seed: Option<u64>,
    /// Draws the characters and locations that are missing.
    pub stand_ins: bool,
    /// The picture's width and height, both even.
    pub size: (u32, u32),
    /// Where finished segments are kept. `None` keeps nothing.
    pub cache_dir: Option<PathBuf>,
    /// How finely the picture is encoded. It does not change `size`.
    pub quality: Quality,
    /// Where the subtitles go.
    pub subtitles: Subtitles,
    /// The cores that a render uses, from 1 to 1,024. `None` is all that the process may use.
    pub jobs: Option<usize>,
}

/// How finely the picture is encoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quality {
    /// Quick and coarse.
    Draft,
    /// Fit to publish.
    #[default]
    Standard,
    /// Finer, and several times slower.
    Best,
}

/// Where the subtitles go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subtitles {
    /// Drawn into the picture.
    #[default]
    Burn,
    /// In a text track that the viewer can turn off.
    Soft,
    /// Nowhere.
    None,
}

impl Default for Options {
    fn default() -> Self {
        let usual = Settings::default();
        Self {
            assets: None,
            seed: None,
            stand_ins: false,
            size: (usual.size.width, usual.size.height),
            cache_dir: usual.cache,
            quality: Quality::default(),
            subtitles: Subtitles::default(),
            jobs: None,
        }
    }
}

impl Options {
    pub(super) fn loading(&self) -> crate::episode::Options {
        crate::episode::Options {
            script: crate::script::Options { seed: self.seed, ..Default::default() },
            assets: self.assets.clone(),
            stand_ins: self.stand_ins,
            ..Default::default()
        }
    }

    pub(super) fn settings(&self) -> Result<Settings> {
        let usual = Settings::default();
        if let Some(jobs) = self.jobs.filter(|jobs| !(1..=MOST_JOBS).contains(jobs)) {
            let help = format!("set `jobs` from 1 to {MOST_JOBS}, or to `None` for every core");
            return Err(Error::new(format!("cannot run {jobs} jobs")).help(help));
        }
        let (width, height) = self.size;
        Ok(Settings {
            size: format!("{width}x{height}").parse().map_err(Error::new)?,
            quality: match self.quality {
                Quality::Draft => quality::Quality::Draft,
                Quality::Standard => quality::Quality::Standard,
                Quality::Best => quality::Quality::Best,
            },
            subtitles: match self.subtitles {
                Subtitles::Burn => render::Subtitles::Burn,
                Subtitles::Soft => render::Subtitles::Soft,
                Subtitles::None => render::Subtitles::None,
            },
            jobs: self.jobs.unwrap_or(usual.jobs),
            cache: self.cache_dir.clone(),
            ..usual
        })
    }
}
