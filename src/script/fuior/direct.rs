//! What Fuior's lines and stage commands do on screen.

use std::time::Duration;

use super::syntax::SpokenLine;
use super::verb::Verb;
use crate::base::report::{Diagnostic, Span};
use crate::model::cue::{Action, Event, Name};
use crate::script::branch::{Direction, Stage, is_place, seconds};
use crate::script::expr::Value;

/// How long the viewer is taken to need for a click.
const CLICK: Duration = Duration::from_millis(500);

const MUSIC_FADE: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub enum ScreenDirection<'s> {
    Say(&'s SpokenLine),
    /// With the place of each argument.
    Stage(Verb, Vec<Span>),
}

impl Direction for ScreenDirection<'_> {
    fn perform(&self, values: &[Value], at: Span, stage: &mut Stage) -> Result<(), Diagnostic> {
        match self {
            Self::Say(line) if line.who.text == "narrator" && !stage.has("narrator") => stage.narrate(at, &line.text),
            Self::Say(SpokenLine { who, animation, text }) => {
                stage.settle();
                if let Some(state) = animation {
                    stage.state(who, state.clone());
                }
                stage.say(at, who.clone(), text);
            }
            Self::Stage(verb, places) => {
                let arguments = Arguments { values, places, at };
                arguments.ignore(verb.most_arguments(), stage);
                command(*verb, &arguments, stage)?;
            }
        }
        Ok(())
    }
}

struct Arguments<'a> {
    values: &'a [Value],
    places: &'a [Span],
    at: Span,
}

impl Arguments<'_> {
    fn optional(&self, index: usize) -> Option<Name> {
        let value = self.values.get(index).filter(|value| **value != Value::Nil)?;
        Some(Name::new(value.to_string(), self.places[index]))
    }

    fn name(&self, index: usize) -> Result<Name, Diagnostic> {
        self.optional(index).filter(|name| !name.text.is_empty()).ok_or_else(|| self.lacks(index, "a name"))
    }

    fn time(&self, index: usize) -> Result<Duration, Diagnostic> {
        let amount = self.values.get(index).and_then(Value::as_real);
        seconds(amount.ok_or_else(|| self.lacks(index, "a number of seconds"))?, self.places[index])
    }

    /// Warns if there is an argument here. A game's command of the same name may well take it.
    fn ignore(&self, index: usize, stage: &mut Stage) {
        if let Some(&at) = self.places.get(index) {
            let warning = Diagnostic::warning("this argument means nothing to an episode, and is ignored").at(at);
            stage.report.add(warning.help("remove it, or put quotes around words that go together"));
        }
    }

    fn lacks(&self, index: usize, what: &str) -> Diagnostic {
        let at = self.places.get(index).copied().unwrap_or(self.at);
        Diagnostic::error(format!("this command needs {what} here")).at(at).help("check what the argument comes to")
    }
}

fn command(verb: Verb, arguments: &Arguments, stage: &mut Stage) -> Result<(), Diagnostic> {
    let at = arguments.at;
    let all = 0..arguments.values.len();
    match verb {
        Verb::Show => show(arguments, stage)?,
        Verb::Hide => {
            for index in all {
                hide(&arguments.name(index)?, at, stage);
            }
        }
        Verb::HideAll => {
            for who in stage.everyone(at) {
                hide(&who, at, stage);
            }
        }
        Verb::Animate => stage.state(&arguments.name(0)?, arguments.name(1)?),
        Verb::Wait => stage.cue(at, Event::Pause(arguments.time(0)?)),
        Verb::WaitForClick => stage.cue(at, Event::Pause(CLICK)),
        Verb::LoadCharacters => {
            for index in all {
                stage.cast(arguments.name(index)?);
            }
        }
        Verb::Scene => stage.scene(at, arguments.name(0)?, arguments.optional(1).as_ref().map(|style| &*style.text)),
        Verb::Music => {
            let is_timed = arguments.values.get(1).and_then(Value::as_real).is_some();
            if !is_timed {
                arguments.ignore(1, stage);
            }
            let name = arguments.name(0)?;
            let fade = is_timed.then(|| arguments.time(1)).transpose()?;
            let stops = matches!(name.text.as_str(), "stop" | "fade-out" | "fade_out");
            let stop = Event::StopMusic { fade: fade.unwrap_or(MUSIC_FADE) };
            stage.cue(at, if stops { stop } else { Event::Music { name, fade } });
        }
        Verb::Sfx => match (arguments.name(0)?, arguments.optional(1)) {
            (first, name) if first.text == "stop" => stage.cue(at, Event::StopSfx { name, fade: Duration::ZERO }),
            (name, Some(how)) if how.text == "loop" => stage.cue(at, Event::Sfx { name, looped: true }),
            (name, _) => {
                arguments.ignore(1, stage);
                stage.cue(at, Event::Sfx { name, looped: false });
            }
        },
    }
    Ok(())
}

fn show(arguments: &Arguments, stage: &mut Stage) -> Result<(), Diagnostic> {
    let who = arguments.name(0)?;
    let nametag = arguments.optional(2).map_or_else(|| capitalised(&who.text), |nametag| nametag.text);
    stage.label(&who, &nametag, None);
    let to = arguments.optional(1).map(|place| stage.room_at(&place.text, &who));
    match to {
        _ if !stage.has(&who.text) => stage.act(arguments.at, &who, Action::Enter { from: None, to }, None),
        Some(to) if to != stage.mark(&who.text) => stage.act(arguments.at, &who, Action::MoveTo(to), None),
        _ => {}
    }
    Ok(())
}

/// Hides a character, or whoever stands at the place of that name.
fn hide(name: &Name, at: Span, stage: &mut Stage) {
    let who = match stage.occupant(&name.text) {
        _ if stage.has(&name.text) => name.clone(),
        Some(occupant) => Name::new(occupant, name.at),
        None if is_place(&name.text) => return,
        None => name.clone(),
    };
    stage.act(at, &who, Action::Leave { to: None }, None);
}

/// `old_man` as `Old Man`.
fn capitalised(id: &str) -> String {
    let word = |word: &str| word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect();
    id.split('_').map(word).collect::<Vec<String>>().join(" ")
}
