//! Arms and legs: jointed in three dimensions, then flattened for the body's heading.

use super::Puppet;
use super::body::HEM;
use super::design::Top;
use crate::assets::puppet::curve::{cos, ease, mix, sin, wave};
use crate::assets::puppet::paint::{CREAM, PLUM, PaintCanvas, Point, Shape, at, limb, line, mirrored_blob, oval, put};

const UPPER_ARM: f32 = 166.0;
const FOREARM: f32 = 148.0;
const SHIN: f32 = 146.0;
/// The height of the soles, below the base of the neck.
pub const SOLES: f32 = HEM - 40.0 + 2.0 * SHIN + 54.0;

/// The angles of one arm, in degrees. A swing of 0 hangs down, 90 points forward and 180 points up.
#[derive(Clone, Copy, Debug)]
pub struct Arm {
    pub swing: f32,
    /// Away from the body.
    pub splay: f32,
    pub forearm_swing: f32,
    pub forearm_splay: f32,
    /// From 0 for a fist to 1 for spread fingers.
    pub open: f32,
}

impl Arm {
    pub const HANGING: Self = Self { swing: -6.0, splay: 19.0, forearm_swing: 12.0, forearm_splay: 5.0, open: 0.5 };

    /// Nearly straight. `near` runs from -1 for the far arm of a profile to 1 for the near one.
    pub fn raised(degrees: f32, near: f32) -> Self {
        let lift = (degrees.abs() / 150.0).min(1.0);
        let high = ease((degrees - 100.0) / 80.0);
        // The head is so large that an arm which went straight up would vanish behind it or cover the face.
        let swing = degrees + high * near * if near < 0.0 { 52.0 } else { 24.0 };
        let splay = mix(19.0, mix(40.0, 8.0, near.abs()), high);
        let straight = Self { swing, splay, forearm_swing: swing + 4.0, forearm_splay: splay - 6.0, open: 1.0 };
        let bent = Self { swing: degrees - 6.0, forearm_swing: degrees + 16.0, ..Self::HANGING };
        bent.mix(straight, (lift * 3.0).min(1.0))
    }

    pub fn mix(self, other: Self, share: f32) -> Self {
        Self {
            swing: mix(self.swing, other.swing, share),
            splay: mix(self.splay, other.splay, share),
            forearm_swing: mix(self.forearm_swing, other.forearm_swing, share),
            forearm_splay: mix(self.forearm_splay, other.forearm_splay, share),
            open: mix(self.open, other.open, share),
        }
    }
}

/// A bone of unit length on the canvas. `side` is 1 for the puppet's own left and -1 for its right.
fn bone(puppet: &Puppet, side: f32, swing: f32, splay: f32) -> Point {
    let out = side * sin(splay);
    let forward = cos(splay) * sin(swing);
    // Seen from a little above, so that a limb which points at the viewer still has a length.
    let dip = 0.2 * ease(swing.abs() / 90.0) * forward * cos(puppet.body);
    at(out * cos(puppet.body) + forward * sin(puppet.body), cos(splay) * cos(swing) + dip)
}

fn arm_of(puppet: &Puppet, side: f32) -> Arm {
    puppet.arms[usize::from(side < 0.0)]
}

/// When an arm is painted: behind the torso, over it, or over the head too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ArmDepth {
    Behind,
    Beside,
    BeforeHead,
}

pub fn arm_depth(puppet: &Puppet, side: f32) -> ArmDepth {
    let swing = arm_of(puppet, side).swing;
    match 0.15 - side * sin(puppet.body) + 0.25 * sin(swing) * cos(puppet.body) {
        ..0.0 => ArmDepth::Behind,
        0.6.. if swing > 150.0 => ArmDepth::BeforeHead,
        _ => ArmDepth::Beside,
    }
}

pub fn arm(canvas: &mut PaintCanvas, puppet: &Puppet, side: f32) {
    let design = puppet.design;
    let angles = arm_of(puppet, side);
    let shoulder = at(side * design.girth * 0.7 * cos(puppet.body) - 12.0 * sin(puppet.body), 108);
    let elbow = shoulder + bone(puppet, side, angles.swing, angles.splay) * UPPER_ARM;
    let forearm = bone(puppet, side, angles.forearm_swing, angles.forearm_splay);
    let wrist = elbow + forearm * FOREARM;
    let cloth = if arm_depth(puppet, side) == ArmDepth::Behind { design.cloth.shaded(0.18) } else { design.cloth };
    // A curve that only nears the elbow, as a thick sleeve does.
    let bend = elbow + (elbow - shoulder.mix(wrist, 0.5)) * 0.6;
    let along = |share: f32| shoulder.mix(bend, share).mix(bend.mix(wrist, share), share);
    let band = |share: f32, width: i32| {
        let placing = put(along(share)).pointing(along(share - 0.01) - along(share + 0.01));
        line(&[at(-42, -4), at(0, 0), at(42, -4)], width).placed(placing)
    };

    let sleeve = line(&(0..=8).map(|step| along(step as f32 / 8.0)).collect::<Vec<_>>(), 92);
    canvas.patterned(&sleeve, cloth, 26, |canvas| {
        if design.top == Top::Stripes && (wrist - shoulder).length() > 150.0 {
            canvas.fill(&[0.1, 0.29, 0.52, 0.74].into_iter().map(|share| band(share, 23)).collect(), design.stripe());
        }
        canvas.fill(&band(1.0, 70), cloth.shaded(0.3));
    });
    let thumb = -(sin(puppet.body) + 0.3 * side * cos(puppet.body)).signum();
    canvas.part(put(wrist).pointing(forearm).stretched(thumb, 1), |canvas| hand(canvas, puppet, angles.open));
}

/// A paw with three fingers and a thumb, pointing up from the wrist.
fn hand(canvas: &mut PaintCanvas, puppet: &Puppet, open: f32) {
    let palm = at(0, -52);
    let finger = |degrees: f32, reach: f32| limb(palm, 23, palm + Point::towards(degrees) * reach, 16);
    let fan = mix(34.0, 29.0, open);
    let reach = mix(32.0, 62.0, open);
    let fingers: Shape = [-1.0, 0.0, 1.0].into_iter().map(|step| finger(step * fan - 6.0, reach)).collect();
    let fur = puppet.design.fur;
    canvas.patterned(&(oval(palm, 44, 42) + fingers + finger(82.0, mix(32.0, 52.0, open))), fur, 14, |canvas| {
        for step in [-0.5, 0.5] {
            let gap = |reach: f32| palm + Point::towards(step * fan - 6.0) * reach;
            canvas.fill(&line(&[gap(reach * 0.6 + 6.0), gap(reach + 20.0)], 4.5), fur.mix(PLUM, 0.7));
        }
    });
}

pub fn leg(canvas: &mut PaintCanvas, puppet: &Puppet, side: f32) {
    let stride = puppet.instant.stride + if side < 0.0 { 0.5 } else { 0.0 };
    let (swing, bend) = match puppet.walking {
        true => (27.0 * wave(stride), 56.0 * wave(stride + 0.3).max(0.0)),
        false => (0.0, 0.0),
    };
    let hip = at(side * puppet.design.girth * 0.44 * cos(puppet.body) + side * 12.0 * sin(puppet.body), HEM - 40.0);
    let knee = hip + bone(puppet, side, swing + bend * 0.4, 1.0) * SHIN;
    let ankle = knee + bone(puppet, side, swing - bend * 0.6, 1.0) * SHIN;
    let trousers = puppet.design.hair.mix(PLUM, if side * sin(puppet.body) > 0.15 { 0.4 } else { 0.2 });
    canvas.solid(&(limb(hip, 62, knee, 50) + limb(knee, 50, ankle, 42)), trousers, 24);

    let toe = sin(puppet.body) * 30.0 + side * cos(puppet.body) * 12.0;
    let length = 56.0 + 22.0 * sin(puppet.body).abs();
    let shoe = mirrored_blob(&[at(0, -30), at(length * 0.7, -16), at(length, 18), at(length * 0.8, 32), at(0, 33)]);
    canvas.part(put(ankle + at(toe, 18)).turned((bend * 0.4 - swing * 0.5) * sin(puppet.body)), |canvas| {
        canvas.patterned(&shoe, puppet.design.trim, 12, |canvas| {
            canvas.fill(&line(&[at(-90, 30), at(90, 30)], 20), CREAM)
        });
    });
}
