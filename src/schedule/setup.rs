//! From a camera set-up to the layers that it shows.

use std::collections::HashMap;
use std::time::Duration;

use super::blocking::{Actor, Blocking};
use super::casting::{Casting, Player};
use crate::assets::catalog::NEUTRAL;
use crate::base::pick::Pick;
use crate::base::report::Span;
use crate::base::units::{Fps, Frames, Rgb};
use crate::model::asset::{Angle, Asset, Drawing, View};
use crate::model::cue::{Framing, Mark, Name, Side};
use crate::model::timeline::{Caption, Change, Focus, Layer, Passage, Place, Role, ShotKind};

/// What the camera looks at. While it stays the same there is no cut.
#[derive(Clone, Debug, PartialEq)]
pub enum Setup {
    /// The location with nobody in it.
    Empty,
    Picture {
        kind: ShotKind,
        asset: Asset,
        focus: Focus,
        caption: Option<Caption>,
    },
    /// `framing` is over the shoulder, single or close-up.
    Dialogue {
        framing: Framing,
        speaker: String,
        seat: Side,
        listener: Option<String>,
    },
    Pair {
        left: Option<String>,
        right: Option<String>,
    },
    /// All who have entered, in a row.
    Company,
    Stage,
}

impl Setup {
    pub fn black() -> Self {
        let asset = Drawing::Glow { centre: Rgb::BLACK, edge: Rgb::BLACK }.into();
        Self::Picture { kind: ShotKind::TitleCard, asset, focus: Focus::Sharp, caption: None }
    }

    pub fn kind(&self) -> ShotKind {
        match self {
            Self::Empty => ShotKind::Exposition,
            Self::Picture { kind, .. } => *kind,
            Self::Dialogue { framing: Framing::Ots, .. } => ShotKind::Ots,
            Self::Dialogue { .. } => ShotKind::Single,
            Self::Pair { .. } | Self::Company => ShotKind::TwoShot,
            Self::Stage => ShotKind::Stage,
        }
    }

    pub fn shows_blocking(&self) -> bool {
        matches!(self, Self::Company | Self::Stage)
    }
}

/// A character, as the script has left them.
pub struct Part<'a> {
    pub player: Player<'a>,
    pub state: String,
    pub variant: Option<String>,
    pub label: Option<String>,
    pub colour: Option<Rgb>,
}

impl<'a> Part<'a> {
    pub fn new(player: Player<'a>) -> Self {
        Self { player, state: NEUTRAL.to_owned(), variant: None, label: None, colour: None }
    }

    /// The key of this character's pick for a line.
    pub fn pick(&self, line: &Pick, purpose: &str) -> Pick {
        line.and(purpose).and(&self.player.name).and(&self.state)
    }
}

/// Who speaks in a shot.
#[derive(Clone, Default)]
pub struct Talk {
    pub speakers: Vec<String>,
    /// When their mouths stop: 0 for silence, `None` if not before the shot's end.
    pub until: Option<Frames>,
    /// A silent beat that names its variant shows it, even where there is an idle one.
    pub posed: bool,
}

/// All that decides a shot's layers.
pub struct Arrangement<'s, 'a> {
    pub casting: &'s mut Casting<'a>,
    pub parts: &'s HashMap<String, Part<'a>>,
    pub blocking: &'s Blocking,
    pub location: Option<&'s Name>,
    pub line: &'s Pick,
    pub talk: &'s Talk,
    pub at: Span,
    pub fps: Fps,
    pub length: Frames,
}

impl Arrangement<'_, '_> {
    pub fn layers(&mut self, setup: &Setup) -> Vec<Layer> {
        match setup {
            Setup::Empty => vec![self.background(View::Wide, Focus::Sharp)],
            Setup::Picture { asset, focus, .. } => vec![Layer::background(asset.clone(), *focus)],
            Setup::Dialogue { framing, speaker, seat, listener } => {
                let view = if *seat == Side::Left { View::Left } else { View::Right };
                let seat = *seat;
                let (focus, place) = match framing {
                    Framing::Single => (Focus::Shallow, Place::Single { seat }),
                    Framing::CloseUp => (Focus::Shallow, Place::CloseUp { seat }),
                    _ => (Focus::Soft, Place::Third { seat }),
                };
                let mut layers =
                    vec![self.background(view, focus), self.figure(speaker, Angle::Front, seat.opposite(), place)];
                let shoulder = Place::Shoulder { seat: seat.opposite() };
                layers.extend(listener.iter().map(|listener| self.figure(listener, Angle::Back, seat, shoulder)));
                layers
            }
            Setup::Pair { left, right } => {
                let mut layers = vec![self.background(View::Wide, Focus::Wide)];
                for (who, seat) in [(left, Side::Left), (right, Side::Right)] {
                    let place = Place::Row { mark: Mark { upstage: 0.0, across: 29.0 * seat.sign() } };
                    layers.extend(who.iter().map(|who| self.figure(who, Angle::Side, seat.opposite(), place)));
                }
                layers
            }
            Setup::Company | Setup::Stage => {
                let on_stage = *setup == Setup::Stage;
                let backdrop = match self.location {
                    None if on_stage => Layer::background(Drawing::Stage.into(), Focus::Sharp),
                    _ => self.background(View::Wide, Focus::Wide),
                };
                let mut actors: Vec<&Actor> = self.blocking.actors.iter().collect();
                actors.sort_by(|a, b| b.to.mark.upstage.total_cmp(&a.to.mark.upstage));
                std::iter::once(backdrop).chain(actors.into_iter().map(|actor| self.actor(actor, on_stage))).collect()
            }
        }
    }

    fn background(&mut self, view: View, focus: Focus) -> Layer {
        match self.location {
            Some(location) => Layer::background(self.casting.background(location, view), focus),
            None => Layer::background(Drawing::Plain.into(), Focus::Sharp),
        }
    }

    fn talks(&self, who: &str, frame: Frames) -> bool {
        self.talk.speakers.iter().any(|speaker| speaker == who) && self.talk.until.is_none_or(|until| frame < until)
    }

    fn figure(&mut self, who: &str, angle: Angle, faces: Side, place: Place) -> Layer {
        let talks = self.talks(who, Frames(0));
        let (mut layer, rest) = self.clip(who, angle, faces, talks, place);
        let until = self.talk.until.filter(|&until| talks && until < self.length);
        layer.changes.extend(until.zip(rest).map(|(at, asset)| Change { at, asset, mirrored: layer.mirrored }));
        layer
    }

    /// A character's layer, and the twin that can take over from it unseen when their words end.
    fn clip(&mut self, who: &str, angle: Angle, faces: Side, talks: bool, place: Place) -> (Layer, Option<Asset>) {
        let part = &self.parts[who];
        let variants = self.casting.variants(&part.player, &part.state, angle, talks, self.at);
        let posed = self.talk.posed && self.talk.speakers.iter().any(|speaker| speaker == who);
        let pick = part.pick(self.line, angle.name());
        let chosen = variants
            .and_then(|variants| Some((variants.state, variants.choose(&pick, part.variant.as_deref(), posed)?)));
        let Some((state, (talking, silent))) = chosen else {
            let name = &part.player.name;
            let state = &part.state;
            let mirrored = faces == Side::Left;
            let drawn =
                |talking| Drawing::Figure { name: name.clone(), state: state.clone(), angle, talking, mirrored }.into();
            return (self.layer(who, state, drawn(talks), place), Some(drawn(false)));
        };
        let layer = self.layer(who, state, if talks { talking } else { silent }.asset.clone(), place);
        let settings = part.player.settings;
        let layer = Layer { mirrored: settings.mirrored_to_face(faces), fit: settings.fit(), ..layer };
        (layer, silent.is_twin_of(talking).then(|| silent.asset.clone()))
    }

    fn layer(&self, who: &str, state: &str, asset: Asset, place: Place) -> Layer {
        let role = if self.talk.speakers.iter().any(|speaker| speaker == who) { Role::Speaker } else { Role::Listener };
        Layer { character: Some(who.to_owned()), state: Some(state.to_owned()), ..Layer::new(role, asset, place) }
    }

    fn actor(&mut self, actor: &Actor, on_stage: bool) -> Layer {
        let from = actor.from;
        let to = actor.to;
        let mut layer = if on_stage {
            self.posed(actor)
        } else {
            // Someone in the wings looks the way they did on stage, and so does not flip as they leave.
            let across = if to.mark.across.abs() < Mark::WINGS { to.mark.across } else { from.mark.across };
            let faces = if across > 0.0 { Side::Left } else { Side::Right };
            self.figure(&actor.name, Angle::Front, faces, Place::Row { mark: to.mark })
        };
        if (from.mark, from.opacity) != (to.mark, to.opacity) {
            let frames = self.fps.frames(actor.passage);
            layer.passage = Some(Passage { from: from.mark, opacity: [from.opacity, to.opacity], frames });
        }
        layer
    }

    /// An actor on the stage's floor, with a change of clip for each change of pose.
    fn posed(&mut self, actor: &Actor) -> Layer {
        let mut layer = self.pose_layer(actor, Frames(0));
        let busy = self.fps.frames(actor.busy().saturating_add(Duration::from_secs(1)));
        let mut frames: Vec<Frames> = (1..busy.min(self.length).0).map(Frames).collect();
        frames.extend(self.talk.until.filter(|&until| until >= busy && until < self.length));
        let mut last = self.pose(actor, Frames(0));
        for at in frames {
            if std::mem::replace(&mut last, self.pose(actor, at)) != last {
                let Layer { asset, mirrored, .. } = self.pose_layer(actor, at);
                if layer.clip_at(at) != (&asset, mirrored) {
                    layer.changes.push(Change { at, asset, mirrored });
                }
            }
        }
        layer
    }

    fn pose(&self, actor: &Actor, frame: Frames) -> crate::model::asset::Pose {
        actor.pose(self.fps.duration(frame), self.talks(&actor.name, frame))
    }

    fn pose_layer(&mut self, actor: &Actor, frame: Frames) -> Layer {
        let pose = self.pose(actor, frame);
        let place = Place::Floor { mark: actor.to.mark };
        let part = &self.parts[&actor.name];
        if part.player.filmed.is_none() {
            let drawing = Drawing::Actor { name: part.player.name.clone(), state: part.state.clone(), pose };
            return self.layer(&actor.name, &part.state, drawing.into(), place);
        }
        let angle = match pose.head.abs() {
            ..=60 => Angle::Front,
            61..=120 => Angle::Side,
            _ => Angle::Back,
        };
        let faces = if pose.head < 0 { Side::Left } else { Side::Right };
        self.clip(&actor.name, angle, faces, pose.talking, place).0
    }
}

/// Lets each clip that stays on screen run on from the shot before.
pub fn run_on(layers: &mut [Layer], before: &[Layer], length: Frames) {
    // The variants of one state share a clock, so that a change of take does not restart the body's movement.
    // So do all the drawings of one character.
    fn take(asset: &Asset) -> Option<&str> {
        asset.as_str().rsplit_once('/').map(|(folder, _)| folder).filter(|_| asset.drawing().is_none())
    }
    for layer in layers {
        let same = |old: &&Layer| old.character == layer.character && take(old.clip_at(length).0) == take(&layer.asset);
        if let Some(old) = before.iter().find(same) {
            layer.elapsed = old.elapsed + length;
        }
    }
}
