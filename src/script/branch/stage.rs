//! Gathers a route's cues, and keeps track of who stands where.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use super::mark_named;
use crate::cue::{Action, Cue, Cues, Event, Introduction, Jingle, Mark, Name, Speech, TransitionStyle};
use crate::report::{Diagnostic, Report, Span};
use crate::units::{MAX_EPISODE, Rgb};

/// How far apart two characters stand who are sent to the same place.
const ELBOW_ROOM: f32 = 14.0;

/// A number of seconds that a script gives.
pub fn seconds(amount: f64, at: Span) -> Result<Duration, Diagnostic> {
    Duration::try_from_secs_f64(amount).ok().filter(|time| *time <= MAX_EPISODE).ok_or_else(|| {
        let help = format!("give a number of seconds from 0 to {}", MAX_EPISODE.as_secs());
        Diagnostic::error(format!("nothing can last {amount} seconds")).at(at).help(help)
    })
}

pub struct Stage<'r> {
    pub report: &'r mut Report,
    cues: Vec<Cue>,
    /// Who has entered, with their mark if the story gave them one.
    present: BTreeMap<String, Option<Mark>>,
    /// Who has started an action that no shot has shown yet, and the statement that told them to.
    acting: HashMap<String, Span>,
    labels: HashMap<String, String>,
    /// The track that is playing.
    pub music: Option<String>,
}

impl<'r> Stage<'r> {
    pub(super) fn new(report: &'r mut Report) -> Self {
        let (cues, present, acting, labels) = Default::default();
        Self { report, cues, present, acting, labels, music: None }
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
            Event::Music { name, .. } => self.music = Some(name.text.clone()),
            Event::StopMusic { .. } => self.music = None,
            Event::Pause(_) | Event::Narrate { .. } | Event::Settle => self.acting.clear(),
            Event::Sfx { .. } | Event::Flash { .. } | Event::Camera { .. } | Event::Clip(_) | Event::Menu { .. } => {
                self.settle()
            }
            _ => {}
        }
        self.cues.push(Cue { at, event });
    }

    /// A line without words is a silent look.
    pub fn say(&mut self, at: Span, who: Name, text: &str) {
        let event = match text.trim() {
            "" => Event::Beat { who, take: 0 },
            text => Event::Say(Speech { who, chorus: Vec::new(), text: text.to_owned(), thought: false, take: 0 }),
        };
        self.cue(at, event);
    }

    pub fn narrate(&mut self, at: Span, text: &str) {
        let event = match text.trim() {
            "" => Event::Pause(Duration::from_secs(1)),
            text => Event::Narrate { text: text.to_owned(), take: 0 },
        };
        self.cue(at, event);
    }

    pub fn state(&mut self, who: &Name, state: Name) {
        self.cue(state.at, Event::State { who: who.clone(), state, variant: None });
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

    /// `fade` darkens to black and then cuts, `cut` and `none` are no transition, and any other dissolves.
    pub fn scene(&mut self, at: Span, location: Name, transition: Option<&str>) {
        self.settle();
        let style = transition.and_then(|name| match name.to_lowercase().as_str() {
            "cut" | "none" => None,
            "fade" => Some(TransitionStyle::FadeToBlack),
            _ => Some(TransitionStyle::Fade),
        });
        if let Some(style) = style {
            self.cue(at, Event::Transition { style, jingle: Jingle::Silent, duration: None });
        }
        self.present.clear();
        self.cue(at, Event::Location(location));
    }

    /// Lets the actions under way finish.
    pub fn settle(&mut self) {
        if let Some(&at) = self.acting.values().min() {
            self.cue(at, Event::Settle);
        }
    }

    /// Starts an action, beside those under way but after any of the same character's.
    pub fn act(&mut self, at: Span, who: &Name, action: Action, duration: Option<Duration>) {
        if self.acting.contains_key(&who.text) {
            self.settle();
        }
        match action {
            Action::Enter { to, .. } => self.present.insert(who.text.clone(), to),
            Action::MoveTo(to) => self.present.insert(who.text.clone(), Some(to)),
            _ => self.present.remove(&who.text),
        };
        self.acting.insert(who.text.clone(), at);
        self.cue(at, Event::Act { who: who.clone(), action, duration });
    }

    pub fn present(&self) -> impl Iterator<Item = (&str, Option<Mark>)> {
        self.present.iter().map(|(name, mark)| (name.as_str(), *mark))
    }

    pub fn has(&self, who: &str) -> bool {
        self.present.contains_key(who)
    }

    /// Where a place is. A character who has a mark is a place too.
    pub fn mark(&self, place: &str) -> Mark {
        self.present.get(place).copied().flatten().unwrap_or_else(|| mark_named(place))
    }

    /// Where `who` stands at a place: on its mark or, if someone is there, beside it.
    pub fn room_at(&self, place: &str, who: &Name) -> Mark {
        let mark = self.mark(place);
        let is_free = |spot: &Mark| {
            let mut others = self.present().filter(|(name, _)| *name != who.text).filter_map(|(_, mark)| mark);
            others.all(|other| (other.across - spot.across).abs() >= ELBOW_ROOM)
        };
        let inwards = if mark.across > 0.0 { -ELBOW_ROOM } else { ELBOW_ROOM };
        let beside = [0.0, 1.0, -1.0, 2.0, -2.0].map(|steps| Mark { across: mark.across + steps * inwards, ..mark });
        beside.into_iter().filter(|spot| spot.across.abs() <= 50.0).find(is_free).unwrap_or(mark)
    }
}
