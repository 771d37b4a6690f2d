//! Cues as a script runs, with a lower bound on their length, so that an endless one is refused early.

use std::time::Duration;

use super::MOST_CUES;
use crate::base::report::{Diagnostic, Span};
use crate::base::units::MAX_EPISODE;
use crate::model::cue::{Cue, Event, Speech};

#[derive(Default)]
pub struct CueList {
    pub cues: Vec<Cue>,
    least: Duration,
}

impl CueList {
    /// Adds a cue. The error says which limit it passes; the cure depends on the language.
    pub fn push(&mut self, at: Span, event: Event) -> Result<(), Diagnostic> {
        self.least = self.least.saturating_add(least_length(&event));
        self.cues.push(Cue { at, event });
        let message = if self.least > MAX_EPISODE {
            format!("the episode is too long: the limit is {} hours", MAX_EPISODE.as_secs() / 3600)
        } else if self.cues.len() > MOST_CUES {
            format!("the episode is too long: the limit is {MOST_CUES} cues")
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(message).at(at).label("it passes the limit here"))
    }

    /// Whether any cue puts a picture on screen.
    pub fn shows_something(&self) -> bool {
        self.cues.iter().any(|cue| match &cue.event {
            Event::TitleCard { .. } | Event::Transition { .. } | Event::Act { .. } | Event::Cutaway { .. } => true,
            event => !least_length(event).is_zero(),
        })
    }
}

/// No schedule makes the event shorter than this, at the usual pace of speech.
pub fn least_length(event: &Event) -> Duration {
    match event {
        Event::Say(Speech { text, .. }) | Event::Narrate { text, .. } => {
            let words = text.split_whitespace().filter(|word| word.contains(char::is_alphanumeric)).count();
            // A subtitle page holds 84 characters and stays for 5/6 s, however few words they make.
            let pages = text.chars().filter(|letter| letter.is_alphanumeric()).count() / 84;
            Duration::from_millis((400 * words).max(800 * pages).max(500) as u64)
        }
        Event::Beat { .. } => Duration::from_secs(2),
        Event::Pause(duration) => *duration,
        Event::TitleCard { duration, .. } | Event::Transition { duration, .. } | Event::Camera { duration, .. } => {
            duration.unwrap_or_default()
        }
        _ => Duration::ZERO,
    }
}
