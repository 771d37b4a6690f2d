//! How long a text takes to say.

use std::time::Duration;

use unicode_width::UnicodeWidthChar;

use super::breaks::chunks;
use super::characters::Unspaced;
use super::wrap::LINE_COLUMNS;

const WORD_MILLIS: u64 = 400;
const SHORTEST_MILLIS: u64 = 500;
/// The pace of a run too long to be a word: an address, a number or a scream.
const COLUMN_MILLIS: u64 = 70;

/// 400 ms a word and at least 500 ms. Text written without spaces is timed by its characters.
pub fn speech_length(text: &str) -> Duration {
    let mut pace = Pace::default();
    pace.say(text);
    pace.length()
}

pub struct WordStart {
    /// How much of the speech has been said before it, from 0 to under 1.
    pub share: f64,
    /// The byte at which the word ends.
    pub end: usize,
}

/// When each word of a text is begun. Writing without spaces is cut where a line could break.
pub fn word_starts(text: &str) -> Vec<WordStart> {
    let mut pace = Pace::default();
    let mut said = 0;
    let mut starts = Vec::new();
    for word in chunks(text, |_| false) {
        starts.push(WordStart { share: pace.millis() as f64, end: word.end });
        pace.say(&text[said..word.end]);
        said = word.end;
    }
    for start in &mut starts {
        start.share /= pace.millis().max(1) as f64;
    }
    starts
}

/// The length of a speech so far.
#[derive(Default)]
pub struct Pace {
    before_last_space: u64,
    run: Option<UnbrokenText>,
}

/// What has been said since the last space.
#[derive(Default)]
struct UnbrokenText {
    columns: u64,
    unspaced_millis: u64,
    /// Words of spaced writing, such as the Latin name in a Japanese sentence.
    words: u64,
    in_word: bool,
}

impl Pace {
    pub fn say(&mut self, text: &str) {
        for c in text.chars() {
            if c.is_whitespace() {
                if let Some(run) = self.run.take() {
                    self.before_last_space += run.millis();
                }
            } else {
                self.run.get_or_insert_default().say(c);
            }
        }
    }

    pub fn length(&self) -> Duration {
        Duration::from_millis(self.millis().max(SHORTEST_MILLIS))
    }

    fn millis(&self) -> u64 {
        self.before_last_space + self.run.as_ref().map_or(0, UnbrokenText::millis)
    }
}

impl UnbrokenText {
    fn say(&mut self, c: char) {
        let columns = c.width().unwrap_or(0);
        self.columns += columns as u64;
        match Unspaced::of(c) {
            _ if columns == 0 => {}
            Some(writing) => {
                self.in_word = false;
                self.unspaced_millis += match writing {
                    Unspaced::Han => 200,
                    Unspaced::Hiragana | Unspaced::Katakana => 150,
                    Unspaced::Abugida => 100,
                };
            }
            None if !self.in_word && c.is_alphanumeric() => {
                self.in_word = true;
                self.words += 1;
            }
            None => {}
        }
    }

    fn millis(&self) -> u64 {
        let spelt = if self.columns > LINE_COLUMNS as u64 { self.columns * COLUMN_MILLIS } else { 0 };
        (self.unspaced_millis + self.words * WORD_MILLIS).max(spelt).max(WORD_MILLIS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn millis(text: &str) -> u128 {
        speech_length(text).as_millis()
    }

    #[test]
    fn a_word_takes_400_ms_and_a_speech_at_least_500() {
        assert_eq!(millis("Hey Luigi!"), 800);
        assert_eq!(millis("  It's   a well-known\u{a0}fact. "), 1600);
        assert_eq!(millis("안녕하세요 여러분"), 800);
        assert_eq!(millis("No."), 500);
        assert_eq!(millis(""), 500);
    }

    #[test]
    fn text_without_spaces_is_timed_by_its_characters() {
        assert_eq!(millis("今天天气很好。"), 6 * 200);
        assert_eq!(millis("猫がいます"), 200 + 4 * 150);
        // Two of the six characters are vowel marks.
        assert_eq!(millis("สวัสดี สวัสดี"), 2 * 4 * 100);
        assert_eq!(millis("我用iPhone拍的 OK"), 4 * 200 + 2 * 400);
        assert_eq!(millis(&"a".repeat(100)), 7000);
    }
}
