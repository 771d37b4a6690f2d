//! How a HEIF picture is put together: its tiles, and the crop and the turns that follow.

use image::DynamicImage;
use image::metadata::Orientation;

use super::boxes::{Fields, Name};
use super::items::{Item, Items};
use crate::base::units::Size;
use crate::base::yuv::Area;

/// Tiles of one size, in reading order, of which the last row and column may overhang. A plain picture is one tile.
pub struct Grid<'a> {
    pub size: Size,
    pub tile_size: Size,
    pub columns: u32,
    pub tiles: Vec<&'a Item<'a>>,
}

impl<'a> Grid<'a> {
    pub fn single(item: &'a Item<'a>) -> Option<Self> {
        let size = declared_size(item)?;
        Some(Self { size, tile_size: size, columns: 1, tiles: vec![item] })
    }

    /// `fields` are the bytes of `item`, which is a `grid`.
    pub fn parse(item: &Item, mut fields: Fields, items: &'a Items<'a>) -> Option<Self> {
        let side_size = if fields.number(2)? & 1 == 1 { 4 } else { 2 };
        let rows = fields.number(1)? as u32 + 1;
        let columns = fields.number(1)? as u32 + 1;
        let size = Size::new(fields.number(side_size)? as u32, fields.number(side_size)? as u32);
        let tiles: Vec<&Item> = item.tiles.iter().map(|&id| items.get(id)).collect::<Option<_>>()?;
        let tile_size = declared_size(tiles.first()?)?;
        let fits = columns == size.width.div_ceil(tile_size.width) && rows == size.height.div_ceil(tile_size.height);
        (fits && tiles.len() as u32 == rows * columns).then_some(Self { size, tile_size, columns, tiles })
    }

    /// A colour property. A phone gives it to the grid's own `item`, to its tiles, or to both.
    pub fn colour(&self, item: &Item<'a>, kind: &Name) -> Option<Fields<'a>> {
        item.colour(kind).or_else(|| self.tiles[0].colour(kind))
    }

    /// The same grid of each tile's own alpha, if all have one.
    pub fn of_alpha_tiles(&self, items: &'a Items<'a>) -> Option<Self> {
        let tiles = self.tiles.iter().map(|tile| items.get(tile.alpha?)).collect::<Option<_>>()?;
        Some(Self { tiles, ..*self })
    }
}

fn declared_size(item: &Item) -> Option<Size> {
    let mut fields = item.property(b"ispe")?;
    fields.version()?;
    Some(Size::new(fields.number(4)? as u32, fields.number(4)? as u32)).filter(|size| size.area() > 0)
}

/// One step from the coded picture to the one that is shown.
#[derive(Clone, Copy)]
pub enum Edit {
    Crop(Area),
    Turn(Orientation),
}

impl Edit {
    pub fn apply(self, mut image: DynamicImage) -> DynamicImage {
        match self {
            Self::Crop(area) => image.crop_imm(area.x as u32, area.y as u32, area.width, area.height),
            Self::Turn(orientation) => {
                image.apply_orientation(orientation);
                image
            }
        }
    }
}

/// What `item` asks to be done to a picture of `size`, and the size that results. Its Exif orientation only repeats this.
pub fn edits(item: &Item, mut size: Size) -> Option<(Vec<Edit>, Size)> {
    use Orientation::*;
    let mut edits = Vec::new();
    // The standard allows one of each, in this order.
    for name in [b"clap", b"irot", b"imir"] {
        let Some(mut fields) = item.property(name) else { continue };
        let edit = match name {
            b"clap" => Edit::Crop(clean_aperture(fields, size)?),
            // Quarter turns to the left.
            b"irot" => Edit::Turn([NoTransforms, Rotate270, Rotate180, Rotate90][fields.number(1)? as usize & 3]),
            _ => Edit::Turn([FlipVertical, FlipHorizontal][fields.number(1)? as usize & 1]),
        };
        size = match edit {
            Edit::Crop(area) => area.size(),
            Edit::Turn(Rotate90 | Rotate270) => Size::new(size.height, size.width),
            Edit::Turn(_) => size,
        };
        edits.push(edit);
    }
    Some((edits, size))
}

/// A width, a height, and how far the centre is from the picture's, each as a fraction.
fn clean_aperture(mut fields: Fields, whole: Size) -> Option<Area> {
    let mut fraction = || {
        let numerator = f64::from(fields.number(4)? as i32);
        let denominator = fields.number(4)? as f64;
        (denominator > 0.0).then(|| numerator / denominator)
    };
    let width = fraction()?;
    let height = fraction()?;
    let left = (fraction()? + (f64::from(whole.width) - width) / 2.0) as u32;
    let top = (fraction()? + (f64::from(whole.height) - height) / 2.0) as u32;
    let area = Area {
        x: left as i32,
        y: top as i32,
        width: (width.round() as u32).min(whole.width.saturating_sub(left)),
        height: (height.round() as u32).min(whole.height.saturating_sub(top)),
    };
    (!area.is_empty()).then_some(area)
}
