//! A line's pages as subtitles, with their emphasis and their speaker's colour.

use super::director::Director;
use super::timing::LineTiming;
use crate::model::cue::{Event, Speech};
use crate::model::spoken_line::SpokenLine;
use crate::model::timeline::{Subtitle, Words};
use crate::model::words::characters::one_line;

impl Director<'_> {
    /// Adds the subtitles of the current cue, whose shot is the next to be added.
    pub fn subtitle(&mut self, speaker: &str, timing: &LineTiming, mut style: Words) {
        let (Event::Say(Speech { text, emphasis, .. }) | Event::Narrate { text, emphasis, .. }) =
            &self.cues[self.index].event
        else {
            return;
        };
        if timing.pages.is_empty() {
            return;
        }
        let member = self.cast.get(speaker);
        if let Some(member) = member {
            style.ink = member.performer.settings.colour;
            style.colour = member.colour.or(style.ink).or(style.colour);
        }
        let first = self.timeline.subtitles.len();
        let now = self.timeline.frames;
        let fps = self.timeline.fps;
        self.lines.push(SpokenLine {
            at: self.at(),
            text: one_line(text),
            state: member.map(|member| member.state.clone()),
            speech: now + fps.frames(timing.heard.start)..now + fps.frames(timing.heard.end),
            pages: first..first + timing.pages.len(),
        });

        let texts: Vec<&str> = timing.pages.iter().map(|(_, page)| page.as_str()).collect();
        let emphases = emphasis.clone().unwrap_or_default().carried_to(text, &texts);
        for ((frames, page), emphasis) in timing.pages.iter().zip(emphases) {
            self.timeline.subtitles.push(Subtitle {
                start: now + frames.start,
                end: now + frames.end,
                speaker: speaker.to_owned(),
                words: Words { text: page.clone(), emphasis, ..style.clone() },
                reveal: Vec::new(),
            });
        }
    }
}
