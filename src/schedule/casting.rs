//! From the script's names to assets, with the fallbacks and warnings for what is missing.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::{Facts, Options};
use crate::assets::catalog::{Catalog, Character, Collection, Entry, NEUTRAL, Settings, State};
use crate::base::pick::Pick;
use crate::base::report::{Diagnostic, Report, Result, Span, nearest};
use crate::model::asset::{Angle, Asset, Drawing, View};
use crate::model::cue::Name;
use crate::model::facts::Recording;

/// Something that a script calls for and the asset folder lacks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Clip { character: String, state: String, angle: Angle },
    Voice { character: String, state: String },
    Background { location: String, view: View },
    Named { collection: Collection, name: String },
}

/// A character of the script, and who plays them.
#[derive(Clone)]
pub struct Player<'a> {
    /// The name in the script.
    pub part: String,
    /// The name in the asset folder, which `--cast` can make another.
    pub name: String,
    /// `None` for a drawn puppet.
    pub filmed: Option<&'a Character>,
    pub settings: Settings,
    /// Whether nothing is lacking if this character is drawn.
    puppet: bool,
}

/// The variants that stand for one state and angle.
pub struct Variants<'a> {
    pub state: &'a str,
    pub entries: &'a [Entry],
}

pub type Voices = Arc<[(Asset, Arc<Recording>)]>;

pub struct Casting<'a> {
    pub catalog: &'a Catalog,
    pub facts: &'a dyn Facts,
    pub report: &'a mut Report,
    pub gaps: BTreeSet<Gap>,
    options: &'a Options,
    voices: HashMap<(String, String), Voices>,
}

impl<'a> Casting<'a> {
    pub fn new(catalog: &'a Catalog, facts: &'a dyn Facts, options: &'a Options, report: &'a mut Report) -> Self {
        Self { catalog, facts, report, options, gaps: BTreeSet::new(), voices: HashMap::new() }
    }

    /// An unknown character is drawn even where that is an error, so that the run finds the other errors too.
    pub fn player(&mut self, who: &Name, puppet: bool) -> Player<'a> {
        let cast = self.options.cast.iter().rfind(|(part, _)| *part == who.text);
        let name = cast.map_or(&who.text, |(_, name)| name).clone();
        let characters = &self.catalog.characters;
        let puppet = puppet && cast.is_none();
        let filmed = characters.get(&name);
        if filmed.is_none() && !puppet {
            self.unknown("character", &Name::new(&name, who.at), characters.keys());
        }
        let settings = filmed.and_then(|character| self.or_report(character.settings.clone(), who.at));
        Player { part: who.text.clone(), name, filmed, settings: settings.unwrap_or_default(), puppet }
    }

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
    pub fn check_cast<'n>(&mut self, parts: impl Iterator<Item = &'n str> + Clone) {
        for (part, _) in self.options.cast.iter().filter(|(part, _)| parts.clone().all(|name| name != part)) {
            let help = nearest(part, parts.clone())
                .map_or("write the script's name first".to_owned(), |close| format!("did you mean `{close}`?"));
            self.report
                .add(Diagnostic::warning(format!("`--cast` names `{part}`, who is not in the episode")).help(help));
        }
    }

    pub fn or_report<T>(&mut self, result: Result<T>, at: Span) -> Option<T> {
        result.map_err(|error| self.report.add_once(Diagnostic::from(error).at(at))).ok()
    }

    /// Notes a gap, and warns of it the first time.
    fn lack(&mut self, gap: Gap, warning: impl FnOnce() -> Diagnostic) {
        if self.gaps.insert(gap) {
            self.report.add_once(warning());
        }
    }

    /// Warns of a state or variant that the character does not have.
    pub fn check_state(&mut self, player: &Player, state: &Name, variant: Option<&Name>) {
        let (Some(character), name) = (player.filmed, &player.name) else { return };
        let Some(found) = character.states.get(&state.text) else {
            let Some((instead, _)) = fallbacks(character, NEUTRAL).next() else { return };
            let warning =
                Diagnostic::warning(format!("`{name}` has no state `{}`, so `{instead}` is used", state.text));
            let known = character.states.keys().map(String::as_str);
            return self.report.add_once(warning.at(state.at).help(hint(&state.text, known, "states")));
        };
        let known: BTreeSet<&str> = found.clips.values().flatten().map(|entry| entry.name.as_str()).collect();
        if let Some(variant) = variant.filter(|variant| !known.contains(variant.text.as_str())) {
            let message =
                format!("`{name}` has no variant `{}` of `{}`, so the seed picks one", variant.text, state.text);
            let help = hint(&variant.text, known.iter().copied(), "variants");
            self.report.add_once(Diagnostic::warning(message).at(variant.at).help(help));
        }
    }

    /// The nearest clips that exist, or `None` for a character who is drawn.
    pub fn variants(
        &mut self,
        player: &Player<'a>,
        state: &str,
        angle: Angle,
        talks: bool,
        at: Span,
    ) -> Option<Variants<'a>> {
        let name = &player.name;
        let gap = || Gap::Clip { character: name.clone(), state: state.to_owned(), angle };
        let nearest = |character| {
            nearest_clips(character, state, angle, talks).or_else(|| nearest_clips(character, state, angle, false))
        };
        let found = player.filmed.and_then(|character| Some((character, nearest(character)?)));
        let Some((character, (used_state, used_angle, entries))) = found else {
            self.gaps.extend((!player.puppet).then(gap));
            if player.filmed.is_some() && !self.options.stand_ins {
                let help = format!("put a clip in `characters/{name}/states/neutral/front-34/`, or use `--stand-ins`");
                self.report.add_once(Diagnostic::error(format!("`{name}` has no clips")).at(at).help(help));
            }
            return None;
        };
        // A whole state that is missing has had its warning where the script named it.
        let meant = if character.states.contains_key(state) || state == NEUTRAL { state } else { used_state };
        if (used_state, used_angle) != (meant, angle) {
            let wanted = angle.name();
            let used = used_angle.name();
            let idle = character.states.get(meant).is_some_and(|state| state.clips.contains_key(&angle));
            let kind = if idle { "talking " } else { "" };
            let message =
                format!("`{name}` has no {kind}`{wanted}` clip for `{meant}`, so `{used_state}/{used}` is used");
            let help = format!("put one in `characters/{name}/states/{meant}/{wanted}/`");
            self.lack(gap(), || Diagnostic::warning(message).at(at).help(help));
        } else if meant != state {
            self.gaps.insert(gap());
        }
        Some(Variants { state: character.states.get_key_value(state).map_or(used_state, |(name, _)| name), entries })
    }

    /// The recordings with sound in them that are nearest to this state.
    pub fn voices(&mut self, player: &Player, state: &str, at: Span) -> Voices {
        let key = (player.name.clone(), state.to_owned());
        if let Some(voices) = self.voices.get(&key) {
            return voices.clone();
        }
        let assets = self.voice_assets(player, state, at);
        let voices: Voices =
            assets.into_iter().filter_map(|asset| Some((asset.clone(), self.recording(&asset, at)?))).collect();
        self.voices.insert(key, voices.clone());
        voices
    }

    fn voice_assets(&mut self, player: &Player, state: &str, at: Span) -> Vec<Asset> {
        let name = &player.name;
        let found =
            player.filmed.and_then(|character| fallbacks(character, state).find(|(_, found)| !found.voices.is_empty()));
        if !player.puppet && found.is_none_or(|(used, _)| used != state) {
            self.gaps.insert(Gap::Voice { character: name.clone(), state: state.to_owned() });
        }
        let Some((used, found)) = found else {
            if player.filmed.is_none() || self.options.stand_ins {
                return vec![Drawing::Voice { name: name.clone(), state: state.to_owned() }.into()];
            }
            let help = format!("put a recording in `characters/{name}/states/neutral/audio/`, or use `--stand-ins`");
            self.report.add_once(
                Diagnostic::warning(format!("`{name}` has no voice, so speaks in silence")).at(at).help(help),
            );
            return Vec::new();
        };
        if used != state && player.filmed.is_some_and(|character| character.states.contains_key(state)) {
            let warning =
                Diagnostic::warning(format!("`{name}` has no voice for `{state}`, so that of `{used}` is used"));
            self.report
                .add_once(warning.at(at).help(format!("put a recording in `characters/{name}/states/{state}/audio/`")));
        }
        found.voices.iter().map(|entry| entry.asset.clone()).collect()
    }

    /// `None`, with a diagnostic, for a file that is damaged or silent.
    pub fn recording(&mut self, asset: &Asset, at: Span) -> Option<Arc<Recording>> {
        let recording = self.or_report(self.facts.recording(asset), at)?;
        if recording.is_silent() {
            let warning = Diagnostic::warning(format!("`{asset}` is silent, so it is left out"));
            self.report.add_once(warning.at(at).help("record it again, and check that the microphone is on"));
            return None;
        }
        Some(recording)
    }

    pub fn check_location(&mut self, name: &Name) {
        match self.catalog.locations.get(&name.text) {
            None => self.unknown("location", name, self.catalog.locations.keys()),
            Some(location) if location.backgrounds.is_empty() && !self.options.stand_ins => {
                let help = format!(
                    "put `left.jpg` and `right.jpg` in `locations/{}/backgrounds/`, or use `--stand-ins`",
                    name.text
                );
                self.report
                    .add(Diagnostic::error(format!("`{}` has no backgrounds", name.text)).at(name.at).help(help));
            }
            Some(_) => {}
        }
    }

    pub fn background(&mut self, location: &Name, view: View) -> Asset {
        let name = &location.text;
        let found = self.catalog.locations.get(name);
        if let Some(entry) = found.and_then(|found| found.view(view)) {
            return entry.asset.clone();
        }
        let gap = Gap::Background { location: name.clone(), view };
        let other = found
            .and_then(|found| View::ALL.into_iter().find_map(|view| found.view(view)).or(found.backgrounds.first()));
        let Some(other) = other else {
            self.gaps.insert(gap);
            return Drawing::Room { name: name.clone(), view }.into();
        };
        self.lack(gap, || {
            Diagnostic::warning(format!("`{name}` has no `{}` background, so `{}` is used", view.name(), other.name))
                .at(location.at)
                .help(format!("put `{}.jpg`, or a video, in `locations/{name}/backgrounds/`", view.name()))
        });
        other.asset.clone()
    }

    /// A sound or clip by name. A missing one is a warning.
    pub fn named(&mut self, collection: Collection, name: &Name) -> Option<Asset> {
        let catalog = self.catalog;
        let found = catalog.named(collection, &name.text);
        if found.is_none() {
            self.lack(Gap::Named { collection, name: name.text.clone() }, || {
                let known = catalog.collection(collection).iter().map(|entry| entry.name.as_str());
                Diagnostic::warning(format!("no {} named `{}`, so it is left out", collection.noun(), name.text))
                    .at(name.at)
                    .help(hint(&name.text, known, &format!("files in `{}/`", collection.folder())))
            });
        }
        found.map(|entry| entry.asset.clone())
    }

    pub fn card_picture(&mut self, name: &Name) -> Asset {
        if let Some(entry) = self.catalog.picture(&name.text) {
            return entry.asset.clone();
        }
        self.gaps.insert(Gap::Named { collection: Collection::Cards, name: name.text.clone() });
        let message = format!("no card background named `{}`", name.text);
        let fault = match self.options.stand_ins {
            true => Diagnostic::warning(message + ", so a stand-in is drawn"),
            false => Diagnostic::error(message),
        };
        let known = self.catalog.collection(Collection::Cards).iter().map(|entry| entry.name.as_str());
        let close = nearest(&name.text, known.chain(["dark", "warm"])).map(|close| format!("did you mean `{close}`? "));
        let help = "A background is `dark`, `warm`, a colour such as `#203040`, a location, or a picture in `cards/`";
        self.report.add(fault.at(name.at).help(close.unwrap_or_default() + help));
        Drawing::Room { name: name.text.clone(), view: View::Wide }.into()
    }
}

impl<'a> Variants<'a> {
    /// The take for speech, and the one for silence. `wanted` is the variant that the script names.
    pub fn choose(&self, pick: &Pick, wanted: Option<&str>, posed: bool) -> Option<(&'a Entry, &'a Entry)> {
        let best =
            |idle: bool| pick.best(self.entries.iter().filter(|entry| entry.is_idle() == idle), |entry| &entry.name);
        let named = self.entries.iter().find(|entry| Some(entry.name.as_str()) == wanted);
        let talking = named.or_else(|| best(false)).or_else(|| best(true))?;
        let twin = self.entries.iter().find(|entry| entry.is_twin_of(talking));
        Some((
            talking,
            twin.or(named.filter(|named| posed || named.is_idle())).or_else(|| best(true)).unwrap_or(talking),
        ))
    }
}

/// A character's states, from the nearest to `state` on.
fn fallbacks<'c>(
    character: &'c Character,
    state: &str,
) -> impl Iterator<Item = (&'c String, &'c State)> + Clone + use<'c> {
    let states = &character.states;
    states.get_key_value(state).into_iter().chain(states.get_key_value(NEUTRAL)).chain(states)
}

/// For one who `talks`, an angle that has only idle clips does not count.
fn nearest_clips<'c>(
    character: &'c Character,
    state: &str,
    angle: Angle,
    talks: bool,
) -> Option<(&'c str, Angle, &'c [Entry])> {
    // A face must show the right expression; a back must not show a face.
    let tiers: [&[Angle]; 2] = match angle {
        Angle::Front => [&[Angle::Front, Angle::Side], &[Angle::Back]],
        Angle::Side => [&[Angle::Side, Angle::Front], &[Angle::Back]],
        Angle::Back => [&[Angle::Back], &[Angle::Side, Angle::Front]],
    };
    tiers.into_iter().find_map(|angles| {
        fallbacks(character, state).find_map(|(name, state)| {
            let mut held =
                angles.iter().filter_map(|angle| Some((name.as_str(), *angle, state.clips.get(angle)?.as_slice())));
            held.find(|(.., entries)| !talks || !entries.iter().all(Entry::is_idle))
        })
    })
}

/// The nearest of the known names, else a few of them.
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
