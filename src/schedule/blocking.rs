//! Who has entered, where they stand, and how they get from one stance to the next.

use std::time::Duration;

use crate::model::asset::Pose;
use crate::model::cue::{Action, Mark, Side, Target};

/// More than this cannot be told apart in a frame.
pub const MOST_ACTORS: usize = 40;
const FADE: Duration = Duration::from_millis(500);
const GESTURE: Duration = Duration::from_millis(600);
/// How long a walker takes to turn into the way that they are going.
const SETTING_OFF: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stance {
    pub mark: Mark,
    pub opacity: f32,
    /// A heading in degrees, as in [`Pose`].
    body: f32,
    /// Degrees from the body's heading.
    head: f32,
    /// Left and right.
    arms: [f32; 2],
}

/// What an actor does in the next shot: go from one stance to another. The two are equal if they keep still.
#[derive(Clone, Debug)]
pub struct Actor {
    pub name: String,
    pub from: Stance,
    pub to: Stance,
    /// How long the walk or fade lasts.
    pub passage: Duration,
    /// How long a turn or an arm's movement lasts.
    gesture: Duration,
    facing: Option<Target>,
    gaze: Target,
    leaving: bool,
}

impl Actor {
    fn walks(&self) -> bool {
        self.from.mark != self.to.mark && !self.passage.is_zero()
    }

    /// When all that the actor does is done. A walker turns on arrival.
    pub fn busy(&self) -> Duration {
        let turns_after = self.walks() && self.facing.is_some();
        self.gesture.max(if turns_after { self.passage.saturating_add(GESTURE) } else { self.passage })
    }

    /// Angles come in steps of 15 degrees, so that few drawings serve a whole play.
    pub fn pose(&self, time: Duration, talking: bool) -> Pose {
        let share = |time: Duration, of: Duration| if time >= of { 1.0 } else { time.div_duration_f32(of) };
        let from = self.from;
        let to = self.to;
        let done = share(time, self.gesture);
        let walking = self.walks() && time < self.passage;
        let way = heading(from.mark, to.mark).filter(|_| self.walks());
        let body = match way {
            Some(way) if walking => turn(from.body, way, share(time, SETTING_OFF)),
            Some(way) => turn(way, to.body, share(time - self.passage, GESTURE)),
            None => turn(from.body, to.body, done),
        };
        let step = |degrees: f32| (degrees / 15.0).round() as i16 * 15;
        let mix = |from: f32, to: f32| step(from + (to - from) * done);
        let body = step(body);
        let head = wrapped(f32::from(body + mix(from.head, to.head))) as i16;
        Pose {
            body,
            head,
            left_arm: mix(from.arms[0], to.arms[0]),
            right_arm: mix(from.arms[1], to.arms[1]),
            walking,
            talking,
        }
    }
}

#[derive(Default)]
pub struct Blocking {
    /// In order of entering.
    pub actors: Vec<Actor>,
    /// Whether anyone has entered or left in this scene.
    pub in_use: bool,
}

impl Blocking {
    pub fn mark(&self, name: &str) -> Option<Mark> {
        self.actors.iter().find(|actor| actor.name == name).map(|actor| actor.to.mark)
    }

    /// The actor of this name, who is put at a free place if they are not there yet.
    pub fn place(&mut self, name: &str) -> Option<&mut Actor> {
        self.in_use = true;
        if self.mark(name).is_none() && self.actors.len() < MOST_ACTORS {
            let stance = Stance { mark: self.free_mark(), opacity: 1.0, ..Stance::default() };
            let name = name.to_owned();
            self.actors.push(Actor {
                name,
                from: stance,
                to: stance,
                passage: Default::default(),
                gesture: Default::default(),
                facing: Default::default(),
                gaze: Target::Nothing,
                leaving: Default::default(),
            });
        }
        self.actors.iter_mut().find(|actor| actor.name == name)
    }

    /// The first of the usual places that is clear of everyone, or else the one with most room.
    fn free_mark(&self) -> Mark {
        let row = |upstage: f32, places: [f32; 5]| places.map(|across| Mark { upstage, across });
        let rows = [
            row(0.0, [-29.0, 29.0, 0.0, -50.0, 50.0]),
            row(35.0, [-18.0, 18.0, -45.0, 45.0, 0.0]),
            row(-35.0, [-13.0, 13.0, -36.0, 36.0, 0.0]),
        ];
        let staying = || self.actors.iter().filter(|actor| !actor.leaving);
        let room = |mark: &Mark| staying().map(|actor| distance(*mark, actor.to.mark)).fold(20.0, f32::min);
        rows.into_iter()
            .flatten()
            .reduce(|best, next| if room(&next) > room(&best) { next } else { best })
            .unwrap_or_default()
    }

    /// Starts an action. `pace` is the walking speed in marks a second. False if the stage is full.
    pub fn act(&mut self, name: &str, action: &Action, duration: Option<Duration>, pace: f32) -> bool {
        let new = self.mark(name).is_none();
        if new && matches!(action, Action::Leave { .. }) {
            self.in_use = true;
            return true;
        }
        if let Action::Face(Target::Character(other)) | Action::Look(Target::Character(other)) = action {
            self.place(name);
            self.place(&other.text);
        }
        let Some(actor) = self.place(name) else { return false };
        match action {
            Action::Enter { from, to } => {
                actor.leaving = false;
                actor.to.opacity = 1.0;
                actor.to.mark = to.unwrap_or(actor.to.mark);
                match from {
                    Some(from) => actor.from.mark = *from,
                    None if new => actor.from = Stance { opacity: 0.0, ..actor.to },
                    None => {}
                }
                if actor.from.mark != actor.to.mark {
                    actor.facing.get_or_insert(Target::Camera);
                }
            }
            Action::Leave { to } => {
                actor.leaving = true;
                actor.to.mark = to.unwrap_or(actor.to.mark);
                // Someone who stops short of the wings must not just vanish.
                actor.to.opacity = if actor.to.mark.across.abs() < Mark::WINGS { 0.0 } else { 1.0 };
            }
            Action::MoveTo(mark) => actor.to.mark = *mark,
            Action::Face(target) => actor.facing = Some(target.clone()),
            Action::Look(target) => actor.gaze = target.clone(),
            Action::Arm { side, degrees } => {
                actor.to.arms[usize::from(*side == Side::Right)] = f32::from(*degrees).clamp(-90.0, 180.0)
            }
        }
        if matches!(action, Action::Face(_) | Action::Look(_) | Action::Arm { .. }) {
            actor.gesture = actor.gesture.max(duration.unwrap_or(GESTURE));
            return true;
        }
        let within = |value: f32| if value.is_nan() { 0.0 } else { value.clamp(-1000.0, 1000.0) };
        for mark in [&mut actor.from.mark, &mut actor.to.mark] {
            *mark = Mark { upstage: within(mark.upstage), across: within(mark.across) };
        }
        let walk = Duration::from_secs_f32(distance(actor.from.mark, actor.to.mark) / pace);
        let still = actor.from.mark == actor.to.mark && actor.from.opacity == actor.to.opacity;
        actor.passage = if still { Duration::ZERO } else { duration.unwrap_or(walk.max(FADE)) };
        true
    }

    /// Works out which way everyone ends up turned, now that it is known where everyone goes.
    pub fn aim(&mut self) {
        for index in 0..self.actors.len() {
            let actor = &self.actors[index];
            let towards = |target: &Target| match target {
                Target::Nothing => None,
                Target::Camera => Some(0.0),
                Target::Character(other) => heading(actor.to.mark, self.mark(&other.text)?),
                Target::Mark(mark) => heading(actor.to.mark, *mark),
            };
            let way = heading(actor.from.mark, actor.to.mark).filter(|_| actor.walks());
            let body = actor.facing.as_ref().and_then(towards).or(way).unwrap_or(actor.to.body);
            let head = towards(&actor.gaze).map_or(0.0, |gaze| wrapped(gaze - body).clamp(-90.0, 90.0));
            let actor = &mut self.actors[index];
            actor.to.body = body;
            actor.to.head = head;
            if actor.gesture.is_zero() && head != actor.from.head {
                actor.gesture = actor.passage;
            }
        }
    }

    pub fn is_changing(&self) -> bool {
        self.actors.iter().any(|actor| actor.from != actor.to || actor.leaving || !actor.busy().is_zero())
    }

    /// Ends all actions: each actor takes their new stance, and those who were leaving are gone.
    pub fn settle(&mut self) {
        self.actors.retain(|actor| !actor.leaving);
        for actor in &mut self.actors {
            actor.from = actor.to;
            actor.passage = Duration::ZERO;
            actor.gesture = Duration::ZERO;
            actor.facing = None;
        }
    }
}

fn distance(a: Mark, b: Mark) -> f32 {
    let deep = b.upstage - a.upstage;
    let wide = b.across - a.across;
    (deep * deep + wide * wide).sqrt()
}

/// In whole degrees, so that the last bit of a platform's `atan2` does not matter.
fn heading(from: Mark, to: Mark) -> Option<f32> {
    (from != to).then(|| (to.across - from.across).atan2(from.upstage - to.upstage).to_degrees().round())
}

fn wrapped(degrees: f32) -> f32 {
    180.0 - (180.0 - degrees).rem_euclid(360.0)
}

/// The heading after `share` of a turn, which takes the shorter way round.
fn turn(from: f32, to: f32, share: f32) -> f32 {
    wrapped(from + wrapped(to - from) * share)
}
