//! Which words of a text are italic or bold. The text itself holds no marks.
//!
//! A language that has emphasis of its own builds an [`EmphasisedText`] with `push`, and gives a cue its `text` and
//! `Some(emphasis)`. That is shown whatever `show.toml` says, and a `*` that is left in the text stays a `*`.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// How some words differ from the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Stress {
    pub italic: bool,
    pub bold: bool,
}

impl Stress {
    pub const PLAIN: Self = Self { italic: false, bold: false };
}

/// The stressed stretches of one text, in order. None is empty or plain, and no two overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Emphasis(Vec<StressedBytes>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct StressedBytes {
    start: usize,
    end: usize,
    #[serde(flatten)]
    stress: Stress,
}

impl Emphasis {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn at(&self, byte: usize) -> Stress {
        match self.0.get(self.0.partition_point(|stretch| stretch.end <= byte)) {
            Some(stretch) if stretch.start <= byte => stretch.stress,
            _ => Stress::PLAIN,
        }
    }

    /// Cuts `text` wherever the stress changes. The parts make up the whole text.
    pub fn parts<'t>(&self, text: &'t str) -> Vec<(&'t str, Stress)> {
        let mut parts = Vec::new();
        let mut done = 0;
        for stretch in &self.0 {
            let start = text.floor_char_boundary(stretch.start);
            let end = text.floor_char_boundary(stretch.end);
            parts.push((&text[done..start], Stress::PLAIN));
            parts.push((&text[start..end], stretch.stress));
            done = end;
        }
        parts.push((&text[done..], Stress::PLAIN));
        parts.retain(|(part, _)| !part.is_empty());
        parts
    }

    /// The emphasis of each of `pieces`, which hold the letters of `text` in order, but may be spaced and composed in
    /// another way. So it follows a text that is trimmed, tidied or cut into pages.
    pub fn carried_to(&self, text: &str, pieces: &[&str]) -> Vec<Self> {
        let mut carried = vec![Self::default(); pieces.len()];
        if self.is_empty() {
            return carried;
        }
        let mut stresses = visible_clusters(text).map(|cluster| self.at(cluster.start));
        for (piece, emphasis) in pieces.iter().zip(&mut carried) {
            let mut previous_end = 0;
            let mut previous = Stress::PLAIN;
            for cluster in visible_clusters(piece) {
                let stress = stresses.next().unwrap_or_default();
                // A space is stressed only between two letters that have the same stress.
                let start = if stress == previous { previous_end } else { cluster.start };
                emphasis.add(start..cluster.end, stress);
                previous_end = cluster.end;
                previous = stress;
            }
        }
        carried
    }

    fn add(&mut self, bytes: Range<usize>, stress: Stress) {
        match self.0.last_mut() {
            _ if bytes.is_empty() || stress == Stress::PLAIN => {}
            Some(last) if last.end == bytes.start && last.stress == stress => last.end = bytes.end,
            _ => self.0.push(StressedBytes { start: bytes.start, end: bytes.end, stress }),
        }
    }
}

fn visible_clusters(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_visible = |cluster: &str| {
        !cluster.starts_with(|letter: char| letter.is_whitespace() || letter.is_control()) && cluster.width() > 0
    };
    let clusters = text.grapheme_indices(true).filter(move |(_, cluster)| is_visible(cluster));
    clusters.map(|(start, cluster)| start..start + cluster.len())
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct EmphasisedText {
    pub text: String,
    pub emphasis: Emphasis,
}

impl EmphasisedText {
    pub fn plain(text: &str) -> Self {
        Self { text: text.to_owned(), emphasis: Emphasis::default() }
    }

    pub fn push(&mut self, words: &str, stress: Stress) {
        let start = self.text.len();
        self.text.push_str(words);
        self.emphasis.add(start..self.text.len(), stress);
    }

    pub fn parts(&self) -> Vec<(&str, Stress)> {
        self.emphasis.parts(&self.text)
    }

    /// Adds some bytes of another text, with their stress.
    pub fn push_from(&mut self, other: &Self, bytes: Range<usize>) {
        for (at, letter) in other.text[bytes.clone()].char_indices() {
            self.push(letter.encode_utf8(&mut [0; 4]), other.emphasis.at(bytes.start + at));
        }
    }

    /// With each character replaced by what `replace` makes of it and of the text that follows it.
    pub fn rewritten(&self, replace: impl Fn(char, &str) -> String) -> Self {
        let mut rewritten = Self::default();
        for (at, letter) in self.text.char_indices() {
            rewritten.push(&replace(letter, &self.text[at + letter.len_utf8()..]), self.emphasis.at(at));
        }
        rewritten
    }

    /// The same words as one line, with single spaces between them and none around them.
    pub fn one_line(&self) -> Self {
        let text = super::characters::one_line(&self.text);
        let emphasis = self.emphasis.carried_to(&self.text, &[&text]).remove(0);
        Self { text, emphasis }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ITALIC: Stress = Stress { italic: true, bold: false };
    const BOLD: Stress = Stress { italic: false, bold: true };

    fn built(parts: &[(&str, Stress)]) -> EmphasisedText {
        let mut built = EmphasisedText::default();
        for (words, stress) in parts {
            built.push(words, *stress);
        }
        built
    }

    #[test]
    fn emphasis_follows_its_letters_when_a_text_is_tidied() {
        let typed = built(&[("  Cafe\u{301}\n", Stress::PLAIN), (" is  ", ITALIC), ("not ", ITALIC), ("shut ", BOLD)]);
        let expected = [("Café ", Stress::PLAIN), ("is not", ITALIC), (" ", Stress::PLAIN), ("shut", BOLD)];
        assert_eq!(typed.one_line().parts(), expected);
    }

    #[test]
    fn emphasis_goes_on_over_a_page_break() {
        let speech = built(&[("I said ", Stress::PLAIN), ("never again", ITALIC), (".", Stress::PLAIN)]);
        let pages = speech.emphasis.carried_to(&speech.text, &["I said never", "again."]);
        assert_eq!(pages[0].parts("I said never"), [("I said ", Stress::PLAIN), ("never", ITALIC)]);
        assert_eq!(pages[1].parts("again."), [("again", ITALIC), (".", Stress::PLAIN)]);
    }
}
