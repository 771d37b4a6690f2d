//! Reactions and inserts: when the picture leaves the speaker, what it shows, and when it comes back.

use super::camera_setup::{PlayedOnce, Setup, ShownCutaway};
use super::director::Director;
use super::interlude::{LONGEST_EXPOSITION, STILL};
use super::timing;
use crate::base::report::{Diagnostic, Span};
use crate::model::cue::{Cue, Cutaway, Event, Framing, NARRATOR, Name};

impl Director<'_> {
    /// Lets the current cue, a cutaway, wait for the line or pause that it is for. If there is none, it is a silent
    /// shot of its own.
    pub fn plan_cutaway(&mut self, is_in_dialogue: bool) {
        let later = self.cues[self.index + 1..].iter().take_while(|cue| !is_in_dialogue || self.on_this_line(cue.at));
        let next = later.map(|cue| &cue.event).find(|event| {
            can_show_cutaway(event)
                || has_own_picture(event)
                || matches!(event, Event::Transition { .. } | Event::Cutaway { .. })
        });
        if next.is_some_and(can_show_cutaway) {
            self.waiting_cutaway = Some(self.index);
            return;
        }
        let Some(setup) = self.cutaway_setup(self.index) else { return };
        let duration = match &setup {
            Setup::Insert(picture) => picture.duration.unwrap_or(STILL).min(LONGEST_EXPOSITION),
            _ => timing::BEAT,
        };
        self.set_cutaway(Some(ShownCutaway { setup, line: None }));
        self.pause(duration);
    }

    /// Comes before each cue. A cutaway stays through pauses and a transition, as any picture does.
    pub fn start_or_end_cutaway(&mut self, event: &Event) {
        if let Some(index) = self.waiting_cutaway.take_if(|_| can_show_cutaway(event)) {
            let line = Some(self.at());
            let cutaway = self.cutaway_setup(index).map(|setup| ShownCutaway { setup, line });
            return self.set_cutaway(cutaway);
        }
        let Some(cutaway) = &mut self.cutaway else { return };
        if let Event::Framing(_) = event {
            cutaway.line = None;
        }
        let line = cutaway.line;
        if has_own_picture(event) || is_line(event) && !line.is_some_and(|line| self.on_this_line(line)) {
            self.set_cutaway(None);
        }
    }

    /// What the cutaway at this index of the cues shows now. `None` after a fault.
    fn cutaway_setup(&mut self, index: usize) -> Option<Setup> {
        let cues = self.cues;
        let Cue { at, event: Event::Cutaway { to, speaker } } = &cues[index] else { return None };
        match to {
            Cutaway::Reaction => self.reaction(cues[self.index].event.speaker().or(speaker.as_ref()), *at),
            Cutaway::Insert(name) => {
                let asset = self.casting.insert(name)?;
                let facts = self.casting.or_report(self.casting.facts.clip(&asset), name.at)?;
                Some(Setup::Insert(PlayedOnce { asset, duration: facts.duration }))
            }
        }
    }

    /// The face of whoever listens to `speaker` or, in a pause or narration, listened to the line before.
    fn reaction(&mut self, speaker: Option<&Name>, at: Span) -> Option<Setup> {
        let speaker = match speaker.filter(|who| who.text != NARRATOR) {
            Some(who) => {
                // Seats go by the order of arrival, so the speaker must have one before the listener is looked for.
                let seat = self.member(who).performer.settings.seat;
                self.seats.arrive(&who.text, seat);
                Some(who.text.clone())
            }
            None => self.talk.speakers.first().cloned(),
        };
        let Some(listener) = speaker.as_deref().and_then(|speaker| self.listener(speaker)) else {
            let warning = Diagnostic::warning("nobody is listening here, so there is no reaction to show").at(at);
            self.casting.report.add(warning.help("give another character a line in this scene; `...` is enough"));
            return None;
        };
        let framing = if self.framing == Framing::CloseUp { Framing::CloseUp } else { Framing::Single };
        let seat = self.seats.side(&listener, speaker.as_deref());
        Some(Setup::Reaction { framing, listener, seat })
    }
}

fn is_line(event: &Event) -> bool {
    matches!(event, Event::Say(_) | Event::Beat { .. } | Event::Narrate { .. })
}

fn can_show_cutaway(event: &Event) -> bool {
    is_line(event) || matches!(event, Event::Pause(_) | Event::Camera { duration: Some(_), .. })
}

fn has_own_picture(event: &Event) -> bool {
    matches!(event, Event::Location(_) | Event::TitleCard { .. } | Event::Clip(_))
}
