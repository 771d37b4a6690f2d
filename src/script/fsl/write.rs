//! Writes the cues of any language as FSL, with a warning for each kind of thing that FSL cannot say.

use std::time::Duration;

use super::block::STYLES;
use super::directives;
use super::spelling::{is_beat, keyword, meaning, trim};
use super::tag::{FADE_OUT, FRAMINGS, MOTIONS, REACTION, STOP};
use super::wide_brackets::opens_tag;
use crate::base::report::{Diagnostic, Report, SourceId, Span};
use crate::model::cue::{
    Action, Backdrop, Cue, Cues, Cutaway, Delivery, Event, Framing, Jingle, Mark, NARRATOR, Name, Target,
};
use crate::model::words::emphasis::{Emphasis, EmphasisedText};
use crate::model::words::marks;

pub fn write(cues: &Cues, report: &mut Report) -> String {
    let text = cues.seed.map_or(String::new(), |seed| format!("seed: {seed}\n"));
    let mut writer = FslWriter { text, report, at: Span::default(), open: None, location: None, on_stage: false };
    for Cue { at, event } in &cues.list {
        writer.at = *at;
        writer.event(event);
    }
    writer.close();
    format!("{}\n", writer.text.trim())
}

/// A line of dialogue that more can be added to.
struct OpenLine {
    speaker: String,
    /// The line of the original, whose parts stay together.
    origin: (SourceId, u32),
    spoken: bool,
    /// Two runs of words need a tag between them.
    ends_in_words: bool,
    /// It has a cutaway, which would last through anything that is added.
    cuts_away: bool,
    /// The line of the script that its angle came from.
    angle_origin: Option<(SourceId, u32)>,
}

struct FslWriter<'a> {
    text: String,
    report: &'a mut Report,
    at: Span,
    open: Option<OpenLine>,
    /// The line that set the current location.
    location: Option<String>,
    on_stage: bool,
}

impl FslWriter<'_> {
    fn event(&mut self, event: &Event) {
        match event {
            Event::Location(name) => self.go_to(format!("@{}", written(&name.text))),
            Event::EndBlack => match self.location.clone() {
                Some(location) => self.go_to(location),
                None => self.warn_of_loss("a return from black with no location", "the picture stays black"),
            },
            Event::Introduce(new) => {
                if new.colour.is_some() || new.label.as_ref().is_some_and(|label| *label != new.who.text) {
                    self.warn_of_loss(
                        "a character's display name or colour",
                        "the name of the character's folder is used",
                    );
                }
            }
            Event::State { who, state, variant } => {
                let tag = match variant {
                    Some(variant) => format!("[[{}:{}]]", escaped(&state.text), escaped(&variant.text)),
                    None if state.angle().is_some() => format!("[state: {}]", state.text),
                    None => format!("[{}]", written(&state.text)),
                };
                self.state(who, &tag);
            }
            Event::Angle { who, word, .. } => self.angle(who, word),
            Event::Cutaway { to, speaker } => self.cutaway(to, speaker.as_ref()),
            Event::Partners(_) => self.warn_of_loss("who listens in dual dialogue", "it is whoever spoke before"),
            Event::Seats(row) => {
                self.tag(format!(
                    "[seats: {}]",
                    row.iter().map(|who| written(&who.text)).collect::<Vec<_>>().join(", ")
                ));
            }
            Event::Framing(Framing::Stage) => {
                self.on_stage = true;
                self.warn_of_loss("the stage shot", "it is written as a two-shot");
                self.tag("[two-shot]".to_owned());
            }
            Event::Framing(framing) => self.tag(format!("[{}]", spelling(&FRAMINGS, framing))),
            Event::Camera { motion, duration } => {
                self.tag(format!("[camera: {}{}]", spelling(&MOTIONS, motion), timed(", ", *duration)));
            }
            Event::Delivery { how, speaker } => self.delivery(how, speaker.as_ref()),
            Event::Say(speech) => {
                if speech.thought {
                    self.warn_of_loss("a thought", "it is written as speech");
                }
                if !speech.chorus.is_empty() {
                    self.warn_of_loss("speaking together", "the first of the speakers says it");
                }
                let text = self.with_marks(&speech.text, speech.emphasis.as_ref());
                self.words(speaker(&speech.who), &text, speech.take);
            }
            Event::Beat { who, take } => self.part(speaker(who), "[...]", Some(*take), false),
            Event::Narrate { text, emphasis, take, .. } => {
                let text = self.with_marks(text, emphasis.as_ref());
                self.words(format!("[{NARRATOR}]"), &text, *take);
            }
            Event::Pause(Duration::ZERO) | Event::Settle => {}
            Event::Pause(duration) => self.tag(format!("[pause{}]", timed(": ", Some(*duration)))),
            Event::TitleCard { text, duration, background } => {
                let background = match background {
                    Backdrop::Dark => String::new(),
                    Backdrop::Warm => "\nbackground: warm".to_owned(),
                    Backdrop::Colour(colour) => format!("\nbackground: {colour}"),
                    Backdrop::Image(name) => format!("\nbackground: {}", written(&name.text)),
                };
                self.block(&format!(
                    "[title-card]\ntext: {}{}{background}",
                    quoted(text),
                    timed("\nduration: ", *duration)
                ));
            }
            Event::Transition { style, jingle, duration } => {
                let jingle = match jingle {
                    Jingle::Named(name) => format!("\njingle: {}", written(&name.text)),
                    Jingle::Silent => String::new(),
                };
                let style = spelling(&STYLES, style);
                let duration = timed("\nduration: ", *duration);
                self.block(&format!("[transition]\nstyle: {style}{duration}{jingle}"));
            }
            Event::Music { name, fade } => {
                if fade.is_some() {
                    self.warn_of_loss("the length of a crossfade", "the usual length is used");
                }
                self.tag(format!("[music: {}]", written(&name.text)));
            }
            Event::StopMusic { fade: STOP | Duration::ZERO } => self.tag("[music: stop]".to_owned()),
            Event::StopMusic { fade } => {
                self.tag(format!("[music: fade-out{}]", timed(", ", Some(*fade).filter(|fade| *fade != FADE_OUT))));
            }
            Event::Sfx { name, looped } => {
                self.tag(format!("[sfx: {}{}]", written(&name.text), if *looped { ", loop" } else { "" }));
            }
            Event::StopSfx { name, fade } => {
                if *fade > STOP {
                    self.warn_of_loss("the fading of an effect", "it stops at once");
                }
                let name = name.as_ref().map_or(String::new(), |name| format!("{}, ", written(&name.text)));
                self.tag(format!("[sfx: {name}stop]"));
            }
            Event::Act { who, action, .. } => {
                self.note("entering, leaving, moving or turning", &format!("{} {}", who.text, describe(action)));
            }
            Event::Note(text) => self.line(&format!("[action] {}", one_line(text))),
            Event::Clip(name) => self.note("a full-screen clip", &format!("the clip {} plays", name.text)),
            Event::Flash { colour, .. } => self.note("a flash", &format!("the picture flashes {colour}")),
            Event::Menu { prompt, options, chosen } => {
                let prompt = prompt.as_ref().map_or(String::new(), |prompt| format!("{prompt} "));
                let chosen = options.get(*chosen).map_or("", String::as_str);
                self.note("a choice", &format!("{prompt}chosen: {chosen} (of: {})", options.join(" / ")));
            }
            Event::Board(text) => self.note("text on a board", &format!("the board shows: {text}")),
        }
    }

    fn go_to(&mut self, location: String) {
        self.block(&location);
        self.location = Some(location);
    }

    fn state(&mut self, who: &Name, tag: &str) {
        // A state ends the angle of an earlier line, which it would not do from the same line.
        let angle_origin = self.open.as_ref().and_then(|open| open.angle_origin);
        if angle_origin.is_some_and(|origin| origin != self.origin()) {
            self.close();
        }
        self.part(speaker_or_narrator(who), tag, None, false);
    }

    fn angle(&mut self, who: &Name, word: &Name) {
        self.part(speaker_or_narrator(who), &format!("[{}]", word.text), None, false);
        let origin = self.origin();
        if let Some(open) = &mut self.open {
            open.angle_origin = Some(origin);
        }
    }

    fn delivery(&mut self, how: &Delivery, speaker: Option<&Name>) {
        let tag = match how {
            Delivery::Pace(pace) => format!("[pace: {pace}]"),
            Delivery::Voice(name) => format!("[voice: {}]", written(&name.text)),
        };
        match speaker {
            Some(who) => self.part(speaker_or_narrator(who), &tag, None, false),
            None => self.tag(tag),
        }
    }

    fn cutaway(&mut self, to: &Cutaway, speaker: Option<&Name>) {
        let tag = match to {
            Cutaway::Reaction => format!("[shot: {REACTION}]"),
            Cutaway::Insert(name) => format!("[insert: {}]", written(&name.text)),
        };
        let Some(who) = speaker else { return self.line(&tag) };
        self.part(speaker_or_narrator(who), &tag, None, false);
        if let Some(open) = &mut self.open {
            open.cuts_away = true;
        }
    }

    fn warn_of_loss(&mut self, what: &str, instead: &str) {
        self.report.add_once(Diagnostic::warning(format!("FSL cannot express {what}")).at(self.at).help(instead));
    }

    fn note(&mut self, what: &str, note: &str) {
        self.warn_of_loss(what, "it is written as an `[action]` note, which is not shown");
        self.line(&format!("[action] {}", one_line(note)));
    }

    fn origin(&self) -> (SourceId, u32) {
        (self.at.source, self.report.sources.line(self.at))
    }

    fn close(&mut self) {
        if self.open.take().is_some() {
            self.text.push('\n');
        }
    }

    fn line(&mut self, line: &str) {
        self.close();
        self.text.extend([line, "\n"]);
    }

    /// Lines with an empty one before and after.
    fn block(&mut self, lines: &str) {
        self.close();
        self.text.extend([if self.text.ends_with("\n\n") { "" } else { "\n" }, lines, "\n\n"]);
    }

    fn tag(&mut self, tag: String) {
        let origin = self.origin();
        match self.open.as_mut().filter(|open| open.origin == origin) {
            Some(open) => {
                open.ends_in_words = false;
                self.text.extend([" ", &tag]);
            }
            None => self.line(&tag),
        }
    }

    fn with_marks(&mut self, text: &str, emphasis: Option<&Emphasis>) -> String {
        let Some(emphasis) = emphasis.filter(|emphasis| !emphasis.is_empty()) else { return text.to_owned() };
        let Some(marked) = marks::written(&EmphasisedText { text: text.to_owned(), emphasis: emphasis.clone() }) else {
            self.warn_of_loss("emphasis within a word", "the line is written without emphasis");
            return text.to_owned();
        };
        let note = Diagnostic::note("italics and bold are written as `*stars*`").at(self.at);
        let help = "they are read as emphasis as long as `assets/show.toml` has `emphasis = true` under `[subtitles]`";
        self.report.add_once(note.help(help));
        marked
    }

    fn words(&mut self, speaker: String, text: &str, take: u32) {
        let text = one_line(text);
        if is_beat(&text) {
            self.warn_of_loss("a subtitle of dots alone", "it becomes a silent beat");
        }
        if !text.is_empty() {
            self.part(speaker, &escaped(&text), Some(take), true);
        }
    }

    /// Adds to the open line of dialogue, or opens one. `take` is given for the parts that make a shot.
    fn part(&mut self, speaker: String, part: &str, take: Option<u32>, is_words: bool) {
        if !speaker.starts_with('[') && self.location.is_none() {
            let place = if self.on_stage { "stage" } else { "backdrop" };
            self.warn_of_loss(
                "dialogue with no location",
                &format!("it is set `@{place}`: rename that, or use `--stand-ins`"),
            );
            self.go_to(format!("@{place}"));
        }
        let origin = self.origin();
        let goes_on = |open: &OpenLine| {
            !open.spoken && !open.cuts_away || open.origin == origin && !(open.ends_in_words && is_words)
        };
        if !self.open.as_ref().is_some_and(|open| open.speaker == speaker && goes_on(open)) {
            self.close();
            self.text += &speaker;
        }
        let spoken = self.open.as_ref().is_some_and(|open| open.spoken);
        let cuts_away = self.open.as_ref().is_some_and(|open| open.cuts_away);
        let angle_origin = self.open.as_ref().and_then(|open| open.angle_origin);
        if let Some(take) = take
            && take != 0
            && !spoken
        {
            self.text += &format!(" [take: {take}]");
        }
        self.text.extend([" ", part]);
        self.open = Some(OpenLine {
            speaker,
            origin,
            spoken: spoken || take.is_some(),
            ends_in_words: is_words,
            cuts_away,
            angle_origin,
        });
    }
}

fn speaker(who: &Name) -> String {
    format!("{}:", written(&who.text))
}

fn speaker_or_narrator(who: &Name) -> String {
    if who.text == NARRATOR { format!("[{NARRATOR}]") } else { speaker(who) }
}

pub fn spelling<T: PartialEq>(table: &[(&'static str, T)], wanted: &T) -> &'static str {
    table.iter().find(|(_, meaning)| meaning == wanted).map_or("", |(word, _)| word)
}

/// A time with what goes `before` it, or nothing.
fn timed(before: &str, duration: Option<Duration>) -> String {
    let length = duration.filter(|duration| !duration.is_zero());
    length.map_or(String::new(), |length| format!("{before}{}s", length.as_secs_f64()))
}

fn one_line(text: &str) -> String {
    let words = trim(text).split(|letter: char| letter == ' ' || letter.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (at, letter) in text.char_indices() {
        if "\\]#".contains(letter) || opens_tag(&text[at..]) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}

fn quoted(text: &str) -> String {
    let marks = [('"', "\\\""), ('“', "\\“"), ('”', "\\”"), ('\n', "\\n")];
    format!("\"{}\"", marks.into_iter().fold(escaped(text), |text, (mark, escape)| text.replace(mark, escape)))
}

/// A name, in quotes if it could be read as a keyword or has unusual characters.
pub fn written(name: &str) -> String {
    const KEYWORDS: &str =
        "seed alias include location text duration background style jingle none stop fade-out fadeout";
    let plain = name.starts_with(char::is_alphanumeric)
        && name.chars().all(|letter| letter.is_alphanumeric() || "-_./".contains(letter));
    let reserved = KEYWORDS.split(' ').any(|word| word == keyword(name)) || meaning(&FRAMINGS, name).is_some();
    if plain && !reserved && directives::example(name).is_none() { name.to_owned() } else { quoted(name) }
}

pub fn describe(action: &Action) -> String {
    let place = |mark: &Mark| format!("{}, {}", mark.upstage, mark.across);
    let aim = |target: &Target| match target {
        Target::Nothing => "ahead".to_owned(),
        Target::Camera => "to the audience".to_owned(),
        Target::Character(other) => format!("to {}", other.text),
        Target::Mark(mark) => format!("to {}", place(mark)),
    };
    match action {
        Action::Enter { .. } => "enters".to_owned(),
        Action::Leave { .. } => "leaves".to_owned(),
        Action::MoveTo(mark) => format!("moves to {}", place(mark)),
        Action::Face(target) => format!("turns {}", aim(target)),
        Action::Look(target) => format!("looks {}", aim(target)),
        Action::Arm { side, degrees } => format!("holds the {side:?} arm at {degrees} degrees").to_lowercase(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::cue::Speech;
    use crate::script::Language;
    use crate::script::test_run::{TestRandom, TestRun, examples, sketch};

    fn rewritten(run: &mut TestRun) -> String {
        write(&run.cues, &mut run.report)
    }

    #[test]
    fn fsl_comes_back_as_the_same_cues() {
        let manual = examples(include_str!("../../../docs/fsl.md"), "fsl");
        for example in manual.into_iter().filter(|example| !example.contains("include")) {
            let mut first = TestRun::of(Language::Fsl, &format!("@inn\n{example}"));
            let second = TestRun::of(Language::Fsl, &rewritten(&mut first));
            assert_eq!((first.sketch(), first.cues.seed), (second.sketch(), second.cues.seed));
        }
    }

    #[test]
    fn the_parts_of_a_line_stay_on_one_line() {
        let script = "@inn\n\nana: [sad] One [sfx: pop] two [...] three\nana: Four\n";
        assert_eq!(rewritten(&mut TestRun::of(Language::Fsl, script)), script);
    }

    #[test]
    fn a_pace_stays_with_its_speaker() {
        let script = "@inn\n\nbo: [pace: 2]\nana: [voice: hello] One\n[pace: 3]\nbo: Two\n";
        assert_eq!(rewritten(&mut TestRun::of(Language::Fsl, script)), script);
    }

    #[test]
    fn a_state_that_ends_an_angle_stays_on_a_later_line() {
        let script = "@inn\n\nana: [side]\nana: [sad] One\nana: [back] [glad] Two\n";
        assert_eq!(rewritten(&mut TestRun::of(Language::Fsl, script)), script);
    }

    #[test]
    fn any_text_stays_text_and_any_name_stays_a_name() {
        let scraps = [
            "\"", "“", "'", "[", "]", "\\", "\\n", "#", "@", ":", ",", "x", "single", "seed", "stop", "a b", "é", "［",
            "］", "【", "】", "side", "insert",
        ];
        let mut random = TestRandom::new(4);
        for _ in 0..2000 {
            let mut odd = || (0..=random.below(4)).map(|_| random.one_of(&scraps)).collect::<String>();
            let mut run = TestRun::of(Language::Fsl, "[pause: 1s]");
            let at = run.cues.list[0].at;
            let [who, place, state, sound] = [(); 4].map(|()| Name::new(odd(), at));
            let events = [
                Event::Location(place),
                Event::TitleCard {
                    text: format!("{}  # \n{}", odd(), odd()),
                    duration: None,
                    background: Backdrop::Dark,
                },
                Event::Music { name: sound, fade: None },
                Event::State { who: who.clone(), state, variant: None },
                Event::Say(Speech { who, chorus: Vec::new(), text: odd(), emphasis: None, thought: false, take: 0 }),
                Event::Narrate { text: format!("{} # {}", odd(), odd()), emphasis: None, take: 0 },
            ];
            run.cues.list = events.iter().map(|event| Cue { at, event: event.clone() }).collect();
            let text = rewritten(&mut run);
            assert_eq!(TestRun::of(Language::Fsl, &text).sketch(), events.each_ref().map(sketch), "{text}");
        }
    }

    #[test]
    fn what_fsl_cannot_say_gets_one_warning_for_each_kind() {
        let mut run =
            TestRun::of(Language::Slang, "story s\nactor 0 movesTo 1,2\nthen movesBy 1,1\nthinks 'Hm'\ntheEnd");
        let text = rewritten(&mut run);
        assert!(text.contains("[action] 0 moves to 2, 3\n"), "{text}");
        assert_eq!(run.faults().iter().filter(|fault| fault.contains("moving")).count(), 1);
        assert!(run.faults().iter().any(|fault| fault.starts_with("4:1 warning: FSL cannot express a thought")));
        assert_eq!(TestRun::of(Language::Fsl, &text).sketch(), ["TwoShot", "at stage", "0 says Hm", "pause 500ms"]);
    }
}
