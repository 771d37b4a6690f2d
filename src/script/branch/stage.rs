//! Gathers a route's cues, and keeps track of who stands where.

use std::collections::{BTreeMap, HashMap};
use std::mem;
use std::time::Duration;

use super::mark_named;
use crate::base::report::{Diagnostic, Report, Span};
use crate::base::units::{MAX_EPISODE, Rgb};
use crate::model::cue::{Action, Cue, Cues, Event, Introduction, Jingle, Mark, Name, Speech, TransitionStyle};

/// Any closer, and one character hides another.
const LEAST_GAP: f32 = 14.0;

/// How far apart two characters stand who are sent to the same place, if there is room.
const BESIDE: f32 = 22.0;

/// Where those go who are given no place, the best first.
const FREE_PLACES: [f32; 9] = [-28.0, 28.0, 0.0, -50.0, 50.0, -14.0, 14.0, -39.0, 39.0];

/// How long a camera move takes that gives no time and has another after it.
const CAMERA_MOVE: Duration = Duration::from_secs(1);

/// No scene may hold this many, so a search for room need not look at more.
const MOST_SEARCHED: usize = 64;

/// A number of seconds that a script gives.
pub fn seconds(amount: f64, at: Span) -> Result<Duration, Diagnostic> {
    Duration::try_from_secs_f64(amount).ok().filter(|time| *time <= MAX_EPISODE).ok_or_else(|| {
        let help = format!("give a number of seconds from 0 to {}", MAX_EPISODE.as_secs());
        Diagnostic::error(format!("nothing can last {amount} seconds")).at(at).help(help)
    })
}

/// Whether a name in lower case is that of a wipe: `wipe`, `wipeleft` or `screen-wipe`, but not `swipe`.
pub fn is_wipe(name: &str) -> bool {
    name.split(['-', '_']).any(|word| word.starts_with("wipe"))
}

#[derive(Clone, Copy)]
struct Standing {
    mark: Mark,
    /// Whether the story named the place. A character whose place we chose moves aside for such a one.
    is_given: bool,
}

pub struct Stage<'r> {
    pub report: &'r mut Report,
    pub(super) cues: Vec<Cue>,
    location: Option<String>,
    /// Who has entered.
    present: BTreeMap<String, Standing>,
    /// Who has started an action that no shot has shown yet, and the statement that told them to.
    acting: HashMap<String, Span>,
    labels: HashMap<String, String>,
    /// The track that is playing.
    pub music: Option<String>,
    /// The sounds that have been looped, by name.
    loops: BTreeMap<String, Name>,
    /// The picture has faded to black, and no line or scene has brought it back.
    is_black: bool,
}

impl<'r> Stage<'r> {
    pub(super) fn new(report: &'r mut Report) -> Self {
        Self {
            report,
            cues: Default::default(),
            location: None,
            present: Default::default(),
            acting: Default::default(),
            labels: Default::default(),
            music: None,
            loops: Default::default(),
            is_black: false,
        }
    }

    pub(super) fn finish(mut self) -> Cues {
        self.settle();
        Cues { seed: None, list: self.cues }
    }

    /// Ends a route that cannot go on. Its cues go too: a loop may have made days of them.
    pub(super) fn abandon(self, fault: Diagnostic) -> Cues {
        self.report.add(fault);
        Cues::default()
    }

    pub fn cue(&mut self, at: Span, event: Event) {
        match &event {
            Event::Pause(_) | Event::Narrate { .. } | Event::Settle => self.acting.clear(),
            Event::Sfx { .. } | Event::Flash { .. } | Event::Camera { .. } | Event::Clip(_) | Event::Menu { .. } => {
                self.settle()
            }
            // A sound that was started for an entrance must not be stopped before the entrance has played.
            Event::StopSfx { .. } | Event::StopMusic { .. } => self.settle(),
            Event::Music { .. } if self.music.is_some() => self.settle(),
            _ => {}
        }
        match &event {
            Event::Music { name, .. } => self.music = Some(name.text.clone()),
            Event::StopMusic { .. } => self.music = None,
            Event::Sfx { name, looped: true } => drop(self.loops.insert(name.text.clone(), name.clone())),
            Event::Transition { style: TransitionStyle::FadeToBlack, .. } => self.is_black = true,
            Event::EndBlack | Event::Location(_) | Event::Say(_) | Event::Beat { .. } => self.is_black = false,
            Event::Camera { .. } => {
                if let Some(Cue { event: Event::Camera { duration, .. }, .. }) = self.cues.last_mut() {
                    duration.get_or_insert(CAMERA_MOVE);
                }
            }
            _ => {}
        }
        self.cues.push(Cue { at, event });
    }

    /// Stops the sounds that loop, and lets the others play out.
    pub fn stop_loops(&mut self, at: Span, fade: Duration) {
        for name in mem::take(&mut self.loops).into_values() {
            self.cue(at, Event::StopSfx { name: Some(name), fade });
        }
    }

    /// A line without words is a silent look.
    pub fn say(&mut self, at: Span, who: Name, text: &str) {
        let event = match text.trim() {
            "" => Event::Beat { who, take: 0 },
            text => Event::Say(Speech {
                who,
                chorus: Vec::new(),
                text: text.to_owned(),
                emphasis: None,
                thought: false,
                take: 0,
            }),
        };
        self.cue(at, event);
    }

    pub fn narrate(&mut self, at: Span, text: &str) {
        let event = match text.trim() {
            "" => Event::Pause(Duration::from_secs(1)),
            text => Event::Narrate { text: text.to_owned(), emphasis: None, take: 0 },
        };
        if self.is_black && matches!(event, Event::Narrate { .. }) {
            self.cue(at, Event::EndBlack);
        }
        self.cue(at, event);
    }

    pub fn state(&mut self, who: &Name, state: Name) {
        self.cue(state.at, Event::state_or_angle(who.clone(), state));
    }

    /// Names a character, so that the asset folder is asked for them even on a route that never shows them.
    pub fn cast(&mut self, who: Name) {
        if !self.labels.contains_key(&who.text) && who.text != "narrator" {
            self.cue(who.at, Event::Introduce(Introduction { who, label: None, colour: None, puppet: false }));
        }
    }

    /// Sets the name on a character's subtitles.
    pub fn label(&mut self, who: &Name, label: &str, colour: Option<Rgb>) {
        if self.labels.insert(who.text.clone(), label.to_owned()).as_deref() != Some(label) {
            let label = Some(label.to_owned()).filter(|label| !label.trim().is_empty());
            self.cue(who.at, Event::Introduce(Introduction { who: who.clone(), label, colour, puppet: false }));
        }
    }

    /// `fade` darkens to black and then cuts, `cut` and `none` are no transition, `wipe…` wipes, and any other dissolves.
    pub fn scene(&mut self, at: Span, location: Name, transition: Option<&str>) {
        self.settle();
        let style = transition.and_then(|name| match name.to_lowercase().as_str() {
            "cut" | "none" => None,
            "fade" => Some(TransitionStyle::FadeToBlack),
            name if is_wipe(name) => Some(TransitionStyle::Wipe),
            _ => Some(TransitionStyle::Fade),
        });
        if let Some(style) = style {
            self.transition(at, style);
        }
        // To the schedule, the same location again is the same scene, with the same people in it.
        if self.location.replace(location.text.clone()).as_ref() == Some(&location.text) {
            for who in self.everyone(at) {
                self.act(at, &who, Action::Leave { to: None }, Some(Duration::ZERO));
            }
            self.settle();
        }
        self.present.clear();
        self.cue(at, Event::Location(location));
    }

    pub fn transition(&mut self, at: Span, style: TransitionStyle) {
        self.settle();
        self.cue(at, Event::Transition { style, jingle: Jingle::Silent, duration: None });
    }

    /// Lets the actions under way finish.
    pub fn settle(&mut self) {
        if let Some(&at) = self.acting.values().min() {
            self.cue(at, Event::Settle);
        }
    }

    /// Starts an action, beside those under way but after any of the same character's.
    pub fn act(&mut self, at: Span, who: &Name, mut action: Action, duration: Option<Duration>) {
        if self.acting.contains_key(&who.text) {
            self.settle();
        }
        let before = self.present.remove(&who.text);
        let after = match &mut action {
            Action::Enter { to: Some(mark), .. } | Action::MoveTo(mark) => {
                Some(Standing { mark: *mark, is_given: true })
            }
            Action::Enter { to, .. } => {
                let standing = before.unwrap_or_else(|| self.free_place(&who.text));
                *to = Some(standing.mark);
                Some(standing)
            }
            _ => None,
        };
        if let Some(standing) = after {
            self.present.insert(who.text.clone(), standing);
        }
        self.acting.insert(who.text.clone(), at);
        self.cue(at, Event::Act { who: who.clone(), action, duration });
        if let Some(Standing { mark, is_given: true }) = after {
            self.make_way(at, &who.text, mark);
        }
    }

    /// Moves anyone off `mark` who stands there only because the story gave them no place.
    fn make_way(&mut self, at: Span, who: &str, mark: Mark) {
        let in_the_way = self.others(who).filter(|(_, other)| !other.is_given && apart(other.mark, mark) < LEAST_GAP);
        let in_the_way: Vec<_> = in_the_way.map(|(name, _)| Name::new(name, at)).collect();
        for other in in_the_way {
            let standing = self.free_place(&other.text);
            self.present.insert(other.text.clone(), standing);
            self.acting.insert(other.text.clone(), at);
            self.cue(at, Event::Act { who: other, action: Action::MoveTo(standing.mark), duration: None });
        }
    }

    fn others(&self, who: &str) -> impl Iterator<Item = (&str, Standing)> {
        let all = self.present.iter().map(|(name, standing)| (name.as_str(), *standing));
        all.filter(move |(name, _)| *name != who).take(MOST_SEARCHED)
    }

    fn free_place(&self, who: &str) -> Standing {
        let room = |mark| self.others(who).map(|(_, other)| apart(other.mark, mark)).fold(BESIDE, f32::min);
        let marks = FREE_PLACES.into_iter().map(|across| Mark { upstage: 0.0, across });
        let mark = marks.reduce(|best, next| if room(next) > room(best) { next } else { best }).unwrap_or_default();
        Standing { mark, is_given: false }
    }

    /// All who have entered, as named by the statement at `at`.
    pub fn everyone(&self, at: Span) -> Vec<Name> {
        self.present.keys().map(|name| Name::new(name, at)).collect()
    }

    pub fn has(&self, who: &str) -> bool {
        self.present.contains_key(who)
    }

    /// Whoever stands on the mark of this place.
    pub fn occupant(&self, place: &str) -> Option<&str> {
        let mark = mark_named(place);
        self.others(place).find(|(_, other)| other.mark == mark).map(|(name, _)| name)
    }

    /// Where a place is. A character who has entered is a place too.
    pub fn mark(&self, place: &str) -> Mark {
        self.present.get(place).map_or_else(|| mark_named(place), |standing| standing.mark)
    }

    /// Where `who` stands at a place: on its mark or, if someone is there, beside it.
    pub fn room_at(&self, place: &str, who: &Name) -> Mark {
        let mark = self.mark(place);
        let is_free = |spot: &Mark| {
            let mut staying = self.others(&who.text).filter(|(name, other)| other.is_given || *name == place);
            staying.all(|(_, other)| apart(other.mark, *spot) >= LEAST_GAP)
        };
        let inwards = if mark.across > 0.0 { -1.0 } else { 1.0 };
        let steps = [0.0, BESIDE, -BESIDE, LEAST_GAP, -LEAST_GAP, 2.0 * BESIDE, -2.0 * BESIDE];
        let beside = steps.into_iter().map(|step| Mark { across: mark.across + step * inwards, ..mark });
        beside.filter(|spot| spot.across.abs() <= 50.0).find(is_free).unwrap_or(mark)
    }
}

/// The distance across the picture. Depth does not count, because a figure in front hides one behind.
fn apart(one: Mark, other: Mark) -> f32 {
    (one.across - other.across).abs()
}
