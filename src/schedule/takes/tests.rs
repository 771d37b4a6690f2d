use std::sync::Arc;
use std::time::Duration;

use super::*;
use crate::base::pick::Pick;
use crate::model::facts::Recording;
use crate::model::timeline::Direction;

fn ms(millis: u64) -> Samples {
    Samples::from_millis(millis)
}

/// Times are in milliseconds. The sound lasts as long as the picture, and starts `late` after it.
fn take(length: u64, syllables: &[(u64, u64)], late: i64) -> Option<LongTake> {
    let syllables = syllables.iter().map(|&(start, end)| ms(start)..ms(end)).collect();
    let facts = TakeFacts {
        recording: Arc::new(Recording {
            length: ms(length),
            level: -20.0,
            peak: 0.5,
            lone_side: None,
            other_track: None,
            syllables,
            envelope: Default::default(),
        }),
        picture_length: ms(length),
        sync_points: vec![SyncPoint { sound: Samples(0), shift: late * 48 }],
        longest_seek: Duration::ZERO,
    };
    LongTake::new(Asset::file("take"), facts)
}

/// Syllables with dips, short pauses and long ones between them.
fn babble(pick: &Pick) -> Vec<(u64, u64)> {
    let mut syllables = Vec::new();
    let mut end = 1000;
    for index in 0..20 + pick.draw() % 80 {
        let draw = pick.number(index).draw();
        let start = end + [0, 0, 0, 50, 200, 600, 1500][(draw % 7) as usize];
        end = start + 80 + (draw >> 8) % 200;
        syllables.push((start, end));
    }
    syllables
}

fn request(seed: u64, words: u64, fps: Fps) -> SpeechRequest {
    let start = Frames(seed * 7);
    let frames = start..start + fps.frames(Duration::from_millis(words + 520));
    SpeechRequest { pick: Pick::new(seed), words: ms(words), pace: 1.0, frames, fps, resume: None }
}

fn shown(seeks: &[Seek], frame: Frames, fps: Fps) -> Samples {
    let seek = seeks.iter().rfind(|seek| seek.at <= frame).unwrap();
    Samples::from_duration(seek.playhead.time_after(frame - seek.at, fps))
}

#[test]
fn at_another_pace_picture_and_sound_stay_in_step() {
    for seed in 0..100 {
        let fps = Fps::THIRTY;
        let pace = [0.25, 0.8, 1.5, 4.0][seed as usize % 4];
        let syllables = babble(&Pick::new(seed));
        let take = take(syllables[syllables.len() - 1].1 + 1000, &syllables, 0).unwrap();
        let request = SpeechRequest { pace, ..request(seed, 3000, fps) };
        let line = take.speak(&request);
        assert!(fps.samples(line.end) >= ms(1400) && line.end <= Frames(106), "seed {seed}");
        for frame in (0..line.end.0).map(Frames) {
            let now = fps.samples(request.frames.start + frame);
            let sound = line.sounds.iter().rfind(|sound| sound.start <= now).unwrap();
            let heard = sound.offset.0 as f32 + (now - sound.start).0 as f32 * pace;
            assert!(sound.pace == pace && (shown(&line.seeks, frame, fps).0 as f32 - heard).abs() < 5.0, "seed {seed}");
        }
    }
}

#[test]
fn each_frame_shows_the_moment_that_is_heard_and_silence_shows_no_syllable() {
    for seed in 0..400 {
        let pick = Pick::new(seed);
        let fps: Fps = ["30", "23.976", "60", "12", "59.94"][seed as usize % 5].parse().unwrap();
        let late = [0, 300, -450][seed as usize % 3];
        let syllables = babble(&pick);
        let take = take(syllables[syllables.len() - 1].1 + 1000, &syllables, late).unwrap();
        let in_syllable = |time: Samples| syllables.iter().any(|&(start, end)| ms(start) < time && time < ms(end));
        let sound_time = |picture: Samples| Samples(picture.0.saturating_add_signed(-48 * late));
        let words = 500 + pick.and("words").draw() % if seed % 4 == 0 { 60_000 } else { 4000 };
        let request = request(seed, words, fps);
        let line = take.speak(&request);

        for frame in (0..line.end.0).map(Frames) {
            let now = fps.samples(request.frames.start + frame);
            let sound = line.sounds.iter().rfind(|sound| sound.start <= now).unwrap();
            let heard = sound.offset + (now - sound.start);
            assert!(sound_time(shown(&line.seeks, frame, fps)).0.abs_diff(heard.0) <= 2, "seed {seed}");
        }
        for sound in &line.sounds {
            let end = sound.offset + (sound.end - sound.start);
            assert!(!in_syllable(sound.offset) && !in_syllable(end), "seed {seed} cuts a syllable");
        }
        assert!(line.sounds.is_sorted_by(|one, next| one.end <= next.start), "seed {seed}");
        assert!(fps.samples(line.end) + ms(400) >= ms(words), "seed {seed} stops early");
        assert!(request.frames.start + line.end <= request.frames.end, "seed {seed} runs over");

        let silence = Frames(0)..Frames(300);
        let needed = fps.samples(silence.end);
        let after_words = line.quiet.filter(|quiet| quiet.can_last(needed));
        for mut position in after_words.into_iter().chain([take.quiet_position(&pick, needed)]) {
            let seeks = position.play(silence.clone(), fps);
            let times: Vec<Samples> = (0..300).map(|frame| shown(&seeks, Frames(frame), fps)).collect();
            assert!(!times.iter().any(|&time| in_syllable(sound_time(time))), "seed {seed} speaks in silence");
            let step = fps.samples(Frames(1)).0;
            assert!(
                times.windows(2).all(|pair| pair[0].0.abs_diff(pair[1].0).abs_diff(step) <= 2),
                "seed {seed} jumps"
            );
        }
    }
}

#[test]
fn a_line_that_fits_is_one_stretch_and_seeds_give_different_ones() {
    let syllables: Vec<_> = (0..100).map(|index| (100 + 300 * index, 300 + 300 * index)).collect();
    let take = take(30_200, &syllables, 0).unwrap();
    let lines: Vec<_> = (0..20).map(|seed| take.speak(&request(seed, 4000, Fps::THIRTY))).collect();
    assert!(lines.iter().all(|line| line.sounds.len() == 1));
    let starts: std::collections::BTreeSet<_> = lines.iter().map(|line| line.sounds[0].offset).collect();
    assert!(starts.len() >= 15, "{starts:?}");

    let resumed = take.speak(&SpeechRequest { resume: Some(7), ..request(1, 2000, Fps::THIRTY) });
    assert_eq!(resumed.sounds[0].offset, ms(2200 - 60));
}

#[test]
fn a_take_with_no_pause_is_faded_out_and_held() {
    let take = take(5000, &[(0, 5000)], 0).unwrap();
    let line = take.speak(&request(0, 12_000, Fps::THIRTY));
    let lengths: Vec<_> = line.sounds.iter().map(|sound| sound.end - sound.start).collect();
    assert_eq!(lengths, [ms(5000), ms(5000), ms(2000)]);
    assert!(line.quiet.is_none() && !take.has_long_pause());
    let seeks = take.quiet_position(&Pick::new(1), ms(2000)).play(Frames(0)..Frames(60), Fps::THIRTY);
    assert_eq!(Vec::from_iter(seeks.iter().map(|seek| seek.playhead.direction)), [Direction::Still]);
}

#[test]
fn sound_that_has_no_picture_is_not_used() {
    assert!(take(3000, &[(2100, 2900)], 1000).is_none());
    let take = take(3000, &[(100, 700), (1500, 2100)], -1000).unwrap();
    assert!((0..10).all(|seed| take.speak(&request(seed, 600, Fps::THIRTY)).sounds[0].offset == ms(1440)));
}

/// A writer's seed is their choice of stretches.
#[test]
fn released_stretches_stay_as_they_are() {
    let syllables = babble(&Pick::new(5));
    let take = take(60_000, &syllables, 0).unwrap();
    let offsets = [1, 2, 3].map(|seed| take.speak(&request(seed, 1200, Fps::THIRTY)).sounds[0].offset.0);
    let quiet = take.quiet_position(&Pick::new(1), ms(500)).offset.0;
    assert_eq!((offsets, quiet), ([620_448, 460_272, 335_040], 405_428));
}
