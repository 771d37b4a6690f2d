//! Cuts from one set-up to another, and adds shots to the timeline.

use std::path::Path;
use std::time::Duration;

use super::arrangement::{Arrangement, Talk, run_on, stop_at_end};
use super::camera;
use super::camera_setup::{Setup, ShownCutaway};
use super::director::Director;
use crate::base::report::{Diagnostic, SourceId};
use crate::base::units::{Frames, MAX_EPISODE};
use crate::model::cue::Framing;
use crate::model::timeline::{Camera, Caption, Layer, Lens, Shot};

impl Director<'_> {
    /// Plays the actions that have been started, in a silent shot of the whole cast.
    pub fn settle(&mut self) {
        if self.blocking.is_changing() {
            self.cut_to(self.wide_setup());
            self.hold(Duration::ZERO);
        }
    }

    pub fn wide_setup(&self) -> Setup {
        if self.framing == Framing::Stage { Setup::Stage } else { Setup::Company }
    }

    pub fn cut_to(&mut self, setup: Setup) {
        if setup != self.setup {
            self.setup = setup;
            self.cut();
        }
    }

    pub fn cut(&mut self) {
        if self.cutaway.is_none() {
            self.reset_camera();
        }
        self.talk = Talk::default();
        self.takes.forget_positions();
    }

    /// Cuts away, or with `None` back. The line goes on, and keeps its picks.
    pub fn set_cutaway(&mut self, cutaway: Option<ShownCutaway>) {
        if cutaway.as_ref().map(|new| &new.setup) != self.cutaway.as_ref().map(|old| &old.setup) {
            self.reset_camera();
        }
        self.cutaway = cutaway;
    }

    fn reset_camera(&mut self) {
        self.camera_stayed = false;
        self.lens = Lens::default();
    }

    fn shown_setup(&self) -> &Setup {
        self.cutaway.as_ref().map_or(&self.setup, |cutaway| &cutaway.setup)
    }

    /// Keeps the set-up for a shot in which nobody speaks, unless the stage or an action calls for a wide one.
    pub fn keep_picture(&mut self) {
        if self.framing == Framing::Stage && !self.setup.is_picture() {
            self.cut_to(Setup::Stage);
        } else if self.blocking.is_changing() {
            self.cut_to(self.wide_setup());
        }
        self.talk.until = Some(Frames(0));
    }

    pub fn pause(&mut self, duration: Duration) {
        self.keep_picture();
        self.hold(duration);
    }

    /// A silent shot of the current set-up.
    pub fn hold(&mut self, duration: Duration) -> Option<&mut Shot> {
        self.talk.until = Some(Frames(0));
        let frames = self.timeline.fps.frames(duration);
        self.shoot(if duration.is_zero() { frames } else { frames.max(Frames(1)) })
    }

    /// Adds a shot of the current set-up, made longer if the actions in it need that. `None` if it has no length.
    pub fn shoot(&mut self, frames: Frames) -> Option<&mut Shot> {
        let fps = self.timeline.fps;
        self.blocking.aim();
        let actors = self.blocking.actors.iter().filter(|_| self.setup.shows_blocking());
        let busy = actors.map(|actor| if self.setup == Setup::Stage { actor.busy() } else { actor.passage }).max();
        let length = frames.max(fps.frames(busy.unwrap_or_default()));
        let is_added = !length.is_zero() && self.fits(length);
        if is_added {
            self.add_shot(length);
        }
        self.blocking.settle();
        self.timeline.shots.last_mut().filter(|_| is_added)
    }

    /// Plays the waiting move, if there is one.
    pub fn move_camera(&mut self) -> Camera {
        let on_card = matches!(self.shown_setup(), Setup::Card { .. });
        let camera = match self.motion.take().or(self.motion_after_card.take_if(|_| !on_card)) {
            Some(motion) => camera::moved(self.lens, motion, self.shown_setup().subject()),
            None => Camera::between(self.lens, self.lens),
        };
        self.lens = camera.to;
        camera
    }

    /// Whether the episode can be this much longer. If not, it is an error.
    pub fn fits(&mut self, more: Frames) -> bool {
        if !self.too_long && self.timeline.frames + more > self.timeline.fps.frames(MAX_EPISODE) {
            self.too_long = true;
            let error =
                Diagnostic::error("the episode is longer than 12 hours").at(self.at()).label("it passes 12 hours here");
            self.casting.report.add(error.help("shorten it, or split it into several episodes"));
        }
        !self.too_long
    }

    fn add_shot(&mut self, length: Frames) {
        let start = self.timeline.frames;
        let setup = self.shown_setup().clone();
        let shot = Shot {
            start,
            end: start + length,
            line: self.casting.report.sources.line(self.at()),
            file: self.included_file(),
            kind: setup.kind(),
            cutaway: setup.cutaway_kind(),
            location: self.location.map(|name| name.text.clone()),
            layers: self.layers(&setup, length),
            camera: self.move_camera(),
            captions: self.captions(&setup),
            effect: None,
        };
        self.timeline.frames = shot.end;
        self.timeline.shots.push(shot);
        self.causes.push(self.at());
        self.camera_stayed = true;
    }

    fn layers(&mut self, setup: &Setup, length: Frames) -> Vec<Layer> {
        let mut arrangement = Arrangement {
            at: self.at(),
            casting: &mut self.casting,
            cast: &self.cast,
            blocking: &self.blocking,
            location: self.location,
            line: &self.line,
            talk: &self.talk,
            takes: &mut self.takes,
            fps: self.timeline.fps,
            length,
        };
        let mut layers = arrangement.layers(setup);
        if self.camera_stayed
            && let Some(before) = self.timeline.shots.last()
        {
            run_on(&mut layers, &before.layers, before.length());
        }
        if let (Setup::FullScreen(picture) | Setup::Insert(picture), Some(layer)) = (setup, layers.last_mut()) {
            stop_at_end(layer, picture, length, self.timeline.fps);
        }
        layers
    }

    /// A picture hides the board, and a card has its own caption.
    fn captions(&mut self, setup: &Setup) -> Vec<Caption> {
        match setup {
            Setup::Card { caption, .. } => caption.iter().cloned().collect(),
            _ if setup.is_picture() => Vec::new(),
            _ => {
                self.board_seen = true;
                self.board.iter().cloned().collect()
            }
        }
    }

    /// The file of the current cue, relative to the script's folder. `None` for the script itself.
    fn included_file(&self) -> Option<String> {
        let source = self.at().source;
        if source == SourceId::default() {
            return None;
        }
        let sources = &self.casting.report.sources;
        let path = sources.path(source);
        let folder = sources.path(SourceId::default()).parent().unwrap_or(Path::new(""));
        Some(path.strip_prefix(folder).unwrap_or(path).to_string_lossy().into_owned())
    }
}
