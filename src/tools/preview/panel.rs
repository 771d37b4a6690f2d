//! What the window shows: the picture, under it the bar, the time and the script's line, and over it any error.

use std::collections::HashMap;

use image::RgbaImage;

use super::canvas::Canvas;
use super::playback::Playback;
use crate::base::units::{Frames, Rgb, Size, clock};
use crate::base::yuv::Area;
use crate::text::Fonts;

/// In points, which are pixels on a screen of ordinary density.
pub const HEIGHT: u32 = 104;
const MARGIN: f32 = 16.0;
/// The strip at the top of the panel in which a click seeks.
const BAR_STRIP: f32 = 30.0;

const GROUND: Rgb = Rgb([24, 26, 32]);
const TRACK: Rgb = Rgb([70, 75, 90]);
const ACCENT: Rgb = Rgb([255, 184, 76]);
const FAINT: Rgb = Rgb([150, 156, 172]);
const ALARM: Rgb = Rgb([128, 20, 28]);

const KEYS: &str = "Space: pause · ← →: line · Enter: again · Q: quit";
/// More of a line than this cannot fit, and a very long one would be slow to shape.
const LONGEST_TEXT: usize = 600;

/// Where things are in a window of this size, with `scale` pixels to the point.
#[derive(Clone, Copy)]
pub struct Layout {
    pub window: Size,
    pub scale: f32,
}

impl Layout {
    fn pixels(self, points: f32) -> u32 {
        (points * self.scale).round() as u32
    }

    /// The row that is this far below the top of the panel.
    fn down(self, points: f32) -> i32 {
        (self.screen().height + self.pixels(points)) as i32
    }

    fn screen(self) -> Size {
        Size::new(self.window.width, self.window.height.saturating_sub(self.pixels(HEIGHT as f32)))
    }

    fn bar(self) -> Area {
        let width = self.window.width.saturating_sub(2 * self.pixels(MARGIN)).max(1);
        Area { x: self.pixels(MARGIN) as i32, y: self.down(12.0), width, height: self.pixels(6.0) }
    }

    pub fn is_on_bar(self, y: f64) -> bool {
        (self.down(0.0)..self.down(BAR_STRIP)).contains(&(y as i32))
    }

    pub fn is_on_picture(self, y: f64) -> bool {
        (y as i32) < self.down(0.0)
    }

    /// The share of the episode that a column of the bar stands for.
    pub fn share_at(self, x: f64) -> f64 {
        ((x - f64::from(self.bar().x)) / f64::from(self.bar().width)).clamp(0.0, 1.0)
    }
}

/// Text, its size in pixels, its greatest width and number of lines, and its colour.
type Label = (String, u32, u32, usize, Rgb);

/// Keeps each label for as long as it is drawn in every frame.
#[derive(Default)]
pub struct Panel {
    labels: HashMap<Label, RgbaImage>,
    stale: HashMap<Label, RgbaImage>,
}

impl Panel {
    fn label(&mut self, fonts: &Fonts, text: &str, pixels: u32, width: u32, lines: usize, ink: Rgb) -> &RgbaImage {
        let key = (text.chars().take(LONGEST_TEXT).collect(), pixels, width.max(pixels), lines, ink);
        self.labels.entry(key).or_insert_with_key(|key| {
            self.stale.remove(key).unwrap_or_else(|| fonts.label(&key.0, pixels as f32, key.2, lines, ink))
        })
    }

    pub fn draw(&mut self, canvas: &mut Canvas, layout: Layout, playback: &Playback) {
        self.stale = std::mem::take(&mut self.labels);
        canvas.fill(Area::of(layout.screen()), Rgb::BLACK, 256);
        if let Some((picture, _)) = &playback.picture {
            canvas.fit(picture, layout.screen());
        }
        canvas.fill(Area { y: layout.down(0.0), ..Area::of(layout.window) }, GROUND, 256);
        draw_bar(canvas, layout, playback);
        self.draw_status(canvas, layout, playback);
        self.draw_complaint(canvas, layout, playback);
    }

    fn draw_status(&mut self, canvas: &mut Canvas, layout: Layout, playback: &Playback) {
        let timeline = &playback.version.episode.timeline;
        let fonts = &playback.version.episode.store.fonts;
        let Area { x: left, width, .. } = layout.bar();
        let [now, end] = [playback.frame, timeline.frames].map(|frame| clock(timeline.fps.duration(frame)));
        let line = playback.version.line_at(playback.frame);
        let mut status = format!("{now} / {end} · {}", line.place);
        let notes = [
            (!playback.playing).then(|| "paused".to_owned()),
            (playback.speaker.is_heard() == Some(false)).then(|| "no sound device".to_owned()),
            Some(playback.version.warnings()).filter(|&count| count > 0).map(|count| format!("warnings: {count}")),
        ];
        notes.into_iter().flatten().for_each(|note| status += &format!(" · {note}"));

        let small = layout.pixels(13.0);
        let status = self.label(fonts, &status, small, width, 1, ACCENT);
        canvas.stamp(status, left, layout.down(28.0));
        let spare = width.saturating_sub(status.width() + layout.pixels(2.0 * MARGIN));
        let keys = self.label(fonts, KEYS, small, 100 * small, 1, FAINT);
        if keys.width() <= spare {
            canvas.stamp(keys, left + (width - keys.width()) as i32, layout.down(28.0));
        }
        let text = self.label(fonts, line.text, layout.pixels(17.0), width, 2, Rgb::WHITE);
        canvas.stamp(text, left, layout.down(52.0));
    }

    fn draw_complaint(&mut self, canvas: &mut Canvas, layout: Layout, playback: &Playback) {
        let Area { x: left, width, .. } = layout.bar();
        let gap = layout.pixels(4.0);
        let mut y = 0;
        for (index, text) in playback.complaint.iter().enumerate() {
            let pixels = layout.pixels(if index == 0 { 17.0 } else { 14.0 });
            let label = self.label(&playback.version.episode.store.fonts, text, pixels, width, 2, Rgb::WHITE);
            let edge = |is_edge: bool| if is_edge { 3 * gap } else { gap / 2 };
            let above = edge(index == 0);
            let below = edge(index + 1 == playback.complaint.len());
            let height = above + label.height() + below;
            canvas.fill(Area { x: 0, y, width: layout.window.width, height }, ALARM, 240);
            canvas.stamp(label, left, y + above as i32);
            y += height as i32;
        }
    }
}

fn draw_bar(canvas: &mut Canvas, layout: Layout, playback: &Playback) {
    let bar = layout.bar();
    let along = |frame: Frames| (frame.0 * u64::from(bar.width) / playback.last_frame().0.max(1)) as u32;
    canvas.fill(bar, TRACK, 256);
    canvas.fill(Area { width: along(playback.frame), ..bar }, ACCENT, 256);
    // A notch for each line, unless there are so many that they would run together.
    if playback.line_starts.len() as u32 <= bar.width / layout.pixels(6.0).max(1) {
        for &start in &playback.line_starts[1..] {
            canvas.fill(Area { x: bar.x + along(start) as i32, width: layout.pixels(2.0), ..bar }, GROUND, 256);
        }
    }
    let width = layout.pixels(4.0);
    let height = layout.pixels(16.0);
    let x = bar.x + along(playback.frame) as i32 - width as i32 / 2;
    canvas.fill(Area { x, y: layout.down(7.0), width, height }, Rgb::WHITE, 256);
}
