//! Draws a subtitle.

use std::ops::Range;

use super::canvas::{Sprite, TextCanvas};
use super::fonts::{Fonts, Style};
use super::glyph::{DrawnLine, baselines};
use super::paragraph::Paragraph;
use super::round_rect::RoundRect;
use crate::base::units::{Rgb, Size};
use crate::model::subtitle_look::{Backing, Position, SubtitleLook};
use crate::model::timeline::{Manner, Words};
use crate::model::wording::Wording;

pub const WARM_YELLOW: Rgb = Rgb([255, 214, 102]);
pub const OUTLINE: Rgb = Rgb([12, 12, 16]);
const THOUGHT_BLUE: Rgb = Rgb([168, 216, 255]);
const BOX_ALPHA: u8 = 200;

// Lengths in ems.
/// The width of a line of 42 ordinary letters.
const LINE_EMS: f32 = 23.0;
const PITCH: f32 = 1.26;
const CAPITALS: f32 = 0.73;
const TAILS: f32 = 0.22;
/// The room between the words and the edge of their box.
const BOX_SIDES: f32 = 0.45;
const BOX_TOP: f32 = 0.42;
const BOX_BOTTOM: f32 = 0.24;

/// A subtitle at one moment. With the fonts, it is all that decides the pixels.
#[derive(Clone, Debug, Default, Hash)]
pub struct ShownSubtitle {
    pub words: Words,
    pub look: SubtitleLook,
    /// How many bytes of the words have appeared. `None` is all of them.
    pub revealed: Option<usize>,
}

pub fn draw(fonts: &Fonts, shown: &ShownSubtitle, frame: Size) -> Sprite {
    let ShownSubtitle { words, look, revealed } = shown;
    let wording = Wording::of(words);
    if wording.spoken.is_empty() {
        return Sprite::default();
    }
    let mut paragraph = Paragraph::emphasised(fonts, wording.shown, Style::Bold);
    if wording.label > 0 {
        paragraph = paragraph.directed_as(&Paragraph::new(fonts, &words.text, Style::Bold));
    }
    let (lines, pixels) = fitted(&paragraph, wording.lines, look, frame);
    let lines: Vec<_> = lines.into_iter().map(|line| paragraph.set(line, pixels)).collect();
    let baselines = baselines(&lines, PITCH * pixels);
    let depth = baselines[baselines.len() - 1];
    let first = first_baseline(look, depth, pixels, frame);

    let inks = Inks::of(words, look);
    let mut canvas = TextCanvas::default();
    if let Some(colour) = inks.outline {
        canvas = TextCanvas::outlined((0.07 * pixels).max(1.0), colour);
    }
    if let Some((colour, alpha)) = inks.backing {
        canvas.fill(box_around(&lines, first..first + depth, pixels, frame), colour, alpha);
    }
    // The whole text is laid out, so that the words that have appeared do not move.
    let end = revealed.map(|bytes| wording.spoken.start + bytes).filter(|&end| end < wording.spoken.end);
    for (mut line, baseline) in lines.into_iter().zip(baselines) {
        line.images.retain(|(byte, _)| end.is_none_or(|end| *byte < end));
        let left = (frame.width as f32 - line.width) / 2.0;
        canvas.write_in(
            line,
            left,
            first + baseline,
            |byte| if byte < wording.label { inks.label } else { inks.words },
        );
    }
    canvas.sprite(frame)
}

/// The lines and the size of their type. Type that was asked to be larger takes more lines before it shrinks.
fn fitted(
    paragraph: &Paragraph,
    mut lines: Vec<Range<usize>>,
    look: &SubtitleLook,
    frame: Size,
) -> (Vec<Range<usize>>, f32) {
    let room = 0.92 * frame.width as f32;
    let height = frame.height as f32;
    let sides = if look.backing == Backing::Outline { 0.0 } else { 2.0 * BOX_SIDES };
    let usual = (height * 52.0 / 1080.0).min(room / LINE_EMS).max(6.0);
    let mut pixels = usual * (f32::from(look.size) / 1000.0);
    let widest = |lines: &[Range<usize>]| lines.iter().map(|line| paragraph.ems(line.clone())).fold(1.0, f32::max);
    if pixels > usual && (widest(&lines) + sides) * pixels > room {
        pixels = pixels.min(room / (paragraph.widest_word(LINE_EMS) + sides) * 0.999);
        loop {
            lines = paragraph.balanced(room / pixels - sides);
            if pixels <= usual || lines.len() as f32 * PITCH * pixels <= 0.6 * height {
                break;
            }
            pixels *= 0.95;
        }
    }
    let pixels = pixels.min(room / (widest(&lines) + sides)).min(0.6 * height / lines.len().max(1) as f32);
    (lines, pixels)
}

/// `depth` is the way from the first baseline to the last.
fn first_baseline(look: &SubtitleLook, depth: f32, pixels: f32, frame: Size) -> f32 {
    let height = frame.height as f32;
    let above_the_tails = depth + TAILS * pixels;
    match look.position {
        // Apps for vertical video put their buttons in the lowest quarter.
        None if frame.height > frame.width => 0.74 * height - BOX_BOTTOM * pixels - above_the_tails,
        // The tails of the last line, not its baseline, stand 10% above the bottom.
        None | Some(Position::Bottom) => 0.9 * height - above_the_tails,
        Some(Position::Top) => 0.1 * height + CAPITALS * pixels,
        Some(Position::Middle) => (height + CAPITALS * pixels - depth) / 2.0,
    }
}

fn box_around(lines: &[DrawnLine], baselines: Range<f32>, pixels: f32, frame: Size) -> RoundRect {
    let width = lines.iter().map(|line| line.width).fold(0.0, f32::max) + 2.0 * BOX_SIDES * pixels;
    let top = baselines.start - (CAPITALS + BOX_TOP) * pixels;
    let bottom = baselines.end + (TAILS + BOX_BOTTOM) * pixels;
    RoundRect { left: (frame.width as f32 - width) / 2.0, top, width, height: bottom - top, radius: 0.25 * pixels }
}

struct Inks {
    words: Rgb,
    label: Rgb,
    outline: Option<Rgb>,
    /// The box's colour and alpha.
    backing: Option<(Rgb, u8)>,
}

impl Inks {
    /// A colour that the show chose is drawn as it is, and what lies behind it gives way.
    fn of(words: &Words, look: &SubtitleLook) -> Self {
        let usual = match look.backing {
            Backing::ColouredBox { colour, alpha: 128.. } if colour.is_light() => OUTLINE,
            _ if words.manner == Manner::Thought => THOUGHT_BLUE,
            _ => Rgb::WHITE,
        };
        let ink = words.ink.or(look.colour).unwrap_or(usual);
        let contrast = if ink.is_dark() { Rgb::WHITE } else { OUTLINE };
        let label = match words.colour {
            _ if ink.is_dark() => ink,
            Some(colour) if colour == ink => ink,
            Some(colour) => legible(colour),
            None => WARM_YELLOW,
        };
        let (backing, needs_outline) = match look.backing {
            Backing::Outline => (None, true),
            Backing::Box => (Some((contrast, BOX_ALPHA)), false),
            Backing::ColouredBox { colour, alpha } => {
                (Some((colour, alpha)), alpha < 128 || colour.is_light() == ink.is_light())
            }
        };
        Self { words: ink, label, outline: needs_outline.then_some(contrast), backing }
    }
}

/// A colour mixed with as much white as it needs to stand out from the outline.
fn legible(Rgb(colour): Rgb) -> Rgb {
    let tint = |white: u16| Rgb(colour.map(|level| level + (u16::from(255 - level) * white / 16) as u8));
    (0..16).map(tint).find(|tint| tint.is_light()).unwrap_or(Rgb::WHITE)
}
