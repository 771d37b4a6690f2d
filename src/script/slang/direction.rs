//! Reads one direction: when, who, what, and the details.

use super::story::{ActorAction, Aim, Direction, Subject};
use super::words::{Parsed, eat_keyword, eat_sign, is_over, missing, next_place, operand, quote};
use crate::base::report::{Diagnostic, Span, nearest};
use crate::model::cue::Side;
use crate::script::cursor::Cursor;
use crate::script::expr::{Expr, Node, Value};

const ACTOR: &[&str] = &["actor", "actors"];
const TOGETHER: &[&str] = &["and", "when", "while"];

/// Each action, the form that goes with several actors, and an example of its details.
const ACTIONS: [(&str, &str, &str); 9] = [
    ("faces", "face", "camera"),
    ("looksAt", "lookAt", "actor 1"),
    ("pauses", "pause", "2"),
    ("movesBy", "moveBy", "0,10"),
    ("movesTo", "moveTo", "20,-30"),
    ("says", "say", "\"Hello!\""),
    ("thinks", "think", "\"Hmm.\""),
    ("rightArm", "rightArm", "90"),
    ("leftArm", "leftArm", "90"),
];

pub fn parse(cursor: &mut Cursor) -> Parsed<Direction> {
    eat_keyword(cursor, TOGETHER);
    let waits = eat_keyword(cursor, &["then"]);
    if waits && (is_over(cursor) || cursor.peek() == Some(',')) {
        return Err(missing(cursor, "the direction must come right after `then`", "then actor 0 says \"Hello!\""));
    }
    let subject = subject(cursor)?;
    let Some((verb, _, details)) = ACTIONS.into_iter().find(|(one, many, _)| eat_keyword(cursor, &[one, many])) else {
        return Err(no_such_action(*cursor, subject.is_some()));
    };
    let example = format!("actor 0 {verb} {details}");
    let needs = |cursor: &Cursor, what: &str| {
        let is_aim = matches!(verb, "faces" | "looksAt");
        let variable =
            if is_at_name(*cursor) && !is_aim { "; a variable goes in curly brackets, like {steps}" } else { "" };
        missing(cursor, &format!("`{verb}` needs {what}"), &format!("{example}{variable}"))
    };
    let place = |cursor: &mut Cursor| {
        let bracket = eat_sign(cursor, "(");
        match numbers(cursor)? {
            (Some(x), Some(y)) if !bracket || eat_sign(cursor, ")") => Ok([x, y]),
            _ => Err(needs(cursor, "two numbers with a comma between them")),
        }
    };
    let action = match verb {
        "faces" | "looksAt" => {
            let aim = aim(cursor)?.ok_or_else(|| needs(cursor, "an actor, a place, `camera` or `nothing`"))?;
            if verb == "faces" { ActorAction::Face(aim) } else { ActorAction::Look(aim) }
        }
        "movesTo" => ActorAction::MoveTo(place(cursor)?),
        "movesBy" => ActorAction::MoveBy(place(cursor)?),
        "pauses" => {
            let seconds = operand(cursor)?.ok_or_else(|| needs(cursor, "a number of seconds"))?;
            eat_keyword(cursor, &["s", "second", "seconds"]);
            ActorAction::Pause(seconds)
        }
        "says" | "thinks" => {
            let text = Some(speech(cursor)?).filter(|parts| !parts.is_empty());
            ActorAction::Say {
                text: text.ok_or_else(|| needs(cursor, "some words in quotes"))?,
                thought: verb == "thinks",
            }
        }
        _ => {
            let degrees = height(cursor)?.ok_or_else(|| needs(cursor, "a number from 0 (down) to 180 (up)"))?;
            let _unit = eat_keyword(cursor, &["degree", "degrees"]) || cursor.eat("°");
            ActorAction::Arm(if verb == "leftArm" { Side::Left } else { Side::Right }, degrees)
        }
    };
    if !is_over(cursor) {
        return Err(left_over(cursor, matches!(action, ActorAction::Say { .. }), &example));
    }
    Ok(Direction { waits, subject, action })
}

fn is_at_name(mut cursor: Cursor) -> bool {
    cursor.skip_blanks();
    cursor.name().is_some()
}

/// The error for the rest of the line after a whole direction.
fn left_over(cursor: &mut Cursor, is_speech: bool, example: &str) -> Diagnostic {
    let another = eat_keyword(&mut { *cursor }, &["then", "and", "when", "while", "actor", "everyone", "narrator"]);
    let (rest, at) = cursor.take_line();
    let help = match rest.chars().next() {
        _ if rest.chars().all(|sign| ".,!?".contains(sign)) => "take this away: a direction needs nothing at its end",
        Some(',') if !is_speech => &format!("there are too many numbers; try it like this: {example}"),
        Some('+') if is_speech => "words are joined without a `+`, like this: says \"Hello\" {name}",
        _ if is_speech && !another && rest.ends_with(['"', '”', '\'', '’']) => {
            "for quotes inside quotes, use two different kinds, like this: says \"She said 'no' to me\""
        }
        _ => "put each direction on a line of its own, and `##` before a note",
    };
    Diagnostic::error("the direction is finished, but there is more on its line").at(at).help(help)
}

pub fn no_subject(at: Span) -> Diagnostic {
    let fault = Diagnostic::error("who should do this?").at(at);
    fault.help("the first direction of a story must say who: start it with `actor 0`, `everyone` or `narrator`")
}

fn subject(cursor: &mut Cursor) -> Parsed<Option<Subject<Expr>>> {
    if eat_keyword(cursor, &["everyone", "everybody"]) {
        return Ok(Some(Subject::Everyone));
    }
    if eat_keyword(cursor, &["narrator"]) {
        return Ok(Some(Subject::Narrator));
    }
    if !eat_keyword(cursor, ACTOR) {
        return Ok(None);
    }
    let mut actors = vec![actor_number(cursor)?];
    // Both are tried, for `1, 2, and 3`.
    while eat_sign(cursor, ",") | eat_keyword(cursor, &["and"]) {
        eat_keyword(cursor, ACTOR);
        actors.push(actor_number(cursor)?);
    }
    Ok(Some(Subject::Actors(actors)))
}

fn actor_number(cursor: &mut Cursor) -> Parsed<Expr> {
    let example = "`actor 0`, or `actor {n}` if the number is in the variable n";
    operand(cursor)?.ok_or_else(|| missing(cursor, "which actor? Each one has a number", example))
}

/// Up to two numbers with a comma between them. After a comma, there has to be a second.
fn numbers(cursor: &mut Cursor) -> Parsed<(Option<Expr>, Option<Expr>)> {
    let first = operand(cursor)?;
    if first.is_none() || !eat_sign(cursor, ",") {
        return Ok((first, None));
    }
    let second =
        operand(cursor)?.ok_or_else(|| missing(cursor, "a second number should follow the comma", "20,-30"))?;
    Ok((first, Some(second)))
}

fn aim(cursor: &mut Cursor) -> Parsed<Option<Aim<Expr>>> {
    Ok(if eat_keyword(cursor, &["nothing"]) {
        Some(Aim::Nothing)
    } else if eat_keyword(cursor, &["camera", "audience"]) {
        Some(Aim::Camera)
    } else if eat_keyword(cursor, ACTOR) {
        Some(Aim::Actor(actor_number(cursor)?))
    } else {
        match numbers(cursor)? {
            (Some(x), Some(y)) => Some(Aim::Place([x, y])),
            (actor, _) => actor.map(Aim::Actor),
        }
    })
}

fn height(cursor: &mut Cursor) -> Parsed<Option<Expr>> {
    let at = next_place(*cursor);
    match [("nothing", 0), ("down", 0), ("up", 180)].into_iter().find(|(word, _)| eat_keyword(cursor, &[word])) {
        Some((_, degrees)) => Ok(Some(Expr { at, node: Node::Literal(Value::Int(degrees)) })),
        None => operand(cursor),
    }
}

/// Quotes, numbers and `{ expressions }` in a row.
fn speech(cursor: &mut Cursor) -> Parsed<Vec<Expr>> {
    let mut parts = Vec::new();
    loop {
        cursor.skip_blanks();
        let start = cursor.here();
        let part = match quote(cursor)? {
            Some(text) => Some(Expr { at: cursor.since(start), node: Node::Literal(Value::Text(text.into())) }),
            None => operand(cursor)?,
        };
        let Some(part) = part else { return Ok(parts) };
        parts.push(part);
    }
}

fn no_such_action(mut cursor: Cursor, has_subject: bool) -> Diagnostic {
    const OPENINGS: [&str; 9] = ["actor", "everyone", "narrator", "then", "and", "when", "story", "theEnd", "start"];
    let actions = ACTIONS.map(|(action, ..)| action);
    let all = format!("actors know these actions: {}", actions.join(", "));
    let Some((word, at)) = cursor.name() else {
        let message = if has_subject { "what should they do?" } else { "I don't know how to read this" };
        return Diagnostic::error(message).at(next_place(cursor)).help(format!("try `actor 0 says \"Hello!\"`; {all}"));
    };
    if word == "start" {
        let help = "write it in curly brackets, after `theEnd`: `{ start(\"myStory\"); }`";
        return Diagnostic::error("`start` is not something that an actor can do").at(at).help(help);
    }
    let known = || actions.into_iter().chain(OPENINGS.into_iter().filter(|_| !has_subject));
    let mut ahead = cursor;
    // `moves to` is nearest to `movesTo` only if both of its words are weighed.
    let joined = eat_keyword(&mut ahead, &["to", "by", "at", "arm", "end"])
        .then(|| ahead.slice(ahead.since(at)).split_whitespace().collect::<String>());
    let help = if let Some(near) = joined.and_then(|joined| nearest(&joined, known())) {
        format!("did you mean `{near}`? It is written as one word")
    } else if word.eq_ignore_ascii_case("end") {
        "did you mean `theEnd`?".to_owned()
    } else if word.eq_ignore_ascii_case("repeat") {
        "to do something 3 times, write: for (int i = 0; i < 3; i++) { … }".to_owned()
    } else if !has_subject && eat_keyword(&mut cursor, &actions) {
        let near = nearest(word, OPENINGS).map_or(String::new(), |near| format!("; or did you mean `{near}`?"));
        format!("actors have numbers and not names, like `actor 0`{near}")
    } else if let Some(near) = nearest(word, known()) {
        format!("did you mean `{near}`?")
    } else if has_subject {
        all
    } else {
        format!("put `##` before a note; {all}")
    };
    Diagnostic::error(format!("I don't know the word `{word:.40}`")).at(at).help(help)
}
