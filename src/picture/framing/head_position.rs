//! Framing by the figure: its head at the shot's size and place, and its cut edges out of the frame.
//!
//! Where framing by the canvas is nearly right it is kept, since a clip at its own size is copied and not resampled.

use super::by_canvas::{self, FrameShape, Stand, by_canvas};
use super::head_size::{HeadSizes, Person};
use super::placement::{Placement, even, even_extent};
use crate::assets::silhouette::Silhouette;
use crate::base::rect::Rect;
use crate::base::units::Size;
use crate::model::cue::Mark;
use crate::model::stage;
use crate::model::timeline::{Fit, Place};

/// The room above a head, in shares of the frame's height. Rounding to even pixels keeps them within 2% and 20%.
pub const LEAST_HEADROOM: f32 = 0.035;
pub const MOST_HEADROOM: f32 = 0.18;
/// The least room beside a head and under it, in shares of the frame's width and height.
pub const MARGIN: f32 = 0.015;
/// A figure keeps the size of its canvas if that is within this factor of the right one.
const NEAR_ENOUGH: f32 = 1.13;
/// A head this near the middle of its canvas, in shares of the frame's width, counts as being there.
const CENTRED: f32 = 0.02;
/// The width of the fade at a cut side, in heights of the head.
const SIDE_FADE: f32 = 0.35;

/// Places the figures of one episode in frames of one size.
pub struct Framer<'s> {
    pub size: Size,
    frame: FrameShape,
    head_sizes: HeadSizes<'s>,
}

impl<'s> Framer<'s> {
    pub fn new(cast: impl IntoIterator<Item = &'s Silhouette>, size: Size) -> Self {
        let frame = FrameShape::of(size);
        Self { size, frame, head_sizes: HeadSizes::new(cast, frame) }
    }

    pub fn place(&self, place: Place, fit: Fit, mirrored: bool, person: Person) -> Placement {
        let plain = by_canvas(place, Fit::default(), mirrored, person.silhouette.aspect, self.size);
        let placement = match place {
            Place::Floor { mark } => self.on_stage(mark, person, plain),
            _ => {
                let sized = self.sized(place, person, plain);
                let across = self.across(place, person, sized);
                let down = self.down(place, person, across, plain);
                self.clear_of_cuts(person, down)
            }
        };
        let ground = if is_standing(person) && matches!(place, Place::Floor { .. }) {
            Stand::at(place, self.frame).bottom
        } else {
            self.frame.height
        };
        adjusted(placement, fit, ground)
    }

    /// Asks for a fade at each side of the picture that is in the frame and may cut the figure. For someone who is
    /// `walking`, both sides count as in the frame.
    pub fn with_fades(&self, person: Person, mut placement: Placement, walking: bool) -> Placement {
        let Silhouette { outline, moves, aspect, .. } = person.silhouette;
        let head = person.head;
        let room = [head.face.left, aspect - head.face.right];
        for (side, room) in room.into_iter().enumerate() {
            let Some(level) = Some(0.0).filter(|_| *moves).or(outline.cuts.sides[side]) else { continue };
            let edge = placement.in_frame(side_of_picture(person, side, level));
            if walking || self.is_in_view(edge) {
                let height = head.skull.height();
                placement.side_fades[side] = room.clamp(0.1 * height, SIDE_FADE * height) / aspect;
            }
        }
        placement
    }

    fn is_in_view(&self, edge: Rect) -> bool {
        edge.left > 0.0 && edge.left < self.frame.width && edge.top < self.frame.height
    }

    fn sized(&self, place: Place, person: Person, plain: Placement) -> Placement {
        let least = match place {
            Place::Shoulder { .. } => person.least_head_under_cut_top(self.frame),
            _ => person.least_head(self.frame),
        };
        let largest = person.largest_head(place, self.frame);
        let wanted = self.head_sizes.at(place).max(least).min(largest);
        let skull = person.head.skull.height();
        let will_do = |height: &f32| {
            let head = height * skull;
            // The least size has a little less headroom than is allowed, which a canvas may use up.
            head >= (wanted / NEAR_ENOUGH).max(0.98 * least) && head <= (wanted * NEAR_ENOUGH).min(largest)
        };
        // In a narrow frame the canvas is made smaller, but footage of the frame's own shape may do as it is.
        let own_size = matches!(place, Place::Third { .. }).then_some(self.frame.height);
        match own_size.into_iter().chain([plain.extent[1]]).find(will_do) {
            Some(height) if height == plain.extent[1] => plain,
            kept => {
                Placement { extent: even_extent(kept.unwrap_or(wanted / skull), person.silhouette.aspect), ..plain }
            }
        }
    }

    fn across(&self, place: Place, person: Person, placement: Placement) -> Placement {
        let width = self.frame.width;
        let skull = placement.in_frame(person.head.skull);
        let middle = placement.origin[0] + placement.extent[0] / 2.0;
        let is_centred = (skull.centre()[0] - middle).abs() <= CENTRED * width;
        let centre = if is_centred { middle } else { skull.centre()[0] };
        let reach = placement.in_frame(person.head.reach);
        let with_whole_head =
            |at: f32| at.max(MARGIN * width + centre - reach.left).min((1.0 - MARGIN) * width + centre - reach.right);
        let stand = Stand::at(place, self.frame).centre;
        let target = match place {
            Place::Shoulder { .. } => stand,
            Place::Row { mark } => {
                let on_stage = Mark { across: mark.across.clamp(-50.0, 50.0), ..mark };
                let from_middle = Stand::at(Place::Row { mark: on_stage }, self.frame).centre - width / 2.0;
                // The two of a two-shot are 0.42 of the width apart, which is too close for large heads.
                let spread = (skull.width() / (0.4 * width)).max(1.0);
                let inside = with_whole_head(width / 2.0 + spread * from_middle);
                self.towards_wings(mark, inside, person, Placement { centre, ..placement })
            }
            _ => with_whole_head(stand),
        };
        Placement { centre, ..placement }.moved([target - centre, 0.0])
    }

    /// Between `inside` and a place so far out that nothing of the figure shows, as far as the mark is off the stage.
    fn towards_wings(&self, mark: Mark, inside: f32, person: Person, placement: Placement) -> f32 {
        let parts = person.silhouette.outline.parts().map(|part| placement.in_frame(part));
        let aside = |part: Rect| (part.right - placement.centre).max(placement.centre - part.left);
        let clearance = 1.1 * parts.map(aside).fold(0.0, f32::max) + 4.0;
        let outside = if mark.across < 0.0 { -clearance } else { self.frame.width + clearance };
        inside + (outside - inside) * by_canvas::share_in_wings(mark)
    }

    fn down(&self, place: Place, person: Person, placement: Placement, plain: Placement) -> Placement {
        let height = self.frame.height;
        let reach = placement.in_frame(person.head.reach);
        let lowest_top = placement.origin[1] + person.head.lowest_top * placement.extent[1];
        let keeps_size = placement.extent == plain.extent;
        if let Place::Shoulder { .. } = place {
            // Where the canvas would put a head that has the usual room above it.
            let stand = Stand::at(place, self.frame);
            let sink = stand.bottom - 0.89 * stand.height - reach.top;
            if person.silhouette.outline.cuts.top {
                return placement.moved([0.0, sink.min(-placement.origin[1])]);
            }
            return if keeps_size && sink.abs() <= 0.13 * height { placement } else { placement.moved([0.0, sink]) };
        }
        let headroom = match place {
            Place::CloseUp { .. } => 0.08,
            Place::Row { .. } => 0.14,
            _ => 0.1,
        };
        let mut sink = headroom * height - reach.top;
        if keeps_size && reach.top >= 0.0 && lowest_top <= 0.2 * height {
            sink = 0.0;
        } else if person.silhouette.moves {
            // A hand may be raised out of the picture in a frame that was not looked at.
            sink = sink.min((-placement.origin[1]).max(0.06 * height - reach.top));
        }
        sink = sink.min(MOST_HEADROOM * height - lowest_top).min((1.0 - MARGIN) * height - reach.bottom);
        sink = sink.max(LEAST_HEADROOM * height - reach.top);
        if person.silhouette.outline.cuts.top {
            sink = sink.min(-placement.origin[1]);
        }
        placement.moved([0.0, sink])
    }

    /// Sinks the figure until its bottom is out of the frame, and its cut sides too if the headroom allows.
    fn clear_of_cuts(&self, person: Person, mut placement: Placement) -> Placement {
        let outline = &person.silhouette.outline;
        let sunk_to = |placement: Placement, level: f32| {
            let gap = self.frame.height - (placement.origin[1] + level * placement.extent[1]);
            placement.moved([0.0, (gap.max(0.0) / 2.0).ceil() * 2.0])
        };
        for (side, cut) in outline.cuts.sides.into_iter().enumerate() {
            let Some(level) = cut else { continue };
            let sunk = sunk_to(placement, level);
            let headroom = sunk.origin[1] + person.head.lowest_top * sunk.extent[1];
            let shows_top = outline.cuts.top && sunk.origin[1] > 0.0;
            let is_whole = sunk.in_frame(person.head.reach).bottom <= self.frame.height;
            let shows = self.is_in_view(placement.in_frame(side_of_picture(person, side, level)));
            if shows && headroom <= 0.2 * self.frame.height && is_whole && !shows_top {
                placement = sunk;
            }
        }
        sunk_to(placement, outline.bottom)
    }

    /// A whole figure stands on the floor. One that is cut rises from the frame's bottom edge, as a glove puppet does.
    fn on_stage(&self, mark: Mark, person: Person, plain: Placement) -> Placement {
        let stand = Stand::at(Place::Floor { mark }, self.frame);
        let bottom = person.silhouette.outline.bottom;
        let skull = person.head.skull.height();
        let (height, top) = if is_standing(person) {
            let tall = 0.92 * stand.height;
            (tall * person.head_share(bottom) / skull, stand.bottom - tall)
        } else {
            let tall = (0.9 * stage::project(mark).scale).min(0.94) * self.frame.height.min(self.frame.width);
            // A pair of pixels more, so that rounding cannot lift it off the edge in a walk.
            (tall * person.head_share(bottom).max(0.33) / skull, self.frame.height - tall + 4.0)
        };
        let mut placement = Placement { extent: even_extent(height, person.silhouette.aspect), ..plain };
        placement.centre = placement.in_frame(person.head.skull).centre()[0];
        let edge = Mark { across: mark.across.clamp(-50.0, 50.0), ..mark };
        let inside = Stand::at(Place::Floor { mark: edge }, self.frame).centre;
        let across = self.towards_wings(mark, inside, person, placement) - placement.centre;
        placement.moved([across, top - placement.origin[1] - person.head.lowest_top * placement.extent[1]])
    }
}

/// Whether the footage shows the feet: the figure is as long as a whole adult, or ends in something narrow.
fn is_standing(person: Person) -> bool {
    let outline = &person.silhouette.outline;
    let ends_in_feet = outline.bottom < 1.0 && outline.bottom_width < 1.2 * person.head.skull.width();
    ends_in_feet || person.head_share(outline.bottom) < 1.0 / 5.5
}

/// The picture's left (0) or right (1) edge from `level` down, in picture heights.
fn side_of_picture(person: Person, side: usize, level: f32) -> Rect {
    let x = side as f32 * person.silhouette.aspect;
    Rect { left: x, top: level, right: x, bottom: 1.0 }
}

/// With the `scale` and `offset` that `character.toml` gives beside `head`. The figure grows from the `ground`.
fn adjusted(placement: Placement, fit: Fit, ground: f32) -> Placement {
    let grown = |at: f32, from: f32| even(from + (at - from) * fit.scale);
    let scaled = Placement {
        origin: [grown(placement.origin[0], placement.centre), grown(placement.origin[1], ground)],
        extent: placement.extent.map(|length| even(length * fit.scale).max(2.0)),
        ..placement
    };
    let right = fit.offset[0] * if placement.mirrored { -1.0 } else { 1.0 };
    scaled.moved([right * scaled.extent[1], fit.offset[1] * scaled.extent[1]])
}
