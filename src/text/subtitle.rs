//! Draws a subtitle.

use super::canvas::{Sprite, TextCanvas};
use super::fonts::{Fonts, Style};
use super::glyph::baselines;
use super::paragraph::Paragraph;
use crate::base::units::{Rgb, Size};
use crate::model::timeline::{Manner, Words};
use crate::model::words::Wording;

pub const WARM_YELLOW: Rgb = Rgb([255, 214, 102]);
pub const OUTLINE: Rgb = Rgb([12, 12, 16]);
const THOUGHT_BLUE: Rgb = Rgb([168, 216, 255]);
/// The width of a line of 42 ordinary letters.
const LINE_EMS: f32 = 23.0;

pub fn draw(fonts: &Fonts, words: &Words, frame: Size) -> Sprite {
    let (style, ink) = match words.manner {
        Manner::Speech => (Style::Bold, Rgb::WHITE),
        Manner::Narration => (Style::Italic, Rgb::WHITE),
        Manner::Thought => (Style::Italic, THOUGHT_BLUE),
    };
    let wording = Wording::of(words);
    let mut paragraph = Paragraph::verbatim(fonts, wording.text, style);
    if wording.label > 0 {
        paragraph = paragraph.directed_as(&Paragraph::new(fonts, &words.text, style));
    }

    let width = frame.width as f32;
    let height = frame.height as f32;
    let room = 0.92 * width;
    let usual = (height * 52.0 / 1080.0).min(room / LINE_EMS).max(6.0);
    let widest = wording.lines.iter().map(|line| paragraph.ems(line.clone())).fold(1.0, f32::max);
    let pixels = usual.min(room / widest).min(0.6 * height / wording.lines.len().max(1) as f32);

    let lines: Vec<_> = wording.lines.into_iter().map(|line| paragraph.set(line, pixels)).collect();
    let baselines = baselines(&lines, 1.26 * pixels);
    // The tails of the last line, not its baseline, stand 10% above the bottom.
    let first = 0.9 * height - 0.22 * pixels - baselines[baselines.len() - 1];
    let label_ink = words.colour.map_or(WARM_YELLOW, legible);
    let mut canvas = TextCanvas::outlined((0.07 * pixels).max(1.0), OUTLINE);
    for (line, baseline) in lines.into_iter().zip(baselines) {
        let left = (width - line.width) / 2.0;
        canvas.write_in(line, left, first + baseline, |byte| if byte < wording.label { label_ink } else { ink });
    }
    canvas.sprite(frame)
}

/// A colour mixed with as much white as it needs to stand out from the outline.
fn legible(Rgb(colour): Rgb) -> Rgb {
    let tint = |white: u16| Rgb(colour.map(|level| level + (u16::from(255 - level) * white / 16) as u8));
    (0..16).map(tint).find(|tint| tint.is_light()).unwrap_or(Rgb::WHITE)
}
