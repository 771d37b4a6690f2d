//! Mouths, blinks and breath, for each figure that has a mouth folder or is drawn.
//!
//! They are worked out from the seed and from what is in the shot, with all times counted from its start. So a shot
//! looks the same wherever it stands in the episode.

mod blinks;
mod mouth;

use std::collections::HashMap;
use std::time::Duration;

use self::mouth::HeardSound;
use crate::assets::catalog::Catalog;
use crate::base::pick::Pick;
use crate::base::units::{Fps, Frames, Samples};
use crate::model::asset::{Asset, MouthPose};
use crate::model::facts::Facts;
use crate::model::timeline::{Acting, Breath, Layer, PoseChange, Sound, Timeline};

/// Half a breath lasts between these, in milliseconds.
const SHORTEST_SWING: u64 = 1400;
const LONGEST_SWING: u64 = 2100;

/// What each character has said aloud, in order, by their name in the script. Thoughts and narration are not in it.
#[derive(Default)]
pub struct SpokenSounds(HashMap<String, Vec<Sound>>);

impl SpokenSounds {
    pub fn add(&mut self, who: &str, sounds: &[Sound]) {
        self.0.entry(who.to_owned()).or_default().extend_from_slice(sounds);
    }

    /// Lets one of a chorus who has no voice of their own say all that `leader` says from `start` on.
    pub fn join_in(&mut self, who: &str, leader: &str, start: Samples) {
        let sounds = self.between(leader, start, Samples(u64::MAX)).to_vec();
        self.add(who, &sounds);
    }

    fn between(&self, who: &str, start: Samples, end: Samples) -> &[Sound] {
        let all = self.0.get(who).map_or(&[][..], Vec::as_slice);
        let rest = &all[all.partition_point(|sound| sound.end <= start)..];
        &rest[..rest.partition_point(|sound| sound.start < end)]
    }
}

/// Gives each layer that can act its acting.
pub fn add_acting(timeline: &mut Timeline, spoken: &SpokenSounds, catalog: &Catalog, facts: &dyn Facts) {
    let folders: HashMap<&Asset, &[MouthPose]> =
        catalog.variants().filter(|entry| entry.has_poses()).map(|entry| (&entry.asset, &entry.poses[..])).collect();
    let fps = timeline.fps;
    for shot in &mut timeline.shots {
        let start = fps.samples(shot.start);
        let end = fps.samples(shot.end);
        let length = shot.length();
        let mut key = Pick::new(timeline.seed).and("acting").number(length.0);
        // Without the voices, a listener would blink at the same moment of every line of one length.
        for who in shot.layers.iter().filter_map(|layer| layer.character.as_deref()) {
            if let Some(first) = spoken.between(who, start, end).first() {
                key = key.number(first.offset.0);
            }
        }
        for layer in &mut shot.layers {
            let Some(who) = &layer.character else { continue };
            let Some(held) = poses_of(layer, &folders) else { continue };
            let key = key.and(who).and(layer.state.as_deref().unwrap_or_default());
            let mut voice = Vec::new();
            for sound in spoken.between(who, start, end) {
                // A recording that cannot be read was reported when it was cast.
                voice.extend(facts.recording(&sound.asset).map(|recording| HeardSound { sound, recording }));
            }
            let loudness = mouth::loudness(&voice, start, length, fps);
            let runs_on = voice.first().is_some_and(|heard| heard.sound.start < start);
            let mut poses = mouth::follow(&loudness, held.contains(&MouthPose::Half), runs_on, fps);
            if held.contains(&MouthPose::Blink) {
                blinks::add(&mut poses, &key.and("blink"), fps);
            }
            layer.acting = Some(Acting { poses: changes(&poses), breath: breath(&key.and("breath"), length, fps) });
        }
    }
}

/// Those of the first clip in the layer that has any.
fn poses_of<'c>(layer: &Layer, folders: &HashMap<&Asset, &'c [MouthPose]>) -> Option<&'c [MouthPose]> {
    layer.assets().find_map(|asset| match asset.drawing() {
        Some(drawing) => Some(drawing.poses()).filter(|poses| !poses.is_empty()),
        None => folders.get(asset).copied(),
    })
}

/// From a pose for each frame.
fn changes(poses: &[MouthPose]) -> Vec<PoseChange> {
    let mut changes = Vec::new();
    let mut last = MouthPose::Shut;
    for (frame, &pose) in (0..).zip(poses) {
        if pose != last {
            changes.push(PoseChange { at: Frames(frame), pose });
            last = pose;
        }
    }
    changes
}

fn breath(key: &Pick, length: Frames, fps: Fps) -> Breath {
    let swing = Duration::from_millis(SHORTEST_SWING + key.draw() % (LONGEST_SWING - SHORTEST_SWING));
    let swings = fps.duration(length).div_duration_f64(swing).round() as u32;
    Breath { swings: swings.max(1), rises_first: key.and("way").draw().is_multiple_of(2) }
}
