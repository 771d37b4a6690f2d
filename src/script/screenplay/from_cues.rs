//! Sets out the cues of any language as a screenplay. What has no element of its own is described in action.

use std::collections::{BTreeSet, HashMap};
use std::mem;

use super::action::{self, capitals};
use super::{Dialogue, DialoguePart, Element, Line, Screenplay};
use crate::assets::catalog::NEUTRAL;
use crate::base::report::{Report, SourceId, Span};
use crate::model::cue::{Backdrop, Cue, Cues, Cutaway, Event, Jingle, Motion, NARRATOR, Speech, TransitionStyle};
use crate::model::delivery_tags::{Tags, tagged_speeches};
use crate::model::words::characters::one_line;
use crate::model::words::emphasis::{Emphasis, EmphasisedText};

/// The first cue of a kind that would not be played from the screenplay.
pub struct Loss {
    pub at: Span,
    pub what: &'static str,
    pub instead: &'static str,
}

const LEFT_OUT: &str = "it is left out";

pub fn from_cues(cues: &Cues, report: &Report) -> (Screenplay, Vec<Loss>) {
    let mut writer = ScreenplayWriter::default();
    let mut tagged: HashMap<_, _> = tagged_speeches(&cues.list, report).into_iter().collect();
    for (index, Cue { at, event }) in cues.list.iter().enumerate() {
        writer.at = *at;
        writer.source_line = (at.source, report.sources.line(*at));
        writer.tags = tagged.remove(&index).unwrap_or_default();
        writer.event(event, &cues.list[index + 1..]);
    }
    (Screenplay { title_page: Vec::new(), elements: writer.elements }, writer.losses)
}

/// How a character looks.
#[derive(Clone, Default, PartialEq)]
struct Bearing<'a> {
    /// With its variant, as in `angry: fist`. `None` is neutral.
    state: Option<String>,
    angle: Option<&'a str>,
}

#[derive(Default)]
struct ScreenplayWriter<'a> {
    elements: Vec<Element>,
    losses: Vec<Loss>,
    at: Span,
    source_line: (SourceId, u32),
    /// How the current cue is spoken.
    tags: Tags<'a>,
    /// The cue of the last recording that was written.
    written_voice: Option<usize>,
    bearings: HashMap<&'a str, Bearing<'a>>,
    /// Those that have been written in this scene. A heading makes everyone neutral.
    written_bearings: HashMap<&'a str, Bearing<'a>>,
    /// The line that chose each character's angle. A state on a later line ends it.
    angle_lines: HashMap<&'a str, (SourceId, u32)>,
    /// Whose bearing has been set since anyone last spoke.
    changed: BTreeSet<&'a str>,
    /// Whose name was the last in this scene.
    last_speaker: Option<&'a str>,
    /// The next speech is heard over a picture of the listener.
    is_off_screen: bool,
}

impl<'a> ScreenplayWriter<'a> {
    fn event(&mut self, event: &'a Event, later: &[Cue]) {
        match event {
            Event::Location(name) => {
                self.written_bearings.clear();
                self.last_speaker = None;
                self.elements.push(Element::Heading { line: self.line(&capitals(&name.text)), number: None });
            }
            Event::State { who, state, variant } => {
                let variant = variant.as_ref().map_or(String::new(), |name| format!(": {}", name.text));
                let bearing = self.bearings.entry(&who.text).or_default();
                bearing.state = Some(format!("{}{variant}", state.text)).filter(|state| state != NEUTRAL);
                if self.angle_lines.get(who.text.as_str()) != Some(&self.source_line) {
                    bearing.angle = None;
                }
                self.changed.insert(&who.text);
            }
            Event::Angle { who, word, .. } => {
                self.bearings.entry(&who.text).or_default().angle = Some(&word.text);
                self.angle_lines.insert(&who.text, self.source_line);
                self.changed.insert(&who.text);
            }
            Event::Say(speech) => self.say(speech),
            Event::Beat { who, .. } => {
                self.turn_to(&who.text);
                self.parenthetical(&who.text, "beat");
            }
            Event::Narrate { text, emphasis, .. } => {
                self.turn_to(NARRATOR);
                self.write_delivery(NARRATOR);
                self.words(NARRATOR, text, emphasis);
            }
            Event::Cutaway { to: Cutaway::Reaction, .. } if speech_is_next(later) => self.is_off_screen = true,
            Event::Cutaway { to: Cutaway::Insert(name), .. } => {
                self.action(&format!("INSERT - {}", capitals(&name.text)))
            }
            Event::Camera { motion: Motion::Shake, .. } => self.action("THE CAMERA SHAKES."),
            Event::TitleCard { text, duration, background } => {
                if duration.is_some() || *background != Backdrop::Dark {
                    self.lose("a card's length or background", LEFT_OUT);
                }
                self.elements.push(Element::Centred(text.split('\n').map(|line| self.line(line)).collect()));
            }
            Event::Transition { style, jingle, .. } => self.transition(*style, jingle),
            Event::Note(text) => self.action(text),
            Event::Introduce(new) if new.label.as_ref().is_some_and(|label| *label != new.who.text) => {
                self.lose("a character's display name", "the name of the character's folder is used");
            }
            Event::Seats(_) => self.lose("who sits where", LEFT_OUT),
            Event::Partners(_) => self.lose("who listens", LEFT_OUT),
            other => {
                if let Some(description) = action::describe(other) {
                    self.describe(description.kind, &description.text);
                }
            }
        }
    }

    fn transition(&mut self, style: TransitionStyle, jingle: &Jingle) {
        if let Jingle::Named(name) = jingle {
            self.describe("a jingle", &format!("The jingle {} plays.", name.text));
        }
        let words = match style {
            TransitionStyle::Cut => "CUT TO:",
            TransitionStyle::Fade => "DISSOLVE TO:",
            TransitionStyle::FadeToBlack => "FADE TO BLACK.",
            TransitionStyle::Wipe => "WIPE TO:",
        };
        self.elements.push(Element::Transition(self.line(words)));
    }

    fn say(&mut self, speech: &'a Speech) {
        let who = &speech.who.text;
        self.turn_to(who);
        if speech.thought {
            self.lose("a thought", "it is written as speech");
            self.parenthetical(who, "in thought");
        }
        if speech.chorus.len() > 1 {
            self.lose("more than two speaking together", "the first of the speakers says it");
            let others: Vec<_> = speech.chorus.iter().map(|other| capitals(&other.text)).collect();
            self.parenthetical(who, &format!("with {}", others.join(" & ")));
        }
        let stands_alone = self.is_off_screen || speech.chorus.len() == 1;
        if stands_alone && self.open_dialogue(who).is_some_and(has_words) {
            self.last_speaker = None;
        }
        self.write_delivery(who);
        self.words(who, &speech.text, &speech.emphasis);
        if mem::take(&mut self.is_off_screen)
            && let Some(dialogue) = self.open_dialogue(who)
        {
            dialogue.extensions.insert(0, "O.S.".to_owned());
        }
        if let [partner] = &speech.chorus[..] {
            self.write_bearing(&partner.text);
            self.words(&partner.text, &speech.text, &speech.emphasis);
            if let Some(dialogue) = self.open_dialogue(&partner.text) {
                dialogue.is_dual = true;
            }
        }
        if stands_alone {
            self.last_speaker = None;
        }
    }

    /// Writes the bearings that the next shot shows: those of listeners that have changed, then the speaker's.
    fn turn_to(&mut self, speaker: &'a str) {
        let listeners = mem::take(&mut self.changed).into_iter().filter(|who| *who != speaker);
        for who in listeners.chain([speaker]) {
            self.write_bearing(who);
        }
    }

    fn write_bearing(&mut self, who: &'a str) {
        let bearing = self.bearings.get(who).cloned().unwrap_or_default();
        if self.written_bearings.insert(who, bearing.clone()).unwrap_or_default() != bearing {
            let angle = bearing.angle.map_or(String::new(), |angle| format!(", {angle}"));
            self.parenthetical(who, &format!("{}{angle}", bearing.state.as_deref().unwrap_or(NEUTRAL)));
        }
    }

    fn write_delivery(&mut self, who: &'a str) {
        if let Some((_, pace)) = self.tags.pace {
            self.parenthetical(who, &format!("pace: {pace}"));
        }
        let Some((cue, name)) = self.tags.voice else { return };
        if self.written_voice.replace(cue) == Some(cue) {
            self.lose("a recording of a line that has tags in it", "it is played with the words before the first tag");
        } else {
            self.parenthetical(who, &format!("voice: {}", name.text));
        }
    }

    fn parenthetical(&mut self, who: &'a str, text: &str) {
        self.add_part(who, DialoguePart::Parenthetical(self.line(&format!("({})", without_parentheses(text)))));
    }

    fn words(&mut self, who: &'a str, text: &str, emphasis: &Option<Emphasis>) {
        let words = EmphasisedText { text: text.to_owned(), emphasis: emphasis.clone().unwrap_or_default() };
        let line = Line::emphasised(&words.one_line(), self.at);
        if !line.runs.is_empty() {
            self.add_part(who, DialoguePart::Words(vec![line]));
        }
    }

    /// The last element, if more of what this character says can go into it.
    fn open_dialogue(&mut self, who: &str) -> Option<&mut Dialogue> {
        match self.elements.last_mut() {
            Some(Element::Dialogue(dialogue)) if self.last_speaker == Some(who) => Some(dialogue),
            _ => None,
        }
    }

    /// Adds to the dialogue that is open, or opens one. Words right after words would be read as one speech.
    fn add_part(&mut self, who: &'a str, part: DialoguePart) {
        if let Some(open) = self.open_dialogue(who)
            && !matches!((open.parts.last(), &part), (Some(DialoguePart::Words(_)), DialoguePart::Words(_)))
        {
            return open.parts.push(part);
        }
        let mut extensions = Vec::new();
        if who == NARRATOR {
            extensions.push("V.O.".to_owned());
        }
        if self.last_speaker.replace(who) == Some(who) {
            extensions.push("CONT'D".to_owned());
        }
        let name = self.line(&without_parentheses(&capitals(who)));
        self.elements.push(Element::Dialogue(Dialogue { name, extensions, is_dual: false, parts: vec![part] }));
    }

    fn describe(&mut self, what: &'static str, description: &str) {
        self.lose(what, "it is described in action, which is not shown");
        self.action(description);
    }

    fn action(&mut self, text: &str) {
        let lines = text.lines().map(|line| self.line(line)).filter(|line| !line.runs.is_empty());
        let lines: Vec<_> = lines.collect();
        if !lines.is_empty() {
            self.elements.push(Element::Action(lines));
        }
    }

    fn lose(&mut self, what: &'static str, instead: &'static str) {
        if !self.losses.iter().any(|loss| loss.what == what) {
            self.losses.push(Loss { at: self.at, what, instead });
        }
    }

    fn line(&self, text: &str) -> Line {
        Line::plain(&one_line(text), self.at)
    }
}

/// Whether the next cue that takes time or cuts away is a speech.
fn speech_is_next(cues: &[Cue]) -> bool {
    let next = cues.iter().map(|cue| &cue.event).find(|event| {
        event.speaker().is_some()
            || matches!(event, Event::Narrate { .. } | Event::Pause(_) | Event::Location(_) | Event::Cutaway { .. })
    });
    matches!(next, Some(Event::Say(_)))
}

fn has_words(dialogue: &mut Dialogue) -> bool {
    dialogue.parts.iter().any(|part| matches!(part, DialoguePart::Words(_)))
}

/// In a name they would make an extension, and in a parenthetical they could end it.
fn without_parentheses(text: &str) -> String {
    text.replace(['(', '（'], "[").replace([')', '）'], "]")
}
