//! An episode as an OpenTimelineIO document.

use serde_json::{Value, json};

use super::layout::Layout;
use crate::base::units::{Fps, Frames};
use crate::model::timeline::{Chapter, Shot, Timeline};
use crate::sound::Stem;

/// The most characters of a speech that go into its clip's name.
const LONGEST_QUOTE: usize = 40;

pub fn document(timeline: &Timeline, layout: &Layout) -> Value {
    let fps = timeline.fps;
    let mut shots = Vec::new();
    for (shot, file) in timeline.shots.iter().zip(&layout.clips) {
        let mut clip = clip(&shot_name(timeline, shot), &layout.url(file), shot.length(), fps);
        let origin = json!({ "line": shot.line, "file": shot.file, "kind": shot.kind, "location": shot.location });
        clip["metadata"] = json!({ "foreigners": origin });
        shots.push(clip);
    }
    let mut tracks = vec![track("Shots", "Video", shots)];
    for (stem, file) in Stem::ALL.iter().zip(&layout.stems) {
        tracks.push(track(stem.name(), "Audio", vec![clip(stem.name(), &layout.url(file), timeline.frames, fps)]));
    }
    let mut stack = item("Stack.1", "Tracks");
    stack["children"] = tracks.into();
    stack["markers"] = scenes(timeline).iter().map(|scene| marker(scene, fps)).collect();
    json!({
        "OTIO_SCHEMA": "Timeline.1",
        "name": layout.name.to_string_lossy(),
        "metadata": { "foreigners": { "seed": timeline.seed.to_string() } },
        "global_start_time": time(Frames(0), fps),
        "tracks": stack,
    })
}

/// Where the clips of a document's first track are.
pub fn clip_urls(document: &Value) -> impl Iterator<Item = &str> {
    let clips = document["tracks"]["children"][0]["children"].as_array().into_iter().flatten();
    clips.filter_map(|clip| clip["media_references"]["DEFAULT_MEDIA"]["target_url"].as_str())
}

/// An episode that stays in one location has no chapters, and is one scene.
fn scenes(timeline: &Timeline) -> Vec<Chapter> {
    if !timeline.chapters.is_empty() {
        return timeline.chapters.clone();
    }
    let location = timeline.shots.iter().find_map(|shot| shot.location.clone());
    Vec::from_iter(location.map(|title| Chapter { start: Frames(0), end: timeline.frames, title }))
}

/// Who speaks and their first words, or else the kind of shot.
fn shot_name(timeline: &Timeline, shot: &Shot) -> String {
    let Some(subtitle) = timeline.subtitles_in(shot.start..shot.end).first() else {
        return shot.kind.name().to_owned();
    };
    let text = &subtitle.words.text;
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{}: {}…", subtitle.speaker, text[..end].trim_end()),
        None => format!("{}: {text}", subtitle.speaker),
    }
}

/// What stacks, tracks and clips all have.
fn item(schema: &str, name: &str) -> Value {
    json!({
        "OTIO_SCHEMA": schema,
        "name": name,
        "metadata": {},
        "source_range": null,
        "effects": [],
        "markers": [],
        "enabled": true,
    })
}

fn track(name: &str, kind: &str, clips: Vec<Value>) -> Value {
    let mut track = item("Track.1", name);
    track["kind"] = kind.into();
    track["children"] = clips.into();
    track
}

/// The whole of a file.
fn clip(name: &str, url: &str, length: Frames, fps: Fps) -> Value {
    let whole = range(Frames(0), length, fps);
    let reference = json!({
        "OTIO_SCHEMA": "ExternalReference.1",
        "name": url.rsplit('/').next(),
        "metadata": {},
        "available_range": whole,
        "target_url": url,
    });
    let mut clip = item("Clip.2", name);
    clip["source_range"] = whole;
    clip["media_references"] = json!({ "DEFAULT_MEDIA": reference });
    clip["active_media_reference_key"] = "DEFAULT_MEDIA".into();
    clip
}

fn marker(scene: &Chapter, fps: Fps) -> Value {
    json!({
        "OTIO_SCHEMA": "Marker.2",
        "name": scene.title,
        "metadata": {},
        "color": "BLUE",
        "marked_range": range(scene.start, scene.end - scene.start, fps),
    })
}

fn range(start: Frames, length: Frames, fps: Fps) -> Value {
    json!({ "OTIO_SCHEMA": "TimeRange.1", "start_time": time(start, fps), "duration": time(length, fps) })
}

fn time(frames: Frames, fps: Fps) -> Value {
    let rate = f64::from(fps.numerator()) / f64::from(fps.denominator());
    json!({ "OTIO_SCHEMA": "RationalTime.1", "rate": rate, "value": frames.0 as f64 })
}
