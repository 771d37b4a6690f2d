//! The steady sound of the demo pack's places. Each is a loop.

use super::effects::CHINA;
use super::filter::Resonator;
use super::track::{LevelAndPan, StereoTrack};
use super::{Channels, SECOND, babble};
use crate::assets::puppet::curve::{ease, mix, wave};
use crate::assets::puppet::mood::Mood;
use crate::assets::puppet::random::SeededRandom;

const SECONDS: f32 = 14.0;

/// Talk at the other tables, too dull to follow, and cups.
pub fn cafe() -> Channels {
    let mut track = StereoTrack::new(SECONDS);
    rush(&mut track, Band { centre: 160.0, width: 300.0 }, 0.05, 0.0);
    for guest in 0..14u8 {
        let talk = babble(&format!("guest {guest}"), Mood::nearest(["neutral", "happy"][usize::from(guest % 2)]));
        let level_and_pan = LevelAndPan(track.random.between(0.25, 0.45), track.random.between(-0.9, 0.9));
        // What would pass the end of the loop is heard at its start.
        let start = f32::from(guest);
        let (early, late) = talk.split_at(talk.len().min(((SECONDS - start) * SECOND) as usize));
        let mut dulled = 0.0;
        for (start, part) in [(start, early), (0.0, late)] {
            let mut samples = part.iter();
            track.record(start, part.len() as f32 / SECOND, level_and_pan, |_| {
                dulled = mix(dulled, samples.next().copied().unwrap_or(0.0), 0.09);
                dulled
            });
        }
    }
    for start in [1.7, 1.82, 5.3, 8.9, 9.0, 9.08, 12.2] {
        let hertz = track.random.between(2_000, 3_200);
        let level_and_pan = LevelAndPan(track.random.between(0.03, 0.08), track.random.between(-0.8, 0.8));
        track.note(start, 0.3, hertz, CHINA, level_and_pan);
    }
    track.looped(0.9, 1.5)
}

/// Water under the arches, a little wind, and a bird.
pub fn river() -> Channels {
    let mut track = StereoTrack::new(SECONDS);
    rush(&mut track, Band { centre: 220.0, width: 260.0 }, 0.3, 0.5);
    rush(&mut track, Band { centre: 950.0, width: 1_300.0 }, 0.22, 0.2);
    for _ in 0..420 {
        let start = track.random.between(0, SECONDS);
        let hertz = track.random.between(380, 1_500);
        let level_and_pan = LevelAndPan(track.random.between(0.04, 0.22), track.random.between(-0.8, 0.8));
        track.slide(start, 0.07, (hertz, hertz * 1.5), level_and_pan);
    }
    for (first, chirps, hertz, pan) in [(2.4, 3u8, 3_100.0, -0.6), (7.1, 2, 3_600.0, 0.7), (10.8, 4, 2_900.0, -0.4)] {
        for chirp in (0..chirps).map(f32::from) {
            let chirp_at = |time: f32| wave(time / 0.16) * wave(time * hertz * (1.0 + 1.5 * time));
            track.record(first + 0.14 * chirp, 0.08, LevelAndPan(0.09, pan), chirp_at);
        }
    }
    track.looped(0.4, 0.2)
}

/// In hertz.
#[derive(Clone, Copy)]
struct Band {
    centre: f32,
    width: f32,
}

/// Noise on both sides through the whole loop, which rises and falls by the share `swell`.
fn rush(track: &mut StereoTrack, Band { centre, width }: Band, level: f32, swell: f32) {
    // Its end fades out over its start, at a steady power.
    const OVERLAP: f32 = 1.0;
    let gain = level * (6_000.0 / width).sqrt();
    for pan in [-0.8, 0.8] {
        let mut random = SeededRandom::new("rush", &format!("{centre} {pan}"));
        let mut filter = Resonator::default();
        filter.tune(centre, width);
        track.record(0.0, SECONDS + OVERLAP, LevelAndPan(gain, pan), |time| {
            let faded = (ease(time / OVERLAP) * ease((SECONDS + OVERLAP - time) / OVERLAP)).sqrt();
            filter.band(random.between(-1, 1)) * faded * (1.0 + swell * wave(2.0 * time / SECONDS + pan / 8.0))
        });
    }
}
