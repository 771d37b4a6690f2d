//! A word or two on a badge or a shop sign.

use std::sync::LazyLock;

use fontdue::{Font, FontSettings};

use super::stencil::Stencil;
use super::{Point, Sheet, Tint};

#[derive(Clone, Copy)]
pub enum Typeface {
    Badge,
    Sign,
}

impl Typeface {
    fn font(self) -> &'static Font {
        fn load(bytes: &[u8]) -> Font {
            Font::from_bytes(bytes, FontSettings::default()).expect("the font is compiled in")
        }
        static BADGE: LazyLock<Font> = LazyLock::new(|| load(dejavu::sans_condensed::bold()));
        static SIGN: LazyLock<Font> = LazyLock::new(|| load(dejavu::serif::bold_italic()));
        match self {
            Self::Badge => &BADGE,
            Self::Sign => &SIGN,
        }
    }
}

/// One line of text. It is measured in the sheet's own pixels, and never turned or mirrored.
pub struct Lettering<'a> {
    pub text: &'a str,
    pub typeface: Typeface,
    pub height: f32,
}

impl Lettering<'_> {
    pub fn width(&self) -> f32 {
        self.text.chars().map(|letter| self.typeface.font().metrics(letter, self.height).advance_width).sum()
    }

    /// Made smaller, if it is wider than `width`.
    pub fn fitted(self, width: f32) -> Self {
        Self { height: self.height * (width / self.width().max(width)), ..self }
    }

    pub fn write(&self, sheet: &mut Sheet, centre: Point, tint: Tint) {
        let (mut pen, baseline) = (centre.x - self.width() / 2.0, (centre.y + self.height * 0.32) as i32);
        for letter in self.text.chars() {
            let (metrics, cover) = self.typeface.font().rasterize(letter, self.height);
            let (left, top) = (pen as i32 + metrics.xmin, baseline - metrics.ymin - metrics.height as i32);
            sheet.spread(&Stencil { left, top, width: metrics.width, cover }, &tint.into());
            pen += metrics.advance_width;
        }
    }
}
