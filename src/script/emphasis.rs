//! Turns the stars in a script's lines into emphasis, for a show that asks for it.

use crate::base::report::{Sources, Span};
use crate::model::cue::{Cues, Event, Speech};
use crate::model::words::emphasis::Emphasis;
use crate::model::words::marks;

/// Words as they were typed.
struct Part<'c> {
    at: Span,
    text: &'c mut String,
    emphasis: &'c mut Option<Emphasis>,
}

pub fn read_emphasis(cues: &mut Cues, sources: &Sources) {
    let mut parts = Vec::new();
    for cue in &mut cues.list {
        if let Event::Say(Speech { text, emphasis, .. }) | Event::Narrate { text, emphasis, .. } = &mut cue.event
            && emphasis.is_none()
        {
            parts.push(Part { at: cue.at, text, emphasis });
        }
    }
    let goes_on = |one: &Part, next: &Part| {
        one.at.source == next.at.source && one.at < next.at && sources.line(one.at) == sources.line(next.at)
    };
    for line in parts.chunk_by_mut(goes_on) {
        let typed: Vec<&str> = line.iter().map(|part| part.text.as_str()).collect();
        let read = marks::read_parts(&typed);
        for (part, read) in line.iter_mut().zip(read) {
            // A part of stars alone would be left with no words, and so with no shot.
            if !read.text.trim().is_empty() {
                *part.text = read.text;
                *part.emphasis = Some(read.emphasis);
            }
        }
    }
}
