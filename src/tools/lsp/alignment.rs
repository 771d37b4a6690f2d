//! From a place in a line as it was read to the place in the line as it was typed.
//!
//! Reading composes accents, and drops invisible characters and Markdown, so the two can differ.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use crate::base::encoding::tidy;

/// How many letters in a row reading may have dropped. It bounds the search for a letter that reading added.
const MOST_DROPPED: usize = 256;
/// In a line of more bytes than this, a place is taken to be the same in both.
const LONGEST_ALIGNED: usize = 20_000;

/// The bytes of `typed` that became these bytes of `read`.
pub fn typed_bytes(typed: &str, read: &str, bytes: Range<usize>) -> Range<usize> {
    if typed.starts_with(read) || typed.len() > LONGEST_ALIGNED {
        return typed.floor_char_boundary(bytes.start)..typed.floor_char_boundary(bytes.end);
    }
    let mut letters = Vec::new();
    for (at, cluster) in typed.grapheme_indices(true) {
        letters.extend(tidy(cluster).chars().map(|letter| (letter, at..at + cluster.len())));
    }
    // Most marks are taken off the start of a line, so matching from the end is seldom in doubt.
    let mut unmatched = &letters[..];
    let mut start = typed.len();
    let mut end = None;
    for (at, wanted) in read.char_indices().rev().take_while(|&(at, _)| at >= bytes.start) {
        let Some(dropped) = unmatched.iter().rev().take(MOST_DROPPED).position(|(letter, _)| *letter == wanted) else {
            continue;
        };
        let index = unmatched.len() - 1 - dropped;
        let cluster = &unmatched[index].1;
        start = cluster.start;
        if at < bytes.end {
            end.get_or_insert(cluster.end);
        }
        unmatched = &unmatched[..index];
    }
    start..end.unwrap_or(start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_found_past_all_that_reading_changes() {
        for (typed, read, word, as_typed) in [
            ("zoe\u{308}:\u{A0}[e\u{301}mu] e\u{301}", "zoë: [ému] é", "ému", "e\u{301}mu"),
            ("\u{FEFF}zoe\u{308}: Hi", "zoë: Hi", "zoë", "zoe\u{308}"),
            ("1. **1st:** *[sad]* 1 &amp; 2  ", "1st: [sad] 1 & 2", "1st", "1st"),
            ("\x1B[31mmo\x1B[0m: m", "mo: m", "mo", "mo"),
            ("**Scene #2**", "# Scene #2", "Scene #2", "Scene #2"),
        ] {
            let start = read.find(word).unwrap();
            assert_eq!(&typed[typed_bytes(typed, read, start..start + word.len())], as_typed);
        }
    }
}
