//! A file's scenes, with their lengths.

use std::collections::BTreeMap;

use gen_lsp_types::{self as lsp, SymbolKind};
use serde_json::{Value, json};

use super::analysis::Analysis;
use super::client::Client;
use super::script::File;
use crate::base::units::{Frames, clock};

/// From a line that sets a location, itself or by an include, to the next.
#[derive(Default)]
struct Scene<'a> {
    locations: Vec<&'a str>,
    start: Option<Frames>,
    length: Frames,
}

pub fn symbols(analysis: &Analysis, file: &File, client: &Client) -> Vec<Value> {
    let Some(fps) = analysis.episode.as_ref().map(|episode| episode.timeline.fps) else { return Vec::new() };
    let scenes = scenes(analysis, file);
    let last_lines = scenes.keys().skip(1).map(|next| next - 1).chain([file.last_line()]);
    let mut symbols = Vec::new();
    for ((&line, scene), last_line) in scenes.iter().zip(last_lines) {
        let heading = file.text.range(file.line(line));
        let range = lsp::Range { end: file.text.position(file.line(last_line).end), ..heading };
        let length = clock(fps.duration(scene.length));
        let mut name = scene.locations.join(", ");
        if !client.shows_symbol_details {
            name += &format!(" ({length})");
        }
        let start = scene.start.map_or(String::new(), |start| format!(", from {}", clock(fps.duration(start))));
        let kind = SymbolKind::Namespace;
        symbols.push(if client.nests_symbols {
            json!({ "name": name, "kind": kind, "detail": length + &start, "range": range, "selectionRange": heading })
        } else {
            json!({ "name": name, "kind": kind, "location": { "uri": file.uri, "range": range } })
        });
    }
    symbols
}

/// By their first lines.
fn scenes<'a>(analysis: &'a Analysis, file: &File) -> BTreeMap<u32, Scene<'a>> {
    let mut scenes: BTreeMap<u32, Scene> = BTreeMap::new();
    let Some(episode) = &analysis.episode else { return scenes };
    let places: Vec<_> = episode.scenes.iter().map(|&(at, _)| at).collect();
    for ((_, name), line) in episode.scenes.iter().zip(analysis.lines_in(file, &places)) {
        // The protocol allows no symbol a blank name.
        let Some(line) = line.filter(|_| !name.trim().is_empty()) else { continue };
        let locations = &mut scenes.entry(line).or_default().locations;
        if !locations.contains(&name.as_str()) {
            locations.push(name);
        }
    }
    for (shot, line) in episode.timeline.shots.iter().zip(analysis.lines_in(file, &episode.causes)) {
        if let Some((_, scene)) = line.and_then(|line| scenes.range_mut(..=line).next_back()) {
            scene.start.get_or_insert(shot.start);
            scene.length += shot.length();
        }
    }
    scenes
}
