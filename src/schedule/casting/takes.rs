//! The clips of a character with `sync = true`, and what stands in for one that has no sound.

use std::rc::Rc;
use std::time::Duration;

use super::clips::Variants;
use super::{Casting, Gap, Performer};
use crate::assets::catalog::{Entry, State};
use crate::base::report::{Diagnostic, Span};
use crate::base::units::clock;
use crate::model::asset::{Angle, Asset};
use crate::schedule::takes::LongTake;

/// Encoders put key frames up to ten seconds apart unless they are told otherwise.
const SLOW_SEEK: Duration = Duration::from_secs(12);

/// What a clip turned out to be when it was opened as a take.
#[derive(Clone)]
pub(super) enum OpenedClip {
    Take(Rc<LongTake>),
    /// With the reason, in words that follow the file's name.
    Soundless(&'static str),
    /// It has been reported as an error.
    Faulty,
}

impl<'a> Casting<'a> {
    /// A clip as a take to play stretches of. `None` for one that loops.
    pub fn take(&mut self, entry: &Entry, angle: Angle, at: Span) -> Option<Rc<LongTake>> {
        if entry.is_idle() || entry.has_poses() {
            return None;
        }
        let OpenedClip::Take(take) = self.open_clip(&entry.asset, at) else { return None };
        // A back is often filmed in silence, and the noise of the room must not become its voice.
        (angle != Angle::Back || take.is_surely_speech()).then_some(take)
    }

    fn open_clip(&mut self, asset: &Asset, at: Span) -> OpenedClip {
        if let Some(opened) = self.opened_clips.get(asset) {
            return opened.clone();
        }
        let opened = match self.or_report(self.facts.take(asset), at) {
            None => OpenedClip::Faulty,
            Some(None) => OpenedClip::Soundless("has no sound"),
            Some(Some(facts)) if facts.recording.is_silent() => OpenedClip::Soundless("has a silent sound track"),
            Some(Some(facts)) => {
                if let Some(note) = facts.recording.track_note(asset) {
                    self.report.add_once(note.at(at));
                }
                if facts.longest_seek > SLOW_SEEK {
                    let message = format!("`{asset}` goes {} without a key frame", clock(facts.longest_seek));
                    let help = "it renders faster with one every second, as `foreigners import --sync` writes it";
                    self.report.add_once(Diagnostic::note(message).at(at).help(help));
                }
                match LongTake::new(asset.clone(), facts) {
                    Some(take) => OpenedClip::Take(Rc::new(take)),
                    None => OpenedClip::Soundless("has no sound while its picture lasts"),
                }
            }
        };
        self.opened_clips.insert(asset.clone(), opened.clone());
        opened
    }

    /// The takes among a state's clips from one angle.
    pub(super) fn takes_in(&mut self, state: &'a State, angle: Angle, at: Span) -> Vec<&'a Entry> {
        let entries = state.clips.get(&angle).into_iter().flatten();
        entries.filter(|entry| self.take(entry, angle, at).is_some()).collect()
    }

    /// Leaves out the clips that have no sound, with a warning, if takes of the same state can stand in for them.
    /// The one that the script names, which is `wanted`, is always kept.
    pub fn prefer_takes(
        &mut self,
        performer: &Performer<'a>,
        variants: Variants<'a>,
        wanted: Option<&str>,
        at: Span,
    ) -> Variants<'a> {
        let other_angle = match variants.angle {
            Angle::Front => Angle::Side,
            Angle::Side => Angle::Front,
            // No lips can be seen, so any clip will do.
            Angle::Back => return variants,
        };
        let is_wanted = |entry: &Entry| Some(entry.name.as_str()) == wanted;
        let mut usable = variants.clone();
        let mut soundless = Vec::new();
        for &entry in variants.entries.iter().filter(|entry| !entry.is_idle() && !entry.has_poses()) {
            if let OpenedClip::Soundless(reason) = self.open_clip(&entry.asset, at) {
                soundless.push((entry, reason));
                usable.entries.retain(|&other| other != entry || is_wanted(entry));
            }
        }
        if soundless.is_empty() {
            return variants;
        }
        if usable.entries.iter().all(|entry| entry.is_idle()) {
            let state = performer.filmed.and_then(|character| character.states.get(variants.state));
            let others = state.map(|state| self.takes_in(state, other_angle, at)).unwrap_or_default();
            usable = match others.is_empty() {
                true => variants.clone(),
                false => Variants { angle: other_angle, entries: [usable.entries, others].concat(), ..usable },
            };
            let character = performer.name.clone();
            self.gaps.insert(Gap::Clip { character, state: variants.state.to_owned(), angle: variants.angle });
        }
        for (entry, reason) in soundless {
            let outcome = if usable.entries.contains(&entry) {
                "it loops and its lips do not match the voice".to_owned()
            } else if usable.angle == variants.angle {
                "it is left out".to_owned()
            } else {
                format!("`{}/{}` is used", usable.state, usable.angle.name())
            };
            let warning = Diagnostic::warning(format!("`{}` {reason}, so {outcome}", entry.asset));
            let help = format!(
                "`{}` has `sync = true`: bring the recording in with `foreigners import --sync`, \
                 or start the file's name with `idle` if nobody speaks in it",
                performer.name
            );
            self.report.add_once(warning.at(at).help(help));
        }
        usable
    }

    /// Warns if a take has nothing to show a silent character with.
    pub fn check_pauses(&mut self, take: &LongTake, at: Span) {
        if !take.has_long_pause() {
            let message =
                format!("`{}` has no pause of half a second, so its picture stands still in silence", take.asset);
            let help = "keep quiet for a few seconds during the take, or put a clip named `idle` beside it";
            self.report.add_once(Diagnostic::warning(message).at(at).help(help));
        }
    }
}
