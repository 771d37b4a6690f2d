//! Subtitles as text: SubRip and WebVTT files, and the samples of the MP4's text track.

use crate::base::units::{Fps, Frames};
use crate::model::timeline::{Subtitle, Words};
use crate::model::wording::Wording;
use crate::model::words::characters::opens_right_to_left;
use crate::model::words::emphasis::EmphasisedText;

/// An invisible character. Within what looks like markup, it makes a player read it as text.
const JOINER: char = '\u{2060}';

pub fn srt(subtitles: &[Subtitle], fps: Fps) -> String {
    cues(subtitles, fps, ',', srt_cue).enumerate().map(|(index, cue)| format!("{}\n{cue}", index + 1)).collect()
}

pub fn vtt(subtitles: &[Subtitle], fps: Fps) -> String {
    std::iter::once("WEBVTT\n\n".to_owned()).chain(cues(subtitles, fps, '.', vtt_cue)).collect()
}

/// SubRip has no escapes, so markup in dialogue is broken up with an invisible character.
fn srt_cue(words: &Words) -> String {
    let text = styled(words);
    tagged(&text.rewritten(|c, rest| {
        let is_markup = match c {
            '<' => rest.contains('>') || !text.emphasis.is_empty(),
            '&' => rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '#').starts_with(';'),
            '-' => rest.starts_with("->"),
            _ => false,
        };
        if is_markup { format!("{c}{JOINER}") } else { c.to_string() }
    }))
}

/// The text of one WebVTT cue, as a WebM's text track holds it.
pub fn vtt_cue(words: &Words) -> String {
    tagged(&lines(words).rewritten(|c, _| match c {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        _ => c.to_string(),
    }))
}

fn tagged(text: &EmphasisedText) -> String {
    let mut tagged = String::new();
    for (part, stress) in text.parts() {
        let part = if stress.italic { format!("<i>{part}</i>") } else { part.to_owned() };
        tagged += &if stress.bold { format!("<b>{part}</b>") } else { part };
    }
    tagged
}

/// The speaker's name, if it is shown, and the words, in their lines.
pub fn styled(words: &Words) -> EmphasisedText {
    let text = lines(words);
    // Players built on libass hide whatever stands between braces, and no escape suits the others.
    let encloses = text.text.split_once('{').is_some_and(|(_, rest)| rest.contains('}'));
    text.rewritten(|c, _| match c {
        '{' if encloses => "｛".to_owned(),
        '}' if encloses => "｝".to_owned(),
        _ => c.to_string(),
    })
}

fn lines(words: &Words) -> EmphasisedText {
    let Wording { shown, lines, .. } = Wording::of(words);
    let mut text = EmphasisedText::default();
    for line in lines {
        let stress = shown.emphasis.at(line.start);
        if let Some(last) = text.text.len().checked_sub(1) {
            text.push("\n", if text.emphasis.at(last) == stress { stress } else { Default::default() });
        }
        // A player takes a line's direction from its first letter, which may be that of a Latin name.
        if opens_right_to_left(&words.text) && !opens_right_to_left(&shown.text[line.clone()]) {
            text.push("\u{200F}", stress);
        }
        text.push_from(&shown, line);
    }
    text.rewritten(|c, rest| {
        // libass reads these as a line break or a space, whatever the format of the file.
        let is_code = c == '\\' && rest.starts_with(['N', 'n', 'h', '{', '}']);
        if is_code { format!("{c}{JOINER}") } else { c.to_string() }
    })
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
        Some(format!("{} --> {}\n{text}\n\n", time(subtitle.start), time(subtitle.end)))
    })
}
