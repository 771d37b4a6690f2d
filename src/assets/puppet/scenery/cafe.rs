//! The Rainbow Café: a teal bar on the left, and rose walls with windows on the right.

use super::furniture::{WOOD, candle, cup, hanging_plant, picture, plank, plant, shelf, steam, table, wall, window};
use super::landscape::{Hour, cloud, houses, moon, sky, tree};
use super::lights::{RAINBOW, bulb, garland, neon_rainbow, pendant, street_lamp, table_lamp, vignette};
use crate::assets::puppet::dice::Dice;
use crate::assets::puppet::paint::{
    CREAM, LAMPLIGHT, Lettering, PLUM, Point, Sheet, Tint, Typeface, arch, at, disc, fall, hex, line, oval, polygon,
    pool, put, rect, slab,
};
use crate::model::asset::View;

const TEAL: Tint = hex(0x256b74);
const ROSE: Tint = hex(0xa8505c);
const LINEN: Tint = hex(0x5f9f9c);
const BRASS: Tint = hex(0xe8a94e);

pub fn inside(sheet: &mut Sheet, view: View) {
    let dice = &mut Dice::new("cafe", view.name());
    match view {
        View::Left => bar(sheet, dice),
        View::Right => window_seats(sheet, dice),
        View::Wide => whole_room(sheet, dice),
    }
    vignette(sheet, 0.5);
}

fn bar(sheet: &mut Sheet, dice: &mut Dice) {
    wall(sheet, 0, TEAL, 860);
    sheet.glow(at(660, 470), 720, hex(0x6fd0c0).faint(0.3));
    for y in [400, 590] {
        shelf(sheet, at(-30, y), 350, dice);
        shelf(sheet, at(1480, y), 480, dice);
    }
    neon_rainbow(sheet, at(1170, 400), 0.92);
    counter(sheet, 1920, 800);
    coffee_machine(sheet, at(1170, 800));
    cake(sheet, at(170, 800));
    plant(sheet, at(1760, 800), 0.42, BRASS);
    pendant(sheet, at(190, 170), 0.85, BRASS);
    pendant(sheet, at(1600, 170), 0.85, BRASS);
    garland(sheet, at(-60, -10), at(930, 10), 62, 10, &[LAMPLIGHT]);
    garland(sheet, at(900, 10), at(1980, -10), 100, 10, &[LAMPLIGHT]);
}

fn window_seats(sheet: &mut Sheet, dice: &mut Dice) {
    wall(sheet, 0, ROSE, 790);
    sheet.glow(at(1260, 470), 700, hex(0xffb08a).faint(0.42));
    for x in [50, 540, 1660] {
        window(sheet, at(x, 170), 340, 540, |sheet| street(sheet, at(790, 290)));
    }
    hanging_plant(sheet, at(465, 250), dice);
    table(sheet, at(730, 890), LINEN);
    table_lamp(sheet, at(700, 890), 1);
    cup(sheet, at(820, 898), CREAM);
    plant(sheet, at(1780, 1060), 1.05, BRASS);
    garland(sheet, at(-60, 0), at(1020, 10), 105, 10, &RAINBOW);
    garland(sheet, at(990, 10), at(1980, 0), 56, 10, &RAINBOW);
}

fn whole_room(sheet: &mut Sheet, dice: &mut Dice) {
    wall(sheet, 0, TEAL, 800);
    wall(sheet, 960, ROSE, 800);
    sheet.glow(at(540, 540), 520, hex(0x6fd0c0).faint(0.26));
    sheet.glow(at(1380, 540), 520, hex(0xffb08a).faint(0.36));
    sheet.fill(&rect(936, 0, 48, 1080), WOOD.shaded(0.6));
    window(sheet, at(810, 230), 300, 490, |sheet| street(sheet, at(1020, 330)));
    neon_rainbow(sheet, at(190, 330), 0.68);
    shelf(sheet, at(-30, 540), 300, dice);
    counter(sheet, 620, 790);
    sheet.part(put(at(140, 790)).scaled(0.8), |sheet| coffee_machine(sheet, at(0, 0)));
    picture(sheet, at(1790, 470), 150, 190, dice);
    hanging_plant(sheet, at(1690, 190), dice);
    plant(sheet, at(1800, 1060), 0.95, BRASS);
    table(sheet, at(960, 900), LINEN);
    for (x, tint) in [(860, hex(0xe87a68)), (1056, BRASS)] {
        cup(sheet, at(x, 908), tint);
        steam(sheet, at(x, 862));
    }
    candle(sheet, at(960, 896));
    pendant(sheet, at(560, 130), 0.72, BRASS);
    pendant(sheet, at(1360, 130), 0.72, BRASS);
    garland(sheet, at(-40, -10), at(980, 20), 60, 8, &RAINBOW);
    garland(sheet, at(940, 20), at(1960, -10), 60, 8, &RAINBOW);
}

/// What the windows look out on.
fn street(sheet: &mut Sheet, moon_at: Point) {
    let dice = &mut Dice::new("cafe", "street");
    sky(sheet, &Hour::DUSK, 640, dice);
    moon(sheet, moon_at, 32);
    houses(sheet, at(-20, 730), 1920, 0.62, &Hour::DUSK, dice);
}

fn counter(sheet: &mut Sheet, width: i32, top: i32) {
    sheet.fill(&rect(0, top, width, 400), fall(top, 1080, &[WOOD.shaded(0.4), WOOD.shaded(1.0).mix(PLUM, 0.4)]));
    sheet.fill(&(0..width).step_by(56).map(|x| rect(x, top, 6, 400)).collect(), PLUM.faint(0.25));
    plank(sheet, -20, top, width + 40, 36);
}

fn coffee_machine(sheet: &mut Sheet, foot: Point) {
    sheet.part(put(foot), |sheet| {
        let enamel = hex(0xe8705f);
        [-70, 0, 70].into_iter().for_each(|x| cup(sheet, at(x, -188), CREAM));
        sheet.fill(&slab(-126, -150, 252, 150, 8), hex(0x3a3048));
        sheet.fill(&slab(-140, -190, 280, 92, 24), fall(-190, -98, &[enamel.lit(0.25), enamel.shaded(0.3)]));
        sheet.fill(&slab(-140, -20, 280, 20, 7), hex(0xd8d0d4));
        for x in [-58, 58] {
            sheet.fill(&(slab(x - 26, -100, 52, 22, 6) + rect(x - 5, -82, 10, 14)), hex(0xd8d0d4));
            cup(sheet, at(x, -20), CREAM);
        }
        sheet.fill(&disc(at(0, -144), 26), BRASS);
        sheet.fill(&disc(at(0, -144), 19), CREAM);
        sheet.fill(&line(&[at(0, -144), at(10, -155)], 4), PLUM);
        bulb(sheet, at(-84, -144), 8, RAINBOW[3]);
        bulb(sheet, at(84, -144), 8, RAINBOW[2]);
    });
}

fn cake(sheet: &mut Sheet, foot: Point) {
    sheet.part(put(foot), |sheet| {
        sheet.fill(&(slab(-96, -42, 192, 11, 5) + rect(-9, -36, 18, 34) + slab(-40, -9, 80, 9, 4)), CREAM);
        for (layer, tint) in (0..).zip(RAINBOW) {
            sheet.fill(&rect(-64, -107 + layer * 13, 128, 13), tint.shaded(0.12));
        }
        sheet.fill(&slab(-68, -122, 136, 20, 10), CREAM);
        sheet.fill(&disc(at(0, -130), 11), hex(0xe0455e));
        sheet.fill(&slab(-86, -164, 172, 122, 36), CREAM.faint(0.13));
    });
}

/// The shop front at dusk.
pub fn outside(sheet: &mut Sheet) {
    const PAVEMENT: i32 = 900;
    let dice = &mut Dice::new("cafe", "outside");
    let hour = &Hour::DUSK;
    sky(sheet, hour, 760, dice);
    moon(sheet, at(1640, 150), 54);
    cloud(sheet, at(260, 210), 1.2, hour);
    cloud(sheet, at(1760, 270), 0.9, hour);
    houses(sheet, at(-30, 760), 1920, 0.6, hour, dice);
    houses(sheet, at(-70, PAVEMENT), 520, 1.4, hour, dice);
    houses(sheet, at(1420, PAVEMENT), 1920, 1.4, hour, dice);

    sheet.haze(&rect(470, 150, 980, 750), 30, PLUM.faint(0.5));
    sheet.fill(&rect(500, 130, 920, 770), fall(130, 900, &[ROSE.shaded(0.7), ROSE]));
    let roof = polygon(&[at(464, 140), at(540, 40), at(1380, 40), at(1456, 140)]);
    sheet.fill(&(roof + rect(1230, 0, 60, 60)), hex(0x352a55));
    sheet.fill(&slab(456, 132, 1008, 18, 8), ROSE.lit(0.2).shaded(0.4));
    for x in [580, 1240] {
        sheet.glow(at(x + 50, 270), 190, LAMPLIGHT.faint(0.35));
        window(sheet, at(x, 200), 100, 140, |sheet| sheet.fill(&super::whole(), LAMPLIGHT.lit(0.2)));
    }
    neon_rainbow(sheet, at(960, 350), 0.98);
    shop_front(sheet, dice);
    sheet.fill(&rect(0, PAVEMENT - 12, 1920, 14), hex(0x4c3f6b));

    tree(sheet, at(120, PAVEMENT), 1.1, hex(0x27566a));
    street_lamp(sheet, at(380, PAVEMENT), 0.8);
    street_lamp(sheet, at(1600, PAVEMENT), 0.8);
    garland(sheet, at(-30, 330), at(510, 380), 60, 6, &RAINBOW);
    garland(sheet, at(1410, 380), at(1950, 320), 60, 6, &RAINBOW);
    plant(sheet, at(520, PAVEMENT), 0.46, BRASS);
    plant(sheet, at(1400, PAVEMENT), 0.46, BRASS);
    // The street is wet.
    sheet.reflect(PAVEMENT as usize);
    sheet.fill(&rect(0, PAVEMENT, 1920, 200), fall(PAVEMENT, 1080, &[hour.near.faint(0.55), hour.near.faint(0.9)]));
    sheet
        .fill(&oval(at(960, 940), 760, 130), pool(at(960, 930), 760, 130, LAMPLIGHT.faint(0.25), LAMPLIGHT.faint(0.0)));
    vignette(sheet, 0.4);
}

fn shop_front(sheet: &mut Sheet, dice: &mut Dice) {
    sheet.fill(&rect(520, 410, 880, 490), TEAL.shaded(0.25));
    sheet.fill(&slab(540, 420, 840, 84, 8), TEAL.shaded(0.8));
    Lettering { text: "Rainbow Café", typeface: Typeface::Sign, height: 66.0 }.write(
        sheet,
        at(960, 462),
        hex(0xffe3a0),
    );
    let warm = fall(560, 860, &[hex(0xffe6a8), hex(0xf59a55)]);
    for x in [560, 1070] {
        sheet.within(&slab(x, 570, 290, 250, 8), |sheet| {
            sheet.fill(&super::whole(), warm.clone());
            sheet.part(put(at(x, 720)).scaled(0.55), |sheet| shelf(sheet, at(0, 0), 540, dice));
            sheet.part(put(at(x + 145, 826)).scaled(0.5), |sheet| match x {
                560 => cake(sheet, at(0, -12)),
                _ => coffee_machine(sheet, at(0, 0)),
            });
        });
        plank(sheet, x - 12, 820, 314, 14);
    }
    sheet.fill(&rect(886, 570, 148, 330), hex(0xe8705f));
    sheet.fill(&arch(910, 630, 100, 150), warm);
    sheet.fill(&slab(910, 806, 100, 64, 6), PLUM.faint(0.2));
    sheet.fill(&disc(at(1020, 790), 7), BRASS.lit(0.3));
    sheet.haze(&rect(520, 590, 880, 30), 14, PLUM.faint(0.35));
    for (stripe, tint) in (0..15).zip(RAINBOW.into_iter().cycle()) {
        let top = 525 + stripe * 58;
        let hem = 480 + stripe * 64;
        let canvas = polygon(&[at(top, 514), at(top + 59, 514), at(hem + 65, 578), at(hem, 578)]);
        sheet.fill(&canvas, fall(514, 578, &[tint.shaded(0.55), tint.shaded(0.1)]));
        sheet.within(&rect(hem, 578, 64, 40), |sheet| sheet.fill(&oval(at(hem + 32, 578), 32, 27), tint));
    }
}
