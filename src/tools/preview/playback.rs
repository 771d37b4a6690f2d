//! The player without its window: what is playing, where it stands, and what the controls do.

use std::sync::Arc;
use std::time::Duration;

use super::audio_out::AudioOut;
use super::canvas::Picture;
use super::prefetch::Prefetcher;
use super::version::Version;
use crate::base::report::{Diagnostic, Error};
use crate::base::units::{Frames, Samples};
use crate::base::yuv::Yuv709Frame;
use crate::sound::Mix;

#[derive(Clone, Copy)]
pub enum Control {
    PlayOrPause,
    /// To the start of the line this many after the current one.
    Lines(isize),
    Frames(i64),
    /// To this share of the episode.
    Share(f64),
    /// While the bar is held, the episode stands still.
    Hold(bool),
}

pub struct Playback {
    pub version: Version,
    pub line_starts: Vec<Frames>,
    /// The frame that is due.
    pub frame: Frames,
    pub playing: bool,
    /// What is on screen, and the frame that it was made from.
    pub picture: Option<(Picture, Arc<Yuv709Frame>)>,
    /// Why the latest version is not the one that plays.
    pub complaint: Vec<String>,
    pub speaker: AudioOut,
    prefetcher: Prefetcher,
    /// After a jump, time stands still until the picture is there.
    waiting: bool,
    held: bool,
    /// It stopped by itself, not for a pause.
    ended: bool,
}

/// What one turn of the playback did.
#[derive(Default)]
pub struct Turn {
    /// The picture changed, to this frame.
    pub shown: Option<Frames>,
    pub fault: Option<Error>,
    pub warning: Option<Diagnostic>,
}

impl Playback {
    pub fn new(version: Version, prefetcher: Prefetcher, speaker: AudioOut) -> Self {
        let playback = Self {
            line_starts: version.line_starts(),
            version,
            frame: Frames(0),
            playing: true,
            picture: None,
            complaint: Vec::new(),
            speaker,
            prefetcher,
            waiting: true,
            held: false,
            ended: false,
        };
        playback.load_sound();
        playback
    }

    fn load_sound(&self) {
        let episode = &self.version.episode;
        let mix = Mix::new(&episode.timeline.sounds, episode.timeline.samples(), &episode.store.sounds, 0.0);
        self.speaker.load(mix, episode.timeline.fps.samples(self.frame));
    }

    pub fn last_frame(&self) -> Frames {
        self.version.episode.timeline.frames - Frames(1)
    }

    /// Goes on with a new version, from the edited line. A pause stays a pause.
    pub fn reload(&mut self, version: Version) {
        let edited = version.edit_since(&self.version);
        self.line_starts = version.line_starts();
        self.version = version;
        self.complaint.clear();
        self.playing |= self.ended && edited.is_some();
        let ended = self.ended && edited.is_none();
        self.jump(edited.unwrap_or(self.frame));
        self.ended = ended;
        self.prefetcher.load(self.version.episode.clone(), self.frame);
        self.load_sound();
    }

    pub fn jump(&mut self, frame: Frames) {
        self.frame = frame.min(self.last_frame());
        self.waiting = true;
        self.ended = false;
        self.speaker.run(false);
        self.speaker.seek(self.version.episode.timeline.fps.samples(self.frame));
    }

    pub fn control(&mut self, control: Control) {
        match control {
            Control::PlayOrPause => {
                self.playing = !self.playing;
                if self.playing && self.frame == self.last_frame() {
                    self.jump(Frames(0));
                }
            }
            Control::Lines(step) => {
                let current = self.line_starts.partition_point(|&start| start <= self.frame) - 1;
                if let Some(&start) = self.line_starts.get(current.saturating_add_signed(step)) {
                    self.playing |= step == 0;
                    self.jump(start);
                }
            }
            Control::Frames(step) => {
                self.playing = false;
                self.jump(Frames(self.frame.0.saturating_add_signed(step)));
            }
            Control::Share(share) => self.jump(Frames((share * self.version.episode.timeline.frames.0 as f64) as u64)),
            Control::Hold(held) => self.held = held,
        }
    }

    pub fn is_moving(&self) -> bool {
        self.playing && !self.waiting && !self.held
    }

    /// Follows the clock, and takes the frame that is due if it is drawn.
    pub fn turn(&mut self) -> Turn {
        if self.is_moving() {
            let timeline = &self.version.episode.timeline;
            let position = self.speaker.position();
            self.frame = timeline.fps.frame_at(position.duration()).clamp(self.frame, self.last_frame());
            self.ended = position >= timeline.samples();
            self.playing = !self.ended;
        }
        let latest = self.prefetcher.turn_to(self.frame);
        self.waiting &= !self.prefetcher.is_primed();
        self.speaker.run(self.is_moving());

        // A late frame is better than none while playing, but after a jump it would be from somewhere else.
        let fitting = latest.filter(|(frame, _)| *frame == self.frame || self.is_moving());
        let new = fitting.filter(|(_, drawn)| self.picture.as_ref().is_none_or(|(_, old)| !Arc::ptr_eq(old, drawn)));
        let shown = new.map(|(frame, drawn)| {
            self.picture = Some((Picture::from(&*drawn), drawn));
            frame
        });
        let fault = self.prefetcher.take_fault().or_else(|| self.speaker.take_fault());
        Turn { shown, fault, warning: self.prefetcher.compositor.take_warning() }
    }

    /// How long until the next turn is worth taking.
    pub fn rest(&self) -> Duration {
        const SOON: Duration = Duration::from_millis(4);
        let on_screen = |drawn| self.picture.as_ref().is_some_and(|(_, old)| Arc::ptr_eq(old, &drawn));
        let up_to_date =
            self.prefetcher.turn_to(self.frame).is_some_and(|(at, drawn)| at == self.frame && on_screen(drawn));
        if self.waiting || !up_to_date {
            SOON
        } else if self.is_moving() {
            let next: Samples = self.version.episode.timeline.fps.samples(self.frame + Frames(1));
            (next - self.speaker.position()).duration().max(Duration::from_millis(1))
        } else {
            Duration::from_millis(100)
        }
    }
}
