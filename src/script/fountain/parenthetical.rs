//! What an extension or a parenthetical asks for. Most are for the actor alone, and ask for nothing.

use super::names::{NamedState, Names, key};
use crate::base::report::Span;
use crate::model::cue::{Event, Name};
use crate::script::screenplay::Dialogue;

const BEATS: [&str; 7] = ["beat", "a beat", "long beat", "pause", "a pause", "long pause", "silence"];
/// The keys of the extensions of one who is heard and not seen.
const UNSEEN: [&str; 8] = ["vo", "os", "oc", "off", "voiceover", "offscreen", "offcamera", "offstage"];

#[derive(Default)]
pub struct Direction {
    /// States and angles.
    pub changes: Vec<Event>,
    pub has_beat: bool,
}

/// Reads each phrase of what stands between the parentheses.
pub fn read(text: &str, who: &Name, at: Span, names: &Names) -> Direction {
    let mut direction = Direction::default();
    for phrase in text.to_lowercase().split([',', ';']).map(str::trim) {
        let phrase = phrase.strip_prefix("then ").unwrap_or(phrase);
        let word = Name::new(phrase, at);
        if let Some(NamedState { state, variant }) = names.state(&who.text, phrase) {
            let variant = variant.map(|variant| Name::new(variant, at));
            direction.changes.push(Event::State { who: who.clone(), state: Name::new(state, at), variant });
        } else if let Some(angle) = word.angle() {
            direction.changes.push(Event::Angle { who: who.clone(), angle, word });
        } else if BEATS.contains(&phrase.trim_end_matches('.')) {
            direction.has_beat = true;
        }
    }
    direction
}

/// Whether the name has an extension such as `V.O.` or `O.S.`.
pub fn is_unseen(dialogue: &Dialogue) -> bool {
    let mut phrases = dialogue.extensions.iter().flat_map(|extension| extension.split([',', ';', '/']));
    phrases.any(|phrase| UNSEEN.contains(&key(phrase).as_str()))
}
