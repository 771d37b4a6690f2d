//! One paragraph, shaped: it measures any stretch of itself and sets it as a line.

use std::ops::Range;

use cosmic_text::fontdb::{self, Database, FaceInfo, Language};
use cosmic_text::{Attrs, AttrsList, Family, FontSystem, Hinting, ShapeLine, Shaping, SwashCache, Weight, Wrap};
use unicode_segmentation::UnicodeSegmentation;

use super::face::Face;
use super::fonts::{Fonts, Style};
use super::glyph::{DrawnLine, GlyphImage};
use crate::model::words::breaks::chunks;
use crate::model::words::characters::one_line;
use crate::model::words::emphasis::{Emphasis, EmphasisedText};
use crate::model::words::wrap;

const LEFT_TO_RIGHT: char = '\u{200E}';
const RIGHT_TO_LEFT: char = '\u{200F}';
/// How far, in ems, a bold word's strokes grow on each side. Subtitles are bold already, so no font has a bolder face.
const THICKENING: f32 = 0.028;

pub struct Paragraph<'a> {
    fonts: &'a Fonts,
    text: String,
    style: Style,
    emphasis: Emphasis,
    /// Holds this paragraph's faces alone, each named by its index, so that cosmic-text has no choice to make.
    shaper: FontSystem,
    faces: Vec<(fontdb::ID, &'a Face)>,
    runs: Vec<(Range<usize>, usize)>,
    /// For each byte, the width in ems of the text before it.
    offsets: Vec<f32>,
    right_to_left: bool,
}

impl<'a> Paragraph<'a> {
    pub fn new(fonts: &'a Fonts, text: &str, style: Style) -> Self {
        Self::verbatim(fonts, one_line(text), style)
    }

    /// Takes `text` as it is, so that places in it stay true. It must have no control characters.
    pub fn verbatim(fonts: &'a Fonts, text: String, style: Style) -> Self {
        Self::emphasised(fonts, EmphasisedText { text, emphasis: Emphasis::default() }, style)
    }

    /// The same as [`Self::verbatim`]. Only [`Style::Bold`] has an italic to go with it.
    pub fn emphasised(fonts: &'a Fonts, text: EmphasisedText, style: Style) -> Self {
        let mut database = Database::new();
        let mut faces: Vec<(fontdb::ID, &Face)> = Vec::new();
        let mut register = |face: &'a Face| {
            faces.iter().position(|(_, known)| std::ptr::eq(*known, face)).unwrap_or_else(|| {
                let id = database.push_face_info(FaceInfo {
                    families: vec![(faces.len().to_string(), Language::English_UnitedStates)],
                    weight: Weight(style.weight()),
                    style: fontdb::Style::Normal,
                    stretch: fontdb::Stretch::Normal,
                    monospaced: false,
                    ..face.info.clone()
                });
                faces.push((id, face));
                faces.len() - 1
            })
        };
        register(fonts.built_in(style));
        let runs = runs(fonts, &text, style).into_iter().map(|(range, face)| (range, register(face))).collect();
        let EmphasisedText { text, emphasis } = text;
        let shaper = FontSystem::new_with_locale_and_db("en-US".to_owned(), database);
        let offsets = vec![0.0; text.len() + 1];
        let mut paragraph = Self { fonts, text, style, emphasis, shaper, faces, runs, offsets, right_to_left: false };

        let shaped = paragraph.shape(0..paragraph.text.len(), None);
        paragraph.right_to_left = shaped.rtl;
        for glyph in shaped.spans.iter().flat_map(|span| &span.words).flat_map(|word| &word.glyphs) {
            paragraph.offsets[glyph.start + 1] += glyph.x_advance;
        }
        for at in 1..paragraph.offsets.len() {
            paragraph.offsets[at] += paragraph.offsets[at - 1];
        }
        paragraph
    }

    pub fn is_right_to_left(&self) -> bool {
        self.right_to_left
    }

    /// Lays its lines out in the direction of another text, whatever its own first letter is.
    pub fn directed_as(self, other: &Self) -> Self {
        Self { right_to_left: other.right_to_left, ..self }
    }

    pub fn whole(&self) -> Range<usize> {
        0..self.text.len()
    }

    pub fn ems(&self, range: Range<usize>) -> f32 {
        self.offsets[range.end] - self.offsets[range.start]
    }

    /// The width in ems of the widest word that is no wider than `most`.
    pub fn widest_word(&self, most: f32) -> f32 {
        let words = chunks(&self.text, |range| self.ems(range) > most).into_iter();
        words.map(|word| self.ems(word.start..word.end)).fold(0.0, f32::max)
    }

    pub fn balanced(&self, ems: f32) -> Vec<Range<usize>> {
        wrap::balanced(&self.text, ems, |range| self.ems(range))
    }

    pub fn filled(&self, ems: f32) -> Vec<Range<usize>> {
        wrap::filled(&self.text, ems, |range| self.ems(range))
    }

    /// Sets the first `most` of `lines`. If there are more, the last is filled up to `ems` and ends in an ellipsis.
    pub fn set_cut(&mut self, lines: &[Range<usize>], most: usize, ems: f32, pixels: f32) -> Vec<DrawnLine> {
        let whole = if lines.len() > most { most.saturating_sub(1) } else { lines.len() };
        let mut set: Vec<_> = lines[..whole].iter().map(|line| self.set(line.clone(), pixels)).collect();
        if let Some(last) = lines.get(whole).filter(|_| most > 0) {
            let ends = self.text[last.start..].grapheme_indices(true).map(|(at, _)| last.start + at);
            // An ellipsis is one em wide.
            let end = ends.take_while(|&end| self.ems(last.start..end) + 1.0 <= ems).last().unwrap_or(last.start);
            let cut = format!("{}…", self.text[last.start..end].trim_end());
            let mut cut = Self::new(self.fonts, &cut, self.style).directed_as(self);
            set.push(cut.set(cut.whole(), pixels));
        }
        set
    }

    /// Shapes `range` as a line of its own and draws its glyphs at `pixels` to the em.
    pub fn set(&mut self, range: Range<usize>, pixels: f32) -> DrawnLine {
        let mark = if self.right_to_left { RIGHT_TO_LEFT } else { LEFT_TO_RIGHT };
        let shaped = self.shape(range.clone(), Some(mark));
        let laid = shaped.layout(pixels, None, Wrap::None, None, None, Hinting::Disabled);
        let glyphs = || laid.iter().flat_map(|line| &line.glyphs).filter(|glyph| glyph.end > mark.len_utf8());
        let left = glyphs().map(|glyph| glyph.x).reduce(f32::min).unwrap_or(0.0);
        let right = glyphs().map(|glyph| glyph.x + glyph.w).reduce(f32::max).unwrap_or(0.0);

        let mut swash = SwashCache::new();
        let images = glyphs().filter_map(|glyph| {
            let (_, face) = self.faces.iter().find(|(id, _)| *id == glyph.font_id)?;
            let byte = range.start + glyph.start.saturating_sub(mark.len_utf8());
            let stress = self.emphasis.at(byte);
            let slant = (self.style == Style::Italic || stress.italic) && !face.is_slanted() && !face.is_colour();
            let image = GlyphImage::of(glyph, -left, face, slant, &mut swash, &mut self.shaper)?;
            Some((byte, if stress.bold { image.thickened(THICKENING * pixels) } else { image }))
        });
        DrawnLine { images: images.collect(), width: right - left }
    }

    /// A line takes its direction from its first letter, unless a `mark` stands before it.
    fn shape(&mut self, range: Range<usize>, mark: Option<char>) -> ShapeLine {
        let line: String = mark.into_iter().chain(self.text[range.clone()].chars()).collect();
        let lead = line.len() - range.len();
        let attributes = |name| Attrs::new().family(Family::Name(name)).weight(Weight(self.style.weight()));
        let names: Vec<_> = (0..self.faces.len()).map(|index| index.to_string()).collect();
        let mut spans = AttrsList::new(&attributes(&names[0]));
        for (run, face) in &self.runs {
            let start = run.start.max(range.start);
            let end = run.end.min(range.end);
            if start < end {
                spans.add_span(lead + start - range.start..lead + end - range.start, &attributes(&names[*face]));
            }
        }
        let mut shaped = ShapeLine::new(&mut self.shaper, &line, &spans, Shaping::Advanced, 1);
        order_leftward_words(&mut shaped);
        for glyph in shaped.spans.iter_mut().flat_map(|span| &mut span.words).flat_map(|word| &mut word.glyphs) {
            if glyph.x_advance > 0.0 && glyph.start >= lead && self.emphasis.at(range.start + glyph.start - lead).bold {
                glyph.x_advance += 2.0 * THICKENING;
                glyph.x_offset += THICKENING;
            }
        }
        shaped
    }
}

/// The stretches of `text` that one face draws. Faces are chosen for the whole text, whose language they must suit.
fn runs<'a>(fonts: &'a Fonts, text: &EmphasisedText, style: Style) -> Vec<(Range<usize>, &'a Face)> {
    let upright = fonts.runs(&text.text, style);
    if text.emphasis.is_empty() {
        return upright;
    }
    let italic = fonts.runs(&text.text, Style::Italic);
    let mut runs = Vec::new();
    let mut start = 0;
    for (part, stress) in text.parts() {
        let end = start + part.len();
        let faces = if stress.italic { &italic } else { &upright };
        runs.extend(faces.iter().map(|(run, face)| (run.start.max(start)..run.end.min(end), *face)));
        start = end;
    }
    runs.retain(|(run, _)| !run.is_empty());
    runs
}

/// Where a right-to-left word is in several faces, as with a comma from a Latin font, cosmic-text sets
/// the parts from left to right. A word's glyphs are listed in the direction of their line.
fn order_leftward_words(line: &mut ShapeLine) {
    for word in line.spans.iter_mut().filter(|span| span.level.is_rtl()).flat_map(|span| &mut span.words) {
        word.glyphs.sort_by(|a, b| if line.rtl { a.start.cmp(&b.start) } else { b.start.cmp(&a.start) });
    }
}
