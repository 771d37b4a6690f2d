//! Checks of the drawn text, made on its pixels.

mod captions;
mod files;
mod fonts;
mod looks;
mod scripts;
mod subtitles;

use std::ops::Range;
use std::sync::LazyLock;

use image::Rgba;

use super::{Fonts, ShownSubtitle, Sprite};
use crate::base::units::Size;
use crate::model::timeline::Words;

/// The built-in font and the system's.
static FONTS: LazyLock<Fonts> = LazyLock::new(|| Fonts::new(&[]).unwrap());

const SHAPES: [Size; 5] =
    [Size::new(640, 360), Size::new(360, 640), Size::new(400, 400), Size::new(160, 90), Size::new(16, 16)];

fn spoken(text: &str) -> Words {
    Words { text: text.to_owned(), ..Words::default() }
}

/// Words that were typed with `*stars*`.
fn marked(text: &str) -> Words {
    let read = crate::model::words::marks::read(text);
    Words { emphasis: read.emphasis, ..spoken(&read.text) }
}

/// As a text track holds it.
fn plain(words: &Words) -> String {
    super::sidecar::styled(words).text
}

impl Fonts {
    fn usual_subtitle(&self, words: &Words, frame: Size) -> Sprite {
        self.subtitle(&ShownSubtitle { words: words.clone(), ..ShownSubtitle::default() }, frame)
    }
}

fn subtitle(text: &str) -> Sprite {
    assert!(FONTS.missing(text).is_empty(), "install the Noto core, CJK and colour emoji fonts, as `make test` does");
    FONTS.usual_subtitle(&spoken(text), Size::FULL_HD)
}

/// Some of a sprite's pixels, by their place in the frame.
struct InkedPixels(Vec<(i32, i32)>);

impl InkedPixels {
    fn of(sprite: &Sprite, wanted: impl Fn([u8; 4]) -> bool) -> Self {
        let pixels = sprite.image.enumerate_pixels().filter(|(_, _, Rgba(pixel))| wanted(*pixel));
        Self(pixels.map(|(x, y, _)| (sprite.x + x as i32, sprite.y + y as i32)).collect())
    }

    fn white(sprite: &Sprite) -> Self {
        Self::of(sprite, |pixel| pixel.iter().all(|&level| level > 150))
    }

    fn coloured(sprite: &Sprite, colour: [u8; 3]) -> Self {
        Self::of(sprite, |pixel| pixel[..3] == colour && pixel[3] == 255)
    }

    fn within(&self, rows: Range<i32>) -> Self {
        Self(self.0.iter().copied().filter(|(_, y)| rows.contains(y)).collect())
    }

    /// The stretches of rows that have ink.
    fn bands(&self) -> Vec<Range<i32>> {
        stretches(self.0.iter().map(|(_, y)| *y).collect())
    }

    /// The stretches of columns that have ink.
    fn blots(&self) -> Vec<Range<i32>> {
        stretches(self.0.iter().map(|(x, _)| *x).collect())
    }

    fn across(&self) -> Range<i32> {
        let blots = self.blots();
        blots[0].start..blots[blots.len() - 1].end
    }

    fn down(&self) -> Range<i32> {
        let bands = self.bands();
        bands[0].start..bands[bands.len() - 1].end
    }
}

fn stretches(mut places: Vec<i32>) -> Vec<Range<i32>> {
    places.sort_unstable();
    places.chunk_by(|a, b| b - a <= 1).map(|run| run[0]..run[run.len() - 1] + 1).collect()
}

/// Checks that a sprite is placed as a compositor needs, and that no edge of the frame cut it.
fn assert_framed(sprite: &Sprite, frame: Size) {
    let right = sprite.x as u32 + sprite.image.width();
    let bottom = sprite.y as u32 + sprite.image.height();
    assert!(sprite.x % 2 == 0 && sprite.y % 2 == 0 && right <= frame.width && bottom <= frame.height, "{frame}");
    if frame.height >= 90 {
        let ink = InkedPixels::of(sprite, |pixel| pixel[3] > 0);
        let across = ink.across();
        let down = ink.down();
        let clear =
            across.start > 0 && down.start > 0 && across.end < frame.width as i32 && down.end < frame.height as i32;
        assert!(clear, "{across:?} by {down:?} in {frame}");
    }
}
