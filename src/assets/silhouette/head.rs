//! Where a head is in its picture. All lengths are in picture heights.

use crate::base::rect::Rect;

/// A human head's width for each unit of its height.
const USUAL_WIDTH: f32 = 0.75;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Head {
    /// From crown to chin and from cheek to cheek, where it usually is.
    pub skull: Rect,
    /// All that the skull covers as it moves.
    pub face: Rect,
    /// All that must stay in the frame as it moves: with hat, hair and ears.
    pub reach: Rect,
    /// The top of its hat or hair when it is at its lowest.
    pub lowest_top: f32,
}

impl Head {
    /// A head in one picture. `whole` takes in hat, hair and ears.
    pub fn still(skull: Rect, whole: Rect) -> Self {
        let reach = whole.union(skull);
        Self { skull, face: skull, reach, lowest_top: reach.top }
    }

    /// The head that `character.toml` gives.
    pub fn given(centre: [f32; 2], height: f32) -> Self {
        let skull = Rect::around(centre, USUAL_WIDTH * height, height);
        Self::still(skull, skull)
    }

    /// One head for several frames of a clip. `None` unless most of the frames agree on it.
    pub fn through(frames: &[Option<Self>]) -> Option<Self> {
        let heads: Vec<Self> = frames.iter().flatten().copied().collect();
        let median = |measure: fn(Rect) -> f32| {
            let mut values: Vec<f32> = heads.iter().map(|head| measure(head.skull)).collect();
            values.sort_by(f32::total_cmp);
            Some(values.get(values.len().checked_sub(1)? / 2)?.midpoint(values[values.len() / 2]))
        };
        let centre = [median(|skull| skull.centre()[0])?, median(|skull| skull.centre()[1])?];
        let skull = Rect::around(centre, median(Rect::width)?, median(Rect::height)?);
        // A take may start with its actor at the camera's button, and a search may go wrong in a frame.
        let is_usual =
            |head: &&Self| head.is_as_large_as(skull, 1.4) && head.skull.overlaps(skull.grown(skull.height()));
        let usual: Vec<&Self> = heads.iter().filter(is_usual).collect();
        let all = usual.iter().fold(Self { skull, ..**usual.first()? }, |all, head| all.or_at(head));
        (3 * usual.len() >= frames.len()).then_some(all)
    }

    /// The same head, which may also be wherever `other` is.
    pub fn or_at(self, other: &Self) -> Self {
        Self {
            skull: self.skull,
            face: self.face.union(other.face),
            reach: self.reach.union(other.reach),
            lowest_top: self.lowest_top.max(other.lowest_top),
        }
    }

    /// Whether the skulls are within `factor` of each other in height or in width. A nod or a lean changes the height
    /// that is found, and a turn changes the width.
    pub fn is_as_large_as(&self, skull: Rect, factor: f32) -> bool {
        let ratios = [self.skull.height() / skull.height(), self.skull.width() / skull.width()];
        ratios.iter().any(|ratio| (1.0 / factor..=factor).contains(ratio))
    }
}
