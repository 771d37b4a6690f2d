//! From a camera set-up to the layers that it shows.

mod sync;

use std::collections::HashMap;
use std::time::Duration;

use self::sync::HeldBearing;
pub use self::sync::{SpokenWords, TakeProgress};
use super::blocking::{Actor, Blocking};
use super::camera_setup::{PlayedOnce, Setup};
use super::cast_member::CastMember;
use super::casting::{Casting, ChosenClips};
use crate::base::pick::Pick;
use crate::base::report::Span;
use crate::base::units::{Fps, Frames};
use crate::model::asset::{Angle, Asset, Drawing, Pose, View};
use crate::model::cue::{Framing, Mark, Name, Side};
use crate::model::timeline::{Change, Direction, Focus, Layer, Passage, Place, Playhead, Role};

/// Who speaks in a shot.
#[derive(Clone, Default)]
pub struct Talk {
    pub speakers: Vec<String>,
    /// When their mouths stop: 0 for silence, `None` if not before the shot's end.
    pub until: Option<Frames>,
    /// This is a silent beat that names a variant, which then shows even where there is an idle one.
    pub posed: bool,
    /// `None` unless they speak aloud.
    pub words: Option<SpokenWords>,
}

impl Talk {
    pub fn is_by(&self, who: &str) -> bool {
        self.speakers.iter().any(|speaker| speaker == who)
    }
}

/// Which way a character is turned.
#[derive(Clone, Copy, PartialEq)]
struct Bearing {
    angle: Angle,
    faces: Side,
}

impl Bearing {
    fn of(pose: Pose) -> Self {
        let angle = match pose.head.abs() {
            ..=60 => Angle::Front,
            61..=120 => Angle::Side,
            _ => Angle::Back,
        };
        Self { angle, faces: if pose.head < 0 { Side::Left } else { Side::Right } }
    }
}

/// All that decides a shot's layers.
pub struct Arrangement<'s, 'a> {
    pub casting: &'s mut Casting<'a>,
    pub cast: &'s HashMap<String, CastMember<'a>>,
    pub blocking: &'s Blocking,
    pub location: Option<&'s Name>,
    /// The key of the line's picks.
    pub line: &'s Pick,
    pub talk: &'s Talk,
    pub takes: &'s mut TakeProgress,
    pub at: Span,
    pub fps: Fps,
    pub length: Frames,
}

impl Arrangement<'_, '_> {
    pub fn layers(&mut self, setup: &Setup) -> Vec<Layer> {
        match setup {
            Setup::Empty => vec![self.background(View::Wide, Focus::Sharp)],
            Setup::Card { asset, .. } | Setup::FullScreen(PlayedOnce { asset, .. }) => {
                vec![Layer::background(asset.clone(), Focus::Sharp)]
            }
            Setup::Insert(picture) => self.insert(&picture.asset),
            Setup::Reaction { framing, listener, seat } => {
                // A reaction is there to show the face, even of one who has turned their back.
                let is_side = self.cast[listener].angle_or(Angle::Front) == Angle::Side;
                self.facing(*framing, listener, if is_side { Angle::Side } else { Angle::Front }, *seat)
            }
            Setup::Dialogue { framing, speaker, seat, listener } => {
                self.dialogue(*framing, speaker, *seat, listener.as_deref())
            }
            Setup::Pair { left, right } => self.pair(left.as_deref(), right.as_deref()),
            Setup::Company | Setup::Stage => self.company(*setup == Setup::Stage),
        }
    }

    fn insert(&mut self, asset: &Asset) -> Vec<Layer> {
        let view = self.location.map_or(View::Wide, |location| self.casting.widest_view(location));
        vec![self.background(view, Focus::Shallow), Layer::new(Role::Background, asset.clone(), Place::Whole)]
    }

    fn dialogue(&mut self, framing: Framing, speaker: &str, seat: Side, listener: Option<&str>) -> Vec<Layer> {
        let mut layers = self.facing(framing, speaker, self.cast[speaker].angle_or(Angle::Front), seat);
        if let Some(listener) = listener {
            layers.push(self.figure(listener, Angle::Back, seat, Place::Shoulder { seat: seat.opposite() }));
        }
        layers
    }

    /// One figure in focus, before the background of their seat.
    fn facing(&mut self, framing: Framing, who: &str, angle: Angle, seat: Side) -> Vec<Layer> {
        let view = if seat == Side::Left { View::Left } else { View::Right };
        let (focus, place) = match framing {
            Framing::Single => (Focus::Shallow, Place::Single { seat }),
            Framing::CloseUp => (Focus::Shallow, Place::CloseUp { seat }),
            _ => (Focus::Soft, Place::Third { seat }),
        };
        vec![self.background(view, focus), self.figure(who, angle, seat.opposite(), place)]
    }

    fn pair(&mut self, left: Option<&str>, right: Option<&str>) -> Vec<Layer> {
        let mut layers = vec![self.background(View::Wide, Focus::Wide)];
        for (who, seat) in [(left, Side::Left), (right, Side::Right)] {
            let Some(who) = who else { continue };
            let place = Place::Row { mark: Mark { upstage: 0.0, across: 29.0 * seat.sign() } };
            layers.push(self.figure(who, self.cast[who].angle_or(Angle::Side), seat.opposite(), place));
        }
        layers
    }

    /// All who have entered: on the stage's floor, or else in a row.
    fn company(&mut self, on_stage: bool) -> Vec<Layer> {
        let backdrop = match self.location {
            None if on_stage => Layer::background(Drawing::Stage.into(), Focus::Sharp),
            _ => self.background(View::Wide, Focus::Wide),
        };
        let mut actors: Vec<&Actor> = self.blocking.actors.iter().collect();
        actors.sort_by(|a, b| b.to.mark.upstage.total_cmp(&a.to.mark.upstage));
        let mut layers = vec![backdrop];
        for actor in actors {
            layers.push(self.actor(actor, on_stage));
        }
        layers
    }

    fn background(&mut self, view: View, focus: Focus) -> Layer {
        match self.location {
            Some(location) => Layer::background(self.casting.background(location, view), focus),
            None => Layer::background(Drawing::Plain.into(), Focus::Sharp),
        }
    }

    fn talks(&self, who: &str, frame: Frames) -> bool {
        self.talk.is_by(who) && self.talk.until.is_none_or(|until| frame < until)
    }

    fn figure(&mut self, who: &str, angle: Angle, faces: Side, place: Place) -> Layer {
        let held = HeldBearing { bearing: Bearing { angle, faces }, frames: Frames(0)..self.length };
        if self.cast[who].performer.settings.sync
            && let Some(layer) = self.sync_layer(who, &[held], place)
        {
            return layer;
        }
        let talks = self.talks(who, Frames(0));
        let (mut layer, idle_twin) = self.clip(who, angle, faces, talks, place);
        if let Some(asset) = idle_twin
            && let Some(at) = self.talk.until
            && talks
            && at < self.length
        {
            layer.changes.push(Change { at, asset, mirrored: layer.mirrored, playhead: None });
        }
        layer
    }

    /// The character's layer, and the matching `idle-` clip to switch to when they stop speaking.
    fn clip(&mut self, who: &str, angle: Angle, faces: Side, talks: bool, place: Place) -> (Layer, Option<Asset>) {
        let member = &self.cast[who];
        let posed = self.talk.posed && self.talk.is_by(who);
        let pick = member.pick(self.line, angle.name());
        if let Some(variants) = self.casting.variants(&member.performer, &member.state, angle, talks, self.at)
            && let Some(ChosenClips { talking, silent }) = variants.choose(&pick, member.variant.as_deref(), posed)
        {
            let shown = if talks { talking } else { silent };
            let layer = self.filmed_layer(who, variants.state, shown.asset.clone(), faces, place);
            return (layer, silent.is_twin_of(talking).then(|| silent.asset.clone()));
        }
        let name = &member.performer.name;
        let state = &member.state;
        let mirrored = faces == Side::Left;
        let drawing = Drawing::Figure { name: name.clone(), state: state.clone(), angle, mirrored };
        (self.layer(who, state, drawing.into(), place), None)
    }

    fn filmed_layer(&self, who: &str, state: &str, asset: Asset, faces: Side, place: Place) -> Layer {
        let settings = self.cast[who].performer.settings;
        let layer = self.layer(who, state, asset, place);
        Layer { mirrored: settings.mirrored_to_face(faces), fit: settings.fit(), ..layer }
    }

    fn layer(&self, who: &str, state: &str, asset: Asset, place: Place) -> Layer {
        let role = if self.talk.is_by(who) { Role::Speaker } else { Role::Listener };
        Layer { character: Some(who.to_owned()), state: Some(state.to_owned()), ..Layer::new(role, asset, place) }
    }

    fn actor(&mut self, actor: &Actor, on_stage: bool) -> Layer {
        let from = actor.from;
        let to = actor.to;
        let mut layer = if on_stage {
            self.on_floor(actor)
        } else {
            // Someone who goes into the wings keeps facing the same way, so that they do not flip as they leave.
            let across = if to.mark.across.abs() < Mark::WINGS { to.mark.across } else { from.mark.across };
            let faces = if across > 0.0 { Side::Left } else { Side::Right };
            self.figure(&actor.name, self.cast[&actor.name].angle_or(Angle::Front), faces, Place::Row { mark: to.mark })
        };
        if from.mark != to.mark || from.opacity != to.opacity {
            let frames = self.fps.frames(actor.passage);
            layer.passage = Some(Passage { from: from.mark, opacity: [from.opacity, to.opacity], frames });
        }
        layer
    }

    /// An actor on the stage's floor, with a change of clip for each change of pose.
    fn on_floor(&mut self, actor: &Actor) -> Layer {
        if self.cast[&actor.name].performer.settings.sync
            && let Some(layer) =
                self.sync_layer(&actor.name, &self.bearings(actor), Place::Floor { mark: actor.to.mark })
        {
            return layer;
        }
        let mut layer = self.pose_layer(actor, Frames(0));
        for at in self.pose_changes(actor) {
            let Layer { asset, mirrored, .. } = self.pose_layer(actor, at);
            if layer.clip_at(at) != (&asset, mirrored) {
                layer.changes.push(Change { at, asset, mirrored, playhead: None });
            }
        }
        layer
    }

    /// Each way that an actor is turned during the shot, in order.
    fn bearings(&self, actor: &Actor) -> Vec<HeldBearing> {
        let mut bearings: Vec<HeldBearing> = Vec::new();
        for at in std::iter::once(Frames(0)).chain(self.pose_changes(actor)) {
            let bearing = Bearing::of(self.pose(actor, at));
            if let Some(last) = bearings.last_mut() {
                if last.bearing == bearing {
                    continue;
                }
                last.frames.end = at;
            }
            bearings.push(HeldBearing { bearing, frames: at..self.length });
        }
        bearings
    }

    /// The frames in which an actor's pose differs from that of the frame before.
    fn pose_changes(&self, actor: &Actor) -> Vec<Frames> {
        // Once the action is over, only the end of the words can change the pose.
        let busy = self.fps.frames(actor.busy().saturating_add(Duration::from_secs(1)));
        let mut frames: Vec<Frames> = (1..busy.min(self.length).0).map(Frames).collect();
        frames.extend(self.talk.until.filter(|&until| until >= busy && until < self.length));
        let mut last = self.pose(actor, Frames(0));
        frames.retain(|&at| {
            let before = std::mem::replace(&mut last, self.pose(actor, at));
            before != last
        });
        frames
    }

    fn pose(&self, actor: &Actor, frame: Frames) -> Pose {
        actor.pose(self.fps.duration(frame), self.talks(&actor.name, frame))
    }

    fn pose_layer(&mut self, actor: &Actor, frame: Frames) -> Layer {
        let pose = self.pose(actor, frame);
        let place = Place::Floor { mark: actor.to.mark };
        let member = &self.cast[&actor.name];
        if member.performer.filmed.is_none() {
            let drawing = Drawing::Actor { name: member.performer.name.clone(), state: member.state.clone(), pose };
            return self.layer(&actor.name, &member.state, drawing.into(), place);
        }
        let Bearing { angle, faces } = Bearing::of(pose);
        self.clip(&actor.name, angle, faces, pose.talking, place).0
    }
}

/// Lets each looping clip that stays on screen run on from the shot before.
pub fn run_on(layers: &mut [Layer], before: &[Layer], length: Frames) {
    // Clips in one folder share a clock, so that a change of variant does not restart the body's movement.
    // Drawings have no folder, so all those of one character share a clock too.
    fn folder(asset: &Asset) -> Option<&str> {
        asset.as_str().rsplit_once('/').map(|(folder, _)| folder).filter(|_| asset.drawing().is_none())
    }
    for layer in layers.iter_mut().filter(|layer| layer.playhead.is_none()) {
        let same =
            |old: &&Layer| old.character == layer.character && folder(old.clip_at(length).0) == folder(&layer.asset);
        if let Some(old) = before.iter().find(same) {
            layer.elapsed = old.elapsed + length;
        }
    }
}

/// Keeps a clip that runs out within a shot of this `length` on its last frame.
pub fn stop_at_end(layer: &mut Layer, picture: &PlayedOnce, length: Frames, fps: Fps) {
    if picture.duration.is_some_and(|duration| layer.elapsed + length > fps.frames(duration)) {
        layer.playhead =
            Some(Playhead { offset: fps.samples(layer.elapsed), direction: Direction::Forward, pace: 1.0 });
    }
}
