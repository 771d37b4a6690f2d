//! Plain text for the storyboard and the preview window.

use image::RgbaImage;

use super::canvas::TextCanvas;
use super::fonts::{Fonts, Style};
use super::paragraph::Paragraph;
use crate::base::units::{Rgb, Size};
use crate::model::words::characters::shortened;

const PITCH: f32 = 1.35;

/// The image is as wide as its longest line, and 1.35 `pixels` high for each line.
pub fn draw(fonts: &Fonts, text: &str, pixels: f32, max_width: u32, max_lines: usize, ink: Rgb) -> RgbaImage {
    let pixels = pixels.max(1.0);
    let ems = (max_width as f32 / pixels).max(1.0);
    // No letter is narrower than a fifth of an em, so the rest need not be shaped.
    let text = shortened(text.trim_end(), (5 * ems.ceil() as usize).saturating_mul(max_lines));
    let mut lines = Vec::new();
    let mut parts = text.lines().peekable();
    while lines.len() < max_lines
        && let Some(part) = parts.next()
    {
        let room = max_lines - lines.len();
        let mut paragraph = Paragraph::new(fonts, part, Style::Regular);
        let mut ranges = paragraph.filled(ems);
        if ranges.len().max(1) == room && parts.peek().is_some() {
            paragraph = Paragraph::new(fonts, &format!("{part} …"), Style::Regular);
            ranges = paragraph.filled(ems);
        }
        if ranges.is_empty() {
            ranges.push(0..0);
        }
        lines.extend(paragraph.set_cut(&ranges, room, ems, pixels));
    }

    let pitch = (PITCH * pixels).round();
    let widest = lines.iter().map(|line| line.width.ceil() as u32 + 1).max().unwrap_or(0);
    let size = Size::new(widest.min(max_width), pitch as u32 * lines.len() as u32);
    let mut canvas = TextCanvas::default();
    for (number, line) in lines.into_iter().enumerate() {
        canvas.write(line, 0.0, number as f32 * pitch + 1.03 * pixels, ink);
    }
    canvas.paint(0, 0, size)
}
