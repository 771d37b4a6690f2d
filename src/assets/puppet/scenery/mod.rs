//! Backgrounds, all 1920x1080. They have no outlines, so that the outlined cast stands out from them.

mod bridge;
mod cafe;
mod furniture;
mod landscape;
mod lights;
mod stand_in;
mod theatre;

use image::RgbaImage;

use super::paint::{PaintCanvas, Shape, at, hex, radial_gradient, rect};
use crate::base::units::{Rgb, Size};
use crate::model::asset::View;

pub const CANVAS: Size = Size::FULL_HD;

pub const CAFE: &str = "rainbow-cafe";
pub const BRIDGE: &str = "bridge";

pub fn room(name: &str, view: View) -> RgbaImage {
    painted(|canvas| match name {
        CAFE => cafe::inside(canvas, view),
        BRIDGE => bridge::deck(canvas, view),
        _ => stand_in::paint(canvas, name, view),
    })
}

pub fn cafe_front() -> RgbaImage {
    painted(cafe::outside)
}

pub fn bridge_from_afar() -> RgbaImage {
    painted(bridge::from_afar)
}

pub fn rooftops() -> RgbaImage {
    painted(bridge::rooftops)
}

pub fn stage() -> RgbaImage {
    painted(theatre::paint)
}

pub fn plain() -> RgbaImage {
    painted(|canvas| canvas.fill(&whole(), radial_gradient(at(960, 460), 1900, 1250, hex(0x74859c), hex(0x353c56))))
}

pub fn glow(centre: Rgb, edge: Rgb) -> RgbaImage {
    painted(|canvas| canvas.fill(&whole(), radial_gradient(at(960, 540), 1500, 950, centre.into(), edge.into())))
}

fn painted(paint: impl FnOnce(&mut PaintCanvas)) -> RgbaImage {
    let mut canvas = PaintCanvas::new(CANVAS);
    paint(&mut canvas);
    canvas.into_image()
}

fn whole() -> Shape {
    rect(0, 0, CANVAS.width, CANVAS.height)
}
