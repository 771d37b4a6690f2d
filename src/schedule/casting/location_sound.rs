//! What a location sounds like: its ambience and its acoustics.

use std::time::Duration;

use super::Casting;
use crate::assets::catalog::AcousticsChoice;
use crate::base::pick::Pick;
use crate::base::report::{Diagnostic, Span};
use crate::model::asset::Asset;
use crate::model::cue::Name;
use crate::model::timeline::{Acoustics, ImpulseResponse};

/// The largest churches ring for half as long.
const LONGEST_RESPONSE: Duration = Duration::from_secs(30);
/// An impulse response whose largest sample is under this, 80 dB down, is silent.
const FAINTEST_RESPONSE: f32 = 1e-4;

pub struct LocationSound {
    pub ambience: Option<Asset>,
    pub acoustics: Option<Acoustics>,
}

impl Casting<'_> {
    /// Works out a location's sound, and reports its faults, the first time that the script goes there.
    pub(super) fn cast_location_sound(&mut self, name: &Name) {
        let Some(location) = self.catalog.locations.get(&name.text) else { return };
        if self.location_sounds.contains_key(&name.text) {
            return;
        }
        let pick = Pick::new(self.options.seed).and("ambience").and(&name.text);
        let ambience = pick.best(&location.ambiences, |entry| &entry.name).map(|entry| entry.asset.clone());
        let ambience = ambience.filter(|asset| self.recording(asset, name.at).is_some());
        let settings = self.or_report(location.settings.clone(), name.at).unwrap_or_default();
        let acoustics = match settings.acoustics {
            None => None,
            Some(AcousticsChoice::BuiltIn(acoustics)) => Some(acoustics),
            Some(AcousticsChoice::File(asset)) => self.recorded_acoustics(asset, name.at),
        };
        self.location_sounds.insert(name.text.clone(), LocationSound { ambience, acoustics });
    }

    /// `None` for a location that the asset folder lacks.
    pub fn location_sound(&self, location: &str) -> Option<&LocationSound> {
        self.location_sounds.get(location)
    }

    fn recorded_acoustics(&mut self, asset: Asset, at: Span) -> Option<Acoustics> {
        let recording = self.any_recording(&asset, at)?;
        // A click has next to no loudness, so it is judged by its peak.
        let fault = if recording.peak < FAINTEST_RESPONSE {
            Diagnostic::warning(format!("the impulse response `{asset}` is silent, so it is left out"))
        } else if recording.length.duration() > LONGEST_RESPONSE {
            let limit = LONGEST_RESPONSE.as_secs();
            Diagnostic::error(format!("`{asset}` is too long for an impulse response: the limit is {limit} s"))
        } else {
            return Some(Acoustics { response: ImpulseResponse::File { asset }, tail: recording.length });
        };
        let help = "an impulse response is one clap and its echo; the steady sound of a place goes in `ambience/`";
        self.report.add_once(fault.at(at).help(help));
        None
    }
}
