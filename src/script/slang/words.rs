//! The smallest parts of SLang: spaces, keywords, quotes and expressions, with errors that a child can read.

use crate::base::report::{Diagnostic, Span};
use crate::script::cursor::Cursor;
use crate::script::expr::{Binary, Expr, Grammar, Node, Unary, Value};

pub type Parsed<T = ()> = Result<T, Diagnostic>;

const GRAMMAR: Grammar = Grammar {
    infix: &[
        ("||", Binary::Or, 1),
        ("&&", Binary::And, 2),
        ("==", Binary::Equal, 3),
        ("!=", Binary::NotEqual, 3),
        ("<=", Binary::LessOrEqual, 4),
        (">=", Binary::GreaterOrEqual, 4),
        ("<", Binary::Less, 4),
        (">", Binary::Greater, 4),
        ("+", Binary::Add, 5),
        ("-", Binary::Subtract, 5),
        ("*", Binary::Multiply, 6),
        ("/", Binary::Divide, 6),
        ("%", Binary::Remainder, 6),
    ],
    prefix: &[
        ("!", Unary::Not, 7),
        ("-", Unary::Negate, 7),
        ("+", Unary::Plus, 7),
        ("( int )", Unary::ToInt, 7),
        ("( long )", Unary::ToInt, 7),
        ("( double )", Unary::ToReal, 7),
        ("( float )", Unary::ToReal, 7),
    ],
    chained_comparisons: false,
    conditional: true,
    space: skip_space,
    atom,
};

/// Each opening quote, and those that close it: its own partner, then those that will do if that never comes.
const QUOTES: [(&str, &[&str]); 11] = [
    ("``", &["''", "’’", "\"", "”", "``"]),
    ("''", &["''"]),
    ("‘‘", &["’’", "''"]),
    ("\"", &["\"", "”"]),
    ("“", &["”", "\"", "“"]),
    ("”", &["”", "\""]),
    ("„", &["“", "”", "\""]),
    ("'", &["'", "’"]),
    ("‘", &["’", "'"]),
    ("`", &["'", "’", "`"]),
    ("«", &["»"]),
];

/// Passes spaces, line breaks and comments, but not a `/*` that is never closed.
pub fn skip_space(cursor: &mut Cursor) {
    loop {
        cursor.skip_space("#");
        if cursor.eat("//") {
            cursor.take_line();
        } else if cursor.rest().strip_prefix("/*").is_some_and(|note| note.contains("*/")) {
            cursor.eat("/*");
            while !cursor.eat("*/") && cursor.bump().is_some() {}
        } else {
            return;
        }
    }
}

/// Passes `sign` if it comes next on this line.
pub fn eat_sign(cursor: &mut Cursor, sign: &str) -> bool {
    cursor.skip_blanks();
    cursor.eat(sign)
}

/// Passes one of `keywords`, in any case, if it comes next on this line. A digit may touch it: `actor0`.
pub fn eat_keyword(cursor: &mut Cursor, keywords: &[&str]) -> bool {
    cursor.skip_blanks();
    let mut ahead = *cursor;
    let word = ahead.take_while(|next| next.is_alphabetic() || next == '_').0;
    let found = keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(word));
    if found {
        *cursor = ahead;
    }
    found
}

/// Whether nothing but a comment is left of this statement.
pub fn is_over(cursor: &mut Cursor) -> bool {
    cursor.skip_blanks();
    cursor.is_done() || ["\n", "#", "//", "/*", ";", "}"].iter().any(|end| cursor.rest().starts_with(end))
}

/// The next word or sign.
pub fn next_place(mut cursor: Cursor) -> Span {
    cursor.skip_blanks();
    cursor.expected("").span.unwrap_or(cursor.here())
}

/// An error at the next word, with an example of what would be right.
pub fn missing(cursor: &Cursor, message: &str, example: &str) -> Diagnostic {
    Diagnostic::error(message).at(next_place(*cursor)).help(format!("try it like this: {example}"))
}

/// Passes `sign`, which has to come next.
pub fn expect(cursor: &mut Cursor, sign: &str, example: &str) -> Parsed {
    let mut ahead = *cursor;
    skip_space(&mut ahead);
    if !ahead.eat(sign) {
        return Err(missing_sign(cursor, sign, example));
    }
    *cursor = ahead;
    Ok(())
}

/// The error for a `sign` that does not come next. What comes instead may show what was meant.
pub fn missing_sign(cursor: &Cursor, sign: &str, example: &str) -> Diagnostic {
    let mut ahead = *cursor;
    if eat_keyword(&mut ahead, &["and", "or"]) {
        missing(cursor, "in a test, \"and\" is written `&&`, and \"or\" is `||`", "if (a > 1 && a < 5) { … }")
    } else if ahead.eat(".equals") {
        missing(cursor, "words are compared with `==` here", "if (name == \"Sam\") { … }")
    } else {
        missing(cursor, &format!("a `{sign}` is missing here"), example)
    }
}

pub fn expression(cursor: &mut Cursor) -> Parsed<Expr> {
    GRAMMAR.parse(cursor).map_err(|fault| match fault.help {
        Some(_) => fault,
        None => fault.help("check that every `(` has its `)`, and that nothing is left out"),
    })
}

/// A number as it is written in a direction, or `{ an expression }`, if one comes next on this line.
pub fn operand(cursor: &mut Cursor) -> Parsed<Option<Expr>> {
    if eat_sign(cursor, "{") {
        let value = expression(cursor)?;
        return expect(cursor, "}", "{ 10 * step }").map(|()| Some(value));
    }
    let start = cursor.here();
    let mut ahead = *cursor;
    // A word processor turns a minus into a dash.
    let minus = !ahead.eat("+") && ["-", "−", "–"].iter().any(|sign| ahead.eat(sign));
    let signed = |(digits, _)| Value::number(&format!("{}{digits}", if minus { "-" } else { "" }));
    let Some(number) = ahead.number().and_then(signed) else { return Ok(None) };
    *cursor = ahead;
    Ok(Some(Expr { at: cursor.since(start), node: Node::Literal(number) }))
}

/// Words in quotes of any kind, if they come next.
pub fn quote(cursor: &mut Cursor) -> Parsed<Option<String>> {
    let start = cursor.here();
    let Some((opener, closers)) = QUOTES.into_iter().find(|(opener, _)| cursor.eat(opener)) else { return Ok(None) };
    let at = cursor.since(start);
    let mut text = String::new();
    let mut second_best = None;
    while let Some(next) = cursor.peek().filter(|&next| next != '\n') {
        let mut ahead = *cursor;
        if let Some(closer) = closers.iter().find(|closer| ahead.eat(closer)) {
            let apostrophe = |after: char| after.is_alphanumeric() || matches!(after, '\'' | '’');
            if !(closer.starts_with(['\'', '’']) && ahead.peek().is_some_and(apostrophe)) {
                if *closer == closers[0] {
                    *cursor = ahead;
                    return Ok(Some(text));
                }
                second_best.get_or_insert((ahead, text.len()));
            }
        }
        if second_best.is_some() && cursor.rest().starts_with(opener) {
            break;
        }
        cursor.bump();
        let escapes = [("n", ' '), ("\"", '"'), ("'", '\''), ("\\", '\\')];
        text.push(escapes.iter().find(|(sign, _)| next == '\\' && cursor.eat(sign)).map_or(next, |escape| escape.1));
    }
    if let Some((after, length)) = second_best {
        *cursor = after;
        text.truncate(length);
        return Ok(Some(text));
    }
    let fault = Diagnostic::error("these words have a quote at the start, but not at the end").at(at);
    Err(fault.help(format!("put {} after the last word, on the same line: {opener}Hello!{}", closers[0], closers[0])))
}

fn atom(cursor: &mut Cursor) -> Parsed<Node> {
    if let Some(number) = cursor.number().and_then(|(digits, _)| Value::number(digits)) {
        return Ok(Node::Literal(number));
    }
    if let Some(text) = quote(cursor)? {
        return Ok(Node::Literal(Value::Text(text.into())));
    }
    let maths = if cursor.eat("Math.") { "Math." } else { "" };
    match cursor.name() {
        Some((word, _)) if word.eq_ignore_ascii_case("true") => Ok(Node::Literal(Value::Bool(true))),
        Some((word, _)) if word.eq_ignore_ascii_case("false") => Ok(Node::Literal(Value::Bool(false))),
        Some((name, _)) => Ok(Node::Variable(format!("{maths}{name}"))),
        None => Err(missing(cursor, "a number, a variable or some words in quotes should come here", "{ steps + 1 }")),
    }
}
