//! The shapes of fades, from plain arithmetic, so that they are the same on every machine.

/// A quarter of a sine, near enough: two that cross keep a steady power.
pub fn fade(done: u64, length: u64) -> f32 {
    let x = done as f32 / length as f32;
    x * (3.0 - x * x) / 2.0
}

/// From 0 to 1, flat at both ends.
pub fn ease(x: f32) -> f32 {
    x * x * (3.0 - 2.0 * x)
}
