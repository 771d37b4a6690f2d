//! SubRip and WebVTT, as written and as FFmpeg reads them back.

use std::process::Command;

use super::{marked, plain, spoken};
use crate::base::units::{Fps, Frames};
use crate::model::timeline::{Manner, Subtitle, Words};
use crate::text::sidecar::{srt, vtt};

fn at(start: u64, end: u64, words: Words) -> Subtitle {
    Subtitle { start: Frames(start), end: Frames(end), speaker: "ana".to_owned(), words, reveal: Vec::new() }
}

/// The text of each cue in FFmpeg's own format, where braces enclose markup.
fn read_back(name: &str, contents: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), contents).unwrap();
    let ffmpeg =
        Command::new("ffmpeg").args(["-v", "error", "-i", name, "-f", "ass", "-"]).current_dir(&folder).output();
    let events = String::from_utf8(ffmpeg.expect("ffmpeg is installed").stdout).unwrap();
    let texts = events.lines().filter(|line| line.starts_with("Dialogue:")).map(|line| line.splitn(10, ',').last());
    texts.flatten().map(str::to_owned).collect()
}

#[test]
fn cues_have_their_times_lines_labels_and_italics() {
    let subtitles = [
        at(0, 38, Words { label: Some("Ana".to_owned()), ..spoken("If you must know, I sold the piano today") }),
        at(109_832, 109_890, Words { manner: Manner::Thought, ..spoken("Oh no") }),
    ];
    let first = "Ana: If you must know,\nI sold the piano today";
    let second = "<i>(Oh no)</i>";
    assert_eq!(
        srt(&subtitles, Fps::THIRTY),
        format!("1\n00:00:00,000 --> 00:00:01,266\n{first}\n\n2\n01:01:01,066 --> 01:01:03,000\n{second}\n\n")
    );
    assert_eq!(
        vtt(&subtitles, Fps::THIRTY),
        format!("WEBVTT\n\n00:00:00.000 --> 00:00:01.266\n{first}\n\n01:01:01.066 --> 01:01:03.000\n{second}\n\n")
    );
}

#[test]
fn emphasis_is_tagged_and_what_looks_like_a_tag_is_not() {
    let subtitles = [
        at(0, 30, marked("I did *not* say **a < b**")),
        at(30, 60, Words { manner: Manner::Narration, ..marked("She was *not* amused") }),
    ];
    for (file, less) in [(srt(&subtitles, Fps::THIRTY), "<\u{2060}"), (vtt(&subtitles, Fps::THIRTY), "&lt;")] {
        assert!(file.contains(&format!("\nI did <i>not</i> say <b>a {less} b</b>\n")), "{file}");
        assert!(file.contains("\n<i>She was </i>not<i> amused</i>\n"), "{file}");
    }
}

#[test]
fn a_label_does_not_add_a_third_line() {
    let full = ["abcdef"; 12].join(" ");
    assert_eq!(plain(&Words { label: Some("Bartholomew".to_owned()), ..spoken(&full) }).lines().count(), 2);
}

#[test]
fn a_latin_name_does_not_turn_hebrew_around() {
    assert_eq!(plain(&Words { label: Some("Ana".to_owned()), ..spoken("שלום!") }), "\u{200f}Ana: שלום!");
    assert_eq!(plain(&spoken("שלום Ana!")), "שלום Ana!");
}

#[test]
fn markup_in_dialogue_stays_text() {
    let texts = [
        "left --> right",
        "00:00:09,000 --> 00:00:10,000",
        "<b>bold</b> <font color=red> < i > <br>",
        "salt & pepper &amp; &lt; I <3 you",
        "42",
        "{\\an8}up {y:i} {aside}",
        "C:\\new\\home\\Notes",
        "NOTE the end",
    ];
    let subtitles: Vec<_> =
        (0..).zip(texts).map(|(number, text)| at(30 * number, 30 * number + 25, spoken(text))).collect();
    for (name, contents) in [("a.srt", srt(&subtitles, Fps::THIRTY)), ("a.vtt", vtt(&subtitles, Fps::THIRTY))] {
        assert_eq!(contents.matches("-->").count(), texts.len());
        let shown = read_back(name, &contents).into_iter().map(|event| {
            // Newer FFmpegs follow an escaped brace with an empty pair.
            let event = event.replace("\\{{}", "｛").replace("\\{", "｛").replace("\\}", "｝");
            assert!(!["{", "\\N", "\\n", "\\h"].iter().any(|code| event.contains(code)), "{name}: {event}");
            event.replace('\u{2060}', "").replace('｛', "{").replace('｝', "}")
        });
        assert_eq!(shown.collect::<Vec<_>>(), texts, "{name}");
    }
}
