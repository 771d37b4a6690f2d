//! Fills the time of a speech with phrases, or with excerpts of a long recording, cut at quiet points.

use std::sync::Arc;

use crate::base::pick::Pick;
use crate::base::units::Samples;
use crate::model::asset::Asset;
use crate::model::facts::Recording;
use crate::model::timeline::{Bus, Sound};

const FADE: Samples = Samples::from_millis(60);
/// The fade at the very start of a file: short enough to keep its attack, and long enough not to click.
const OPENING_FADE: Samples = Samples::from_millis(3);
/// How much of the pause before a syllable is played, for the fade to start in.
const LEAD: Samples = Samples::from_millis(20);
/// The gap between two sounds of one speech.
const BREATH: Samples = Samples::from_millis(30);
/// A longer pause in a recording would look like a dropout under a moving mouth, so it is cut out.
const LONGEST_PAUSE: Samples = Samples::from_millis(220);
/// The voice may stop this much early for the sake of ending on a quiet point.
const SLACK: Samples = Samples::from_millis(200);
/// Up to this long, a recording is a phrase and is played from its start.
const LONGEST_PHRASE: Samples = Samples::from_millis(2500);
/// An excerpt starts at the best quiet point that is at most this far before the place that was drawn.
const REACH: Samples = Samples::from_millis(1000);

/// The voice of one speech. It is empty only where there is no time, or every recording is silent.
pub fn fill(pick: &Pick, recordings: &[(Asset, Arc<Recording>)], start: Samples, length: Samples) -> Vec<Sound> {
    let usable: Vec<_> = recordings.iter().filter(|(_, recording)| !recording.syllables.is_empty()).collect();
    let mut track =
        VoiceTrack { sounds: vec![], at: start, end: start + length, slack: SLACK.min(Samples(length.0 / 4)) };
    let mut previous = None;
    for turn in 0.. {
        let pick = pick.number(turn);
        let fresh = usable.iter().filter(|(asset, _)| usable.len() == 1 || Some(asset) != previous);
        let Some((asset, recording)) = pick.best(fresh, |(asset, _)| asset.as_str()) else { break };
        let from = opening(recording, pick.and("excerpt").and(asset.as_str()).draw(), track.room());
        track.play(asset, recording, from);
        if track.is_full() {
            break;
        }
        previous = Some(asset);
    }
    track.sounds
}

/// Plays sounds that were laid out from time 0 at this pace, and from `start`.
pub fn at_pace(sounds: Vec<Sound>, start: Samples, pace: f32) -> Vec<Sound> {
    let lasts = |recorded: Samples| Sound::time_to_play(recorded, pace);
    let paced = |sound: Sound| Sound {
        start: start + lasts(sound.start),
        end: start + lasts(sound.end),
        fade_in: lasts(sound.fade_in),
        fade_out: lasts(sound.fade_out),
        pace,
        ..sound
    };
    sounds.into_iter().map(paced).collect()
}

/// All of a recording of this `length`.
pub fn whole(asset: Asset, start: Samples, length: Samples, pace: f32) -> Sound {
    let end = start + Sound::time_to_play(length, pace);
    Sound { fade_in: OPENING_FADE, pace, ..Sound::new(Bus::Voice, asset, start..end) }
}

/// A place in a recording, in or just before the syllable with this index.
#[derive(Clone, Copy)]
struct StartPoint {
    syllable: usize,
    offset: Samples,
}

impl StartPoint {
    fn before(syllable: usize, recording: &Recording) -> Self {
        let offset = recording.syllables[syllable].start - LEAD.min(pause_before(syllable, recording));
        Self { syllable, offset }
    }
}

fn pause_before(syllable: usize, recording: &Recording) -> Samples {
    let earlier = syllable.checked_sub(1).map_or(Samples(0), |earlier| recording.syllables[earlier].end);
    recording.syllables[syllable].start - earlier
}

/// Where to start in a recording, leaving enough of it to fill `room` if it is that long.
fn opening(recording: &Recording, draw: u64, room: Samples) -> StartPoint {
    let syllables = &recording.syllables;
    let first = syllables[0].start;
    let extent = syllables[syllables.len() - 1].end - first;
    if extent <= room.max(LONGEST_PHRASE) {
        return StartPoint::before(0, recording);
    }
    let drawn = first + Samples(draw % (extent - room).0);
    let current = syllables.partition_point(|syllable| syllable.end <= drawn);
    let within = &syllables[current];
    if within.start < drawn && within.end - within.start > REACH + REACH {
        // The place is inside a long steady sound, with no quiet point nearby.
        return StartPoint { syllable: current, offset: drawn };
    }
    // The longest pause nearby is most likely the start of a sentence.
    let near = (0..=current).rev().take_while(|&index| syllables[index].start + REACH >= drawn);
    let pause = |index| if index == 0 { LONGEST_PAUSE } else { pause_before(index, recording).min(LONGEST_PAUSE) };
    let best = near.min_by_key(|&index| std::cmp::Reverse(pause(index)));
    StartPoint::before(best.unwrap_or(current), recording)
}

/// The sounds of one speech, as they are added.
struct VoiceTrack {
    sounds: Vec<Sound>,
    /// Where the next sound would start.
    at: Samples,
    end: Samples,
    slack: Samples,
}

impl VoiceTrack {
    fn room(&self) -> Samples {
        self.end - self.at
    }

    fn is_full(&self) -> bool {
        self.room() + BREATH <= self.slack || self.room().is_zero()
    }

    /// Plays on from `from`, without the long pauses, until the recording or the speech ends.
    fn play(&mut self, asset: &Asset, recording: &Recording, mut from: StartPoint) {
        let syllables = &recording.syllables;
        while !self.room().is_zero() {
            let limit = from.offset + self.room();
            let runs_on = |index: usize| index == from.syllable || pause_before(index, recording) <= LONGEST_PAUSE;
            let left_out = |&index: &usize| syllables[index].end > limit || !runs_on(index);
            let next = (from.syllable..syllables.len()).find(left_out).unwrap_or(syllables.len());
            let quiet_until = syllables.get(next).map_or(recording.length, |syllable| syllable.start);
            let quiet = (next > from.syllable).then(|| (syllables[next - 1].end + FADE).min(quiet_until).min(limit));
            // Where the last quiet point comes too early, the syllable after it is cut off instead.
            let cut_off = |quiet: Samples| {
                limit - quiet > self.slack && next < syllables.len() && runs_on(next) && quiet_until + FADE < limit
            };
            let to = quiet.filter(|&quiet| !cut_off(quiet)).unwrap_or(limit);
            self.push(asset, from.offset, to - from.offset);
            if self.is_full() || next == syllables.len() {
                break;
            }
            from = StartPoint::before(next, recording);
        }
    }

    fn push(&mut self, asset: &Asset, offset: Samples, length: Samples) {
        let fade = FADE.min(Samples(length.0 / 2));
        self.sounds.push(Sound {
            offset,
            fade_in: if offset.is_zero() { OPENING_FADE.min(fade) } else { fade },
            fade_out: fade,
            ..Sound::new(Bus::Voice, asset.clone(), self.at..self.at + length)
        });
        self.at += length + BREATH;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ms(millis: u64) -> Samples {
        Samples::from_millis(millis)
    }

    fn recording(name: &str, length: u64, syllables: &[(u64, u64)]) -> (Asset, Arc<Recording>) {
        let syllables = syllables.iter().map(|&(start, end)| ms(start)..ms(end)).collect();
        (
            Asset::file(name),
            Arc::new(Recording {
                length: ms(length),
                level: -20.0,
                peak: 0.5,
                lone_side: None,
                other_track: None,
                syllables,
                envelope: Default::default(),
            }),
        )
    }

    fn phrases(names: &[&str]) -> Vec<(Asset, Arc<Recording>)> {
        names.iter().map(|name| recording(name, 1500, &[(300, 500), (550, 800)])).collect()
    }

    fn names(sounds: &[Sound]) -> String {
        sounds.iter().map(|sound| sound.asset.as_str()).collect()
    }

    /// Syllables and pauses of random lengths, with now and then a long silence.
    fn babble(pick: &Pick) -> (Asset, Arc<Recording>) {
        let mut at = 0;
        let syllables = (0..1 + pick.draw() % 60).map(|index| {
            let draw = pick.number(index).draw();
            let start = at + [0, 0, 50, 120, 210, 400, 3000][(draw % 7) as usize];
            at = start + 60 + (draw >> 8) % 300;
            (start, at)
        });
        let syllables: Vec<_> = syllables.collect();
        recording(&pick.draw().to_string(), at + 500, &syllables)
    }

    #[test]
    fn a_speech_is_filled_from_its_start_with_no_dead_air_and_cut_at_quiet_points() {
        for seed in 0..500 {
            let pick = Pick::new(seed);
            let recordings: Vec<_> = (0..1 + seed % 3).map(|index| babble(&pick.number(index))).collect();
            let start = ms(700);
            let end = ms(800 + pick.draw() % 9000);
            let sounds = fill(&pick, &recordings, start, end - start);
            assert_eq!(sounds[0].start, start);
            let mut heard_until = start;
            for sound in &sounds {
                let recording = &recordings.iter().find(|(asset, _)| *asset == sound.asset).unwrap().1;
                let from = sound.offset;
                let to = sound.offset + (sound.end - sound.start);
                assert!(from < to && to <= recording.length && sound.end <= end, "seed {seed}");
                let heard: Vec<_> = recording.syllables.iter().filter(|s| s.end > from && s.start < to).collect();
                assert!((from..=from + ms(20)).contains(&heard[0].start), "seed {seed} opens badly");
                assert!(heard[heard.len() - 1].end <= to || sound.end == end, "seed {seed} cuts a syllable");
                for syllable in heard {
                    assert!(sound.start + (syllable.start - from) - heard_until <= ms(220), "seed {seed} has a hole");
                    heard_until = sound.start + (syllable.end.min(to) - from);
                }
            }
            assert!(end - heard_until <= ms(260), "seed {seed} stops early");
            assert!(sounds.is_sorted_by(|one, next| one.end <= next.start), "seed {seed}");
        }
    }

    #[test]
    fn a_steady_tone_fills_the_speech_exactly_and_fades_over_60_ms() {
        let tone = [recording("tone", 30_000, &[(0, 30_000)])];
        let [sound] = &fill(&Pick::new(1), &tone, ms(100), ms(800))[..] else { panic!("more than one sound") };
        assert_eq!((sound.start, sound.end, sound.fade_in, sound.fade_out), (ms(100), ms(900), ms(60), ms(60)));
    }

    #[test]
    fn short_phrases_are_chained_and_none_comes_twice_running() {
        let sounds = fill(&Pick::new(3), &phrases(&["a", "b", "c"]), ms(0), ms(30_000));
        assert!(sounds.len() > 40 && sounds.windows(2).all(|pair| pair[0].asset != pair[1].asset));
        assert!(sounds.iter().all(|sound| sound.offset == ms(280)));
        assert_eq!(names(&fill(&Pick::new(3), &phrases(&["a"]), ms(0), ms(1900))), "aaa");
    }

    #[test]
    fn a_new_file_changes_only_the_speeches_in_which_it_is_heard() {
        let old = phrases(&["a", "b", "c"]);
        let new = phrases(&["a", "aa", "b", "c"]);
        let mut kept = 0;
        for seed in 0..100 {
            let [before, after] = [&old, &new].map(|cast| fill(&Pick::new(seed), cast, ms(0), ms(1200)));
            assert!(before == after || after.iter().any(|sound| sound.asset.as_str() == "aa"), "seed {seed}");
            kept += usize::from(before == after);
        }
        assert!((30..70).contains(&kept), "two phrases of four leave out a given one half the time, not {kept}%");
    }

    #[test]
    fn silent_recordings_are_passed_over() {
        let hush = Recording {
            length: ms(100),
            level: -90.0,
            peak: 0.0,
            lone_side: None,
            other_track: None,
            syllables: Vec::new(),
            envelope: Default::default(),
        };
        let silent = (Asset::file("hush"), Arc::new(hush));
        assert_eq!(fill(&Pick::new(1), std::slice::from_ref(&silent), ms(0), ms(800)), []);
        assert_eq!(names(&fill(&Pick::new(1), &[silent, phrases(&["a"]).remove(0)], ms(0), ms(1200))), "aa");
    }

    #[test]
    fn released_picks_stay_as_they_are() {
        let pick = Pick::new(12345).and("voice");
        assert_eq!(names(&fill(&pick, &phrases(&["a", "b", "c", "d"]), ms(0), ms(4800))), "abdcbdbd");
        let tone = [recording("tone", 30_000, &[(0, 30_000)])];
        assert_eq!(fill(&pick, &tone, ms(0), ms(800))[0].offset, Samples(441114));
    }
}
