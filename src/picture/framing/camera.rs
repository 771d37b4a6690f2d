//! A camera move, held back where it would crop a head.

use std::time::Duration;

use super::head_position::{LEAST_HEADROOM, MARGIN, MOST_HEADROOM};
use super::shake::shake;
use crate::base::rect::Rect;
use crate::base::units::Size;
use crate::model::timeline::{Camera, Lens};
use crate::picture::transform::Transform;

/// A group that leaves no room for this much enlargement is given up for its speakers. A pan needs this much.
const SMALLEST_MOVE: f32 = 1.15;

/// A head in the frame's pixels, with the camera at rest.
#[derive(Clone, Copy, Debug)]
pub struct Subject {
    /// All that it covers as it moves.
    pub reach: Rect,
    /// Its top when it is at its lowest.
    pub lowest_top: f32,
    pub nearness: f32,
    pub speaks: bool,
}

pub struct FramedCamera {
    camera: Camera,
    frame: [f32; 2],
    subjects: Vec<Subject>,
}

impl FramedCamera {
    /// With no subjects, the move is left as it is.
    pub fn new(camera: Camera, subjects: Vec<Subject>, size: Size) -> Self {
        let mut framed = Self { camera, frame: [size.width as f32, size.height as f32], subjects };
        // Keeping everyone in view keeps the picture still when the turn to speak passes.
        if framed.most_enlargement() < SMALLEST_MOVE && framed.subjects.iter().any(|subject| subject.speaks) {
            framed.subjects.retain(|subject| subject.speaks);
        }
        if framed.subjects.is_empty() {
            return framed;
        }
        let mut from = framed.aimed(framed.limited(camera.from));
        let mut to = framed.aimed(framed.limited(camera.to));
        // At rest the pivot has no effect, and with the other end's the move is straight.
        if from.enlargement(1.0) == 1.0 {
            from.pivot = to.pivot;
        } else if to.enlargement(1.0) == 1.0 {
            to.pivot = from.pivot;
        }
        Self { camera: Camera { from, to, ..camera }, ..framed }
    }

    /// How much a layer is enlarged when `done` of the move is done.
    pub fn enlargement(&self, nearness: f32, done: f32) -> f32 {
        mix(self.camera.from.enlargement(nearness), self.camera.to.enlargement(nearness), done)
    }

    /// What the camera does to a layer when `done` of the move is done.
    pub fn transform(&self, nearness: f32, done: f32) -> Transform {
        let Camera { from, to, .. } = self.camera;
        let pivot = [0, 1].map(|axis| self.frame[axis] * mix(from.pivot[axis], to.pivot[axis], done));
        let pivot = self.keeping_heads_whole(pivot, |nearness| self.enlargement(nearness, done));
        Transform::about(pivot, self.enlargement(nearness, done))
    }

    /// What a shake then does to all layers alike, at `time` into the shot.
    pub fn shake(&self, time: Duration, done: f32) -> Transform {
        if !self.camera.shake {
            return Transform::NONE;
        }
        let seen = |&Subject { reach, nearness, .. }: &Subject| {
            let Transform { scale, shift: [x, y] } = self.transform(nearness, done);
            Rect {
                left: reach.left * scale + x,
                top: reach.top * scale + y,
                right: reach.right * scale + x,
                bottom: reach.bottom * scale + y,
            }
        };
        shake(time, done, self.frame, self.subjects.iter().map(seen).reduce(Rect::union))
    }

    /// Where a head may go: within the margins, or where it already is at rest.
    fn room_for(&self, reach: Rect) -> Rect {
        let [width, height] = self.frame;
        let within_margins = Rect {
            left: MARGIN * width,
            top: LEAST_HEADROOM * height,
            right: (1.0 - MARGIN) * width,
            bottom: (1.0 - MARGIN) * height,
        };
        within_margins.union(reach)
    }

    fn most_enlargement(&self) -> f32 {
        let Some(all) = self.subjects.iter().map(|subject| subject.reach).reduce(Rect::union) else {
            return f32::INFINITY;
        };
        let room = self.room_for(all);
        (room.width() / all.width()).min(room.height() / all.height())
    }

    fn limited(&self, lens: Lens) -> Lens {
        let most = self.most_enlargement();
        let nearness = self.subjects.iter().map(|subject| subject.nearness).fold(f32::EPSILON, f32::max);
        let zoom = lens.zoom.min(most);
        Lens { zoom, dolly: lens.dolly.min((most / zoom - 1.0) / nearness), ..lens }
    }

    fn aimed(&self, lens: Lens) -> Lens {
        let pivot = [0, 1].map(|axis| self.frame[axis] * lens.pivot[axis]);
        let pivot = self.keeping_heads_whole(pivot, |nearness| lens.enlargement(nearness));
        Lens { pivot: [0, 1].map(|axis| pivot[axis] / self.frame[axis]), ..lens }
    }

    /// The nearest pivot about which the heads stay in the frame. It is in the frame too, so no edge comes into view.
    fn keeping_heads_whole(&self, [mut x, mut y]: [f32; 2], enlargement: impl Fn(f32) -> f32) -> [f32; 2] {
        let enlarged = self.subjects.iter().map(|subject| (subject, enlargement(subject.nearness)));
        let enlarged = enlarged.filter(|(_, scale)| *scale > 1.0);
        // The pivot about which an enlargement takes the point `at` to `to`.
        let taking = |at: f32, to: f32, scale: f32| (at * scale - to) / (scale - 1.0);
        for (subject, scale) in enlarged.clone() {
            let most = subject.lowest_top.max(MOST_HEADROOM * self.frame[1]);
            y = y.max(taking(subject.lowest_top, most, scale));
        }
        for (&Subject { reach, .. }, scale) in enlarged {
            let room = self.room_for(reach);
            x = x.max(taking(reach.right, room.right, scale)).min(taking(reach.left, room.left, scale));
            y = y.max(taking(reach.bottom, room.bottom, scale)).min(taking(reach.top, room.top, scale));
        }
        [x.clamp(0.0, self.frame[0]), y.clamp(0.0, self.frame[1])]
    }
}

pub fn mix(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}
