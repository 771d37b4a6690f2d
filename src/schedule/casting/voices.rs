//! The recordings that a character speaks with.

use std::sync::Arc;

use super::{Casting, Gap, Performer, hint, nearest_states};
use crate::assets::catalog::{Character, Collection, Entry, find_named};
use crate::base::report::{Diagnostic, Span};
use crate::model::asset::{Angle, Asset, Drawing};
use crate::model::cue::{NARRATOR, Name};
use crate::model::facts::Recording;

pub type Voices = Arc<[(Asset, Arc<Recording>)]>;

impl<'a> Casting<'a> {
    /// The recordings of this state, or of the nearest that has any. Silent ones are left out.
    pub fn voices(&mut self, performer: &Performer<'a>, state: &str, at: Span) -> Voices {
        let key = (performer.name.clone(), state.to_owned());
        if let Some(voices) = self.voices.get(&key) {
            return voices.clone();
        }
        let assets = self.voice_assets(performer, state, at);
        let voices: Voices =
            assets.into_iter().filter_map(|asset| Some((asset.clone(), self.recording(&asset, at)?))).collect();
        self.voices.insert(key, voices.clone());
        voices
    }

    /// For a character with `sync = true` who is heard without their lips being seen in a take: the nearest state's
    /// recordings, or else the sound of its takes.
    fn sync_voice_assets(&mut self, character: &'a Character, state: &str, at: Span) -> Option<Vec<Asset>> {
        for (_, state) in nearest_states(character, state) {
            let mut entries: Vec<&Entry> = state.voices.iter().collect();
            for angle in [Angle::Front, Angle::Side, Angle::Back] {
                if entries.is_empty() {
                    entries = self.takes_in(state, angle, at);
                }
            }
            if !entries.is_empty() {
                return Some(entries.iter().map(|entry| entry.asset.clone()).collect());
            }
        }
        None
    }

    fn voice_assets(&mut self, performer: &Performer<'a>, state: &str, at: Span) -> Vec<Asset> {
        if let Some(character) = performer.filmed.filter(|_| performer.settings.sync)
            && let Some(assets) = self.sync_voice_assets(character, state, at)
        {
            return assets;
        }
        let name = &performer.name;
        let found = performer
            .filmed
            .and_then(|character| nearest_states(character, state).find(|(_, found)| !found.voices.is_empty()));
        if !performer.puppet && found.is_none_or(|(used, _)| used != state) {
            self.gaps.insert(Gap::Voice { character: name.clone(), state: state.to_owned() });
        }
        let Some((used, found)) = found else {
            if performer.filmed.is_none() || self.options.stand_ins {
                return vec![Drawing::Voice { name: name.clone(), state: state.to_owned() }.into()];
            }
            let warning = Diagnostic::warning(format!("`{name}` has no voice, so speaks in silence"));
            let help = format!("put a recording in `characters/{name}/states/neutral/audio/`, or use `--stand-ins`");
            self.report.add_once(warning.at(at).help(help));
            return Vec::new();
        };
        if used != state && performer.filmed.is_some_and(|character| character.states.contains_key(state)) {
            let message = format!("`{name}` has no voice for `{state}`, so that of `{used}` is used");
            let help = format!("put a recording in `characters/{name}/states/{state}/audio/`");
            self.report.add_once(Diagnostic::warning(message).at(at).help(help));
        }
        found.voices.iter().map(|entry| entry.asset.clone()).collect()
    }

    /// The recording that `[voice: NAME]` means for a speaker in a state. A missing one is a warning.
    pub fn named_voice(&mut self, speaker: Option<(&Performer<'a>, &str)>, name: &Name) -> Option<Asset> {
        let catalog = self.catalog;
        let found = match speaker {
            Some((performer, state)) => self.find_voice(performer, state, &name.text),
            None => self.own_voice(NARRATOR, &name.text).or_else(|| self.shared_voice(NARRATOR, &name.text)),
        };
        if found.is_none() {
            self.warn_of_gap(Gap::Named { collection: Collection::Voices, name: name.text.clone() }, || {
                let states = speaker.and_then(|(performer, _)| performer.filmed).map(|filmed| filmed.states.values());
                let own = states.into_iter().flatten().flat_map(|state| &state.voices);
                let known = catalog.collection(Collection::Voices).iter().chain(own).map(|entry| entry.name.as_str());
                let message = format!("no voice recording named `{}`, so the line is spoken as usual", name.text);
                let help = match catalog.named(Collection::Voices, &name.text) {
                    Some(Entry { name, asset, .. }) => {
                        format!("`{asset}` is another character's; to play it all the same, write `[voice: {name}]`")
                    }
                    None => format!("put it in `voices/`; {}", hint(&name.text, known, "recordings")),
                };
                Diagnostic::warning(message).at(name.at).help(help)
            });
        }
        found.map(|entry| entry.asset.clone())
    }

    /// It looks in `voices/CHARACTER/`, in the `audio/` of the character's states, and then in the rest of `voices/`.
    fn find_voice(&self, performer: &Performer<'a>, state: &str, name: &str) -> Option<&'a Entry> {
        let in_states =
            || nearest_states(performer.filmed?, state).find_map(|(_, state)| find_named(&state.voices, name));
        self.own_voice(&performer.name, name).or_else(in_states).or_else(|| self.shared_voice(&performer.name, name))
    }

    fn own_voice(&self, who: &str, name: &str) -> Option<&'a Entry> {
        self.catalog.named(Collection::Voices, &format!("{who}/{name}"))
    }

    /// One in another character's folder counts only if `name` includes that folder.
    fn shared_voice(&self, who: &str, name: &str) -> Option<&'a Entry> {
        let is_open = |folder: &str| !self.is_other_character(folder, who) || folders(name).any(|own| own == folder);
        let entries = self.catalog.collection(Collection::Voices).iter();
        find_named(entries.filter(|entry| folders(&entry.name).all(is_open)), name)
    }

    /// A part that `--cast` gives to `who` is their own.
    fn is_other_character(&self, name: &str, who: &str) -> bool {
        let name = name.to_lowercase();
        let is_own = name == who.to_lowercase()
            || self.options.cast.iter().any(|(part, performer)| performer == who && part.to_lowercase() == name);
        !is_own && (name == NARRATOR || self.character_names.contains(&name))
    }

    /// `None`, with a diagnostic, for a file that is damaged.
    pub fn any_recording(&mut self, asset: &Asset, at: Span) -> Option<Arc<Recording>> {
        let recording = self.or_report(self.facts.recording(asset), at)?;
        if let Some(note) = recording.track_note(asset) {
            self.report.add_once(note.at(at));
        }
        Some(recording)
    }

    /// `None`, with a diagnostic, for a file that is damaged or silent.
    pub fn recording(&mut self, asset: &Asset, at: Span) -> Option<Arc<Recording>> {
        let recording = self.any_recording(asset, at)?;
        if recording.is_silent() {
            let warning = Diagnostic::warning(format!("`{asset}` is silent, so it is left out"));
            self.report.add_once(warning.at(at).help("record it again, and check that the microphone is on"));
            return None;
        }
        Some(recording)
    }
}

/// All parts of a path but the last.
fn folders(path: &str) -> impl Iterator<Item = &str> {
    path.rsplit('/').skip(1)
}
