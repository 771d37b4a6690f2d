//! Where a text may be broken, and how well each place reads.

use std::ops::Range;

use unicode_linebreak::linebreaks;
use unicode_segmentation::{GraphemeCursor, UnicodeSegmentation};

use super::characters::Unspaced;

/// What ends at a break, from the best place to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Seam {
    Sentence,
    Clause,
    /// Before a conjunction.
    Phrase,
    Word,
    /// After an article or a title, at a hyphen, or between the syllables of unspaced writing.
    Tight,
    /// Within a word.
    Cluster,
}

/// Text that stays together, up to the next break.
#[derive(Clone, Debug)]
pub struct Piece {
    pub start: usize,
    /// Where the text ends and the spaces after it begin.
    pub end: usize,
    pub seam: Seam,
}

const CLOSERS: &[char] = &['"', '\'', '”', '’', '»', ')', ']', '」', '』', '）', '*', ' ', '\u{A0}', '\u{202F}'];
const STOPS: &[char] = &['.', '!', '?', '…', '。', '！', '？', '؟', '۔', '।', '॥', '።', '։', '។', '။', '།'];
const COMMAS: &[char] = &[',', ';', ':', '—', '–', '、', '，', '；', '：', '،', '؛', '၊'];
const TITLES: &[&str] = &["Mr.", "Mrs.", "Ms.", "Dr.", "Prof.", "St.", "vs.", "e.g.", "i.e."];
const LEANING: &[&str] = &["a", "an", "the", "of", "to", "my", "your", "our", "their", "i", "in", "on", "at", "and"];
const CONJUNCTIONS: &[&str] =
    &["and", "but", "or", "because", "so", "that", "which", "who", "when", "while", "if", "unless", "until"];

/// Cuts `text` at its spaces and within unspaced writing. A word is cut only if it is `too_long`.
pub fn pieces(text: &str, too_long: impl Fn(Range<usize>) -> bool) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let piece =
        |start: usize, next: usize, seam| Piece { start, end: start + text[start..next].trim_end().len(), seam };
    let mut start = 0;
    for (next, seam) in seams(text) {
        let word = piece(start, next, seam);
        if too_long(word.start..word.end) {
            let offset = start;
            for (part_end, _) in linebreaks(&text[offset..next]) {
                let part_end = offset + part_end;
                if !is_cluster_edge(text, part_end) {
                    continue;
                }
                if too_long(start..piece(start, part_end, seam).end) {
                    let from = start;
                    for (at, cluster) in text[from..part_end].grapheme_indices(true).skip(1) {
                        if !cluster.starts_with(char::is_whitespace) {
                            pieces.push(piece(start, from + at, Seam::Cluster));
                            start = from + at;
                        }
                    }
                }
                pieces.push(piece(start, part_end, if part_end == next { seam } else { Seam::Tight }));
                start = part_end;
            }
        } else {
            pieces.push(word);
        }
        start = next;
    }
    pieces.retain(|piece| piece.start < piece.end);
    pieces
}

fn is_cluster_edge(text: &str, at: usize) -> bool {
    GraphemeCursor::new(at, text.len(), true).is_boundary(text, 0).unwrap_or(true)
}

/// The places where a new piece may start, and the end of the text.
fn seams(text: &str) -> Vec<(usize, Seam)> {
    let mut allowed = linebreaks(text).map(|(at, _)| at).peekable();
    let mut seams = Vec::new();
    let mut piece_start = 0;
    for (at, _) in text.grapheme_indices(true).skip(1) {
        while allowed.next_if(|&place| place < at).is_some() {}
        let (before, after) = (&text[piece_start..at], &text[at..]);
        let seam = if allowed.peek() == Some(&at) { seam(before, after) } else { syllable_seam(before, after) };
        if let Some(seam) = seam {
            seams.push((at, seam));
            piece_start = at;
        }
    }
    seams.push((text.len(), Seam::Sentence));
    seams
}

/// Ranks a place where Unicode allows a line to end.
fn seam(before: &str, after: &str) -> Option<Seam> {
    let (last, next) = (before.chars().next_back()?, after.chars().next()?);
    let writing = (Unspaced::of(last), Unspaced::of(next));
    let wide_mark = |c| matches!(c, '\u{3001}'..='\u{303F}' | '\u{FF01}'..='\u{FF65}');
    let parted = last.is_whitespace() || last == '\u{200B}';
    if !parted && writing == (None, None) && !wide_mark(last) && !wide_mark(next) {
        return None;
    }
    let word = before.trim_end();
    // French sets its quotation marks off with spaces.
    if word == "«" || next == '»' && !after[next.len_utf8()..].starts_with(char::is_alphanumeric) {
        return None;
    }
    let bare = word.trim_end_matches(CLOSERS);
    let is_initial = word.len() == 2 && word.ends_with('.') && word.starts_with(|c: char| c.is_uppercase() && c != 'I');
    let starts_with_word = |word: &&str| after.strip_prefix(word).is_some_and(|rest| rest.starts_with(' '));
    Some(match writing {
        _ if is_initial || TITLES.contains(&word) => Seam::Tight,
        _ if bare.ends_with(STOPS) && !next.is_lowercase() => Seam::Sentence,
        _ if bare.ends_with(STOPS) || bare.ends_with(COMMAS) || matches!(word, "-" | "--") => Seam::Clause,
        // Where words have no spaces, a space ends a clause.
        (_, Some(_)) if parted && word.ends_with(|c| Unspaced::of(c).is_some()) => Seam::Clause,
        _ if parted && LEANING.iter().any(|leaning| leaning.eq_ignore_ascii_case(word)) => Seam::Tight,
        _ if parted && CONJUNCTIONS.iter().any(starts_with_word) => Seam::Phrase,
        _ if parted => Seam::Word,
        // Japanese writes endings and particles in hiragana, so a word starts where they stop.
        (Some(Unspaced::Hiragana), other) if other != Some(Unspaced::Hiragana) => Seam::Word,
        (Some(Unspaced::Katakana), Some(Unspaced::Katakana)) => Seam::Cluster,
        _ => Seam::Tight,
    })
}

/// Unicode leaves Thai and its relatives to a dictionary. Without one, spelling still shows some
/// of the places where a syllable starts, and those where it cannot.
fn syllable_seam(before: &str, after: &str) -> Option<Seam> {
    let mut ahead = after.chars();
    let (last, next) = (before.chars().next_back()?, ahead.next()?);
    if (Unspaced::of(last), Unspaced::of(next)) != (Some(Unspaced::Abugida), Some(Unspaced::Abugida)) {
        return None;
    }
    let leads = |c| matches!(c, 'เ'..='ไ' | 'ເ'..='ໄ');
    let trails = |c| matches!(c, 'ะ' | 'า' | 'ำ' | 'ๅ' | 'ๆ' | 'ฯ' | 'ະ' | 'າ' | 'ຳ' | 'ໆ' | 'ါ' | 'ာ' | 'း');
    let awaits_consonant = matches!(last, '\u{E31}' | '\u{EB1}' | '\u{17D2}' | '\u{1039}');
    let silenced = ahead.next().is_some_and(|mark| matches!(mark, '\u{E4C}' | '\u{103A}'));
    if leads(last) || trails(next) || awaits_consonant || silenced || !next.is_alphabetic() {
        None
    } else if leads(next) || matches!(last, 'ะ' | 'ำ' | 'ๆ' | '\u{E4C}' | 'ະ' | 'ຳ' | 'း') {
        Some(Seam::Word)
    } else {
        Some(Seam::Cluster)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(text: &str, longest: usize) -> Vec<(&str, Seam)> {
        let pieces = pieces(text, |range| text[range].chars().count() > longest);
        pieces.into_iter().map(|piece| (&text[piece.start..piece.end], piece.seam)).collect()
    }

    #[test]
    fn breaks_are_ranked_by_what_they_end() {
        use Seam::*;
        let expected = [("Well,", Clause), ("Dr.", Tight), ("Oak", Word), ("left.\"", Sentence), ("Sad", Phrase)];
        assert_eq!(cut("Well, Dr. Oak left.\" Sad but true", 42)[..5], expected);
    }

    #[test]
    fn a_word_is_cut_only_when_it_is_too_long_and_then_at_its_hyphen() {
        let words = |longest| cut("far-off land", longest).into_iter().map(|(word, _)| word).collect::<Vec<_>>();
        assert_eq!(words(7), ["far-off", "land"]);
        assert_eq!(words(4), ["far-", "off", "land"]);
        assert_eq!(words(3), ["f", "a", "r", "-", "off", "l", "a", "n", "d"]);
    }

    #[test]
    fn punctuation_stays_with_its_word() {
        let words = |text| cut(text, 42).into_iter().map(|(word, _)| word).collect::<Vec<_>>();
        assert_eq!(words("« Quoi ? » dit-il"), ["« Quoi ? »", "dit-il"]);
        assert_eq!(words("「好。」他说"), ["「好。」", "他", "说"]);
    }

    #[test]
    fn thai_vowels_and_tones_stay_with_their_consonant() {
        let words: Vec<_> = cut("ไปกับเขาที่น้ำ", 42).into_iter().map(|(word, _)| word).collect();
        assert_eq!(words, ["ไป", "กับ", "เขา", "ที่", "น้ำ"]);
    }
}
