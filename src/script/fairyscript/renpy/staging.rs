//! Lines, scenes, actors and the camera as Ren'Py statements.

use std::time::Duration;

use super::RenpyWriter;
use super::names::NameKind;
use super::text::{displayed, python_string, spoken};
use crate::model::cue::Name;
use crate::script::branch::mark_named;
use crate::script::fairyscript::syntax::{ActorMention, CameraMove, Directive, Statement, StatementKind};

/// The seconds that a walk or a camera move takes when it does not say.
const DEFAULT_SECONDS: f64 = 0.5;

/// How far the camera is zoomed in, which is also what gives a pan room to move.
const ZOOM: f32 = 1.4;

/// Whether `next` shares the transition of the statement before it.
pub fn play_together(before: &Statement, next: &Statement) -> bool {
    use Directive::{Enter, Exit, Scene};
    matches!(before.kind, StatementKind::Direct(Scene { .. } | Enter(..) | Exit(..)))
        && matches!(&next.kind, StatementKind::Direct(Enter(_, movement) | Exit(_, movement)) if movement.with_previous)
}

pub fn seconds(duration: Option<Duration>) -> String {
    format!("{:?}", duration.map_or(DEFAULT_SECONDS, |duration| duration.as_secs_f64()))
}

/// Where a place is, from 0 at the left edge of the screen to 1 at the right.
fn share_of_width(place: &Name) -> f32 {
    (50.0 + mark_named(&place.text).across * 0.8).round() / 100.0
}

impl RenpyWriter<'_, '_> {
    /// `group` is the statement of this directive, and any that play together with it.
    pub(super) fn stage(&mut self, directive: &Directive, group: &[Statement]) {
        match directive {
            Directive::Line { who, text } => {
                let who = who.as_ref().map(|actor| self.speaker(actor) + " ").unwrap_or_default();
                self.line(&(who + &spoken(text)));
            }
            Directive::Scene { .. } | Directive::Enter(..) | Directive::Exit(..) => self.come_and_go(group),
            Directive::Action { who, to, duration } => {
                self.show(who, to.as_ref());
                if to.is_some() {
                    self.walk(*duration);
                }
            }
            Directive::Camera(moves) => self.camera(moves),
            Directive::Music { track, fade_out_old } => self.music(track, *fade_out_old),
            Directive::Sfx { sound, looped } => self.sound(sound, *looped),
            Directive::Gfx { effect, looped } => self.effect(effect, *looped),
            Directive::Stop { channel, name, duration } => self.stop(*channel, name.as_ref(), *duration),
            Directive::Fmv(clip) => self.clip(clip),
        }
    }

    fn speaker(&mut self, actor: &ActorMention) -> String {
        let id = actor.name.text.as_str();
        if self.identifiers.is_parameter(actor) {
            return self.names.of(NameKind::Variable, id);
        }
        if !self.identifiers.characters.contains(id) {
            return python_string(&displayed(id));
        }
        let name = self.names.of(NameKind::Character, id);
        if actor.appearance.is_empty() { name } else { format!("{name} {}", self.figure(actor)[1..].join(" ")) }
    }

    /// The words of an image's name.
    fn image<'a>(&mut self, parts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
        parts.into_iter().map(|part| self.names.of(NameKind::Image, part)).collect()
    }

    fn figure(&mut self, actor: &ActorMention) -> Vec<String> {
        let image = self.image([&actor.name].into_iter().chain(&actor.appearance).map(|name| name.text.as_str()));
        self.stand_ins.insert(format!("picture(\"{}\")", image.join(" ")));
        image
    }

    /// If the actor is a section's parameter: the Python for the image tag of the character that was passed in.
    fn given_tag(&mut self, actor: &ActorMention) -> Option<String> {
        let name = self.identifiers.is_parameter(actor).then(|| self.names.of(NameKind::Variable, &actor.name.text))?;
        Some(format!("getattr({name}, \"image_tag\", {name})"))
    }

    fn show(&mut self, actor: &ActorMention, place: Option<&Name>) {
        let place = place.map(|place| {
            let name = self.names.of(NameKind::Prop, &place.text);
            self.stand_ins.insert(format!("place(\"{name}\", {:?})", share_of_width(place)));
            name
        });
        let line = match self.given_tag(actor) {
            Some(tag) => {
                let looks = self.image(actor.appearance.iter().map(|name| name.text.as_str())).join(" ");
                format!("$ renpy.show({tag} + \" {looks}\", at_list=[{}])", place.unwrap_or_default())
            }
            None => format!(
                "show {}{}",
                self.figure(actor).join(" "),
                place.map_or(String::new(), |at| format!(" at {at}"))
            ),
        };
        self.line(&line);
    }

    fn hide(&mut self, actor: &ActorMention) {
        let line = match self.given_tag(actor) {
            Some(tag) => format!("$ renpy.hide({tag})"),
            None => format!("hide {}", self.figure(actor)[0]),
        };
        self.line(&line);
    }

    fn walk(&mut self, duration: Option<Duration>) {
        self.line(&format!("with MoveTransition({})", seconds(duration)));
    }

    /// Without a name, a duration makes it a dissolve, and without either there is none.
    fn transition(&mut self, name: Option<&Name>, duration: Option<Duration>) {
        let transition = match name.map(|name| name.text.as_str()) {
            None if duration.is_none() => return,
            None => format!("Dissolve({})", seconds(duration)),
            Some(id) => {
                // Manuscripts write `FADE` for Ren'Py's `fade`.
                let id = if id.contains(char::is_lowercase) { id.to_owned() } else { id.to_lowercase() };
                let name = self.names.of(NameKind::Prop, &id);
                self.stand_ins.insert(format!("transition(\"{name}\")"));
                name
            }
        };
        self.line(&format!("with {transition}"));
    }

    /// Everyone appears, then everyone walks, then everyone goes.
    fn come_and_go(&mut self, group: &[Statement]) {
        let mut transition = None;
        let mut duration = None;
        let mut appears = false;
        let mut walking = Vec::new();
        let mut leaving = Vec::new();
        for statement in group {
            match &statement.kind {
                StatementKind::Direct(Directive::Scene { location, transition: named }) => {
                    let image = self.image(["bg", &location.text]).join(" ");
                    self.stand_ins.insert(format!("picture(\"{image}\")"));
                    self.line(&format!("scene {image}"));
                    transition = named.as_ref();
                    appears = true;
                }
                StatementKind::Direct(
                    directive @ (Directive::Enter(actor, movement) | Directive::Exit(actor, movement)),
                ) => {
                    let enters = matches!(directive, Directive::Enter(..));
                    let first = movement.from.as_ref().or(movement.to.as_ref().filter(|_| enters));
                    if enters || first.is_some() {
                        self.show(actor, first);
                    }
                    if let Some(to) = &movement.to
                        && (!enters || movement.from.is_some())
                    {
                        walking.push((actor, to));
                    }
                    if !enters {
                        leaving.push(actor);
                    }
                    appears |= enters;
                    transition = transition.or(movement.transition.as_ref());
                    duration = duration.or(movement.duration);
                }
                _ => {}
            }
        }
        let fade = duration.filter(|_| walking.is_empty());
        if appears && (transition.is_some() || fade.is_some()) {
            self.transition(transition, fade);
        } else if !walking.is_empty() {
            // A move starts from what was last on screen.
            self.line("with None");
        }
        for (actor, to) in &walking {
            self.show(actor, Some(to));
        }
        if !walking.is_empty() {
            self.walk(duration);
        }
        for actor in &leaving {
            self.hide(actor);
        }
        if !leaving.is_empty() {
            self.transition(transition, fade);
        }
    }

    fn camera(&mut self, moves: &[(CameraMove, Option<Duration>)]) {
        self.under("camera:", |this| {
            for (motion, duration) in moves {
                let ease = format!("ease {}", seconds(*duration));
                let towards = |place| format!("align ({:?}, 0.5)", share_of_width(place).clamp(0.0, 1.0));
                this.line(&match motion {
                    CameraMove::Snap(place) => towards(place),
                    CameraMove::Pan(place) => format!("{ease} {}", towards(place)),
                    CameraMove::ZoomIn => format!("{ease} zoom {ZOOM}"),
                    CameraMove::ZoomOut => format!("{ease} zoom 1.0"),
                });
            }
        });
    }
}
