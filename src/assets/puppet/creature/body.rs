//! The torso from any side, and what it wears.

use super::Puppet;
use super::design::Top;
use crate::assets::puppet::curve::{cos, mix, sin};
use crate::assets::puppet::paint::{
    PLUM, PaintCanvas, Point, Shape, at, blob, disc, line, mirrored_blob, oval, polygon,
};

/// The height of the hem, below the base of the neck.
pub const HEM: f32 = 420.0;

/// Half the torso's width at a height, as it is seen.
fn half_width(puppet: &Puppet, y: f32) -> f32 {
    let depth = mix(1.0, 0.86, sin(puppet.body) * sin(puppet.body));
    puppet.design.girth * depth * mix(0.8, 1.0, (y / 330.0).clamp(0.0, 1.0).sqrt())
}

/// A point of the cloth, `bearing` degrees round from the breastbone. What is out of view lies on the edge.
pub fn on_torso(puppet: &Puppet, bearing: f32, y: f32) -> Point {
    let turn = (puppet.body + bearing).clamp(-90.0, 90.0);
    at(sin(turn) * half_width(puppet, y), y)
}

pub fn torso(canvas: &mut PaintCanvas, puppet: &Puppet) {
    let edge = |y: f32| at(half_width(puppet, y), y);
    let neck = at(66, -12);
    let shoulder = edge(62.0) - at(16, 0);
    let hip = edge(HEM - 26.0);
    let outline = mirrored_blob(&[
        at(0, -24),
        neck,
        shoulder,
        edge(180.0),
        edge(300.0),
        hip,
        at(hip.x * 0.7, HEM + 6.0),
        at(0, HEM + 14.0),
    ]);
    canvas.patterned(&outline, puppet.design.cloth, 52, |canvas| {
        match puppet.design.top {
            Top::Stripes => {
                canvas.fill(&(0..4).map(|row| hoop(134.0 + row as f32 * 68.0, 25.0)).collect(), puppet.design.stripe())
            }
            Top::Cardigan => cardigan(canvas, puppet),
            Top::Zigzag => zigzag(canvas, puppet),
            Top::Spots => spots(canvas, puppet),
        }
        canvas.fill(&hoop(HEM + 6.0, 44.0), puppet.design.cloth.shaded(0.3));
        canvas.fill_soft(&oval(at(-14, 40), 150, 72), 10, PLUM.faint(0.22));
    });
}

/// A band round the body, which sags because it is seen from a little above.
fn hoop(y: f32, width: f32) -> Shape {
    line(&[at(-215, y - 30.0), at(-115, y - 2.0), at(0, y + 6.0), at(115, y - 2.0), at(215, y - 30.0)], width)
}

/// The points of a ring of `count` round the torso that are in view, with their numbers.
fn ring(puppet: &Puppet, count: i32, y: f32) -> impl Iterator<Item = (i32, Point)> {
    (-count..=count).filter_map(move |step| {
        let bearing = step as f32 * 360.0 / count as f32;
        let turn = puppet.body + bearing;
        (turn.abs() < 105.0).then(|| (step, on_torso(puppet, bearing, y) + at(0, 20.0 * cos(turn))))
    })
}

fn zigzag(canvas: &mut PaintCanvas, puppet: &Puppet) {
    canvas.fill(&hoop(224.0, 104.0), puppet.design.trim);
    let points: Vec<_> = ring(puppet, 24, 208.0).map(|(step, point)| point + at(0, (step & 1) * 40 - 20)).collect();
    canvas.fill(&points.windows(2).map(|ends| line(ends, 14)).collect(), puppet.design.cloth.shaded(0.2));
}

fn spots(canvas: &mut PaintCanvas, puppet: &Puppet) {
    let rows = (0..6).flat_map(|row| {
        ring(puppet, 20, 100.0 + row as f32 * 58.0).filter(move |(step, _)| (step + row) & 1 == 0).map(|spot| spot.1)
    });
    canvas.fill(&rows.map(|centre| disc(centre, 14)).collect(), puppet.design.stripe());
}

fn cardigan(canvas: &mut PaintCanvas, puppet: &Puppet) {
    if puppet.body.abs() > 100.0 {
        return;
    }
    let design = puppet.design;
    let point = |bearing, y| on_torso(puppet, bearing, y);
    let left = point(-42.0, 0.0);
    let right = point(42.0, 0.0);
    let meeting = point(0.0, 210.0);
    let left_bow = point(-27.0, 120.0);
    let right_bow = point(27.0, 120.0);
    canvas
        .fill(&polygon(&[left - at(0, 40), left, left_bow, meeting, right_bow, right, right - at(0, 40)]), design.trim);
    let band = line(&[left, left_bow, meeting], 24)
        + line(&[right, right_bow, meeting], 24)
        + line(&[meeting, point(0.0, 340.0), point(0.0, HEM + 20.0)], 30);
    canvas.fill(&band.stroke(7), design.cloth.shaded(0.9));
    canvas.fill(&band, design.cloth.lit(0.22));
    canvas.fill(
        &[236.0, 296.0, 356.0].into_iter().map(|y| disc(point(0.0, y), 10)).collect(),
        design.hair.mix(PLUM, 0.4),
    );
    for side in [-1.0, 1.0] {
        let pocket = [point(side * 26.0, 322.0), point(side * 42.0, 321.0), point(side * 58.0, 314.0)];
        canvas.fill(&line(&pocket, 13), design.cloth.shaded(0.4));
    }
}

/// A scarf or a rolled collar, which joins the head to the body.
pub fn neckwear(canvas: &mut PaintCanvas, puppet: &Puppet) {
    let trim = puppet.design.trim;
    let crease = puppet.design.trim.shaded(0.45);
    if !puppet.design.scarf {
        let collar = mirrored_blob(&[at(0, -50), at(80, -46), at(92, 0), at(82, 38), at(0, 56)]);
        return canvas.patterned(&collar, trim, 20, |canvas| {
            let ribs = ring(puppet, 20, 0.0).map(|(_, rib)| line(&[at(rib.x * 0.72, -30), at(rib.x * 0.72, 70)], 5));
            canvas.fill(&ribs.collect(), crease);
        });
    }
    if cos(puppet.body + 14.0) > -0.1 {
        let knot = on_torso(puppet, 14.0, 40.0);
        let swing = 4.0 * puppet.instant.sway(1.0);
        let left = at(-22.0 + swing, 214);
        let right = at(58.0 + swing, 200);
        let end = [at(-36, 0), at(-32, 110), left, left, right, right, at(44, 100), at(26, 0)];
        canvas.patterned(&blob(&end.map(|point| knot + point)), trim, 16, |canvas| {
            let bar = |y: i32| line(&[knot + at(-50, y + 9), knot + at(70, y - 9)], 11);
            canvas.fill(&(bar(156) + bar(180)), trim.shaded(0.6));
        });
    }
    let wrap = mirrored_blob(&[at(0, -50), at(104, -44), at(132, 4), at(108, 54), at(0, 80)]);
    canvas.patterned(&wrap, trim, 22, |canvas| {
        canvas.fill(&(line(&[at(-118, 2), at(-50, 40), at(40, 48)], 6) + line(&[at(50, 30), at(116, 4)], 6)), crease);
    });
}
