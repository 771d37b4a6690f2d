//! The words of a title card: centred, and as large as will fit.

use super::canvas::{Sprite, TextCanvas};
use super::fonts::{Fonts, Style};
use super::glyph::baselines;
use super::paragraph::Paragraph;
use super::subtitle::OUTLINE;
use crate::base::units::{Rgb, Size};
use crate::model::words::characters::shortened;

/// More could not be read at any size that fits.
const MOST_CLUSTERS: usize = 3000;
const MOST_PARAGRAPHS: usize = 60;
const PITCH: f32 = 1.28;
/// A run wider than this many ems is not a word, so it is broken and the card keeps its size.
const WIDEST_WORD: f32 = 24.0;

pub fn draw(fonts: &Fonts, text: &str, ink: Rgb, outlined: bool, frame: Size) -> Sprite {
    let text = shortened(text.trim(), MOST_CLUSTERS);
    // Any further lines become part of the last paragraph.
    let parts = text.splitn(MOST_PARAGRAPHS, '\n');
    let mut paragraphs: Vec<_> = parts.map(|part| Paragraph::new(fonts, part, Style::Bold)).collect();

    let width = frame.width as f32;
    let height = frame.height as f32;
    let across = 0.84 * width;
    let down = 0.78 * height;
    let words = paragraphs.iter().map(|paragraph| paragraph.widest_word(WIDEST_WORD));
    let mut pixels = (0.11 * width.min(height)).min(across / words.fold(1.0, f32::max) * 0.999);
    // The text shrinks to keep the writer's own line breaks, unless it would become much smaller.
    let unbroken = across / paragraphs.iter().map(|paragraph| paragraph.ems(paragraph.whole())).fold(1.0, f32::max);
    if unbroken >= pixels * if paragraphs.len() > 1 { 0.5 } else { 0.75 } {
        pixels = pixels.min(unbroken * 0.999);
    }
    let wrapped = loop {
        let wrapped: Vec<_> = paragraphs.iter().map(|paragraph| paragraph.balanced(across / pixels)).collect();
        let count: usize = wrapped.iter().map(|lines| lines.len().max(1)).sum();
        // A few lines look best with room around them; only a long text fills the card.
        let share = (0.5 + 0.04 * count as f32).min(1.0);
        if count as f32 * PITCH * pixels <= down * share {
            break wrapped;
        }
        pixels *= 0.93;
    };

    let mut lines = Vec::new();
    for (paragraph, ranges) in paragraphs.iter_mut().zip(wrapped) {
        let blank = ranges.is_empty().then_some(0..0);
        lines.extend(ranges.into_iter().chain(blank).map(|range| paragraph.set(range, pixels)));
    }
    let baselines = baselines(&lines, PITCH * pixels);
    // The eye centres the block between the top of the capitals and the last baseline.
    let first = (height + 0.7 * pixels - baselines[baselines.len() - 1]) / 2.0;
    let is_dark = ink.0.iter().all(|&level| level < 128);
    let rim = if is_dark { Rgb::WHITE } else { OUTLINE };
    let mut canvas = if outlined { TextCanvas::outlined((0.05 * pixels).max(1.0), rim) } else { TextCanvas::default() };
    for (line, baseline) in lines.into_iter().zip(baselines) {
        let left = (width - line.width) / 2.0;
        canvas.write(line, left, first + baseline, ink);
    }
    canvas.sprite(frame)
}
