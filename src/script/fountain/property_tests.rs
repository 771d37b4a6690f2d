//! Seeded random screenplays, and what must hold for all of them.

use super::write;
use crate::base::report::{Report, Span};
use crate::model::cue::{Backdrop, Cue, Cues, Event, Name, Speech};
use crate::model::words::emphasis::{EmphasisedText, Stress};
use crate::script::screenplay::from_cues;
use crate::script::source::Source;
use crate::script::test_run::{TestRandom, TestRun, sketch};
use crate::script::{Language, Options, docx};

const SAMPLE: &str = include_str!("../../../sample-scripts/lost-property.fountain");

const SCRAPS: [&str; 32] = [
    "*", "**", "_", "\\", "[[", "]]", "/*", "*/", "/", "(", ")", "（", "^", "@", "!", ".", "~", ">", "<", "#", "=",
    "===", ":", "INT. ", " TO:", "ADA", "Title: ", "(V.O.)", "a", "ß", " ", "b c",
];

fn odd_text(random: &mut TestRandom) -> String {
    (0..=random.below(6)).map(|_| random.one_of(&SCRAPS)).collect()
}

fn written(events: &[Event]) -> String {
    let mut report = Report::default();
    let at = Source::from_text("script", "", &mut report).span(0..0);
    let list = events.iter().map(|event| Cue { at, event: event.clone() }).collect();
    write(&from_cues(&Cues { seed: None, list }, &report).0.elements)
}

fn speech(who: &str, words: EmphasisedText) -> Event {
    let who = Name::new(who, Span::default());
    Event::Say(Speech {
        who,
        chorus: Vec::new(),
        text: words.text,
        emphasis: Some(words.emphasis),
        thought: false,
        take: 0,
    })
}

#[test]
fn any_text_is_read_without_a_panic_and_every_cue_points_into_it() {
    let mut random = TestRandom::new(1);
    let options = Options { narrate_action: true, ..Options::default() };
    for round in 0..1500 {
        let text = match round % 3 {
            0 => random.mangle(SAMPLE, &SCRAPS),
            _ => (0..12).map(|_| odd_text(&mut random) + random.one_of(&["\n", "\n", "\n\n", "\n  \n"])).collect(),
        };
        let mut run = TestRun::with(Language::Fountain, &text, &options);
        let source = Source::from_text("again", &text, &mut run.report);
        for cue in &run.cues.list {
            assert!(source.text.get(cue.at.bytes()).is_some_and(|cause| !cause.is_empty()), "{cue:?} in {text:?}");
        }
        run.faults();
        docx::of_screenplay(&super::parse(&source, &mut run.report));
    }
}

#[test]
fn notes_indentation_and_line_ends_change_no_cue() {
    let mut random = TestRandom::new(2);
    let body = &SAMPLE[SAMPLE.find("FADE IN:").unwrap()..SAMPLE.find("/*").unwrap()];
    let expected = TestRun::of(Language::Fountain, body).sketch();
    for _ in 0..200 {
        let mut text = String::new();
        let end = random.one_of(&["\n", "\r\n", "\r"]);
        for line in body.lines() {
            let before = random.one_of(&["", "", "\t", "     ", "[[a]]", "/* b */ "]);
            let after = random.one_of(&["", "", " [[c\nd]]", "/* e\nf */", "\n[[g]]"]);
            text.extend(if line.is_empty() { ["", "", "", end] } else { [before, line, after, end] });
        }
        assert_eq!(TestRun::of(Language::Fountain, &text).sketch(), expected, "{text}");
    }
}

#[test]
fn any_words_that_are_written_come_back_as_the_same_words() {
    let mut random = TestRandom::new(3);
    for _ in 0..3000 {
        let mut words = || {
            let text = format!("{}{}", odd_text(&mut random), random.one_of(&["x", ")", "*", "\\", "<"]));
            EmphasisedText { text, ..EmphasisedText::default() }.one_line()
        };
        let events = [
            speech("ada", words()),
            Event::Beat { who: Name::new("ada", Span::default()), take: 0 },
            speech("ada", words()),
            Event::Note(words().text),
            Event::Narrate { text: words().text, emphasis: None, take: 0 },
            Event::TitleCard { text: words().text, duration: None, background: Backdrop::Dark },
        ];
        let text = written(&events);
        let run = TestRun::with(Language::Fountain, &text, &Options { keep_notes: true, ..Options::default() });
        let read: Vec<_> = run.cues.list.iter().map(|cue| sketch(&cue.event)).collect();
        assert_eq!(read, events.each_ref().map(sketch), "{text}");
    }
}

#[test]
fn any_name_that_is_written_still_has_its_line() {
    let mut random = TestRandom::new(4);
    for _ in 0..3000 {
        let place = format!("{}x{}", odd_text(&mut random), odd_text(&mut random));
        let who = format!("{}x{}", odd_text(&mut random), odd_text(&mut random));
        let words = EmphasisedText { text: "Hello.".to_owned(), ..EmphasisedText::default() };
        let text = written(&[Event::Location(Name::new(place, Span::default())), speech(&who, words)]);
        let run = TestRun::of(Language::Fountain, &text);
        let events: Vec<_> = run.cues.list.iter().map(|cue| &cue.event).collect();
        assert!(matches!(events[..], [Event::Location(_), Event::Say(speech)] if speech.text == "Hello."), "{text}");
    }
}

#[test]
fn emphasis_that_is_written_comes_back_on_the_same_letters() {
    let mut random = TestRandom::new(5);
    for _ in 0..3000 {
        let mut words = EmphasisedText::default();
        for _ in 0..=random.below(4) {
            let stress = Stress { italic: random.below(2) == 0, bold: random.below(2) == 0 };
            words.push(&format!("x{}", odd_text(&mut random)), stress);
            words.push(random.one_of(&[" ", ", ", "-"]), Stress::PLAIN);
        }
        let words = words.one_line();
        let text = written(&[speech("ada", words.clone())]);
        let run = TestRun::of(Language::Fountain, &text);
        let Event::Say(read) = &run.cues.list[0].event else { panic!("{text}") };
        assert_eq!(read.emphasis.as_ref().unwrap().parts(&read.text), words.parts(), "{text}");
    }
}
