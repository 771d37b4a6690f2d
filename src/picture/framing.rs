//! Composition: where each kind of layer stands in a frame of any shape, how large, and how soft.

use crate::base::units::Size;
use crate::model::cue::Mark;
use crate::model::stage::{self, ACTOR_HEIGHT};
use crate::model::timeline::{Fit, Focus, Place};

/// A layer's whole canvas, in the frame's pixels, with the camera at rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub origin: [f32; 2],
    pub extent: [f32; 2],
    pub mirrored: bool,
    /// Whether it covers the frame.
    pub fills: bool,
    /// The radius of the lens disc.
    pub blur: f32,
    /// How much a dolly enlarges it, where the speaker has 1.
    pub nearness: f32,
}

/// `aspect` is the clip's width over its height.
pub fn placement(place: Place, fit: Fit, mirrored: bool, aspect: f32, frame: Size) -> Placement {
    let width = frame.width as f32;
    let height = frame.height as f32;
    // Blur is given in pixels of a 1080p frame.
    let pixel = width.min(height) / 1080.0;
    // A speaker's height. In a narrow frame two people need room side by side, so it is less than the frame's.
    let unit = height * (0.5 + 0.45 * width / height).min(1.0);
    let across = |share: f32| width * (0.5 + share);

    // Centre, bottom, height, blur and nearness.
    let (centre, bottom, tall, blur, nearness) = match place {
        Place::Backdrop { focus } => return backdrop(focus, aspect, [width, height], pixel),
        Place::Third { seat } => (across(seat.sign() / 6.0), height, unit, 0.0, 1.0),
        Place::Shoulder { seat } => {
            let clear_of_the_face = 0.5 * unit / width - 1.0 / 6.0;
            let sunk = 0.24 * unit + 0.5 * (height - unit);
            (across(seat.sign() * clear_of_the_face.max(0.35)), height + sunk, 1.3 * unit, 26.0, 2.2)
        }
        Place::Single { seat } => (across(seat.sign() * 0.05), height + 0.16 * unit, 1.18 * unit, 0.0, 1.0),
        Place::CloseUp { seat } => (across(seat.sign() * 0.04), height + 0.36 * unit, 1.5 * unit, 0.0, 1.0),
        Place::Row { mark } => {
            // In a narrow frame the wings must be farther out, for a figure there to be out of sight.
            let tall = 0.86 * unit.min(0.95 * width);
            let wings =
                ((mark.across.abs() - 50.0) / (Mark::WINGS - 50.0)).max(0.0) * (0.55 * tall / width - 0.29).max(0.0);
            (across(0.36 * mark.across / 50.0 + wings.copysign(mark.across)), height, tall, 0.0, 1.0)
        }
        Place::Floor { mark } => {
            let on_floor = stage::project(mark);
            // A frame wider than 16:9 crops the stage's picture at the top and bottom.
            let feet = height * (0.5 + (on_floor.y - 0.5) * (width / height * 9.0 / 16.0).max(1.0));
            let tall = ACTOR_HEIGHT * on_floor.scale * height.min(width);
            (width * on_floor.x, feet, tall, (9.0 * (0.82 - on_floor.scale)).max(0.0), on_floor.scale)
        }
    };
    // A figure grows from the ground that it stands on: the floor, or else the frame's bottom edge.
    let bottom = if matches!(place, Place::Floor { .. }) { bottom } else { height + (bottom - height) * fit.scale };
    let tall = tall * fit.scale;
    let centre = centre + fit.offset[0] * tall * if mirrored { -1.0 } else { 1.0 };
    // On even pixels, a clip of the frame's own size is copied and not resampled.
    let even = |value: f32| (value / 2.0).round() * 2.0;
    let extent = [even(tall * aspect).max(2.0), even(tall).max(2.0)];
    let origin = [even(centre - extent[0] / 2.0), even(bottom + fit.offset[1] * tall) - extent[1]];
    Placement { origin, extent, mirrored, fills: false, blur: blur * pixel, nearness }
}

/// Cropped to fill, never stretched.
fn backdrop(focus: Focus, aspect: f32, frame: [f32; 2], pixel: f32) -> Placement {
    let blur = match focus {
        Focus::Sharp => 0.0,
        Focus::Wide => 4.5,
        Focus::Soft => 9.0,
        Focus::Shallow => 16.0,
    };
    let extent = [frame[0].max(frame[1] * aspect).round(), frame[1].max(frame[0] / aspect).round()];
    let origin = [0, 1].map(|axis| ((frame[axis] - extent[axis]) / 2.0).round());
    // A full-screen picture is the subject, and has no figure before it to be nearer than it is.
    Placement {
        origin,
        extent,
        mirrored: false,
        fills: true,
        blur: blur * pixel,
        nearness: if focus == Focus::Sharp { 0.6 } else { 0.3 },
    }
}

/// The place of someone on their way: `share` of the way from `from` to their mark.
pub fn on_the_way(place: Place, from: Mark, share: f32) -> Place {
    let between = |to: Mark| Mark {
        upstage: from.upstage + (to.upstage - from.upstage) * share,
        across: from.across + (to.across - from.across) * share,
    };
    match place {
        Place::Row { mark } => Place::Row { mark: between(mark) },
        Place::Floor { mark } => Place::Floor { mark: between(mark) },
        fixed => fixed,
    }
}
