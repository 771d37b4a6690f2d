//! What kind of writing a character belongs to, and text made fit to be shown.

use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// No writing system needs more in one cluster; the longest emoji has ten.
const MOST_IN_A_CLUSTER: usize = 16;

/// Writing that puts no spaces between its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unspaced {
    Han,
    Hiragana,
    Katakana,
    /// Thai, Lao, Khmer, Burmese, Tibetan and their relatives.
    Abugida,
}

impl Unspaced {
    pub fn of(c: char) -> Option<Self> {
        match u32::from(c) {
            ..0x0E00 => None,
            0x0E00..=0x109F | 0x1780..=0x17FF | 0x1950..=0x19FF | 0x1A20..=0x1AAF => Some(Self::Abugida),
            0x3041..=0x309F => Some(Self::Hiragana),
            0x30A1..=0x30FA | 0x30FC..=0x30FF | 0x31F0..=0x31FF | 0xFF66..=0xFF9F => Some(Self::Katakana),
            0x3005..=0x3007 | 0x3105..=0x312F | 0x3400..=0x9FFF | 0xA000..=0xA48F => Some(Self::Han),
            0xF900..=0xFAFF | 0x20000..=0x3FFFF => Some(Self::Han),
            _ => None,
        }
    }
}

/// Whether a character only steers its neighbours, and so needs no glyph.
pub fn is_invisible(c: char) -> bool {
    let steers = matches!(u32::from(c),
        0xAD | 0x34F | 0x61C | 0x180B..=0x180F | 0x200B..=0x200F | 0x202A..=0x202E | 0x2060..=0x206F
        | 0xFE00..=0xFE0F | 0xFEFF | 0xE0000..=0xE0FFF);
    steers || c.is_control() || c.is_whitespace()
}

/// Whether a cluster is meant as a colour picture. `❤` and `©` are so only with their selector.
pub fn is_emoji(cluster: &str) -> bool {
    let pictorial = cluster.starts_with(|c| matches!(u32::from(c), 0x231A..=0x2B55 | 0x1F000..=0x1FAFF));
    cluster.contains('\u{FE0F}') || pictorial && cluster.width() >= 2 && !cluster.contains('\u{FE0E}')
}

/// Whether a cluster is a letter of the Arabic script, which is joined to its neighbours.
pub fn is_joined(cluster: &str) -> bool {
    cluster.starts_with(|c: char| {
        matches!(u32::from(c), 0x620..=0x6FF | 0x750..=0x77F | 0x870..=0x8C9) && c.is_alphabetic()
    })
}

/// Whether the first letter of `text` is of a writing that runs from right to left.
pub fn opens_right_to_left(text: &str) -> bool {
    let first = text.chars().find(|c| c.is_alphabetic());
    first.is_some_and(|c| matches!(u32::from(c), 0x590..=0x8FF | 0xFB1D..=0xFDFF | 0xFE70..=0xFEFC | 0x1E800..=0x1EFFF))
}

/// One line of composed text with single spaces and no control characters.
pub fn one_line(text: &str) -> String {
    let parts = text.split(|c: char| c.is_control() || matches!(c, ' ' | '\u{2028}' | '\u{2029}'));
    let spaced = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
    if spaced.is_ascii() {
        return spaced;
    }
    // Characters with no width take no time, so nothing else limits how many one subtitle must shape.
    let mut unseen = 0;
    let clusters = spaced.trim().graphemes(true).filter(|cluster| {
        unseen = if cluster.width() == 0 { unseen + 1 } else { 0 };
        unseen <= MOST_IN_A_CLUSTER
    });
    clusters.flat_map(|cluster| cluster.chars().take(MOST_IN_A_CLUSTER)).nfc().collect()
}

/// At most `most` clusters of `text`, then an ellipsis if there were more.
pub fn shortened(text: &str, most: usize) -> String {
    match text.grapheme_indices(true).nth(most) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text.to_owned(),
    }
}
