//! What moves in a drawing: the mouth and the eyelids by its pose, and in a loop the arms, the legs and the head.

use crate::assets::puppet::curve::{ease, wave};
use crate::model::asset::MouthPose;

/// A gesture is drawn for every second frame, as cartoons are. That halves the work of playing its three poses.
pub const GESTURE_RATE: u32 = 15;
pub const GESTURE_FRAMES: u32 = 42;
/// A step with each leg.
pub const STRIDE_FRAMES: u32 = 21;

/// One instant of a loop, or a still.
#[derive(Clone, Copy, Debug)]
pub struct LoopInstant {
    /// From 0 to 1 through a gesture. Everything is at rest at 0.
    pub phase: f32,
    /// Where the left leg is in its stride, in turns.
    pub stride: f32,
    /// 1 when the eyes are shut.
    pub blink: f32,
    pub mouth_open: f32,
}

impl LoopInstant {
    pub fn still(pose: MouthPose) -> Self {
        let mouth_open = match pose {
            MouthPose::Open => 1.0,
            MouthPose::Half => 0.38,
            MouthPose::Shut | MouthPose::Blink => 0.0,
        };
        Self { phase: 0.0, stride: 0.0, blink: if pose == MouthPose::Blink { 1.0 } else { 0.0 }, mouth_open }
    }

    /// `blink_seed` differs between characters, so that they do not blink together.
    pub fn in_gesture(pose: MouthPose, frame: u32, blink_seed: usize) -> Self {
        let blink = match frame.wrapping_sub(10 + (blink_seed % 26) as u32) {
            0 | 1 => 1.0,
            2 => 0.4,
            _ => 0.0,
        };
        Self { phase: frame as f32 / GESTURE_FRAMES as f32, blink, ..Self::still(pose) }
    }

    pub fn in_stride(pose: MouthPose, frame: u32) -> Self {
        Self { stride: (frame % STRIDE_FRAMES) as f32 / STRIDE_FRAMES as f32, ..Self::still(pose) }
    }

    /// Swings between -1 and 1, this many times in a loop.
    pub fn sway(self, times: f32) -> f32 {
        wave(self.phase * times)
    }

    /// Rises from 0 to 1 and falls back, this many times in a loop.
    pub fn swell(self, times: f32) -> f32 {
        0.5 - 0.5 * wave(self.phase * times + 0.25)
    }

    /// A shake that passes once in a loop and dies away.
    pub fn twitch(self) -> f32 {
        self.sway(6.0) * ease((self.phase - 0.48) / 0.06) * ease((0.92 - self.phase) / 0.38)
    }

    /// How far a gesture has got: it starts from rest, is held, and ends at rest.
    pub fn gesture(self) -> f32 {
        ease((self.phase - 0.02) / 0.2) * ease((0.98 - self.phase) / 0.22)
    }
}
