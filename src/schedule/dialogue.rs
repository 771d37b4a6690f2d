//! The shots of lines: speech, silent beats and narration.

use std::time::Duration;

use super::arrangement::{SpokenWords, Talk};
use super::camera_setup::Setup;
use super::director::Director;
use super::timing::{self, LineTiming};
use super::voicing::{VoiceSource, Voicing};
use crate::base::pick::Pick;
use crate::base::units::{Frames, Rgb, Samples};
use crate::model::cue::{Event, Framing, NARRATOR, Name, Side, Speech};
use crate::model::timeline::{Manner, Words};

/// Sets the right seat's name apart from the left's, which has the usual colour.
const SECOND_COLOUR: Rgb = Rgb([140, 215, 255]);
/// More voices than this at once are only noise.
const LARGEST_CHORUS: usize = 4;
/// The mouth moves this much longer than the voice, because it looks cut off if both stop together.
const LAST_SYLLABLE: Duration = Duration::from_millis(70);
/// Through a shorter silence at the end of a shot, the mouth goes on moving.
const SHORTEST_STOP: Duration = Duration::from_millis(250);

impl<'a> Director<'a> {
    pub fn say(&mut self, speech: &'a Speech) {
        let speakers: Vec<&Name> = std::iter::once(&speech.who).chain(&speech.chorus).collect();
        let same_line = self.causes.last().is_some_and(|&last| self.on_this_line(last))
            && self.talk.speakers.first() == Some(&speech.who.text);
        self.turn_to(&speakers);
        let style = self.subtitle_style(speech, &speakers);
        let voicing = self.voicing(&speech.who.text, &speech.text);
        let Some(timing) = self.line_timing(&speech.who.text, &speech.text, &style, &voicing) else { return };
        // All parts of a line show the clips that its first part picked, so that a tag in the middle makes no jump.
        // Each part has its own key for the voice.
        let line = self.next_key(&speech.who.text, &speech.text, speech.take);
        if !same_line {
            self.start_line(line.clone());
        }
        self.talk.until = self.mouths_stop(&timing, speech.thought);
        self.subtitle(&speech.who.text, &timing, style);
        if speech.thought {
            self.shoot(timing.frames);
        } else {
            self.shoot_aloud(&speakers, &self.spoken_words(line, &timing, voicing.pace), voicing.source);
        }
    }

    fn start_line(&mut self, key: Pick) {
        self.line = key;
        self.takes.forget_positions();
    }

    fn spoken_words(&self, key: Pick, timing: &LineTiming, pace: f32) -> SpokenWords {
        let start = self.timeline.frames;
        SpokenWords { key, length: Samples::from_duration(timing.speech), pace, frames: start..start + timing.frames }
    }

    /// Adds the shot of a line, and its voices. One who is shown in a take speaks with the sound of that take,
    /// unless the script names a recording.
    fn shoot_aloud(&mut self, speakers: &[&Name], words: &SpokenWords, source: VoiceSource) {
        self.talk.words = Some(words.clone());
        self.shoot(words.frames.end - words.frames.start);
        self.talk.words = None;
        let mut take_voices = std::mem::take(&mut self.takes.voices);
        let with_own_voice = if matches!(source, VoiceSource::Gibberish) { LARGEST_CHORUS } else { 1 };
        match source {
            VoiceSource::Gibberish => {
                for who in speakers.iter().take(with_own_voice) {
                    let sounds = take_voices.remove(&who.text).unwrap_or_else(|| self.gibberish(&who.text, words));
                    self.add_voice(&who.text, sounds);
                }
            }
            VoiceSource::Recording(sound) => self.add_voice(&speakers[0].text, vec![sound]),
            VoiceSource::AlreadyPlaying => return,
        }
        for who in speakers.iter().skip(with_own_voice) {
            self.spoken.join_in(&who.text, &speakers[0].text, self.timeline.fps.samples(words.frames.start));
        }
    }

    fn subtitle_style(&self, speech: &Speech, speakers: &[&Name]) -> Words {
        let manner = if speech.thought { Manner::Thought } else { Manner::Speech };
        let on_the_right = matches!(&self.setup, Setup::Pair { right: Some(right), .. } if *right == speech.who.text);
        let colour = self.cast[&speech.who.text].colour.or(on_the_right.then_some(SECOND_COLOUR));
        Words { manner, label: self.label(speakers), colour, ..Words::default() }
    }

    /// The frame at which the speakers' mouths stop. `None` if they go on to the end of the shot.
    fn mouths_stop(&self, timing: &LineTiming, thought: bool) -> Option<Frames> {
        let fps = self.timeline.fps;
        let stop = if thought { Frames(0) } else { fps.frames(timing.speech + LAST_SYLLABLE) };
        let is_worth_stopping = timing.frames - stop >= fps.frames(SHORTEST_STOP);
        // On the stage an action can make the shot longer than the line.
        (is_worth_stopping || self.setup == Setup::Stage).then_some(stop)
    }

    pub fn beat(&mut self, who: &'a Name, take: u32) {
        self.turn_to(&[who]);
        let key = self.next_key(&who.text, "...", take);
        self.start_line(key);
        let mut tags = self.cues[..self.index]
            .iter()
            .rev()
            .take_while(|cue| cue.event.speaker().is_none() && self.on_this_line(cue.at));
        self.talk.posed = tags.any(|cue| matches!(cue.event, Event::State { variant: Some(_), .. }));
        self.hold(timing::BEAT);
    }

    pub fn narrate(&mut self, words: &'a str, take: u32) {
        let style = Words { manner: Manner::Narration, ..Words::default() };
        let is_cast = self.casting.catalog.characters.contains_key(NARRATOR);
        if is_cast {
            self.member(&Name::new(NARRATOR, self.at()));
        }
        let voicing = self.voicing(NARRATOR, words);
        let Some(timing) = self.line_timing(NARRATOR, words, &style, &voicing) else { return };
        self.keep_picture();
        let line = is_cast.then(|| self.next_key(NARRATOR, words, take));
        let sounds = match (voicing.source, line) {
            (VoiceSource::Recording(sound), _) => vec![sound],
            (VoiceSource::Gibberish, Some(line)) => {
                self.gibberish(NARRATOR, &self.spoken_words(line, &timing, voicing.pace))
            }
            _ => Vec::new(),
        };
        self.add_voice_over(NARRATOR, sounds);
        self.subtitle(NARRATOR, &timing, style);
        self.shoot(timing.frames);
    }

    /// `None` if the line makes the episode too long.
    fn line_timing(&mut self, who: &str, words: &str, style: &Words, voicing: &Voicing) -> Option<LineTiming> {
        let speech = voicing.speech;
        let fps = self.timeline.fps;
        let next = self.cues[self.index + 1..].iter().find_map(|cue| match &cue.event {
            Event::Narrate { .. } => Some(NARRATOR),
            event => event.speaker().map(|who| who.text.as_str()),
        });
        let mut gap = if next == Some(who) { timing::BREATH_GAP } else { timing::TURN_GAP };
        if !matches!(voicing.source, VoiceSource::Gibberish) {
            // At a low frame rate, rounding could otherwise end the shot before the recording.
            gap = if voicing.runs_on { Duration::ZERO } else { gap.max(fps.duration(Frames(1))) };
        }
        self.fits(fps.frames(speech)).then(|| timing::of_line(words, style, speech, voicing.heard.clone(), gap, fps))
    }

    /// Points the camera at a line's speakers, of whom the first leads.
    fn turn_to(&mut self, speakers: &[&Name]) {
        for who in speakers {
            let seat = self.member(who).performer.settings.seat;
            self.seats.arrive(&who.text, seat);
        }
        let speaker = &speakers[0].text;
        let setup = if self.framing == Framing::Stage || self.framing == Framing::TwoShot && self.blocking.in_use {
            for who in speakers {
                self.blocking.place(&who.text);
            }
            self.wide_setup()
        } else {
            self.settle();
            self.facing_setup(speaker, speakers.get(1).copied())
        };
        self.cut_to(setup);
        self.conversation.spoke(speaker);
        self.talk = Talk { speakers: speakers.iter().map(|who| who.text.clone()).collect(), ..Talk::default() };
    }

    /// `partner` says the line too, and so takes the listener's place.
    fn facing_setup(&mut self, speaker: &str, partner: Option<&Name>) -> Setup {
        let listener = partner.map(|who| who.text.clone()).or_else(|| self.listener(speaker));
        let across = |who: &str| self.blocking.mark(who).map(|mark| mark.across);
        // Those who stand on marks keep their sides. Others go by their seats.
        let lean = across(speaker).map(|own| own - listener.as_deref().and_then(across).unwrap_or(0.0));
        let seat = match lean {
            Some(lean) if lean < 0.0 => Side::Left,
            Some(lean) if lean > 0.0 => Side::Right,
            _ => self.seats.side(speaker, listener.as_deref()),
        };
        let speaker = speaker.to_owned();
        match (self.framing, seat) {
            (Framing::TwoShot, Side::Left) => Setup::Pair { left: Some(speaker), right: listener },
            (Framing::TwoShot, Side::Right) => Setup::Pair { left: listener, right: Some(speaker) },
            (framing, _) => {
                Setup::Dialogue { framing, speaker, seat, listener: listener.filter(|_| framing == Framing::Ots) }
            }
        }
    }

    /// Makes each of the two the other's listener.
    pub fn pair_up(&mut self, partners: &[Name; 2]) {
        for who in partners {
            let seat = self.member(who).performer.settings.seat;
            self.seats.arrive(&who.text, seat);
            self.conversation.spoke(&who.text);
        }
    }

    /// Who spoke before, or else who entered last, or else who will answer.
    pub fn listener(&mut self, speaker: &str) -> Option<String> {
        if let Some(previous) = self.conversation.previous(speaker) {
            return Some(previous.to_owned());
        }
        if self.blocking.in_use {
            return self.blocking.actors.iter().map(|actor| &actor.name).rfind(|name| *name != speaker).cloned();
        }
        let location = self.location.map(|name| name.text.as_str());
        let who = self.cues[self.conversation.reply(speaker, self.cues, self.index, location)?].event.speaker()?;
        let seat = self.member(who).performer.settings.seat;
        self.seats.arrive(&who.text, seat);
        Some(who.text.clone())
    }

    /// The speakers' names, where the script gives them or the picture shows several faces.
    fn label(&self, speakers: &[&Name]) -> Option<String> {
        let name = |who: &&Name| self.cast[&who.text].label.clone().unwrap_or_else(|| title(&who.text));
        let wide = matches!(self.setup, Setup::Pair { .. }) || self.setup.shows_blocking();
        match speakers {
            [only] if !wide => self.cast[&only.text].label.clone(),
            [_] | [_, _] => Some(speakers.iter().map(name).collect::<Vec<_>>().join(" & ")),
            _ => Some("Together".to_owned()),
        }
    }
}

/// `old_tom` as `Old Tom`.
fn title(name: &str) -> String {
    let word = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    name.split(['-', '_', ' ']).map(word).collect::<Vec<_>>().join(" ")
}
