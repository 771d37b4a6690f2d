//! Directives as sentences of action.

use std::time::Duration;

use crate::model::cue::Name;
use crate::script::fairyscript::syntax::{ActorMention, CameraMove, Channel, Directive, EntranceOrExit};

/// `actor` is the name to show for the directive's character. Lines and scenes have paragraphs of their own.
pub fn sentence(directive: &Directive, actor: &str) -> String {
    let repeating = |looped: &bool| if *looped { ", over and over" } else { "" };
    match directive {
        Directive::Line { .. } | Directive::Scene { .. } => String::new(),
        Directive::Enter(who, how) => format!("{actor}{} enters{}.", aside(who), manner(how)),
        Directive::Exit(who, how) => format!("{actor}{} exits{}.", aside(who), manner(how)),
        Directive::Action { who, to: None, .. } => format!("{actor} is now {}.", appearance(who).unwrap_or_default()),
        Directive::Action { who, to, duration } => {
            format!("{actor}{} goes{}{}.", aside(who), named(" to ", to), over(*duration))
        }
        Directive::Music { track, fade_out_old: None } => format!("The music {} starts.", track.name.text),
        Directive::Music { track, fade_out_old } => {
            format!("The old music fades out{}, and {} starts.", over(*fade_out_old), track.name.text)
        }
        Directive::Sfx { sound, looped } => format!("We hear {}{}.", sound.name.text, repeating(looped)),
        Directive::Gfx { effect, looped } => format!("We see the effect {}{}.", effect.text, repeating(looped)),
        Directive::Stop { channel, name, duration } => {
            let (one, all) = match channel {
                Channel::Music => ("music", "All music stops"),
                Channel::Sfx => ("sound", "All repeating sounds stop"),
                Channel::Gfx => ("effect", "All repeating effects stop"),
            };
            let stops = name.as_ref().map_or(all.to_owned(), |media| format!("The {one} {} stops", media.name.text));
            format!("{stops}{}.", over(*duration))
        }
        Directive::Fmv(clip) => format!("The clip {} plays.", clip.name.text),
        Directive::Camera(moves) => {
            let moves: Vec<_> = moves.iter().map(|(motion, duration)| camera_move(motion) + &over(*duration)).collect();
            format!("The camera {}.", moves.join(", then "))
        }
    }
}

pub fn appearance(who: &ActorMention) -> Option<String> {
    let states: Vec<_> = who.appearance.iter().map(|state| state.text.as_str()).collect();
    (!states.is_empty()).then(|| states.join(", "))
}

fn aside(who: &ActorMention) -> String {
    appearance(who).map_or(String::new(), |appearance| format!(" ({appearance})"))
}

fn manner(how: &EntranceOrExit) -> String {
    let together = if how.with_previous { " at the same time" } else { "" };
    let transition = how.transition.as_ref().map_or(String::new(), |name| format!(" ({})", name.text.to_lowercase()));
    format!("{together}{}{}{}{transition}", named(" from ", &how.from), named(" to ", &how.to), over(how.duration))
}

fn camera_move(motion: &CameraMove) -> String {
    match motion {
        CameraMove::Snap(place) => format!("snaps to {}", place.text),
        CameraMove::Pan(place) => format!("pans to {}", place.text),
        CameraMove::ZoomIn => "zooms in".to_owned(),
        CameraMove::ZoomOut => "zooms out".to_owned(),
    }
}

fn named(before: &str, name: &Option<Name>) -> String {
    name.as_ref().map_or(String::new(), |name| format!("{before}{}", name.text))
}

fn over(duration: Option<Duration>) -> String {
    match duration.map(|duration| duration.as_secs_f64()) {
        Some(1.0) => " over 1 second".to_owned(),
        Some(seconds) => format!(" over {seconds} seconds"),
        None => String::new(),
    }
}
