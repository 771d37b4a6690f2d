//! Gives a keyed figure its dark stray hairs back.
//!
//! A camera records colour at half its sharpness, so a thin dark hair is only a darker line of the screen's own hue, as
//! a shadow would be. But a shadow is broad.

use image::{Rgba, RgbaImage};
use rayon::prelude::*;

use super::cells::{Cells, Colour, between, colour_of, luma};
use super::screen::REACH;

/// Hair counts as dark under this share of the screen's brightness.
const DARK: f32 = 0.65;

/// `solid` is the figure's colour in each cell that has one, and `plate` the bare screen that the key used.
pub fn restore(
    keyed: &mut RgbaImage,
    picture: &RgbaImage,
    plate: &RgbaImage,
    solid: &[Option<Colour>],
    tolerance: f32,
) {
    let cells = Cells::over(picture);
    let screen = |cell| luma(colour_of(&plate[cells.place(cell)])).max(1.0);
    let is_near: Vec<bool> = cells.all().map(|cell| plate[cells.place(cell)][3] > 0).collect();
    let may_have_hair = cells.grown(&is_near, REACH);
    let near: Vec<_> = cells.all().filter(|&cell| is_near[cell]).collect();
    let far: Vec<_> = cells.all().filter(|&cell| !may_have_hair[cell]).collect();

    // Grain and creases make such lines too, and show how deep they get where there is no figure.
    let sampled = |&cell: &usize| cells.pixels(cell).step_by(17).map(move |at| groove(picture, at, screen(cell)));
    let mut grooves: Vec<f32> = far.par_iter().flat_map_iter(sampled).collect();
    let rank = grooves.len() * 999 / 1000;
    let bare = if grooves.is_empty() { 0.0 } else { *grooves.select_nth_unstable_by(rank, f32::total_cmp).1 };
    let least = tolerance.max(1.2 * bare);

    let rework = |&cell: &usize| {
        let darkest =
            cells.around(cell, REACH).filter_map(|near| solid[near]).min_by(|a, b| luma(*a).total_cmp(&luma(*b)));
        let hair = darkest?;
        let screen = screen(cell);
        let pixel = |at: (u32, u32)| {
            let depth = groove(picture, at, screen);
            let before = f32::from(keyed[at][3]) / 255.0;
            let trust = (2.0 * (depth / least - 1.0)).min(1.0);
            let alpha = (trust * depth / (1.0 - luma(hair) / screen)).min(1.0);
            (alpha > before).then(|| {
                let [red, green, blue] = between(hair, colour_of(&keyed[at]), before / alpha);
                (at, Rgba([red, green, blue, 255.0 * alpha].map(|value| (value + 0.5) as u8)))
            })
        };
        let open = cells.pixels(cell).filter(|&at| keyed[at][3] < 255 && picture[at][3] == 255);
        (luma(hair) < DARK * screen).then(|| open.filter_map(pixel).collect())
    };
    let changes: Vec<Vec<_>> = near.par_iter().filter_map(rework).collect();
    changes.into_iter().flatten().for_each(|(at, pixel)| keyed[at] = pixel);
}

/// How much darker a pixel is than the screen on both sides of it, as a share of the screen's brightness.
fn groove(picture: &RgbaImage, (x, y): (u32, u32), screen: f32) -> f32 {
    let step = (picture.width().max(picture.height()) / 640).max(2) as i32;
    let at = |across: i32, down: i32| {
        let pixel = picture.get_pixel_checked(x.checked_add_signed(across * step)?, y.checked_add_signed(down * step)?);
        // A phone's sharpening draws a dark line beside whatever is bright.
        pixel.map(|pixel| luma(colour_of(pixel))).filter(|&luma| luma < 1.2 * screen)
    };
    let rim = |(across, down): (i32, i32)| Some(at(across, down)?.min(at(-across, -down)?).min(screen));
    let highest = [(1, 0), (0, 1), (1, 1), (1, -1)].into_iter().filter_map(rim).fold(0.0, f32::max);
    (highest - luma(colour_of(&picture[(x, y)]))).max(0.0) / screen
}
