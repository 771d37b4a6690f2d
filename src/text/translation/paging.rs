//! Cuts a translation into pages of its own, within the time that the original has.

use std::ops::Range;
use std::time::Duration;

use unicode_width::UnicodeWidthStr;

use crate::base::units::{Fps, Frames};
use crate::model::timeline::{Subtitle, Words};
use crate::model::wording::Wording;
use crate::model::words::emphasis::EmphasisedText;
use crate::model::words::{BLINK, LONGEST_SHOWING, pages};

/// Even a short page takes as long to find and read as this many columns do.
const FEWEST_COLUMNS: usize = 16;

/// Subtitles of `text` that span `frames`, and are otherwise like `model`. They share the time by their length.
pub fn paged(text: &EmphasisedText, model: &Subtitle, frames: Range<Frames>, fps: Fps) -> Vec<Subtitle> {
    let length = (frames.end - frames.start).0 as usize;
    let pages = pages(&text.text, Wording::added_columns(&model.words));
    // Each page needs a frame. Where there are too few, pages are joined.
    let joined = pages.len().div_ceil(length.max(1)).max(1);
    let pages: Vec<String> = pages.chunks(joined).map(|pages| pages.join(" ")).collect();
    let texts: Vec<&str> = pages.iter().map(String::as_str).collect();
    let emphases = text.emphasis.carried_to(&text.text, &texts);

    let weight = |page: &str| page.width().max(FEWEST_COLUMNS);
    let total: usize = texts.iter().map(|page| weight(page)).sum();
    let spare = length.saturating_sub(pages.len());
    let blink = fps.frames(BLINK);
    // A slow line's subtitle stays for as long as the original's does.
    let longest = fps.frame_at(LONGEST_SHOWING).max(model.end - model.start);
    let mut subtitles = Vec::new();
    let mut start = frames.start;
    let mut read = 0;
    for (index, (page, emphasis)) in texts.iter().zip(emphases).enumerate() {
        read += weight(page);
        let next = frames.start + Frames((index + 1 + spare * read / total) as u64);
        let end = if next < frames.end && next - start > blink + blink { next - blink } else { next };
        subtitles.push(Subtitle {
            start,
            end: end.min(start + longest),
            speaker: model.speaker.clone(),
            words: Words { text: (*page).to_owned(), emphasis, ..model.words.clone() },
            reveal: Vec::new(),
        });
        start = next;
    }
    subtitles
}

pub fn time_on_screen(pages: &[Subtitle], fps: Fps) -> Duration {
    pages.iter().map(|page| fps.duration(page.end - page.start)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pages_fill_any_time_in_order_and_lose_no_word() {
        for words in [1, 9, 40, 200] {
            for length in [1, 2, 3, 7, 30, 200] {
                let text = EmphasisedText::plain(vec!["bonjour"; words].join(" ").as_str());
                let frames = Frames(100)..Frames(100 + length);
                let pages = paged(&text, &Subtitle::blank(frames.clone()), frames.clone(), Fps::THIRTY);
                assert_eq!(pages[0].start..pages[pages.len() - 1].end, frames);
                assert!(pages.iter().all(|page| page.start < page.end), "{pages:?}");
                assert!(pages.windows(2).all(|pair| pair[0].end <= pair[1].start), "{pages:?}");
                assert_eq!(pages.iter().map(|page| page.words.text.as_str()).collect::<Vec<_>>().join(" "), text.text);
            }
        }
    }
}
