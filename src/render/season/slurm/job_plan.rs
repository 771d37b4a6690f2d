//! The plan file: what a task needs to plan its episodes again, and to check that it gets what the submitter got.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::ops::Range;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{JobStage, SubmissionFolder};
use crate::base::digest::{BUILD, Digest};
use crate::base::report::{Error, Result};
use crate::media;
use crate::render::season::{EpisodeEntry, Share, unmade};
use crate::render::{Plan, Renderer, split_by_cost};

const SUBMIT_AGAIN: &str = "submit the season again, and leave its files alone until the jobs have ended";
/// A task is worth starting for one segment, or for this many pieces of sound.
const SOUND_A_TASK: usize = 16;

#[derive(Serialize, Deserialize)]
pub struct JobPlan {
    #[serde(rename = "maker")]
    pub software: Software,
    pub invocation: Invocation,
    /// The episodes that are due.
    pub episodes: Vec<PlannedEpisode>,
    /// How many of the pieces that are to be made are segments.
    pub segments: usize,
    fills: Vec<FillTask>,
    /// For each joining task, its episodes.
    joins: Vec<Range<usize>>,
}

/// The submitter's command, and what it took from its environment.
#[derive(Serialize, Deserialize)]
pub struct Invocation {
    pub arguments: Vec<OsString>,
    pub directory: OsString,
    pub seed: Option<u64>,
    /// What `--input` held: it may have been a pipe.
    pub input: Vec<u8>,
    pub cache: OsString,
    pub cache_size: u64,
}

#[derive(Serialize, Deserialize)]
struct FillTask {
    pieces: BTreeMap<String, u64>,
    episodes: Vec<usize>,
}

impl JobPlan {
    /// `episodes` are the pending entries that `planned` describes. Neither array gets more than `tasks` tasks.
    pub fn new(
        software: Software,
        invocation: Invocation,
        planned: Vec<PlannedEpisode>,
        episodes: &[EpisodeEntry],
        tasks: usize,
    ) -> Self {
        let segments = unmade(episodes).filter(|piece| piece.is_segment).count();
        let mut job_plan =
            Self { software, invocation, episodes: planned, segments, fills: Vec::new(), joins: Vec::new() };
        job_plan.divide(episodes, tasks);
        job_plan
    }

    /// Divides the work among at most `tasks` tasks in each array.
    pub(super) fn divide(&mut self, episodes: &[EpisodeEntry], tasks: usize) {
        // With no filling task at all, the joining tasks make what little sound is missing.
        let sound = unmade(episodes).count() - self.segments;
        let shares = Share::split(episodes, |piece| piece.missing, tasks.min(self.segments.max(sound / SOUND_A_TASK)));
        let task = |share: Share| FillTask {
            pieces: share.pieces.iter().map(|(key, &cost)| (key.to_string(), cost)).collect(),
            episodes: share.episodes,
        };
        self.fills = shares.into_iter().filter(|share| !share.pieces.is_empty()).map(task).collect();
        let lengths: Vec<u64> = episodes.iter().filter_map(|entry| entry.record.frames).collect();
        self.joins =
            split_by_cost(&lengths, tasks.min(lengths.len())).into_iter().filter(|run| !run.is_empty()).collect();
    }

    pub fn read(folder: &SubmissionFolder) -> Result<Self> {
        #[derive(Deserialize)]
        struct PlanHead {
            maker: BuildOnly,
        }
        #[derive(Deserialize)]
        struct BuildOnly {
            build: String,
        }
        let path = folder.plan();
        let unreadable = |error| Error::io("read the plan", &path, &error).help(SUBMIT_AGAIN);
        let bytes = fs::read(&path).map_err(unreadable)?;
        // Another version's plan may have another form, so the version is read first.
        let head: PlanHead = serde_json::from_slice(&bytes).map_err(|error| unreadable(error.into()))?;
        require_same("program version", &head.maker.build, BUILD)?;
        serde_json::from_slice(&bytes).map_err(|error| unreadable(error.into()))
    }

    pub fn tasks(&self, stage: JobStage) -> usize {
        match stage {
            JobStage::Fill => self.fills.len(),
            JobStage::Join => self.joins.len(),
        }
    }

    /// A joining task's share has episodes and no pieces.
    pub fn share(&self, stage: JobStage, index: usize) -> Option<Share> {
        match stage {
            JobStage::Fill => self.fills.get(index).map(|task| Share {
                pieces: task.pieces.iter().filter_map(|(key, &cost)| Some((Digest::from_hex(key)?, cost))).collect(),
                episodes: task.episodes.clone(),
            }),
            JobStage::Join => {
                self.joins.get(index).map(|run| Share { episodes: run.clone().collect(), ..Share::default() })
            }
        }
    }

    /// The work of all filling tasks.
    pub fn cost(&self) -> u64 {
        self.fills.iter().flat_map(|task| task.pieces.values()).sum()
    }
}

/// The software that makes the pieces.
#[derive(Serialize, Deserialize)]
pub struct Software {
    build: String,
    ffmpeg: String,
    backend: String,
}

impl Software {
    pub fn of(renderer: &Renderer) -> Self {
        let backend = renderer.compositor.adapter().unwrap_or(renderer.compositor.backend()).to_owned();
        Self { build: BUILD.to_owned(), ffmpeg: media::version(), backend }
    }

    pub fn confirm(&self, renderer: &Renderer) -> Result<()> {
        let here = Self::of(renderer);
        require_same("FFmpeg version", &self.ffmpeg, &here.ffmpeg)?;
        require_same("backend", &self.backend, &here.backend)
    }
}

fn require_same(what: &str, planned: &str, here: &str) -> Result<()> {
    if planned == here {
        return Ok(());
    }
    Err(Error::new(format!("the {what} is different from the plan's: {here} on this node, {planned} in the plan"))
        .help("every node must have the same as the machine that submits; then submit the season again"))
}

/// An episode as the submitter found it.
#[derive(Serialize, Deserialize)]
pub struct PlannedEpisode {
    pub script: OsString,
    key: String,
    /// The digest of each file, by the words that name it.
    inputs: BTreeMap<String, String>,
}

impl PlannedEpisode {
    pub fn of(script: &Path, plan: &Plan) -> Result<Self> {
        let episode = plan.episode;
        let mut inputs = BTreeMap::new();
        for (kind, files) in
            [("script", &episode.scripts), ("font", &episode.store.font_files), ("translation", &episode.translations)]
        {
            for file in files {
                inputs.insert(format!("the {kind} `{}`", file.display()), Digest::of_file(file)?.to_string());
            }
        }
        for asset in episode.assets().into_iter().filter(|asset| asset.drawing().is_none()) {
            inputs.insert(format!("the asset `{asset}`"), episode.store.digest(asset)?.to_string());
        }
        Ok(Self { script: script.into(), key: plan.key.to_string(), inputs })
    }

    /// Fails, naming what differs, unless `plan` was made from the same files and comes to the same MP4.
    pub fn confirm(&self, plan: &Plan) -> Result<()> {
        let here = Self::of(self.script.as_ref(), plan)?;
        let names = || self.inputs.keys().chain(here.inputs.keys());
        let digests = |name: &String| (self.inputs.get(name), here.inputs.get(name));
        // An edited script picks other assets, so a file that both plans have is the likelier cause.
        let changed = names().find(|name| matches!(digests(name), (Some(then), Some(now)) if then != now));
        let unmatched = names().find(|name| self.inputs.get(*name) != here.inputs.get(*name));
        let message = match (changed, unmatched) {
            (Some(name), _) => format!("{name} is different from the plan's"),
            (None, Some(name)) if self.inputs.contains_key(name) => format!("{name} is in the plan, but not used here"),
            (None, Some(name)) => format!("{name} is used here, but is not in the plan"),
            (None, None) if here.key == self.key => return Ok(()),
            (None, None) => "a `.toml` file, a system font or the encoder is different from the plan's".to_owned(),
        };
        Err(Error::new(message).help(SUBMIT_AGAIN))
    }
}
