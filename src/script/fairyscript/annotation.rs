//! Reads the name that opens an instruction, and the annotations that hold no statements.

use super::directive;
use super::syntax::{StatementKind, Term};
use super::tokens::{Parsed, Tokens, term, unescape, unwrap_lines};
use crate::base::report::{Diagnostic, Span, nearest};
use crate::model::cue::Name;
use crate::script::expr::{Node, Value};

/// How each annotation is written, for the hint under a mistake in it.
pub const FORMS: [(&str, &str); 15] = [
    ("characters", "(Characters: \"cast.csv\")"),
    ("description", "(Description: any words)"),
    ("dialog", "(Dialog: HIDE), SHOW or AUTO"),
    ("end", "(End) or (End: RETURN value)"),
    ("execute", "(Execute: section WITH PARAMS value, name=value)"),
    ("flag", "(Flag: name ON)"),
    ("goto", "(Goto: section)"),
    ("if", "(If: flag) { … } or (If: 'count > 2') { … }"),
    ("elif", "(If: flag) { … } (Else If: flag) { … }"),
    ("else", "(If: flag) { … } (Else) { … }"),
    ("include", "(Include: \"file.fey\" FOR TARGET renpy WITH PARSING OFF)"),
    ("python", "(Python) { … }"),
    ("section", "(Section: name WITH PARAMS first, second=value)"),
    ("while", "(While: flag) { … } or (While: 'count > 2') { … }"),
    ("var", "(Var: name value) or (Var: name INC BY 2)"),
];

/// Passes the bracket and the name that open an instruction, and gives the bracket that closes it.
pub fn opening(tokens: &mut Tokens) -> Parsed<Option<(&'static str, Name)>> {
    let mut inside = *tokens;
    let Some((_, close)) = [("[", "]"), ("(", ")")].into_iter().find(|(open, _)| inside.sign(open)) else {
        return Ok(None);
    };
    if inside.cursor.peek().is_some_and(char::is_whitespace) {
        let error = Diagnostic::error("an instruction's name has to follow its bracket at once");
        let at = inside.cursor.since(tokens.cursor.here());
        tokens.cursor = inside.ahead();
        return Err(error.at(at).help("remove the space after the bracket"));
    }
    let (word, at) = inside.word().ok_or_else(|| inside.expected("an instruction's name").help("write it here"))?;
    if close == "]" {
        *tokens = inside;
        return Ok(Some((close, Name::new(word, at))));
    }
    let mut then = |wanted| inside.attempt(|next| next.word().filter(|(word, _)| word.eq_ignore_ascii_case(wanted)));
    let key = match word.to_lowercase().as_str() {
        "go" if then("to").is_some() => "goto".to_owned(),
        "else" if then("if").is_some() => "elif".to_owned(),
        "elseif" => "elif".to_owned(),
        other => other.to_owned(),
    };
    if key == "choice" || FORMS.iter().any(|(name, _)| *name == key) {
        *tokens = inside;
        return Ok(Some((close, Name::new(key, at))));
    }
    // A line of the inner voice may start with an appearance.
    if { *tokens }.line().is_ok() {
        return Ok(None);
    }
    let near = nearest(word, FORMS.iter().chain(&directive::FORMS).map(|(name, _)| *name));
    let form = FORMS.iter().chain(&directive::FORMS).find(|(name, _)| Some(*name) == near);
    let help = match form {
        Some((_, form)) => format!("write {form}"),
        None => "for a note, write (Description: any words)".into(),
    };
    Err(Diagnostic::error(format!("there is no annotation `{word}`")).at(at).help(help))
}

/// Passes the opening of this annotation, if it comes next.
pub fn opens(tokens: &mut Tokens, key: &str) -> bool {
    let is_it = |next: &mut Tokens| opening(next).ok()?.filter(|(close, name)| *close == ")" && name.text == key);
    tokens.attempt(is_it).is_some()
}

pub fn heading(tokens: &mut Tokens) -> Parsed<Term> {
    tokens.expect(":")?;
    let condition = tokens.condition()?;
    tokens.expect(")").map(|()| condition)
}

/// An annotation that holds no statements.
pub fn flat_annotation(key: &str, tokens: &mut Tokens, start: Span) -> Parsed<StatementKind> {
    if key == "python" {
        return python(tokens, start);
    }
    if key == "end" && tokens.sign(")") {
        return Ok(StatementKind::End(None));
    }
    tokens.expect(":")?;
    let kind = match key {
        "description" => {
            let words = unescape(&unwrap_lines(tokens.enclosed(start, ')')?.0), None);
            return Ok(StatementKind::Description(words.trim().strip_prefix(':').unwrap_or(&words).trim().to_owned()));
        }
        "section" => StatementKind::Section(
            tokens.id("a section's name")?,
            parameters(tokens, |next| Ok((next.id("a parameter")?, next.sign("=").then(|| next.term()).transpose()?)))?,
        ),
        "execute" => StatementKind::Execute(
            tokens.id("a section")?,
            parameters(tokens, |next| Ok((next.id_before("="), next.term()?)))?,
        ),
        "flag" => {
            let name = tokens.id("a flag")?;
            let on = term(Node::Literal(Value::Bool(true)), name.at);
            StatementKind::Set(name, tokens.optional_condition()?.unwrap_or(on))
        }
        "var" => tokens.assignment(Value::Int(1)).map(|(name, value)| StatementKind::Set(name, value))?,
        "dialog" => {
            let mode = ["hide", "show", "auto"].into_iter().find(|mode| tokens.keywords(&mode.to_uppercase()));
            StatementKind::Dialog(mode.ok_or_else(|| tokens.expected("`HIDE`, `SHOW` or `AUTO`"))?)
        }
        "goto" => StatementKind::Goto(tokens.id("a section")?),
        _ => StatementKind::End(Some(tokens.expect("RETURN").and_then(|()| tokens.term())?)),
    };
    tokens.expect(")").map(|()| kind)
}

fn parameters<'a, T>(tokens: &mut Tokens<'a>, item: impl FnMut(&mut Tokens<'a>) -> Parsed<T>) -> Parsed<Vec<T>> {
    if tokens.keywords("WITH PARAMS") { tokens.list(",", item) } else { Ok(Vec::new()) }
}

/// The code between braces. Braces inside it are escaped or come in pairs.
fn python(tokens: &mut Tokens, start: Span) -> Parsed<StatementKind> {
    tokens.expect(")")?;
    tokens.expect("{")?;
    let at = tokens.cursor.since(start);
    let mut code = String::new();
    let mut open = 0usize;
    loop {
        let escaped = ["\\{", "\\}", "\\\\"].into_iter().find(|escape| tokens.cursor.eat(escape));
        let next = escaped.and_then(|escape| escape.chars().last()).or_else(|| tokens.cursor.bump());
        match next.ok_or_else(|| Diagnostic::error("this block is never closed").at(at).help("end it with `}`"))? {
            '}' if escaped.is_none() && open == 0 => return Ok(StatementKind::Python(code)),
            '}' => open = open.saturating_sub(1),
            '{' if escaped.is_none() => open += 1,
            _ => {}
        }
        code.extend(next);
    }
}
