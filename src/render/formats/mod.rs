//! The outputs that are not an MP4: WebM, MOV, GIF, WAV, Y4M, and the clips and stems of an export.
//!
//! VP9 and GIF are made in segments and cached, as H.264 is. ProRes and Y4M would crowd everything else out of the cache,
//! so they go straight into their files.

mod checks;
mod editing;
mod movie;
mod segments;
mod sound;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use super::{Plan, Progress, Renderer, Reuse};
use crate::base::output::Draft;
use crate::base::report::{Error, Result};
use crate::media::output_format::OutputFormat;
use crate::media::{gif, y4m};
use segments::segment_tasks;

/// A file that is being written.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    /// Where it is until it is whole.
    pub draft: &'a Path,
    /// The name that errors give.
    pub shown: &'a Path,
}

impl Renderer {
    pub(super) fn render_other_format(&self, plan: &Plan, output: &Path, progress: &dyn Progress) -> Result<Reuse> {
        self.with_cpu_fallback(plan, progress, |plan| {
            let draft = Draft::create(output)?;
            let file = Destination { draft: draft.path(), shown: output };
            let reuse = match self.settings.output {
                OutputFormat::WebM => self.write_webm(plan, file, progress)?,
                OutputFormat::Mov => self.pool.install(|| self.write_mov(plan, file, progress))?,
                OutputFormat::Y4m => self.pool.install(|| self.write_y4m(plan, file, progress))?,
                OutputFormat::Gif => self.write_gif(plan, file, progress)?,
                OutputFormat::Wav => self.write_wav(plan, file, progress)?,
                OutputFormat::Mp4 => unreachable!("`render` writes an MP4 itself"),
            };
            self.go_on(plan)?;
            draft.publish()?;
            Ok(reuse)
        })
    }

    fn write_y4m(&self, plan: &Plan, file: Destination, progress: &dyn Progress) -> Result<Reuse> {
        progress.begin(&segment_tasks(plan));
        let failed = |error| Error::io("write", file.shown, &error);
        let mut out = File::create(file.draft).map_err(failed)?;
        out.write_all(&y4m::header(self.settings.size, plan.episode.timeline.fps)).map_err(failed)?;
        let write = |picture: &_| out.write_all(&y4m::frame(picture)).map_err(failed);
        self.draw_segments(plan, &plan.segments, progress, write)?;
        Ok(Reuse { rendered: plan.segments.len(), reused: 0 })
    }

    fn write_gif(&self, plan: &Plan, file: Destination, progress: &dyn Progress) -> Result<Reuse> {
        let reuse = self.make_segments(plan, progress)?;
        let failed = |error| Error::io("write", file.shown, &error);
        let out = BufWriter::new(File::create(file.draft).map_err(failed)?);
        let mut writer = gif::Writer::new(out, self.settings.size, plan.episode.timeline.fps).map_err(failed)?;
        self.read_segments(plan, &plan.segments, |packet, start| writer.push(packet, start).map_err(failed))?;
        writer.finish(plan.length()).map_err(failed)?;
        Ok(reuse)
    }
}
