//! Timing, paging, shaping and drawing of subtitles and captions.
//!
//! `pace`, `breaks`, `pages` and `wrap` need no font. [`Fonts`] picks a face for each cluster,
//! `paragraph` shapes them, `stamp` turns glyphs into pixels, and `canvas` gathers those in a [`Sprite`].

mod board;
mod breaks;
mod canvas;
mod card;
mod characters;
mod face;
mod fonts;
mod label;
mod menu;
mod pace;
mod pages;
mod paragraph;
pub mod sidecar;
mod stamp;
mod subtitle;
mod system;
#[cfg(test)]
mod tests;
mod wrap;

use image::RgbaImage;

pub use canvas::{Panel, Sprite};
pub use fonts::Fonts;
pub use pace::speech_length;
pub use pages::pages;
pub use subtitle::Wording;

use crate::timeline::{Caption, Words};
use crate::units::{Rgb, Size};

impl Fonts {
    pub fn subtitle(&self, words: &Words, frame: Size) -> Sprite {
        subtitle::draw(self, words, frame)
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
