//! What each speech is asked for by the `[pace: …]` and `[voice: …]` that are in force.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::time::Duration;

use super::timing::BEAT;
use crate::base::report::{Diagnostic, Report};
use crate::base::units::Samples;
use crate::model::cue::{Cue, Event, Name};
use crate::model::delivery_tags::{Tags, tagged_speeches, words};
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
    /// How much it takes of the speech that is left in the recording, from 0 to 1. For the last part that is 1.
    pub share: f64,
}

/// When, in the episode, a named recording speaks and when it ends.
#[derive(Clone)]
pub struct RecordingTimes {
    pub heard: Range<Samples>,
    pub end: Samples,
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

fn warn_of_unused_tags(cues: &[Cue], tagged: &[(usize, Tags)], report: &mut Report) {
    let used: HashSet<usize> =
        tagged.iter().flat_map(|(_, tags)| [tags.pace.map(|(index, _)| index), tags.voice_cue()]).flatten().collect();
    for (index, cue) in cues.iter().enumerate() {
        if matches!(cue.event, Event::Delivery { .. }) && !used.contains(&index) {
            let warning = Diagnostic::warning("no words are left for this tag, so it does nothing").at(cue.at);
            report.add_once(
                warning.help("put it in the line that it is for, before the words, and not beside another of its kind"),
            );
        }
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
