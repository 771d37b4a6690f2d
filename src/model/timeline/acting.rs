//! What a figure with a mouth folder does during a shot: its mouth, its blinks and its breath.

use serde::{Deserialize, Serialize};

use super::{Shot, is_default};
use crate::base::units::Frames;
use crate::model::asset::MouthPose;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Acting {
    /// In order. Before the first, the pose is `shut`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub poses: Vec<PoseChange>,
    pub breath: Breath,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PoseChange {
    /// Counted from the shot's start.
    pub at: Frames,
    pub pose: MouthPose,
}

/// The figure is at rest at both ends of a shot, so that two shots join without either knowing of the other.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Breath {
    /// How often it leaves its rest and comes back, upward and downward in turn.
    pub swings: u32,
    pub rises_first: bool,
}

impl Acting {
    /// `frame` is counted from the shot's start.
    pub fn pose_at(&self, frame: Frames) -> MouthPose {
        let passed = self.poses.partition_point(|change| change.at <= frame);
        self.poses[..passed].last().map_or(MouthPose::Shut, |change| change.pose)
    }
}

impl Shot {
    /// The frame that stands for the shot: its middle, or the next in which nobody blinks. It is counted from the
    /// episode's start.
    pub fn typical_frame(&self) -> Frames {
        let middle = Frames(self.length().0 / 2);
        let actings = || self.layers.iter().filter_map(|layer| layer.acting.as_ref());
        let has_open_eyes = |frame: &Frames| actings().all(|acting| acting.pose_at(*frame) != MouthPose::Blink);
        self.start + (middle.0..self.length().0).map(Frames).find(has_open_eyes).unwrap_or(middle)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_blink_in_the_middle_of_a_shot_does_not_stand_for_it() {
        let typical = |blink: u64| {
            let poses = json!([{ "at": blink, "pose": "blink" }, { "at": blink + 4, "pose": "shut" }]);
            let acting = json!({ "poses": poses, "breath": { "swings": 1, "rises_first": true } });
            let place = json!({ "kind": "single", "seat": "left" });
            let layer = json!({ "role": "speaker", "asset": "plain", "place": place, "acting": acting });
            let shot = json!({ "start": 100, "end": 140, "line": 1, "kind": "single", "layers": [layer] });
            serde_json::from_value::<Shot>(shot).unwrap().typical_frame()
        };
        assert_eq!([5, 18, 21].map(typical), [120, 122, 120].map(Frames));
    }
}
