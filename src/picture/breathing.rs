//! The breath of a still figure, and its bob as it speaks.
//!
//! Both move a finished plate. A figure that runs out of the frame only sinks, by whole pixels, which costs a
//! compositor and an encoder next to nothing and never uncovers the edge at which it is cut.

use std::time::Duration;

use super::framing::Placement;
use super::transform::Transform;
use crate::assets::silhouette::Silhouette;
use crate::base::units::{Fps, Frames, Size};
use crate::model::asset::MouthPose;
use crate::model::timeline::{Acting, Breath};

// In heights of the head. The breath goes this far to either side of the figure's rest.
const BREATH_DEPTH: f32 = 0.009;
const BOB_DEPTH: f32 = 0.018;
/// The share of its picture that a head is taken to have where none was found.
const USUAL_HEAD: f32 = 0.35;
/// A swing of the breath that a short shot makes quicker than this is shallower too.
const CALM_SWING: Duration = Duration::from_millis(1400);
/// The bob follows the mouth's mean over this long.
const BOB_SPAN: Duration = Duration::from_millis(230);
/// A figure that is too small for this many whole pixels of movement moves by parts of a pixel.
const FEWEST_STEPS: f32 = 8.0;

/// How one placed figure can move.
pub struct Breathing {
    placement: Placement,
    /// Whether its picture ends inside the frame, so that its feet must stay where they are.
    stands: bool,
    /// The farthest that its head sinks, in the frame's pixels.
    pub reach: f32,
}

impl Breathing {
    pub fn new(placement: Placement, silhouette: Option<&Silhouette>, has_alpha: bool, frame: Size) -> Self {
        let head = silhouette.and_then(|silhouette| silhouette.head).map_or(USUAL_HEAD, |head| head.skull.height());
        let mut reach = (2.0 * BREATH_DEPTH + BOB_DEPTH) * head * placement.extent[1];
        let top = placement.origin[1];
        let is_cut_above = !has_alpha || silhouette.is_some_and(|silhouette| silhouette.outline.cuts.top);
        if is_cut_above && top <= 0.0 {
            reach = reach.min(-top);
        }
        Self { placement, stands: top + placement.extent[1] < frame.height as f32, reach }
    }

    /// What happens to the figure at a frame of a shot of this `length`.
    pub fn at(&self, acting: &Acting, frame: Frames, length: Frames, fps: Fps) -> Transform {
        let depth =
            BREATH_DEPTH * (1.0 - rise(acting.breath, frame, length, fps)) + BOB_DEPTH * bob(acting, frame, fps);
        let step = [1.0, 0.5].into_iter().find(|step| self.reach >= FEWEST_STEPS * step).unwrap_or(0.25);
        let sink = (depth / (2.0 * BREATH_DEPTH + BOB_DEPTH) * self.reach / step).round() * step;
        let Placement { origin, extent, centre, .. } = self.placement;
        if self.stands {
            Transform::about([centre, origin[1] + extent[1]], 1.0 - sink / extent[1])
        } else {
            Transform { shift: [0.0, sink], ..Transform::NONE }
        }
    }
}

/// From -1 to 1, and 0 at both ends of the shot.
fn rise(breath: Breath, frame: Frames, length: Frames, fps: Fps) -> f32 {
    let swings = u64::from(breath.swings.max(1));
    let along = (frame.0 * swings % length.0) as f32 / length.0 as f32;
    let is_upward = (frame.0 * swings / length.0).is_multiple_of(2) == breath.rises_first;
    let depth = (fps.duration(length).div_duration_f32(CALM_SWING) / swings as f32).min(1.0);
    // A parabola, since a sine differs in its last bits from one machine to the next.
    let swing = depth * 4.0 * along * (1.0 - along);
    if is_upward { swing } else { -swing }
}

/// From 0 to 1: how open the mouth has just been. The frames at both ends of the span count least, so it never jerks.
fn bob(acting: &Acting, frame: Frames, fps: Fps) -> f32 {
    let span = fps.frames(BOB_SPAN).0.max(1);
    let mut sum = 0.0;
    let mut weights = 0.0;
    for ago in 0..span {
        let weight = (ago + 1).min(span - ago) as f32;
        let opening = match acting.pose_at(frame - Frames(ago)) {
            MouthPose::Open => 1.0,
            MouthPose::Half => 0.4,
            MouthPose::Shut | MouthPose::Blink => 0.0,
        };
        sum += weight * opening;
        weights += weight;
    }
    sum / weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::timeline::PoseChange;

    /// A figure of this height at the top of a 1080p frame, which speaks from frame 40 to frame 60 of 120.
    fn motion(height: f32, has_alpha: bool) -> Vec<Transform> {
        let placement = Placement {
            origin: [0.0; 2],
            extent: [height; 2],
            centre: height / 2.0,
            mirrored: false,
            fills: false,
            blur: 0.0,
            nearness: 1.0,
            side_fades: [0.0; 2],
        };
        let poses =
            [(40, MouthPose::Open), (60, MouthPose::Shut)].map(|(at, pose)| PoseChange { at: Frames(at), pose });
        let acting = Acting { poses: poses.into(), breath: Breath { swings: 2, rises_first: true } };
        let breathing = Breathing::new(placement, None, has_alpha, Size::FULL_HD);
        (0..120).map(|frame| breathing.at(&acting, Frames(frame), Frames(120), Fps::THIRTY)).collect()
    }

    #[test]
    fn a_figure_that_is_cut_below_only_sinks_by_a_few_whole_pixels_and_ends_where_it_began() {
        let sinks: Vec<f32> = motion(1080.0, true).iter().map(|moved| moved.shift[1]).collect();
        assert!(sinks.iter().all(|sink| sink.fract() == 0.0 && (0.0..=14.0).contains(sink)), "{sinks:?}");
        assert!(sinks.windows(2).all(|pair| (pair[0] - pair[1]).abs() <= 2.0), "{sinks:?}");
        assert_eq!([0, 30, 55, 90].map(|frame| sinks[frame]), [3.0, 0.0, 9.0, 7.0]);
        assert!((sinks[119] - sinks[0]).abs() <= 1.0);
    }

    #[test]
    fn feet_stay_on_the_floor_and_a_cut_top_stays_out_of_the_frame() {
        let standing = motion(600.0, true);
        assert!(standing.iter().all(|moved| (600.0 * moved.scale + moved.shift[1] - 600.0).abs() < 0.01));
        assert!(standing[55].shift[1] > 4.0);
        assert!(motion(1080.0, false).iter().all(|moved| *moved == Transform::NONE));
    }
}
