//! Orders to cues: puts the dolls on the stage, and gathers what happens at once into moments.

use std::collections::BTreeMap;
use std::mem::{Discriminant, discriminant};
use std::time::Duration;

use super::story::{Aim, Deed, Subject};
use super::tell::Order;
use crate::base::report::{Diagnostic, Report, Span};
use crate::model::cue::{Action, Cue, Event, Framing, Introduction, Mark, Name, Side, Speech, Target};
use crate::script::cue_list::{CueList, least_length};

const EDGE: f64 = 50.0;
const IN_A_ROW: usize = 8;
const MOST_ACTORS: usize = 5 * IN_A_ROW;
/// How far apart two dolls stand who were sent to the same place.
const ELBOW_ROOM: f32 = 16.0;

type Staged<T = ()> = Result<T, Diagnostic>;

/// An actor, or the narrator, and a kind of deed: of each, one can be going on at a time.
type Limb = (Option<u32>, Discriminant<Deed<f64, String>>, Option<Side>);

struct Doll {
    name: Name,
    /// Where it was sent, from which `movesBy` counts.
    mark: Mark,
    /// Where it stands: at its mark, or beside it if that is taken.
    stands: Mark,
}

/// What starts together.
#[derive(Default)]
struct Moment {
    busy: Vec<Limb>,
    /// Each actor who walks, with the index of the cue that says where to.
    walkers: Vec<(u32, usize)>,
    /// One subtitle is read at a time, so these follow each other while the actions play.
    speeches: Vec<Cue>,
    pause: Option<(Duration, Span)>,
    began: Option<Span>,
}

struct Stage<'a> {
    dolls: BTreeMap<u32, Doll>,
    moment: Moment,
    list: CueList,
    report: &'a mut Report,
}

/// `orders` is not empty.
pub fn stage(orders: &[Order], report: &mut Report) -> Staged<Vec<Cue>> {
    let mut stage = Stage { dolls: cast(orders, report)?, moment: Moment::default(), list: CueList::default(), report };
    stage.raise_curtain(orders[0].at)?;
    orders.iter().try_for_each(|order| stage.follow(order))?;
    stage.end_moment()?;
    // Lets the last pose be seen.
    stage.cue(orders[orders.len() - 1].at, Event::Pause(Duration::from_millis(500)))?;
    Ok(stage.list.cues)
}

/// Everyone who is named, standing in rows from the back of the stage, where they are in nobody's way.
fn cast(orders: &[Order], report: &mut Report) -> Staged<BTreeMap<u32, Doll>> {
    let mut named: BTreeMap<u32, (Span, bool)> = BTreeMap::new();
    for order in orders {
        if let Subject::Actors(numbers) = &order.subject {
            numbers.iter().for_each(|&number| named.entry(number as u32).or_insert((order.at, true)).1 = true);
        }
        if let Deed::Face(Aim::Actor(number)) | Deed::Look(Aim::Actor(number)) = order.deed {
            named.entry(number as u32).or_insert((order.at, false));
        }
        if named.len() > MOST_ACTORS {
            let fault = Diagnostic::error(format!("the stage is full: there is room for {MOST_ACTORS} actors"));
            return Err(fault.at(order.at).help("use fewer actors"));
        }
    }
    for (number, (at, _)) in
        named.iter().filter(|(number, (_, directed))| !directed && **number as usize >= MOST_ACTORS)
    {
        let doubt = Diagnostic::warning(format!("one number here means an actor, so actor {number} joins the story"));
        report.add(doubt.at(*at).help("to turn towards a place, give two numbers, like this: faces 0,50"));
    }
    let count = named.len();
    let doll = |(index, (number, (at, _))): (usize, (u32, (Span, bool)))| {
        let row = index / IN_A_ROW;
        let place = index % IN_A_ROW;
        let abreast = (count - row * IN_A_ROW).min(IN_A_ROW) as f32;
        let across = (place as f32 - (abreast - 1.0) / 2.0) * (100.0 / abreast).min(36.0);
        let mark = Mark { upstage: 30.0 - 18.0 * row as f32, across };
        (number, Doll { name: Name::new(number.to_string(), at), mark, stands: mark })
    };
    Ok(named.into_iter().enumerate().map(doll).collect())
}

impl Stage<'_> {
    fn cue(&mut self, at: Span, event: Event) -> Staged {
        self.list
            .push(at, event)
            .map_err(|fault| fault.help("make the story shorter, or let its loops go round fewer times"))
    }

    fn raise_curtain(&mut self, at: Span) -> Staged {
        self.cue(at, Event::Framing(Framing::Stage))?;
        let dolls: Vec<_> = self.dolls.values().map(|doll| (doll.name.clone(), Some(doll.mark))).collect();
        for (who, mark) in dolls {
            let label = Some(format!("Actor {}", who.text));
            self.cue(at, Event::Introduce(Introduction { who: who.clone(), label, colour: None, puppet: true }))?;
            self.cue(at, Event::Act { who, action: Action::Enter { from: mark, to: mark }, duration: None })?;
        }
        self.cue(at, Event::Settle)
    }

    /// Each actor once; none for the narrator.
    fn actors(&self, order: &Order) -> Staged<Vec<u32>> {
        let fault = |message: &str, help: &str| Err(Diagnostic::error(message).at(order.at).help(help));
        let mut actors = Vec::new();
        match (&order.subject, &order.deed) {
            (Subject::Narrator, Deed::Say { .. } | Deed::Pause(_)) => {}
            (Subject::Narrator, _) => {
                return fault(
                    "the narrator is only a voice, and cannot do this",
                    "say who should, like this: `actor 0`",
                );
            }
            (Subject::Everyone, _) if self.dolls.is_empty() => {
                return fault(
                    "`everyone` is nobody, because no actor is in the story",
                    "add a line like `actor 0,1 faces camera`",
                );
            }
            (Subject::Everyone, _) => actors.extend(self.dolls.keys()),
            (Subject::Actors(numbers), _) => {
                numbers
                    .iter()
                    .for_each(|&number| actors.extend(Some(number as u32).filter(|new| !actors.contains(new))));
            }
        }
        Ok(actors)
    }

    fn follow(&mut self, order: &Order) -> Staged {
        let actors = self.actors(order)?;
        let at = order.at;
        let (kind, side) = match order.deed {
            Deed::MoveBy(way) => (discriminant(&Deed::MoveTo(way)), None),
            Deed::Arm(side, _) => (discriminant(&order.deed), Some(side)),
            _ => (discriminant(&order.deed), None),
        };
        let doers = actors.iter().copied().map(Some).chain(actors.is_empty().then_some(None));
        let limbs: Vec<Limb> =
            doers.filter(|_| !matches!(order.deed, Deed::Say { .. })).map(|who| (who, kind, side)).collect();
        if order.waits || limbs.iter().any(|limb| self.moment.busy.contains(limb)) {
            self.end_moment()?;
        }
        self.moment.busy.extend(limbs);
        self.moment.began.get_or_insert(at);
        match &order.deed {
            Deed::Say { text, thought } => self.speak(&actors, text, *thought, at),
            Deed::Pause(seconds) => self.pause(*seconds, at),
            deed => actors.into_iter().try_for_each(|actor| self.act(actor, deed, at)),
        }
    }

    fn speak(&mut self, actors: &[u32], text: &str, thought: bool, at: Span) -> Staged {
        if text.is_empty() {
            return Err(Diagnostic::error("there are no words to say").at(at).help("for a silence, use `pauses 1`"));
        }
        let mut names = actors.iter().map(|actor| self.dolls[actor].name.clone());
        let event = match names.next() {
            Some(who) => Event::Say(Speech { who, chorus: names.collect(), text: text.to_owned(), thought, take: 0 }),
            None => Event::Narrate { text: text.to_owned(), take: 0 },
        };
        self.moment.speeches.push(Cue { at, event });
        // By now the actions are long over, and an endless row of speeches must meet the limit.
        if self.moment.speeches.len() > 1000 { self.end_moment() } else { Ok(()) }
    }

    fn pause(&mut self, seconds: f64, at: Span) -> Staged {
        let Ok(length) = Duration::try_from_secs_f64(seconds.min(1e9)) else {
            let fault = Diagnostic::error(format!("nobody can pause for {seconds} seconds")).at(at);
            return Err(fault.help("use a number that is not below 0, like this: pauses 2"));
        };
        if seconds >= 100.0 {
            let long = Diagnostic::warning("this is a very long pause").at(at);
            self.report.add(long.help("`pauses` counts in seconds: `pauses 2` waits for two seconds"));
        }
        self.moment.pause = self.moment.pause.max(Some((length, at)));
        Ok(())
    }

    fn act(&mut self, actor: u32, deed: &Deed<f64, String>, at: Span) -> Staged {
        let target = |aim: &Aim<f64>| match *aim {
            Aim::Nothing => Target::Nothing,
            Aim::Camera => Target::Camera,
            // `everyone looksAt actor 0` includes actor 0.
            Aim::Actor(other) if other as u32 == actor => Target::Nothing,
            Aim::Actor(other) => Target::Character(self.dolls[&(other as u32)].name.clone()),
            Aim::Place(place) => Target::Mark(mark(place.map(|number| number.clamp(-1e6, 1e6)))),
        };
        let now = self.dolls[&actor].mark;
        let action = match *deed {
            Deed::Face(ref aim) => Action::Face(target(aim)),
            Deed::Look(ref aim) => Action::Look(target(aim)),
            Deed::MoveTo(place) => self.walk(actor, place, at),
            Deed::MoveBy([x, y]) => self.walk(actor, [f64::from(now.upstage) + x, f64::from(now.across) + y], at),
            Deed::Arm(side, degrees) => {
                if !(-90.0..=180.0).contains(&degrees) {
                    let far = Diagnostic::warning("an arm does not turn that far, so it stops where it can").at(at);
                    self.report.add(far.help("0 is down, 90 points forward, 180 is up, and -90 is behind"));
                }
                Action::Arm { side, degrees: degrees.clamp(-90.0, 180.0).round() as i16 }
            }
            Deed::Say { .. } | Deed::Pause(_) => return Ok(()),
        };
        self.cue(at, Event::Act { who: self.dolls[&actor].name.clone(), action, duration: None })
    }

    fn walk(&mut self, actor: u32, place: [f64; 2], at: Span) -> Action {
        if place.iter().any(|number| number.abs() > EDGE) {
            let off = Diagnostic::warning(format!("actor {actor} would fall off the stage, and stops at the edge"));
            self.report.add(off.at(at).help("both numbers of a place go from -50 to 50"));
        }
        let to = mark(place.map(|number| number.clamp(-EDGE, EDGE)));
        self.dolls.entry(actor).and_modify(|doll| doll.mark = to);
        self.moment.walkers.push((actor, self.list.cues.len()));
        Action::MoveTo(to)
    }

    /// Gives each walker a place of their own, now that it is known who goes where. The nearest chooses first.
    fn make_room(&mut self, mut walkers: Vec<(u32, usize)>) {
        let staying = self.dolls.iter().filter(|(actor, _)| walkers.iter().all(|(walker, _)| walker != *actor));
        let mut taken: Vec<Mark> = staying.map(|(_, doll)| doll.stands).collect();
        let way = |actor: &u32| gap(self.dolls[actor].stands, self.dolls[actor].mark);
        walkers.sort_by(|(one, _), (other, _)| way(one).total_cmp(&way(other)));
        for (actor, cue) in walkers {
            let Some(doll) = self.dolls.get_mut(&actor) else { continue };
            doll.stands = free_place(doll.mark, doll.stands, &taken);
            taken.push(doll.stands);
            if let Event::Act { action, .. } = &mut self.list.cues[cue].event {
                *action = Action::MoveTo(doll.stands);
            }
        }
    }

    fn end_moment(&mut self) -> Staged {
        let Moment { walkers, speeches, pause, began, .. } = std::mem::take(&mut self.moment);
        self.make_room(walkers);
        let spoken: Duration = speeches.iter().map(|cue| least_length(&cue.event)).sum();
        speeches.into_iter().try_for_each(|cue| self.cue(cue.at, cue.event))?;
        if let Some((length, at)) = pause.filter(|(length, _)| *length > spoken) {
            self.cue(at, Event::Pause(length - spoken))?;
        }
        began.map_or(Ok(()), |at| self.cue(at, Event::Settle))
    }
}

/// `wanted` or, if someone stands just there, a place beside it: by choice on the side that the walker comes from.
fn free_place(wanted: Mark, from: Mark, taken: &[Mark]) -> Mark {
    let is_clear = |place: Mark, room: f32| taken.iter().all(|&other| gap(place, other) >= room);
    if is_clear(wanted, 1.0) {
        return wanted;
    }
    // 0, 1, -1, 2, -2 and so on, as far as the stage goes.
    let outward = |middle: f32, first: f32| {
        let steps = (1..14i8).map(|count| f32::from(if count % 2 == 0 { count / 2 } else { -(count / 2) }));
        steps.map(move |steps| middle + steps * ELBOW_ROOM.copysign(first)).filter(|place| place.abs() <= EDGE as f32)
    };
    let row = |upstage| outward(wanted.across, from.across - wanted.across).map(move |across| Mark { upstage, across });
    outward(wanted.upstage, 1.0).flat_map(row).find(|&place| is_clear(place, ELBOW_ROOM / 2.0)).unwrap_or(wanted)
}

fn gap(one: Mark, other: Mark) -> f32 {
    (one.upstage - other.upstage).abs() + (one.across - other.across).abs()
}

fn mark([x, y]: [f64; 2]) -> Mark {
    Mark { upstage: x as f32, across: y as f32 }
}
