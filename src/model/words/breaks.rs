//! Where a text may be broken, and how well each place reads.

use std::ops::Range;

use icu_segmenter::WordSegmenter;
use unicode_linebreak::linebreaks;
use unicode_segmentation::UnicodeSegmentation;

use super::characters::Unspaced;

/// What ends at a break, from the best place to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BreakKind {
    Sentence,
    Clause,
    /// Before a conjunction.
    Phrase,
    Word,
    /// After an article or a title, at a hyphen, or where Chinese or Japanese may still be within a phrase.
    Tight,
    /// Within a word, or before the particle or ending that belongs to it.
    Cluster,
}

/// Text that stays together, up to the next break.
#[derive(Clone, Debug)]
pub struct Chunk {
    pub start: usize,
    /// Where the text ends and the spaces after it begin.
    pub end: usize,
    /// The break that follows it.
    pub break_kind: BreakKind,
}

const CLOSERS: &[char] = &['"', '\'', '”', '’', '»', ')', ']', '」', '』', '）', '*', ' ', '\u{A0}', '\u{202F}'];
const STOPS: &[char] = &['.', '!', '?', '…', '。', '！', '？', '؟', '۔', '।', '॥', '።', '։', '។', '။', '།'];
const COMMAS: &[char] = &[',', ';', ':', '—', '–', '、', '，', '；', '：', '،', '؛', '၊'];
const TITLES: &[&str] = &["Mr.", "Mrs.", "Ms.", "Dr.", "Prof.", "St.", "vs.", "e.g.", "i.e."];
/// Words that belong with the word after them.
const BOUND_TO_NEXT: &[&str] =
    &["a", "an", "the", "of", "to", "my", "your", "our", "their", "i", "in", "on", "at", "and"];
const CONJUNCTIONS: &[&str] =
    &["and", "but", "or", "because", "so", "that", "which", "who", "when", "while", "if", "unless", "until"];
const CHINESE_PARTICLES: &[char] = &['的', '了', '吗', '嗎', '呢', '吧', '们', '們'];
const THAI_CONJUNCTIONS: &[&str] =
    &["และ", "แต่", "หรือ", "เพราะ", "แล้ว", "กับ", "ของ", "ที่", "ถ้า", "เมื่อ", "เป็น", "จะ", "ไม่"];

impl Chunk {
    fn of(text: &str, range: Range<usize>, break_kind: BreakKind) -> Self {
        Self { start: range.start, end: range.start + text[range].trim_end().len(), break_kind }
    }
}

/// Cuts `text` into its words. A word is cut only if it is `too_long`:
/// at its hyphens and slashes, and if a part is still too long, anywhere.
pub fn chunks(text: &str, too_long: impl Fn(Range<usize>) -> bool) -> Vec<Chunk> {
    let whole = Chunk::of(text, 0..text.len(), BreakKind::Sentence);
    let word_starts = dictionary_words(text);
    let mut chunks = cut(text, &whole, |allowed, part| {
        let starts_word = word_starts.binary_search(&part.end).is_ok();
        let before = &text[part.clone()];
        let after = &text[part.end..whole.end];
        match (Unspaced::of(before.chars().next_back()?), Unspaced::of(after.chars().next()?)) {
            (Some(_), Some(_)) if !starts_word => None,
            _ if allowed => rank_break(before, after),
            (Some(Unspaced::Abugida), Some(Unspaced::Abugida)) => rank_abugida_break(before, after),
            _ => None,
        }
    });
    for finer in [BreakKind::Tight, BreakKind::Cluster] {
        for chunk in std::mem::take(&mut chunks) {
            if too_long(chunk.start..chunk.end) {
                chunks
                    .extend(cut(text, &chunk, |allowed, _| (allowed || finer == BreakKind::Cluster).then_some(finer)));
            } else {
                chunks.push(chunk);
            }
        }
    }
    chunks
}

/// Where words start, if `text` has writing that does not show it. The dictionaries are read in place
/// from the program's file, so they cost nothing to a text that needs none.
fn dictionary_words(text: &str) -> Vec<usize> {
    if !text.contains(|c| Unspaced::of(c).is_some()) {
        return Vec::new();
    }
    WordSegmenter::new_dictionary(Default::default()).segment_str(text).collect()
}

/// Cuts a chunk between clusters, wherever `rank` gives a break. `rank` is told whether Unicode allows a
/// line to end there, and the part that would be cut off.
fn cut(text: &str, chunk: &Chunk, rank: impl Fn(bool, Range<usize>) -> Option<BreakKind>) -> Vec<Chunk> {
    let within = &text[chunk.start..chunk.end];
    let mut allowed = linebreaks(within).map(|(at, _)| at).peekable();
    let mut parts = Vec::new();
    let mut start = chunk.start;
    for (at, _) in within.grapheme_indices(true).skip(1).filter(|(_, cluster)| !cluster.trim().is_empty()) {
        while allowed.next_if(|&place| place < at).is_some() {}
        let next = chunk.start + at;
        if let Some(break_kind) = rank(allowed.peek() == Some(&at), start..next) {
            parts.push(Chunk::of(text, start..next, break_kind));
            start = next;
        }
    }
    parts.push(Chunk::of(text, start..chunk.end, chunk.break_kind));
    parts.retain(|part| part.start < part.end);
    parts
}

/// Ranks a place where Unicode allows a line to end.
fn rank_break(before: &str, after: &str) -> Option<BreakKind> {
    let last = before.chars().next_back()?;
    let next = after.chars().next()?;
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
        _ if is_initial || TITLES.contains(&word) => BreakKind::Tight,
        _ if bare.ends_with(STOPS) && !next.is_lowercase() => BreakKind::Sentence,
        _ if bare.ends_with(STOPS) || bare.ends_with(COMMAS) || matches!(word, "-" | "--") => BreakKind::Clause,
        // Where words have no spaces, a space ends a clause.
        (_, Some(_)) if parted && word.ends_with(|c| Unspaced::of(c).is_some()) => BreakKind::Clause,
        _ if parted && BOUND_TO_NEXT.iter().any(|bound| bound.eq_ignore_ascii_case(word)) => BreakKind::Tight,
        _ if parted && CONJUNCTIONS.iter().any(starts_with_word) => BreakKind::Phrase,
        _ if parted => BreakKind::Word,
        // Japanese writes endings and particles in hiragana, so a word starts where they stop.
        (Some(Unspaced::Hiragana), other) if other != Some(Unspaced::Hiragana) => BreakKind::Word,
        (Some(Unspaced::Han | Unspaced::Katakana), Some(Unspaced::Hiragana)) => BreakKind::Cluster,
        _ if CHINESE_PARTICLES.contains(&next) => BreakKind::Cluster,
        _ => BreakKind::Tight,
    })
}

/// Ranks a place where the dictionary ends a word of Thai or a relative. The dictionary cuts an unknown
/// name at any letter, so places where no syllable can start are refused.
fn rank_abugida_break(before: &str, after: &str) -> Option<BreakKind> {
    let mut ahead = after.chars();
    let last = before.chars().next_back()?;
    let next = ahead.next()?;
    let leads = |c| matches!(c, 'เ'..='ไ' | 'ເ'..='ໄ');
    let trails = |c| matches!(c, 'ะ' | 'า' | 'ำ' | 'ๅ' | 'ๆ' | 'ฯ' | 'ະ' | 'າ' | 'ຳ' | 'ໆ' | 'ါ' | 'ာ' | 'း');
    let awaits_consonant = matches!(last, '\u{E31}' | '\u{EB1}' | '\u{17D2}' | '\u{1039}');
    let silenced = ahead.next().is_some_and(|mark| matches!(mark, '\u{E4C}' | '\u{103A}'));
    if leads(last) || trails(next) || awaits_consonant || silenced || !next.is_alphabetic() {
        None
    } else if THAI_CONJUNCTIONS.iter().any(|word| after.starts_with(word)) {
        Some(BreakKind::Phrase)
    } else {
        Some(BreakKind::Word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranked(text: &str, longest: usize) -> Vec<(&str, BreakKind)> {
        let chunks = chunks(text, |range| text[range].chars().count() > longest);
        chunks.into_iter().map(|chunk| (&text[chunk.start..chunk.end], chunk.break_kind)).collect()
    }

    #[test]
    fn breaks_are_ranked_by_what_they_end() {
        use BreakKind::*;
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
        assert_eq!(words("「好。」朋友来"), ["「好。」", "朋友", "来"]);
    }

    #[test]
    fn writing_without_spaces_is_cut_between_its_words() {
        for words in [
            &["ตำรวจ", "กำลัง", "สอบสวน", "นักเรียน"][..],
            &["ຂ້ອຍ", "ມັກ", "ອາຫານ"],
            &["ខ្ញុំ", "ចូលចិត្ត", "សៀវភៅ"],
            &["ကျောင်း", "ကို", "သွား", "မယ်"],
            &["我们", "明天", "参观", "大学"],
            &["東京", "の", "レストラン", "と", "食べ物"],
        ] {
            let text = words.concat();
            assert_eq!(ranked(&text, 42).into_iter().map(|(word, _)| word).collect::<Vec<_>>(), words);
        }
    }

    #[test]
    fn thai_vowels_and_tones_stay_with_their_consonant() {
        let words: Vec<_> = ranked("ไปกับเขาที่น้ำ", 42).into_iter().map(|(word, _)| word).collect();
        assert_eq!(words, ["ไป", "กับ", "เขา", "ที่", "น้ำ"]);
    }
}
