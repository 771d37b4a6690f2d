//! Where a text may be broken, and how well each place reads.

use std::ops::Range;

use unicode_linebreak::linebreaks;
use unicode_segmentation::UnicodeSegmentation;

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
const THAI_CONJUNCTIONS: &[&str] =
    &["และ", "แต่", "หรือ", "เพราะ", "แล้ว", "กับ", "ของ", "ที่", "ถ้า", "เมื่อ", "เป็น", "จะ", "ไม่"];

impl Piece {
    fn of(text: &str, range: Range<usize>, seam: Seam) -> Self {
        Self { start: range.start, end: range.start + text[range].trim_end().len(), seam }
    }
}

/// Cuts `text` at its spaces and within unspaced writing. A word is cut only if it is `too_long`:
/// at its hyphens and slashes, and if a part is still too long, anywhere.
pub fn pieces(text: &str, too_long: impl Fn(Range<usize>) -> bool) -> Vec<Piece> {
    let whole = Piece::of(text, 0..text.len(), Seam::Sentence);
    let mut pieces = cut(text, &whole, |allowed, before, after| match allowed {
        true => seam(before, after),
        false => syllable_seam(before, after),
    });
    for finer in [Seam::Tight, Seam::Cluster] {
        for piece in std::mem::take(&mut pieces) {
            if too_long(piece.start..piece.end) {
                pieces.extend(cut(text, &piece, |allowed, _, _| (allowed || finer == Seam::Cluster).then_some(finer)));
            } else {
                pieces.push(piece);
            }
        }
    }
    pieces
}

/// Cuts a piece between clusters, wherever `rank` gives a seam. It is told whether Unicode allows a
/// line to end there, the text since the last cut, and the text that follows.
fn cut(text: &str, piece: &Piece, rank: impl Fn(bool, &str, &str) -> Option<Seam>) -> Vec<Piece> {
    let within = &text[piece.start..piece.end];
    let mut allowed = linebreaks(within).map(|(at, _)| at).peekable();
    let (mut parts, mut start) = (Vec::new(), piece.start);
    for (at, _) in within.grapheme_indices(true).skip(1).filter(|(_, cluster)| !cluster.trim().is_empty()) {
        while allowed.next_if(|&place| place < at).is_some() {}
        let next = piece.start + at;
        if let Some(seam) = rank(allowed.peek() == Some(&at), &text[start..next], &within[at..]) {
            parts.push(Piece::of(text, start..next, seam));
            start = next;
        }
    }
    parts.push(Piece::of(text, start..piece.end, piece.seam));
    parts.retain(|part| part.start < part.end);
    parts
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
    } else if THAI_CONJUNCTIONS.iter().any(|word| after.starts_with(word)) {
        Some(Seam::Phrase)
    } else if leads(next) || matches!(last, 'ะ' | 'ำ' | 'ๆ' | '\u{E4C}' | 'ະ' | 'ຳ' | 'း') {
        Some(Seam::Tight)
    } else {
        Some(Seam::Cluster)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranked(text: &str, longest: usize) -> Vec<(&str, Seam)> {
        let pieces = pieces(text, |range| text[range].chars().count() > longest);
        pieces.into_iter().map(|piece| (&text[piece.start..piece.end], piece.seam)).collect()
    }

    #[test]
    fn breaks_are_ranked_by_what_they_end() {
        use Seam::*;
        let expected = [("Well,", Clause), ("Dr.", Tight), ("Oak", Word), ("left.\"", Sentence), ("Sad", Phrase)];
        assert_eq!(ranked("Well, Dr. Oak left.\" Sad but true", 42)[..5], expected);
    }

    #[test]
    fn a_word_is_cut_only_when_it_is_too_long_and_then_at_its_hyphen() {
        let words = |longest| ranked("far-off land", longest).into_iter().map(|(word, _)| word).collect::<Vec<_>>();
        assert_eq!(words(7), ["far-off", "land"]);
        assert_eq!(words(4), ["far-", "off", "land"]);
        assert_eq!(words(3), ["f", "a", "r", "-", "off", "l", "a", "n", "d"]);
    }

    #[test]
    fn punctuation_stays_with_its_word() {
        let words = |text| ranked(text, 42).into_iter().map(|(word, _)| word).collect::<Vec<_>>();
        assert_eq!(words("« Quoi ? » dit-il"), ["« Quoi ? »", "dit-il"]);
        assert_eq!(words("「好。」他说"), ["「好。」", "他", "说"]);
    }

    #[test]
    fn thai_vowels_and_tones_stay_with_their_consonant() {
        let words: Vec<_> = ranked("ไปกับเขาที่น้ำ", 42).into_iter().map(|(word, _)| word).collect();
        assert_eq!(words, ["ไป", "กับ", "เขา", "ที่", "น้ำ"]);
    }
}
