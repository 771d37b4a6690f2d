//! How long a speech lasts, and when each page of its subtitle shows.

use std::ops::Range;
use std::time::Duration;

use unicode_width::UnicodeWidthStr;

use crate::base::units::{Fps, Frames};
use crate::model::timeline::Words;
use crate::model::wording::Wording;
use crate::model::words::{BLINK, LONGEST_SHOWING, pages, speech_length};

pub const BEAT: Duration = Duration::from_secs(2);
/// The silence after a line, before another speaker.
pub const TURN_GAP: Duration = Duration::from_millis(520);
/// The silence after a line, before more from the same speaker.
pub const BREATH_GAP: Duration = Duration::from_millis(200);
/// What a reader needs for each column of text, however fast it is spoken: 20 characters a second.
const COLUMN_READING: Duration = Duration::from_millis(50);

pub struct LineTiming {
    /// The words alone.
    pub speech: Duration,
    /// The part of that in which the voice is heard.
    pub heard: Range<Duration>,
    /// The words and the gap after them.
    pub frames: Frames,
    /// Counted from the shot's start.
    pub pages: Vec<(Range<Frames>, String)>,
}

/// The words last for `speech`, and `gap` follows them. Pages turn as the part that is `heard` goes on.
pub fn of_line(
    words: &str,
    style: &Words,
    speech: Duration,
    heard: Range<Duration>,
    gap: Duration,
    fps: Fps,
) -> LineTiming {
    // A page shows for at least five sixths of a second.
    let shortest = Frames((5 * u64::from(fps.numerator())).div_ceil(6 * u64::from(fps.denominator())));
    let longest = fps.frame_at(LONGEST_SHOWING);
    let blink = fps.frames(BLINK);
    let whole = fps.frames(speech + gap);
    let silence = fps.frames(heard.start);
    let usual = speech_length(words);

    let texts = pages(words, Wording::added_columns(style));
    let lengths: Vec<Duration> = texts.iter().map(|page| speech_length(page)).collect();
    let total: Duration = lengths.iter().sum();
    let mut start = Frames(0);
    let mut read = Duration::ZERO;
    let mut pages = Vec::new();
    for (page, length) in texts.into_iter().zip(lengths) {
        read += length;
        let said = heard.start + (heard.end - heard.start).mul_f64(read.div_duration_f64(total));
        let due = if read == total { whole } else { fps.frames(said) };
        let reading = if speech < usual { length.min(COLUMN_READING * page.width() as u32) } else { Duration::ZERO };
        let next = due.max(start.max(silence) + shortest.max(fps.frames(reading)) + blink);
        // Slow words keep their subtitle for as long as they are heard.
        let end = if speech > usual { next - blink } else { (next - blink).min(start.max(silence) + longest) };
        pages.push((start..end, page));
        start = next;
    }
    LineTiming { speech, heard, frames: start.max(whole), pages }
}

/// Time to read a menu's options.
pub fn reading_time(texts: &[&str]) -> Duration {
    let spoken: Duration = texts.iter().map(|words| speech_length(words)).sum();
    (Duration::from_secs(1) + spoken / 2).min(Duration::from_secs(8))
}
