//! The cache from outside: what a render says it reused, and what lies in the folder.

use std::path::PathBuf;

use serde::Deserialize;

use super::{Run, TestShow, files_under};

/// The segments of one `render --json`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub struct Reuse {
    #[serde(rename = "segments_rendered")]
    pub rendered: usize,
    #[serde(rename = "segments_reused")]
    pub reused: usize,
}

impl Reuse {
    #[track_caller]
    pub fn of(run: Run) -> Self {
        serde_json::from_value(run.ok().json()).unwrap()
    }
}

impl TestShow {
    /// Renders `script` to `out.mp4`.
    #[track_caller]
    pub fn reuse(&self, script: &str, options: &[&str]) -> Reuse {
        Reuse::of(self.try_render(script, &[options, &["--json"]].concat()))
    }

    /// The files in the cache that are large enough to hold something encoded.
    pub fn segments(&self) -> Vec<PathBuf> {
        let mut files = files_under(&self.cache());
        files.retain(|file| file.metadata().is_ok_and(|facts| facts.len() > 500));
        files
    }
}
