//! From the script's names to assets, with the fallbacks and warnings for what is missing.

mod clips;
mod heading;
mod location_sound;
mod scenery;
mod takes;
mod voices;

use std::collections::{BTreeSet, HashMap, HashSet};

pub use self::clips::ChosenClips;
pub use self::location_sound::LocationSound;
use self::takes::OpenedClip;
use self::voices::Voices;
use super::Options;
use crate::assets::catalog::{Catalog, Character, Collection, NEUTRAL, Settings, State};
use crate::base::report::{Diagnostic, Report, Result, Span, nearest};
use crate::model::asset::{Angle, Asset, View};
use crate::model::cue::{Cue, Name};
use crate::model::facts::Facts;

/// Something that a script calls for and the asset folder lacks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Clip { character: String, state: String, angle: Angle },
    Voice { character: String, state: String },
    Background { location: String, view: View },
    Named { collection: Collection, name: String },
}

/// The character of the asset folder, or the drawn puppet, that plays a name in the script.
#[derive(Clone)]
pub struct Performer<'a> {
    /// The name in the asset folder, which differs from the script's if `--cast` says so.
    pub name: String,
    /// `None` for a drawn puppet.
    pub filmed: Option<&'a Character>,
    pub settings: Settings,
    /// The script asks for a puppet, so having no files is no fault.
    puppet: bool,
}

pub struct Casting<'a> {
    pub catalog: &'a Catalog,
    pub facts: &'a dyn Facts,
    pub report: &'a mut Report,
    pub gaps: BTreeSet<Gap>,
    options: &'a Options,
    /// All who have a line in the script or a folder among the assets, in lower case.
    character_names: HashSet<String>,
    /// By character and state.
    voices: HashMap<(String, String), Voices>,
    opened_clips: HashMap<Asset, OpenedClip>,
    location_sounds: HashMap<String, LocationSound>,
}

impl<'a> Casting<'a> {
    pub fn new(
        cues: &[Cue],
        catalog: &'a Catalog,
        facts: &'a dyn Facts,
        options: &'a Options,
        report: &'a mut Report,
    ) -> Self {
        let speakers = cues.iter().filter_map(|cue| cue.event.speaker()).map(|who| &who.text);
        Self {
            character_names: speakers.chain(catalog.characters.keys()).map(|name| name.to_lowercase()).collect(),
            catalog,
            facts,
            report,
            options,
            gaps: BTreeSet::new(),
            voices: HashMap::new(),
            opened_clips: HashMap::new(),
            location_sounds: HashMap::new(),
        }
    }

    /// An unknown character is drawn even where that is an error, so that scheduling goes on to find other errors.
    pub fn performer(&mut self, who: &Name, puppet: bool) -> Performer<'a> {
        let cast = self.options.cast.iter().rfind(|(part, _)| *part == who.text);
        let name = cast.map_or(&who.text, |(_, name)| name).clone();
        let characters = &self.catalog.characters;
        let puppet = puppet && cast.is_none();
        let filmed = characters.get(&name);
        if filmed.is_none() && !puppet {
            self.unknown("character", &Name::new(&name, who.at), characters.keys());
            if self.options.stand_ins
                && let Some(warning) = heading::warning(who)
            {
                self.report.add(warning);
            }
        }
        let settings = filmed.and_then(|character| self.or_report(character.settings.clone(), who.at));
        Performer { name, filmed, settings: settings.unwrap_or_default(), puppet }
    }

    /// Reports a character or a location that the asset folder does not have.
    fn unknown<'n>(&mut self, noun: &str, name: &Name, known: impl Iterator<Item = &'n String> + Clone) {
        let known = known.map(String::as_str);
        let wrong_case = known.clone().find(|known| known.to_lowercase() == name.text.to_lowercase());
        let message = format!("no {noun} named `{}`", name.text);
        let fault = match (self.options.stand_ins, wrong_case) {
            (true, None) => return,
            (true, Some(_)) => Diagnostic::warning(message + ", so a stand-in is drawn"),
            (false, _) => Diagnostic::error(message),
        };
        let fault = match wrong_case {
            Some(right) => fault.label("names are case-sensitive").help(format!("the asset folder has `{right}`")),
            None => fault.help(hint(&name.text, known, &format!("{noun}s")) + "; `--stand-ins` draws what is missing"),
        };
        self.report.add(fault.at(name.at));
    }

    /// Warns of each name in `--cast` that is not in the script.
    pub fn check_cast(&mut self, in_script: &BTreeSet<&str>) {
        for (name, _) in &self.options.cast {
            if in_script.contains(name.as_str()) {
                continue;
            }
            let help = match nearest(name, in_script.iter().copied()) {
                Some(close) => format!("did you mean `{close}`?"),
                None => "write the script's name first".to_owned(),
            };
            let warning = Diagnostic::warning(format!("`--cast` names `{name}`, who is not in the episode"));
            self.report.add(warning.help(help));
        }
    }

    pub fn or_report<T>(&mut self, result: Result<T>, at: Span) -> Option<T> {
        result.map_err(|error| self.report.add_once(Diagnostic::from(error).at(at))).ok()
    }

    /// Notes a gap, and warns of it the first time.
    fn warn_of_gap(&mut self, gap: Gap, warning: impl FnOnce() -> Diagnostic) {
        if self.gaps.insert(gap) {
            self.report.add_once(warning());
        }
    }
}

/// The states to look in, in order: `state`, then `neutral`, then all of them.
fn nearest_states<'c>(
    character: &'c Character,
    state: &str,
) -> impl Iterator<Item = (&'c String, &'c State)> + Clone + use<'c> {
    let states = &character.states;
    states.get_key_value(state).into_iter().chain(states.get_key_value(NEUTRAL)).chain(states)
}

/// Help for an unknown name: the nearest of the known names, or else a few of them.
fn hint<'n>(name: &str, known: impl Iterator<Item = &'n str> + Clone, plural: &str) -> String {
    const LISTED: usize = 12;
    if let Some(close) = nearest(name, known.clone()) {
        let case = if close.to_lowercase() == name.to_lowercase() { " (names are case-sensitive)" } else { "" };
        return format!("the nearest in the asset folder is `{close}`{case}");
    }
    let mut names: Vec<_> = known.take(LISTED + 1).map(|name| format!("`{name}`")).collect();
    if let Some(last) = names.get_mut(LISTED) {
        *last = "…".to_owned();
    }
    match names.is_empty() {
        true => format!("the asset folder has no {plural}"),
        false => format!("the {plural} are {}", names.join(", ")),
    }
}
