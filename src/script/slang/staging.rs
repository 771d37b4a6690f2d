//! Directions to cues: puts the actors on the stage, and groups the actions that happen at once.

use std::collections::BTreeMap;
use std::mem::{Discriminant, discriminant};
use std::time::Duration;

use super::interpret::ResolvedDirection;
use super::story::{ActorAction, Aim, Subject};
use crate::base::report::{Diagnostic, Report, Span};
use crate::model::cue::{Action, Cue, Event, Framing, Introduction, Mark, Name, Side, Speech, Target};
use crate::script::cue_list::{CueList, least_length};

const EDGE: f64 = 50.0;
const IN_A_ROW: usize = 8;
const MOST_ACTORS: usize = 5 * IN_A_ROW;
/// How far apart two actors stand who were sent to the same place.
const BESIDE: f32 = 16.0;

/// Someone doing one kind of action. A second action of the same kind has to wait for the first.
#[derive(PartialEq)]
struct Activity {
    /// `None` is the narrator.
    who: Option<u32>,
    kind: Discriminant<ActorAction<f64, String>>,
    /// Which arm, if the action moves one.
    side: Option<Side>,
}

struct Walk {
    actor: u32,
    /// The index of the cue that says where to.
    cue: usize,
}

/// How an actor first comes up in the story.
struct Mention {
    at: Span,
    /// Whether any direction is for this actor. One who is only looked at has none.
    is_directed: bool,
}

struct StagedActor {
    name: Name,
    /// Where it was sent, from which `movesBy` counts.
    mark: Mark,
    /// Where it stands: at its mark, or beside it if that is taken.
    stands: Mark,
}

/// The actions that start together.
#[derive(Default)]
struct ActionGroup {
    busy: Vec<Activity>,
    walks: Vec<Walk>,
    /// One subtitle is read at a time, so these follow each other while the actions play.
    speeches: Vec<Cue>,
    pause: Option<(Duration, Span)>,
    began: Option<Span>,
}

struct Stager<'a> {
    on_stage: BTreeMap<u32, StagedActor>,
    group: ActionGroup,
    list: CueList,
    report: &'a mut Report,
}

/// `directions` is not empty.
pub fn stage(directions: &[ResolvedDirection], report: &mut Report) -> Result<Vec<Cue>, Diagnostic> {
    let mut stager =
        Stager { on_stage: cast(directions, report)?, group: ActionGroup::default(), list: CueList::default(), report };
    stager.place_cast(directions[0].at)?;
    for direction in directions {
        stager.follow(direction)?;
    }
    stager.end_group()?;
    // Lets the last pose be seen.
    stager.cue(directions[directions.len() - 1].at, Event::Pause(Duration::from_millis(500)))?;
    Ok(stager.list.cues)
}

/// Everyone who is named, standing in rows from the back of the stage, where they are in nobody's way.
fn cast(directions: &[ResolvedDirection], report: &mut Report) -> Result<BTreeMap<u32, StagedActor>, Diagnostic> {
    let mut named: BTreeMap<u32, Mention> = BTreeMap::new();
    for direction in directions {
        if let Subject::Actors(numbers) = &direction.subject {
            for &number in numbers {
                named.entry(number as u32).or_insert(Mention { at: direction.at, is_directed: true }).is_directed =
                    true;
            }
        }
        if let ActorAction::Face(Aim::Actor(number)) | ActorAction::Look(Aim::Actor(number)) = direction.action {
            named.entry(number as u32).or_insert(Mention { at: direction.at, is_directed: false });
        }
        if named.len() > MOST_ACTORS {
            let fault = Diagnostic::error(format!("the stage is full: there is room for {MOST_ACTORS} actors"));
            return Err(fault.at(direction.at).help("use fewer actors"));
        }
    }
    for (&number, mention) in &named {
        if mention.is_directed || (number as usize) < MOST_ACTORS {
            continue;
        }
        let doubt = Diagnostic::warning(format!("one number here means an actor, so actor {number} joins the story"));
        report.add(doubt.at(mention.at).help("to turn towards a place, give two numbers, like this: faces 0,50"));
    }
    let count = named.len();
    let mut on_stage = BTreeMap::new();
    for (index, (number, mention)) in named.into_iter().enumerate() {
        let row = index / IN_A_ROW;
        let place = index % IN_A_ROW;
        let abreast = (count - row * IN_A_ROW).min(IN_A_ROW) as f32;
        let across = (place as f32 - (abreast - 1.0) / 2.0) * (100.0 / abreast).min(36.0);
        let mark = Mark { upstage: 30.0 - 18.0 * row as f32, across };
        on_stage.insert(number, StagedActor { name: Name::new(number.to_string(), mention.at), mark, stands: mark });
    }
    Ok(on_stage)
}

impl Stager<'_> {
    fn cue(&mut self, at: Span, event: Event) -> Result<(), Diagnostic> {
        self.list
            .push(at, event)
            .map_err(|fault| fault.help("make the story shorter, or let its loops go round fewer times"))
    }

    fn place_cast(&mut self, at: Span) -> Result<(), Diagnostic> {
        self.cue(at, Event::Framing(Framing::Stage))?;
        let on_stage: Vec<_> = self.on_stage.values().map(|staged| (staged.name.clone(), Some(staged.mark))).collect();
        for (who, mark) in on_stage {
            let label = Some(format!("Actor {}", who.text));
            self.cue(at, Event::Introduce(Introduction { who: who.clone(), label, colour: None, puppet: true }))?;
            self.cue(at, Event::Act { who, action: Action::Enter { from: mark, to: mark }, duration: None })?;
        }
        self.cue(at, Event::Settle)
    }

    /// Each actor once; none for the narrator.
    fn actors(&self, direction: &ResolvedDirection) -> Result<Vec<u32>, Diagnostic> {
        let fault = |message: &str, help: &str| Err(Diagnostic::error(message).at(direction.at).help(help));
        let mut actors = Vec::new();
        match (&direction.subject, &direction.action) {
            (Subject::Narrator, ActorAction::Say { .. } | ActorAction::Pause(_)) => {}
            (Subject::Narrator, _) => {
                return fault(
                    "the narrator is only a voice, and cannot do this",
                    "say who should, like this: `actor 0`",
                );
            }
            (Subject::Everyone, _) if self.on_stage.is_empty() => {
                return fault(
                    "`everyone` is nobody, because no actor is in the story",
                    "add a line like `actor 0,1 faces camera`",
                );
            }
            (Subject::Everyone, _) => actors.extend(self.on_stage.keys()),
            (Subject::Actors(numbers), _) => {
                for &number in numbers {
                    if !actors.contains(&(number as u32)) {
                        actors.push(number as u32);
                    }
                }
            }
        }
        Ok(actors)
    }

    fn follow(&mut self, direction: &ResolvedDirection) -> Result<(), Diagnostic> {
        let actors = self.actors(direction)?;
        let at = direction.at;
        let (kind, side) = match direction.action {
            ActorAction::MoveBy(way) => (discriminant(&ActorAction::MoveTo(way)), None),
            ActorAction::Arm(side, _) => (discriminant(&direction.action), Some(side)),
            _ => (discriminant(&direction.action), None),
        };
        let doers = actors.iter().copied().map(Some).chain(actors.is_empty().then_some(None));
        let activities: Vec<Activity> = match direction.action {
            ActorAction::Say { .. } => Vec::new(),
            _ => doers.map(|who| Activity { who, kind, side }).collect(),
        };
        if direction.waits || activities.iter().any(|activity| self.group.busy.contains(activity)) {
            self.end_group()?;
        }
        self.group.busy.extend(activities);
        self.group.began.get_or_insert(at);
        match &direction.action {
            ActorAction::Say { text, thought } => self.speak(&actors, text, *thought, at),
            ActorAction::Pause(seconds) => self.pause(*seconds, at),
            action => {
                for actor in actors {
                    self.act(actor, action, at)?;
                }
                Ok(())
            }
        }
    }

    fn speak(&mut self, actors: &[u32], text: &str, thought: bool, at: Span) -> Result<(), Diagnostic> {
        if text.is_empty() {
            return Err(Diagnostic::error("there are no words to say").at(at).help("for a silence, use `pauses 1`"));
        }
        let mut names = actors.iter().map(|actor| self.on_stage[actor].name.clone());
        let event = match names.next() {
            Some(who) => Event::Say(Speech {
                who,
                chorus: names.collect(),
                text: text.to_owned(),
                emphasis: None,
                thought,
                take: 0,
            }),
            None => Event::Narrate { text: text.to_owned(), emphasis: None, take: 0 },
        };
        self.group.speeches.push(Cue { at, event });
        // Speeches count towards the episode's limit only once they are cues, so an endless row must not pile up here.
        if self.group.speeches.len() > 1000 { self.end_group() } else { Ok(()) }
    }

    fn pause(&mut self, seconds: f64, at: Span) -> Result<(), Diagnostic> {
        let Ok(length) = Duration::try_from_secs_f64(seconds.min(1e9)) else {
            let fault = Diagnostic::error(format!("nobody can pause for {seconds} seconds")).at(at);
            return Err(fault.help("use a number that is not below 0, like this: pauses 2"));
        };
        if seconds >= 100.0 {
            let long = Diagnostic::warning("this is a very long pause").at(at);
            self.report.add(long.help("`pauses` counts in seconds: `pauses 2` waits for two seconds"));
        }
        self.group.pause = self.group.pause.max(Some((length, at)));
        Ok(())
    }

    fn act(&mut self, actor: u32, asked: &ActorAction<f64, String>, at: Span) -> Result<(), Diagnostic> {
        let target = |aim: &Aim<f64>| match *aim {
            Aim::Nothing => Target::Nothing,
            Aim::Camera => Target::Camera,
            // `everyone looksAt actor 0` includes actor 0.
            Aim::Actor(other) if other as u32 == actor => Target::Nothing,
            Aim::Actor(other) => Target::Character(self.on_stage[&(other as u32)].name.clone()),
            Aim::Place(place) => Target::Mark(mark(place.map(|number| number.clamp(-1e6, 1e6)))),
        };
        let now = self.on_stage[&actor].mark;
        let action = match *asked {
            ActorAction::Face(ref aim) => Action::Face(target(aim)),
            ActorAction::Look(ref aim) => Action::Look(target(aim)),
            ActorAction::MoveTo(place) => self.walk(actor, place, at),
            ActorAction::MoveBy([x, y]) => {
                self.walk(actor, [f64::from(now.upstage) + x, f64::from(now.across) + y], at)
            }
            ActorAction::Arm(side, degrees) => {
                if !(-90.0..=180.0).contains(&degrees) {
                    let far = Diagnostic::warning("an arm does not turn that far, so it stops where it can").at(at);
                    self.report.add(far.help("0 is down, 90 points forward, 180 is up, and -90 is behind"));
                }
                Action::Arm { side, degrees: degrees.clamp(-90.0, 180.0).round() as i16 }
            }
            ActorAction::Say { .. } | ActorAction::Pause(_) => return Ok(()),
        };
        self.cue(at, Event::Act { who: self.on_stage[&actor].name.clone(), action, duration: None })
    }

    fn walk(&mut self, actor: u32, place: [f64; 2], at: Span) -> Action {
        if place.iter().any(|number| number.abs() > EDGE) {
            let off = Diagnostic::warning(format!("actor {actor} would fall off the stage, and stops at the edge"));
            self.report.add(off.at(at).help("both numbers of a place go from -50 to 50"));
        }
        let to = mark(place.map(|number| number.clamp(-EDGE, EDGE)));
        self.on_stage.entry(actor).and_modify(|staged| staged.mark = to);
        self.group.walks.push(Walk { actor, cue: self.list.cues.len() });
        Action::MoveTo(to)
    }

    /// Gives each walker a place of their own, now that it is known who goes where. The nearest chooses first.
    fn make_room(&mut self, mut walks: Vec<Walk>) {
        let staying = self.on_stage.iter().filter(|(actor, _)| walks.iter().all(|walk| walk.actor != **actor));
        let mut taken: Vec<Mark> = staying.map(|(_, staged)| staged.stands).collect();
        let distance = |walk: &Walk| gap(self.on_stage[&walk.actor].stands, self.on_stage[&walk.actor].mark);
        walks.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
        for Walk { actor, cue } in walks {
            let Some(staged) = self.on_stage.get_mut(&actor) else { continue };
            staged.stands = free_place(staged.mark, staged.stands, &taken);
            taken.push(staged.stands);
            if let Event::Act { action, .. } = &mut self.list.cues[cue].event {
                *action = Action::MoveTo(staged.stands);
            }
        }
    }

    fn end_group(&mut self) -> Result<(), Diagnostic> {
        let ActionGroup { walks, speeches, pause, began, .. } = std::mem::take(&mut self.group);
        self.make_room(walks);
        let spoken: Duration = speeches.iter().map(|cue| least_length(&cue.event)).sum();
        for cue in speeches {
            self.cue(cue.at, cue.event)?;
        }
        if let Some((length, at)) = pause.filter(|(length, _)| *length > spoken) {
            self.cue(at, Event::Pause(length - spoken))?;
        }
        if let Some(at) = began {
            self.cue(at, Event::Settle)?;
        }
        Ok(())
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
        steps.map(move |steps| middle + steps * BESIDE.copysign(first)).filter(|place| place.abs() <= EDGE as f32)
    };
    let row = |upstage| outward(wanted.across, from.across - wanted.across).map(move |across| Mark { upstage, across });
    outward(wanted.upstage, 1.0).flat_map(row).find(|&place| is_clear(place, BESIDE / 2.0)).unwrap_or(wanted)
}

fn gap(one: Mark, other: Mark) -> f32 {
    (one.upstage - other.upstage).abs() + (one.across - other.across).abs()
}

fn mark([x, y]: [f64; 2]) -> Mark {
    Mark { upstage: x as f32, across: y as f32 }
}
