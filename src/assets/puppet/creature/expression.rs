//! How each mood sets the brows, eyes, mouth and ears.

use super::motion::LoopInstant;
use crate::assets::puppet::mood::Mood;
use crate::assets::puppet::paint::Point;

#[derive(Clone, Copy, Debug)]
pub struct Expression {
    pub brow_lift: f32,
    /// How far the inner ends of the brows rise. Below 0 they frown.
    pub brow_slant: f32,
    /// How much higher one brow is than the other.
    pub brow_skew: f32,
    /// The shares of the eye that the upper and the lower lid cover.
    pub lid: f32,
    pub squint: f32,
    pub eye_size: f32,
    pub pupil: f32,
    pub gaze: Point,
    /// How far the corners of the mouth rise.
    pub smile: f32,
    /// How much higher one corner is than the other.
    pub smirk: f32,
    pub mouth_width: f32,
    /// Degrees by which ears and feelers sink.
    pub droop: f32,
    /// Degrees by which the head leans forward.
    pub tilt: f32,
    pub blush: f32,
    pub sign: Option<Sign>,
}

/// A cartoonist's shorthand, which makes a mood plain even in a small picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Sparkle,
    Tear,
    Fume,
    Sweat,
    Notice,
}

const REST: Expression = Expression {
    brow_lift: 0.0,
    brow_slant: 2.0,
    brow_skew: 0.0,
    lid: 0.0,
    squint: 0.0,
    eye_size: 1.0,
    pupil: 1.0,
    gaze: Point { x: 0.0, y: 0.0 },
    smile: 11.0,
    smirk: 0.0,
    mouth_width: 44.0,
    droop: 0.0,
    tilt: 0.0,
    blush: 0.35,
    sign: None,
};

impl Expression {
    pub fn of(mood: Mood) -> Self {
        let brows = |brow_lift, brow_slant, brow_skew| Self { brow_lift, brow_slant, brow_skew, ..REST };
        match mood {
            Mood::Neutral => REST,
            Mood::Happy => brows(13.0, 4.0, 0.0).eyes(0.0, 0.17).mouth(34.0, 66.0).posture(-16.0, -4.0, Sign::Sparkle),
            Mood::Sad => Self { pupil: 1.15, gaze: Point { x: -3.0, y: 8.0 }, ..brows(-2.0, 26.0, 0.0) }
                .eyes(0.33, 0.0)
                .mouth(-21.0, 42.0)
                .posture(48.0, 6.0, Sign::Tear),
            Mood::Angry => Self { pupil: 0.72, blush: 0.7, ..brows(-22.0, -34.0, 0.0) }
                .eyes(0.32, 0.1)
                .mouth(-17.0, 54.0)
                .posture(-26.0, 3.0, Sign::Fume),
            Mood::Curious => Self { pupil: 1.08, gaze: Point { x: 3.0, y: -5.0 }, smirk: 7.0, ..brows(1.0, 2.0, 20.0) }
                .eyes(0.0, 0.0)
                .mouth(7.0, 26.0)
                .posture(-12.0, -9.0, Sign::Notice),
            Mood::Concerned => Self { pupil: 0.84, smirk: -5.0, blush: 0.2, ..brows(8.0, 22.0, 0.0) }
                .eyes(0.0, 0.0)
                .mouth(-10.0, 40.0)
                .posture(18.0, -2.0, Sign::Sweat),
            Mood::Surprised => Self { eye_size: 1.12, pupil: 0.66, ..brows(26.0, 6.0, 0.0) }
                .eyes(0.0, 0.0)
                .mouth(-4.0, 26.0)
                .posture(-28.0, -4.0, Sign::Notice),
            Mood::Scared => Self { eye_size: 1.1, pupil: 0.5, blush: 0.0, ..brows(18.0, 26.0, 0.0) }
                .eyes(0.0, 0.0)
                .mouth(-18.0, 56.0)
                .posture(40.0, -6.0, Sign::Sweat),
            Mood::Calm => Self { tilt: -3.0, droop: 8.0, ..brows(4.0, 9.0, 0.0) }.eyes(0.36, 0.1).mouth(18.0, 48.0),
            Mood::Determined => Self { tilt: 2.0, ..brows(-14.0, -17.0, 0.0) }.eyes(0.24, 0.06).mouth(-2.0, 44.0),
            Mood::Sly => Self { smirk: 14.0, tilt: -4.0, ..brows(-6.0, -8.0, 14.0) }.eyes(0.44, 0.1).mouth(12.0, 48.0),
            Mood::Tired => Self { droop: 34.0, tilt: 4.0, ..brows(-8.0, 6.0, 0.0) }.eyes(0.54, 0.0).mouth(-4.0, 36.0),
        }
    }

    /// The brows and ears lift a little with a loud syllable, and sink with a blink.
    pub fn at(self, instant: LoopInstant) -> Self {
        let lift = instant.mouth_open - instant.blink;
        Self { brow_lift: self.brow_lift + 4.0 * lift, droop: self.droop - 2.0 * lift, ..self }
    }

    fn eyes(self, lid: f32, squint: f32) -> Self {
        Self { lid, squint, ..self }
    }

    fn mouth(self, smile: f32, mouth_width: f32) -> Self {
        Self { smile, mouth_width, ..self }
    }

    fn posture(self, droop: f32, tilt: f32, sign: Sign) -> Self {
        Self { droop, tilt, sign: Some(sign), ..self }
    }
}
