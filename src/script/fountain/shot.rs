//! Directions to the camera, which stand as a forced heading or as a line of action in capitals.

use super::capitals::{is_capitals, key};
use crate::model::cue::Framing;

const FRAMINGS: [(&str, Framing); 6] = [
    ("CLOSE ON", Framing::CloseUp),
    ("CLOSE UP", Framing::CloseUp),
    ("CLOSE-UP", Framing::CloseUp),
    ("CLOSEUP", Framing::CloseUp),
    ("TWO SHOT", Framing::TwoShot),
    ("TWO-SHOT", Framing::TwoShot),
];
const SHAKES: [&str; 2] = ["CAMERA SHAKE", "CAMERA SHAKES"];
/// How other lines start that give a shot within a scene.
const OTHERS: [&str; 7] =
    ["ANGLE ON", "ANOTHER ANGLE", "BACK TO", "INTERCUT", "NEW ANGLE", "REVERSE ANGLE", "WIDE SHOT"];

pub enum Shot {
    /// For the next speech.
    Framed(Framed),
    /// What `INSERT - THE LETTER` names.
    Insert(String),
    Shake,
    /// One that we cannot show.
    Other,
}

pub struct Framed {
    pub framing: Framing,
    /// What follows `CLOSE ON` or its like.
    subject: String,
}

impl Framed {
    /// `CLOSE ON THE DOOR` is no close-up of whoever speaks next.
    pub fn is_of(&self, speaker: &str) -> bool {
        self.subject.is_empty() || key(&self.subject).contains(&key(speaker))
    }
}

pub fn read(line: &str) -> Option<Shot> {
    let line = line.trim().trim_end_matches(['.', '!', ':']);
    if !is_capitals(line) {
        return None;
    }
    let after = |opening: &str| {
        let rest = line.strip_prefix(opening).filter(|rest| !rest.starts_with(char::is_alphanumeric))?;
        Some(rest.trim_start_matches([' ', ':', '-', '–', '—']).to_owned())
    };
    for (opening, framing) in FRAMINGS {
        if let Some(subject) = after(opening) {
            return Some(Shot::Framed(Framed { framing, subject }));
        }
    }
    if let Some(name) = after("INSERT") {
        Some(Shot::Insert(name))
    } else if SHAKES.iter().any(|words| line.ends_with(words)) {
        Some(Shot::Shake)
    } else {
        (line.ends_with(" POV") || OTHERS.iter().any(|opening| after(opening).is_some())).then_some(Shot::Other)
    }
}
