//! From an episode to an MP4: plan its pieces, make those that the cache lacks, and join them.

pub mod cache;
mod fallback;
pub mod formats;
mod join;
mod memory_budget;
mod plan;
mod queue;
mod read_ahead;
pub mod season;
mod segment;
mod segment_frames;
mod settings;
pub mod sidecars;
mod silhouettes;
mod soft_subtitles;
mod sound_gain;
mod sound_plan;
mod sound_track;
mod still;
mod system_memory;
mod work;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use plan::{Piece, Plan};
pub use queue::split_by_cost;
pub use settings::{DEFAULT_LOUDNESS, MOST_JOBS, Settings, Subtitles};
pub use still::still;
pub use work::{Progress, Task, tasks};

use crate::base::report::{Diagnostic, Error, Report, Result};
use crate::media::output_format::OutputFormat;
use crate::picture::Compositor;
use cache::Cache;

/// Workers, plates and a cache, for any number of episodes to share.
pub struct Renderer {
    pub settings: Settings,
    pub compositor: Compositor,
    pub cache: Cache,
    pool: rayon::ThreadPool,
    workers: queue::Workers,
    /// Set from outside to end the work at the next frame.
    stop: Arc<AtomicBool>,
}

/// How many of an episode's segments were made, and how many were found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reuse {
    pub rendered: usize,
    pub reused: usize,
}

impl Reuse {
    /// `made` may hold other plans' tasks too.
    pub fn of(plan: &Plan, made: &[Task]) -> Self {
        let rendered = made.iter().filter(|task| std::ptr::eq(task.plan, plan) && task.piece.is_segment()).count();
        Self { rendered, reused: plan.segments.len() - rendered }
    }
}

impl Renderer {
    /// A cache that cannot be written to is a warning in the report.
    pub fn new(settings: Settings, stop: Arc<AtomicBool>, report: &mut Report) -> Result<Self> {
        let shares = settings.shares();
        let compositor = Compositor::new(settings.backend, shares.plates)?;
        let lasting = settings.cache.as_deref().and_then(|folder| {
            let warn = |error: Error| {
                let warning = Diagnostic::warning(format!("{}; rendering without it", error.message));
                report
                    .add(warning.help("name a folder that can be written to with `--cache-dir`, or use `--no-cache`"));
            };
            Cache::open(folder).map_err(warn).ok()
        });
        let cache = lasting.map_or_else(Cache::scratch, Ok)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.jobs).build();
        let pool = pool.map_err(|error| {
            Error::new(format!("cannot start {} jobs: {error}", settings.jobs)).help("lower `--jobs`")
        })?;
        Ok(Self { settings, compositor, cache, pool, workers: queue::Workers::new(shares.workers), stop })
    }

    pub fn render(&self, plan: &Plan, output: &Path, progress: &dyn Progress) -> Result<Reuse> {
        if self.settings.output != OutputFormat::Mp4 {
            return self.render_other_format(plan, output, progress);
        }
        if let Some(warning) = self.compositor.take_warning() {
            progress.warn(warning);
        }
        let tasks = tasks(&[plan]);
        self.measure_sound(&tasks);
        let missing = self.missing(tasks);
        self.fill(&missing, progress);
        if self.must_redo_on_cpu(plan) {
            return self.render(&self.plan(plan.episode, plan.frames.clone())?, output, progress);
        }
        self.go_on(plan)?;
        self.join(plan, output)?.publish()?;
        Ok(Reuse::of(plan, &missing))
    }

    /// Lets go of the cache's entries and brings the cache down to its size.
    pub fn close(self) -> Result<()> {
        let folder = self.cache.lasting_folder().map(Path::to_owned);
        drop(self.cache);
        folder.map_or(Ok(()), |folder| cache::trim(&folder, self.settings.cache_size).map(drop))
    }
}
