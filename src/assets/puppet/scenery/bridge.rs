//! The bridge: the sunset lies downriver on the left, and the lights of the town on the right.

use super::landscape::{Hour, cloud, hills, houses, moon, pine, sailing_boat, sky, sun, tree, water};
use super::lights::{bulb, garland, street_lamp, vignette};
use crate::assets::puppet::dice::Dice;
use crate::assets::puppet::paint::{
    LAMPLIGHT, PLUM, Point, Px, Shape, Sheet, Tint, arch, at, disc, fall, hex, line, oval, polygon, put, rect, slab,
    vase,
};
use crate::model::asset::View;

const STONE: Tint = hex(0x8a6f96);
const LANTERNS: [Tint; 3] = [LAMPLIGHT, hex(0xff8f7a), hex(0xffe9a0)];

pub fn deck(sheet: &mut Sheet, view: View) {
    let dice = &mut Dice::new("bridge", view.name());
    let lamps = match view {
        View::Left => {
            downriver(sheet, at(1170, 560), 1920, dice);
            sailing_boat(sheet, at(1000, 735), 0.55, &Hour::SUNSET);
            [170, 1740]
        }
        View::Right => {
            town(sheet, dice);
            [180, 1750]
        }
        View::Wide => {
            downriver(sheet, at(960, 570), 1180, dice);
            sailing_boat(sheet, at(860, 725), 0.45, &Hour::SUNSET);
            [130, 1790]
        }
    };
    balustrade(sheet, lamps, if view == View::Right { STONE.mix(Hour::DUSK.sky[1], 0.45) } else { STONE });
    lamps.into_iter().for_each(|x| street_lamp(sheet, at(x, 780), 0.95));
    garland(sheet, at(-60, -10), at(990, 0), 70, 10, &LANTERNS);
    garland(sheet, at(940, 0), at(1980, -10), 70, 10, &LANTERNS);
    vignette(sheet, 0.42);
}

/// Hills and water under the setting sun, with the town from the x `town_from` on.
fn downriver(sheet: &mut Sheet, sun_at: Point, town_from: i32, dice: &mut Dice) {
    let hour = &Hour::SUNSET;
    sky(sheet, hour, 680, dice);
    sun(sheet, sun_at);
    cloud(sheet, sun_at + at(130, -200), 1.0, hour);
    cloud(sheet, at(230, 400), 1.2, hour);
    cloud(sheet, at(1680, 300), 0.8, hour);
    hills(sheet, 660, 90, hour.land(0.0), dice);
    sheet.fill(&(oval(at(60, 700), 720, 190) + oval(at(1900, 700), 600, 170)), hour.land(0.4));
    sheet.fill(&(oval(at(-40, 700), 520, 110) + oval(at(1980, 700), 480, 100)), hour.land(0.75));
    for x in (0..420).step_by(46).chain((1560..1920).step_by(52)) {
        pine(sheet, at(x, 665), dice.between(0.45, 0.8), hour.land(0.85));
    }
    houses(sheet, at(town_from, 672), 1920, 0.45, hour, dice);
    water(sheet, 670, hour, dice);
    for step in 0..12 {
        let centre = at(sun_at.x + dice.between(-26, 26), 680 + step * 13);
        sheet.fill(&oval(centre, dice.between(30, 84), 3), hex(0xffe9b0).faint(0.8));
    }
}

fn town(sheet: &mut Sheet, dice: &mut Dice) {
    let hour = &Hour::NIGHT;
    sky(sheet, hour, 660, dice);
    moon(sheet, at(780, 250), 56);
    cloud(sheet, at(640, 330), 0.9, hour);
    hills(sheet, 620, 120, hour.land(0.1), dice);
    houses(sheet, at(-20, 660), 1920, 0.36, hour, dice);
    clock_tower(sheet, at(900, 690), 0.8, hour.land(0.45));
    houses(sheet, at(-40, 700), 760, 0.7, hour, dice);
    houses(sheet, at(1560, 700), 1920, 0.75, hour, dice);
    (30..1920).step_by(110).for_each(|x| bulb(sheet, at(x, 684), 6, LAMPLIGHT));
    water(sheet, 700, hour, dice);
}

fn clock_tower(sheet: &mut Sheet, foot: Point, scale: impl Px, tint: Tint) {
    sheet.part(put(foot).scaled(scale), |sheet| {
        let spire = polygon(&[at(-56, -330), at(0, -450), at(56, -330)]);
        sheet.fill(&(rect(-38, -250, 76, 250) + rect(-47, -332, 94, 96) + spire), tint);
        sheet.glow(at(0, -284), 130, LAMPLIGHT.faint(0.45));
        sheet.fill(&(disc(at(0, -284), 30) + arch(-10, -190, 20, 40)), LAMPLIGHT.lit(0.5));
        sheet.fill(&(line(&[at(0, -284), at(0, -305)], 4) + line(&[at(0, -284), at(-13, -276)], 4)), tint);
    });
}

/// A stone railing across the foreground, with a pier at each x of `piers`.
fn balustrade(sheet: &mut Sheet, piers: [i32; 2], stone: Tint) {
    let half =
        [at(0, 0), at(22, 0), at(22, 0), at(13, 36), at(29, 124), at(15, 172), at(25, 190), at(25, 190), at(0, 190)];
    let balusters: Shape = (20..1940).step_by(94).map(|x| vase(&half).placed(put(at(x, 840)))).collect();
    sheet.fill(&balusters.clone().placed(put(at(4, 0))), stone.mix(LAMPLIGHT, 0.35));
    sheet.fill(&balusters, fall(840, 1030, &[stone.shaded(0.9), stone.shaded(0.35), stone.shaded(0.7)]));
    sheet.fill(
        &(rect(0, 806, 1920, 44) + rect(0, 1024, 1920, 60)),
        fall(806, 1080, &[stone.shaded(0.2), stone.shaded(0.9)]),
    );
    sheet.fill(&rect(0, 802, 1920, 11), stone.mix(LAMPLIGHT, 0.5));
    for x in piers {
        sheet.fill(&rect(x - 66, 800, 132, 280), fall(800, 1080, &[stone.shaded(0.25), stone.shaded(0.9)]));
        sheet.fill(&slab(x - 42, 850, 84, 170, 8), PLUM.faint(0.2));
        sheet.fill(&slab(x - 82, 776, 164, 38, 9), fall(776, 814, &[stone.mix(LAMPLIGHT, 0.55), stone]));
    }
}

/// The whole bridge, from the river.
pub fn from_afar(sheet: &mut Sheet) {
    const WATERLINE: i32 = 770;
    let dice = &mut Dice::new("bridge", "from afar");
    let hour = &Hour::SUNSET;
    sky(sheet, hour, WATERLINE, dice);
    cloud(sheet, at(520, 280), 1.3, hour);
    cloud(sheet, at(1300, 190), 0.9, hour);
    sheet.fill(&rect(0, 560, 1920, 210), fall(560, WATERLINE, &[hour.sky[3].faint(0.0), hour.sky[3]]));
    sun(sheet, at(960, 680));
    hills(sheet, WATERLINE, 56, hour.land(0.0), dice);
    sheet.fill(&(oval(at(-80, 780), 520, 330) + oval(at(2000, 780), 500, 300)), hour.land(0.3));
    clock_tower(sheet, at(1500, 600), 0.72, hour.land(0.55));
    houses(sheet, at(1540, 600), 1920, 0.5, hour, dice);
    (0..420).step_by(52).for_each(|x| pine(sheet, at(x, 520 + x / 4), dice.between(0.5, 0.8), hour.land(0.55)));

    let road = |x: i32| 520.0 + ((x - 960) * (x - 960)) as f32 / 7600.0;
    let arches = [(500, 150, 140), (960, 240, 200), (1420, 150, 140)];
    let soffit = |x: i32| {
        let rise = |(centre, span, height): (i32, i32, i32)| {
            height as f32 * (1.0 - ((x - centre) * (x - centre)) as f32 / (span * span) as f32).max(0.0).sqrt()
        };
        WATERLINE as f32 - arches.into_iter().map(rise).sum::<f32>()
    };
    let along = |height: &dyn Fn(i32) -> f32| (0..=1920).step_by(2).map(|x| at(x, height(x))).collect::<Vec<_>>();
    let outline: Vec<_> = along(&road).into_iter().chain(along(&soffit).into_iter().rev()).collect();
    let masonry = polygon(&outline);
    let stone = STONE.shaded(0.55);
    sheet.fill(&masonry, fall(520, WATERLINE, &[stone, stone.mix(hour.near, 0.6)]));
    sheet.within(&masonry, |sheet| {
        for _ in 0..150 {
            let block = slab(dice.between(0, 1920), 540 + 20 * dice.below(12) as i32, dice.between(30, 54), 15, 4);
            sheet.fill(&block, dice.one_of(&[PLUM.faint(0.16), LAMPLIGHT.faint(0.07)]));
        }
        arches.into_iter().for_each(|(x, span, height)| {
            sheet.fill(&oval(at(x, WATERLINE), span, height).stroke(44), stone.lit(0.14));
            sheet.fill(&oval(at(x, WATERLINE), span, height).stroke(9), LAMPLIGHT.faint(0.7));
        });
    });
    let posts: Shape = (0..1920).step_by(20).map(|x| rect(x - 4, road(x) - 36.0, 8, 40)).collect();
    let rail =
        |drop: f32, width: i32| line(&(0..=8).map(|n| at(n * 240, road(n * 240) + drop)).collect::<Vec<_>>(), width);
    sheet.fill(&(posts + rail(-38.0, 9)), stone.shaded(0.4));
    sheet.fill(&rail(4.0, 13), stone.lit(0.18));
    let lamps = [280, 730, 1190, 1640].map(|x| at(x, road(x)));
    lamps.windows(2).for_each(|two| garland(sheet, two[0] - at(0, 146), two[1] - at(0, 146), 44, 4.5, &LANTERNS));
    lamps.into_iter().for_each(|foot| street_lamp(sheet, foot, 0.33));
    tree(sheet, at(70, 790), 0.95, hour.near);
    tree(sheet, at(1890, 790), 0.62, hour.near);
    water(sheet, WATERLINE, hour, dice);
    sailing_boat(sheet, at(560, 990), 0.85, hour);
    vignette(sheet, 0.36);
}

/// A title card's picture: rooftops under a sky that is left empty for the words.
pub fn rooftops(sheet: &mut Sheet) {
    let dice = &mut Dice::new("bridge", "rooftops");
    let hour = &Hour::DUSK;
    sky(sheet, hour, 1150, dice);
    moon(sheet, at(1630, 190), 62);
    cloud(sheet, at(1740, 270), 1.0, hour);
    cloud(sheet, at(220, 220), 1.2, hour);
    houses(sheet, at(-20, 1040), 1920, 0.42, hour, dice);
    clock_tower(sheet, at(250, 1080), 0.85, hour.land(0.7));
    houses(sheet, at(-40, 1170), 1920, 0.75, hour, dice);
    vignette(sheet, 0.36);
}
