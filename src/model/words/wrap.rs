//! Breaks a text into lines, whatever its width is measured in.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::breaks::{BreakKind, Chunk, chunks};

/// The width of a subtitle's line. A Chinese character or an emoji takes two columns.
pub const LINE_COLUMNS: usize = 42;
pub const PAGE_LINES: usize = 2;

/// The fewest lines within `limit`, as even as their breaks allow.
pub fn balanced(text: &str, limit: f32, width: impl Fn(Range<usize>) -> f32) -> Vec<Range<usize>> {
    balance(&chunks(text, |range| width(range) > limit), limit, width)
}

fn balance(chunks: &[Chunk], limit: f32, width: impl Fn(Range<usize>) -> f32) -> Vec<Range<usize>> {
    let runs = cheapest_runs(chunks.len(), |first, offer| {
        for (last, chunk) in chunks.iter().enumerate().skip(first) {
            let fill = width(chunks[first].start..chunk.end) / limit;
            if fill > 1.0 && last > first {
                break;
            }
            let awkwardness = match chunk.break_kind {
                BreakKind::Sentence => 0.0,
                BreakKind::Clause => 0.03,
                BreakKind::Phrase => 0.09,
                BreakKind::Word => 0.13,
                BreakKind::Tight => 0.22,
                BreakKind::Cluster => 0.6,
            };
            // A line costs more than any unevenness, and the sum of squares is least for equal lines.
            offer(last, 100.0 + f64::from(fill * fill + awkwardness));
        }
    });
    runs.into_iter().map(|run| span(&chunks[run])).collect()
}

/// Each line as full as it can be.
pub fn filled(text: &str, limit: f32, width: impl Fn(Range<usize>) -> f32) -> Vec<Range<usize>> {
    let mut lines: Vec<Range<usize>> = Vec::new();
    for chunk in chunks(text, |range| width(range) > limit) {
        match lines.last_mut() {
            Some(line) if width(line.start..chunk.end) <= limit => line.end = chunk.end,
            _ => lines.push(chunk.start..chunk.end),
        }
    }
    lines
}

/// The lines of a page to which `added` columns were added, such as a speaker's name. Pages are
/// measured by the spoken words, so the lines grow by that much before they become three.
pub fn of_page(text: &str, added: usize) -> Vec<Range<usize>> {
    let width = |range: Range<usize>| text[range].width() as f32;
    let widest = (LINE_COLUMNS + added) as f32;
    let mut wraps = (LINE_COLUMNS..=LINE_COLUMNS + added).map(|columns| balanced(text, columns as f32, width));
    // A page may hold part of an overlong word. That part fits a line, so the last resort is to cut anywhere.
    wraps.find(|lines| lines.len() <= PAGE_LINES).unwrap_or_else(|| balance(&chunks(text, |_| true), widest, width))
}

/// The text that neighbouring chunks cover.
pub fn span(chunks: &[Chunk]) -> Range<usize> {
    chunks.first().map_or(0, |chunk| chunk.start)..chunks.last().map_or(0, |chunk| chunk.end)
}

/// Divides `count` items into the runs that cost least in all. `price(first, offer)` calls
/// `offer(last, cost)` for each run that may start at `first`, which must include the shortest.
pub fn cheapest_runs(count: usize, price: impl Fn(usize, &mut dyn FnMut(usize, f64))) -> Vec<Range<usize>> {
    #[derive(Clone)]
    struct Division {
        cost: f64,
        last_run_start: usize,
    }
    // The cheapest division of the first 0, 1, 2... items.
    let mut best = vec![Division { cost: f64::INFINITY, last_run_start: 0 }; count + 1];
    best[0].cost = 0.0;
    for first in 0..count {
        let so_far = best[first].cost;
        price(first, &mut |last, cost| {
            if so_far + cost < best[last + 1].cost {
                best[last + 1] = Division { cost: so_far + cost, last_run_start: first };
            }
        });
    }
    let mut runs = Vec::new();
    let mut end = count;
    while end > 0 {
        runs.push(best[end].last_run_start..end);
        end = best[end].last_run_start;
    }
    runs.reverse();
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str) -> Vec<&str> {
        of_page(text, 0).into_iter().map(|line| &text[line]).collect()
    }

    #[test]
    fn lines_are_balanced_and_end_with_a_clause_where_they_can() {
        assert_eq!(lines("This line has exactly forty-two characters").len(), 1);
        assert_eq!(
            lines("Nobody here has ever seen such enormous hats"),
            ["Nobody here has ever", "seen such enormous hats"]
        );
        assert_eq!(
            lines("If you must know, I sold the piano last Tuesday"),
            ["If you must know,", "I sold the piano last Tuesday"]
        );
    }

    #[test]
    fn a_line_ends_neither_within_a_word_nor_before_its_particle() {
        assert_eq!(lines(&format!("{}的{}", "朋友".repeat(7), "朋友".repeat(7)))[0], format!("{}的", "朋友".repeat(7)));
        // Each is there an odd number of times, so the middle of the text is within one.
        for (word, count) in [("参观", 13), ("นักเรียน", 9)] {
            assert!(lines(&word.repeat(count))[1].starts_with(word), "{word}");
        }
    }

    #[test]
    fn japanese_wraps_without_spaces_and_never_before_a_full_stop() {
        let text = "昨日は駅の近くで友達に会いました。とても楽しかったです。";
        assert_eq!(lines(text), ["昨日は駅の近くで友達に会いました。", "とても楽しかったです。"]);
    }
}
