//! What FairyScript's lines and directives do on screen.

use std::collections::BTreeMap;
use std::time::Duration;

use super::gfx::Gfx;
use super::syntax::{ActorMention, CameraMove, CastMember, Channel, Directive, EntranceOrExit};
use crate::base::report::{Diagnostic, Span};
use crate::model::cue::{Action, Event, Motion, Name, TransitionStyle};
use crate::script::branch::{Direction, Stage};
use crate::script::expr::Value;

const SHAKE: Duration = Duration::from_millis(400);

#[derive(Debug)]
pub struct ScreenDirection<'m> {
    pub directive: &'m Directive,
    pub cast: &'m BTreeMap<String, CastMember>,
}

impl Direction for ScreenDirection<'_> {
    /// A value, if there is one, is the character that a section was given as its actor.
    fn perform(&self, values: &[Value], at: Span, stage: &mut Stage) -> Result<(), Diagnostic> {
        match self.directive {
            Directive::Line { who: None, text } => stage.narrate(at, text),
            Directive::Line { who: Some(actor), text } => {
                stage.settle();
                let who = self.introduce(actor, values, stage);
                stage.say(at, who, text);
            }
            Directive::Scene { location, transition } => {
                stage.scene(at, location.clone(), transition.as_ref().map(|name| name.text.as_str()));
            }
            Directive::Enter(actor, movement) => {
                wait_for_earlier(movement, stage);
                enter(&self.introduce(actor, values, stage), movement, at, stage);
            }
            Directive::Exit(actor, movement) => {
                wait_for_earlier(movement, stage);
                exit(&self.introduce(actor, values, stage), movement, at, stage);
            }
            Directive::Action { who, to, duration } => {
                stage.settle();
                let who = self.introduce(who, values, stage);
                if let Some(to) = to {
                    stage.act(at, &who, Action::MoveTo(stage.room_at(&to.text, &who)), *duration);
                }
            }
            Directive::Music { track, fade_out_old } => {
                stage.cue(at, Event::Music { name: track.name.clone(), fade: *fade_out_old });
            }
            Directive::Sfx { sound, looped } => stage.cue(at, Event::Sfx { name: sound.name.clone(), looped: *looped }),
            Directive::Gfx { effect, looped } => gfx(effect, *looped, at, stage),
            Directive::Stop { channel, name, duration } => {
                let name = name.as_ref().map(|media| media.name.clone());
                let fade = duration.unwrap_or_default();
                let is_playing = |name: &Name| stage.music.as_deref().map(stem) == Some(stem(&name.text));
                match channel {
                    Channel::Music if name.as_ref().is_none_or(is_playing) => stage.cue(at, Event::StopMusic { fade }),
                    Channel::Sfx if name.is_none() => stage.stop_loops(at, fade),
                    Channel::Sfx => stage.cue(at, Event::StopSfx { name, fade }),
                    Channel::Music | Channel::Gfx => {}
                }
            }
            Directive::Fmv(clip) => stage.cue(at, Event::Clip(clip.name.clone())),
            Directive::Camera(moves) => camera(moves, at, stage),
        }
        Ok(())
    }
}

impl ScreenDirection<'_> {
    /// Sets an actor's label and state, and returns the character that they stand for.
    fn introduce(&self, actor: &ActorMention, given: &[Value], stage: &mut Stage) -> Name {
        let who = match given {
            [Value::Text(id)] => Name::new(&**id, actor.name.at),
            _ => actor.name.clone(),
        };
        match self.cast.get(&who.text) {
            Some(character) => stage.label(&who, &character.label, character.colour),
            None if !self.cast.is_empty() => stage.label(&who, &who.text, None),
            None => {}
        }
        let state = actor.appearance.iter().position(|word| word.angle().is_none());
        let angle = actor.appearance.iter().position(|word| word.angle().is_some());
        // An angle's word may be a state too, and then the earlier of the two must count.
        for index in [state.max(angle), state.min(angle)].into_iter().flatten() {
            stage.state(&who, actor.appearance[index].clone());
        }
        who
    }
}

fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// An entrance or an exit that takes time waits for those before it.
fn wait_for_earlier(movement: &EntranceOrExit, stage: &mut Stage) {
    let takes_time = movement.transition.is_some() || movement.from.is_some() || movement.duration.is_some();
    if takes_time && !movement.with_previous {
        stage.settle();
    }
}

fn enter(who: &Name, movement: &EntranceOrExit, at: Span, stage: &mut Stage) {
    let mut from = movement.from.as_ref().map(|place| stage.room_at(&place.text, who));
    let mut to = movement.to.as_ref().map(|place| stage.room_at(&place.text, who));
    // With nowhere to go, an actor stays at an origin that is in view, and walks in from one that is not.
    if to.is_none() && from.is_some_and(|mark| mark.across.abs() <= 50.0) {
        to = from.take();
    }
    stage.act(at, who, Action::Enter { from, to }, movement.duration);
}

fn exit(who: &Name, movement: &EntranceOrExit, at: Span, stage: &mut Stage) {
    if let Some(from) = movement.from.as_ref().map(|place| stage.room_at(&place.text, who))
        && !(stage.has(&who.text) && stage.mark(&who.text) == from)
    {
        stage.act(at, who, Action::MoveTo(from), Some(Duration::ZERO));
    }
    let to = movement.to.as_ref().map(|place| stage.mark(&place.text));
    stage.act(at, who, Action::Leave { to }, movement.duration);
}

fn gfx(effect: &Name, looped: bool, at: Span, stage: &mut Stage) {
    let known = Gfx::named(&effect.text);
    match known {
        Some(Gfx::Flash(colour)) => stage.cue(at, Event::Flash { colour, duration: None }),
        Some(Gfx::Shake) => stage.cue(at, Event::Camera { motion: Motion::Shake, duration: Some(SHAKE) }),
        Some(Gfx::FadeOut) => stage.transition(at, TransitionStyle::FadeToBlack),
        Some(Gfx::Dissolve) => stage.transition(at, TransitionStyle::Fade),
        Some(Gfx::Wipe) => stage.transition(at, TransitionStyle::Wipe),
        None => {}
    }
    let (problem, help) = match known {
        None => (
            "is unknown, and is left out",
            "an episode has `flash`, `red-flash` and other colours, `shake`, `fade-out`, `dissolve` and `wipe`",
        ),
        Some(_) if looped => ("plays once: an episode cannot loop it", "remove `LOOP`"),
        Some(_) => return,
    };
    let warning = Diagnostic::warning(format!("the effect `{}` {problem}", effect.text));
    stage.report.add_once(warning.at(effect.at).help(help));
}

fn camera(moves: &[(CameraMove, Option<Duration>)], at: Span, stage: &mut Stage) {
    for (motion, duration) in moves {
        let fallback = matches!(motion, CameraMove::Snap(_)).then_some(Duration::ZERO);
        let motion = match motion {
            CameraMove::ZoomIn => Motion::ZoomIn,
            CameraMove::ZoomOut => Motion::ZoomOut,
            CameraMove::Snap(place) | CameraMove::Pan(place) => match stage.mark(&place.text).across {
                ..0.0 => Motion::PanLeft,
                0.0 => Motion::Centre,
                _ => Motion::PanRight,
            },
        };
        stage.cue(at, Event::Camera { motion, duration: duration.or(fallback) });
    }
}
