//! Lamps of all kinds. Each has a small bright core, which a lens blur turns into a disc.

use crate::assets::puppet::curve::ease;
use crate::assets::puppet::paint::{
    CREAM, LAMPLIGHT, PLUM, Point, Px, Sheet, Tint, at, disc, fall, hex, line, oval, polygon, pool, put, rect, slab,
    vase,
};

pub const RAINBOW: [Tint; 5] = [hex(0xff6b7a), hex(0xffa94d), hex(0xffe066), hex(0x6fe0b0), hex(0x74b8ff)];

pub fn bulb(sheet: &mut Sheet, centre: Point, radius: impl Px, tint: Tint) {
    sheet.glow(centre, radius.px() * 6.5, tint.faint(0.5));
    sheet.fill(&disc(centre, radius.px() * 1.15), tint.lit(0.25));
    sheet.fill(&disc(centre, radius.px() * 0.7), hex(0xfffdf0));
}

/// Evenly spaced points of a string that hangs between two others.
pub fn swag(from: Point, to: Point, sag: impl Px, steps: usize) -> Vec<Point> {
    let point = |share: f32| from.mix(to, share) + at(0, 4.0 * sag.px() * share * (1.0 - share));
    (0..=steps).map(|step| point(step as f32 / steps as f32)).collect()
}

/// A string of bulbs of this radius, which take the colours in turn.
pub fn garland(sheet: &mut Sheet, from: Point, to: Point, sag: impl Px, radius: impl Px, tints: &[Tint]) {
    let radius = radius.px();
    let points = swag(from, to, sag, (((to - from).length() / (radius * 8.5)) as usize).max(2));
    sheet.fill(&line(&points, radius * 0.36), PLUM.faint(0.75));
    for (point, tint) in points[1..points.len() - 1].iter().zip(tints.iter().cycle()) {
        bulb(sheet, *point + at(0, radius * 1.3), radius, *tint);
    }
}

/// A lamp that hangs from the ceiling, with its bulb at `place`.
pub fn pendant(sheet: &mut Sheet, place: Point, scale: impl Px, shade: Tint) {
    sheet.part(put(place).scaled(scale), |sheet| {
        let beam = polygon(&[at(-70, 0), at(70, 0), at(250, 520), at(-250, 520)]);
        sheet.haze(&beam, 24, fall(0, 520, &[LAMPLIGHT.faint(0.26), LAMPLIGHT.faint(0.0)]));
        sheet.glow(at(0, 10), 330, LAMPLIGHT.faint(0.4));
        sheet.fill(&(rect(-3, -900, 6, 840) + slab(-13, -100, 26, 36, 6)), PLUM.lit(0.08));
        bulb(sheet, at(0, 6), 25, LAMPLIGHT);
        let dome = vase(&[at(0, -76), at(58, -54), at(86, 0), at(86, 0), at(0, 0)]);
        sheet.fill(&dome, fall(-76, 0, &[shade.shaded(0.55), shade]));
        sheet.fill(&slab(-90, -5, 180, 9, 4), shade.lit(0.55));
    });
}

pub fn table_lamp(sheet: &mut Sheet, foot: Point, scale: impl Px) {
    sheet.part(put(foot).scaled(scale), |sheet| {
        sheet.glow(at(0, -120), 300, LAMPLIGHT.faint(0.55));
        sheet.fill(&(rect(-5, -100, 10, 100) + oval(at(0, -30), 22, 28) + slab(-30, -9, 60, 9, 4)), hex(0x8a5236));
        let shade = polygon(&[at(-36, -170), at(36, -170), at(62, -88), at(-62, -88)]);
        sheet.fill(&(shade.stroke(8) + shade), fall(-170, -88, &[hex(0xffc978), hex(0xfff4cf)]));
    });
}

/// 600 high at scale 1.
pub fn street_lamp(sheet: &mut Sheet, foot: Point, scale: impl Px) {
    sheet.part(put(foot).scaled(scale), |sheet| {
        let iron = hex(0x2c2447);
        sheet.glow(at(0, -520), 340, LAMPLIGHT.faint(0.6));
        let post = rect(-9, -470, 18, 470) + slab(-17, -130, 34, 130, 10) + slab(-27, -34, 54, 34, 8);
        sheet.fill(&(post + oval(at(0, -430), 17, 10) + oval(at(0, -140), 21, 10)), iron);
        let glass = polygon(&[at(-46, -566), at(46, -566), at(28, -474), at(-28, -474)]);
        sheet.fill(&glass, pool(at(0, -518), 70, 90, hex(0xfffdf0), hex(0xffbe5c)));
        let roof = polygon(&[at(-58, -566), at(0, -606), at(58, -566)]);
        sheet.fill(&(glass.stroke(7) + roof.stroke(6) + roof + disc(at(0, -614), 9)), iron);
    });
}

/// Five glowing tubes between two clouds, about 400 wide at scale 1.
pub fn neon_rainbow(sheet: &mut Sheet, foot: Point, scale: impl Px) {
    sheet.part(put(foot).scaled(scale), |sheet| {
        sheet.glow(at(0, -70), 430, hex(0xff9fb0).faint(0.36));
        let tube = |band: usize, width: i32| {
            let point = |step: i32| Point::towards(step as f32 * 15.0) * (176.0 - band as f32 * 25.0);
            line(&(-6..=6).map(point).collect::<Vec<_>>(), width)
        };
        for (band, tint) in RAINBOW.into_iter().enumerate() {
            sheet.haze(&tube(band, 30), 16, tint.faint(0.5));
        }
        for (band, tint) in RAINBOW.into_iter().enumerate() {
            sheet.fill(&tube(band, 16), tint);
            sheet.fill(&tube(band, 5), tint.lit(0.75));
        }
        for x in [-126, 126] {
            let cloud = slab(x - 82, -10, 164, 44, 22) + disc(at(x - 26, -8), 31) + disc(at(x + 22, -12), 38);
            sheet.haze(&cloud, 24, CREAM.faint(0.6));
            sheet.fill(&cloud, fall(-50, 34, &[hex(0xfffaf0), hex(0xffdcd0)]));
        }
    });
}

/// Darkens the corners and the floor, which draws the eye to the faces and sets the subtitles off.
pub fn vignette(sheet: &mut Sheet, strength: f32) {
    let dark = hex(0x1a1030);
    let lamps = |pixel: &[u8; 4]| ease((f32::from(pixel[0]) + f32::from(pixel[1]) - 330.0) / 150.0);
    sheet.dim(&pool(at(960, 440), 2000, 1350, dark.faint(0.0), dark.faint(strength)), lamps);
}
