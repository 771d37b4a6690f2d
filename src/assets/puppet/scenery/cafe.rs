//! The Rainbow Café: a teal bar on the left, and rose walls with windows on the right.

use super::furniture::{WOOD, candle, cup, hanging_plant, picture, plank, plant, shelf, steam, table, wall, window};
use super::landscape::{Daylight, cloud, houses, moon, sky, tree};
use super::lights::{RAINBOW, bulb, garland, neon_rainbow, pendant, street_lamp, table_lamp, vignette};
use crate::assets::puppet::paint::{
    CREAM, LAMPLIGHT, Lettering, PLUM, PaintCanvas, Point, Tint, Typeface, arch, at, disc, gradient, hex, line, oval,
    polygon, put, radial_gradient, rect, round_rect,
};
use crate::assets::puppet::random::SeededRandom;
use crate::model::asset::View;

const TEAL: Tint = hex(0x256b74);
const ROSE: Tint = hex(0xa8505c);
const LINEN: Tint = hex(0x5f9f9c);
const BRASS: Tint = hex(0xe8a94e);

pub fn inside(canvas: &mut PaintCanvas, view: View) {
    let random = &mut SeededRandom::new("cafe", view.name());
    match view {
        View::Left => bar(canvas, random),
        View::Right => window_seats(canvas, random),
        View::Wide => whole_room(canvas, random),
    }
    vignette(canvas, 0.5);
}

fn bar(canvas: &mut PaintCanvas, random: &mut SeededRandom) {
    wall(canvas, 0, TEAL, 860);
    canvas.glow(at(660, 470), 720, hex(0x6fd0c0).faint(0.3));
    for y in [400, 590] {
        shelf(canvas, at(-30, y), 350, random);
        shelf(canvas, at(1480, y), 480, random);
    }
    neon_rainbow(canvas, at(1170, 400), 0.92);
    counter(canvas, 1920, 800);
    coffee_machine(canvas, at(1170, 800));
    cake(canvas, at(170, 800));
    plant(canvas, at(1760, 800), 0.42, BRASS);
    pendant(canvas, at(190, 170), 0.85, BRASS);
    pendant(canvas, at(1600, 170), 0.85, BRASS);
    garland(canvas, at(-60, -10), at(930, 10), 62, 10, &[LAMPLIGHT]);
    garland(canvas, at(900, 10), at(1980, -10), 100, 10, &[LAMPLIGHT]);
}

fn window_seats(canvas: &mut PaintCanvas, random: &mut SeededRandom) {
    wall(canvas, 0, ROSE, 790);
    canvas.glow(at(1260, 470), 700, hex(0xffb08a).faint(0.42));
    for x in [50, 540, 1660] {
        window(canvas, at(x, 170), 340, 540, |canvas| street(canvas, at(790, 290)));
    }
    hanging_plant(canvas, at(465, 250), random);
    table(canvas, at(730, 890), LINEN);
    table_lamp(canvas, at(700, 890), 1);
    cup(canvas, at(820, 898), CREAM);
    plant(canvas, at(1780, 1060), 1.05, BRASS);
    garland(canvas, at(-60, 0), at(1020, 10), 105, 10, &RAINBOW);
    garland(canvas, at(990, 10), at(1980, 0), 56, 10, &RAINBOW);
}

fn whole_room(canvas: &mut PaintCanvas, random: &mut SeededRandom) {
    wall(canvas, 0, TEAL, 800);
    wall(canvas, 960, ROSE, 800);
    canvas.glow(at(540, 540), 520, hex(0x6fd0c0).faint(0.26));
    canvas.glow(at(1380, 540), 520, hex(0xffb08a).faint(0.36));
    canvas.fill(&rect(936, 0, 48, 1080), WOOD.shaded(0.6));
    window(canvas, at(810, 230), 300, 490, |canvas| street(canvas, at(1020, 330)));
    neon_rainbow(canvas, at(190, 330), 0.68);
    shelf(canvas, at(-30, 540), 300, random);
    counter(canvas, 620, 790);
    canvas.part(put(at(140, 790)).scaled(0.8), |canvas| coffee_machine(canvas, at(0, 0)));
    picture(canvas, at(1790, 470), 150, 190, random);
    hanging_plant(canvas, at(1690, 190), random);
    plant(canvas, at(1800, 1060), 0.95, BRASS);
    table(canvas, at(960, 900), LINEN);
    for (x, tint) in [(860, hex(0xe87a68)), (1056, BRASS)] {
        cup(canvas, at(x, 908), tint);
        steam(canvas, at(x, 862));
    }
    candle(canvas, at(960, 896));
    pendant(canvas, at(560, 130), 0.72, BRASS);
    pendant(canvas, at(1360, 130), 0.72, BRASS);
    garland(canvas, at(-40, -10), at(980, 20), 60, 8, &RAINBOW);
    garland(canvas, at(940, 20), at(1960, -10), 60, 8, &RAINBOW);
}

/// What the windows look out on.
fn street(canvas: &mut PaintCanvas, moon_at: Point) {
    let random = &mut SeededRandom::new("cafe", "street");
    sky(canvas, &Daylight::DUSK, 640, random);
    moon(canvas, moon_at, 32);
    houses(canvas, at(-20, 730), 1920, 0.62, &Daylight::DUSK, random);
}

fn counter(canvas: &mut PaintCanvas, width: i32, top: i32) {
    canvas.fill(&rect(0, top, width, 400), gradient(top, 1080, &[WOOD.shaded(0.4), WOOD.shaded(1.0).mix(PLUM, 0.4)]));
    canvas.fill(&(0..width).step_by(56).map(|x| rect(x, top, 6, 400)).collect(), PLUM.faint(0.25));
    plank(canvas, -20, top, width + 40, 36);
}

fn coffee_machine(canvas: &mut PaintCanvas, foot: Point) {
    canvas.part(put(foot), |canvas| {
        let enamel = hex(0xe8705f);
        for x in [-70, 0, 70] {
            cup(canvas, at(x, -188), CREAM);
        }
        canvas.fill(&round_rect(-126, -150, 252, 150, 8), hex(0x3a3048));
        canvas.fill(&round_rect(-140, -190, 280, 92, 24), gradient(-190, -98, &[enamel.lit(0.25), enamel.shaded(0.3)]));
        canvas.fill(&round_rect(-140, -20, 280, 20, 7), hex(0xd8d0d4));
        for x in [-58, 58] {
            canvas.fill(&(round_rect(x - 26, -100, 52, 22, 6) + rect(x - 5, -82, 10, 14)), hex(0xd8d0d4));
            cup(canvas, at(x, -20), CREAM);
        }
        canvas.fill(&disc(at(0, -144), 26), BRASS);
        canvas.fill(&disc(at(0, -144), 19), CREAM);
        canvas.fill(&line(&[at(0, -144), at(10, -155)], 4), PLUM);
        bulb(canvas, at(-84, -144), 8, RAINBOW[3]);
        bulb(canvas, at(84, -144), 8, RAINBOW[2]);
    });
}

fn cake(canvas: &mut PaintCanvas, foot: Point) {
    canvas.part(put(foot), |canvas| {
        canvas.fill(&(round_rect(-96, -42, 192, 11, 5) + rect(-9, -36, 18, 34) + round_rect(-40, -9, 80, 9, 4)), CREAM);
        for (layer, tint) in (0..).zip(RAINBOW) {
            canvas.fill(&rect(-64, -107 + layer * 13, 128, 13), tint.shaded(0.12));
        }
        canvas.fill(&round_rect(-68, -122, 136, 20, 10), CREAM);
        canvas.fill(&disc(at(0, -130), 11), hex(0xe0455e));
        canvas.fill(&round_rect(-86, -164, 172, 122, 36), CREAM.faint(0.13));
    });
}

/// The shop front at dusk.
pub fn outside(canvas: &mut PaintCanvas) {
    const PAVEMENT: i32 = 900;
    let random = &mut SeededRandom::new("cafe", "outside");
    let daylight = &Daylight::DUSK;
    sky(canvas, daylight, 760, random);
    moon(canvas, at(1640, 150), 54);
    cloud(canvas, at(260, 210), 1.2, daylight);
    cloud(canvas, at(1760, 270), 0.9, daylight);
    houses(canvas, at(-30, 760), 1920, 0.6, daylight, random);
    houses(canvas, at(-70, PAVEMENT), 520, 1.4, daylight, random);
    houses(canvas, at(1420, PAVEMENT), 1920, 1.4, daylight, random);

    canvas.fill_soft(&rect(470, 150, 980, 750), 30, PLUM.faint(0.5));
    canvas.fill(&rect(500, 130, 920, 770), gradient(130, 900, &[ROSE.shaded(0.7), ROSE]));
    let roof = polygon(&[at(464, 140), at(540, 40), at(1380, 40), at(1456, 140)]);
    canvas.fill(&(roof + rect(1230, 0, 60, 60)), hex(0x352a55));
    canvas.fill(&round_rect(456, 132, 1008, 18, 8), ROSE.lit(0.2).shaded(0.4));
    for x in [580, 1240] {
        canvas.glow(at(x + 50, 270), 190, LAMPLIGHT.faint(0.35));
        window(canvas, at(x, 200), 100, 140, |canvas| canvas.fill(&super::whole(), LAMPLIGHT.lit(0.2)));
    }
    neon_rainbow(canvas, at(960, 350), 0.98);
    shop_front(canvas, random);
    canvas.fill(&rect(0, PAVEMENT - 12, 1920, 14), hex(0x4c3f6b));

    tree(canvas, at(120, PAVEMENT), 1.1, hex(0x27566a));
    street_lamp(canvas, at(380, PAVEMENT), 0.8);
    street_lamp(canvas, at(1600, PAVEMENT), 0.8);
    garland(canvas, at(-30, 330), at(510, 380), 60, 6, &RAINBOW);
    garland(canvas, at(1410, 380), at(1950, 320), 60, 6, &RAINBOW);
    plant(canvas, at(520, PAVEMENT), 0.46, BRASS);
    plant(canvas, at(1400, PAVEMENT), 0.46, BRASS);
    // The street is wet.
    canvas.reflect(PAVEMENT as usize);
    canvas.fill(
        &rect(0, PAVEMENT, 1920, 200),
        gradient(PAVEMENT, 1080, &[daylight.near.faint(0.55), daylight.near.faint(0.9)]),
    );
    canvas.fill(
        &oval(at(960, 940), 760, 130),
        radial_gradient(at(960, 930), 760, 130, LAMPLIGHT.faint(0.25), LAMPLIGHT.faint(0.0)),
    );
    vignette(canvas, 0.4);
}

fn shop_front(canvas: &mut PaintCanvas, random: &mut SeededRandom) {
    canvas.fill(&rect(520, 410, 880, 490), TEAL.shaded(0.25));
    canvas.fill(&round_rect(540, 420, 840, 84, 8), TEAL.shaded(0.8));
    Lettering { text: "Rainbow Café", typeface: Typeface::Sign, height: 66.0 }.write(
        canvas,
        at(960, 462),
        hex(0xffe3a0),
    );
    let warm = gradient(560, 860, &[hex(0xffe6a8), hex(0xf59a55)]);
    for x in [560, 1070] {
        canvas.within(&round_rect(x, 570, 290, 250, 8), |canvas| {
            canvas.fill(&super::whole(), warm.clone());
            canvas.part(put(at(x, 720)).scaled(0.55), |canvas| shelf(canvas, at(0, 0), 540, random));
            canvas.part(put(at(x + 145, 826)).scaled(0.5), |canvas| match x {
                560 => cake(canvas, at(0, -12)),
                _ => coffee_machine(canvas, at(0, 0)),
            });
        });
        plank(canvas, x - 12, 820, 314, 14);
    }
    canvas.fill(&rect(886, 570, 148, 330), hex(0xe8705f));
    canvas.fill(&arch(910, 630, 100, 150), warm);
    canvas.fill(&round_rect(910, 806, 100, 64, 6), PLUM.faint(0.2));
    canvas.fill(&disc(at(1020, 790), 7), BRASS.lit(0.3));
    canvas.fill_soft(&rect(520, 590, 880, 30), 14, PLUM.faint(0.35));
    for (stripe, tint) in (0..15).zip(RAINBOW.into_iter().cycle()) {
        let top = 525 + stripe * 58;
        let hem = 480 + stripe * 64;
        let awning = polygon(&[at(top, 514), at(top + 59, 514), at(hem + 65, 578), at(hem, 578)]);
        canvas.fill(&awning, gradient(514, 578, &[tint.shaded(0.55), tint.shaded(0.1)]));
        canvas.within(&rect(hem, 578, 64, 40), |canvas| canvas.fill(&oval(at(hem + 32, 578), 32, 27), tint));
    }
}
