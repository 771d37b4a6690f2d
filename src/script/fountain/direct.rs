//! Turns a screenplay's elements into cues.

use std::collections::{BTreeSet, HashSet};
use std::mem;
use std::time::Duration;

use super::capitals::key;
use super::names::Names;
use super::parentheses::separate;
use super::parenthetical::{self, is_unseen};
use super::shot::{self, Framed, Shot};
use super::transition;
use super::words::{all_words, joined, sung};
use crate::assets::catalog::NEUTRAL;
use crate::base::report::{Report, Span};
use crate::model::cue::{Backdrop, Cues, Cutaway, Event, Framing, Motion, NARRATOR, Name, Speech};
use crate::model::words::characters::one_line;
use crate::model::words::emphasis::EmphasisedText;
use crate::script::Options;
use crate::script::cue_list::CueList;
use crate::script::screenplay::{Dialogue, DialoguePart, Element, Line, Screenplay};

/// A narrator's beat.
const PAUSE: Duration = Duration::from_secs(1);
const INSERT: Duration = Duration::from_millis(2500);

pub fn direct(screenplay: &Screenplay, names: Names, options: &Options, report: &mut Report) -> Cues {
    let mut player = Player {
        names,
        options,
        report,
        list: CueList::default(),
        framing: Framing::default(),
        next_shot: None,
        changed: BTreeSet::new(),
        speakers: HashSet::new(),
        has_unseen_speaker: false,
        too_long: false,
    };
    player.card(&screenplay.title_lines("title").cloned().collect::<Vec<_>>());
    for scene in screenplay.elements.chunk_by(|_, next| !matches!(next, Element::Heading { .. })) {
        player.scene(scene);
    }
    Cues { seed: None, list: if player.too_long { Vec::new() } else { player.list.cues } }
}

struct Player<'a, 'n> {
    names: Names<'n>,
    options: &'a Options,
    report: &'a mut Report,
    list: CueList,
    framing: Framing,
    /// What the screenplay asks for the next speech.
    next_shot: Option<Framed>,
    /// Who has been given a state or an angle in this scene.
    changed: BTreeSet<String>,
    /// All who have had a speech, but for the narrator.
    speakers: HashSet<String>,
    /// Whether this scene has one who is only heard, and another to show meanwhile.
    has_unseen_speaker: bool,
    too_long: bool,
}

impl Player<'_, '_> {
    fn emit(&mut self, at: Span, event: Event) {
        if !self.too_long
            && let Err(fault) = self.list.push(at, event)
        {
            self.too_long = true;
            self.report.add(fault.help("split it into several episodes"));
        }
    }

    fn scene(&mut self, elements: &[Element]) {
        self.has_unseen_speaker = has_unseen_speaker(elements);
        self.next_shot = None;
        let mut rest = elements;
        while !self.too_long {
            rest = match rest {
                [Element::Dialogue(left), Element::Dialogue(right), later @ ..] if right.is_dual => {
                    self.dual_dialogue(left, right);
                    later
                }
                [element, later @ ..] => {
                    self.element(element);
                    later
                }
                [] => return,
            };
        }
    }

    fn element(&mut self, element: &Element) {
        match element {
            Element::Heading { line, .. } => self.heading(line),
            Element::Action(lines) => self.action(lines),
            Element::Dialogue(dialogue) => {
                let asked = self.next_shot.take().filter(|shot| shot.is_of(&dialogue.name.text()));
                // Over a shoulder, one who is only heard would be seen.
                let usual = if self.has_unseen_speaker { Framing::Single } else { Framing::Ots };
                self.frame(asked.map_or(usual, |shot| shot.framing), dialogue.name.at);
                self.dialogue(dialogue, None);
            }
            Element::Lyric(line) => self.narrate(sung(line), line.at),
            Element::Transition(line) => {
                for event in transition::events(&line.text()) {
                    self.emit(line.at, event);
                }
            }
            Element::Centred(lines) => self.card(lines),
            Element::PageBreak => {}
        }
    }

    /// Screenwriters do not write `(neutral)`, so a state ends with its scene.
    fn heading(&mut self, line: &Line) {
        let at = line.at;
        if self.shot(line) {
            return;
        }
        let Some(location) = self.names.location(&line.text()) else {
            self.note(line.text(), at);
            return self.emit(at, Event::EndBlack);
        };
        self.emit(at, Event::Location(Name::new(location, at)));
        for who in mem::take(&mut self.changed) {
            if self.names.can_be_neutral(&who) {
                self.emit(at, Event::State { who: Name::new(who, at), state: Name::new(NEUTRAL, at), variant: None });
            }
        }
    }

    fn action(&mut self, lines: &[Line]) {
        let lines = if self.shot(&lines[0]) { &lines[1..] } else { lines };
        match lines.first() {
            Some(first) if self.options.narrate_action => self.narrate(joined(lines), first.at),
            Some(first) => self.note(joined(lines).text, first.at),
            None => {}
        }
    }

    fn note(&mut self, text: String, at: Span) {
        if self.options.keep_notes && !text.is_empty() {
            self.emit(at, Event::Note(text));
        }
    }

    /// Follows a direction to the camera, and tells whether the line is one that can be followed.
    fn shot(&mut self, line: &Line) -> bool {
        let at = line.at;
        match shot::read(&line.text()) {
            Some(Shot::Framed(shot)) => {
                // It may be of a thing, so the line stays action too.
                self.next_shot = Some(shot);
                return false;
            }
            Some(Shot::Insert(name)) => {
                let Some(picture) = self.names.picture(&name) else { return false };
                self.emit(at, Event::Cutaway { to: Cutaway::Insert(Name::new(picture, at)), speaker: None });
                self.emit(at, Event::Pause(INSERT));
            }
            Some(Shot::Shake) => self.emit(at, Event::Camera { motion: Motion::Shake, duration: None }),
            Some(Shot::Other) | None => return false,
        }
        true
    }

    fn frame(&mut self, framing: Framing, at: Span) {
        if mem::replace(&mut self.framing, framing) != framing {
            self.emit(at, Event::Framing(framing));
        }
    }

    /// One subtitle shows at a time, so two speak at once only if their words are the same.
    fn dual_dialogue(&mut self, left: &Dialogue, right: &Dialogue) {
        self.next_shot = None;
        self.frame(Framing::TwoShot, left.name.at);
        let first = self.speaker(left);
        let second = self.speaker(right);
        let are_two = first.text != second.text && !is_narrator(&first.text) && !is_narrator(&second.text);
        let another_has_spoken = self.speakers.iter().any(|who| *who != first.text && *who != second.text);
        if are_two && another_has_spoken && !is_unseen(left) && !is_unseen(right) {
            self.emit(left.name.at, Event::Partners([first, second.clone()]));
        }
        if !are_two || all_words(left) != all_words(right) {
            self.dialogue(left, None);
            return self.dialogue(right, None);
        }
        for part in &right.parts {
            if let DialoguePart::Parenthetical(line) = part {
                self.parenthetical(&second, line);
            }
        }
        self.dialogue(left, Some(&second));
    }

    fn speaker(&mut self, dialogue: &Dialogue) -> Name {
        Name::new(self.names.character(&dialogue.name.text()), dialogue.name.at)
    }

    /// `partner` says the same words at the same time.
    fn dialogue(&mut self, dialogue: &Dialogue, partner: Option<&Name>) {
        let who = self.speaker(dialogue);
        if !is_narrator(&who.text) {
            self.speakers.insert(who.text.clone());
        }
        let shows_listener = self.has_unseen_speaker && is_unseen(dialogue);
        for extension in &dialogue.extensions {
            self.direction(&who, extension, who.at);
        }
        for part in &dialogue.parts {
            let (words, at) = match part {
                DialoguePart::Words(lines) => (joined(lines), lines[0].at),
                DialoguePart::Lyric(line) => (sung(line), line.at),
                DialoguePart::Parenthetical(line) => {
                    self.parenthetical(&who, line);
                    continue;
                }
            };
            if words.text == "..." || words.text == "…" {
                self.beat(&who, at);
            } else if is_narrator(&who.text) {
                self.narrate(words, at);
            } else if !words.text.is_empty() {
                if shows_listener {
                    self.emit(at, Event::Cutaway { to: Cutaway::Reaction, speaker: Some(who.clone()) });
                }
                let speech = Speech {
                    who: who.clone(),
                    chorus: partner.cloned().into_iter().collect(),
                    text: words.text,
                    emphasis: Some(words.emphasis),
                    thought: false,
                    take: 0,
                };
                self.emit(at, Event::Say(speech));
            }
        }
    }

    fn parenthetical(&mut self, who: &Name, line: &Line) {
        for text in separate(&line.text()).inside {
            self.direction(who, &text, line.at);
        }
    }

    fn direction(&mut self, who: &Name, text: &str, at: Span) {
        let direction = parenthetical::read(text, who, at, &self.names);
        for change in direction.changes {
            self.changed.insert(who.text.clone());
            self.emit(at, change);
        }
        if direction.has_beat {
            self.beat(who, at);
        }
        for delivery in direction.deliveries {
            match delivery {
                Ok(how) => {
                    let speaker = if is_narrator(&who.text) { Name::new(NARRATOR, who.at) } else { who.clone() };
                    self.emit(at, Event::Delivery { how, speaker: Some(speaker) });
                }
                Err(fault) => self.report.add(fault),
            }
        }
    }

    fn beat(&mut self, who: &Name, at: Span) {
        let event =
            if is_narrator(&who.text) { Event::Pause(PAUSE) } else { Event::Beat { who: who.clone(), take: 0 } };
        self.emit(at, event);
    }

    fn narrate(&mut self, words: EmphasisedText, at: Span) {
        if !words.text.is_empty() {
            self.emit(at, Event::Narrate { text: words.text, emphasis: Some(words.emphasis), take: 0 });
        }
    }

    fn card(&mut self, lines: &[Line]) {
        let text = lines.iter().map(|line| one_line(&line.text())).collect::<Vec<_>>().join("\n");
        if !text.trim().is_empty() {
            let text = text.trim().to_owned();
            self.emit(lines[0].at, Event::TitleCard { text, duration: None, background: Backdrop::Dark });
        }
    }
}

fn is_narrator(name: &str) -> bool {
    name.eq_ignore_ascii_case(NARRATOR)
}

fn has_unseen_speaker(scene: &[Element]) -> bool {
    let mut seen = HashSet::new();
    let mut unseen = HashSet::new();
    for element in scene {
        if let Element::Dialogue(dialogue) = element
            && !all_words(dialogue).is_empty()
        {
            let speakers = if is_unseen(dialogue) { &mut unseen } else { &mut seen };
            speakers.extend(Some(key(&dialogue.name.text())).filter(|name| name != NARRATOR));
        }
    }
    !unseen.is_empty() && !seen.is_empty() && seen.union(&unseen).count() > 1
}
