//! The options of a branching story, on a panel at the bottom of the frame, below the faces.

use std::ops::Range;

use super::canvas::{Sprite, TextCanvas};
use super::fonts::{Fonts, Style};
use super::paragraph::Paragraph;
use super::round_rect::RoundRect;
use super::subtitle::WARM_YELLOW;
use crate::base::units::{Rgb, Size};
use crate::model::words::characters::shortened;

/// A longer menu scrolls to the chosen option.
const MOST_SHOWN: usize = 12;
const MOST_LINES: usize = 6;
/// More than [`MOST_LINES`] can hold.
const MOST_CLUSTERS: usize = 800;

// Lengths in ems.
const PITCH: f32 = 1.28;
const MARGIN: f32 = 0.7;
const ROW_PADDING: f32 = 0.32;
const ROW_GAP: f32 = 0.28;
/// The room for an option's number, and for the tick at its other end.
const GUTTER: f32 = 1.9;
const NARROWEST: f32 = 9.0;
const WIDEST: f32 = 30.0;

const DARK_INK: Rgb = Rgb([28, 22, 8]);
const FAINT_INK: Rgb = Rgb([176, 182, 198]);

#[derive(Clone, Copy, PartialEq)]
enum RowKind {
    Prompt,
    Option(usize),
    /// Says how many options are out of sight.
    Remainder,
}

struct MenuRow<'a> {
    kind: RowKind,
    paragraph: Paragraph<'a>,
    lines: Vec<Range<usize>>,
}

impl MenuRow<'_> {
    fn ems_high(&self) -> f32 {
        let padding = if self.kind == RowKind::Remainder { 0.0 } else { ROW_PADDING };
        self.lines.len().clamp(1, MOST_LINES) as f32 * PITCH + 2.0 * padding
    }
}

pub fn draw(fonts: &Fonts, prompt: Option<&str>, options: &[String], chosen: Option<usize>, frame: Size) -> Sprite {
    let chosen = chosen.filter(|&index| index < options.len());
    let mut rows = rows(fonts, prompt, options, chosen);
    if rows.is_empty() {
        return Sprite::default();
    }
    let MenuLayout { panel, em, limit } = lay_out(&mut rows, frame);

    let mut canvas = TextCanvas::default();
    canvas.dark_panel(panel, 0.04 * em);
    let mirrored = rows.iter().filter(|row| row.paragraph.is_right_to_left()).count() * 2 > rows.len();
    let left = panel.left + MARGIN * em;
    let mut top = panel.top + MARGIN * em;
    for mut row in rows {
        let bar = RoundRect {
            left,
            top,
            width: panel.width - 2.0 * MARGIN * em,
            height: row.ems_high() * em,
            radius: 0.36 * em,
        };
        top += bar.height + ROW_GAP * em;
        // The baseline of a single line, or of the first of several, in the middle of the bar.
        let baseline = |lines: usize| bar.top + (bar.height - (lines as f32 - 1.0) * PITCH * em) / 2.0 + 0.35 * em;
        let ink = match row.kind {
            RowKind::Option(index) => draw_bar(&mut canvas, fonts, bar, index, chosen, mirrored, em),
            RowKind::Prompt => Rgb::WHITE,
            RowKind::Remainder => FAINT_INK,
        };
        let lines = row.paragraph.set_cut(&row.lines, MOST_LINES, limit, em);
        let first = baseline(lines.len());
        for (number, line) in lines.into_iter().enumerate() {
            let indent = match row.kind {
                RowKind::Option(_) if mirrored => bar.width - GUTTER * em - line.width,
                RowKind::Option(_) => GUTTER * em,
                RowKind::Prompt | RowKind::Remainder => (bar.width - line.width) / 2.0,
            };
            canvas.write(line, left + indent, first + number as f32 * PITCH * em, ink);
        }
    }
    canvas.sprite(frame)
}

struct MenuLayout {
    panel: RoundRect,
    /// The size of the text, in pixels.
    em: f32,
    /// The widest that a line may be, in ems.
    limit: f32,
}

/// Wraps the rows at the largest size that fits, and places the panel around them.
fn lay_out(rows: &mut [MenuRow], frame: Size) -> MenuLayout {
    let width = frame.width as f32;
    let height = frame.height as f32;
    let sides = 2.0 * (MARGIN + GUTTER);
    let mut em = (0.043 * height).min(0.036 * width);
    let (limit, ems_high) = loop {
        let limit = (0.9 * width / em - sides).min(WIDEST);
        for row in rows.iter_mut() {
            row.lines = row.paragraph.balanced(limit);
        }
        let ems_high = rows.iter().map(|row| row.ems_high() + ROW_GAP).sum::<f32>() - ROW_GAP + 2.0 * MARGIN;
        // A short menu keeps to the lower half.
        if ems_high * em <= (0.5 + 0.03 * rows.len() as f32) * height {
            break (limit, ems_high);
        }
        em *= 0.95;
    };
    let ems_wide = rows.iter().flat_map(|row| {
        let is_cut = row.lines.len() > MOST_LINES;
        row.lines.iter().map(move |line| if is_cut { limit } else { row.paragraph.ems(line.clone()) })
    });
    let across = (ems_wide.fold(NARROWEST, f32::max) + sides) * em;
    let down = ems_high * em;
    let panel = RoundRect {
        left: (width - across) / 2.0,
        top: 0.96 * height - down,
        width: across,
        height: down,
        radius: 0.7 * em,
    };
    MenuLayout { panel, em, limit }
}

fn rows<'a>(fonts: &'a Fonts, prompt: Option<&str>, options: &[String], chosen: Option<usize>) -> Vec<MenuRow<'a>> {
    let row = |kind, text: &str, style| MenuRow {
        kind,
        paragraph: Paragraph::new(fonts, &shortened(text, MOST_CLUSTERS), style),
        lines: Vec::new(),
    };
    let first = chosen.map_or(0, |index| (index + 1).saturating_sub(MOST_SHOWN));
    let shown = options.iter().enumerate().skip(first).take(MOST_SHOWN);
    let hidden = options.len().saturating_sub(MOST_SHOWN);
    let prompt = prompt.filter(|text| !text.trim().is_empty()).map(|text| row(RowKind::Prompt, text, Style::Bold));
    let remainder = (hidden > 0).then(|| row(RowKind::Remainder, &format!("+{hidden}"), Style::Regular));
    let shown = shown.map(|(index, text)| row(RowKind::Option(index), text, Style::Regular));
    prompt.into_iter().chain(shown).chain(remainder).collect()
}

struct BarStyle {
    fill: Rgb,
    alpha: u8,
    /// For the option's number and its tick.
    sign_ink: Rgb,
    ink: Rgb,
}

/// Draws what lies around an option's words, and gives the ink for them.
fn draw_bar(
    canvas: &mut TextCanvas,
    fonts: &Fonts,
    bar: RoundRect,
    index: usize,
    chosen: Option<usize>,
    mirrored: bool,
    em: f32,
) -> Rgb {
    let style = match chosen {
        None => BarStyle { fill: Rgb::WHITE, alpha: 26, sign_ink: WARM_YELLOW, ink: Rgb::WHITE },
        Some(chosen) if chosen == index => {
            BarStyle { fill: WARM_YELLOW, alpha: 255, sign_ink: DARK_INK, ink: DARK_INK }
        }
        Some(_) => BarStyle { fill: Rgb::WHITE, alpha: 12, sign_ink: FAINT_INK, ink: FAINT_INK },
    };
    canvas.fill(bar, style.fill, style.alpha);
    let tick = (chosen == Some(index)).then(|| ("✔".to_owned(), !mirrored));
    for (sign, on_the_right) in [((index + 1).to_string(), mirrored)].into_iter().chain(tick) {
        let mut sign = Paragraph::new(fonts, &sign, Style::Bold);
        let pixels = em * (1.4 / sign.ems(sign.whole())).min(0.85);
        let line = sign.set(sign.whole(), pixels);
        let centre = if on_the_right { bar.width - GUTTER * em / 2.0 } else { GUTTER * em / 2.0 };
        let left = bar.left + centre - line.width / 2.0;
        canvas.write(line, left, bar.top + bar.height / 2.0 + 0.37 * pixels, style.sign_ink);
    }
    style.ink
}
