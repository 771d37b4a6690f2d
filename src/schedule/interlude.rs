//! The shots between lines: changes of location, cards, transitions, clips, flashes and menus.

use std::time::Duration;

use super::camera_setup::{PlayedOnce, Setup};
use super::director::Director;
use super::timing;
use crate::assets::catalog::Collection;
use crate::base::report::Diagnostic;
use crate::base::units::{Frames, Rgb, Samples};
use crate::model::asset::{Asset, Drawing};
use crate::model::cue::{Backdrop, Jingle, Name, TransitionStyle};
use crate::model::timeline::{Bus, Caption, Chapter, Effect, ShotKind};
use crate::model::words::speech_length;

/// How long a still shows where a clip would play to its end.
pub const STILL: Duration = Duration::from_millis(2500);
pub const LONGEST_EXPOSITION: Duration = Duration::from_secs(10);
const TRANSITION: Duration = Duration::from_secs(1);
const FLASH: Duration = Duration::from_millis(400);
/// How long a menu shows which option was chosen.
const CHOSEN: Duration = Duration::from_millis(1200);

impl<'a> Director<'a> {
    pub fn go_to(&mut self, name: &'a Name) {
        self.casting.check_location(name);
        if self.location.is_some_and(|here| here.text == name.text) {
            // After a fade to black it is a new scene in the same place.
            if self.setup == Setup::black() {
                self.conversation = Default::default();
                self.cut_to(Setup::Empty);
            }
            return;
        }
        self.settle();
        let first = self.location.replace(name).is_none();
        self.conversation = Default::default();
        self.blocking = Default::default();
        self.setup = Setup::Empty;
        self.cut();
        let start = if first { Frames(0) } else { self.timeline.frames };
        self.timeline.chapters.push(Chapter { start, end: start, title: name.text.clone() });
        if !first {
            self.arrive(name);
        }
    }

    /// Marks a change of location with a jingle and an exposition shot, where the asset folder has them.
    fn arrive(&mut self, name: &'a Name) {
        let catalog = self.casting.catalog;
        let key = self.next_key("@", &name.text, 0);
        if self.named_jingle_end <= self.now()
            && let Some(jingle) = key.and("jingle").best(catalog.jingles(), |entry| &entry.name)
            && let Some(recording) = self.casting.recording(&jingle.asset, name.at)
        {
            self.soundtrack.jingle(jingle.asset.clone(), self.now(), recording.length);
        }
        let expositions = catalog.locations.get(&name.text).map_or(&[][..], |location| &location.expositions);
        if let Some(exposition) = key.and("exposition").best(expositions, |entry| &entry.name) {
            self.play_full_screen(exposition.asset.clone(), LONGEST_EXPOSITION);
        }
    }

    /// Chapters run from one change of location to the next. A single location needs none.
    pub fn close_chapters(&mut self) {
        let chapters = &mut self.timeline.chapters;
        let mut end = self.timeline.frames;
        for chapter in chapters.iter_mut().rev() {
            chapter.end = std::mem::replace(&mut end, chapter.start);
        }
        chapters.retain(|chapter| chapter.start < chapter.end);
        if chapters.len() == 1 {
            chapters.clear();
        }
    }

    /// Plays a picture full screen, and says whether it has a sound track.
    fn play_full_screen(&mut self, asset: Asset, longest: Duration) -> bool {
        let Some(facts) = self.casting.or_report(self.casting.facts.clip(&asset), self.at()) else { return false };
        self.setup = Setup::FullScreen(PlayedOnce { asset, duration: facts.duration });
        self.cut();
        self.hold(facts.duration.unwrap_or(STILL).min(longest));
        facts.has_sound
    }

    pub fn clip(&mut self, name: &Name) {
        self.settle();
        let Some(asset) = self.casting.named(Collection::Clips, name) else { return };
        let before = self.setup.clone();
        let start = self.now();
        if self.play_full_screen(asset.clone(), Duration::MAX)
            && let Some(recording) = self.casting.any_recording(&asset, name.at)
        {
            self.soundtrack.play(Bus::Sfx, asset, start, Some(recording.length.min(self.now() - start)));
        }
        self.cut_to(before);
    }

    /// A named sound and its length, unless it is missing or silent.
    pub fn sound(&mut self, collection: Collection, name: &Name) -> Option<(Asset, Samples)> {
        let asset = self.casting.named(collection, name)?;
        let length = self.casting.recording(&asset, name.at)?.length;
        Some((asset, length))
    }

    pub fn title_card(&mut self, words: &str, duration: Option<Duration>, background: &Backdrop) {
        self.settle();
        let glow = |centre, edge| Asset::from(Drawing::Glow { centre: Rgb(centre), edge: Rgb(edge) });
        let (asset, ink) = match background {
            Backdrop::Dark => (glow([30, 33, 46], [8, 9, 14]), Rgb([245, 243, 238])),
            Backdrop::Warm => (glow([196, 106, 52], [104, 42, 30]), Rgb([255, 246, 228])),
            Backdrop::Colour(colour) => {
                (glow(colour.0, colour.0), if colour.is_light() { Rgb([20, 20, 24]) } else { Rgb::WHITE })
            }
            Backdrop::Image(name) => (self.casting.card_picture(name), Rgb::WHITE),
        };
        let caption = Caption::Card { text: words.to_owned(), ink, outlined: matches!(background, Backdrop::Image(_)) };
        self.motion_after_card = self.motion.take().or(self.motion_after_card);
        self.cut_to(Setup::Card { asset, caption: Some(caption) });
        self.hold(duration.unwrap_or_else(|| (speech_length(words) + Duration::from_millis(800)).max(timing::BEAT)));
    }

    pub fn transition(&mut self, style: TransitionStyle, jingle: &Jingle, duration: Option<Duration>) {
        self.settle();
        if let Jingle::Named(name) = jingle
            && let Some((asset, length)) = self.jingle(name)
        {
            self.soundtrack.jingle(asset, self.now(), length);
            self.named_jingle_end = self.now() + length;
        }
        // A transition that opens the episode has no picture before it, so it starts from black.
        let opening = self.timeline.shots.is_empty().then(|| std::mem::replace(&mut self.setup, Setup::black()));
        if let Some(shot) = self.hold(duration.unwrap_or(TRANSITION)) {
            shot.kind = ShotKind::Transition;
            shot.effect = match style {
                TransitionStyle::Cut => None,
                TransitionStyle::Fade => Some(Effect::Dissolve),
                TransitionStyle::Wipe => Some(Effect::Wipe),
                TransitionStyle::FadeToBlack => Some(Effect::Veil { colour: Rgb::BLACK, opacity: [0.0, 1.0] }),
            };
        }
        self.set_cutaway(None);
        if style == TransitionStyle::FadeToBlack {
            self.cut_to(Setup::black());
        } else if let Some(opening) = opening {
            self.cut_to(opening);
        }
    }

    /// The jingle that a transition names, and its length.
    fn jingle(&mut self, name: &Name) -> Option<(Asset, Samples)> {
        let catalog = self.casting.catalog;
        if !name.text.eq_ignore_ascii_case("random") || catalog.named(Collection::Jingles, &name.text).is_some() {
            return self.sound(Collection::Jingles, name);
        }
        let key = self.next_key("[transition]", self.location.map_or("", |location| location.text.as_str()), 0);
        let Some(jingle) = key.best(catalog.jingles(), |entry| &entry.name) else {
            let warning = Diagnostic::warning("there is no jingle to pick, so the transition is silent").at(name.at);
            self.casting.report.add_once(warning.help("put sounds in `jingles/` itself, not in a folder within it"));
            return None;
        };
        Some((jingle.asset.clone(), self.casting.recording(&jingle.asset, name.at)?.length))
    }

    /// Shows the scene again, with all who have entered it, if the picture is black.
    pub fn end_black(&mut self) {
        if self.setup == Setup::black() {
            self.cut_to(if self.blocking.in_use { self.wide_setup() } else { Setup::Empty });
        }
    }

    pub fn flash(&mut self, colour: Rgb, duration: Option<Duration>) {
        self.keep_picture();
        if let Some(shot) = self.hold(duration.unwrap_or(FLASH)) {
            shot.effect = Some(Effect::Veil { colour, opacity: [1.0, 0.0] });
        }
    }

    pub fn menu(&mut self, prompt: Option<&str>, options: &[String], chosen: usize) {
        self.settle();
        self.keep_picture();
        let texts: Vec<&str> = prompt.into_iter().chain(options.iter().map(String::as_str)).collect();
        for (chosen, duration) in [(None, timing::reading_time(&texts)), (Some(chosen), CHOSEN)] {
            if let Some(shot) = self.hold(duration) {
                shot.captions.push(Caption::Menu {
                    prompt: prompt.map(str::to_owned),
                    options: options.to_vec(),
                    chosen,
                });
            }
        }
    }
}
