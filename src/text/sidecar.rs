//! Subtitles as text: SubRip and WebVTT files, and the samples of the MP4's text track.

use crate::base::units::{Fps, Frames};
use crate::model::timeline::{Manner, Subtitle, Words};
use crate::model::words::Wording;
use crate::model::words::characters::opens_right_to_left;

/// An invisible character. Within what looks like markup, it makes a player read it as text.
const JOINER: char = '\u{2060}';

/// SubRip has no escapes, so markup in dialogue is broken up with an invisible character.
pub fn srt(subtitles: &[Subtitle], fps: Fps) -> String {
    let cues = cues(subtitles, fps, ',', |words| {
        let text = plain(words);
        let mut safe = String::new();
        for (at, c) in text.char_indices() {
            safe.push(c);
            let rest = &text[at + c.len_utf8()..];
            let is_markup = match c {
                '<' => rest.contains('>') || words.manner != Manner::Speech,
                '&' => rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '#').starts_with(';'),
                '-' => rest.starts_with("->"),
                _ => false,
            };
            if is_markup {
                safe.push(JOINER);
            }
        }
        safe
    });
    cues.enumerate().map(|(index, cue)| format!("{}\n{cue}", index + 1)).collect()
}

pub fn vtt(subtitles: &[Subtitle], fps: Fps) -> String {
    let escaped = |words: &Words| lines(words).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    std::iter::once("WEBVTT\n\n".to_owned()).chain(cues(subtitles, fps, '.', escaped)).collect()
}

/// The speaker's name, if it is shown, and the words, in their lines.
pub fn plain(words: &Words) -> String {
    let text = lines(words);
    // Players built on libass hide whatever stands between braces, and no escape suits the others.
    let encloses = text.split_once('{').is_some_and(|(_, rest)| rest.contains('}'));
    if encloses { text.replace('{', "｛").replace('}', "｝") } else { text }
}

fn lines(words: &Words) -> String {
    let Wording { text, lines, .. } = Wording::of(words);
    // A player takes a line's direction from its first letter, which may be that of a Latin name.
    let mark = |line| if opens_right_to_left(&words.text) && !opens_right_to_left(line) { "\u{200F}" } else { "" };
    let lines = lines.into_iter().map(|line| &text[line]).map(|line| format!("{}{line}", mark(line)));
    let mut text = lines.collect::<Vec<_>>().join("\n");
    // libass reads these as a line break or a space, whatever the format of the file.
    for code in ['N', 'n', 'h', '{', '}'] {
        text = text.replace(&format!("\\{code}"), &format!("\\{JOINER}{code}"));
    }
    text
}

fn cues(
    subtitles: &[Subtitle],
    fps: Fps,
    decimal: char,
    escaped: impl Fn(&Words) -> String,
) -> impl Iterator<Item = String> {
    let time = move |frame: Frames| {
        // Rounding down keeps a subtitle's first frame within it, and the frame after its last outside.
        let millis = fps.duration(frame).as_millis();
        let hours = millis / 3_600_000;
        let minutes = millis / 60_000 % 60;
        let seconds = millis / 1000 % 60;
        format!("{hours:02}:{minutes:02}:{seconds:02}{decimal}{:03}", millis % 1000)
    };
    subtitles.iter().filter_map(move |subtitle| {
        let text = Some(escaped(&subtitle.words)).filter(|text| !text.is_empty())?;
        let text = if subtitle.words.manner == Manner::Speech { text } else { format!("<i>{text}</i>") };
        Some(format!("{} --> {}\n{text}\n\n", time(subtitle.start), time(subtitle.end)))
    })
}
