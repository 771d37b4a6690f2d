//! Contact sheets: the middle frame of each shot, with its time, its line and its words.

use image::{RgbImage, RgbaImage, imageops};
use rayon::prelude::*;

use crate::base::report::{Result, Sources};
use crate::base::units::{Rgb, Size, clock};
use crate::episode::Episode;
use crate::model::timeline::Caption;
use crate::picture::{Backend, Compositor, Look, draw_frame};
use crate::text::Fonts;

const ROWS: usize = 8;
const MOST_LINES: usize = 8;
const PLATE_MEMORY: usize = 64 << 20;

// Lengths in pixels.
const THUMBNAIL_SIDE: u32 = 480;
const NARROWEST_COLUMN: u32 = 270;
/// What the columns of a single take may fill.
const SHEET_WIDTH: u32 = 2016;
const MARGIN: u32 = 40;
const GAP: u32 = 24;

const PAPER: Rgb = Rgb([250, 249, 246]);
const INK: Rgb = Rgb([24, 24, 28]);
const FAINT_INK: Rgb = Rgb([100, 102, 112]);

/// An episode as one seed gives it, and the text that it was made from.
pub struct Take {
    pub episode: Episode,
    pub sources: Sources,
}

/// One take runs across the page like text. Several stand side by side, a column each.
pub struct Storyboard<'a> {
    title: &'a str,
    takes: &'a [Take],
    pub compositor: Compositor,
    look: Look,
    column_width: u32,
    columns: usize,
}

/// A shot as it stands on the sheet.
struct Panel {
    picture: RgbImage,
    heading: RgbaImage,
    words: RgbaImage,
}

impl<'a> Storyboard<'a> {
    /// The pictures have the shape of `frame`. There must be a take.
    /// Subtitles are drawn only if `may_burn`, and if they have a look that the words below could not show.
    pub fn new(title: &'a str, takes: &'a [Take], frame: Size, backend: Backend, may_burn: bool) -> Result<Self> {
        let scaled = |side: u32| (side * THUMBNAIL_SIDE / frame.width.max(frame.height)).next_multiple_of(2).max(16);
        let size = Size::new(scaled(frame.width), scaled(frame.height));
        let column_width = size.width.max(NARROWEST_COLUMN);
        let columns = if takes.len() > 1 { takes.len() } else { (SHEET_WIDTH / (column_width + GAP)) as usize };
        let compositor = Compositor::new(backend, PLATE_MEMORY)?;
        let look = Look { size, burn_subtitles: may_burn && takes.iter().any(Take::has_subtitle_look) };
        Ok(Self { title, takes, compositor, look, column_width, columns })
    }

    /// The number of shots in the longest take: a story may branch differently in each.
    pub fn shots(&self) -> usize {
        self.takes.iter().map(|take| take.episode.timeline.shots.len()).max().unwrap_or(0)
    }

    pub fn pages(&self) -> usize {
        (self.shots() * self.takes.len()).div_ceil(ROWS * self.columns)
    }

    /// Draws a page, counted from 0, and tells `advance` of each shot that is done.
    pub fn page(&self, page: usize, advance: impl Fn() + Sync) -> Result<RgbImage> {
        let per_page = ROWS * self.columns;
        let places: Vec<_> = (page * per_page..self.shots() * self.takes.len()).take(per_page).collect();
        let shares = places.par_chunks(places.len().div_ceil(rayon::current_num_threads()).max(1));
        let panels = shares.map(|places| self.panels(places, &advance)).collect::<Result<Vec<_>>>()?;
        let panels: Vec<_> = panels.into_iter().flatten().collect();

        let width = self.left_of(self.columns) - GAP + MARGIN;
        let mut lettering = Vec::new();
        let mut top = self.head(page, width - 2 * MARGIN, &mut lettering);
        let mut pictures = Vec::new();
        for row in panels.chunks(self.columns) {
            let mut bottom = top;
            for (column, panel) in row.iter().enumerate() {
                let Some(Panel { picture, heading, words }) = panel else { continue };
                let left = self.left_of(column);
                let below = top + picture.height() + 8;
                pictures.push((left, top, picture));
                lettering.extend([(left, below, heading.clone()), (left, below + heading.height(), words.clone())]);
                bottom = bottom.max(below + heading.height() + words.height());
            }
            top = bottom + GAP;
        }
        let mut sheet = RgbImage::from_pixel(width, top - GAP + MARGIN, image::Rgb(PAPER.0));
        for (left, top, picture) in pictures {
            imageops::replace(&mut sheet, picture, left.into(), top.into());
        }
        lettering.iter().for_each(|(left, top, text)| print(&mut sheet, text, *left, *top));
        Ok(sheet)
    }

    fn fonts(&self) -> &Fonts {
        &self.takes[0].episode.store.fonts
    }

    fn left_of(&self, column: usize) -> u32 {
        MARGIN + column as u32 * (self.column_width + GAP)
    }

    /// Adds the page's title and its columns' headings, and gives the row at which the shots start.
    fn head(&self, page: usize, width: u32, lettering: &mut Vec<(u32, u32, RgbaImage)>) -> u32 {
        let facts = self.takes.iter().enumerate().map(|(column, take)| {
            let timeline = &take.episode.timeline;
            let facts = format!("Seed {} · {}", timeline.seed, clock(timeline.fps.duration(timeline.frames)));
            let room = if self.takes.len() > 1 { self.column_width } else { width };
            (self.left_of(column), MARGIN + 48, self.fonts().label(&facts, 20.0, room, 1, FAINT_INK))
        });
        lettering.extend(facts);
        let number = self.fonts().label(&format!("Page {} of {}", page + 1, self.pages()), 20.0, width, 1, FAINT_INK);
        let title = self.fonts().label(self.title, 32.0, width - number.width() - GAP, 1, INK);
        lettering.extend([(MARGIN, MARGIN, title), (MARGIN + width - number.width(), MARGIN + 12, number)]);
        MARGIN + 88
    }

    /// The panels at these places of the whole board; `None` where a take has ended.
    fn panels(&self, places: &[usize], advance: &impl Fn()) -> Result<Vec<Option<Panel>>> {
        let mut drawer = self.compositor.frame_drawer(self.look.size)?;
        let panel = |place: &usize| {
            let take = &self.takes[place % self.takes.len()];
            let index = place / self.takes.len();
            let Some(shot) = take.episode.timeline.shots.get(index) else { return Ok(None) };
            let picture = draw_frame(&mut *drawer, &take.episode, self.look, shot.typical_frame())?.to_rgb();
            let [heading, words] = take.legend(index);
            let heading = self.fonts().label(&heading, 15.0, self.column_width, 2, FAINT_INK);
            let words = self.fonts().label(&words, 18.0, self.column_width, MOST_LINES, INK);
            Ok(Some(Panel { picture, heading, words }))
        };
        places.iter().map(panel).inspect(|_| advance()).collect()
    }
}

impl Take {
    fn has_subtitle_look(&self) -> bool {
        let show = &self.episode.store.show;
        let mut words = self.episode.timeline.subtitles.iter().map(|subtitle| &subtitle.words);
        let has_settings = show.look != Default::default() || !show.font.is_empty() || show.reveal;
        has_settings || words.any(|words| words.ink.is_some() || !words.emphasis.is_empty())
    }

    /// When and where a shot is; then what is said or written in it, or else its line of the script.
    fn legend(&self, index: usize) -> [String; 2] {
        let timeline = &self.episode.timeline;
        let shot = &timeline.shots[index];
        let file = shot.file.as_ref().map_or(String::new(), |file| format!(" of {file}"));
        let heading =
            format!("{} · line {}{file} · {}", clock(timeline.fps.duration(shot.start)), shot.line, shot.name());

        let speeches = timeline.subtitles_in(shot.start..shot.end).chunk_by(|a, b| a.speaker == b.speaker);
        let said = speeches.map(|pages| {
            let texts: Vec<_> = pages.iter().map(|page| page.words.text.as_str()).collect();
            // Set apart like this, a Latin name does not decide the direction of Arabic or Hebrew words.
            format!("\u{2068}{}\u{2069}: {}", pages[0].speaker, texts.join(" "))
        });
        let written = shot.captions.iter().filter_map(|caption| match caption {
            Caption::Card { text, .. } => Some(text.clone()),
            Caption::Menu { options, chosen: Some(chosen), .. } => options.get(*chosen).map(|text| format!("✔ {text}")),
            Caption::Menu { options, .. } => Some(options.join(" / ")),
            Caption::Board { .. } => None,
        });
        let mut lines: Vec<_> = said.chain(written).collect();
        if lines.is_empty() {
            lines.push(self.sources.excerpt(self.episode.causes[index]).0.trim().to_owned());
        }
        [heading, lines.join("\n")]
    }
}

fn print(sheet: &mut RgbImage, text: &RgbaImage, left: u32, top: u32) {
    for (x, y, &image::Rgba([ink @ .., alpha])) in text.enumerate_pixels() {
        let Some(paper) = sheet.get_pixel_mut_checked(left + x, top + y) else { continue };
        for (level, ink) in paper.0.iter_mut().zip(ink) {
            *level = ((u16::from(ink) * u16::from(alpha) + u16::from(*level) * u16::from(255 - alpha)) / 255) as u8;
        }
    }
}
