//! The end of a program's output, on a panel at the top of the frame.

use std::collections::VecDeque;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Sprite, TextCanvas};
use super::fonts::{Fonts, Style};
use super::paragraph::Paragraph;
use super::round_rect::RoundRect;
use crate::base::units::{Rgb, Size};
use crate::model::words::characters::{is_invisible, one_line};

const ROWS: usize = 4;
const FEWEST_ROWS: usize = 2;
const MOST_COLUMNS: usize = 60;
const TAB_COLUMNS: usize = 8;
const INK: Rgb = Rgb([190, 245, 200]);

// Lengths in ems.
const COLUMN: f32 = 0.603;
const PITCH: f32 = 1.22;
const PADDING: f32 = 0.5;
const SIDE_PADDING: f32 = 0.8;

pub fn draw(fonts: &Fonts, text: &str, frame: Size) -> Sprite {
    let width = frame.width as f32;
    let height = frame.height as f32;
    let ems_high = ROWS as f32 * PITCH + 2.0 * PADDING;
    let em = 0.185 * width.min(height) / ems_high;
    let columns = (((0.92 * width / em - 2.0 * SIDE_PADDING) / COLUMN) as usize).min(MOST_COLUMNS);
    let across = (columns as f32 * COLUMN + 2.0 * SIDE_PADDING) * em;
    let panel = RoundRect {
        left: (width - across) / 2.0,
        top: 0.025 * height,
        width: across,
        height: ems_high * em,
        radius: 0.5 * em,
    };

    let mut canvas = TextCanvas::default();
    canvas.dark_panel(panel, 0.05 * em);
    let rows = last_rows(text, columns);
    // A short output is set larger, in a few steps so that it does not change size with every letter.
    let longest = rows.iter().map(|row| row.width()).max().unwrap_or(0);
    let slots = (FEWEST_ROWS.max(rows.len())..ROWS).find(|slots| longest * ROWS <= columns * slots).unwrap_or(ROWS);
    let pixels = em * ROWS as f32 / slots as f32;
    for (number, row) in rows.into_iter().enumerate() {
        let mut row = Paragraph::verbatim(fonts, row, Style::FixedWidth);
        // Letters from another font may be wider than their columns.
        let fitting = columns as f32 * COLUMN * em / row.ems(row.whole());
        let line = row.set(row.whole(), pixels.min(fitting));
        let baseline = panel.top + PADDING * em + (0.92 + number as f32 * PITCH) * pixels;
        canvas.write(line, panel.left + SIDE_PADDING * em, baseline, INK);
    }
    canvas.sprite(Size::new(frame.width, (0.22 * height) as u32 & !1))
}

/// The rows that a terminal of this width would still show, with control characters spelt out.
fn last_rows(text: &str, columns: usize) -> VecDeque<String> {
    let mut rows = VecDeque::new();
    let lines: Vec<_> = text.lines().rev().take(ROWS).collect();
    for line in lines.into_iter().rev() {
        let mut row = String::new();
        let mut used = 0;
        for cluster in line.graphemes(true) {
            let shown = match cluster.chars().next().unwrap_or(' ') {
                '\t' => " ".repeat(TAB_COLUMNS - used % TAB_COLUMNS),
                c if c.is_ascii_control() => format!("^{}", char::from(c as u8 ^ 0x40)),
                c if c.is_whitespace() => " ".to_owned(),
                c if is_invisible(c) => char::REPLACEMENT_CHARACTER.to_string(),
                _ => one_line(cluster),
            };
            let width = shown.width().max(1);
            if used + width > columns {
                rows.push_back(std::mem::take(&mut row));
                rows.drain(..rows.len().saturating_sub(ROWS));
                used = 0;
            }
            row.push_str(&shown);
            used += width;
        }
        rows.push_back(row);
    }
    rows.split_off(rows.len().saturating_sub(ROWS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_board_shows_the_end_of_the_output() {
        assert_eq!(last_rows("1\n2\r\n3\n\nabcdefgh\n", 5), ["3", "", "abcde", "fgh"]);
        assert_eq!(last_rows(&"abc".repeat(1001), 6), ["abcabc", "abcabc", "abcabc", "abc"]);
    }

    #[test]
    fn control_characters_are_spelt_out_and_spacing_is_kept() {
        assert_eq!(last_rows("  a\tb\0\x1b[2J\x7f\u{202e}\u{9b}", 40), ["  a     b^@^[[2J^?\u{fffd}\u{fffd}"]);
    }
}
