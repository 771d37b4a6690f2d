//! Divides a long speech into subtitles.

use std::time::Duration;

use unicode_width::UnicodeWidthStr;

use super::breaks::{BreakKind, Chunk, chunks};
use super::characters::one_line;
use super::pace::{Pace, speech_length};
use super::wrap::{LINE_COLUMNS, PAGE_LINES, cheapest_runs, span};

pub const LONGEST_SHOWING: Duration = Duration::from_secs(7);
/// The blink between two subtitles that tells the eye that the text has changed.
pub const BLINK: Duration = Duration::from_millis(67);

/// With the gap that follows it, a page stays within [`LONGEST_SHOWING`].
const LONGEST_PAGE: Duration = Duration::from_millis(6400);

/// A page narrower than this is gone before it is noticed.
const ORPHAN_COLUMNS: usize = 16;

/// The pages of a speech, each at most two lines of 42 columns and 6.4 s long. A speech that fits
/// is one page, and one with no words has none. Each leaves room for `added` columns, such as a name.
pub fn pages(text: &str, added: usize) -> Vec<String> {
    let text = one_line(text);
    let too_long = |word: &str| word.width() > LINE_COLUMNS || speech_length(word) > LONGEST_PAGE;
    let chunks = chunks(&text, |range| too_long(&text[range]));
    let mut end = 0;
    let widths = chunks.iter().map(|chunk| {
        let gap = std::mem::replace(&mut end, chunk.end)..chunk.start;
        (text[gap].width(), text[chunk.start..chunk.end].width())
    });
    let widths: Vec<_> = widths.collect();

    let runs = cheapest_runs(chunks.len(), |first, offer| {
        let mut pace = Pace::default();
        let mut said = chunks[first].start;
        let mut lines = 1;
        let mut column = added;
        let mut columns = 0;
        for (last, chunk) in chunks.iter().enumerate().skip(first) {
            let (gap, width) = widths[last];
            let more = if last == first { width } else { gap + width };
            if column + more > LINE_COLUMNS {
                lines += 1;
                column = width;
            } else {
                column += more;
            }
            columns += more;
            pace.say(&text[said..chunk.end]);
            said = chunk.end;
            if last > first && (lines > PAGE_LINES || pace.length() > LONGEST_PAGE) {
                break;
            }
            offer(last, cost(columns, chunk));
        }
    });
    runs.into_iter().map(|run| text[span(&chunks[run])].to_owned()).collect()
}

/// One more page costs less than a break in the middle of a clause, and more than any unevenness.
fn cost(columns: usize, last: &Chunk) -> f64 {
    let fill = columns as f64 / (PAGE_LINES * LINE_COLUMNS) as f64;
    let orphan = ORPHAN_COLUMNS.saturating_sub(columns) as f64 * 0.4;
    let awkwardness = match last.break_kind {
        BreakKind::Sentence => 0.0,
        BreakKind::Clause => 0.5,
        BreakKind::Phrase => 1.2,
        BreakKind::Word => 2.0,
        BreakKind::Tight => 2.6,
        BreakKind::Cluster => 5.0,
    };
    1.0 + fill * fill + orphan + awkwardness
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};
    use unicode_segmentation::UnicodeSegmentation;

    use super::super::wrap;
    use super::*;

    fn pages(text: &str) -> Vec<String> {
        super::pages(text, 0)
    }

    #[test]
    fn a_speech_that_fits_is_one_page() {
        let text = "I looked everywhere. Under the bed, too. It was in my other hand all along.";
        assert_eq!(pages(text), [text]);
        assert_eq!(pages("Oh.\n No."), ["Oh. No."]);
        assert!(pages(" ").is_empty());
    }

    #[test]
    fn pages_end_with_a_sentence_or_else_a_clause() {
        let first = "The soup was cold when it came.";
        let second = "I sent it back, and the waiter brought me a colder one with a smile.";
        assert_eq!(pages(&format!("{first} {second}")), [first, second]);
        let first = "When the last ferry had left the harbour without us,";
        let second = "we sat down on our suitcases and blamed each other.";
        assert_eq!(pages(&format!("{first} {second}")), [first, second]);
    }

    #[test]
    fn no_page_is_an_orphan() {
        let pages = pages("No. Nobody ever told me anything about eleven elephants arriving here before breakfast");
        assert!(pages.len() == 2 && pages.iter().all(|page| page.len() > 25), "{pages:?}");
    }

    #[test]
    fn short_words_are_paged_by_time() {
        let counts: Vec<_> = pages(&"go ".repeat(18)).iter().map(|page| page.split(' ').count()).collect();
        assert_eq!(counts, [9, 9]);
    }

    #[test]
    fn a_flood_of_characters_with_no_width_is_cut_short() {
        for unseen in ["\u{200b}", "\u{301}"] {
            assert!(pages(&format!("x{}y", unseen.repeat(5000))).concat().chars().count() <= 18);
        }
    }

    #[test]
    fn any_text_gives_pages_that_fit_and_lose_nothing() {
        let long = "x".repeat(50);
        let parts = [
            "a ",
            "word ",
            "remarkable ",
            "so, ",
            "end. ",
            "far-off",
            " ",
            "…",
            "« ",
            " »",
            "? ",
            "今天",
            "。",
            "カメラ",
            "の",
            "เที่ยว",
            "น้ำ",
            "क्षत्रिय ",
            "مرحبا ",
            "👩‍👩‍👧",
            "🇯🇵",
            "\u{a0}",
            "\u{200b}",
            "\u{3000}",
            &long,
        ];
        let mut random = ChaCha8Rng::seed_from_u64(5);
        for _ in 0..400 {
            let mut draw = |count: usize| random.next_u32() as usize % count;
            let choice: Vec<_> = (0..1 + draw(6)).map(|_| parts[draw(parts.len())]).collect();
            let text: String = (0..draw(90)).map(|_| choice[draw(choice.len())]).collect();
            let pages = pages(&text);
            for page in &pages {
                let lines = wrap::of_page(page, 0);
                assert!(lines.len() <= 2 && lines.iter().all(|line| page[line.clone()].width() <= 42), "{page:?}");
                assert!(speech_length(page) <= Duration::from_millis(6400), "{page:?}");
            }
            let visible = |cluster: &&str| cluster.trim().width() > 0;
            let paged = pages.iter().flat_map(|page| page.graphemes(true)).filter(visible);
            assert!(paged.eq(text.graphemes(true).filter(visible)), "{text:?} became {pages:?}");
        }
    }
}
