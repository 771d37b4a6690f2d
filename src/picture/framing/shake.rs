//! A camera shake: a slight enlargement about a point that jumps around.
//!
//! The point stays inside the frame, so the picture's edge never comes into view.

use std::time::Duration;

use crate::base::rect::Rect;
use crate::picture::transform::Transform;

/// The enlargement at the start. The picture swings by as much of the frame as this adds to it.
const STRONGEST: f32 = 1.06;
const JOLTS_A_SECOND: f64 = 15.0;

/// Where the point goes, across and down, in shares of its room. The lengths differ so that the path seldom repeats.
const PATHS: [&[f32]; 2] =
    [&[0.0, 1.0, 0.1, 0.8, 0.0, 0.9, 0.3, 1.0, 0.2, 0.7], &[0.9, 0.3, 0.0, 1.0, 0.6, 0.1, 0.8, 0.2, 1.0, 0.5, 0.0]];

/// What a shake does at `time` into its shot, when `done` of the shot is done. It keeps `heads` in the frame.
pub fn shake(time: Duration, done: f32, frame: [f32; 2], heads: Option<Rect>) -> Transform {
    let jolts = time.as_secs_f64() * JOLTS_A_SECOND;
    let spans = heads.map(|heads| [[heads.left, heads.right], [heads.top, heads.bottom]]);
    let pivot = [0, 1].map(|axis| {
        let [first, last] = room_for_pivot(frame[axis], spans.map(|spans| spans[axis]));
        first + (last - first) * along(PATHS[axis], jolts)
    });
    Transform::about(pivot, 1.0 + (STRONGEST - 1.0) * (1.0 - done * done))
}

/// The place on a path, which repeats, after this many jolts.
fn along(path: &[f32], jolts: f64) -> f32 {
    let from = path[jolts as usize % path.len()];
    let to = path[(jolts as usize + 1) % path.len()];
    from + (to - from) * jolts.fract() as f32
}

/// Along a side of this length, the first and last pivot about which the strongest shake keeps the heads whole.
fn room_for_pivot(length: f32, heads: Option<[f32; 2]>) -> [f32; 2] {
    let Some([near, far]) = heads else { return [0.0, length] };
    let first = (far * STRONGEST - length) / (STRONGEST - 1.0);
    let last = near * STRONGEST / (STRONGEST - 1.0);
    // Heads that fill the frame leave no room, and then lose least about their middle.
    let room = if first <= last { [first, last] } else { [(first + last) / 2.0; 2] };
    room.map(|pivot| pivot.clamp(0.0, length))
}
