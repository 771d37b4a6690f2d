//! The bridge: the sunset lies downriver on the left, and the lights of the town on the right.

use super::landscape::{Daylight, cloud, hills, houses, moon, pine, sailing_boat, sky, sun, tree, water};
use super::lights::{bulb, garland, street_lamp, vignette};
use crate::assets::puppet::paint::{
    LAMPLIGHT, PLUM, PaintCanvas, Point, Px, Shape, Tint, arch, at, disc, gradient, hex, line, mirrored_blob, oval,
    polygon, put, rect, round_rect,
};
use crate::assets::puppet::random::SeededRandom;
use crate::model::asset::View;

const STONE: Tint = hex(0x8a6f96);
const LANTERNS: [Tint; 3] = [LAMPLIGHT, hex(0xff8f7a), hex(0xffe9a0)];

pub fn deck(canvas: &mut PaintCanvas, view: View) {
    let random = &mut SeededRandom::new("bridge", view.name());
    let lamps = match view {
        View::Left => {
            downriver(canvas, at(1170, 560), 1920, random);
            sailing_boat(canvas, at(1000, 735), 0.55, &Daylight::SUNSET);
            [170, 1740]
        }
        View::Right => {
            town(canvas, random);
            [180, 1750]
        }
        View::Wide => {
            downriver(canvas, at(960, 570), 1180, random);
            sailing_boat(canvas, at(860, 725), 0.45, &Daylight::SUNSET);
            [130, 1790]
        }
    };
    balustrade(canvas, lamps, if view == View::Right { STONE.mix(Daylight::DUSK.sky[1], 0.45) } else { STONE });
    for x in lamps {
        street_lamp(canvas, at(x, 780), 0.95);
    }
    garland(canvas, at(-60, -10), at(990, 0), 70, 10, &LANTERNS);
    garland(canvas, at(940, 0), at(1980, -10), 70, 10, &LANTERNS);
    vignette(canvas, 0.42);
}

/// Hills and water under the setting sun, with the town from the x `town_from` on.
fn downriver(canvas: &mut PaintCanvas, sun_at: Point, town_from: i32, random: &mut SeededRandom) {
    let daylight = &Daylight::SUNSET;
    sky(canvas, daylight, 680, random);
    sun(canvas, sun_at);
    cloud(canvas, sun_at + at(130, -200), 1.0, daylight);
    cloud(canvas, at(230, 400), 1.2, daylight);
    cloud(canvas, at(1680, 300), 0.8, daylight);
    hills(canvas, 660, 90, daylight.land(0.0), random);
    canvas.fill(&(oval(at(60, 700), 720, 190) + oval(at(1900, 700), 600, 170)), daylight.land(0.4));
    canvas.fill(&(oval(at(-40, 700), 520, 110) + oval(at(1980, 700), 480, 100)), daylight.land(0.75));
    for x in (0..420).step_by(46).chain((1560..1920).step_by(52)) {
        pine(canvas, at(x, 665), random.between(0.45, 0.8), daylight.land(0.85));
    }
    houses(canvas, at(town_from, 672), 1920, 0.45, daylight, random);
    water(canvas, 670, daylight, random);
    for step in 0..12 {
        let centre = at(sun_at.x + random.between(-26, 26), 680 + step * 13);
        canvas.fill(&oval(centre, random.between(30, 84), 3), hex(0xffe9b0).faint(0.8));
    }
}

fn town(canvas: &mut PaintCanvas, random: &mut SeededRandom) {
    let daylight = &Daylight::NIGHT;
    sky(canvas, daylight, 660, random);
    moon(canvas, at(780, 250), 56);
    cloud(canvas, at(640, 330), 0.9, daylight);
    hills(canvas, 620, 120, daylight.land(0.1), random);
    houses(canvas, at(-20, 660), 1920, 0.36, daylight, random);
    clock_tower(canvas, at(900, 690), 0.8, daylight.land(0.45));
    houses(canvas, at(-40, 700), 760, 0.7, daylight, random);
    houses(canvas, at(1560, 700), 1920, 0.75, daylight, random);
    for x in (30..1920).step_by(110) {
        bulb(canvas, at(x, 684), 6, LAMPLIGHT);
    }
    water(canvas, 700, daylight, random);
}

fn clock_tower(canvas: &mut PaintCanvas, foot: Point, scale: impl Px, tint: Tint) {
    canvas.part(put(foot).scaled(scale), |canvas| {
        let spire = polygon(&[at(-56, -330), at(0, -450), at(56, -330)]);
        canvas.fill(&(rect(-38, -250, 76, 250) + rect(-47, -332, 94, 96) + spire), tint);
        canvas.glow(at(0, -284), 130, LAMPLIGHT.faint(0.45));
        canvas.fill(&(disc(at(0, -284), 30) + arch(-10, -190, 20, 40)), LAMPLIGHT.lit(0.5));
        canvas.fill(&(line(&[at(0, -284), at(0, -305)], 4) + line(&[at(0, -284), at(-13, -276)], 4)), tint);
    });
}

/// A stone railing across the foreground, with a pier at each x of `piers`.
fn balustrade(canvas: &mut PaintCanvas, piers: [i32; 2], stone: Tint) {
    let half =
        [at(0, 0), at(22, 0), at(22, 0), at(13, 36), at(29, 124), at(15, 172), at(25, 190), at(25, 190), at(0, 190)];
    let balusters: Shape = (20..1940).step_by(94).map(|x| mirrored_blob(&half).placed(put(at(x, 840)))).collect();
    canvas.fill(&balusters.clone().placed(put(at(4, 0))), stone.mix(LAMPLIGHT, 0.35));
    canvas.fill(&balusters, gradient(840, 1030, &[stone.shaded(0.9), stone.shaded(0.35), stone.shaded(0.7)]));
    canvas.fill(
        &(rect(0, 806, 1920, 44) + rect(0, 1024, 1920, 60)),
        gradient(806, 1080, &[stone.shaded(0.2), stone.shaded(0.9)]),
    );
    canvas.fill(&rect(0, 802, 1920, 11), stone.mix(LAMPLIGHT, 0.5));
    for x in piers {
        canvas.fill(&rect(x - 66, 800, 132, 280), gradient(800, 1080, &[stone.shaded(0.25), stone.shaded(0.9)]));
        canvas.fill(&round_rect(x - 42, 850, 84, 170, 8), PLUM.faint(0.2));
        canvas.fill(&round_rect(x - 82, 776, 164, 38, 9), gradient(776, 814, &[stone.mix(LAMPLIGHT, 0.55), stone]));
    }
}

/// The whole bridge, from the river.
pub fn from_afar(canvas: &mut PaintCanvas) {
    const WATERLINE: i32 = 770;
    let random = &mut SeededRandom::new("bridge", "from afar");
    let daylight = &Daylight::SUNSET;
    sky(canvas, daylight, WATERLINE, random);
    cloud(canvas, at(520, 280), 1.3, daylight);
    cloud(canvas, at(1300, 190), 0.9, daylight);
    canvas.fill(&rect(0, 560, 1920, 210), gradient(560, WATERLINE, &[daylight.sky[3].faint(0.0), daylight.sky[3]]));
    sun(canvas, at(960, 680));
    hills(canvas, WATERLINE, 56, daylight.land(0.0), random);
    canvas.fill(&(oval(at(-80, 780), 520, 330) + oval(at(2000, 780), 500, 300)), daylight.land(0.3));
    clock_tower(canvas, at(1500, 600), 0.72, daylight.land(0.55));
    houses(canvas, at(1540, 600), 1920, 0.5, daylight, random);
    for x in (0..420).step_by(52) {
        pine(canvas, at(x, 520 + x / 4), random.between(0.5, 0.8), daylight.land(0.55));
    }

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
    canvas.fill(&masonry, gradient(520, WATERLINE, &[stone, stone.mix(daylight.near, 0.6)]));
    canvas.within(&masonry, |canvas| {
        for _ in 0..150 {
            let block =
                round_rect(random.between(0, 1920), 540 + 20 * random.below(12) as i32, random.between(30, 54), 15, 4);
            canvas.fill(&block, random.one_of(&[PLUM.faint(0.16), LAMPLIGHT.faint(0.07)]));
        }
        for (x, span, height) in arches {
            canvas.fill(&oval(at(x, WATERLINE), span, height).stroke(44), stone.lit(0.14));
            canvas.fill(&oval(at(x, WATERLINE), span, height).stroke(9), LAMPLIGHT.faint(0.7));
        }
    });
    let posts: Shape = (0..1920).step_by(20).map(|x| rect(x - 4, road(x) - 36.0, 8, 40)).collect();
    let rail =
        |drop: f32, width: i32| line(&(0..=8).map(|n| at(n * 240, road(n * 240) + drop)).collect::<Vec<_>>(), width);
    canvas.fill(&(posts + rail(-38.0, 9)), stone.shaded(0.4));
    canvas.fill(&rail(4.0, 13), stone.lit(0.18));
    let lamps = [280, 730, 1190, 1640].map(|x| at(x, road(x)));
    for two in lamps.windows(2) {
        garland(canvas, two[0] - at(0, 146), two[1] - at(0, 146), 44, 4.5, &LANTERNS);
    }
    for foot in lamps {
        street_lamp(canvas, foot, 0.33);
    }
    tree(canvas, at(70, 790), 0.95, daylight.near);
    tree(canvas, at(1890, 790), 0.62, daylight.near);
    water(canvas, WATERLINE, daylight, random);
    sailing_boat(canvas, at(560, 990), 0.85, daylight);
    vignette(canvas, 0.36);
}

/// A title card's picture: rooftops under a sky that is left empty for the words.
pub fn rooftops(canvas: &mut PaintCanvas) {
    let random = &mut SeededRandom::new("bridge", "rooftops");
    let daylight = &Daylight::DUSK;
    sky(canvas, daylight, 1150, random);
    moon(canvas, at(1630, 190), 62);
    cloud(canvas, at(1740, 270), 1.0, daylight);
    cloud(canvas, at(220, 220), 1.2, daylight);
    houses(canvas, at(-20, 1040), 1920, 0.42, daylight, random);
    clock_tower(canvas, at(250, 1080), 0.85, daylight.land(0.7));
    houses(canvas, at(-40, 1170), 1920, 0.75, daylight, random);
    vignette(canvas, 0.36);
}
