//! Which words each `[pace: …]` and `[voice: …]` is for.
//!
//! A tag holds from its place to the end of its line. One at the end of a line is for all of that line, and one that
//! stands by itself is for the next.

use std::collections::{BTreeMap, HashSet};
use std::time::Duration;

use super::timing::BEAT;
use crate::base::report::{Diagnostic, Report};
use crate::model::cue::{Cue, Delivery, Event, Name, Speech};
use crate::model::words::speech_length;

/// What the script asks of one speech: a line, or the part of it between two other tags.
#[derive(Clone, Copy, Default)]
pub struct Asked<'a> {
    pub pace: Option<f32>,
    pub recording: Option<RecordingPart<'a>>,
}

/// A speech's part in a named recording, which all the speeches that the tag is for share.
#[derive(Clone, Copy)]
pub struct RecordingPart<'a> {
    pub name: &'a Name,
    pub is_first: bool,
    /// How much it takes of the time that is left of the recording, from 0 to 1. For the last part that is 1.
    pub share: f64,
}

/// The tags that are in force, each with the index of its cue.
#[derive(Clone, Copy, Default)]
struct Tags<'a> {
    pace: Option<(usize, f32)>,
    voice: Option<(usize, &'a Name)>,
}

impl<'a> Tags<'a> {
    fn read(&mut self, index: usize, event: &'a Event) {
        match event {
            Event::Delivery(Delivery::Pace(pace)) => self.pace = Some((index, *pace)),
            Event::Delivery(Delivery::Voice(name)) => self.voice = Some((index, name)),
            _ => {}
        }
    }

    fn voice_cue(&self) -> Option<usize> {
        self.voice.map(|(index, _)| index)
    }
}

/// By the index of each speech that has a tag.
pub fn asked_of_speeches<'a>(cues: &'a [Cue], report: &mut Report) -> BTreeMap<usize, Asked<'a>> {
    let tagged = tagged_speeches(cues, report);
    warn_of_unused_tags(cues, &tagged, report);
    let mut asked = BTreeMap::new();
    for speeches in tagged.chunk_by(|(_, one), (_, next)| one.voice.is_some() && one.voice_cue() == next.voice_cue()) {
        let first = speeches[0].0;
        let mut later = speeches[speeches.len() - 1].0 + 1;
        let mut left = Duration::ZERO;
        for &(index, tags) in speeches.iter().rev() {
            left += cues[index..later].iter().map(|cue| usual_length(&cue.event)).sum::<Duration>();
            later = index;
            let share = usual_length(&cues[index].event).div_duration_f64(left);
            let recording = tags.voice.map(|(_, name)| RecordingPart { name, is_first: index == first, share });
            asked.insert(index, Asked { pace: tags.pace.map(|(_, pace)| pace), recording });
        }
    }
    asked
}

/// In order, each with the index of its cue.
fn tagged_speeches<'a>(cues: &'a [Cue], report: &Report) -> Vec<(usize, Tags<'a>)> {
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

fn warn_of_unused_tags(cues: &[Cue], tagged: &[(usize, Tags)], report: &mut Report) {
    let used: HashSet<usize> =
        tagged.iter().flat_map(|(_, tags)| [tags.pace.map(|(index, _)| index), tags.voice_cue()]).flatten().collect();
    for (index, cue) in cues.iter().enumerate() {
        if matches!(cue.event, Event::Delivery(_)) && !used.contains(&index) {
            let warning = Diagnostic::warning("no words are left for this tag, so it does nothing").at(cue.at);
            report.add_once(warning.help("put it before the words that it is for, and not beside another of its kind"));
        }
    }
}

fn words(event: &Event) -> Option<&str> {
    match event {
        Event::Say(Speech { text, .. }) | Event::Narrate { text, .. } => Some(text),
        _ => None,
    }
}

/// Of a cue that can stand in a line.
fn usual_length(event: &Event) -> Duration {
    match event {
        Event::Beat { .. } => BEAT,
        Event::Pause(duration) | Event::Camera { duration: Some(duration), .. } => *duration,
        _ => words(event).map_or(Duration::ZERO, speech_length),
    }
}
