//! When a figure blinks.

use std::time::Duration;

use crate::base::pick::Pick;
use crate::base::units::Fps;
use crate::model::asset::MouthPose;

/// At a frame rate so low that this rounds to no frame, nobody blinks.
const BLINK: Duration = Duration::from_millis(120);
// In milliseconds.
const EARLIEST: u64 = 250;
const SHORTEST_GAP: u64 = 1500;
const SPREAD: u64 = 3000;

/// Puts blinks among the poses of a shot's frames. A blink is drawn with the mouth shut, so it waits for a pause.
pub fn add(poses: &mut [MouthPose], key: &Pick, fps: Fps) {
    let length = fps.frames(BLINK).0 as usize;
    if length == 0 {
        return;
    }
    let mut from = 0;
    for number in 0.. {
        let least = if number == 0 { EARLIEST } else { SHORTEST_GAP };
        from += fps.frames(Duration::from_millis(least + key.number(number).draw() % SPREAD)).0 as usize;
        // The last frame is left out, because a dissolve or a held picture goes on from it.
        let room = poses.get(from..poses.len().saturating_sub(1)).unwrap_or_default();
        let is_pause = |frames: &[MouthPose]| frames.iter().all(|&pose| pose == MouthPose::Shut);
        let Some(wait) = room.windows(length).position(is_pause) else { return };
        from += wait;
        poses[from..from + length].fill(MouthPose::Blink);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blinks_are_short_and_seconds_apart_and_never_hide_an_open_mouth() {
        let talk = |frame: usize| if frame % 20 < 14 { MouthPose::Open } else { MouthPose::Shut };
        for seed in 0..20 {
            let mut poses: Vec<MouthPose> = (0..1800).map(talk).collect();
            add(&mut poses, &Pick::new(seed), Fps::THIRTY);
            let blinking: Vec<usize> = (0..1800).filter(|&frame| poses[frame] == MouthPose::Blink).collect();
            assert!(blinking.iter().all(|&frame| talk(frame) == MouthPose::Shut));
            let blinks: Vec<&[usize]> = blinking.chunk_by(|one, next| one + 1 == *next).collect();
            assert!((12..=30).contains(&blinks.len()), "{} in a minute", blinks.len());
            assert!(blinks.iter().all(|frames| frames.len() == 4));
            assert!(blinks.windows(2).all(|pair| pair[1][0] - pair[0][0] >= 45));
        }
    }
}
