//! Raw expressions, as far as arithmetic, comparison and logic go: Python's, with `&&`, `||` and `!` as well.

use crate::base::report::Diagnostic;
use crate::script::cursor::Cursor;
use crate::script::expr::{Binary, Expr, Grammar, Node, Unary, Value};

pub const LIMITS: &str = "an episode works out arithmetic, comparison and logic; the rest needs `convert --to renpy`";

const GRAMMAR: Grammar = Grammar {
    infix: &[
        ("or", Binary::Or, 1),
        ("||", Binary::Or, 1),
        ("and", Binary::And, 2),
        ("&&", Binary::And, 2),
        ("==", Binary::Equal, 4),
        ("!=", Binary::NotEqual, 4),
        ("is not", Binary::NotEqual, 4),
        ("is", Binary::Equal, 4),
        ("<=", Binary::LessOrEqual, 4),
        ("<", Binary::Less, 4),
        (">=", Binary::GreaterOrEqual, 4),
        (">", Binary::Greater, 4),
        ("+", Binary::Add, 5),
        ("-", Binary::Subtract, 5),
        ("**", Binary::Power, 8),
        ("*", Binary::Multiply, 6),
        ("//", Binary::FloorDivide, 6),
        ("/", Binary::Divide, 6),
        ("%", Binary::Remainder, 6),
    ],
    prefix: &[("not", Unary::Not, 3), ("!", Unary::Not, 3), ("-", Unary::Negate, 7), ("+", Unary::Plus, 7)],
    chained_comparisons: true,
    conditional: false,
    space: |cursor| _ = cursor.take_while(char::is_whitespace),
    atom,
};

/// Reads all that lies between a raw expression's quotes.
pub fn parse(mut inside: Cursor) -> Result<Expr, Diagnostic> {
    let read = GRAMMAR.parse(&mut inside).and_then(|expr| {
        (GRAMMAR.space)(&mut inside);
        if inside.is_done() { Ok(expr) } else { Err(inside.expected("an operator")) }
    });
    read.map_err(|error| if error.help.is_none() { error.help(LIMITS) } else { error })
}

/// The value that a word such as `True` or `ON` stands for.
pub fn constant(word: &str) -> Option<Value> {
    match word {
        "True" | "true" | "ON" => Some(Value::Bool(true)),
        "False" | "false" | "OFF" => Some(Value::Bool(false)),
        "None" => Some(Value::Nil),
        _ => None,
    }
}

fn atom(cursor: &mut Cursor) -> Result<Node, Diagnostic> {
    // Inside a raw expression a single quote has a backslash before it, and a double one may have.
    for quote in ["\"", "\\'", "\\\""] {
        if cursor.eat(quote) {
            let mut text = String::new();
            while !cursor.eat(quote) {
                cursor.eat("\\");
                text.push(cursor.bump().ok_or_else(|| cursor.expected(&format!("a closing {quote}")))?);
            }
            return Ok(Node::Literal(Value::Text(text.into())));
        }
    }
    if let Some(number) = cursor.number().and_then(|(digits, _)| Value::number(digits)) {
        return Ok(Node::Literal(number));
    }
    let (word, _) = cursor.name().ok_or_else(|| cursor.expected("a value"))?;
    Ok(constant(word).map_or_else(|| Node::Variable(word.to_owned()), Node::Literal))
}
