//! When a line plays, what its picture is, and what the name under the cursor offers.

use std::path::Path;
use std::sync::Arc;

use gen_lsp_types::{self as lsp, Contents, MarkupContent, MarkupKind};

use super::analysis::{Analysis, Cursor, LineShots};
use super::uri;
use crate::base::units::{Frames, clock};
use crate::episode::Episode;
use crate::script::mentions::{Mention, Slot};
use crate::script::vocabulary;

/// A hover that still lacks its picture, which takes too long to draw between two keystrokes.
pub struct Hover {
    /// Plain text.
    paragraphs: Vec<String>,
    range: Option<lsp::Range>,
    /// The frame to show.
    pub still: Option<(Arc<Episode>, Frames)>,
}

pub fn at(cursor: Cursor) -> Option<Hover> {
    let analysis = cursor.analysis;
    let mention = analysis.script.mention_at(cursor.file, cursor.position);
    let mut hover =
        Hover { paragraphs: Vec::new(), range: mention.map(|(span, _)| analysis.script.range(span)), still: None };
    let takes_effect = mention.is_some_and(|(_, mention)| !matches!(mention.slot, Slot::Opening { .. }));
    if let Some(episode) = &analysis.episode
        && let Some(shots) = cursor.shots().filter(|shots| shots.is_own || takes_effect)
    {
        let shot = &episode.timeline.shots[shots.nearest];
        hover.still = Some((episode.clone(), shot.start + Frames(shot.length().0 / 2)));
        hover.paragraphs.push(timing(episode, &shots));
    }
    hover.paragraphs.extend(mention.and_then(|(_, mention)| describe(analysis, mention)));
    (!hover.paragraphs.is_empty()).then_some(hover)
}

fn timing(episode: &Episode, shots: &LineShots) -> String {
    let timeline = &episode.timeline;
    let start = timeline.fps.duration(timeline.shots[shots.first].start);
    let end = timeline.fps.duration(timeline.shots[shots.last].end);
    let shot = &timeline.shots[shots.nearest];
    let time = match shots.is_own {
        true => format!("{} to {} ({:.1} s)", clock(start), clock(end), (end - start).as_secs_f64()),
        false => format!("From {}", clock(start)),
    };
    let place = shot.location.as_ref().map_or(String::new(), |location| format!(" · {location}"));
    format!("{time} · {}{place}", shot.kind.name())
}

fn describe(analysis: &Analysis, mention: &Mention) -> Option<String> {
    let name = &mention.name;
    match &mention.slot {
        Slot::Character | Slot::Alias { .. } => {
            let (name, character) = analysis.character(name)?;
            Some(format!("States of {name}: {}", listed(character.states.keys())))
        }
        Slot::Tag | Slot::State => {
            let speaker = mention.speaker.as_deref().and_then(|speaker| analysis.character(speaker));
            match speaker.and_then(|(_, character)| character.states.get(name)) {
                Some(state) => {
                    let variants = state.clips.values().flatten().map(|clip| &clip.name);
                    Some(format!("Variants of {name}: {}", listed(variants)))
                }
                None => vocabulary::example(name).map(|example| format!("A directive, as in {example}")),
            }
        }
        Slot::Value(key) => Some(analysis.file_named(key, mention)?.asset.to_string()),
        _ => None,
    }
}

fn listed<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let mut names: Vec<_> = names.map(String::as_str).collect();
    names.sort();
    names.dedup();
    names.join(", ")
}

impl Hover {
    pub fn into_plain_text(self) -> lsp::Hover {
        let value = self.paragraphs.join("\n");
        lsp::Hover {
            contents: Contents::MarkupContent(MarkupContent { kind: MarkupKind::PlainText, value }),
            range: self.range,
        }
    }

    pub fn into_markdown(self, thumbnail: Option<&Path>) -> lsp::Hover {
        let picture = thumbnail.map(|path| format!("![The shot]({})", uri::from_path(path)));
        let paragraphs: Vec<_> = self.paragraphs.iter().map(|text| escaped(text)).chain(picture).collect();
        let value = paragraphs.join("\n\n");
        lsp::Hover {
            contents: Contents::MarkupContent(MarkupContent { kind: MarkupKind::Markdown, value }),
            range: self.range,
        }
    }
}

/// Names are the writer's text, and must not become links or emphasis.
fn escaped(text: &str) -> String {
    let mut markdown = String::new();
    for letter in text.chars() {
        if r"\`*_[]<>&~".contains(letter) {
            markdown.push('\\');
        }
        markdown.push(letter);
    }
    markdown
}
