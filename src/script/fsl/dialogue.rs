//! One line of dialogue to cues: its tags, and one speech for each run of words between them.

use std::mem::discriminant;
use std::time::Duration;

use super::Reader;
use super::spelling::{excerpt, is_beat, trim, unescape};
use super::tag::{self, Tag, TagPosition};
use super::tokens::{Brackets, Token, Tokens};
use crate::base::report::{Diagnostic, Span};
use crate::model::cue::{Cue, Event, NARRATOR, Name, Speech};
use crate::script::source::Source;

/// How long `...` holds the picture when there is nobody to look at.
pub const BEAT: Duration = Duration::from_secs(2);

/// Who speaks, and where the line says so.
pub enum Speaker {
    Character(Name, Span),
    Narrator(Span),
}

/// What has been read of a line and is not yet a cue.
struct Line {
    speaker: Speaker,
    /// The index of the line's first cue.
    first: usize,
    words: String,
    words_at: Option<Span>,
    /// A state and an angle at most. They are held back, because of several in a row the last counts.
    states: Vec<Cue>,
    take: Option<u32>,
    empty: bool,
}

impl Line {
    fn who(&self) -> Name {
        match &self.speaker {
            Speaker::Character(who, _) => who.clone(),
            Speaker::Narrator(at) => Name::new(NARRATOR, *at),
        }
    }

    fn hold_back(&mut self, at: Span, event: Event) {
        self.states.retain(|held| discriminant(&held.event) != discriminant(&event));
        self.states.push(Cue { at, event });
    }

    /// In `"[sad] No"`, the first quote waits for the words after the tag.
    fn only_opens(&self) -> bool {
        const MOST_BYTES: usize = 16;
        self.words_at.is_some()
            && self.words.len() <= MOST_BYTES
            && self.words.trim_start().chars().all(|mark| "\"'“‘„«(¿¡（「『".contains(mark))
    }
}

impl Reader<'_> {
    /// Reads the `tags` before the colon, then the `words` after it.
    pub(super) fn dialogue(
        &mut self,
        file: &Source,
        speaker: Speaker,
        tags: &str,
        words: &str,
    ) -> Result<(), Diagnostic> {
        let (Speaker::Character(_, at) | Speaker::Narrator(at)) = speaker;
        if matches!(speaker, Speaker::Character(..)) && !std::mem::replace(&mut self.located, true) {
            let fault = Diagnostic::error("dialogue comes before any location").at(at);
            self.report.add(fault.help("above it, say where the scene is, as in `@rainbow-cafe`"));
        }
        let first = self.list.cues.len();
        let mut line =
            Line { speaker, first, words: String::new(), words_at: None, states: Vec::new(), take: None, empty: true };
        let read = [tags, words].into_iter().try_for_each(|text| self.tokens(file, text, &mut line));
        self.end_words(&mut line);
        self.end_state(&mut line);
        for cue in &mut self.list.cues[first..] {
            if let Event::Say(Speech { take, .. }) | Event::Beat { take, .. } | Event::Narrate { take, .. } =
                &mut cue.event
            {
                *take = line.take.unwrap_or(0);
            }
        }
        read?;
        if line.empty {
            let fault = Diagnostic::error("this line has no words").at(at);
            return Err(fault.help("write them on the same line, or `...` for a silent beat"));
        }
        Ok(())
    }

    fn tokens(&mut self, file: &Source, text: &str, line: &mut Line) -> Result<(), Diagnostic> {
        let mut tokens = Tokens::new(file, text);
        while let Some(token) = tokens.next(self.report)?.filter(|_| !self.stopped()) {
            match token {
                Token::Words(words) => self.words(file, words, line),
                Token::Tag(brackets) => {
                    line.empty = false;
                    self.tag(file, brackets, line).unwrap_or_else(|fault| self.report.add(fault));
                }
            }
        }
        Ok(())
    }

    fn words(&mut self, file: &Source, mut words: &str, line: &mut Line) {
        let closing = closing_marks(words);
        if line.words_at.is_none()
            && !closing.is_empty()
            && let Some(said) = self.list.cues[line.first..].iter_mut().rev().take(8).find_map(spoken)
        {
            said.push_str(closing);
            words = &words[closing.len()..];
        }
        if line.only_opens() {
            words = words.trim_start();
        }
        if !trim(words).is_empty() {
            let at = file.span_of(trim(words));
            line.words_at = Some(line.words_at.map_or(at, |start| start.to(at)));
            line.empty = false;
        }
        line.words += &unescape(words, false);
    }

    fn tag(&mut self, file: &Source, brackets: Brackets, line: &mut Line) -> Result<(), Diagnostic> {
        let at = file.span_of(brackets.whole);
        let tag = tag::read(file, brackets, TagPosition::Dialogue)?;
        if !matches!(tag, Tag::Take(_) | Tag::Note { .. }) && !line.only_opens() {
            self.end_words(line);
        }
        match tag {
            Tag::Note { .. } => {}
            Tag::Take(take) if *line.take.get_or_insert(take) == take => {}
            Tag::Take(_) => {
                let fault = Diagnostic::error("this line has a take already").at(at);
                return Err(fault.help("a take covers its whole line: keep one, or break the line in two"));
            }
            Tag::State { state, variant } => line.hold_back(at, Event::State { who: line.who(), state, variant }),
            Tag::Angle(angle, word) => line.hold_back(at, Event::Angle { who: line.who(), angle, word }),
            Tag::Cutaway(to) => {
                self.end_state(line);
                self.emit(at, Event::Cutaway { to, speaker: Some(line.who()) });
            }
            Tag::Beat => self.beat(at, line),
            Tag::Seats(names) => self.seats(at, names)?,
            Tag::Cue(Event::Delivery { how, .. }) => self.emit(at, Event::Delivery { how, speaker: Some(line.who()) }),
            Tag::Cue(event) => {
                if matches!(event, Event::Pause(_) | Event::Camera { duration: Some(_), .. }) {
                    self.end_state(line);
                }
                self.emit(at, event);
            }
            Tag::Block(..) | Tag::Narrator(_) => {
                let fault = Diagnostic::error(format!("`{}` cannot be part of a line", excerpt(brackets.whole)));
                return Err(fault.at(at).help("put it at the start of a line of its own"));
            }
        }
        Ok(())
    }

    fn end_state(&mut self, line: &mut Line) {
        for Cue { at, event } in line.states.drain(..) {
            self.emit(at, event);
        }
    }

    fn beat(&mut self, at: Span, line: &mut Line) {
        self.end_state(line);
        let event = match &line.speaker {
            Speaker::Character(who, _) => Event::Beat { who: who.clone(), take: 0 },
            Speaker::Narrator(_) => Event::Pause(BEAT),
        };
        self.emit(at, event);
    }

    fn end_words(&mut self, line: &mut Line) {
        let written = std::mem::take(&mut line.words);
        let Some(at) = line.words_at.take() else { return };
        let mut text = String::with_capacity(written.len());
        for word in trim(&written).split([' ', '\t']).filter(|word| !word.is_empty()) {
            text.extend([if text.is_empty() { "" } else { " " }, word]);
        }
        if is_beat(&text) {
            return self.beat(at, line);
        }
        self.end_state(line);
        let event = match &line.speaker {
            Speaker::Character(who, _) => Event::Say(Speech {
                who: who.clone(),
                chorus: Vec::new(),
                text,
                emphasis: None,
                thought: false,
                take: 0,
            }),
            Speaker::Narrator(_) => Event::Narrate { text, emphasis: None, take: 0 },
        };
        self.emit(at, event);
    }
}

/// The marks at the start of `words` that belong before the tag, as the comma of `Well [sad], no` does.
fn closing_marks(words: &str) -> &str {
    const WIDE: &str = "、。，；：！？）」』";
    let rest = words.trim_start_matches(|mark| ",.;:!?\"'”’»)—–".contains(mark) || WIDE.contains(mark));
    let marks = &words[..words.len() - rest.len()];
    // A full-width mark has its space built in.
    let apart = rest.is_empty() || rest.starts_with([' ', '\t']) || marks.starts_with(|mark| WIDE.contains(mark));
    if apart && !is_beat(marks) { marks } else { "" }
}

fn spoken(cue: &mut Cue) -> Option<&mut String> {
    match &mut cue.event {
        Event::Say(Speech { text, .. }) | Event::Narrate { text, .. } => Some(text),
        _ => None,
    }
}
