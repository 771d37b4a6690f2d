//! Drawn characters, rooms and voices: the demo pack, and stand-ins for what has not been filmed.

mod audio;
mod creature;
mod curve;
mod mood;
mod pack;
mod paint;
mod random;
mod scenery;
#[cfg(test)]
mod tests;

use image::RgbaImage;

pub use creature::skull;
use creature::{Figure, Gesture};
pub use mood::Mood;
pub use pack::write_pack;

use crate::base::units::Size;
use crate::model::asset::{Drawing, MouthPose};

/// Frames a second.
pub const RATE: u32 = 30;

pub fn canvas(drawing: &Drawing) -> Size {
    match drawing {
        Drawing::Figure { .. } => creature::FIGURE_CANVAS,
        Drawing::Actor { .. } => creature::ACTOR_CANVAS,
        _ => scenery::CANVAS,
    }
}

/// The frames after which a drawing repeats: 1 for a still.
pub fn loop_length(drawing: &Drawing) -> u32 {
    match drawing {
        Drawing::Actor { pose, .. } if pose.walking => creature::STRIDE_FRAMES,
        _ => 1,
    }
}

/// One frame, with straight alpha. Only a character has a `mouth`. A voice has no picture, and is transparent.
pub fn draw(drawing: &Drawing, mouth: MouthPose, frame: u32) -> RgbaImage {
    match *drawing {
        Drawing::Figure { ref name, ref state, angle, mirrored } => {
            Figure { name, state, angle, gesture: Gesture::Still, mouth, mirrored }.draw(frame)
        }
        Drawing::Actor { ref name, ref state, pose } => creature::actor(name, state, pose, mouth, frame),
        Drawing::Room { ref name, view } => scenery::room(name, view),
        Drawing::Stage => scenery::stage(),
        Drawing::Plain => scenery::plain(),
        Drawing::Glow { centre, edge } => scenery::glow(centre, edge),
        Drawing::Voice { .. } => RgbaImage::new(scenery::CANVAS.width, scenery::CANVAS.height),
    }
}

/// About eight seconds of phrases with short silences between them: 48 kHz, mono.
pub fn voice(name: &str, state: &str) -> Vec<f32> {
    audio::babble(name, Mood::nearest(state))
}
