//! Shaping and drawing of subtitles and captions.
//!
//! [`Fonts`] picks a face for each cluster, `paragraph` shapes them, `glyph` turns glyphs into pixels, and `canvas`
//! gathers those in a [`Sprite`].

mod board;
mod canvas;
mod card;
mod face;
mod family;
mod fonts;
mod glyph;
mod label;
mod menu;
mod outline;
mod paragraph;
mod round_rect;
pub mod sidecar;
mod subtitle;
mod system;
#[cfg(test)]
mod tests;
pub mod translation;

use image::RgbaImage;

pub use canvas::Sprite;
pub use family::files_of_family;
pub use fonts::Fonts;
pub use round_rect::RoundRect;
pub use subtitle::ShownSubtitle;

use crate::base::units::{Rgb, Size};
use crate::model::timeline::Caption;

impl Fonts {
    pub fn subtitle(&self, shown: &ShownSubtitle, frame: Size) -> Sprite {
        subtitle::draw(self, shown, frame)
    }

    pub fn caption(&self, caption: &Caption, frame: Size) -> Sprite {
        match caption {
            Caption::Card { text, ink, outlined } => card::draw(self, text, *ink, *outlined, frame),
            Caption::Menu { prompt, options, chosen } => menu::draw(self, prompt.as_deref(), options, *chosen, frame),
            Caption::Board { text } => board::draw(self, text, frame),
        }
    }

    /// Plain text from the left edge, wrapped, and ended with an ellipsis if it had to be cut.
    pub fn label(&self, text: &str, pixels: f32, max_width: u32, max_lines: usize, ink: Rgb) -> RgbaImage {
        label::draw(self, text, pixels, max_width, max_lines, ink)
    }
}
