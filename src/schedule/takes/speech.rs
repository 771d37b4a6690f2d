//! Fills the time of a line with stretches of a take, cut at quiet points.

use std::ops::Range;

use super::{LongTake, QuietPosition, Seek, frames_covering};
use crate::base::pick::Pick;
use crate::base::units::{Fps, Frames, Samples};
use crate::model::timeline::{Bus, Direction, Playhead, Sound};

/// How much of the pause on each side of a stretch is played, for the fades to lie in.
const FADE: Samples = Samples::from_millis(60);
/// The fade at a dip between two syllables, where there is no pause.
const SHORTEST_FADE: Samples = Samples::from_millis(15);
/// The voice may end this much before or after the words, for the sake of a quiet point.
const SLACK: Samples = Samples::from_millis(200);
/// With no more than this left of the words, another stretch is not worth its jump.
const NOT_WORTH_A_JOIN: Samples = Samples::from_millis(400);
/// With no more than this left, silence is better than a syllable that is cut off.
const NOT_WORTH_A_CUT_OFF: Samples = Samples::from_millis(1000);
/// A line that is joined from shorter stretches than this twitches.
const SHORTEST_PORTION: Samples = Samples::from_millis(600);
/// A pause of this length is as good to cut at as any longer one.
const CLEAR_PAUSE: Samples = Samples::from_millis(400);

pub struct SpeechRequest {
    pub pick: Pick,
    /// How long the words last.
    pub words: Samples,
    /// How fast the take plays, in picture and in sound.
    pub pace: f32,
    /// The frames of the episode that the line has: its words and the silence after them.
    pub frames: Range<Frames>,
    pub fps: Fps,
    /// The syllable to start with if it will do, so that the rest of a line goes on where its first part ended.
    pub resume: Option<usize>,
}

impl SpeechRequest {
    /// How much of the take plays in so many frames.
    fn played_in(&self, frames: Frames) -> Samples {
        Sound::played_in(self.fps.samples(frames), self.pace)
    }

    /// How many frames start while this much of the take plays.
    fn frames_to_play(&self, length: Samples) -> Frames {
        frames_covering(Sound::time_to_play(length, self.pace).max(length.min(Samples(1))), self.fps)
    }
}

/// A line as a take says it.
#[derive(Default)]
pub struct SpokenLine {
    pub seeks: Vec<Seek>,
    pub sounds: Vec<Sound>,
    /// The first frame of the shot that starts after the voice has ended.
    pub end: Frames,
    /// The pause that the picture has reached by then, and the syllable after it. `None` in the middle of a syllable.
    pub quiet: Option<QuietPosition>,
    pub next_syllable: Option<usize>,
}

/// How well a stretch suits what is left of a line, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grade {
    /// It ends at a quiet point, about when the words do.
    Whole,
    /// It ends at a quiet point, well into the silence after the words.
    Late,
    /// It ends at a quiet point, too early.
    Portion,
    /// It has no quiet point in time, and is faded out in the middle of a syllable.
    CutOff,
    /// It ends at a quiet point almost at once.
    Scrap,
}

/// The syllables from `first` to `last`, both included.
#[derive(Clone, Copy)]
struct Stretch {
    first: usize,
    last: usize,
    grade: Grade,
}

/// What is left of a line, in the take's own time.
#[derive(Clone, Copy)]
struct TimeLeft {
    words: Samples,
    /// With the silence after the words.
    in_all: Samples,
}

impl LongTake {
    pub fn speak(&self, request: &SpeechRequest) -> SpokenLine {
        let in_all = request.played_in(request.frames.end - request.frames.start);
        let words = Sound::played_in(request.words, request.pace).min(in_all);
        let mut line = SpokenLine::default();
        let mut previous: Option<Stretch> = None;
        for turn in 0.. {
            let spent = request.played_in(line.end);
            let left = TimeLeft { words: words - spent, in_all: in_all - spent };
            if left.words.is_zero() || (previous.is_some() && left.words <= NOT_WORTH_A_JOIN) {
                break;
            }
            let pick = request.pick.number(turn);
            let stretch = self.choose(&pick, left, previous, request.resume.filter(|_| previous.is_none()));
            if stretch.grade == Grade::CutOff && previous.is_some() && left.words <= NOT_WORTH_A_CUT_OFF {
                break;
            }
            self.add(&mut line, stretch, self.heard(&pick, stretch, left), request);
            previous = Some(stretch);
        }
        line
    }

    /// A seeded choice among the stretches of the best grade that there is.
    fn choose(&self, pick: &Pick, left: TimeLeft, previous: Option<Stretch>, resume: Option<usize>) -> Stretch {
        let mut stretches: Vec<Stretch> = (0..self.syllables.len()).map(|first| self.stretch(first, left)).collect();
        let best = stretches.iter().map(|stretch| stretch.grade).min();
        stretches.retain(|stretch| Some(stretch.grade) == best);
        if let Some(&resumed) = stretches.iter().find(|stretch| Some(stretch.first) == resume) {
            return resumed;
        }
        let is_fresh =
            |stretch: &Stretch| previous.is_none_or(|old| stretch.last < old.first || old.last < stretch.first);
        if stretches.iter().any(is_fresh) {
            stretches.retain(is_fresh);
        }
        let total: u64 = stretches.iter().map(|&stretch| self.weight(stretch)).sum();
        let drawn = pick.draw() % total;
        let mut sum = 0;
        for &stretch in &stretches {
            sum += self.weight(stretch);
            if sum > drawn {
                return stretch;
            }
        }
        stretches[0]
    }

    /// The best stretch that starts with this syllable.
    fn stretch(&self, first: usize, left: TimeLeft) -> Stretch {
        let start = self.lead_in(first);
        let phrase = &self.syllables[first..=self.syllables[first].phrase_end];
        // The index of the first syllable that does not end within a length of time.
        let beyond = |length: Samples| first + phrase.partition_point(|syllable| syllable.end - start <= length);
        let earliest = left.words - SLACK.min(Samples(left.words.0 / 4));
        let latest = left.words + SLACK.min(Samples((left.in_all - left.words).0 / 2));
        let next = beyond(latest);
        let stretch = |last, grade| Stretch { first, last, grade };

        let ends = beyond(earliest)..next;
        if let Some(last) = ends.max_by_key(|&last| self.syllables[last].pause_after.min(CLEAR_PAUSE)) {
            return stretch(last, Grade::Whole);
        }
        if beyond(left.in_all) > next {
            return stretch(next, Grade::Late);
        }
        if beyond(SHORTEST_PORTION.min(Samples(left.words.0 / 2))) < next {
            return stretch(next - 1, Grade::Portion);
        }
        if next < first + phrase.len() { stretch(next, Grade::CutOff) } else { stretch(next - 1, Grade::Scrap) }
    }

    /// How likely a stretch is to be chosen. A pause at its end counts most, since the picture can run on into it.
    fn weight(&self, stretch: Stretch) -> u64 {
        let twentieths = |pause: Samples| 20 * pause.min(CLEAR_PAUSE).0 / CLEAR_PAUSE.0;
        let first = &self.syllables[stretch.first];
        let last = &self.syllables[stretch.last];
        let opening = 1 + twentieths(first.pause_before) / 2;
        let ending = 1 + twentieths(last.pause_after).pow(2);
        match stretch.grade {
            Grade::Whole | Grade::Late => opening * ending,
            Grade::CutOff => opening,
            // The longer the stretches, the fewer the joins.
            Grade::Portion | Grade::Scrap => {
                let tenths = (last.end - first.start).0 / Samples::from_millis(100).0;
                opening * ending * (1 + tenths.min(10_000)).pow(2)
            }
        }
    }

    /// Where a stretch that opens with this syllable starts.
    fn lead_in(&self, syllable: usize) -> Samples {
        let syllable = &self.syllables[syllable];
        syllable.start - syllable.pause_before.min(FADE)
    }

    /// The sound time that a stretch plays.
    fn heard(&self, pick: &Pick, stretch: Stretch, left: TimeLeft) -> Range<Samples> {
        let mut start = self.lead_in(stretch.first);
        let last = &self.syllables[stretch.last];
        if stretch.grade != Grade::CutOff {
            return start..(last.end + last.pause_after.min(FADE)).min(start + left.in_all);
        }
        if stretch.first == stretch.last && last.pause_before.is_zero() {
            // A steady sound has no quiet point to start at, so any place in it will do.
            start += Samples(pick.and("offset").draw() % ((last.end - start - left.words).0 + 1));
        }
        start..start + left.words
    }

    /// Adds a stretch to a line. It starts with a frame, so that the picture and the sound jump together.
    fn add(&self, line: &mut SpokenLine, stretch: Stretch, heard: Range<Samples>, request: &SpeechRequest) {
        let fps = request.fps;
        let length = heard.end - heard.start;
        let frames = request.frames_to_play(length).min(request.frames.end - request.frames.start - line.end);
        let picture_time = |frame: Frames| self.facts.picture_time(heard.start + request.played_in(frame));

        // Wherever the sound slips against the picture, the picture is brought back in step.
        let slips =
            self.facts.sync_points_in(&heard).iter().map(|slip| request.frames_to_play(slip.sound - heard.start));
        let mut jumps: Vec<Frames> = std::iter::once(Frames(0)).chain(slips).filter(|&frame| frame < frames).collect();
        jumps.dedup();
        for frame in jumps {
            let playhead = Playhead { offset: picture_time(frame), direction: Direction::Forward, pace: request.pace };
            line.seeks.push(Seek { at: line.end + frame, playhead });
        }

        let is_cut_off = stretch.grade == Grade::CutOff;
        let lasts = |recorded: Samples| Sound::time_to_play(recorded, request.pace);
        let fade = |pause: Samples| lasts(pause.clamp(SHORTEST_FADE, FADE).min(Samples(length.0 / 2)));
        let start = fps.samples(request.frames.start + line.end);
        let end = (start + lasts(length)).min(fps.samples(request.frames.end));
        line.sounds.push(Sound {
            offset: heard.start,
            pace: request.pace,
            fade_in: fade(self.syllables[stretch.first].start - heard.start),
            fade_out: fade(if is_cut_off { FADE } else { heard.end - self.syllables[stretch.last].end }),
            ..Sound::new(Bus::Voice, self.asset.clone(), start..end)
        });
        line.end += frames;
        line.next_syllable = (!is_cut_off).then_some(stretch.last + 1);
        line.quiet =
            line.next_syllable.map(|next| QuietPosition { pause: self.pauses[next], offset: picture_time(frames) });
    }
}
