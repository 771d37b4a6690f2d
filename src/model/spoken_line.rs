//! A line as a whole, before it was cut into subtitles.

use std::ops::Range;

use super::timeline::{Reveal, Subtitle};
use super::words::{speech_length, word_starts};
use crate::base::report::Span;
use crate::base::units::Frames;

#[derive(Clone, Debug)]
pub struct SpokenLine {
    pub at: Span,
    /// As it is shown, on one line.
    pub text: String,
    /// `None` for a narrator who is not a character.
    pub state: Option<String>,
    /// When the voice is heard, without the silence at the ends of a recording.
    pub speech: Range<Frames>,
    /// Its pages among the timeline's subtitles. There is at least one.
    pub pages: Range<usize>,
}

impl SpokenLine {
    /// Makes the words of `pages`, the line's own or a translation's, appear as the voice goes on.
    pub fn reveal_by_word(&self, pages: &mut [Subtitle]) {
        let Some(first) = pages.first_mut() else { return };
        first.start = self.speech.start.min(first.end - Frames(1)).max(first.start);
        let length = |page: &Subtitle| speech_length(&page.words.text).as_secs_f64();
        let frames_a_second = (self.speech.end - self.speech.start).0 as f64 / pages.iter().map(length).sum::<f64>();
        let mut said = self.speech.start.0 as f64;
        for page in pages {
            let frames = length(page) * frames_a_second;
            // A page that the voice outlasts has all its words some time before it goes.
            let from = said.clamp(page.start.0 as f64, page.end.0 as f64);
            let to = (said + frames).clamp(from, page.end.0 as f64);
            said += frames;
            for word in word_starts(&page.words.text) {
                let due = Frames((from + word.share * (to - from)).round() as u64).min(page.end - Frames(1));
                let at = if page.reveal.is_empty() { Frames(0) } else { due - page.start };
                page.reveal.pop_if(|last| last.at == at);
                page.reveal.push(Reveal { at, bytes: word.end });
            }
        }
    }
}
