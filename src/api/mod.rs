//! All that other Rust programs can use. It can grow, but nothing here can ever be taken back.

#[cfg(feature = "internals")]
pub mod internals;

use std::path::{Path, PathBuf};

use crate::base::report::{Error, Report, Result};
use crate::base::units::Frames;
use crate::episode::{self, AssetStores};
use crate::render::{Renderer, Settings};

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
}

impl Default for Options {
    fn default() -> Self {
        let Settings { size, cache, .. } = Settings::default();
        Self { assets: None, seed: None, stand_ins: false, size: (size.width, size.height), cache_dir: cache }
    }
}

/// A script that has been scheduled, with every asset found sound.
pub struct Episode {
    inner: episode::Episode,
    settings: Settings,
    warnings: String,
}

impl Episode {
    /// An error holds every fault of the script and its assets, as `foreigners check` prints them.
    pub fn load(script: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let size = format!("{}x{}", options.size.0, options.size.1).parse().map_err(Error::new)?;
        let mut loading =
            episode::Options { assets: options.assets.clone(), stand_ins: options.stand_ins, ..Default::default() };
        loading.script.seed = options.seed;
        let mut report = Report::default();
        let inner = episode::Episode::load(script.as_ref(), &loading, &mut AssetStores::default(), &mut report);
        let warnings = report.to_text(false);
        let inner = inner.ok_or_else(|| Error::new(warnings.trim_end()))?;
        Ok(Self {
            inner,
            settings: Settings { size, cache: options.cache_dir.clone(), ..Settings::default() },
            warnings,
        })
    }

    /// The warnings of loading, as `foreigners check` prints them. Empty if there were none.
    pub fn warnings(&self) -> &str {
        &self.warnings
    }

    /// The timeline, in the form that `foreigners timeline --json` prints.
    pub fn timeline_json(&self) -> String {
        serde_json::json!(self.inner.timeline).to_string()
    }

    /// Writes the MP4, which appears whole or not at all.
    pub fn render(&self, output: impl AsRef<Path>) -> Result<()> {
        crate::base::output::check(output.as_ref(), &self.inner.inputs())?;
        let renderer = Renderer::new(self.settings.clone(), Default::default(), &mut Report::default())?;
        let plan = renderer.plan(&self.inner, Frames(0)..self.inner.timeline.frames)?;
        renderer.render(&plan, output.as_ref(), &())?;
        renderer.close()
    }
}
