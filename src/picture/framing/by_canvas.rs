//! Framing by the canvas: where each kind of layer stands in a frame of any shape, how large, and how soft.

use super::placement::{Placement, even, even_extent};
use crate::base::units::Size;
use crate::model::cue::Mark;
use crate::model::stage::{self, ACTOR_HEIGHT};
use crate::model::timeline::{Fit, Focus, Place};

/// How large a figure is in each shot, where the speaker over the shoulder is 1.
pub const SHOULDER: f32 = 1.3;
pub const SINGLE: f32 = 1.18;
pub const CLOSE_UP: f32 = 1.5;
pub const ROW: f32 = 0.86;

/// The frame's measures, in pixels.
#[derive(Clone, Copy, Debug)]
pub struct FrameShape {
    pub width: f32,
    pub height: f32,
    /// The height of a speaker's canvas. In a narrow frame two people need room side by side, so it is less than the
    /// frame's.
    pub unit: f32,
}

impl FrameShape {
    pub fn of(size: Size) -> Self {
        let width = size.width as f32;
        let height = size.height as f32;
        Self { width, height, unit: height * (0.5 + 0.45 * width / height).min(1.0) }
    }

    /// The point that is this share of the width to the right of the middle.
    fn across(self, share: f32) -> f32 {
        self.width * (0.5 + share)
    }

    /// Blur is given in pixels of a 1080p frame.
    fn blur(self, radius: f32) -> f32 {
        radius * (self.width.min(self.height) / 1080.0)
    }
}

/// Where a figure's canvas stands, in pixels.
#[derive(Clone, Copy, Debug)]
pub struct Stand {
    pub centre: f32,
    pub bottom: f32,
    pub height: f32,
    pub blur: f32,
    pub nearness: f32,
}

impl Stand {
    const IN_FOCUS: Self = Self { centre: 0.0, bottom: 0.0, height: 0.0, blur: 0.0, nearness: 1.0 };

    pub fn at(place: Place, frame: FrameShape) -> Self {
        let FrameShape { width, height, unit } = frame;
        match place {
            Place::Backdrop { .. } | Place::Whole => {
                Self { centre: frame.across(0.0), bottom: height, height, ..Self::IN_FOCUS }
            }
            Place::Third { seat } => {
                Self { centre: frame.across(seat.sign() / 6.0), bottom: height, height: unit, ..Self::IN_FOCUS }
            }
            Place::Shoulder { seat } => {
                let clear_of_the_face = 0.5 * unit / width - 1.0 / 6.0;
                let sunk = 0.24 * unit + 0.5 * (height - unit);
                Self {
                    centre: frame.across(seat.sign() * clear_of_the_face.max(0.35)),
                    bottom: height + sunk,
                    height: SHOULDER * unit,
                    blur: frame.blur(26.0),
                    nearness: 2.2,
                }
            }
            Place::Single { seat } => Self {
                centre: frame.across(seat.sign() * 0.05),
                bottom: height + 0.16 * unit,
                height: SINGLE * unit,
                ..Self::IN_FOCUS
            },
            Place::CloseUp { seat } => Self {
                centre: frame.across(seat.sign() * 0.04),
                bottom: height + 0.36 * unit,
                height: CLOSE_UP * unit,
                ..Self::IN_FOCUS
            },
            Place::Row { mark } => Self::in_row(mark, frame),
            Place::Floor { mark } => Self::on_floor(mark, frame),
        }
    }

    fn in_row(mark: Mark, frame: FrameShape) -> Self {
        let height = ROW * frame.unit.min(0.95 * frame.width);
        // In a narrow frame the wings must be farther out, for a figure there to be out of sight.
        let wings = share_in_wings(mark) * (0.55 * height / frame.width - 0.29).max(0.0);
        let centre = frame.across(0.36 * mark.across / 50.0 + wings.copysign(mark.across));
        Self { centre, bottom: frame.height, height, ..Self::IN_FOCUS }
    }

    fn on_floor(mark: Mark, frame: FrameShape) -> Self {
        let FrameShape { width, height, .. } = frame;
        let point = stage::project(mark);
        Self {
            centre: width * point.x,
            // A frame wider than 16:9 crops the stage's picture at the top and bottom.
            bottom: height * (0.5 + (point.y - 0.5) * (width / height * 9.0 / 16.0).max(1.0)),
            height: ACTOR_HEIGHT * point.scale * height.min(width),
            blur: frame.blur((9.0 * (0.82 - point.scale)).max(0.0)),
            nearness: point.scale,
        }
    }
}

/// 0 on the stage, and 1 in the wings.
pub fn share_in_wings(mark: Mark) -> f32 {
    ((mark.across.abs() - 50.0) / (Mark::WINGS - 50.0)).max(0.0)
}

/// `aspect` is the clip's width over its height.
pub fn by_canvas(place: Place, fit: Fit, mirrored: bool, aspect: f32, size: Size) -> Placement {
    let frame = FrameShape::of(size);
    let stand = Stand::at(place, frame);
    let bottom = match place {
        Place::Backdrop { focus } => return backdrop(focus, aspect, frame),
        Place::Whole => return whole(aspect, frame),
        // A figure grows from the ground that it stands on: the floor, or else the frame's bottom edge.
        Place::Floor { .. } => stand.bottom,
        _ => frame.height + (stand.bottom - frame.height) * fit.scale,
    };
    let height = stand.height * fit.scale;
    let centre = stand.centre + fit.offset[0] * height * if mirrored { -1.0 } else { 1.0 };
    let extent = even_extent(height, aspect);
    let origin = [even(centre - extent[0] / 2.0), even(bottom + fit.offset[1] * height) - extent[1]];
    Placement {
        origin,
        extent,
        centre: origin[0] + extent[0] / 2.0,
        mirrored,
        fills: false,
        blur: stand.blur,
        nearness: stand.nearness,
        side_fades: [0.0; 2],
    }
}

/// In the middle, and as large as fits.
fn whole(aspect: f32, frame: FrameShape) -> Placement {
    /// A picture that is this near to the frame's shape is cropped to fill it, rather than leave slivers.
    const NEARLY: f32 = 1.02;
    let FrameShape { width, height, .. } = frame;
    let filling = backdrop(Focus::Sharp, aspect, frame);
    if filling.extent[0] <= NEARLY * width && filling.extent[1] <= NEARLY * height {
        return filling;
    }
    let extent = even_extent(height.min(width / aspect), aspect);
    let origin = [even((width - extent[0]) / 2.0), even((height - extent[1]) / 2.0)];
    Placement { origin, extent, fills: false, ..filling }
}

/// Cropped to fill, never stretched.
fn backdrop(focus: Focus, aspect: f32, frame: FrameShape) -> Placement {
    let FrameShape { width, height, .. } = frame;
    let blur = match focus {
        Focus::Sharp => 0.0,
        Focus::Wide => 4.5,
        Focus::Soft => 9.0,
        Focus::Shallow => 16.0,
    };
    let extent = [width.max(height * aspect).round(), height.max(width / aspect).round()];
    Placement {
        origin: [((width - extent[0]) / 2.0).round(), ((height - extent[1]) / 2.0).round()],
        extent,
        centre: width / 2.0,
        mirrored: false,
        fills: true,
        blur: frame.blur(blur),
        // A full-screen picture is the subject, and has no figure before it to be nearer than it is.
        nearness: if focus == Focus::Sharp { 0.6 } else { 0.3 },
        side_fades: [0.0; 2],
    }
}
