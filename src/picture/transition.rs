//! Mixes the two finished pictures of a dissolve or a wipe. It is the same for both compositors.

use super::scene::{Transition, WHOLE, mix};
use crate::base::yuv::{Yuv709Frame, Yuv709Target};

/// A wipe's soft edge is this many times narrower than the frame.
const EDGES_IN_WIDTH: f64 = 24.0;

/// Mixes `next` into the picture that `target` holds.
pub fn mix_in(target: &mut Yuv709Target, next: &Yuv709Frame, transition: Transition) {
    let shares = next.planes.each_ref().map(|plane| column_shares(transition, plane.size.width));
    target.each_row(|plane, y, row| {
        for ((first, &second), &share) in row.iter_mut().zip(next.planes[plane].row(y)).zip(&shares[plane]) {
            *first = mix(*first, second, share);
        }
    });
}

/// How much of the next picture each column shows, out of [`WHOLE`].
fn column_shares(transition: Transition, width: u32) -> Vec<u16> {
    let done = match transition {
        Transition::Dissolve(share) => return vec![share; width as usize],
        Transition::Wipe(done) => f64::from(done),
    };
    // The edge starts wholly to the left of the frame, and ends wholly to its right.
    let front = done / f64::from(u16::MAX) * (EDGES_IN_WIDTH + 1.0);
    let share = |x: u32| (front - EDGES_IN_WIDTH * (f64::from(x) + 0.5) / f64::from(width)).clamp(0.0, 1.0);
    (0..width).map(|x| (share(x) * f64::from(WHOLE)).round() as u16).collect()
}
