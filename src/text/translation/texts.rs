//! The texts of a script that are translated, each with the context that names its entry.

use std::collections::HashMap;

use super::twins::{self, Twins};
use crate::base::report::Span;
use crate::model::cue::{Cue, Event};
use crate::model::words::characters::one_line;
use crate::model::words::emphasis::{Emphasis, EmphasisedText};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextKind {
    Line,
    Card,
    Prompt,
    Option,
}

pub struct ScriptText {
    pub at: Span,
    pub kind: TextKind,
    /// Who says it, or what it is.
    pub owner: String,
    /// The owner, and from the second time that they have these words, a count. So it depends on no other text.
    pub context: String,
    /// As they are shown.
    pub words: EmphasisedText,
}

#[derive(Default)]
pub struct ScriptTexts {
    /// In the order of the script. A text that plays several times is here once.
    pub list: Vec<ScriptText>,
    pub(super) twins: Twins,
    by_place: HashMap<(Span, TextKind, String), usize>,
    repeats: HashMap<(String, String), usize>,
}

impl ScriptTexts {
    pub fn add_cues(&mut self, cues: &[Cue]) {
        let spoken = |text: &str, emphasis: &Option<Emphasis>| {
            EmphasisedText { text: text.to_owned(), emphasis: emphasis.clone().unwrap_or_default() }.one_line()
        };
        let written = |text: &str| EmphasisedText::plain(&as_written(text));
        for Cue { at, event } in cues {
            match event {
                Event::Say(speech) => {
                    self.add(*at, TextKind::Line, &speech.who.text, spoken(&speech.text, &speech.emphasis));
                }
                Event::Narrate { text, emphasis, .. } => {
                    self.add(*at, TextKind::Line, "narrator", spoken(text, emphasis))
                }
                Event::TitleCard { text, .. } => self.add(*at, TextKind::Card, "title card", written(text)),
                Event::Menu { prompt, options, .. } => {
                    if let Some(prompt) = prompt {
                        self.add(*at, TextKind::Prompt, "menu prompt", written(prompt));
                    }
                    for option in options {
                        self.add(*at, TextKind::Option, "menu option", written(option));
                    }
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, at: Span, kind: TextKind, owner: &str, words: EmphasisedText) {
        let place = (at, kind, words.text.clone());
        if words.text.is_empty() || self.by_place.contains_key(&place) {
            return;
        }
        let owner = one_line(owner);
        let count = self.repeats.entry((owner.clone(), words.text.clone())).or_default();
        *count += 1;
        let context = twins::context(&owner, *count);
        self.twins.add(&context, &words.text, None);
        self.by_place.insert(place, self.list.len());
        self.list.push(ScriptText { at, kind, owner, context, words });
    }

    /// The index in `list` of the text that a cue has.
    pub(super) fn find(&self, at: Span, kind: TextKind, text: &str) -> Option<usize> {
        let text = if kind == TextKind::Line { text.to_owned() } else { as_written(text) };
        self.by_place.get(&(at, kind, text)).copied()
    }

    /// The first card with this text.
    pub(super) fn find_card(&self, text: &str) -> Option<usize> {
        let text = as_written(text);
        self.list.iter().position(|card| card.kind == TextKind::Card && card.words.text == text)
    }
}

/// A caption's text, which keeps its line breaks.
fn as_written(text: &str) -> String {
    text.lines().map(one_line).collect::<Vec<_>>().join("\n").trim().to_owned()
}
