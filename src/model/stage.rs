//! The perspective of the stage: where a mark on the floor falls in a 16:9 picture.

use crate::model::cue::Mark;

/// How tall an actor's canvas is at the front of the stage, as a share of the picture's height.
pub const ACTOR_HEIGHT: f32 = 0.62;

/// A point of the picture, in shares of its width and height.
pub struct StagePoint {
    pub x: f32,
    pub y: f32,
    /// 1 at the front of the stage, and less upstage.
    pub scale: f32,
}

pub fn project(mark: Mark) -> StagePoint {
    const HORIZON: f32 = 0.08;
    const FRONT_EDGE: f32 = 0.92;
    let depth = (mark.upstage.clamp(-70.0, 90.0) + 50.0) / 100.0;
    let scale = 1.0 / (1.0 + 0.6 * depth);
    StagePoint { x: 0.5 + 0.4 * scale * mark.across / 50.0, y: HORIZON + (FRONT_EDGE - HORIZON) * scale, scale }
}
