//! How a picture becomes a plate. Both compositors take their geometry from here.

use std::hash::{Hash, Hasher};

use super::framing::Placement;
use super::transform::Transform;
use crate::base::units::Size;
use crate::base::yuv::{Area, Yuva709Image};

/// A blurred plate is made at up to this many times less than the frame's size, keeping its disc this wide.
const MOST_REDUCED: f32 = 8.0;
const SMALLEST_DISC: f32 = 6.0;
/// A plate for a zoom is made this much larger at most.
const MOST_ENLARGED: f32 = 1.6;

/// In the plate's own pixels, which are larger than the frame's where it is blurred.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Recipe {
    /// The top left corner of the picture's whole canvas.
    pub origin: [f32; 2],
    pub extent: [f32; 2],
    pub mirrored: bool,
    /// The radius of the lens disc.
    pub blur: f32,
    /// The picture's edge pixels go on for ever, as a background's must.
    pub endless: bool,
    /// All that can come into view.
    pub window: Area,
    /// How wide a fade hides a cut at the picture's own left and right, in shares of its width.
    pub side_fades: [f32; 2],
}

impl Hash for Recipe {
    fn hash<H: Hasher>(&self, state: &mut H) {
        [self.origin[0], self.origin[1], self.extent[0], self.extent[1], self.blur].map(f32::to_bits).hash(state);
        self.side_fades.map(f32::to_bits).hash(state);
        (self.mirrored, self.endless, self.window).hash(state);
    }
}

/// Along one axis: where in the picture each of the plate's pixels lies.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// The position in the canvas of the plate's near edge.
    pub start: f32,
    /// Canvas pixels for each plate pixel; negative when mirrored.
    pub step: f32,
}

/// A recipe, applied to one picture.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// The plate's place and size, all even.
    pub area: Area,
    pub axes: [Axis; 2],
    pub blur: f32,
    pub endless: bool,
}

impl Recipe {
    /// A picture that covers the frame as it is.
    pub fn whole(frame: Size) -> Self {
        let extent = [frame.width as f32, frame.height as f32];
        Self {
            origin: [0.0; 2],
            extent,
            mirrored: false,
            blur: 0.0,
            endless: false,
            window: Area::of(frame),
            side_fades: [0.0; 2],
        }
    }

    /// For a layer that the camera enlarges by at most `enlarged`, with the way from its plate back to the frame.
    /// A layer that is `walking` keeps the parts that are out of the frame at this spot.
    pub fn for_placement(placement: Placement, frame: Size, enlarged: f32, walking: bool) -> (Self, Transform) {
        let blur = if placement.blur >= 1.0 { placement.blur } else { 0.0 };
        // The plate's pixels for each of the frame's.
        let density = match blur > 0.0 {
            true => 1.0 / (blur / SMALLEST_DISC).floor().clamp(1.0, MOST_REDUCED),
            false => enlarged.min(MOST_ENLARGED),
        };
        let origin = placement.origin.map(|at| at * density);
        let extent = placement.extent.map(|length| length * density);
        let [width, height] = [frame.width, frame.height].map(|side| (side as f32 * density).ceil() as u32);
        let window = match walking {
            false => Area { x: 0, y: 0, width, height },
            true => Area {
                x: (placement.centre * density) as i32 - width as i32,
                y: 0,
                width: 2 * width,
                height: height * 5 / 4,
            },
        };
        let recipe = Self {
            origin,
            extent,
            mirrored: placement.mirrored,
            blur: blur * density,
            endless: placement.fills,
            window,
            side_fades: placement.side_fades,
        };
        (recipe, Transform::about([0.0; 2], 1.0 / density))
    }

    /// Keeps this many more of the plate's pixels on each side, for a figure that moves a little.
    pub fn with_margin(self, pixels: f32) -> Self {
        let margin = pixels.ceil() as u32;
        let Area { x, y, width, height } = self.window;
        let window =
            Area { x: x - margin as i32, y: y - margin as i32, width: width + 2 * margin, height: height + 2 * margin };
        Self { window, ..self }
    }

    /// `None` if nothing of the picture can be seen.
    pub fn cut(&self, image: &Yuva709Image) -> Option<Cut> {
        if image.bounds.is_empty() {
            return None;
        }
        let across = self.stretch(0, image)?;
        let down = self.stretch(1, image)?;
        let area = Area { x: across.first, y: down.first, width: across.length, height: down.length };
        Some(Cut { area, axes: [across.axis, down.axis], blur: self.blur, endless: self.endless })
    }

    /// The plate's pixels across (0) or down (1). `None` if the picture is out of view that way.
    fn stretch(&self, axis: usize, image: &Yuva709Image) -> Option<Stretch> {
        let ends = |area: Area| match axis {
            0 => [area.x, area.x + area.width as i32],
            _ => [area.y, area.y + area.height as i32],
        };
        let mut zero = self.origin[axis];
        let mut scale = self.extent[axis] / [image.canvas.width, image.canvas.height][axis] as f32;
        if self.mirrored && axis == 0 {
            zero += self.extent[axis];
            scale = -scale;
        }
        let held = ends(image.bounds).map(|at| zero + at as f32 * scale);
        let seen = ends(self.window);
        // Room for the filter and the disc, and a clear rim, so that an edge stays soft when the camera moves.
        let margin = self.blur + scale.abs().max(1.0) + 2.0;
        let spill = if self.endless { 0 } else { self.blur.ceil() as i32 };
        let first = ((held[0].min(held[1]) - margin).floor() as i32).max(seen[0] - spill) & !1;
        let end = (((held[0].max(held[1]) + margin).ceil() as i32).min(seen[1] + spill) + 1) & !1;
        let axis = Axis { start: (first as f32 - zero) / scale, step: 1.0 / scale };
        (first < end).then(|| Stretch { first, length: (end - first) as u32, axis })
    }
}

/// A [`Cut`] along one axis.
struct Stretch {
    first: i32,
    length: u32,
    axis: Axis,
}

/// How far the lens disc reaches to each side, in each of its rows from the top.
pub fn disc(radius: f32) -> Vec<usize> {
    let reach = radius as i32;
    (-reach..=reach).map(|row| (radius * radius - (row * row) as f32).sqrt() as usize).collect()
}
