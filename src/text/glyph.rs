//! Glyphs as pixels, placed along a line.

use std::ops::Range;

use cosmic_text::{CacheKeyFlags, FontSystem, LayoutGlyph, SwashCache, SwashContent};

use super::face::{FLATTENED_FOR, Face};
use super::outline::widened;
use crate::base::units::Size;

/// A glyph larger than this, in ems, comes from a damaged font.
const LARGEST_GLYPH: f32 = 16.0;

/// A drawn line. Its origin is the left end of its baseline.
pub struct DrawnLine {
    /// Each with the byte of the paragraph that it stands for.
    pub images: Vec<(usize, GlyphImage)>,
    pub width: f32,
}

/// One drawn glyph, with the place of its top left corner on the line.
pub struct GlyphImage {
    pub x: i32,
    pub y: i32,
    pub width: usize,
    pub coverage: Vec<u8>,
    /// The pixels of an emoji, not premultiplied. Other glyphs take the colour of the text.
    pub colours: Option<Vec<[u8; 3]>>,
}

impl DrawnLine {
    /// The rows that have ink, counted down from the baseline.
    fn inked_rows(&self) -> Range<i32> {
        let mut rows = 0..0;
        for (_, image) in &self.images {
            rows.start = rows.start.min(image.y);
            rows.end = rows.end.max(image.y + image.height() as i32);
        }
        rows
    }
}

/// The baseline of each line below that of the first: `pitch` apart, or more where their ink would meet.
pub fn baselines(lines: &[DrawnLine], pitch: f32) -> Vec<f32> {
    let mut baseline = 0.0;
    let mut baselines = vec![baseline];
    for pair in lines.windows(2) {
        // The rows at the edges of a glyph are nearly blank, so two lines may share one.
        let needed = pair[0].inked_rows().end - pair[1].inked_rows().start - 1;
        baseline += pitch.max(needed as f32);
        baselines.push(baseline);
    }
    baselines
}

impl GlyphImage {
    /// Draws `glyph`, moved right by `shift`. `None` for a blank glyph.
    pub fn of(
        glyph: &LayoutGlyph,
        shift: f32,
        face: &Face,
        slant: bool,
        swash: &mut SwashCache,
        shaper: &mut FontSystem,
    ) -> Option<Self> {
        if !slant
            && glyph.font_size <= 2.0 * FLATTENED_FOR
            && let Some(font) = face.flattened().filter(|font| glyph.glyph_id < font.glyph_count())
        {
            let size = font.metrics_indexed(glyph.glyph_id, glyph.font_size);
            if size.width.max(size.height) as f32 > LARGEST_GLYPH * glyph.font_size.max(1.0) {
                return None;
            }
            // fontdue leaves out the glyphs that only Apple's shaping tables lead to.
            if size.width > 0 && size.height > 0 {
                return Some(Self::by_fontdue(glyph, shift, font));
            }
        }
        Self::by_swash(glyph, shift, slant, swash, shaper)
    }

    pub fn height(&self) -> usize {
        self.coverage.len() / self.width
    }

    /// With its strokes `radius` pixels thicker on each side. An emoji stays as it is.
    pub fn thickened(self, radius: f32) -> Self {
        if self.colours.is_some() {
            return self;
        }
        let margin = radius.ceil() as usize;
        let width = self.width + 2 * margin;
        let height = self.height() + 2 * margin;
        let mut padded = vec![0; width * height];
        for (row, coverage) in self.coverage.chunks_exact(self.width).enumerate() {
            padded[(row + margin) * width + margin..][..self.width].copy_from_slice(coverage);
        }
        let coverage = widened(&padded, Size::new(width as u32, height as u32), radius);
        Self { x: self.x - margin as i32, y: self.y - margin as i32, width, coverage, colours: None }
    }

    /// fontdue draws only at whole pixels, which spaces small letters unevenly. Its three samples
    /// a pixel, meant for LCDs, place a glyph to a third of one.
    fn by_fontdue(glyph: &LayoutGlyph, shift: f32, font: &fontdue::Font) -> Self {
        let (size, samples) = font.rasterize_indexed_subpixel(glyph.glyph_id, glyph.font_size);
        let thirds = ((glyph.x + shift + glyph.x_offset * glyph.font_size) * 3.0).round() as i32;
        let phase = thirds.rem_euclid(3) as usize;
        let mut coverage = Vec::with_capacity((size.width + 1) * size.height);
        for row in samples.chunks_exact(3 * size.width) {
            coverage.extend((0..=size.width).map(|x| {
                let under = &row[(3 * x).saturating_sub(phase)..(3 * x + 3 - phase).min(row.len())];
                ((under.iter().map(|&sample| u16::from(sample)).sum::<u16>() + 1) / 3) as u8
            }));
        }
        let baseline = (glyph.y - glyph.y_offset * glyph.font_size).round() as i32;
        let x = thirds.div_euclid(3) + size.xmin;
        let y = baseline - size.ymin - size.height as i32;
        Self { x, y, width: size.width + 1, coverage, colours: None }
    }

    fn by_swash(
        glyph: &LayoutGlyph,
        shift: f32,
        slant: bool,
        swash: &mut SwashCache,
        shaper: &mut FontSystem,
    ) -> Option<Self> {
        // A raised mark has to lean with the letter under it, by the tangent of swash's 14°.
        let lean = if slant { 0.25 * glyph.y_offset * glyph.font_size } else { 0.0 };
        let mut placed = glyph.physical((shift + lean, 0.0), 1.0);
        placed.cache_key.flags = CacheKeyFlags::DISABLE_HINTING;
        placed.cache_key.flags.set(CacheKeyFlags::FAKE_ITALIC, slant);
        let image = swash.get_image_uncached(shaper, placed.cache_key)?;
        let (coverage, colours) = match image.content {
            SwashContent::Mask => (image.data, None),
            SwashContent::Color | SwashContent::SubpixelMask => {
                let pixels = image.data.as_chunks::<4>().0.iter();
                let (coverage, colours) = pixels.map(|&[red, green, blue, alpha]| (alpha, [red, green, blue])).unzip();
                (coverage, Some(colours))
            }
        };
        let x = placed.x + image.placement.left;
        let y = placed.y - image.placement.top;
        let width = image.placement.width as usize;
        (width > 0 && !coverage.is_empty()).then_some(Self { x, y, width, coverage, colours })
    }
}
