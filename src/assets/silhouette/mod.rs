//! Where the head and the body are in a clip, found from its alpha.
//!
//! Lengths are in *picture heights*: shares of the picture's height, across as well as down, from its top left corner.

mod head;
mod mask;
mod matte;
mod outline;
mod search;
#[cfg(test)]
mod tests;
mod thickness;

pub use head::Head;
#[cfg(test)]
pub use outline::Cuts;
pub use outline::Outline;

use crate::assets::footage::Footage;
use crate::base::rect::Rect;
use crate::base::units::{Fps, Frames};
use crate::base::yuv::Yuva709Image;
use mask::Mask;
use matte::Matte;

/// A clip with no more pixels than this in all is quick to decode, and is looked at from end to end.
const CHEAP_PIXELS: usize = 32_000_000;
const SAMPLES_OF_CHEAP_CLIP: usize = 12;
/// Of any other clip only key frames are looked at, since each decodes by itself.
const KEY_FRAMES: usize = 6;
/// Room for a head to move in the frames that were not looked at, as a share of its height.
const UNSEEN_MOVEMENT: f32 = 0.04;

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Silhouette {
    /// The picture's width over its height.
    pub aspect: f32,
    /// `None` for a block, a teapot and the like.
    pub head: Option<Head>,
    pub outline: Outline,
    /// Whether it is a clip, in which a hand may cross an edge in a frame that was not looked at.
    pub moves: bool,
}

impl Silhouette {
    /// A figure that fills its picture.
    pub fn of_whole_picture(aspect: f32) -> Self {
        let picture = Rect { left: 0.0, top: 0.0, right: aspect, bottom: 1.0 };
        Self { aspect, head: None, outline: Outline::of_parts([picture], Default::default()), moves: false }
    }

    /// `None` if the picture is empty.
    pub fn of_image(image: &Yuva709Image, aspect: f32) -> Option<Self> {
        if image.bounds.is_empty() {
            return None;
        }
        let matte = Matte::new(image, aspect);
        let mask = Mask::of_figure(matte.bounds(), |x, y| matte.is_solid(x, y))?;
        let cut_below = matte.is_cut_below(mask.bounds());
        let outline = Outline::of_mask(&mask, cut_below, matte.cuts(mask.bounds()));
        Some(Self { aspect, head: search::find_head(&mask, cut_below), outline, moves: false })
    }

    /// `None` if the footage is opaque or empty. A frame that cannot be decoded is left for the render to report.
    pub fn of_footage(footage: &Footage) -> Option<Self> {
        if !footage.has_alpha() {
            return None;
        }
        let aspect = footage.aspect() as f32;
        let mut reader = footage.reader().ok()?;
        let first = reader.frame(0).ok()?;
        let mut samples = Vec::new();
        for frame in frames_to_sample(footage, first.canvas.area()) {
            match frame {
                0 => samples.extend(Self::of_image(&first, aspect)),
                _ => samples.extend(reader.frame(frame).ok().and_then(|image| Self::of_image(&image, aspect))),
            }
        }
        let whole = Self::through(&samples)?;
        Some(if footage.duration().is_some() || footage.breathes() { whole.with_room_to_move() } else { whole })
    }

    /// One silhouette for several frames of a clip.
    fn through(frames: &[Self]) -> Option<Self> {
        let head = Head::through(&frames.iter().map(|frame| frame.head).collect::<Vec<_>>());
        // Frames in which the head is elsewhere or is not found say nothing of the usual body either.
        let is_usual = |frame: &&Self| match (head, frame.head) {
            (Some(usual), Some(seen)) => usual.or_at(&seen) == usual,
            (usual, _) => usual.is_none(),
        };
        let mut usual = frames.iter().filter(is_usual);
        let mut whole = Self { head, ..usual.next()?.clone() };
        for frame in usual {
            whole.outline.include(&frame.outline);
        }
        Some(whole)
    }

    fn with_room_to_move(mut self) -> Self {
        if let Some(head) = &mut self.head {
            let room = UNSEEN_MOVEMENT * head.skull.height();
            head.face = head.face.grown(room);
            head.reach = head.reach.grown(room);
        }
        Self { moves: true, ..self }
    }

    /// Whether the two were filmed without moving the camera or the actor's feet.
    pub fn is_from_spot_of(&self, other: &Self) -> bool {
        if (self.aspect - other.aspect).abs() > 0.01 {
            return false;
        }
        let likeness = self.outline.likeness(&other.outline);
        let (Some(ours), Some(theirs)) = (self.head, other.head) else {
            // Hands or a hood can hide a head from the search in one clip.
            return likeness >= 0.65;
        };
        let height = ours.skull.height();
        let is_near = (ours.skull.centre()[0] - theirs.skull.centre()[0]).abs() <= 0.4 * height
            && (ours.skull.top - theirs.skull.top).abs() <= 0.3 * height;
        likeness >= 0.88 || is_near && (ours.is_as_large_as(theirs.skull, 1.15) || likeness >= 0.78)
    }

    /// Makes room for another clip from the same spot. The usual place and size of the head stay.
    pub fn include(&mut self, other: &Self) {
        self.head = match (self.head, other.head) {
            (Some(ours), Some(theirs)) => Some(ours.or_at(&theirs)),
            (ours, theirs) => ours.or(theirs),
        };
        self.outline.include(&other.outline);
        self.moves |= other.moves;
    }
}

/// In order, with none twice. `pixels` is the size of one frame.
fn frames_to_sample(footage: &Footage, pixels: usize) -> Vec<u32> {
    let length = footage.duration().map_or(1, |duration| Fps::THIRTY.frames(duration).0.max(1)) as usize;
    let frame_at = |elapsed: usize| footage.frame_at(Frames(elapsed as u64), Fps::THIRTY);
    let mut frames: Vec<u32> = if (frame_at(length - 1) as usize + 1).max(length).saturating_mul(pixels) <= CHEAP_PIXELS
    {
        spread(SAMPLES_OF_CHEAP_CLIP, length).map(frame_at).collect()
    } else {
        let keys = footage.key_frames();
        spread(KEY_FRAMES, keys.len()).map(|index| keys[index]).collect()
    };
    frames.dedup();
    frames
}

/// The middles of `count` equal parts of `0..length`, which leaves out the fumbling at both ends of a long take.
fn spread(count: usize, length: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |part| (2 * part + 1) * length / (2 * count))
}
