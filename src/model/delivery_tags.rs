//! Which words each `[pace: …]` and `[voice: …]` is for.
//!
//! A tag holds from its place to the end of its line. One at the end of a line is for all of that line, and one that
//! stands by itself is for the next. One in a character's dialogue never reaches another's words.

use super::cue::{Cue, Delivery, Event, NARRATOR, Name, Speech};
use crate::base::report::Report;

/// The tags that are in force, each with the index of its cue.
#[derive(Clone, Copy, Default)]
pub struct Tags<'a> {
    pub pace: Option<(usize, f32)>,
    pub voice: Option<(usize, &'a Name)>,
}

impl<'a> Tags<'a> {
    fn read(&mut self, index: usize, event: &'a Event) {
        match event {
            Event::Delivery { how: Delivery::Pace(pace), .. } => self.pace = Some((index, *pace)),
            Event::Delivery { how: Delivery::Voice(name), .. } => self.voice = Some((index, name)),
            _ => {}
        }
    }

    /// Those that are not meant for someone other than the speaker of these words.
    fn for_speaker_of(self, words: &Event, cues: &[Cue]) -> Self {
        let who = words.speaker().map_or(NARRATOR, |who| &who.text);
        let applies = |index: usize| match &cues[index].event {
            Event::Delivery { speaker: Some(speaker), .. } => speaker.text == who,
            _ => true,
        };
        Self {
            pace: self.pace.filter(|&(index, _)| applies(index)),
            voice: self.voice.filter(|&(index, _)| applies(index)),
        }
    }

    pub fn voice_cue(&self) -> Option<usize> {
        self.voice.map(|(index, _)| index)
    }
}

/// In order, each with the index of its cue.
pub fn tagged_speeches<'a>(cues: &'a [Cue], report: &Report) -> Vec<(usize, Tags<'a>)> {
    let line_of = |cue: &Cue| (cue.at.source, report.sources.line(cue.at));
    let mut tagged = Vec::new();
    let mut tags = Tags::default();
    let mut first = 0;
    for line in cues.chunk_by(|one, next| line_of(one) == line_of(next)) {
        let spoken = line.iter().rposition(|cue| words(&cue.event).is_some()).map_or(0, |last| last + 1);
        for (index, cue) in (first..).zip(line).skip(spoken) {
            tags.read(index, &cue.event);
        }
        for (index, cue) in (first..).zip(&line[..spoken]) {
            tags.read(index, &cue.event);
            let tags = tags.for_speaker_of(&cue.event, cues);
            if words(&cue.event).is_some() && (tags.pace.is_some() || tags.voice.is_some()) {
                tagged.push((index, tags));
            }
        }
        if spoken > 0 || line.iter().any(|cue| cue.event.speaker().is_some()) {
            tags = Tags::default();
        }
        first += line.len();
    }
    tagged
}

pub fn words(event: &Event) -> Option<&str> {
    match event {
        Event::Say(Speech { text, .. }) | Event::Narrate { text, .. } => Some(text),
        _ => None,
    }
}
