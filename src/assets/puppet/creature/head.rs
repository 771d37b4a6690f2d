//! The head from any side: skull, muzzle, ears and whatever grows on top.

use super::design::Crown;
use super::expression::Sign;
use super::{Puppet, face};
use crate::assets::puppet::curve::{cos, mix, sin};
use crate::assets::puppet::paint::{
    CREAM, PaintCanvas, Point, Shape, at, blob, disc, hex, line, mirrored_blob, oval, polygon, put,
};

/// Paints the head around the origin.
pub fn paint(canvas: &mut PaintCanvas, puppet: &Puppet) {
    let design = puppet.design;
    let heading = puppet.head;
    let Point { x: width, y: height } = design.head;
    let in_front = |side: f32| -side * sin(heading) > 0.7 || (cos(heading) < -0.3 && -side * sin(heading) > 0.0);
    let faces_us = cos(heading) > -0.3;

    for side in [1.0, -1.0] {
        if !in_front(side) {
            ear(canvas, puppet, side);
        }
    }
    stalks(canvas, puppet);
    if !faces_us {
        face::nose(canvas, puppet);
    }
    let half = [(0.0, -1.0), (0.56, -0.86), (0.9, -0.36), (1.0, 0.26), (0.86, 0.72), (0.46, 0.95), (0.0, 1.0)];
    let muzzle = at(sin(heading) * (width - 58.0), height * 0.42);
    let skull = mirrored_blob(&half.map(|(x, y)| at(x * width, y * height))) + oval(muzzle, 98, 80);
    canvas.patterned(&skull, design.fur, 40, |canvas| {
        if faces_us {
            canvas.fill(&oval(muzzle + at(sin(heading) * 22.0, 20), 100.0 + 18.0 * cos(heading), 88), design.pale());
            face::cheeks(canvas, puppet);
        }
        canvas.fill(&hair(puppet).placed(put(at(-6, 13))), design.fur.shaded(0.35));
        mane(canvas, puppet);
    });
    if faces_us {
        canvas.within(&skull, |canvas| face::features(canvas, puppet));
    }
    canvas.solid(&hair(puppet), design.hair, 16);
    if faces_us {
        face::brows(canvas, puppet, &skull);
        face::glasses(canvas, puppet);
        face::nose(canvas, puppet);
    }
    for side in [1.0, -1.0] {
        if in_front(side) {
            ear(canvas, puppet, side);
        }
    }
    if let Some(sign) = puppet.expression.sign.filter(|_| faces_us) {
        mood_sign(canvas, puppet, sign);
    }
}

/// How far out a thing on one side of the head appears, from -1 to 1. It sits a little to the back.
fn sideways_offset(heading: f32, side: f32) -> f32 {
    let turn = cos(heading);
    (side * turn * (1.5 - 0.5 * turn * turn) - 0.42 * sin(heading)).clamp(-1.0, 1.0)
}

fn ear(canvas: &mut PaintCanvas, puppet: &Puppet, side: f32) {
    let design = puppet.design;
    let expression = &puppet.expression;
    let ears = puppet.design.ears;
    let hanging = ears.lean > 90.0;
    let cocked = side * expression.brow_skew * 0.7 + puppet.instant.twitch() * 7.0;
    let lean = (ears.lean + expression.droop * if hanging { 0.6 } else { 1.0 } + cocked).min(160.0);
    let out = sideways_offset(puppet.head, side);
    let root = at(out * sin(ears.root) * design.head.x * 0.84, -cos(ears.root) * design.head.y * 0.84);
    let direction = at(out * sin(lean), -cos(lean));
    let length = ears.length * mix(direction.length(), 1.0, 0.6);
    let width = ears.width;
    let outline = |length: f32, width: f32| {
        let waist = at(width, -length * mix(0.36, 0.55, ears.roundness));
        let shoulder = at(width * mix(0.5, 0.72, ears.roundness), -length * mix(0.76, 0.88, ears.roundness));
        mirrored_blob(&[at(0, 10), at(width * 0.55, -length * 0.06), waist, shoulder, at(0, -length)])
    };
    canvas.part(put(root).pointing(direction), |canvas| {
        let tint = if hanging { design.hair.mix(design.fur, 0.3) } else { design.fur };
        canvas.patterned(&outline(length, width), tint, 18, |canvas| {
            if !hanging && cos(puppet.head) > -0.3 {
                let inner = outline(length * 0.66, width * 0.56).placed(put(at(0, -length * 0.17)));
                canvas.fill(&inner, design.fur.mix(hex(0xe8607a), 0.6));
            }
        });
    });
}

/// Horns, feelers or a sprout, which rise from behind the hair.
fn stalks(canvas: &mut PaintCanvas, puppet: &Puppet) {
    let design = puppet.design;
    let droop = puppet.expression.droop + 9.0 * puppet.instant.twitch();
    let far = sin(puppet.head).signum();
    for side in [far, -far] {
        let out = side * cos(puppet.head);
        let root = at(
            out * 100.0 - 20.0 * sin(puppet.head),
            34.0 - design.head.y - 30.0 * sin(puppet.head) * sin(puppet.head),
        );
        match design.crown {
            Crown::Horns => canvas.part(put(root).turned(out * 24.0 - 8.0 * sin(puppet.head)), |canvas| {
                let horn = mirrored_blob(&[at(0, 10), at(30, -6), at(27, -62), at(13, -104), at(0, -112)]);
                canvas.patterned(&horn, CREAM, 14, |canvas| {
                    let ring = |y: i32| line(&[at(-34, y), at(0, y + 7), at(34, y)], 7);
                    canvas.fill(&(ring(-56) + ring(-82)), hex(0xe6c49c));
                });
            }),
            Crown::Feelers => {
                let bend = out * (30.0 + droop * 1.3) + sin(puppet.head) * (14.0 + droop * 0.6);
                let root = at(root.x * 0.62 + 26.0 * sin(puppet.head), 20.0 - design.head.y);
                let knee = root + Point::towards(bend * 0.3) * 72.0;
                let tip = knee + Point::towards(bend * 1.2) * 58.0;
                canvas.solid(&line(&[root, knee, tip], 9), design.hair, 3);
                canvas.solid(&disc(tip, 21), hex(0xffd873), 10);
            }
            Crown::Sprout => {
                let leaf = mirrored_blob(&[at(0, 0), at(7, -40), at(27, -84), at(0, -132), at(0, -132)]);
                let placing = put(at(0, 20.0 - design.head.y)).turned(side * (26.0 + droop * 0.5));
                canvas.solid(&leaf.placed(placing), hex(0x79bd6a), 12);
            }
            Crown::Quiff | Crown::Curls => {}
        }
    }
}

fn hair(puppet: &Puppet) -> Shape {
    let forward = sin(puppet.head);
    let top = -puppet.design.head.y;
    let shape = match puppet.design.crown {
        Crown::Horns | Crown::Curls => {
            [(-66, 20, 34), (-30, -6, 41), (22, -8, 39), (60, 18, 32), (18, 28, 32), (-26, 32, 30)]
                .into_iter()
                .map(|(x, y, radius)| disc(at(x, y), radius))
                .collect()
        }
        Crown::Quiff | Crown::Feelers | Crown::Sprout => {
            let lock = |x: i32, lean: i32, size: f32| {
                let outline = [at(-26, 0), at(-22, -44), at(24, -84), at(24, -84), at(22, -44), at(28, 0), at(0, 16)];
                blob(&outline).placed(put(at(x, 26)).turned(lean).scaled(size))
            };
            let size = if puppet.design.crown == Crown::Quiff { 1.25 } else { 0.85 };
            let locks = lock(-34, -44, 0.8 * size) + lock(-4, -10, size) + lock(28, 30, 0.85 * size);
            locks.placed(put(at(0, 0)).stretched(if forward < 0.0 { -1 } else { 1 }, 1))
        }
    };
    shape.placed(put(at(forward * 44.0, top - 12.0)).turned(forward * 12.0))
}

/// Hair that runs from the crown down the back of the head.
fn mane(canvas: &mut PaintCanvas, puppet: &Puppet) {
    if cos(puppet.head) > 0.55 {
        return;
    }
    let head = puppet.design.head;
    let back = -sin(puppet.head);
    let tufts = (0..6).flat_map(|row| {
        let down = row as f32 * 21.0 + 8.0;
        let breadth = 46.0 - row as f32 * 8.0;
        let centre = at(back * sin(down) * head.x * mix(0.98, 1.3, cos(puppet.head).max(0.0)), -cos(down) * head.y);
        [-1.0, 1.0].map(|side| disc(centre + at(side * breadth * cos(puppet.head), 0), 48 - row * 2))
    });
    canvas.solid(&tufts.collect(), puppet.design.hair, 16);
}

/// The signs that hang in the air by the head, or on its brow.
fn mood_sign(canvas: &mut PaintCanvas, puppet: &Puppet, sign: Sign) {
    let head = puppet.design.head;
    let pulse = puppet.instant.swell(2.0);
    let ahead = if sin(puppet.head) < -0.1 { -1.0 } else { 1.0 };
    canvas.part(put(at(0, 0)).stretched(ahead, 1), |canvas| match sign {
        Sign::Sparkle => {
            let point = |step: i32| Point::towards(step as f32 * 45.0) * if step % 2 == 0 { 34.0 } else { 11.0 };
            let star = polygon(&(0..8).map(point).collect::<Vec<_>>());
            for (place, size) in [(at(84, -20), 0.8 + 0.25 * pulse), (at(126, 34), 0.65 - 0.2 * pulse)] {
                canvas.solid(&star.clone().placed(put(at(head.x, 0) + place).scaled(size)), hex(0xffe27a), 4);
            }
        }
        Sign::Notice => {
            for degrees in [62.0, 90.0, 118.0] {
                let ray = |reach: f32| at(head.x + 22.0, 20) + Point::towards(degrees) * (reach + 6.0 * pulse);
                canvas.solid(&line(&[ray(68.0), ray(108.0)], 12), hex(0xffe27a), 4);
            }
        }
        Sign::Fume => {
            canvas.part(put(at(-head.x * 0.44, -head.y * 0.5)).turned(14).scaled(0.9 + 0.2 * pulse), |canvas| {
                for quarter in 0..4 {
                    let vein = line(&[at(10, -31), at(14, -14), at(31, -10)], 10);
                    canvas.fill(&vein.placed(put(at(0, 0)).turned(quarter * 90)), hex(0xd6304a));
                }
            })
        }
        Sign::Sweat => {
            face::droplet(canvas, at(-head.x * 0.46, -head.y * 0.4 + 10.0 * puppet.instant.swell(1.0)), 1.25)
        }
        Sign::Tear => {}
    });
}
