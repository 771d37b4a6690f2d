//! A word or two on a badge or a shop sign.

use std::sync::{Arc, LazyLock};

use cosmic_text::fontdb::{Database, Source};
use cosmic_text::{Attrs, AttrsList, FontSystem, Hinting, ShapeLine, Shaping, Wrap};
use fontdue::{Font, FontSettings};

use super::stencil::Stencil;
use super::{PaintCanvas, Point, Tint};

#[derive(Clone, Copy)]
pub enum Typeface {
    Badge,
    Sign,
}

impl Typeface {
    fn data(self) -> &'static [u8] {
        match self {
            Self::Badge => dejavu::sans_condensed::bold(),
            Self::Sign => dejavu::serif::bold_italic(),
        }
    }

    /// The glyphs of `text` from left to right, joined as its script asks. A letter that is missing is glyph 0.
    /// No font of the machine's fills in, because a drawing must be the same everywhere.
    fn glyphs(self, text: &str) -> Vec<u16> {
        let mut database = Database::new();
        database.load_font_source(Source::Binary(Arc::new(self.data())));
        let face = database.faces().next().expect("the font is compiled in").clone();
        let family = cosmic_text::Family::Name(&face.families[0].0);
        let attributes = Attrs::new().family(family).weight(face.weight).style(face.style).stretch(face.stretch);
        let mut shaper = FontSystem::new_with_locale_and_db("en-US".to_owned(), database);
        let line = text.replace(|letter: char| letter.is_control() || letter.is_whitespace(), " ");
        let shaped = ShapeLine::new(&mut shaper, &line, &AttrsList::new(&attributes), Shaping::Advanced, 1);
        let laid = shaped.layout(1.0, None, Wrap::None, None, None, Hinting::Disabled);
        let mut glyphs: Vec<_> = laid.iter().flat_map(|line| &line.glyphs).collect();
        glyphs.sort_by(|one, other| one.x.total_cmp(&other.x));
        glyphs.into_iter().map(|glyph| glyph.glyph_id).collect()
    }

    fn font(self) -> &'static Font {
        fn load(bytes: &[u8]) -> Font {
            Font::from_bytes(bytes, FontSettings::default()).expect("the font is compiled in")
        }
        static BADGE: LazyLock<Font> = LazyLock::new(|| load(Typeface::Badge.data()));
        static SIGN: LazyLock<Font> = LazyLock::new(|| load(Typeface::Sign.data()));
        match self {
            Self::Badge => &BADGE,
            Self::Sign => &SIGN,
        }
    }
}

/// One line of text. It is measured in the canvas's own pixels, and never turned or mirrored.
pub struct Lettering<'a> {
    pub text: &'a str,
    pub typeface: Typeface,
    pub height: f32,
}

impl Lettering<'_> {
    pub fn width(&self) -> f32 {
        let advance = |glyph| self.typeface.font().metrics_indexed(glyph, self.height).advance_width;
        self.typeface.glyphs(self.text).into_iter().map(advance).sum()
    }

    /// Whether the typeface has all of its letters.
    pub fn is_legible(&self) -> bool {
        !self.typeface.glyphs(self.text).contains(&0)
    }

    /// Made smaller, if it is wider than `width`.
    pub fn fitted(self, width: f32) -> Self {
        Self { height: self.height * (width / self.width().max(width)), ..self }
    }

    pub fn write(&self, canvas: &mut PaintCanvas, centre: Point, tint: Tint) {
        let mut pen = centre.x - self.width() / 2.0;
        let baseline = (centre.y + self.height * 0.32) as i32;
        for glyph in self.typeface.glyphs(self.text) {
            let (metrics, cover) = self.typeface.font().rasterize_indexed(glyph, self.height);
            let left = pen as i32 + metrics.xmin;
            let top = baseline - metrics.ymin - metrics.height as i32;
            canvas.fill_stencil(&Stencil { left, top, width: metrics.width, cover }, &tint.into());
            pen += metrics.advance_width;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_by_one(typeface: Typeface, text: &str) -> Vec<u16> {
        text.chars().map(|letter| typeface.font().lookup_glyph_index(letter)).collect()
    }

    #[test]
    fn latin_runs_to_the_right_and_arabic_is_joined_to_the_left() {
        assert_eq!(Typeface::Sign.glyphs("Rainbow Café"), one_by_one(Typeface::Sign, "Rainbow Café"));
        // A final meem, a medial seen and an initial beh, as Unicode's presentation forms.
        assert_eq!(Typeface::Badge.glyphs("بسم"), one_by_one(Typeface::Badge, "\u{FEE2}\u{FEB4}\u{FE91}"));
    }
}
