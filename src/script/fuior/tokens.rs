//! The parts of a Fuior line: expressions, arguments, types, decorators and signatures.

use super::syntax::Parameter;
use crate::base::report::{Diagnostic, Report, Span, nearest};
use crate::model::cue::Name;
use crate::script::branch::{Rule, ValueKinds};
use crate::script::cursor::Cursor;
use crate::script::expr::{Binary, Expr, Grammar, Node, Unary, Value};

/// Lua has room for 200 local names in a function.
const MOST_PARAMETERS: usize = 100;

pub const GRAMMAR: Grammar = Grammar {
    infix: &[
        ("or", Binary::Or, 1),
        ("and", Binary::And, 2),
        ("==", Binary::Equal, 4),
        ("=", Binary::Equal, 4),
        ("!=", Binary::NotEqual, 4),
        ("~=", Binary::NotEqual, 4),
        ("<=", Binary::LessOrEqual, 4),
        ("<", Binary::Less, 4),
        (">=", Binary::GreaterOrEqual, 4),
        (">", Binary::Greater, 4),
        ("+", Binary::Add, 5),
        ("-", Binary::Subtract, 5),
        ("*", Binary::Multiply, 6),
        ("/", Binary::Divide, 6),
    ],
    prefix: &[("not", Unary::Not, 3), ("-", Unary::Negate, 7), ("+", Unary::Plus, 7)],
    chained_comparisons: false,
    conditional: false,
    space: |cursor| cursor.skip_blanks(),
    atom,
};

fn atom(cursor: &mut Cursor) -> Result<Node, Diagnostic> {
    if let Some(text) = string(cursor)? {
        return Ok(Node::Literal(text));
    }
    let before = *cursor;
    let word = cursor.number().or_else(|| cursor.name()).filter(|(word, _)| !matches!(*word, "and" | "or"));
    let (word, _) = word.ok_or_else(|| {
        before.expected("a value").help("write a number, `true`, `false`, a variable, or a \"string\" in double quotes")
    })?;
    Ok(literal(word).map_or_else(|| Node::Variable(word.to_owned()), Node::Literal))
}

/// A string, with or without the `i` that marks it for translation.
fn string(cursor: &mut Cursor) -> Result<Option<Value>, Diagnostic> {
    if !["\"", "i\""].iter().any(|opening| cursor.rest().starts_with(opening)) {
        return Ok(None);
    }
    cursor.eat("i");
    Ok(Some(Value::Text(cursor.string()?.into())))
}

fn literal(word: &str) -> Option<Value> {
    match word {
        "true" | "false" => Some(Value::Bool(word == "true")),
        "nil" => Some(Value::Nil),
        _ => Value::number(word),
    }
}

pub fn constant(value: Value, at: Span) -> Expr {
    Expr { at, node: Node::Literal(value) }
}

/// Passes blanks, and then `token` if it comes next.
pub fn eat(cursor: &mut Cursor, token: &str) -> bool {
    cursor.skip_blanks();
    cursor.eat_word(token)
}

pub fn expect(cursor: &mut Cursor, token: &str) -> Result<(), Diagnostic> {
    cursor.skip_blanks();
    cursor.expect(token)
}

/// Whether only a comment is left of the line.
pub fn is_at_line_end(cursor: &mut Cursor) -> bool {
    cursor.skip_blanks();
    matches!(cursor.peek(), None | Some('#'))
}

pub fn finish(cursor: &mut Cursor) -> Result<(), Diagnostic> {
    if is_at_line_end(cursor) {
        return Ok(());
    }
    Err(cursor
        .expected("the end of the line")
        .help("remove it, or move it to a line of its own; a comment starts with `#`"))
}

/// An expression that ends the line.
pub fn last_expression(cursor: &mut Cursor) -> Result<Expr, Diagnostic> {
    let expr = GRAMMAR.parse(cursor)?;
    finish(cursor).map(|()| expr)
}

pub fn name(cursor: &mut Cursor, what: &str) -> Result<Name, Diagnostic> {
    cursor.skip_blanks();
    cursor.name().map(|(text, at)| Name::new(text, at)).ok_or_else(|| cursor.expected(what))
}

/// The arguments of a command, to the end of the line.
pub fn arguments(cursor: &mut Cursor) -> Result<Vec<Expr>, Diagnostic> {
    let mut arguments = Vec::new();
    while !is_at_line_end(cursor) {
        let start = cursor.here();
        if let Some(text) = string(cursor)? {
            arguments.push(constant(text, cursor.since(start)));
        } else if cursor.eat("{") {
            arguments.push(GRAMMAR.parse(cursor)?);
            expect(cursor, "}")?;
        } else {
            let (word, at) = cursor.take_while(|next| !next.is_whitespace() && !"#\"{}".contains(next));
            if word.is_empty() {
                return Err(cursor.expected("an argument"));
            }
            if word.ends_with(':') {
                let error = Diagnostic::error("a speaker's name has to be one word").at(at);
                return Err(error.help("join its words with `_`, or put quotes around this argument"));
            }
            arguments.push(constant(literal(word).unwrap_or_else(|| Value::Text(word.into())), at));
        }
    }
    Ok(arguments)
}

/// The type after a `:`, if there is one.
pub fn annotation(cursor: &mut Cursor, report: &mut Report) -> Result<Option<ValueKinds>, Diagnostic> {
    const TYPES: [(&str, ValueKinds); 6] = [
        ("number", ValueKinds::NUMBER),
        ("string", ValueKinds::STRING),
        ("boolean", ValueKinds::BOOLEAN),
        ("bool", ValueKinds::BOOLEAN),
        ("nil", ValueKinds::NIL),
        ("any", ValueKinds::ANY),
    ];
    let mut union = None;
    while eat(cursor, if union.is_none() { ":" } else { "|" }) {
        let optional = eat(cursor, "?");
        let Name { text, at } = name(cursor, "a type")?;
        let kinds = TYPES.iter().find(|(name, _)| *name == text).map(|&(_, kinds)| kinds).unwrap_or_else(|| {
            let help = nearest(&text, TYPES.map(|(name, _)| name))
                .map_or("the types are number, string, boolean and any".into(), |near| format!("write `{near}`"));
            report.add_once(
                Diagnostic::warning(format!("the type `{text}` is unknown, so it is not checked")).at(at).help(help),
            );
            ValueKinds::ANY
        });
        union = Some(union.unwrap_or(kinds) | if optional { kinds | ValueKinds::NIL } else { kinds });
    }
    Ok(union)
}

/// Reads `@min(0) @max(9)` into the rule.
pub fn decorators(cursor: &mut Cursor, rule: &mut Rule, report: &mut Report) -> Result<(), Diagnostic> {
    while eat(cursor, "@") {
        let Name { text, at } = name(cursor, "a decorator")?;
        let mut arguments = Vec::new();
        if eat(cursor, "(") {
            arguments = list(cursor, |cursor| GRAMMAR.parse(cursor))?;
        }
        let bound = match text.as_str() {
            "min" => &mut rule.least,
            "max" => &mut rule.most,
            _ => {
                let warning = Diagnostic::warning(format!("`@{text}` is the game's own decorator, and is ignored"));
                report.add_once(warning.at(at).help("only `@min` and `@max` have an effect"));
                continue;
            }
        };
        let number = arguments.first().filter(|_| arguments.len() == 1);
        let number = number.and_then(|only| Value::number(&cursor.slice(only.at).replace(' ', "")));
        let error = || Diagnostic::error(format!("`@{text}` takes one plain number")).at(cursor.since(at));
        *bound = Some(number.ok_or_else(|| error().help(format!("write it as `@{text}(10)`")))?);
        let [least, most] = [&rule.least, &rule.most].map(|bound| bound.as_ref().and_then(Value::as_real));
        if least.zip(most).is_some_and(|(least, most)| least > most) {
            return Err(Diagnostic::error("`@min` is greater than `@max`").at(at).help("swap them"));
        }
        if !rule.kinds.overlaps(ValueKinds::NUMBER) {
            let error = Diagnostic::error(format!("`@{text}` bounds a number, but this is {}", rule.kinds));
            return Err(error.at(at).help("remove it, or declare a `number`"));
        }
    }
    Ok(())
}

/// The parameters in brackets, if any, and whether the last one starts with `...`.
pub fn parameters(cursor: &mut Cursor, report: &mut Report) -> Result<(Vec<Parameter>, bool), Diagnostic> {
    let mut parameters = Vec::<Parameter>::new();
    let mut variadic = false;
    if eat(cursor, "(") {
        list(cursor, |cursor| {
            variadic = eat(cursor, "...");
            let Name { text, at } = name(cursor, "a parameter's name")?;
            if parameters.iter().any(|earlier| earlier.name == text) {
                return Err(Diagnostic::error(format!("there are two parameters `{text}`")).at(at).help("rename one"));
            }
            if parameters.len() == MOST_PARAMETERS {
                let error = Diagnostic::error(format!("a command takes at most {MOST_PARAMETERS} parameters"));
                return Err(error.at(at).help("pass the rest in variables"));
            }
            let kinds = annotation(cursor, report)?.unwrap_or(ValueKinds::ANY);
            parameters.push(Parameter { name: text, kinds });
            Ok(())
        })?;
    }
    Ok((parameters, variadic))
}

/// Items between commas, up to and past a `)`.
pub fn list<T>(
    cursor: &mut Cursor,
    mut item: impl FnMut(&mut Cursor) -> Result<T, Diagnostic>,
) -> Result<Vec<T>, Diagnostic> {
    let mut items = Vec::new();
    while !eat(cursor, ")") {
        items.push(item(cursor)?);
        if !eat(cursor, ",") {
            expect(cursor, ")")?;
            break;
        }
    }
    Ok(items)
}
