//! An episode for a video editor: an OpenTimelineIO file, its clips and stems, and the subtitles.

mod layout;
mod otio;

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::PathBuf;

pub use layout::Layout;

use crate::base::output::{Draft, DraftFolder};
use crate::base::report::Result;
use crate::render::formats::Destination;
use crate::render::{Plan, Progress, Renderer, Reuse, sidecars};
use crate::text::sidecar;

/// Nothing in the folder changes until every file is whole. The plan is of the whole episode.
pub fn write(renderer: &Renderer, plan: &Plan, layout: &Layout, progress: &dyn Progress) -> Result<Reuse> {
    let timeline = &plan.episode.timeline;
    let document = format!("{:#}\n", otio::document(timeline, layout));
    let document = Draft::holding(&layout.timeline(), document.as_bytes())?;
    let subtitles = sidecars::drafts(Some(&layout.subtitles()), sidecar::srt, plan)?;

    let media = DraftFolder::create(&layout.media_folder())?;
    let names = layout.media_files();
    let paths = Vec::from_iter(names.iter().map(|name| (media.path().join(name), layout.media_folder().join(name))));
    let files = Vec::from_iter(paths.iter().map(|(draft, shown)| Destination { draft, shown }));
    let (clips, stems) = files.split_at(layout.clips.len());
    let reuse =
        renderer.with_cpu_fallback(plan, progress, |plan| renderer.write_for_editing(plan, clips, stems, progress))?;

    let left_over = left_over_clips(layout);
    media.publish(&names)?;
    subtitles.into_iter().try_for_each(Draft::publish)?;
    document.publish()?;
    for clip in left_over {
        // One that an editor holds open does no harm where it is.
        let _ = fs::remove_file(clip);
    }
    Ok(reuse)
}

/// The clips that an earlier export of the script wrote here, and that this one does not replace.
fn left_over_clips(layout: &Layout) -> Vec<PathBuf> {
    let Ok(file) = File::open(layout.timeline()) else { return Vec::new() };
    let earlier = serde_json::from_reader(BufReader::new(file)).unwrap_or_default();
    let current: HashSet<&str> = layout.clips.iter().map(String::as_str).collect();
    let clips = otio::clip_urls(&earlier).filter_map(|url| layout.clip_at(url));
    clips.filter(|clip| !current.contains(clip)).map(|clip| layout.media_folder().join(clip)).collect()
}
