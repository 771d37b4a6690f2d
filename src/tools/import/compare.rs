//! The before-and-after picture by which a key, and the search for the head, are judged.

use std::path::{Component, Path, PathBuf};

use image::{Rgb, RgbImage, RgbaImage};

use super::scratch::ScratchDir;
use super::{Request, is_same_file};
use crate::assets::silhouette::Silhouette;
use crate::base::rect::Rect;
use crate::base::report::{Error, Result};
use crate::base::yuv::Yuva709Image;

const GUTTER: u32 = 8;
const HEAD_MARK: Rgb<u8> = Rgb([255, 0, 255]);

/// Where the picture goes: never into the asset folder, where it could be picked for a shot.
pub fn path(request: &Request, name: &str) -> Result<PathBuf> {
    let assets = resolved(&request.assets);
    let Some(path) = &request.compare else {
        let folder = if resolved(Path::new(".")).starts_with(&assets) { assets.parent() } else { None };
        let mut paths = (1..).map(|number| {
            let number = if number == 1 { String::new() } else { format!("-{number}") };
            folder.unwrap_or(Path::new("")).join(format!("{name}-before-after{number}.png"))
        });
        return Ok(paths
            .find(|path| request.force || path.symlink_metadata().is_err())
            .expect("numbers never run out"));
    };
    let refusal = |why: &str, help: &str| Err(Error::new(format!("`{}` {why}", path.display())).help(help));
    if resolved(path).starts_with(&assets) {
        refusal("is inside the asset folder", "give `--compare` a place outside it")
    } else if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        refusal("does not end in .png", "the before-and-after picture is a PNG")
    } else if is_same_file(path, &request.file) {
        refusal("is the file that is being imported", "give `--compare` another name")
    } else if path.symlink_metadata().is_ok() && !request.force {
        refusal("exists already", "add `--force` to replace it")
    } else {
        Ok(path.clone())
    }
}

/// The absolute path with its links followed, as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    absolute.components().fold(PathBuf::new(), |above, part| match part {
        Component::ParentDir => above.parent().unwrap_or(&above).to_owned(),
        _ => above.join(part).canonicalize().unwrap_or_else(|_| above.join(part)),
    })
}

pub fn write(path: &Path, before: &RgbaImage, after: &RgbaImage, replace: bool) -> Result<()> {
    let scratch = ScratchDir::near(path)?;
    let mut sheet = sheet(before, after);
    if let Some(head) = head_in(after) {
        mark_head(&mut sheet, head, before.width().max(before.height()));
    }
    let finished = scratch.still(&sheet.into(), true)?;
    scratch.deliver(&finished, path, replace)
}

/// The head that a render will find in this picture, in its pixels.
fn head_in(picture: &RgbaImage) -> Option<Rect> {
    let height = picture.height() as f32;
    let silhouette = Silhouette::of_image(&Yuva709Image::from_rgba(picture), picture.width() as f32 / height)?;
    let skull = silhouette.head?.skull;
    Some(Rect::around(skull.centre().map(|at| at * height), skull.width() * height, skull.height() * height))
}

/// Draws a box on the recording. The other panels stay clean, for judging the key's edges.
fn mark_head(sheet: &mut RgbImage, head: Rect, longer_side: u32) {
    let outer = head.grown((longer_side as f32 / 400.0).max(2.0));
    for y in outer.top as u32..(outer.bottom as u32).min(sheet.height()) {
        for x in outer.left as u32..(outer.right as u32).min(sheet.width()) {
            let is_inside =
                (head.left..head.right).contains(&(x as f32)) && (head.top..head.bottom).contains(&(y as f32));
            if !is_inside {
                sheet.put_pixel(x, y, HEAD_MARK);
            }
        }
    }
}

/// Four panels: the recording and its matte, then the result on a light and on a dark chequerboard, since a fringe
/// shows on only one of them. Upright pictures stand in one row.
fn sheet(before: &RgbaImage, after: &RgbaImage) -> RgbImage {
    let (width, height) = before.dimensions();
    let columns = if width < height { 4 } else { 2 };
    let across = width + GUTTER;
    let down = height + GUTTER;
    let square = (width.max(height) / 40).max(4);
    RgbImage::from_fn(columns * across - GUTTER, 4 / columns * down - GUTTER, |x, y| {
        let panel = y / down * columns + x / across;
        let x = x % across;
        let y = y % down;
        let (Some(before), Some(after)) = (before.get_pixel_checked(x, y), after.get_pixel_checked(x, y)) else {
            return Rgb([128; 3]);
        };
        let alpha = u32::from(after[3]);
        let over = |greys: [u32; 2]| {
            let grey = greys[((x / square + y / square) % 2) as usize];
            [0, 1, 2].map(|channel| ((u32::from(after[channel]) * alpha + grey * (255 - alpha) + 127) / 255) as u8)
        };
        Rgb(match panel {
            0 => [before[0], before[1], before[2]],
            1 => [after[3]; 3],
            2 => over([240, 215]),
            _ => over([20, 45]),
        })
    })
}
