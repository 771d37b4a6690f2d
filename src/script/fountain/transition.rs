//! What a transition's words ask for.

use std::time::Duration;

use crate::model::cue::{Event, Jingle, TransitionStyle};

/// `CUT TO BLACK` is a fade too quick to see.
const CUT_TO_BLACK: Duration = Duration::from_millis(1);
/// How long the black then stays.
const BLACK: Duration = Duration::from_secs(1);

/// One shot cuts to the next anyway, so a plain cut has no events.
pub fn events(text: &str) -> Vec<Event> {
    let text = text.to_lowercase();
    let has = |wanted: &[&str]| text.split(|c: char| !c.is_alphabetic()).any(|word| wanted.contains(&word));
    let fades = has(&["fade", "fades", "fadeout", "dissolve", "dissolves", "crossfade"]);
    let darkens = (has(&["black", "blackout", "fadeout"]) || fades && has(&["out"])) && !has(&["from"]);
    let transition = |style, duration| Event::Transition { style, jingle: Jingle::Silent, duration };
    match (darkens, fades) {
        (true, true) => vec![transition(TransitionStyle::FadeToBlack, None)],
        (true, false) => vec![transition(TransitionStyle::FadeToBlack, Some(CUT_TO_BLACK)), Event::Pause(BLACK)],
        (false, true) => vec![transition(TransitionStyle::Fade, None)],
        (false, false) if has(&["wipe", "wipes"]) => vec![transition(TransitionStyle::Wipe, None)],
        (false, false) => Vec::new(),
    }
}
