//! What is kept of an episode for the whole run. Its timeline is not: a season of those might not fit in memory.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::base::digest::Digest;
use crate::base::report::Error;
use crate::render::{Piece, Plan};

pub struct EpisodeEntry {
    pub script: PathBuf,
    pub output: PathBuf,
    pub record: Record,
    /// Empty until the episode has been surveyed, and if it has a fault.
    pub pieces: Vec<PieceSummary>,
}

impl EpisodeEntry {
    pub fn new(script: PathBuf, output_folder: &Path) -> Self {
        let mut name = script.file_stem().unwrap_or_default().to_owned();
        name.push(".mp4");
        Self { output: output_folder.join(name), script, record: Record::default(), pieces: Vec::new() }
    }

    pub fn name(&self) -> String {
        self.script.file_name().unwrap_or(self.script.as_os_str()).to_string_lossy().into_owned()
    }

    pub fn is_pending(&self) -> bool {
        self.record.status == Status::Pending
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// Its MP4 is still to be made.
    #[default]
    Pending,
    Rendered,
    UpToDate,
    Failed,
}

/// An episode's row in the summary.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    pub status: Status,
    pub frames: Option<u64>,
    pub seed: Option<u64>,
    /// Its share of the run's time.
    pub seconds: f64,
    pub segments_rendered: usize,
    pub segments_reused: usize,
    /// The BLAKE3 hash of the MP4.
    pub checksum: Option<String>,
    pub error: Option<String>,
}

impl Record {
    pub fn describe(&mut self, plan: &Plan) {
        self.frames = Some(plan.length().0);
        self.seed = Some(plan.episode.timeline.seed);
    }

    pub fn fail(&mut self, error: &Error) {
        self.status = Status::Failed;
        self.error = Some(error.message.clone());
    }
}

/// As much of a [`Piece`] as is needed to assign it to a machine.
#[derive(Clone, Copy)]
pub struct PieceSummary {
    pub key: Digest,
    /// Its key in the cache, if that is known yet.
    pub entry: Option<Digest>,
    pub cost: u64,
    pub is_segment: bool,
    /// The first bytes of its first clips' digests. Sorting by these brings together pieces that share plates.
    pub clips: [u32; 3],
    /// Whether it has to be made: its episode is due, and the cache lacks it.
    pub missing: bool,
}

impl PieceSummary {
    pub fn of(plan: &Plan, piece: &Piece, missing: bool) -> Self {
        let clip = |n: usize| piece.clips.get(n).map_or(0, |clip| u32::from_be_bytes(clip.0.as_chunks().0[0]));
        Self {
            key: piece.key,
            entry: plan.entry(piece),
            cost: piece.cost(),
            is_segment: piece.is_segment(),
            clips: [0, 1, 2].map(clip),
            missing,
        }
    }
}

/// Each distinct piece that is still to be made.
pub fn unmade(episodes: &[EpisodeEntry]) -> impl Iterator<Item = &PieceSummary> {
    let mut seen = HashSet::new();
    episodes.iter().flat_map(|entry| &entry.pieces).filter(move |piece| piece.missing && seen.insert(piece.key))
}
