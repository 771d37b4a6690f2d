//! Sentences of action for the cues that a screenplay has no element for.

use crate::model::cue::{Cutaway, Event, Framing};
use crate::script::fsl;

pub struct Description {
    /// The kind of cue, for a warning.
    pub kind: &'static str,
    /// It may have several lines.
    pub text: String,
}

/// `None` if there is nothing to see or hear.
pub fn describe(event: &Event) -> Option<Description> {
    let (kind, text) = match event {
        Event::Framing(Framing::Stage) => ("a shot type", "We see the whole stage.".to_owned()),
        Event::Framing(Framing::Ots) => ("a shot type", "Shot: over the shoulder.".to_owned()),
        Event::Framing(framing) => ("a shot type", format!("Shot: {}.", fsl::word_for(&fsl::FRAMINGS, framing))),
        Event::Cutaway { to: Cutaway::Reaction, .. } => ("a silent reaction", "We see the listener.".to_owned()),
        Event::Camera { motion, .. } => ("a camera move", format!("Camera: {}.", fsl::word_for(&fsl::MOTIONS, motion))),
        Event::Pause(duration) if !duration.is_zero() => {
            ("a pause", format!("A pause of {} s.", duration.as_secs_f64()))
        }
        Event::EndBlack => ("a return from black", "The picture comes back.".to_owned()),
        Event::Music { name, .. } => ("music", format!("The music {} starts.", name.text)),
        Event::StopMusic { .. } => ("music", "The music ends.".to_owned()),
        Event::Sfx { name, looped: false } => ("a sound effect", format!("We hear {}.", name.text)),
        Event::Sfx { name, looped: true } => ("a sound effect", format!("We hear {}, over and over.", name.text)),
        Event::StopSfx { name: Some(name), .. } => ("a sound effect", format!("The sound {} ends.", name.text)),
        Event::StopSfx { name: None, .. } => ("a sound effect", "The sounds end.".to_owned()),
        Event::Act { who, action, .. } => {
            ("entering, leaving, moving or turning", format!("{} {}.", capitals(&who.text), fsl::describe(action)))
        }
        Event::Clip(name) => ("a full-screen clip", format!("The clip {} plays.", name.text)),
        Event::Flash { colour, .. } => ("a flash", format!("The picture flashes {colour}.")),
        Event::Menu { prompt, options, chosen } => ("a choice", menu(prompt.as_deref(), options, *chosen)),
        Event::Board(text) if !text.is_empty() => ("text on a board", format!("The board shows:\n{text}")),
        _ => return None,
    };
    Some(Description { kind, text })
}

fn menu(prompt: Option<&str>, options: &[String], chosen: usize) -> String {
    let mut text = prompt.unwrap_or("A choice appears.").to_owned();
    for (index, option) in options.iter().enumerate() {
        text += &format!("\n{}. {option}{}", index + 1, if index == chosen { " (chosen)" } else { "" });
    }
    text
}

/// A name in capitals, unless that would change its letters, as from `ß` to `SS`.
pub fn capitals(name: &str) -> String {
    let capitals = name.to_uppercase();
    if capitals.to_lowercase() == name.to_lowercase() { capitals } else { name.to_owned() }
}
