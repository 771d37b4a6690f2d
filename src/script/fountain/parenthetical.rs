//! What an extension or a parenthetical asks for. Most are for the actor alone, and ask for nothing.

use super::capitals::key;
use super::names::{NamedState, Names};
use crate::base::report::{Diagnostic, Span};
use crate::model::cue::{Delivery, Event, Name};
use crate::script::fsl;
use crate::script::screenplay::Dialogue;

const BEATS: [&str; 7] = ["beat", "a beat", "long beat", "pause", "a pause", "long pause", "silence"];
/// The keys of the extensions of one who is heard and not seen.
const UNSEEN: [&str; 8] = ["vo", "os", "oc", "off", "voiceover", "offscreen", "offcamera", "offstage"];

#[derive(Default)]
pub struct Direction {
    /// States and angles.
    pub changes: Vec<Event>,
    pub has_beat: bool,
    /// How the next words are spoken.
    pub deliveries: Vec<Result<Delivery, Diagnostic>>,
}

/// Reads each phrase of what stands between the parentheses.
pub fn read(text: &str, who: &Name, at: Span, names: &Names) -> Direction {
    let mut direction = Direction::default();
    for written in phrases(text) {
        let phrase = written.to_lowercase();
        let phrase = phrase.strip_prefix("then ").unwrap_or(&phrase);
        let word = Name::new(phrase, at);
        if let Some(NamedState { state, variant }) = names.state(&who.text, phrase) {
            let variant = variant.map(|variant| Name::new(variant, at));
            direction.changes.push(Event::State { who: who.clone(), state: Name::new(state, at), variant });
        } else if let Some(angle) = word.angle() {
            direction.changes.push(Event::Angle { who: who.clone(), angle, word });
        } else if BEATS.contains(&phrase.trim_end_matches('.')) {
            direction.has_beat = true;
        } else {
            direction.deliveries.extend(delivery(written, at));
        }
    }
    direction
}

/// A comma between two digits is a decimal comma, and parts nothing.
fn phrases(text: &str) -> Vec<&str> {
    let is_digit = char::is_numeric;
    let mut phrases = Vec::new();
    let mut start = 0;
    for (at, mark) in text.match_indices([',', ';']) {
        if !(mark == "," && text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit)) {
            phrases.push(text[start..at].trim());
            start = at + 1;
        }
    }
    phrases.push(text[start..].trim());
    phrases
}

/// `pace: 1.5` or `voice: NAME`. A pace in words, as in `pace: unhurried`, is for the actor.
fn delivery(phrase: &str, at: Span) -> Option<Result<Delivery, Diagnostic>> {
    let (word, value) = phrase.split_once([':', '：'])?;
    let value = value.trim();
    match word.trim().to_lowercase().as_str() {
        "pace" if !value.starts_with(char::is_alphabetic) => Some(fsl::pace(value, at).map(Delivery::Pace)),
        "voice" if !value.is_empty() => Some(Ok(Delivery::Voice(Name::new(value, at)))),
        _ => None,
    }
}

/// Whether the name has an extension such as `V.O.` or `O.S.`.
pub fn is_unseen(dialogue: &Dialogue) -> bool {
    let mut phrases = dialogue.extensions.iter().flat_map(|extension| extension.split([',', ';', '/']));
    phrases.any(|phrase| UNSEEN.contains(&key(phrase).as_str()))
}
