//! From the loudness of a voice to a pose of the mouth for each frame.
//!
//! There is no logarithm and no sine here, only arithmetic that every machine rounds alike.

use std::sync::Arc;
use std::time::Duration;

use crate::base::units::{Fps, Frames, Samples};
use crate::model::asset::MouthPose;
use crate::model::facts::Recording;
use crate::model::timeline::Sound;

/// The voice is sampled this often.
const STEP: Samples = Samples::from_millis(5);
/// A pose that showed for less would flicker.
const SHORTEST_POSE: Duration = Duration::from_millis(60);
// The loudness from which each pose shows, where 1 is the speaker's usual.
const HALF_FROM: f32 = 0.4;
const OPEN_FROM: f32 = 0.9;
const OPEN_FROM_WITHOUT_HALF: f32 = 0.65;
/// A pose is kept until the voice is this much beyond its range, so that a level on the border does not flutter.
const MARGIN: f32 = 0.05;
/// A frame is compared with those this near, which together last about one syllable.
const NEARBY: Duration = Duration::from_millis(100);
/// How much of its difference from them is added to a frame's loudness.
const SHARPENING: f32 = 0.8;

pub struct HeardSound<'s> {
    pub sound: &'s Sound,
    pub recording: Arc<Recording>,
}

impl HeardSound<'_> {
    /// `time` is counted from the episode's start, and lies within the sound.
    fn loudness_at(&self, time: Samples) -> f32 {
        let sound = self.sound;
        let played = time - sound.start;
        let faded = |done: Samples, fade: Samples| if done >= fade { 1.0 } else { done.0 as f32 / fade.0 as f32 };
        let gain = faded(played, sound.fade_in) * faded(sound.end - time, sound.fade_out);
        gain * self.recording.envelope.at(sound.offset + Sound::played_in(played, sound.pace))
    }
}

/// The loudness in each frame of a shot that begins at `start`. The sounds of `voice` are in order.
pub fn loudness(voice: &[HeardSound], start: Samples, length: Frames, fps: Fps) -> Vec<f32> {
    let mut frames = vec![0.0; length.0 as usize];
    if voice.is_empty() {
        return frames;
    }
    for (frame, loudness) in (0..).zip(&mut frames) {
        // Rounded from the shot's start: at 29.97 frames a second, those of the episode differ in length.
        let samples = fps.samples(Frames(frame)).0..fps.samples(Frames(frame + 1)).0;
        let mut power = 0.0;
        let mut count = 0.0f32;
        for sample in samples.step_by(STEP.0 as usize) {
            let time = start + Samples(sample);
            let next = voice.get(voice.partition_point(|heard| heard.sound.end <= time));
            if let Some(heard) = next.filter(|heard| heard.sound.start <= time) {
                let level = heard.loudness_at(time);
                power += level * level;
            }
            count += 1.0;
        }
        *loudness = (power / count).sqrt();
    }
    frames
}

/// A pose for each frame. The first is `shut`, since a dissolve into the shot holds that frame, unless the voice
/// `runs_on` from the shot before.
pub fn follow(loudness: &[f32], has_half: bool, runs_on: bool, fps: Fps) -> Vec<MouthPose> {
    let shortest = fps.frames(SHORTEST_POSE).0.max(1) as usize;
    let usual = usual_loudness(loudness);
    let loudness = sharpened(loudness, fps);
    let mut poses = vec![MouthPose::Shut; loudness.len()];
    let mut pose = MouthPose::Shut;
    let mut free_from = if runs_on { 0 } else { 1 };
    for frame in 0..loudness.len() {
        if frame >= free_from && pose_for(loudness[frame] / usual, pose, has_half) != pose {
            // A new pose will be held, so it has to suit all the frames that it is held for.
            let held = &loudness[frame..loudness.len().min(frame + shortest)];
            let next = pose_for(mean(held) / usual, pose, has_half);
            if next != pose {
                pose = next;
                free_from = frame + shortest;
            }
        }
        poses[frame] = pose;
    }
    poses
}

/// Deepens the dips between syllables. In speech that runs on they are shallow, and the mouth would hang open.
fn sharpened(loudness: &[f32], fps: Fps) -> Vec<f32> {
    let reach = fps.frames(NEARBY).0 as usize;
    let sharpen = |(frame, &level): (usize, &f32)| {
        let nearby = &loudness[frame.saturating_sub(reach)..loudness.len().min(frame + reach + 1)];
        (level + SHARPENING * (level - mean(nearby))).max(0.0)
    };
    loudness.iter().enumerate().map(sharpen).collect()
}

/// Mostly that of this line, and partly that of the whole recording, which is 1. So a quiet line has a smaller mouth,
/// but still has one.
fn usual_loudness(loudness: &[f32]) -> f32 {
    let powers: Vec<f32> = loudness.iter().filter(|&&level| level > 0.0).map(|level| level * level).collect();
    0.75 * mean(&powers).sqrt() + 0.25
}

fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len().max(1) as f32
}

fn pose_for(loudness: f32, current: MouthPose, has_half: bool) -> MouthPose {
    let reaches = |pose: MouthPose, from: f32| loudness >= if current >= pose { from - MARGIN } else { from + MARGIN };
    if reaches(MouthPose::Open, if has_half { OPEN_FROM } else { OPEN_FROM_WITHOUT_HALF }) {
        MouthPose::Open
    } else if has_half && reaches(MouthPose::Half, HALF_FROM) {
        MouthPose::Half
    } else {
        MouthPose::Shut
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::pick::Pick;
    use crate::model::asset::Asset;
    use crate::model::facts::Envelope;
    use crate::model::timeline::Bus;

    /// The loudness of each frame is a digit, in eighths. Each pose is its first letter.
    fn poses(loudness: &str, has_half: bool) -> String {
        let loudness: Vec<f32> = loudness.bytes().map(|digit| f32::from(digit - b'0') / 8.0).collect();
        follow(&loudness, has_half, false, Fps::THIRTY).iter().map(|pose| &pose.name()[..1]).collect()
    }

    #[test]
    fn the_mouth_is_as_wide_as_the_voice_is_loud() {
        assert_eq!(poses("0099955550009999000", true), "ssooohhhhsssoooosss");
        assert_eq!(poses("00999222000999900", false), "ssooossssssooooss");
        assert_eq!(poses("99900", true), "sooss");
        assert_eq!(follow(&[1.0; 3], true, true, Fps::THIRTY), [MouthPose::Open; 3]);
    }

    #[test]
    fn a_voice_is_followed_at_the_pace_at_which_it_plays() {
        let recording = Arc::new(Recording {
            length: Samples::from_millis(1000),
            level: -20.0,
            peak: 0.5,
            lone_side: None,
            other_track: None,
            syllables: Vec::new(),
            envelope: Envelope((0..100).map(|tick| if (60..80).contains(&tick) { 64 } else { 0 }).collect()),
        });
        let loud_frames = |pace: f32| {
            let whole = Sound::new(Bus::Voice, Asset::file("a.wav"), Samples(0)..Samples::from_millis(2000));
            let sound = Sound { offset: Samples::from_millis(200), pace, ..whole };
            let voice = [HeardSound { sound: &sound, recording: recording.clone() }];
            let levels = loudness(&voice, Samples(0), Frames(60), Fps::THIRTY);
            Vec::from_iter((0..60).filter(|&frame| levels[frame] > 0.5))
        };
        assert_eq!([1.0, 2.0, 0.5].map(loud_frames), [12..18, 6..9, 24..36].map(Vec::from_iter));
    }

    #[test]
    fn the_mouth_shuts_between_syllables_that_run_together_but_not_in_a_steady_note() {
        assert_eq!(poses("0999955999955999900", false), "soooossoooossooooss");
        assert_eq!(poses("0888888888888888800", true), "sooooooooooooooooss");
    }

    #[test]
    fn a_quiet_line_still_moves_the_mouth() {
        assert_eq!(poses("0044400444000", false), "ssooossooosss");
    }

    #[test]
    fn no_pose_shows_for_a_single_frame_and_silence_shuts_the_mouth() {
        for seed in 0..200 {
            let level = |frame| Pick::new(seed).number(frame).draw() % 16;
            let loudness: Vec<f32> = (0..90).map(|frame| level(frame).saturating_sub(5) as f32 / 7.0).collect();
            let poses = follow(&loudness, seed % 2 == 0, false, Fps::THIRTY);
            let runs: Vec<usize> = poses.chunk_by(|one, next| one == next).map(<[_]>::len).collect();
            assert!(runs.len() > 10 && runs[1..runs.len() - 1].iter().all(|&frames| frames >= 2), "seed {seed}");
            for frame in (1..89).filter(|&frame| loudness[frame - 1..=frame + 1] == [0.0; 3]) {
                assert_eq!(poses[frame], MouthPose::Shut, "seed {seed}, frame {frame}");
            }
        }
    }
}
