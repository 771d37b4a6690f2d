//! SubRip and WebVTT files beside an episode, one for each language.

use std::path::{Path, PathBuf};

use super::Plan;
use crate::base::output::Draft;
use crate::base::report::Result;
use crate::base::units::Fps;
use crate::episode::Episode;
use crate::model::timeline::Subtitle;

/// The original's file is the one that was named. Beside `pilot.srt`, a translation's is `pilot.fr.srt`.
pub fn paths(named: &Path, episode: &Episode) -> Vec<PathBuf> {
    let mut paths = vec![named.to_owned()];
    for language in episode.languages() {
        let mut name = named.file_stem().unwrap_or_default().to_owned();
        name.push(format!(".{language}"));
        if let Some(extension) = named.extension() {
            name.push(".");
            name.push(extension);
        }
        paths.push(named.with_file_name(name));
    }
    paths
}

/// The files, whole but not yet in their places.
pub fn drafts(named: Option<&Path>, write: fn(&[Subtitle], Fps) -> String, plan: &Plan) -> Result<Vec<Draft>> {
    let Some(named) = named else { return Ok(Vec::new()) };
    let mut drafts = Vec::new();
    for (path, track) in paths(named, plan.episode).iter().zip(plan.episode.text_tracks(&plan.frames)) {
        drafts.push(Draft::holding(path, write(&track.subtitles, plan.episode.timeline.fps).as_bytes())?);
    }
    Ok(drafts)
}
