//! What a bracketed tag means, in dialogue or on a line of its own.

use std::time::Duration;

use super::block::Block;
use super::delivery;
use super::directives::{DIRECTIVES, OTHER_TOOLS_WORDS, example, reserved, with_option};
use super::spelling::{self, COLONS, COMMAS, duration, excerpt, keyword, meaning, name, trim, unknown};
use super::tokens::Brackets;
use crate::base::report::{Diagnostic, nearest};
use crate::base::units::narrowed;
use crate::model::asset::Angle;
use crate::model::cue::{ANGLES, Cutaway, Delivery, Event, Framing, Motion, Name};
use crate::script::source::Source;

/// Just long enough to avoid a click.
pub const STOP: Duration = Duration::from_millis(300);
pub const FADE_OUT: Duration = Duration::from_secs(3);

/// The first spelling of each meaning is the one that is written.
pub const FRAMINGS: [(&str, Framing); 8] = [
    ("ots", Framing::Ots),
    ("two-shot", Framing::TwoShot),
    ("single", Framing::Single),
    ("close-up", Framing::CloseUp),
    ("wide", Framing::TwoShot),
    ("conversation", Framing::Ots),
    ("closeup", Framing::CloseUp),
    ("over-the-shoulder", Framing::Ots),
];

/// A shot that lasts for one line, unlike the [`FRAMINGS`].
pub const REACTION: &str = "reaction";

pub const MOTIONS: [(&str, Motion); 12] = [
    ("pan", Motion::Pan),
    ("slow-pan", Motion::SlowPan),
    ("pan-left", Motion::PanLeft),
    ("pan-right", Motion::PanRight),
    ("zoom-in", Motion::ZoomIn),
    ("zoom", Motion::ZoomIn),
    ("zoom-out", Motion::ZoomOut),
    ("dramatic-zoom", Motion::DramaticZoom),
    ("dolly", Motion::Dolly),
    ("shake", Motion::Shake),
    ("centre", Motion::Centre),
    ("center", Motion::Centre),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TagPosition {
    OwnLine,
    Dialogue,
}

pub enum Tag<'a> {
    Cue(Event),
    State {
        state: Name,
        variant: Option<Name>,
    },
    /// With the word as it is written, which may also be a state.
    Angle(Angle, Name),
    Cutaway(Cutaway),
    Seats(Vec<Name>),
    Take(u32),
    Beat,
    /// With the value of its main key, if that is in the brackets.
    Block(Block, Option<&'a str>),
    Narrator(Option<&'a str>),
    /// A note for the reader, which is `inside` the brackets or else follows them.
    Note {
        inside: bool,
    },
}

pub fn read<'a>(file: &Source, tag: Brackets<'a>, place: TagPosition) -> Result<Tag<'a>, Diagnostic> {
    let whole = || file.span_of(tag.whole);
    if tag.inside.is_empty() {
        let help = "name a state in it, as in `[happy]`, or write `\\[\\]` for brackets in the text";
        return Err(Diagnostic::error("this tag is empty").at(whole()).help(help));
    }
    if spelling::is_beat(tag.inside) {
        return Ok(Tag::Beat);
    }
    let Some((key, after)) = tag.inside.split_once(COLONS).filter(|_| spelling::unquote(tag.inside).is_none()) else {
        return read_without_colon(file, tag, place);
    };
    let key = trim(key);
    let value = trim(after);
    // `[state:variant]` is written closed up, and a directive with a space.
    let spaced = after.starts_with(char::is_whitespace);
    let is_pacing = place == TagPosition::Dialogue && keyword(key) == "pace" && delivery::number(value).is_none();
    if (tag.doubled || is_pacing) && !spaced {
        return state(file, tag.inside);
    }
    if let Some(example) = example(key) {
        if value.is_empty() {
            return Err(needs_value(file, tag, key, example));
        }
        return directive(file, &keyword(key), value);
    }
    if place == TagPosition::OwnLine || spaced && is_meant_as_directive(file, key, value) {
        return Err(no_such_directive(file, key));
    }
    state(file, tag.inside)
}

/// Whether `[key: value]` in dialogue is a directive under a wrong name, and not a state with its variant.
fn is_meant_as_directive(file: &Source, key: &str, value: &str) -> bool {
    let word = keyword(key);
    // After one typo the length is nearly right and one end is unchanged. Testing that first is cheaper.
    let is_typo_of = |known: &str| {
        word.len().abs_diff(known.len()) <= 2
            && (word.starts_with(&known[..1]) || word.ends_with(&known[known.len() - 1..]))
            && strsim::osa_distance(&word, known) == 1
    };
    meaning(&OTHER_TOOLS_WORDS, key).is_some()
        || DIRECTIVES
            .iter()
            .any(|(known, _)| is_typo_of(known) && reserved(known).is_some() && accepts_value(file, known, value))
}

/// Whether a directive could have this value. A line may hold a million tags, so this avoids the search for a hint.
fn accepts_value(file: &Source, key: &str, value: &str) -> bool {
    match key {
        "shot" | "camera" => meaning(&FRAMINGS, value).is_some() || is_move(value),
        _ => directive(file, key, value).is_ok(),
    }
}

fn is_move(value: &str) -> bool {
    meaning(&MOTIONS, with_option(value).0).is_some()
}

/// A tag with no colon.
fn read_without_colon<'a>(file: &Source, tag: Brackets<'a>, place: TagPosition) -> Result<Tag<'a>, Diagnostic> {
    let word = keyword(tag.inside);
    if let Some(&(_, framing)) = FRAMINGS.iter().find(|(known, _)| *known == word) {
        let could_be_a_state = matches!(word.as_str(), "wide" | "conversation") || tag.doubled && word == "single";
        if place == TagPosition::OwnLine || !could_be_a_state {
            return Ok(Tag::Cue(Event::Framing(framing)));
        }
    }
    if let Some((key, value)) = tag.inside.split_once(' ').filter(|_| !tag.doubled)
        && matches!(keyword(key).as_str(), "shot" | "camera" | "pause" | "music" | "sfx" | "seats" | "take")
        && accepts_value(file, &keyword(key), trim(value))
    {
        let fault = Diagnostic::error(format!("`{key}` needs a colon after it")).at(file.span_of(key));
        return Err(fault.help(format!("write `[{key}: {}]`", excerpt(trim(value)))));
    }
    if let Some(&(_, angle)) = ANGLES.iter().find(|(known, _)| *known == word) {
        return Ok(Tag::Angle(angle, name(file, tag.inside)?));
    }
    if place == TagPosition::Dialogue {
        return state(file, tag.inside);
    }
    match word.as_str() {
        REACTION => Ok(Tag::Cutaway(Cutaway::Reaction)),
        "title-card" => Ok(Tag::Block(Block::TitleCard, None)),
        "transition" => Ok(Tag::Block(Block::Transition, None)),
        "narrator" => Ok(Tag::Narrator(None)),
        "action" => Ok(Tag::Note { inside: false }),
        _ => Err(match example(&word) {
            Some(example) => needs_value(file, tag, tag.inside, example),
            None => no_such_directive(file, tag.inside),
        }),
    }
}

fn state<'a>(file: &Source, text: &str) -> Result<Tag<'a>, Diagnostic> {
    Ok(match text.split_once(COLONS).filter(|_| spelling::unquote(text).is_none()) {
        Some((state, variant)) => {
            Tag::State { state: name(file, trim(state))?, variant: Some(name(file, trim(variant))?) }
        }
        None => Tag::State { state: name(file, text)?, variant: None },
    })
}

/// `key` is one of [`DIRECTIVES`].
fn directive<'a>(file: &Source, key: &str, value: &'a str) -> Result<Tag<'a>, Diagnostic> {
    Ok(match key {
        "shot" | "camera" if meaning(&[(REACTION, ())], value).is_some() => Tag::Cutaway(Cutaway::Reaction),
        "shot" => match meaning(&FRAMINGS, value) {
            Some(framing) => Tag::Cue(Event::Framing(framing)),
            None if is_move(value) => Tag::Cue(camera(file, value)?),
            None => return Err(unknown(file, "shot", value, shot_words())),
        },
        "camera" => Tag::Cue(camera(file, value)?),
        "insert" => Tag::Cutaway(Cutaway::Insert(name(file, value)?)),
        "pause" => Tag::Cue(Event::Pause(duration(file, value)?)),
        "music" => Tag::Cue(music(file, value)?),
        "sfx" => Tag::Cue(sfx(file, value)?),
        "pace" => Tag::Cue(Event::Delivery {
            how: Delivery::Pace(delivery::pace(value, file.span_of(value))?),
            speaker: None,
        }),
        "voice" => Tag::Cue(Event::Delivery { how: Delivery::Voice(name(file, value)?), speaker: None }),
        "seats" => Tag::Seats(seats(file, value)?),
        "take" => Tag::Take(narrowed(value).parse().map_err(|_| {
            let fault = Diagnostic::error("a take is a whole number").at(file.span_of(value));
            fault.help("write `[take: 2]`; each number gives the line other picks")
        })?),
        "state" => state(file, value)?,
        "title-card" => Tag::Block(Block::TitleCard, Some(value)),
        "transition" => Tag::Block(Block::Transition, Some(value)),
        "narrator" => Tag::Narrator(Some(value)),
        _ => Tag::Note { inside: true },
    })
}

/// The shots that an error lists.
fn shot_words() -> impl Iterator<Item = &'static str> {
    FRAMINGS[..6].iter().map(|&(word, _)| word).chain([REACTION])
}

fn camera(file: &Source, value: &str) -> Result<Event, Diagnostic> {
    if let Some(framing) = meaning(&FRAMINGS, value) {
        return Ok(Event::Framing(framing));
    }
    let (word, time) = with_option(value);
    let Some(motion) = meaning(&MOTIONS, word) else {
        let known = shot_words().chain(MOTIONS[..11].iter().map(|&(word, _)| word));
        return Err(unknown(file, "framing or camera move", value, known));
    };
    Ok(Event::Camera { motion, duration: time.map(|time| duration(file, time)).transpose()? })
}

fn music(file: &Source, value: &str) -> Result<Event, Diagnostic> {
    let (word, time) = with_option(value);
    let fade = match keyword(word).as_str() {
        "stop" => STOP,
        "fade-out" | "fadeout" => FADE_OUT,
        _ => return Ok(Event::Music { name: name(file, value)?, fade: None }),
    };
    let fade = match time {
        Some(time) => duration(file, time)?,
        None => fade,
    };
    Ok(Event::StopMusic { fade })
}

fn sfx(file: &Source, value: &str) -> Result<Event, Diagnostic> {
    match value.rsplit_once(COMMAS).map(|(sound, option)| (trim(sound), keyword(trim(option)))) {
        Some((sound, option)) if option == "loop" => Ok(Event::Sfx { name: name(file, sound)?, looped: true }),
        Some((sound, option)) if option == "stop" => Ok(Event::StopSfx { name: Some(name(file, sound)?), fade: STOP }),
        _ if keyword(value) == "stop" => Ok(Event::StopSfx { name: None, fade: STOP }),
        _ => Ok(Event::Sfx { name: name(file, value)?, looped: false }),
    }
}

fn seats(file: &Source, value: &str) -> Result<Vec<Name>, Diagnostic> {
    const MOST_SEATS: usize = 100;
    if !(2..=MOST_SEATS).contains(&value.split(COMMAS).count()) {
        let fault = Diagnostic::error(format!("`seats` needs from 2 to {MOST_SEATS} characters, with commas between"));
        return Err(fault.at(file.span_of(value)).help("name them from left to right: `[seats: mario, luigi]`"));
    }
    value.split(COMMAS).map(|who| name(file, trim(who))).collect()
}

fn needs_value(file: &Source, tag: Brackets, key: &str, example: &str) -> Diagnostic {
    let fault = Diagnostic::error(format!("`{key}` needs a value")).at(file.span_of(tag.whole));
    fault.help(format!("write it as `{example}`"))
}

fn no_such_directive(file: &Source, key: &str) -> Diagnostic {
    let word = keyword(key);
    let known = DIRECTIVES.iter().map(|&(word, _)| word).chain(FRAMINGS[..4].iter().map(|&(word, _)| word));
    let help = match (word.as_str(), meaning(&OTHER_TOOLS_WORDS, key).or_else(|| nearest(&word, known))) {
        ("location" | "scene", _) => "write a location as `@rainbow-cafe`".to_owned(),
        ("seed", _) => "write the seed without brackets: `seed: 42`".to_owned(),
        ("include", _) => "write it without brackets: `include \"act2.foreigners\"`".to_owned(),
        _ if meaning(&MOTIONS, key).is_some() => format!("write a camera move as `[camera: {word}]`"),
        (_, Some(near)) => format!("did you mean `{}`?", example(near).map_or(format!("[{near}]"), str::to_owned)),
        (_, None) => format!(
            "a state goes after the speaker's name, as in `mario: [happy] Hello!`; the directives are `{}`",
            DIRECTIVES.map(|(word, _)| word).join("`, `")
        ),
    };
    Diagnostic::error(format!("there is no directive named `{}`", excerpt(key))).at(file.span_of(key)).help(help)
}

pub fn outside_dialogue(file: &Source, tag: Brackets) -> Diagnostic {
    Diagnostic::error("this tag belongs in a line of dialogue")
        .at(file.span_of(tag.whole))
        .help(format!("put it after the speaker's name: `mario: {} Hello!`", excerpt(tag.whole)))
}
