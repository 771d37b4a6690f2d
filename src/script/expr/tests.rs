//! Expressions in a small grammar, against results worked out by hand.

use super::*;
use crate::base::report::SourceId;
use crate::script::cursor::Cursor;

const GRAMMAR: Grammar = Grammar {
    infix: &[
        ("or", Binary::Or, 1),
        ("is not", Binary::NotEqual, 3),
        ("<", Binary::Less, 3),
        ("+", Binary::Add, 4),
        ("-", Binary::Subtract, 4),
        ("**", Binary::Power, 7),
        ("*", Binary::Multiply, 5),
        ("/", Binary::Divide, 5),
        ("%", Binary::Remainder, 5),
    ],
    prefix: &[("not", Unary::Not, 2), ("-", Unary::Negate, 6)],
    chained_comparisons: true,
    conditional: true,
    space: |cursor| cursor.skip_blanks(),
    atom: |cursor| {
        let number = cursor.number().and_then(|(digits, _)| Value::number(digits)).map(Node::Literal);
        number.or_else(|| Some(Node::Variable(cursor.name()?.0.into()))).ok_or_else(|| cursor.expected("a value"))
    },
};

/// A variable is its own name, and a call gives the number of its arguments.
struct Echo;

impl Scope for Echo {
    fn variable(&mut self, name: &str, _: Span) -> Result<Value, Diagnostic> {
        Ok(Value::Text(name.into()))
    }

    fn call(&mut self, _: &str, arguments: Vec<Value>, _: Span) -> Result<Value, Diagnostic> {
        Ok(Value::Int(arguments.len() as i64))
    }
}

fn result(dialect: Dialect, text: &str) -> String {
    let expr = GRAMMAR.parse(&mut Cursor::new(SourceId::default(), text));
    expr.and_then(|expr| expr.evaluate(dialect, &mut Echo)).map_or_else(|fault| fault.message, |v| v.to_string())
}

#[test]
fn operators_bind_by_the_table() {
    for (text, expected) in [
        ("10 - 3 - 2 * 2", "3"),
        ("2 ** 3 ** 2", "512"),
        ("-2 ** 2", "-4"),
        ("not 1 < 0", "true"),
        ("3 < 5 < 4", "false"),
        ("(3 < 5) < 4", "true"),
        ("1 is   not 1.0", "false"),
        ("0 ? 1 : 0 ? 2 : count(a, b(), 3)", "3"),
        ("nothing or 1 / 0", "nothing"),
    ] {
        assert_eq!(result(Dialect::Python, text), expected, "{text}");
    }
}

#[test]
fn each_dialect_keeps_its_own_rules() {
    let no_text = "cannot do arithmetic with text";
    for (text, expected) in [
        ("-7 / 2", ["-3.5", "-3.5", "-3"]),
        ("-7 % 2", ["1", "1", "-1"]),
        ("0 or 5", ["0", "5", "5"]),
        ("1 / 0", ["inf", "cannot divide by zero", "cannot divide by zero"]),
        ("a + 1", [no_text, no_text, "a1"]),
        ("9223372036854775807 + 1", ["this number is too large"; 3]),
    ] {
        assert_eq!([Dialect::Lua, Dialect::Python, Dialect::Java].map(|one| result(one, text)), expected, "{text}");
    }
}

#[test]
fn size_is_limited_before_the_stack_is() {
    assert_eq!(result(Dialect::Java, &format!("1{}", "+1".repeat(499))), "500");
    assert!(result(Dialect::Java, &"1+".repeat(100_000)).contains("1000 parts"));
    for opener in ["(", "-", "f(", "2**", "1?1:"] {
        assert!(result(Dialect::Java, &opener.repeat(100_000)).contains("64 deep"), "{opener}");
    }
    let doubling = format!("{}1{}", "1<(".repeat(30), ")<1".repeat(30));
    assert!(result(Dialect::Python, &doubling).contains("1000 parts"));
}
