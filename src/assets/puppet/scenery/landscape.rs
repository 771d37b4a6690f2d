//! Skies, hills, trees, houses and water.

use super::lights::bulb;
use crate::assets::puppet::curve::wave;
use crate::assets::puppet::paint::{
    CREAM, LAMPLIGHT, PLUM, PaintCanvas, Point, Px, Shape, Tint, arch, at, disc, gradient, hex, line, oval, polygon,
    put, rect, round_rect,
};
use crate::assets::puppet::random::SeededRandom;

/// The colours of one time of day.
#[derive(Clone, Copy)]
pub struct Daylight {
    /// From overhead to the horizon.
    pub sky: [Tint; 4],
    /// Land at the horizon, and close by.
    pub far: Tint,
    pub near: Tint,
    pub dark: bool,
}

impl Daylight {
    pub const DAY: Self = Self::new([0x4f9ad6, 0x7fbde6, 0xb5dfee, 0xf3f0d8], 0x9cc8c4, 0x3d8560, false);
    pub const DAWN: Self = Self::new([0x7284c9, 0xb59fd4, 0xf5bcbc, 0xffe6b8], 0xc9a9c4, 0x4c6f7a, false);
    pub const SUNSET: Self = Self::new([0x2f2c6b, 0x62428c, 0xc9628a, 0xffb870], 0xb0608c, 0x35285a, true);
    pub const DUSK: Self = Self::new([0x1b2050, 0x2b3a7c, 0x5a559e, 0xd98ca0], 0x55508f, 0x202248, true);
    pub const NIGHT: Self = Self::new([0x111738, 0x1a2a58, 0x24467a, 0x41759a], 0x2c4c7c, 0x141f3e, true);

    const fn new([top, high, low, horizon]: [u32; 4], far: u32, near: u32, dark: bool) -> Self {
        Self { sky: [hex(top), hex(high), hex(low), hex(horizon)], far: hex(far), near: hex(near), dark }
    }

    /// Land at a distance from 0, at the horizon, to 1.
    pub fn land(&self, nearness: f32) -> Tint {
        self.far.mix(self.near, nearness)
    }
}

pub fn sky(canvas: &mut PaintCanvas, daylight: &Daylight, horizon: i32, random: &mut SeededRandom) {
    canvas.fill(&super::whole(), gradient(0, horizon, &daylight.sky));
    for _ in 0..if daylight.dark { 110 } else { 0 } {
        let height = random.between(0, 1);
        let star = disc(at(random.between(0, 1920), height * horizon as f32 * 0.6), random.between(1.2, 3.2));
        canvas.fill(&star, CREAM.faint(1.0 - height));
    }
}

pub fn sun(canvas: &mut PaintCanvas, centre: Point) {
    canvas.glow(centre, 820, hex(0xff8a3c).faint(0.6));
    canvas.glow(centre, 260, hex(0xffd27a).faint(0.8));
    canvas.fill(&disc(centre, 74), hex(0xfff6d6));
}

pub fn moon(canvas: &mut PaintCanvas, centre: Point, radius: impl Px) {
    canvas.part(put(centre).scaled(radius.px() / 60.0), |canvas| {
        canvas.glow(at(0, 0), 380, hex(0xc9d4ff).faint(0.4));
        canvas.fill(&disc(at(0, 0), 60), hex(0xfff6dc));
        canvas.fill(&(disc(at(-20, -16), 13) + disc(at(18, 20), 16) + disc(at(22, -24), 7)), hex(0xeedfc4));
    });
}

pub fn cloud(canvas: &mut PaintCanvas, foot: Point, scale: impl Px, daylight: &Daylight) {
    let (top, under) = match daylight.dark {
        true => (daylight.sky[2].faint(0.55), daylight.sky[3].faint(0.8)),
        false => (hex(0xfffdf6), daylight.sky[2].lit(0.5)),
    };
    let heap = disc(at(-70, -38), 36) + disc(at(-4, -56), 54) + disc(at(62, -40), 38);
    let shape = heap + round_rect(-190, -36, 350, 36, 18) + round_rect(-40, -14, 290, 26, 13);
    canvas.part(put(foot).scaled(scale), |canvas| canvas.fill(&shape, gradient(-100, 12, &[top, under])));
}

/// A line of hills across the canvas, which rises up to `height` above `base`.
pub fn hills(canvas: &mut PaintCanvas, base: i32, height: i32, tint: Tint, random: &mut SeededRandom) {
    let long = random.between(0, 1);
    let short = random.between(0, 1);
    let crest = |x: i32| 0.5 + 0.32 * wave(x as f32 / 1300.0 + long) + 0.18 * wave(x as f32 / 560.0 + short);
    let outline = (0..=1920).step_by(16).map(|x| at(x, base as f32 - height as f32 * crest(x)));
    let corners: Vec<_> = outline.chain([at(1920, 1080), at(0, 1080)]).collect();
    canvas.fill(&polygon(&corners), gradient(base - height, base + 200, &[tint.lit(0.05), tint.shaded(0.15)]));
}

/// About 500 high at scale 1.
pub fn tree(canvas: &mut PaintCanvas, foot: Point, scale: impl Px, tint: Tint) {
    canvas.part(put(foot).scaled(scale), |canvas| {
        let trunk = line(&[at(0, 0), at(6, -140), at(-6, -280)], 28) + line(&[at(4, -130), at(60, -230)], 15);
        canvas.fill(&trunk, tint.mix(PLUM, 0.55));
        let clumps = [(-104, -272, 78), (100, -280, 84), (0, -300, 100), (-62, -380, 88), (52, -400, 96)];
        let crown =
            |shrink: i32| clumps.iter().map(|&(x, y, r)| disc(at(x + shrink, y - shrink), r - shrink)).collect();
        canvas.fill(&crown(0), tint.shaded(0.22));
        canvas.fill(&crown(13), gradient(-500, -200, &[tint.bright(0.55), tint]));
    });
}

pub fn pine(canvas: &mut PaintCanvas, foot: Point, scale: impl Px, tint: Tint) {
    let tier = |n: i32| polygon(&[at(n * 13 - 62, -20 - n * 48), at(0, -130 - n * 40), at(62 - n * 13, -20 - n * 48)]);
    let shape = (0..3).map(tier).collect::<Shape>() + rect(-7, -30, 14, 40);
    canvas.fill(&shape.placed(put(foot).scaled(scale)), tint);
}

/// A row of gabled houses from `left` to the x `right`. Each is about 300 high at scale 1.
pub fn houses(
    canvas: &mut PaintCanvas,
    left: Point,
    right: i32,
    scale: f32,
    daylight: &Daylight,
    random: &mut SeededRandom,
) {
    const PLASTER: [u32; 5] = [0xe8846b, 0xf0c070, 0x6fb5b0, 0xc98bb9, 0x8a9ee0];
    let mut x = left.x;
    let mut count = random.below(5);
    while x < right as f32 {
        count += 1 + random.below(2);
        let columns = 2 + random.below(2) as i32;
        let storeys = 2 + random.below(3) as i32;
        let air = daylight.land(scale.min(0.9));
        let plaster = hex(PLASTER[count % 5]).mix(air, if daylight.dark { 0.86 } else { 0.6 } - 0.2 * scale.min(1.0));
        canvas.part(put(at(x, left.y)).scaled(scale), |canvas| {
            house(canvas, columns, storeys, plaster, daylight, random)
        });
        x += (columns * 50 + 30) as f32 * scale;
    }
}

fn house(
    canvas: &mut PaintCanvas,
    columns: i32,
    storeys: i32,
    plaster: Tint,
    daylight: &Daylight,
    random: &mut SeededRandom,
) {
    let width = columns * 50 + 30;
    let eaves = -storeys * 74 - 20;
    let peak = eaves as f32 - random.between(56, 96);
    let ridge = random.one_of(&[width / 2, width / 2, 30]);
    canvas.fill(&rect(0, eaves, width + 1, 4 - eaves), gradient(eaves, 0, &[plaster, plaster.shaded(0.3)]));
    let roof = polygon(&[at(-7, eaves + 4), at(ridge, peak), at(width - ridge, peak), at(width + 7, eaves + 4)]);
    canvas.fill(&(roof + rect(width - 44, peak - 6.0, 18, 70)), plaster.shaded(0.6).mix(daylight.near, 0.3));
    for (column, storey) in (0..columns * storeys).map(|index| (index % columns, index / columns)) {
        let x = 27 + column * 50;
        let y = eaves + 26 + storey * 74;
        if daylight.dark && random.chance(0.5) {
            let light = LAMPLIGHT.lit(random.between(0, 0.6));
            canvas.glow(at(x + 13, y + 20), 64, LAMPLIGHT.faint(0.3));
            canvas.fill(&arch(x, y, 26, 40), light);
        } else {
            canvas.fill(&arch(x, y, 26, 40), plaster.shaded(0.6));
        }
    }
}

/// Water below `waterline`, which mirrors all that has been painted above it.
pub fn water(canvas: &mut PaintCanvas, waterline: i32, daylight: &Daylight, random: &mut SeededRandom) {
    canvas.reflect(waterline as usize);
    let deep = daylight.sky[0].mix(daylight.sky[1], 0.6);
    canvas.fill(&rect(0, waterline, 1920, 1080), gradient(waterline, 1080, &[deep.faint(0.2), deep.faint(0.6)]));
    for _ in 0..70 {
        let nearness = random.between(0, 1);
        let centre =
            at(random.between(0, 1920), waterline as f32 + 6.0 + nearness * nearness * (1080 - waterline) as f32);
        let ripple = oval(centre, random.between(20, 60) * (0.6 + nearness), 1.2 + 1.8 * nearness);
        canvas.fill(&ripple, daylight.sky[3].lit(0.3).faint(0.3));
    }
}

pub fn sailing_boat(canvas: &mut PaintCanvas, keel: Point, scale: impl Px, daylight: &Daylight) {
    canvas.part(put(keel).scaled(scale), |canvas| {
        canvas.fill_soft(&oval(at(0, 8), 70, 9), 6, daylight.near.faint(0.5));
        let sails =
            polygon(&[at(-5, -170), at(-5, -34), at(-70, -34)]) + polygon(&[at(5, -140), at(56, -34), at(5, -34)]);
        canvas.fill(&sails, daylight.sky[3].lit(0.5));
        let hull = polygon(&[at(-76, -24), at(80, -24), at(52, 4), at(-56, 4)]);
        canvas.fill(&(hull + rect(-2, -180, 4, 160)), daylight.near);
        bulb(canvas, at(72, -36), 6, LAMPLIGHT);
    });
}
