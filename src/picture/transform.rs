//! A change of size and place that keeps shapes.

use std::hash::{Hash, Hasher};

/// Scaled, then shifted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    pub scale: f32,
    pub shift: [f32; 2],
}

impl Transform {
    pub const NONE: Self = Self { scale: 1.0, shift: [0.0; 2] };

    pub fn about(pivot: [f32; 2], scale: f32) -> Self {
        Self { scale, shift: pivot.map(|at| at - at * scale) }
    }

    /// This, and then `next`.
    pub fn then(self, next: Self) -> Self {
        Self {
            scale: self.scale * next.scale,
            shift: [0, 1].map(|axis| self.shift[axis] * next.scale + next.shift[axis]),
        }
    }
}

impl Hash for Transform {
    fn hash<H: Hasher>(&self, state: &mut H) {
        [self.scale, self.shift[0], self.shift[1]].map(f32::to_bits).hash(state);
    }
}
