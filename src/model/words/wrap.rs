//! Breaks a text into lines, whatever its width is measured in.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::breaks::{Chunk, Seam, chunks};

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
            let awkwardness = match chunk.seam {
                Seam::Sentence => 0.0,
                Seam::Clause => 0.03,
                Seam::Phrase => 0.09,
                Seam::Word => 0.13,
                Seam::Tight => 0.22,
                Seam::Cluster => 0.6,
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
    // A page may hold part of an overlong word, which no longer looks like one that may be cut.
    wraps.find(|lines| lines.len() <= PAGE_LINES).unwrap_or_else(|| balance(&chunks(text, |_| true), widest, width))
}

/// The text that neighbouring pieces cover.
pub fn span(chunks: &[Chunk]) -> Range<usize> {
    chunks.first().map_or(0, |chunk| chunk.start)..chunks.last().map_or(0, |chunk| chunk.end)
}

/// Divides `count` items into the runs that cost least in all. `price(first, offer)` calls
/// `offer(last, cost)` for each run that may start at `first`, which must include the shortest.
pub fn cheapest_runs(count: usize, price: impl Fn(usize, &mut dyn FnMut(usize, f64))) -> Vec<Range<usize>> {
    // For each number of items: their least cost, and where the last of their runs starts.
    let mut best = vec![(f64::INFINITY, 0); count + 1];
    best[0].0 = 0.0;
    for first in 0..count {
        let so_far = best[first].0;
        price(first, &mut |last, cost| {
            if so_far + cost < best[last + 1].0 {
                best[last + 1] = (so_far + cost, first);
            }
        });
    }
    let mut runs = Vec::new();
    let mut end = count;
    while end > 0 {
        runs.push(best[end].1..end);
        end = best[end].1;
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
