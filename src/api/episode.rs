//! A loaded script, and what a calling program can make of it.

use std::path::Path;
use std::time::Duration;

use super::progress::ProgressCallback;
use super::{Cancel, Diagnostic, Error, Options, Progress};
use crate::base::report::{self, Report};
use crate::base::units::Frames;
use crate::base::{locked, output, picture_file};
use crate::episode::{self, AssetStores};
use crate::media::output_format::OutputFormat;
use crate::render::{self, Renderer, Settings};

/// A script that has been scheduled, with every asset found sound.
pub struct Episode {
    inner: episode::Episode,
    settings: Settings,
    warnings: String,
    diagnostics: Vec<Diagnostic>,
}

/// What a finished render did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rendered {
    /// The segments that were drawn and encoded.
    pub segments_rendered: usize,
    /// The segments that came from the cache, or that repeat an earlier one.
    pub segments_reused: usize,
    /// The warnings of the render itself, such as a cache that cannot be written to.
    pub diagnostics: Vec<Diagnostic>,
}

/// One frame of an episode.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Red, green and blue, a byte each, row after row from the top left, with no padding.
    pub rgb: Vec<u8>,
}

impl Episode {
    /// An error holds every fault of the script and its assets, as `foreigners check` prints them.
    pub fn load(script: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let settings = options.settings().map_err(Error::of)?;
        let mut report = Report::default();
        let inner =
            episode::Episode::load(script.as_ref(), &options.loading(), &mut AssetStores::default(), &mut report);
        let inner = inner.ok_or_else(|| Error::of_report(&report))?;
        Ok(Self { inner, settings, warnings: report.to_text(false), diagnostics: Diagnostic::all_of(&report) })
    }

    /// The warnings of loading, as `foreigners check` prints them. Empty if there were none.
    pub fn warnings(&self) -> &str {
        &self.warnings
    }

    /// The warnings and notes of loading, in reading order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// How long the episode lasts.
    pub fn duration(&self) -> Duration {
        self.inner.timeline.fps.duration(self.inner.timeline.frames)
    }

    /// The timeline, in the form that `foreigners timeline --json` prints.
    pub fn timeline_json(&self) -> String {
        serde_json::json!(self.inner.timeline).to_string()
    }

    /// Draws the frame that shows at `time`, which must be less than the [`duration`](Self::duration).
    pub fn frame(&self, time: Duration) -> Result<Image, Error> {
        let picture = render::still(&self.inner, &self.settings, time, drop).map_err(Error::of)?.to_rgb();
        Ok(Image { width: picture.width(), height: picture.height(), rgb: picture.into_raw() })
    }

    /// Writes the episode, which appears whole or not at all.
    ///
    /// An `output` that ends in `.webm`, `.mov`, `.gif`, `.wav` or `.y4m` gets that format, and any other is an MP4. A
    /// GIF has [`Options::size`] too, so choose a small one.
    pub fn render(&self, output: impl AsRef<Path>) -> Result<(), Error> {
        self.render_with(output, &Cancel::new(), |_| {}).map(drop)
    }

    /// Like [`render`](Self::render), and can be followed and cancelled.
    ///
    /// `on_progress` is called at the start and after each frame, from any thread but never twice at once. The render
    /// waits for it, so keep it short. A cancelled render leaves `output` as it was, and its finished segments in the
    /// cache.
    pub fn render_with(
        &self,
        output: impl AsRef<Path>,
        cancel: &Cancel,
        on_progress: impl FnMut(Progress) + Send,
    ) -> Result<Rendered, Error> {
        match self.write(output.as_ref(), cancel, &ProgressCallback::new(on_progress)) {
            Ok(rendered) => Ok(rendered),
            Err(_) if cancel.is_cancelled() => Err(Error::cancellation()),
            Err(error) => Err(Error::of(error)),
        }
    }

    fn write(
        &self,
        path: &Path,
        cancel: &Cancel,
        progress: &ProgressCallback<impl FnMut(Progress) + Send>,
    ) -> report::Result<Rendered> {
        output::check(path, &self.inner.inputs())?;
        let mut report = Report::default();
        let settings = Settings { output: OutputFormat::of(path), ..self.settings.clone() };
        settings.check_format(self.duration(), &mut report)?;
        let renderer = Renderer::new(settings, cancel.0.clone(), &mut report)?;
        let plan = renderer.plan(&self.inner, Frames(0)..self.inner.timeline.frames)?;
        let reuse = renderer.render(&plan, path, progress)?;
        renderer.close()?;
        for warning in locked(&progress.warnings).drain(..) {
            report.add(warning);
        }
        Ok(Rendered {
            segments_rendered: reuse.rendered,
            segments_reused: reuse.reused,
            diagnostics: Diagnostic::all_of(&report),
        })
    }
}

impl Image {
    /// Writes the image as a PNG, which appears whole or not at all.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let Some(picture) = image::RgbImage::from_raw(self.width, self.height, self.rgb.clone()) else {
            let message = format!("cannot write `{}`: the image has too few pixels for its size", path.display());
            return Err(Error::of(report::Error::new(message)));
        };
        picture_file::save(path, &picture, image::ImageFormat::Png).map_err(Error::of)
    }
}
