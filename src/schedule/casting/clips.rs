//! The clips that show a character in a state and from an angle.

use std::collections::BTreeSet;

use super::{Casting, Gap, Performer, hint, nearest_states};
use crate::assets::catalog::{Character, Entry, NEUTRAL, loose_poses_note};
use crate::base::pick::Pick;
use crate::base::report::{Diagnostic, Span};
use crate::model::asset::Angle;
use crate::model::cue::Name;

/// The clips of one state and angle.
#[derive(Clone)]
pub struct Variants<'a> {
    pub state: &'a str,
    pub angle: Angle,
    pub entries: Vec<&'a Entry>,
}

/// The variants that a character shows during one line.
pub struct ChosenClips<'a> {
    pub talking: &'a Entry,
    pub silent: &'a Entry,
}

impl<'a> Casting<'a> {
    /// Warns of a state or variant that the character does not have.
    pub fn check_state(&mut self, performer: &Performer, state: &Name, variant: Option<&Name>) {
        let Some(character) = performer.filmed else { return };
        let name = &performer.name;
        let Some(found) = character.states.get(&state.text) else {
            let Some((instead, _)) = nearest_states(character, NEUTRAL).next() else { return };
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

    /// The nearest clips that exist, or `None` for a character who is drawn. Their `state` is the one asked for if the
    /// character has it, even where the clips come from another.
    pub fn variants(
        &mut self,
        performer: &Performer<'a>,
        state: &str,
        angle: Angle,
        talks: bool,
        at: Span,
    ) -> Option<Variants<'a>> {
        let name = &performer.name;
        let gap = || Gap::Clip { character: name.clone(), state: state.to_owned(), angle };
        let nearest = |character| {
            nearest_clips(character, state, angle, talks).or_else(|| nearest_clips(character, state, angle, false))
        };
        let found = performer.filmed.and_then(|character| Some((character, nearest(character)?)));
        let Some((character, used)) = found else {
            if !performer.puppet {
                self.gaps.insert(gap());
            }
            if performer.filmed.is_some() && !self.options.stand_ins {
                let help = format!("put a clip in `characters/{name}/states/neutral/front-34/`, or use `--stand-ins`");
                self.report.add_once(Diagnostic::error(format!("`{name}` has no clips")).at(at).help(help));
            }
            return None;
        };
        if used.entries.iter().all(|entry| entry.is_incomplete()) {
            // Opening the one that is shown gives the error.
            self.gaps.insert(gap());
        } else {
            let warnings = used.entries.iter().filter_map(|entry| entry.incomplete_warning());
            for diagnostic in warnings.chain(loose_poses_note(&used.entries)) {
                self.report.add_once(diagnostic.at(at));
            }
        }
        // A state that is missing altogether was warned of where the script named it.
        let meant = if character.states.contains_key(state) || state == NEUTRAL { state } else { used.state };
        if used.state != meant || used.angle != angle {
            let wanted = angle.name();
            let instead = format!("{}/{}", used.state, used.angle.name());
            let only_idle = character.states.get(meant).is_some_and(|state| state.clips.contains_key(&angle));
            let kind = if only_idle { "talking " } else { "" };
            let message = format!("`{name}` has no {kind}`{wanted}` clip for `{meant}`, so `{instead}` is used");
            let help = format!("put one in `characters/{name}/states/{meant}/{wanted}/`");
            self.warn_of_gap(gap(), || Diagnostic::warning(message).at(at).help(help));
        } else if meant != state {
            self.gaps.insert(gap());
        }
        match character.states.get_key_value(state) {
            Some((state, _)) => Some(Variants { state, ..used }),
            None => Some(used),
        }
    }
}

impl<'a> Variants<'a> {
    /// `wanted` is the variant that the script names. If `posed`, it shows in silence too, rather than an idle one.
    pub fn choose(&self, pick: &Pick, wanted: Option<&str>, posed: bool) -> Option<ChosenClips<'a>> {
        let has_complete = self.entries.iter().any(|entry| !entry.is_incomplete());
        let entries = || self.entries.iter().copied().filter(move |entry| !(has_complete && entry.is_incomplete()));
        let best = |idle: bool| pick.best(entries().filter(|entry| entry.is_idle() == idle), |entry| &entry.name);
        let named = self.entries.iter().copied().find(|entry| Some(entry.name.as_str()) == wanted);
        let talking = named.or_else(|| best(false)).or_else(|| best(true))?;
        let twin = entries().find(|entry| entry.is_twin_of(talking));
        let named_for_silence = named.filter(|named| posed || named.is_idle());
        let silent = twin.or(named_for_silence).or_else(|| best(true)).unwrap_or(talking);
        Some(ChosenClips { talking, silent })
    }
}

/// For one who `talks`, an angle that has only idle clips does not count.
fn nearest_clips<'c>(character: &'c Character, state: &str, angle: Angle, talks: bool) -> Option<Variants<'c>> {
    // For a face the right state matters more than the right angle. For a back, the angle matters more.
    let tiers: [&[Angle]; 2] = match angle {
        Angle::Front => [&[Angle::Front, Angle::Side], &[Angle::Back]],
        Angle::Side => [&[Angle::Side, Angle::Front], &[Angle::Back]],
        Angle::Back => [&[Angle::Back], &[Angle::Side, Angle::Front]],
    };
    for angles in tiers {
        for (state, held) in nearest_states(character, state) {
            for &angle in angles {
                if let Some(entries) = held.clips.get(&angle)
                    && !(talks && entries.iter().all(Entry::is_idle))
                {
                    return Some(Variants { state, angle, entries: entries.iter().collect() });
                }
            }
        }
    }
    None
}
