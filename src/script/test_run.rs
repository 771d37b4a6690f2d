//! For the tests of the languages: runs a script from text, and writes its cues and faults as short lines.

use std::time::Duration;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::source::{Files, Source};
use super::{Language, Options};
use crate::base::report::Report;
use crate::model::cue::{Action, Backdrop, Cues, Cutaway, Delivery, Event, Jingle, Mark, Target};

pub struct TestRun {
    pub cues: Cues,
    pub report: Report,
}

impl TestRun {
    pub fn of(language: Language, text: &str) -> Self {
        Self::with(language, text, &Options::default())
    }

    pub fn with(language: Language, text: &str, options: &Options) -> Self {
        let mut report = Report::default();
        let script = Source::from_text("script", text, &mut report);
        let cues = (language.front_end().run)(&script, &mut Files::default(), options, &mut report);
        Self { cues, report }
    }

    /// One line for each cue of a script that must be free of faults.
    #[track_caller]
    pub fn sketch(&self) -> Vec<String> {
        assert_eq!(self.report.to_text(false), "");
        self.cues.list.iter().map(|cue| sketch(&cue.event)).collect()
    }

    /// `line:column severity: message (help)` for each diagnostic.
    pub fn faults(&self) -> Vec<String> {
        let show = |fault: serde_json::Value| {
            let text = |key: &str| fault[key].as_str().unwrap_or_default().to_owned();
            format!(
                "{}:{} {}: {} ({})",
                fault["line"],
                fault["column"],
                text("severity"),
                text("message"),
                text("help")
            )
        };
        self.report.to_json().into_iter().map(show).collect()
    }

    /// Checks that there is one diagnostic, that it is at `place`, and that it holds `words` and a hint.
    #[track_caller]
    pub fn fails(&self, place: &str, words: &str) {
        let faults = self.faults();
        let fits =
            |fault: &str| fault.starts_with(&format!("{place} ")) && fault.contains(words) && !fault.ends_with("()");
        assert!(faults.len() == 1 && fits(&faults[0]), "wanted `{words}` at {place}, got {faults:#?}");
    }
}

pub fn sketch(event: &Event) -> String {
    let time = |duration: &Option<Duration>| duration.map_or(String::new(), |duration| format!(" {duration:?}"));
    let redraw = |take: &u32| if *take == 0 { String::new() } else { format!(" (take {take})") };
    match event {
        Event::Location(name) => format!("at {}", name.text),
        Event::Introduce(actor) => format!("{} as {}", actor.who.text, actor.label.as_deref().unwrap_or("-")),
        Event::State { who, state, variant: None } => format!("{} is {}", who.text, state.text),
        Event::State { who, state, variant: Some(variant) } => {
            format!("{} is {}/{}", who.text, state.text, variant.text)
        }
        Event::Angle { who, angle, .. } => format!("{} from {angle:?}", who.text),
        Event::Cutaway { to: Cutaway::Reaction, .. } => "reaction".to_owned(),
        Event::Cutaway { to: Cutaway::Insert(name), .. } => format!("insert {}", name.text),
        Event::Seats(row) => format!("seats {}", row.iter().map(|who| &*who.text).collect::<Vec<_>>().join("|")),
        Event::Framing(framing) => format!("{framing:?}"),
        Event::Camera { motion, duration } => format!("{motion:?}{}", time(duration)),
        Event::Delivery { how: Delivery::Voice(name), .. } => format!("voice {}", name.text),
        Event::Delivery { how: Delivery::Pace(pace), .. } => format!("pace {pace}"),
        Event::Say(speech) => {
            let all: Vec<_> = [&speech.who].into_iter().chain(&speech.chorus).map(|who| &*who.text).collect();
            let verb = if speech.thought { "thinks" } else { "says" };
            format!("{} {verb} {}{}", all.join("+"), speech.text, redraw(&speech.take))
        }
        Event::Beat { who, take } => format!("{} waits{}", who.text, redraw(take)),
        Event::Narrate { text, take, .. } => format!("narrate {text}{}", redraw(take)),
        Event::Pause(duration) => format!("pause {duration:?}"),
        Event::TitleCard { text, duration, background } => {
            let background = match background {
                Backdrop::Colour(colour) => colour.to_string(),
                Backdrop::Image(name) => format!("picture {}", name.text),
                preset => format!("{preset:?}"),
            };
            format!("card <{text}> on {background}{}", time(duration))
        }
        Event::Transition { style, jingle: Jingle::Named(name), duration } => {
            format!("{style:?}{} with {}", time(duration), name.text)
        }
        Event::Transition { style, duration, .. } => format!("{style:?}{}", time(duration)),
        Event::Music { name, fade } => format!("music {}{}", name.text, time(fade)),
        Event::StopMusic { fade } => format!("music ends in {fade:?}"),
        Event::Sfx { name, looped } => format!("sfx {}{}", name.text, if *looped { " looped" } else { "" }),
        Event::StopSfx { name, .. } => format!("sfx {} ends", name.as_ref().map_or("*", |name| &name.text)),
        Event::Act { who, action, duration } => format!("{} {}{}", who.text, sketch_action(action), time(duration)),
        Event::Board(text) => format!("board <{text}>"),
        other => format!("{other:?}"),
    }
}

fn sketch_action(action: &Action) -> String {
    let place = |mark: &Mark| format!("{},{}", mark.upstage, mark.across);
    let aim = |target: &Target| match target {
        Target::Character(name) => name.text.clone(),
        Target::Mark(mark) => place(mark),
        other => format!("{other:?}"),
    };
    match action {
        Action::Enter { .. } => "enters".to_owned(),
        Action::Leave { .. } => "leaves".to_owned(),
        Action::MoveTo(mark) => format!("to {}", place(mark)),
        Action::Face(target) => format!("faces {}", aim(target)),
        Action::Look(target) => format!("sees {}", aim(target)),
        Action::Arm { side, degrees } => format!("{side:?} arm {degrees}"),
    }
}

/// The blocks of a manual page that are marked as `language`.
pub fn examples<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

pub struct TestRandom(ChaCha8Rng);

impl TestRandom {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// `text` with some parts cut out, repeated or replaced by `scraps`.
    pub fn mangle(&mut self, text: &str, scraps: &[&str]) -> String {
        const MARKS: [&str; 16] =
            ["\n", " ", "  ", "\t", "\\", "\"", "“", "'", "é", "：", "…", "🎭", "\u{200F}", "#", "-", "0"];
        let mut text = text.to_owned();
        for _ in 0..=self.below(6) {
            let start = text.floor_char_boundary(self.below(text.len() + 1));
            let end = text.ceil_char_boundary((start + self.below(12)).min(text.len()));
            match self.below(6) {
                0 => text.replace_range(start..end, ""),
                1 => text.extend_from_within(start..end),
                2 => text.insert_str(start, self.one_of(&MARKS)),
                3 if self.below(4) == 0 => text.truncate(start),
                _ => text.insert_str(start, self.one_of(scraps)),
            }
        }
        text
    }
}
