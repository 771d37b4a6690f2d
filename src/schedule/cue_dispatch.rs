//! Takes the cues in turn, and hands each to the method that carries it out.

use std::time::Duration;

use super::acting::add_acting;
use super::blocking::MOST_ACTORS;
use super::camera_setup::Setup;
use super::cast_member::CastMember;
use super::director::Director;
use super::soundtrack::CROSSFADE;
use super::{Scheduled, places, timing};
use crate::assets::catalog::Collection;
use crate::base::report::Diagnostic;
use crate::base::units::Samples;
use crate::model::asset::Angle;
use crate::model::cue::{Action, Cutaway, Event, Framing, Introduction, Motion, NARRATOR, Name, Target};
use crate::model::timeline::{Bus, Caption};

/// How long the last picture is held at most for a sound that starts at the very end.
const LONGEST_LAST_SOUND: Duration = Duration::from_secs(10);

impl<'a> Director<'a> {
    pub fn run(mut self) -> Scheduled {
        let cues = self.cues;
        for (index, cue) in cues.iter().enumerate() {
            if self.too_long || self.casting.report.is_full() {
                break;
            }
            self.index = index;
            self.start_or_end_cutaway(&cue.event);
            self.follow(&cue.event);
        }
        if !cues.is_empty() {
            self.finish_last_shot();
            self.close_chapters();
            self.casting.check_cast(&self.cast.keys().map(String::as_str).collect());
        }
        let mut timeline = self.timeline;
        timeline.sounds = self.soundtrack.finish(timeline.samples());
        places::add_sound_of_places(&mut timeline, &self.casting);
        add_acting(&mut timeline, &self.spoken, self.casting.catalog, self.casting.facts);
        Scheduled { timeline, causes: self.causes, lines: self.lines, gaps: self.casting.gaps }
    }

    fn follow(&mut self, event: &'a Event) {
        match event {
            Event::Location(name) => self.go_to(name),
            Event::Introduce(introduction) => self.introduce(introduction),
            Event::State { who, state, variant } => self.set_state(who, state, variant.as_ref()),
            Event::Angle { who, angle, word } => self.set_angle(who, *angle, word),
            Event::Seats(names) => self.seat(names),
            Event::Partners(partners) => self.pair_up(partners),
            Event::Framing(framing) => self.framing = *framing,
            Event::Cutaway { to, speaker } => self.cutaway_or_state(to, speaker.as_ref()),
            Event::Camera { motion, duration } => self.start_move(*motion, *duration),
            // Each speech looks up those that are for it.
            Event::Delivery { .. } => {}
            Event::Say(speech) => self.say(speech),
            Event::Beat { who, take } => self.beat(who, *take),
            Event::Narrate { text, take, .. } => self.narrate(text, *take),
            Event::Pause(duration) => self.pause(*duration),
            Event::TitleCard { text, duration, background } => self.title_card(text, *duration, background),
            Event::Transition { style, jingle, duration } => self.transition(*style, jingle, *duration),
            Event::EndBlack => self.end_black(),
            Event::Music { name, fade } => {
                let track = self.sound(Collection::Music, name).map(|(asset, _)| asset);
                self.soundtrack.music(track, self.now(), fade.map_or(CROSSFADE, Samples::from_duration));
            }
            Event::StopMusic { fade } => self.soundtrack.music(None, self.now(), Samples::from_duration(*fade)),
            Event::Sfx { name, looped } => {
                if let Some((asset, length)) = self.sound(Collection::Sfx, name) {
                    self.soundtrack.play(Bus::Sfx, asset, self.now(), (!looped).then_some(length));
                }
            }
            Event::StopSfx { name, fade } => self.stop_effects(name.as_ref(), *fade),
            Event::Act { who, action, duration } => self.act(who, action, *duration),
            Event::Settle => self.settle(),
            Event::Note(_) => {}
            Event::Clip(name) => self.clip(name),
            Event::Flash { colour, duration } => self.flash(*colour, *duration),
            Event::Menu { prompt, options, chosen } => self.menu(prompt.as_deref(), options, *chosen),
            Event::Board(text) => {
                self.board = (!text.is_empty()).then(|| Caption::Board { text: text.clone() });
                self.board_seen = self.board.is_none();
            }
        }
    }

    fn introduce(&mut self, introduction: &Introduction) {
        let who = &introduction.who;
        if !self.cast.contains_key(&who.text) {
            let performer = self.casting.performer(who, introduction.puppet);
            self.cast.insert(who.text.clone(), CastMember::new(performer));
        }
        let member = self.member(who);
        member.label = introduction.label.clone();
        member.colour = introduction.colour;
    }

    fn set_state(&mut self, who: &Name, state: &Name, variant: Option<&Name>) {
        if self.is_uncast_narrator(who) {
            return;
        }
        let angle = self.member(who).angle.filter(|&(_, chosen_at)| self.on_this_line(chosen_at));
        let member = self.member(who);
        member.angle = angle;
        member.state = state.text.clone();
        member.variant = variant.map(|name| name.text.clone());
        self.casting.check_state(&self.cast[&who.text].performer, state, variant);
    }

    /// A narrator who is not in the asset folder has neither face nor voice for a state to change.
    fn is_uncast_narrator(&self, who: &Name) -> bool {
        who.text == NARRATOR && !self.casting.catalog.characters.contains_key(NARRATOR)
    }

    fn set_angle(&mut self, who: &Name, angle: Angle, word: &Name) {
        if self.is_uncast_narrator(who) {
            return;
        }
        let at = self.at();
        let member = self.member(who);
        match member.state_named(&word.text) {
            Some(_) => self.set_state(who, word, None),
            None => member.angle = Some((angle, at)),
        }
    }

    /// `[insert: NAME]` is also how a variant of a state named `insert` is written. For a speaker who has that state
    /// it is a cutaway only if NAME is a picture and no variant.
    fn cutaway_or_state(&mut self, to: &Cutaway, speaker: Option<&Name>) {
        if let (Cutaway::Insert(name), Some(who)) = (to, speaker)
            && !self.is_uncast_narrator(who)
            && let Some((state, held)) = self.member(who).state_named("insert")
        {
            let is_variant = held.clips.values().flatten().any(|entry| entry.name == name.text);
            if is_variant || self.casting.find_insert(name).is_none() {
                return self.set_state(who, &Name::new(state, self.at()), Some(name));
            }
        }
        self.plan_cutaway(speaker.is_some());
    }

    fn seat(&mut self, left_to_right: &[Name]) {
        for who in left_to_right {
            self.member(who);
        }
        self.seats.assign(left_to_right.iter().map(|who| who.text.clone()).collect());
    }

    fn start_move(&mut self, motion: Motion, duration: Option<Duration>) {
        self.play_waiting_move();
        self.motion = Some(motion);
        if let Some(duration) = duration {
            self.pause(duration);
            // A pause of no length makes no shot, and the move must still take effect.
            self.move_camera();
        }
    }

    /// Gives a silent shot to a move that no other shot will carry.
    fn play_waiting_move(&mut self) {
        if self.motion.is_some() {
            self.pause(timing::BEAT);
        }
    }

    /// Stops the effect of this name, or all of them.
    fn stop_effects(&mut self, name: Option<&Name>, fade: Duration) {
        let mut only = None;
        if let Some(name) = name {
            let Some(asset) = self.casting.named(Collection::Sfx, name) else { return };
            only = Some(asset);
        }
        self.soundtrack.stop(self.now(), Samples::from_duration(fade), |sound| {
            sound.bus == Bus::Sfx && only.as_ref().is_none_or(|only| *only == sound.asset)
        });
    }

    fn act(&mut self, who: &Name, action: &Action, duration: Option<Duration>) {
        self.member(who);
        if let Action::Face(Target::Character(other)) | Action::Look(Target::Character(other)) = action {
            self.member(other);
        }
        if matches!(action, Action::Leave { .. }) {
            self.conversation.left(&who.text);
        }
        // In marks a second. A figure on the floor walks, and one in a row slides, which is quicker.
        let pace = if self.framing == Framing::Stage { 36.0 } else { 90.0 };
        if !self.blocking.act(&who.text, action, duration, pace) {
            let error = Diagnostic::error(format!("more than {MOST_ACTORS} characters are in the scene at once"));
            self.casting.report.add_once(error.at(who.at).help("let some of them leave first"));
        }
        // An entrance that takes no time has no shot, but the picture must show its result.
        if self.framing != Framing::Stage && !self.blocking.is_changing() && self.setup == Setup::Empty {
            self.cut_to(Setup::Company);
        }
    }

    /// Holds the last picture until a waiting move, a new board and sounds that have only just started have played.
    fn finish_last_shot(&mut self) {
        self.settle();
        self.play_waiting_move();
        let for_board = if self.board_seen { Duration::ZERO } else { timing::BEAT };
        let for_sounds = self.soundtrack.just_started(self.now()).duration().min(LONGEST_LAST_SOUND);
        self.pause(for_sounds.max(for_board));
    }
}
