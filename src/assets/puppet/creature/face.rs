//! Eyes, brows, nose and mouth, set on a round head so that they turn with it.

use super::Puppet;
use super::expression::Sign;
use crate::assets::puppet::curve::{cos, mix, sin};
use crate::assets::puppet::paint::{
    PLUM, PaintCanvas, Point, Shape, Tint, at, blob, disc, hex, line, mirrored_blob, oval, put, rect, round_rect,
};

const WHITE: Tint = hex(0xfffdf8);
/// Half an eye's width and height.
const EYE: Point = Point { x: 43.0, y: 52.0 };
const EYE_LEVEL: f32 = -12.0;
/// Degrees round the head from the nose to each eye.
const EYE_BEARING: f32 = 26.0;

/// Where a feature lies, `bearing` degrees round from the nose, and the share of its width that is seen.
fn on_head(puppet: &Puppet, bearing: f32, y: f32) -> Option<(Point, f32)> {
    // Features turn a little less than the head does, which keeps an eye readable in profile.
    let turn = puppet.head * 0.9 + bearing;
    let seen = cos(turn);
    (seen > 0.12).then(|| (at(sin(turn) * puppet.design.head.x * 0.86, y), mix(seen, 1.0, 0.5)))
}

/// Paints a feature on each side that is in view. Its own x runs from the nose outward.
fn pair(canvas: &mut PaintCanvas, puppet: &Puppet, bearing: f32, y: f32, paint: impl Fn(&mut PaintCanvas, f32)) {
    for side in [1.0, -1.0] {
        if let Some((centre, width)) = on_head(puppet, side * bearing, y) {
            canvas.part(put(centre).stretched(side * width, 1), |canvas| paint(canvas, side));
        }
    }
}

pub fn cheeks(canvas: &mut PaintCanvas, puppet: &Puppet) {
    let blush = puppet.expression.blush + puppet.expression.squint;
    pair(canvas, puppet, 50.0, 62.0, |canvas, _| {
        canvas.fill_soft(&oval(at(0, 0), 40, 25), 10, hex(0xf4587a).faint(blush));
        if puppet.design.freckles {
            let freckles = disc(at(-15, -3), 4) + disc(at(3, 8), 4) + disc(at(14, -7), 4);
            canvas.fill(&freckles, puppet.design.fur.shaded(0.85));
        }
    });
    if puppet.expression.sign == Some(Sign::Fume) {
        canvas.fill_soft(&oval(at(sin(puppet.head) * 90.0, -120), 230, 120), 50, hex(0xe8384f).faint(0.42));
    }
}

pub fn features(canvas: &mut PaintCanvas, puppet: &Puppet) {
    pair(canvas, puppet, EYE_BEARING, EYE_LEVEL, |canvas, side| eye(canvas, puppet, side));
    let centre = at(sin(puppet.head) * (puppet.design.head.x - 26.0), puppet.design.head.y * 0.42 + 26.0);
    canvas.part(put(centre).stretched(mix(cos(puppet.head), 1.0, 0.75), 1), |canvas| mouth(canvas, puppet));
    if puppet.expression.sign == Some(Sign::Tear) {
        let near = if sin(puppet.head) < 0.0 { 1.0 } else { -1.0 };
        if let Some((centre, _)) = on_head(puppet, near * (EYE_BEARING + 11.0), 72.0) {
            droplet(canvas, centre + at(0, 14.0 * puppet.instant.swell(1.0)), 0.95);
        }
    }
}

fn eye(canvas: &mut PaintCanvas, puppet: &Puppet, side: f32) {
    let expression = &puppet.expression;
    let fur = puppet.design.fur;
    let Point { x: width, y: height } = EYE * expression.eye_size;
    let skewed = (side * expression.brow_skew * 0.01).max(0.0);
    let shut = mix(expression.lid + skewed, 0.9, puppet.instant.blink);
    if shut > 0.85 {
        let bow = if expression.squint > 0.15 { -24.0 } else { 16.0 };
        return canvas.fill(&line(&[at(4.0 - width, 12), at(0, 12.0 + bow), at(width - 2.0, 12)], 10), PLUM);
    }
    let ball = oval(at(0, 0), width, height);
    let lid = height * (2.0 * shut - 1.0);
    let slant = expression.brow_slant * 0.62;
    let tilted = (shut * 5.0).min(1.0);
    let upper = [at(-width - 12.0, lid - slant * tilted), at(0, lid - 9.0), at(width + 12.0, lid + slant * tilted)];
    let floor = height * (1.0 - 2.0 * expression.squint) + 5.0;
    let lower = [at(width + 12.0, floor + 7.0), at(0, floor), at(-width - 12.0, floor + 7.0)];
    let opening =
        blob(&[upper[0], upper[0], upper[1], upper[2], upper[2], lower[0], lower[0], lower[1], lower[2], lower[2]]);
    let socket = oval(at(0, -1), width + 4.5, height + 5.5);

    if shut > 0.1 {
        canvas.within(&rect(-70, -80, 140, 80.0 + lid + slant.abs()), |canvas| canvas.fill(&socket, fur.shaded(0.36)));
    }
    canvas.within(&opening, |canvas| {
        canvas.fill(&socket, PLUM);
        canvas.fill(&ball, WHITE);
        canvas.within(&ball, |canvas| {
            canvas.fill(&line(&upper, 34), hex(0xd9d2e8));
            // The pupils and their glints are not mirrored with the eye.
            let centre = expression.gaze + at(sin(puppet.head) * 17.0 - side * 4.0, 3);
            canvas.part(put(at(side * centre.x, centre.y)).stretched(side, 1).scaled(expression.pupil), |canvas| {
                canvas.fill(&oval(at(0, 0), 30, 37), PLUM);
                canvas.fill(&oval(at(-1, 17), 20, 14), puppet.design.hair.lit(0.08));
                canvas.fill(&oval(at(0, -1), 19, 23), PLUM);
                canvas.fill(&(disc(at(9, -12), 9.5) + disc(at(-11, 13), 4.5)), WHITE);
            });
        });
    });
    canvas.within(&oval(at(0, -1), width + 4.0, height + 5.0), |canvas| {
        canvas.fill(&(line(&upper, 10) + line(&lower, 7)), PLUM);
    });
}

pub fn brows(canvas: &mut PaintCanvas, puppet: &Puppet, skull: &Shape) {
    let expression = &puppet.expression;
    let level = EYE_LEVEL - EYE.y - 27.0 - expression.brow_lift - 4.0 * puppet.instant.swell(2.0);
    canvas.within(&(skull.clone() + skull.stroke(22)), |canvas| {
        pair(canvas, puppet, EYE_BEARING - 2.0, level, |canvas, side| {
            let raise = -side * expression.brow_skew;
            let slant = expression.brow_slant;
            let bow = 9.0 - slant.abs() * 0.32 + raise * 0.3;
            let points = [at(-30, -slant * 0.6), at(0, -bow), at(32, slant * 0.4 + 3.0)];
            let brow = line(&points, 14).placed(put(at(0, -raise * 0.7)));
            canvas.fill(&brow, puppet.design.hair.mix(PLUM, 0.45));
        });
    });
}

pub fn glasses(canvas: &mut PaintCanvas, puppet: &Puppet) {
    if !puppet.design.glasses {
        return;
    }
    let frame = hex(0x5b2f4d);
    for side in [1.0, -1.0] {
        let Some((centre, width)) = on_head(puppet, side * (EYE_BEARING + 1.0), EYE_LEVEL + 4.0) else { continue };
        let across = 63.0 * width;
        let lens = oval(centre, across, 65);
        canvas.fill(&lens, WHITE.faint(0.13));
        canvas.fill(&lens.stroke(8), frame);
        let inner = centre + at(-side * across, -8);
        let outer = centre + at(side * across, -12);
        let middle = at(sin(puppet.head * 0.9) * puppet.design.head.x * 0.86, EYE_LEVEL - 10.0);
        if (middle.x - inner.x) * side < 0.0 {
            canvas.fill(&line(&[inner, middle], 8), frame);
        }
        let temple = at(sin(puppet.head + side * 90.0) * puppet.design.head.x * 0.93, EYE_LEVEL - 22.0);
        if (temple.x - outer.x) * side > 0.0 {
            canvas.fill(&line(&[outer, temple], 8), frame);
        }
    }
}

pub fn nose(canvas: &mut PaintCanvas, puppet: &Puppet) {
    let centre = at(sin(puppet.head) * (puppet.design.head.x + 22.0), puppet.design.head.y * 0.42 - 24.0);
    canvas.part(put(centre).stretched(mix(cos(puppet.head).abs(), 1.0, 0.7), 1), |canvas| {
        canvas
            .fill(&mirrored_blob(&[at(0, -18), at(25, -13), at(24, 5), at(0, 20)]), puppet.design.hair.mix(PLUM, 0.55));
        canvas.fill(&oval(at(7, -8), 10, 5), WHITE.faint(0.6));
    });
}

fn mouth(canvas: &mut PaintCanvas, puppet: &Puppet) {
    let expression = &puppet.expression;
    let open = puppet.instant.mouth_open;
    let width = mix(expression.mouth_width, 48.0, open * 0.4);
    let corner = |side: f32| at(side * width, -expression.smile * 0.55 + side * expression.smirk);
    let left = corner(-1.0);
    let right = corner(1.0);
    if open < 0.05 {
        let middle = at(0, expression.smile * 0.45);
        return canvas.fill(&line(&[left, middle, right], 8.5).placed(put(at(0, 6))), PLUM);
    }
    let top = expression.smile.min(10.0) * 0.4 - 9.0 * open;
    let bottom = top + 14.0 + (44.0 + expression.smile.max(0.0) * 0.4) * open;
    let jaw = |side: f32| at(side * width * 0.68, mix(corner(side).y, bottom, 0.76));
    let lip = |side: f32| at(side * width * 0.62, mix(corner(side).y, top, 0.8) - 2.0);
    let gape = blob(&[left, lip(-1.0), at(0, top), lip(1.0), right, jaw(1.0), at(0, bottom), jaw(-1.0)]);
    canvas.fill(&gape, hex(0x64203c));
    canvas.within(&gape, |canvas| {
        canvas.fill(&oval(at(-5, bottom + 2.0), width * 0.62, 10.0 + 16.0 * open), hex(0xf0788a));
        canvas.fill(&round_rect(-width * 0.7, top - 30.0, width * 1.4, 36.0 + 8.0 * open, 9), WHITE);
    });
    canvas.fill(&gape.stroke(6.5), PLUM);
}

pub fn droplet(canvas: &mut PaintCanvas, centre: Point, size: f32) {
    canvas.part(put(centre).scaled(size), |canvas| {
        let drop = mirrored_blob(&[at(0, -30), at(0, -30), at(15, 0), at(12, 15), at(0, 20)]);
        canvas.fill(&drop.stroke(6), hex(0x3a6fb8));
        canvas.fill(&drop, hex(0xb5ecff));
        canvas.fill(&oval(at(5, 5), 3.5, 6), WHITE);
    });
}
