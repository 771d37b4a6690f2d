//! How high heads are in each shot. One size serves the whole cast, so the tightest crop among them sets it.

use super::by_canvas::{CLOSE_UP, FrameShape, ROW, SHOULDER, SINGLE};
use crate::assets::silhouette::{Head, Silhouette};
use crate::model::timeline::Place;

/// A head over the shoulder, as a share of the frame's height, where every body is long enough: from the waist up.
const WAIST_UP: f32 = 0.29;
/// The least that a head fills of a close-up.
const FACE_ALONE: f32 = 0.52;
/// The share of the frame's height that a figure fills for choice, and with the most headroom that is allowed.
const USUAL_FILL: f32 = 0.87;
const LEAST_FILL: f32 = 0.825;
/// Nobody is enlarged to hide a cut, or to match someone else, beyond a head of this share of the frame's height.
const LARGEST_NEED: f32 = 0.55;
/// The farthest that a speaker's head is from a side of the frame, as a share of its width.
const FARTHEST_SIDE: f32 = 0.72;

/// A figure whose head is known.
#[derive(Clone, Copy)]
pub struct Person<'s> {
    pub silhouette: &'s Silhouette,
    pub head: &'s Head,
}

impl<'s> Person<'s> {
    pub fn of(silhouette: &'s Silhouette) -> Option<Self> {
        Some(Self { silhouette, head: silhouette.head.as_ref()? })
    }

    /// The head's height, as a share of the figure's from its top down to `level`.
    pub fn head_share(self, level: f32) -> f32 {
        let height = self.head.skull.height();
        height / (level - self.head.lowest_top).max(height)
    }

    /// The smallest head, in pixels, at which the figure's cut edges are out of the frame.
    pub fn least_head(self, frame: FrameShape) -> f32 {
        let Silhouette { outline, aspect, .. } = self.silhouette;
        let height = self.head.skull.height();
        let below_the_frame = |level: f32| LEAST_FILL * frame.height * self.head_share(level);
        let mut least = below_the_frame(outline.bottom).max(self.least_head_under_cut_top(frame));
        for (cut, side) in outline.cuts.sides.into_iter().zip([0.0, *aspect]) {
            let Some(level) = cut else { continue };
            let beside_the_frame = FARTHEST_SIDE * frame.width * height / (side - self.head.skull.centre()[0]).abs();
            let need = below_the_frame(level).min(beside_the_frame);
            if need <= LARGEST_NEED * frame.height && need <= self.head_within(frame, 0.96, 0.92) {
                least = least.max(need);
            }
        }
        least
    }

    /// If the picture's top edge cuts the figure, it must reach from the frame's top to its bottom.
    pub fn least_head_under_cut_top(self, frame: FrameShape) -> f32 {
        let outline = &self.silhouette.outline;
        let height = self.head.skull.height();
        if outline.cuts.top { 1.025 * frame.height * height / outline.bottom.max(height) } else { 0.0 }
    }

    /// The largest head that is whole in the frame, and leaves room for another in a row.
    pub fn largest_head(self, place: Place, frame: FrameShape) -> f32 {
        match place {
            Place::Shoulder { .. } => f32::INFINITY,
            Place::Row { .. } => self.head_within(frame, 0.6, 0.92).min(self.head_as_wide_as(0.52 * frame.width)),
            _ => self.head_within(frame, 0.96, 0.92),
        }
    }

    /// The largest head that has room around it.
    fn roomy_head(self, place: Place, frame: FrameShape) -> f32 {
        match place {
            Place::Third { .. } => self.head_within(frame, 0.62, 0.84),
            Place::Row { .. } => self.head_within(frame, 0.56, 0.84).min(self.head_as_wide_as(0.38 * frame.width)),
            _ => self.head_within(frame, 0.88, 0.84),
        }
    }

    /// The head's height when all its reach fits within these shares of the frame.
    fn head_within(self, frame: FrameShape, across: f32, down: f32) -> f32 {
        let reach = self.head.reach;
        self.head.skull.height() * (across * frame.width / reach.width()).min(down * frame.height / reach.height())
    }

    fn head_as_wide_as(self, width: f32) -> f32 {
        width * self.head.skull.height() / self.head.skull.width()
    }
}

pub struct HeadSizes<'s> {
    frame: FrameShape,
    cast: Vec<Person<'s>>,
    /// The smallest head at which none of the cast shows a cut edge, in pixels.
    least: f32,
    /// A head over the shoulder, in pixels, if cut edges ask for no more.
    usual: f32,
}

impl<'s> HeadSizes<'s> {
    pub fn new(cast: impl IntoIterator<Item = &'s Silhouette>, frame: FrameShape) -> Self {
        let cast: Vec<Person> = cast.into_iter().filter_map(Person::of).collect();
        let needs = cast.iter().map(|person| person.least_head(frame));
        let least = needs.fold(0.0, f32::max).min(LARGEST_NEED * frame.height);
        let usual = frame.unit * WAIST_UP.max(least / frame.height * USUAL_FILL / LEAST_FILL);
        Self { frame, cast, least, usual }
    }

    /// The height of everyone's head at a place, in pixels.
    pub fn at(&self, place: Place) -> f32 {
        let speaker = self.usual.max(self.least);
        let wanted = match place {
            Place::Shoulder { seat } => {
                let speaker = self.at(Place::Third { seat: seat.opposite() });
                return (SHOULDER * self.usual).clamp(1.1 * speaker, SHOULDER * speaker);
            }
            Place::Single { .. } => SINGLE * speaker,
            Place::CloseUp { .. } => (CLOSE_UP * speaker).max(FACE_ALONE * self.frame.unit),
            Place::Row { .. } | Place::Floor { .. } => ROW * self.usual,
            Place::Third { .. } | Place::Backdrop { .. } | Place::Whole => speaker,
        };
        let roomy = self.cast.iter().map(|person| person.roomy_head(place, self.frame)).fold(wanted, f32::min);
        let possible = self.cast.iter().map(|person| person.largest_head(place, self.frame)).fold(self.least, f32::min);
        roomy.max(possible)
    }
}
