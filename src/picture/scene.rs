//! One frame as plain data. Two scenes with the same hash have the same pixels, which the cache rests on.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::recipe::Recipe;
use super::transform::Transform;
use crate::assets::AssetStore;
use crate::assets::footage::Footage;
use crate::base::digest::Digest;
use crate::base::units::Rgb;
use crate::model::timeline::Caption;
use crate::text::ShownSubtitle;

/// Full opacity, and the whole of a dissolve.
pub const WHOLE: u16 = 256;

/// `share` is out of [`WHOLE`].
#[inline(always)]
pub fn mix(from: u8, to: u8, share: u16) -> u8 {
    ((u16::from(from) * (WHOLE - share) + u16::from(to) * share + WHOLE / 2) >> 8) as u8
}

#[derive(Clone, Default, Hash)]
pub struct Scene {
    /// From back to front, over black.
    pub draws: Vec<Draw>,
    /// Another picture, and how it is mixed in.
    pub transition: Option<(Vec<Draw>, Transition)>,
}

#[derive(Clone, Copy, Hash)]
pub enum Transition {
    /// How much of the other picture shows, out of [`WHOLE`].
    Dissolve(u16),
    /// How far the edge has come, out of `u16::MAX`.
    Wipe(u16),
}

impl Scene {
    /// A number that changes from frame to frame while something fades or dissolves.
    pub fn translucency(&self) -> u32 {
        let dissolved = match self.transition {
            Some((_, Transition::Dissolve(share))) => u32::from(share),
            _ => 0,
        };
        dissolved + self.draws.iter().map(|draw| u32::from(WHOLE - draw.opacity)).sum::<u32>()
    }
}

#[derive(Clone, Hash)]
pub struct Draw {
    pub content: Content,
    /// Which of the content's frames. For a mouth folder, that also tells the pose.
    pub frame: u32,
    /// It is a frame of a long take, whose plate is not worth keeping for long.
    pub shown_once: bool,
    pub recipe: Recipe,
    /// From the plate's pixels to the frame's.
    pub transform: Transform,
    /// Out of [`WHOLE`].
    pub opacity: u16,
}

/// Something to make plates of, known by its content and not by its path.
#[derive(Clone)]
pub struct Content {
    pub digest: Digest,
    pub source: Arc<Source>,
}

impl Hash for Content {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest.hash(state);
    }
}

pub enum Source {
    Footage(Arc<Footage>),
    Subtitle(ShownSubtitle, Arc<AssetStore>),
    Caption(Caption, Arc<AssetStore>),
    Colour(Rgb),
}
