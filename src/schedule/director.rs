//! Walks the cues, keeps what is sticky, and cuts the shots.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use super::blocking::{Blocking, MOST_ACTORS};
use super::casting::Casting;
use super::dialogue::NARRATOR;
use super::seats::{Conversation, Seats};
use super::setup::{Arrangement, Part, Setup, Talk, run_on};
use super::soundtrack::{CROSSFADE, Soundtrack};
use super::{Options, Scheduled, camera, timing};
use crate::assets::catalog::Collection;
use crate::base::pick::Pick;
use crate::base::report::{Diagnostic, SourceId, Span};
use crate::base::units::{Frames, MAX_EPISODE, Samples};
use crate::model::cue::{Action, Cue, Event, Framing, Motion, Name, Target};
use crate::model::timeline::{Bus, Camera, Caption, FORMAT, Lens, Shot, Timeline};

pub struct Director<'a> {
    pub(super) cues: &'a [Cue],
    /// The cue in hand.
    pub(super) index: usize,
    pub(super) casting: Casting<'a>,
    pub(super) timeline: Timeline,
    pub(super) soundtrack: Soundtrack,
    pub(super) causes: Vec<Span>,
    /// When the last jingle that the script named ends.
    pub(super) named_jingle: Samples,
    pub(super) too_long: bool,

    pub(super) parts: HashMap<String, Part<'a>>,
    pub(super) seats: Seats,
    pub(super) framing: Framing,
    /// How often each key has been drawn on.
    repeats: HashMap<(&'a str, &'a str), u64>,
    board: Option<Caption>,
    board_seen: bool,

    pub(super) location: Option<&'a Name>,
    pub(super) conversation: Conversation,
    pub(super) blocking: Blocking,

    pub(super) setup: Setup,
    /// Whether the last shot had this set-up.
    rolling: bool,
    /// The key of the last line, and its speakers, which a held picture keeps.
    pub(super) line: Pick,
    pub(super) talk: Talk,
    lens: Lens,
    motion: Option<Motion>,
}

impl<'a> Director<'a> {
    pub fn new(cues: &'a [Cue], casting: Casting<'a>, options: &Options) -> Self {
        Self {
            cues,
            index: 0,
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
            causes: Vec::new(),
            named_jingle: Samples(0),
            too_long: false,
            parts: HashMap::new(),
            seats: Seats::default(),
            framing: Framing::default(),
            repeats: HashMap::new(),
            board: None,
            board_seen: true,
            location: None,
            conversation: Conversation::default(),
            blocking: Blocking::default(),
            setup: Setup::Empty,
            rolling: false,
            line: Pick::new(options.seed),
            talk: Talk::default(),
            lens: Lens::default(),
            motion: None,
        }
    }

    pub fn run(mut self) -> Scheduled {
        let cues = self.cues;
        for (index, cue) in cues.iter().enumerate() {
            if self.too_long || self.casting.report.is_full() {
                break;
            }
            self.index = index;
            self.follow(&cue.event);
        }
        if !cues.is_empty() {
            self.wrap_up();
        }
        let mut timeline = self.timeline;
        timeline.sounds = self.soundtrack.finish(timeline.samples());
        Scheduled { timeline, causes: self.causes, gaps: self.casting.gaps }
    }

    fn follow(&mut self, event: &'a Event) {
        match event {
            Event::Location(name) => self.go_to(name),
            Event::Introduce(new) => {
                if !self.parts.contains_key(&new.who.text) {
                    self.parts.insert(new.who.text.clone(), Part::new(self.casting.player(&new.who, new.puppet)));
                }
                let part = self.part(&new.who);
                part.label = new.label.clone();
                part.colour = new.colour;
            }
            Event::State { who, .. }
                if who.text == NARRATOR && !self.casting.catalog.characters.contains_key(NARRATOR) => {}
            Event::State { who, state, variant } => {
                let part = self.part(who);
                part.state = state.text.clone();
                part.variant = variant.as_ref().map(|name| name.text.clone());
                self.casting.check_state(&self.parts[&who.text].player, state, variant.as_ref());
            }
            Event::Seats(names) => {
                let seated = names.iter().map(|who| self.part(who).player.part.clone()).collect();
                self.seats.assign(seated);
            }
            Event::Framing(framing) => self.framing = *framing,
            Event::Camera { motion, duration } => {
                self.play_waiting_move();
                self.motion = Some(*motion);
                if let Some(duration) = *duration {
                    self.pause(duration);
                    // A move that takes no time has had no shot to play in.
                    self.move_camera();
                }
            }
            Event::Say(speech) => self.say(speech),
            Event::Beat { who, take } => self.beat(who, *take),
            Event::Narrate { text, take } => self.narrate(text, *take),
            Event::Pause(duration) => self.pause(*duration),
            Event::TitleCard { text, duration, background } => self.title_card(text, *duration, background),
            Event::Transition { style, jingle, duration } => self.transition(*style, jingle, *duration),
            Event::Music { name, fade } => {
                let track = self.sound(Collection::Music, name).map(|(asset, _)| asset);
                self.soundtrack.music(track, self.now(), fade.map_or(CROSSFADE, Samples::from_duration));
            }
            Event::StopMusic { fade } => self.soundtrack.music(None, self.now(), Samples::from_duration(*fade)),
            Event::Sfx { name, looped } => {
                if let Some((asset, length)) = self.sound(Collection::Sfx, name) {
                    self.soundtrack.play(Bus::Sfx, asset, self.now(), (!looped).then_some(length));
                }
            }
            Event::StopSfx { name, fade } => {
                let only = name.as_ref().map(|name| self.casting.named(Collection::Sfx, name));
                self.soundtrack.stop(self.now(), Samples::from_duration(*fade), |sound| {
                    sound.bus == Bus::Sfx && only.as_ref().is_none_or(|only| only.as_ref() == Some(&sound.asset))
                });
            }
            Event::Act { who, action, duration } => self.act(who, action, *duration),
            Event::Settle => self.settle(),
            Event::Clip(name) => self.clip(name),
            Event::Flash { colour, duration } => self.flash(*colour, *duration),
            Event::Menu { prompt, options, chosen } => self.menu(prompt.as_deref(), options, *chosen),
            Event::Board(text) => {
                self.board = (!text.is_empty()).then(|| Caption::Board { text: text.clone() });
                self.board_seen = self.board.is_none();
            }
        }
    }

    /// Holds the last picture for what the script's end would otherwise cut off unseen or unheard.
    fn wrap_up(&mut self) {
        self.settle();
        self.play_waiting_move();
        let board = if self.board_seen { Duration::ZERO } else { timing::BEAT };
        self.pause(self.soundtrack.just_started(self.now()).duration().min(Duration::from_secs(10)).max(board));
        self.close_chapters();
        let parts: BTreeSet<&str> = self.parts.keys().map(String::as_str).collect();
        self.casting.check_cast(parts.iter().copied());
    }

    pub(super) fn at(&self) -> Span {
        self.cues[self.index].at
    }

    /// Whether a place is on the line of the cue in hand.
    pub(super) fn on_this_line(&self, place: Span) -> bool {
        let sources = &self.casting.report.sources;
        place.source == self.at().source && sources.line(place) == sources.line(self.at())
    }

    pub(super) fn now(&self) -> Samples {
        self.timeline.samples()
    }

    /// A character, who is cast the first time that they are named.
    pub(super) fn part(&mut self, who: &Name) -> &mut Part<'a> {
        self.parts.entry(who.text.clone()).or_insert_with(|| Part::new(self.casting.player(who, false)))
    }

    /// A key for picks that depends on what is said and how often it was said before, but not on where.
    pub(super) fn key(&mut self, owner: &'a str, text: &'a str, take: u32) -> Pick {
        let repeat = self.repeats.entry((owner, text)).or_default();
        *repeat += 1;
        Pick::new(self.timeline.seed).and(owner).and(text).number(*repeat).number(take.into())
    }

    fn act(&mut self, who: &Name, action: &Action, duration: Option<Duration>) {
        self.part(who);
        if let Action::Face(Target::Character(other)) | Action::Look(Target::Character(other)) = action {
            self.part(other);
        }
        if matches!(action, Action::Leave { .. }) {
            self.conversation.left(&who.text);
        }
        // A figure in a row slides; one on the floor walks.
        let pace = if self.framing == Framing::Stage { 36.0 } else { 90.0 };
        if !self.blocking.act(&who.text, action, duration, pace) {
            let error = Diagnostic::error(format!("more than {MOST_ACTORS} characters are in the scene at once"));
            self.casting.report.add_once(error.at(who.at).help("let some of them leave first"));
        }
        // An entrance that takes no time has no shot, but the picture must show its result.
        if self.framing != Framing::Stage && !self.blocking.is_changing() && self.setup == Setup::Empty {
            self.cut_to(Setup::Company);
        }
    }

    /// Plays the actions that have been started, in a silent shot of the whole cast.
    pub(super) fn settle(&mut self) {
        if self.blocking.is_changing() {
            self.cut_to(self.wide_setup());
            self.hold(Duration::ZERO);
        }
    }

    pub(super) fn wide_setup(&self) -> Setup {
        if self.framing == Framing::Stage { Setup::Stage } else { Setup::Company }
    }

    pub(super) fn cut_to(&mut self, setup: Setup) {
        if setup != self.setup {
            self.setup = setup;
            self.cut();
        }
    }

    pub(super) fn cut(&mut self) {
        self.rolling = false;
        self.lens = Lens::default();
        self.talk = Talk::default();
    }

    /// Makes ready to go on with the current picture.
    pub(super) fn stay(&mut self) {
        if self.framing == Framing::Stage && !matches!(self.setup, Setup::Picture { .. }) {
            self.cut_to(Setup::Stage);
        } else if self.blocking.is_changing() {
            self.cut_to(self.wide_setup());
        }
        self.talk.until = Some(Frames(0));
    }

    fn pause(&mut self, duration: Duration) {
        self.stay();
        self.hold(duration);
    }

    /// A silent shot of the current set-up.
    pub(super) fn hold(&mut self, duration: Duration) -> Option<&mut Shot> {
        self.talk.until = Some(Frames(0));
        let frames = self.timeline.fps.frames(duration);
        self.shoot(if duration.is_zero() { frames } else { frames.max(Frames(1)) })
    }

    /// Adds a shot of the current set-up, long enough for the actions in it, unless it has no length.
    pub(super) fn shoot(&mut self, frames: Frames) -> Option<&mut Shot> {
        let fps = self.timeline.fps;
        self.blocking.aim();
        let actors = self.blocking.actors.iter().filter(|_| self.setup.shows_blocking());
        let busy = actors.map(|actor| if self.setup == Setup::Stage { actor.busy() } else { actor.passage }).max();
        let length = frames.max(fps.frames(busy.unwrap_or_default()));
        let shot = !length.is_zero() && self.fits(length);
        if shot {
            self.add_shot(length);
        }
        self.blocking.settle();
        self.timeline.shots.last_mut().filter(|_| shot)
    }

    /// Gives a silent shot to a move that no other shot will carry.
    fn play_waiting_move(&mut self) {
        if self.motion.is_some() {
            self.pause(timing::BEAT);
        }
    }

    fn move_camera(&mut self) -> Camera {
        let subject = if let Setup::Dialogue { seat, .. } = self.setup { Some(seat) } else { None };
        let still = Camera { from: self.lens, to: self.lens };
        let camera = self.motion.take().map_or(still, |motion| camera::moved(self.lens, motion, subject));
        self.lens = camera.to;
        camera
    }

    /// Whether the episode can be this much longer. If not, it is an error.
    pub(super) fn fits(&mut self, more: Frames) -> bool {
        if !self.too_long && self.timeline.frames + more > self.timeline.fps.frames(MAX_EPISODE) {
            self.too_long = true;
            let error =
                Diagnostic::error("the episode is longer than 12 hours").at(self.at()).label("it passes 12 hours here");
            self.casting.report.add(error.help("shorten it, or split it into several episodes"));
        }
        !self.too_long
    }

    fn add_shot(&mut self, length: Frames) {
        let camera = self.move_camera();
        let at = self.at();
        let fps = self.timeline.fps;
        let start = self.timeline.frames;
        let Self { casting, parts, blocking, line, talk, .. } = self;
        let mut layers = Arrangement { casting, parts, blocking, location: self.location, line, talk, at, fps, length }
            .layers(&self.setup);
        if let Some(before) = self.timeline.shots.last().filter(|_| self.rolling) {
            run_on(&mut layers, &before.layers, before.length());
        }
        let captions = match &self.setup {
            Setup::Picture { caption, .. } => caption.iter().cloned().collect(),
            _ => {
                self.board_seen = true;
                self.board.iter().cloned().collect()
            }
        };
        let sources = &self.casting.report.sources;
        let file = (at.source != SourceId::default()).then(|| {
            let path = sources.path(at.source);
            let script = sources.path(SourceId::default());
            script
                .parent()
                .and_then(|folder| path.strip_prefix(folder).ok())
                .unwrap_or(path)
                .to_string_lossy()
                .into_owned()
        });
        let line = sources.line(at);
        let kind = self.setup.kind();
        let location = self.location.map(|name| name.text.clone());
        self.timeline.frames += length;
        self.timeline.shots.push(Shot {
            start,
            end: start + length,
            line,
            file,
            kind,
            location,
            layers,
            camera,
            captions,
            effect: None,
        });
        self.causes.push(at);
        self.rolling = true;
    }
}
