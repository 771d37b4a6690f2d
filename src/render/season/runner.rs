//! Loads a season's episodes one at a time, and surveys them: what is wrong, what is up to date, what is to be made.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::entry::PieceSummary;
use super::{EpisodeEntry, Status, episode_list, receipt};
use crate::assets::catalog::Catalog;
use crate::base::output::folder_of;
use crate::base::report::{Diagnostic, Error, Report, Result, Severity};
use crate::base::units::Frames;
use crate::episode::{self, AssetStores, Episode};
use crate::render::{Plan, Renderer, tasks};

/// Is told how a season is going, from any thread.
pub trait SeasonProgress: Sync {
    fn show(&self, report: &Report);
    fn news(&self, line: &str);
    /// Work is counted in frames of picture.
    fn start(&self, work: u64);
    /// `place` says where in the season the work was done.
    fn advance(&self, work: u64, place: &str);

    fn show_one(&self, diagnostic: Diagnostic) {
        let mut report = Report::default();
        report.add(diagnostic);
        self.show(&report);
    }
}

/// A last look at a planned episode before any work is spent on it.
pub type PlanCheck<'a> = &'a mut dyn FnMut(&EpisodeEntry, &Plan) -> Result<()>;

/// One renderer at work on many episodes.
pub struct SeasonRunner<'a> {
    pub renderer: &'a Renderer,
    pub progress: &'a dyn SeasonProgress,
    options: &'a episode::Options,
    strict: bool,
    stop: Arc<AtomicBool>,
    /// Only the asset folder that was used last is kept open: each holds decoded sound.
    stores: AssetStores,
    /// The folder that `stores` is for.
    assets_root: Option<PathBuf>,
    /// The first error of each asset folder that has been scanned.
    scanned: HashMap<Option<PathBuf>, Option<Error>>,
}

impl<'a> SeasonRunner<'a> {
    pub fn new(
        renderer: &'a Renderer,
        options: &'a episode::Options,
        strict: bool,
        stop: Arc<AtomicBool>,
        progress: &'a dyn SeasonProgress,
    ) -> Self {
        Self {
            renderer,
            progress,
            options,
            strict,
            stop,
            stores: AssetStores::default(),
            assets_root: None,
            scanned: HashMap::new(),
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// Checks every episode and shows its faults. Those that have none and are not up to date stay pending.
    pub fn survey(&mut self, episodes: &mut [EpisodeEntry], check_plan: PlanCheck) {
        let clashes = episode_list::clashes(episodes);
        for (entry, clash) in episodes.iter_mut().zip(clashes) {
            if self.is_stopped() {
                return;
            }
            let started = Instant::now();
            let episode = self.load(entry, true);
            if let Some(error) = clash {
                self.fail(entry, error);
            } else if let Some(episode) = episode
                && let Err(error) = self.survey_one(entry, &episode, check_plan)
            {
                self.fail(entry, error);
            }
            entry.record.seconds += started.elapsed().as_secs_f64();
        }
    }

    /// Surveys the pending episodes again after a change of backend, which changes their keys.
    pub fn survey_again(&mut self, episodes: &mut [EpisodeEntry]) {
        for entry in episodes.iter_mut().filter(|entry| entry.is_pending()) {
            if self.is_stopped() {
                return;
            }
            if let Some(episode) = self.load(entry, false)
                && let Err(error) = self.survey_one(entry, &episode, &mut |_, _| Ok(()))
            {
                self.fail(entry, error);
            }
        }
    }

    /// Plans an episode, and records whether it is up to date and which of its pieces the cache lacks.
    fn survey_one(&self, entry: &mut EpisodeEntry, episode: &Episode, check_plan: PlanCheck) -> Result<()> {
        let plan = self.plan(episode)?;
        entry.record.describe(&plan);
        let mut missing = HashSet::new();
        if let Some(checksum) = receipt::confirm(&entry.output, plan.key) {
            entry.record.status = Status::UpToDate;
            entry.record.checksum = Some(checksum.to_string());
            entry.record.segments_reused = plan.segments.len();
        } else {
            check_plan(entry, &plan)?;
            missing.extend(self.renderer.missing(tasks(&[&plan])).iter().map(|task| task.piece.key));
        }
        entry.pieces =
            plan.pieces().map(|piece| PieceSummary::of(&plan, piece, missing.contains(&piece.key))).collect();
        Ok(())
    }

    pub(super) fn plan<'e>(&self, episode: &'e Episode) -> Result<Plan<'e>> {
        self.renderer.plan(episode, Frames(0)..episode.timeline.frames)
    }

    /// `None` if the episode has an error, which is then shown and recorded.
    pub(super) fn load(&mut self, entry: &mut EpisodeEntry, show_warnings: bool) -> Option<Episode> {
        let folder_fault = self.open_assets(folder_of(&entry.script));
        let mut report = Report::new(self.strict);
        let episode = Episode::load(&entry.script, self.options, &mut self.stores, &mut report);
        if show_warnings || report.has_errors() {
            self.progress.show(&report);
        }
        let fault = first_error(&report).or(folder_fault);
        if let Some(error) = fault {
            entry.record.fail(&error);
            return None;
        }
        episode
    }

    /// What is wrong with an asset folder is shown once, but stops every episode that uses the folder.
    fn open_assets(&mut self, script_folder: &Path) -> Option<Error> {
        let root = self.options.assets.clone().or_else(|| Catalog::nearest_root(script_folder));
        if self.assets_root != root {
            self.assets_root = root.clone();
            self.stores = AssetStores::default();
        }
        let mut report = Report::new(self.strict);
        // A folder that cannot be opened at all is reported by each episode.
        self.stores.open(script_folder, self.options, &mut report).ok()?;
        let report_once = || {
            self.progress.show(&report);
            first_error(&report)
        };
        self.scanned.entry(root).or_insert_with(report_once).clone()
    }

    /// An episode that Ctrl-C cut short has no fault, and stays pending.
    pub(super) fn fail(&self, entry: &mut EpisodeEntry, error: Error) {
        if !self.is_stopped() {
            entry.record.fail(&error);
            let message = format!("{}: {}", entry.name(), error.message);
            self.progress.show_one(Error { message, ..error }.into());
        }
    }
}

fn first_error(report: &Report) -> Option<Error> {
    let first = report.diagnostics().into_iter().find(|diagnostic| diagnostic.severity == Severity::Error)?;
    let place = first.span.map(|span| {
        let sources = &report.sources;
        format!("{}:{}:{}: ", sources.path(span.source).display(), sources.line(span), sources.column(span))
    });
    Some(Error::new(place.unwrap_or_default() + &first.message))
}
