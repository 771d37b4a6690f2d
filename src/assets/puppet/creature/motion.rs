//! What moves in a loop: breath, nods, blinks and the mouth. Everything is at rest in frame 0.

use crate::assets::puppet::curve::{ease, mix, wave};

/// The length of every loop, so that one clip can take over from another at any frame.
pub const LOOP: u32 = 84;

const STRIDES: f32 = 4.0;

#[derive(Clone, Copy)]
struct MouthShape {
    open: f32,
    wide: f32,
}

/// The mouth in every second frame.
const SYLLABLES: [MouthShape; LOOP as usize / 2] = {
    const SHUT: MouthShape = MouthShape { open: 0.0, wide: 1.0 };
    const AH: MouthShape = MouthShape { open: 1.0, wide: 1.0 };
    const EH: MouthShape = MouthShape { open: 0.62, wide: 1.08 };
    const EE: MouthShape = MouthShape { open: 0.32, wide: 1.14 };
    const OH: MouthShape = MouthShape { open: 0.82, wide: 0.72 };
    const OO: MouthShape = MouthShape { open: 0.4, wide: 0.6 };
    [
        SHUT, EH, AH, EE, OH, OH, OO, EH, EE, SHUT, AH, AH, EH, EE, EH, OO, OH, OO, SHUT, EE, AH, EH, EE, OH, OO, SHUT,
        EH, AH, AH, EE, EH, EE, SHUT, OO, OH, EH, EE, AH, EH, OO, OH, EE,
    ]
};

/// One instant of a loop.
#[derive(Clone, Copy, Debug)]
pub struct LoopInstant {
    /// From 0 to 1 through the loop.
    pub phase: f32,
    /// 1 when the eyes are shut.
    pub blink: f32,
    pub mouth_open: f32,
    pub mouth_wide: f32,
}

impl LoopInstant {
    /// `blink_seed` differs between characters, so that they do not blink together.
    pub fn new(frame: u32, talking: bool, blink_seed: usize) -> Self {
        let frame = frame % LOOP;
        let blink = match frame.wrapping_sub(20 + 2 * (blink_seed % 26) as u32) {
            0 | 4 => 0.55,
            1..=3 => 1.0,
            5 => 0.2,
            _ => 0.0,
        };
        let [before, after] = [frame / 2, frame.div_ceil(2)]
            .map(|step| SYLLABLES[if talking { step as usize % SYLLABLES.len() } else { 0 }]);
        Self {
            phase: frame as f32 / LOOP as f32,
            blink,
            mouth_open: mix(before.open, after.open, 0.5),
            mouth_wide: mix(before.wide, after.wide, 0.5),
        }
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

    /// Where the left leg is in its stride, in turns.
    pub fn stride(self) -> f32 {
        self.phase * STRIDES
    }
}
