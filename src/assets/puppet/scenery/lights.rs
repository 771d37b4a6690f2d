//! Lamps of all kinds. Each has a small bright core, which a lens blur turns into a disc.

use crate::assets::puppet::curve::ease;
use crate::assets::puppet::paint::{
    CREAM, LAMPLIGHT, PLUM, PaintCanvas, Point, Px, Tint, at, disc, gradient, hex, line, mirrored_blob, oval, polygon,
    put, radial_gradient, rect, round_rect,
};

pub const RAINBOW: [Tint; 5] = [hex(0xff6b7a), hex(0xffa94d), hex(0xffe066), hex(0x6fe0b0), hex(0x74b8ff)];

pub fn bulb(canvas: &mut PaintCanvas, centre: Point, radius: impl Px, tint: Tint) {
    canvas.glow(centre, radius.px() * 6.5, tint.faint(0.5));
    canvas.fill(&disc(centre, radius.px() * 1.15), tint.lit(0.25));
    canvas.fill(&disc(centre, radius.px() * 0.7), hex(0xfffdf0));
}

/// Evenly spaced points of a string that hangs between two others.
pub fn swag(from: Point, to: Point, sag: impl Px, steps: usize) -> Vec<Point> {
    let point = |share: f32| from.mix(to, share) + at(0, 4.0 * sag.px() * share * (1.0 - share));
    (0..=steps).map(|step| point(step as f32 / steps as f32)).collect()
}

/// A string of bulbs of this radius, which take the colours in turn.
pub fn garland(canvas: &mut PaintCanvas, from: Point, to: Point, sag: impl Px, radius: impl Px, tints: &[Tint]) {
    let radius = radius.px();
    let points = swag(from, to, sag, (((to - from).length() / (radius * 8.5)) as usize).max(2));
    canvas.fill(&line(&points, radius * 0.36), PLUM.faint(0.75));
    for (point, tint) in points[1..points.len() - 1].iter().zip(tints.iter().cycle()) {
        bulb(canvas, *point + at(0, radius * 1.3), radius, *tint);
    }
}

/// A lamp that hangs from the ceiling, with its bulb at `place`.
pub fn pendant(canvas: &mut PaintCanvas, place: Point, scale: impl Px, shade: Tint) {
    canvas.part(put(place).scaled(scale), |canvas| {
        let beam = polygon(&[at(-70, 0), at(70, 0), at(250, 520), at(-250, 520)]);
        canvas.fill_soft(&beam, 24, gradient(0, 520, &[LAMPLIGHT.faint(0.26), LAMPLIGHT.faint(0.0)]));
        canvas.glow(at(0, 10), 330, LAMPLIGHT.faint(0.4));
        canvas.fill(&(rect(-3, -900, 6, 840) + round_rect(-13, -100, 26, 36, 6)), PLUM.lit(0.08));
        bulb(canvas, at(0, 6), 25, LAMPLIGHT);
        let dome = mirrored_blob(&[at(0, -76), at(58, -54), at(86, 0), at(86, 0), at(0, 0)]);
        canvas.fill(&dome, gradient(-76, 0, &[shade.shaded(0.55), shade]));
        canvas.fill(&round_rect(-90, -5, 180, 9, 4), shade.lit(0.55));
    });
}

pub fn table_lamp(canvas: &mut PaintCanvas, foot: Point, scale: impl Px) {
    canvas.part(put(foot).scaled(scale), |canvas| {
        canvas.glow(at(0, -120), 300, LAMPLIGHT.faint(0.55));
        canvas
            .fill(&(rect(-5, -100, 10, 100) + oval(at(0, -30), 22, 28) + round_rect(-30, -9, 60, 9, 4)), hex(0x8a5236));
        let shade = polygon(&[at(-36, -170), at(36, -170), at(62, -88), at(-62, -88)]);
        canvas.fill(&(shade.stroke(8) + shade), gradient(-170, -88, &[hex(0xffc978), hex(0xfff4cf)]));
    });
}

/// 600 high at scale 1.
pub fn street_lamp(canvas: &mut PaintCanvas, foot: Point, scale: impl Px) {
    canvas.part(put(foot).scaled(scale), |canvas| {
        let iron = hex(0x2c2447);
        canvas.glow(at(0, -520), 340, LAMPLIGHT.faint(0.6));
        let post = rect(-9, -470, 18, 470) + round_rect(-17, -130, 34, 130, 10) + round_rect(-27, -34, 54, 34, 8);
        canvas.fill(&(post + oval(at(0, -430), 17, 10) + oval(at(0, -140), 21, 10)), iron);
        let glass = polygon(&[at(-46, -566), at(46, -566), at(28, -474), at(-28, -474)]);
        canvas.fill(&glass, radial_gradient(at(0, -518), 70, 90, hex(0xfffdf0), hex(0xffbe5c)));
        let roof = polygon(&[at(-58, -566), at(0, -606), at(58, -566)]);
        canvas.fill(&(glass.stroke(7) + roof.stroke(6) + roof + disc(at(0, -614), 9)), iron);
    });
}

/// Five glowing tubes between two clouds, about 400 wide at scale 1.
pub fn neon_rainbow(canvas: &mut PaintCanvas, foot: Point, scale: impl Px) {
    canvas.part(put(foot).scaled(scale), |canvas| {
        canvas.glow(at(0, -70), 430, hex(0xff9fb0).faint(0.36));
        let tube = |band: usize, width: i32| {
            let point = |step: i32| Point::towards(step as f32 * 15.0) * (176.0 - band as f32 * 25.0);
            line(&(-6..=6).map(point).collect::<Vec<_>>(), width)
        };
        for (band, tint) in RAINBOW.into_iter().enumerate() {
            canvas.fill_soft(&tube(band, 30), 16, tint.faint(0.5));
        }
        for (band, tint) in RAINBOW.into_iter().enumerate() {
            canvas.fill(&tube(band, 16), tint);
            canvas.fill(&tube(band, 5), tint.lit(0.75));
        }
        for x in [-126, 126] {
            let cloud = round_rect(x - 82, -10, 164, 44, 22) + disc(at(x - 26, -8), 31) + disc(at(x + 22, -12), 38);
            canvas.fill_soft(&cloud, 24, CREAM.faint(0.6));
            canvas.fill(&cloud, gradient(-50, 34, &[hex(0xfffaf0), hex(0xffdcd0)]));
        }
    });
}

/// Darkens the corners and the floor, which draws the eye to the faces and sets the subtitles off.
pub fn vignette(canvas: &mut PaintCanvas, strength: f32) {
    let dark = hex(0x1a1030);
    let lamps = |pixel: &[u8; 4]| ease((f32::from(pixel[0]) + f32::from(pixel[1]) - 330.0) / 150.0);
    canvas.dim(&radial_gradient(at(960, 440), 2000, 1350, dark.faint(0.0), dark.faint(strength)), lamps);
}
