//! The stage: boards in the perspective of the actors' marks, a painted backcloth and red curtains.

use super::landscape::{Daylight, cloud, hills, pine, sky};
use super::lights::{bulb, swag, vignette};
use crate::assets::puppet::paint::{
    CREAM, LAMPLIGHT, PLUM, PaintCanvas, Point, Shape, Tint, at, blob, disc, gradient, hex, line, oval, polygon, put,
    radial_gradient, rect,
};
use crate::assets::puppet::random::SeededRandom;
use crate::model::cue::Mark;
use crate::model::stage::project;

const VELVET: Tint = hex(0xb02e4c);
const GOLD: Tint = hex(0xeab455);
/// Where the boards end, a little beyond the marks.
const BACK: f32 = 64.0;
const FRONT: f32 = -57.0;

fn on_floor(upstage: f32, across: f32) -> Point {
    let spot = project(Mark { upstage, across });
    at(spot.x * 1920.0, spot.y * 1080.0)
}

pub fn paint(canvas: &mut PaintCanvas) {
    let random = &mut SeededRandom::new("theatre", "");
    let daylight = &Daylight::NIGHT;
    let back = on_floor(BACK, 0.0).y;
    let front = on_floor(FRONT, 0.0).y;
    sky(canvas, daylight, back as i32, random);
    canvas.glow(at(960, back), 800, hex(0x7fc4d0).faint(0.35));
    for (x, y, scale) in [(520, 330, 0.8), (1420, 290, 0.95)] {
        canvas.fill(&[-60, 60].into_iter().map(|side| rect(x + side, 0, 2, y - 50)).collect(), CREAM.faint(0.2));
        cloud(canvas, at(x, y), scale, daylight);
    }
    hills(canvas, back as i32 - 30, 130, daylight.land(0.1), random);
    hills(canvas, back as i32, 70, daylight.land(0.55), random);
    for (x, scale) in [(370, 1.0), (450, 0.7), (1480, 0.75), (1560, 1.05)] {
        pine(canvas, at(x, back), scale, daylight.land(0.8));
    }
    boards(canvas, back, random);

    // Actors are drawn over this picture, so the curtains hang upstage of every mark that they can walk to.
    for side in [1, -1] {
        canvas.part(put(at(960 - side * 960, 0)).stretched(side, 1), |canvas| {
            drape(canvas, 340.0, on_floor(62.0, 0.0).y, VELVET.shaded(1.0).mix(PLUM, 0.45));
            drape(canvas, 235.0, on_floor(56.0, 0.0).y, VELVET.shaded(0.8));
            drape(canvas, 125.0, on_floor(50.0, 0.0).y, VELVET);
        });
    }
    valance(canvas);
    canvas.fill(&rect(0, front, 1920, 100), gradient(front, 1080, &[hex(0x4a2636), PLUM]));
    canvas.fill(&rect(0, front, 1920, 6), GOLD.shaded(0.3));
    for x in (120..1920).step_by(210) {
        bulb(canvas, at(x, front + 6.0), 13, LAMPLIGHT);
        canvas.fill(&oval(at(x, front + 18.0), 30, 15), GOLD.shaded(0.75));
    }
    vignette(canvas, 0.4);
}

fn boards(canvas: &mut PaintCanvas, back: f32, random: &mut SeededRandom) {
    for across in (-120..120).step_by(6).map(|across| across as f32) {
        let mut from = BACK;
        while from > FRONT {
            let to = from - random.between(30, 70);
            let corners = [(from, across), (from, across + 6.0), (to, across + 6.0), (to, across)];
            let board = polygon(&corners.map(|(upstage, across)| on_floor(upstage, across)));
            let wood = hex(0xb9774a).shaded(random.between(0.05, 0.25));
            canvas.fill(&board, wood);
            canvas.fill(&board.stroke(2), wood.shaded(0.6));
            from = to;
        }
    }
    let floor = rect(0, back - 1.0, 1920, 1080);
    canvas.fill(&floor, gradient(back, back + 260.0, &[PLUM.faint(0.6), PLUM.faint(0.0)]));
    let centre = on_floor(-14.0, 0.0);
    canvas.fill(&floor, radial_gradient(centre, 1050, 300, LAMPLIGHT.lit(0.3).faint(0.5), LAMPLIGHT.faint(0.0)));
}

/// A curtain from the left edge to the x `edge`, and from the top to the height `hem`.
fn drape(canvas: &mut PaintCanvas, edge: f32, hem: f32, velvet: Tint) {
    canvas.fill_soft(&rect(-60, -60, edge + 84.0, hem + 74.0), 22, PLUM.faint(0.5));
    for fold in (0..4).rev() {
        let x = edge - 22.0 - fold as f32 * 40.0;
        let cloth = line(&[at(x + 14.0, -40), at(x - 2.0, hem * 0.6), at(x, hem - 22.0)], 50);
        canvas.fill(&cloth, gradient(0, hem, &[velvet.shaded(0.9), velvet.shaded(0.25), velvet.shaded(0.4)]));
        let sheen = line(&[at(x + 20.0, -40), at(x + 4.0, hem * 0.6), at(x + 6.0, hem - 30.0)], 14);
        canvas.fill_soft(&sheen, 8, velvet.mix(hex(0xff8a7a), 0.22));
    }
}

fn valance(canvas: &mut PaintCanvas) {
    canvas.fill_soft(&rect(-60, -60, 2040, 190), 36, PLUM.faint(0.55));
    canvas.fill(&rect(0, 0, 1920, 60), VELVET.shaded(0.9));
    for left in (0..1920).step_by(384) {
        let hanging = |sag: i32| swag(at(left, 44), at(left + 384, 44), sag, 8);
        let cloth = blob(&[hanging(84), vec![at(left + 384, -40), at(left, -40)]].concat());
        canvas.fill(&cloth, gradient(0, 130, &[VELVET.shaded(0.7), VELVET]));
        let folds: Shape = [-4, 26, 56].into_iter().map(|sag| line(&hanging(sag), 8)).collect();
        canvas.fill_soft(&folds, 5, VELVET.shaded(1.0).faint(0.7));
        canvas.fill(&line(&hanging(84), 9), GOLD);
    }
    for x in (0..=1920).step_by(384) {
        let tassel = polygon(&[at(x, 84), at(x + 13, 132), at(x - 13, 132)]);
        canvas.fill(&(disc(at(x, 44), 17) + rect(x - 2, 44, 4, 50) + disc(at(x, 94), 9) + tassel), GOLD);
    }
}
