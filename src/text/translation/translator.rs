//! An episode's subtitles and captions in another language. No cut moves.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::paging::{paged, time_on_screen};
use super::po::{Lack, Translation};
use super::texts::{ScriptTexts, TextKind};
use crate::base::report::{Diagnostic, Report, Span};
use crate::model::spoken_line::SpokenLine;
use crate::model::timeline::{Caption, Subtitle, Timeline};
use crate::model::words::emphasis::EmphasisedText;
use crate::model::words::marks;

/// Columns a second. Subtitlers aim for 17 to 20, and few viewers keep up with more than this.
const FASTEST_READING: f64 = 25.0;
/// A translation may have this many characters more than ten times its original's.
const MOST_ADDED: usize = 2000;
const CURES: [(Lack, &str); 4] = [
    (Lack::Stale, "for new and changed lines, update the file from a new `convert --to pot`"),
    (
        Lack::StaleTwin,
        "a line is repeated more or less often than in the file: update it, then check each translation of that line",
    ),
    (Lack::Missing, "translate the empty entries"),
    (Lack::Fuzzy, "confirm the entries that are marked as needing work"),
];

/// An episode in the language of its script.
pub struct Original<'e> {
    pub timeline: &'e Timeline,
    pub lines: &'e [SpokenLine],
    /// For each shot, its cue.
    pub causes: &'e [Span],
    pub texts: &'e ScriptTexts,
    /// Whether the show has `*not*` in italics.
    pub reads_marks: bool,
}

pub struct Translator<'e> {
    original: &'e Original<'e>,
    translation: &'e Translation,
    report: &'e mut Report,
    /// Each text that was asked for, by its index, and why it stays as it is if it does.
    asked: BTreeMap<usize, Option<Lack>>,
}

impl<'e> Translator<'e> {
    pub fn new(original: &'e Original<'e>, translation: &'e Translation, report: &'e mut Report) -> Self {
        Self { original, translation, report, asked: BTreeMap::new() }
    }

    /// The pages of every line. Those that are to be `burnt` in get a warning if they are too fast to read.
    pub fn subtitles(&mut self, burnt: bool) -> Vec<Subtitle> {
        let Original { timeline, lines, texts, .. } = *self.original;
        let mut subtitles = Vec::new();
        for line in lines {
            let own = &timeline.subtitles[line.pages.clone()];
            let index = texts.find(line.at, TextKind::Line, &line.text);
            let Some((index, text)) = index.and_then(|index| Some((index, self.words(index)?))) else {
                subtitles.extend_from_slice(own);
                continue;
            };
            let mut pages = paged(&text, &own[0], own[0].start..own[own.len() - 1].end, timeline.fps);
            if !own[0].reveal.is_empty() {
                line.reveal_by_word(&mut pages);
            }
            if burnt && text.text.width() > line.text.width() {
                self.check_speed(index, &text.text, &pages);
            }
            subtitles.extend(pages);
        }
        subtitles
    }

    /// `None` if a line stays as it is.
    fn words(&mut self, index: usize) -> Option<EmphasisedText> {
        let original = &self.original.texts.list[index].words;
        let typed = self.translated(index)?;
        let reads_marks = self.original.reads_marks || !original.emphasis.is_empty();
        let text = if reads_marks { marks::read(typed) } else { EmphasisedText::plain(typed) };
        Some(text.one_line()).filter(|text| text != original)
    }

    fn translated(&mut self, index: usize) -> Option<&'e str> {
        let text = &self.original.texts.list[index];
        let entry = self.translation.entry(text, self.original.texts);
        self.asked.insert(index, entry.err());
        let entry = entry.ok()?;
        let most = MOST_ADDED + 10 * text.words.text.chars().count();
        if entry.translation.chars().count() > most {
            let place = format!("{}:{}", self.translation.path.display(), entry.line);
            let error =
                Diagnostic::error(format!("{place}: the translation is too long: its limit is {most} characters"));
            self.report.add(error.at(text.at).help("check that the entry holds this text alone"));
            return None;
        }
        Some(&entry.translation)
    }

    fn check_speed(&mut self, index: usize, translated: &str, pages: &[Subtitle]) {
        let text = &self.original.texts.list[index];
        let seconds = time_on_screen(pages, self.original.timeline.fps).as_secs_f64();
        let room = seconds * FASTEST_READING;
        let columns = translated.width() as f64;
        if let (true, Ok(entry)) = (columns > room, self.translation.entry(text, self.original.texts)) {
            let place = format!("{}:{}", self.translation.path.display(), entry.line);
            let count = translated.chars().count();
            let message = format!("{place}: the translation is too fast to read: {count} characters in {seconds:.1} s");
            let fitting = (count as f64 * room / columns) as usize;
            let help = format!("shorten it to {fitting} characters, or give the line more time with `[pace: 0.8]`");
            self.report.add(Diagnostic::warning(message).at(text.at).help(help));
        }
    }

    /// For each shot, its captions.
    pub fn captions(&mut self) -> Vec<Vec<Caption>> {
        let Original { timeline, causes, texts, .. } = *self.original;
        let mut all = Vec::new();
        // A card stays under the narration and the pauses that follow it.
        let mut last_card: Option<(&str, usize)> = None;
        for (shot, &at) in timeline.shots.iter().zip(causes) {
            let mut captions = shot.captions.clone();
            for (caption, original) in captions.iter_mut().zip(&shot.captions) {
                match caption {
                    Caption::Card { text, .. } => {
                        let held = last_card.filter(|(last, _)| last == text).map(|(_, index)| index);
                        let index = texts.find(at, TextKind::Card, text).or(held).or_else(|| texts.find_card(text));
                        last_card = index.map(|index| (original.texts()[0].as_str(), index));
                        self.replace(text, index);
                    }
                    Caption::Menu { prompt, options, .. } => {
                        if let Some(prompt) = prompt {
                            self.replace(prompt, texts.find(at, TextKind::Prompt, prompt));
                        }
                        for option in options {
                            self.replace(option, texts.find(at, TextKind::Option, option));
                        }
                    }
                    Caption::Board { .. } => {}
                }
            }
            all.push(captions);
        }
        all
    }

    fn replace(&mut self, text: &mut String, index: Option<usize>) {
        if let Some(translated) = index.and_then(|index| self.translated(index)) {
            translated.clone_into(text);
        }
    }

    /// For a picture that stays as it is: subtitles that say what its cards and menus do.
    pub fn captions_as_subtitles(&mut self) -> Vec<Subtitle> {
        let timeline = self.original.timeline;
        let mut subtitles = Vec::new();
        let mut before = Vec::new();
        for (shot, captions) in timeline.shots.iter().zip(self.captions()) {
            let is_news = |caption: &&Caption| !shot.captions.contains(caption) && !before.contains(*caption);
            if let Some(caption) = captions.iter().rfind(is_news)
                && timeline.subtitles_in(shot.start..shot.end).is_empty()
            {
                let text = EmphasisedText::plain(&read_aloud(caption)).one_line();
                let frames = shot.start..shot.end;
                subtitles.extend(paged(&text, &Subtitle::blank(frames.clone()), frames, timeline.fps));
            }
            before = captions;
        }
        subtitles
    }

    /// Gives one warning for all the texts that stayed in the original.
    pub fn finish(self) {
        let lacking = || self.asked.iter().filter_map(|(&index, lack)| Some((index, (*lack)?)));
        let Some((first, _)) = lacking().next() else { return };
        let count = |lack: Lack| lacking().filter(|(_, found)| *found == lack).count();
        let mut counts = Vec::new();
        for (count, name) in [
            (count(Lack::Stale) + count(Lack::StaleTwin), "stale"),
            (count(Lack::Missing), "missing"),
            (count(Lack::Fuzzy), "fuzzy"),
        ] {
            if count > 0 {
                counts.push(format!("{count} {name}"));
            }
        }
        let cures: Vec<_> = CURES.iter().filter(|(lack, _)| count(*lack) > 0).map(|(_, cure)| *cure).collect();
        let path = self.translation.path.display();
        let share = format!("{} of {}", lacking().count(), self.asked.len());
        let warning = Diagnostic::warning(format!("`{path}` leaves {share} texts untranslated: {}", counts.join(", ")));
        let at = self.original.texts.list[first].at;
        self.report.add(warning.at(at).label("the first that stays in the original").help(cures.join("; ")));
    }
}

/// A caption's words as running text.
fn read_aloud(caption: &Caption) -> String {
    match caption {
        Caption::Card { text, .. } | Caption::Board { text } => text.clone(),
        Caption::Menu { options, chosen: Some(chosen), .. } => options.get(*chosen).cloned().unwrap_or_default(),
        Caption::Menu { prompt, options, chosen: None } => {
            let numbered = (1..).zip(options).map(|(number, option)| format!("({number})\u{A0}{option}"));
            prompt.iter().cloned().chain(numbered).collect::<Vec<_>>().join(" ")
        }
    }
}
