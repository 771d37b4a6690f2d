//! All that is remembered from one cue to the next.
//!
//! The director's methods are in more files, each of which calls only those after it here: `cue_dispatch` takes the
//! cues in turn, `cutaway`, `dialogue` and `interlude` decide what each shows, `voicing` what is heard of a line,
//! and `shots` adds that to the timeline.

use std::collections::{BTreeMap, HashMap};

use super::Options;
use super::acting::SpokenSounds;
use super::arrangement::{TakeProgress, Talk};
use super::blocking::Blocking;
use super::camera_setup::{Setup, ShownCutaway};
use super::cast_member::CastMember;
use super::casting::Casting;
use super::delivery::{Asked, RecordingTimes, asked_of_speeches};
use super::seats::{Conversation, Seats};
use super::soundtrack::Soundtrack;
use crate::base::pick::Pick;
use crate::base::report::Span;
use crate::base::units::Samples;
use crate::model::cue::{Cue, Framing, Motion, Name};
use crate::model::spoken_line::SpokenLine;
use crate::model::timeline::{Caption, FORMAT, Lens, Timeline};

pub struct Director<'a> {
    pub cues: &'a [Cue],
    /// The index of the current cue.
    pub index: usize,
    pub casting: Casting<'a>,
    /// The pace and the recording that the script asks for, by the index of the speech.
    pub asked: BTreeMap<usize, Asked<'a>>,

    // What has been made so far.
    pub timeline: Timeline,
    pub soundtrack: Soundtrack,
    pub spoken: SpokenSounds,
    /// For each shot, the cue that caused it.
    pub causes: Vec<Span>,
    pub lines: Vec<SpokenLine>,
    /// When the last jingle that the script named ends.
    pub named_jingle_end: Samples,
    /// Of the recording that the script named last. `None` if it could not be played.
    pub recording_times: Option<RecordingTimes>,
    pub too_long: bool,

    // What holds until the script changes it.
    /// By their names in the script.
    pub cast: HashMap<String, CastMember<'a>>,
    pub seats: Seats,
    pub framing: Framing,
    /// How often each speaker has said each text.
    repeats: HashMap<(&'a str, &'a str), u64>,
    pub board: Option<Caption>,
    pub board_seen: bool,

    // The scene.
    pub location: Option<&'a Name>,
    pub conversation: Conversation,
    pub blocking: Blocking,

    // The next shot.
    pub setup: Setup,
    pub cutaway: Option<ShownCutaway>,
    /// The index of a cutaway's cue, until the line or pause that it is for begins.
    pub waiting_cutaway: Option<usize>,
    /// There has been no cut since the last shot.
    pub camera_stayed: bool,
    /// The key of the last line's picks. A held picture keeps it, and so shows the same clips.
    pub line: Pick,
    pub talk: Talk,
    pub takes: TakeProgress,
    pub lens: Lens,
    /// A camera move that waits for a shot to play in.
    pub motion: Option<Motion>,
    /// One that came just before a title card, and waits for the card to go.
    pub motion_after_card: Option<Motion>,
}

impl<'a> Director<'a> {
    pub fn new(cues: &'a [Cue], casting: Casting<'a>, options: &Options) -> Self {
        Self {
            cues,
            index: 0,
            asked: asked_of_speeches(cues, casting.report),
            casting,
            timeline: Timeline {
                format: FORMAT,
                seed: options.seed,
                fps: options.fps,
                frames: Default::default(),
                shots: Default::default(),
                subtitles: Default::default(),
                sounds: Default::default(),
                chapters: Default::default(),
            },
            soundtrack: Soundtrack::default(),
            spoken: SpokenSounds::default(),
            causes: Vec::new(),
            lines: Vec::new(),
            named_jingle_end: Samples(0),
            recording_times: None,
            too_long: false,
            cast: HashMap::new(),
            seats: Seats::default(),
            framing: Framing::default(),
            repeats: HashMap::new(),
            board: None,
            board_seen: true,
            location: None,
            conversation: Conversation::default(),
            blocking: Blocking::default(),
            setup: Setup::Empty,
            cutaway: None,
            waiting_cutaway: None,
            camera_stayed: false,
            line: Pick::new(options.seed),
            talk: Talk::default(),
            takes: TakeProgress::default(),
            lens: Lens::default(),
            motion: None,
            motion_after_card: None,
        }
    }

    /// The text of the current cue.
    pub fn at(&self) -> Span {
        self.cues[self.index].at
    }

    /// Whether a place in the script is on the same line as the current cue.
    pub fn on_this_line(&self, place: Span) -> bool {
        let sources = &self.casting.report.sources;
        place.source == self.at().source && sources.line(place) == sources.line(self.at())
    }

    pub fn now(&self) -> Samples {
        self.timeline.samples()
    }

    /// A character, who is cast the first time that they are named.
    pub fn member(&mut self, who: &Name) -> &mut CastMember<'a> {
        self.cast.entry(who.text.clone()).or_insert_with(|| CastMember::new(self.casting.performer(who, false)))
    }

    /// The key of a line's picks. It depends on the words and on how often they came before, but not on their place
    /// in the script, so that an edit leaves the other lines' picks alone.
    pub fn next_key(&mut self, owner: &'a str, text: &'a str, take: u32) -> Pick {
        let repeat = self.repeats.entry((owner, text)).or_default();
        *repeat += 1;
        Pick::new(self.timeline.seed).and(owner).and(text).number(*repeat).number(take.into())
    }
}
