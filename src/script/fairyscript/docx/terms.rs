//! Values and conditions in words, for readers who are not programmers.

use crate::script::expr::{Binary, Expr, Node, Unary, Value};
use crate::script::fairyscript::syntax::Term;

/// A raw expression that holds more than arithmetic, comparison and logic is given as it was written.
pub fn term(term: &Term) -> String {
    let words = term.expr.as_ref().ok().and_then(|expr| words(expr, 0));
    words.or_else(|| term.raw.clone()).unwrap_or_default()
}

/// An expression, in parentheses if its operator binds less tightly than `least`.
fn words(expr: &Expr, least: u8) -> Option<String> {
    let (text, binding) = match &expr.node {
        Node::Literal(value) => return Some(literal(value)),
        Node::Variable(name) => return Some(name.clone()),
        Node::Unary(Unary::Not, operand) => (format!("not {}", words(operand, 5)?), 3),
        Node::Unary(Unary::Negate, operand) => (format!("-{}", words(operand, 8)?), 7),
        Node::Binary(operator, left, right) => {
            let (word, binding) = operator_words(*operator);
            let groups_left = !operator.compares() && *operator != Binary::Power;
            let left = words(left, if groups_left { binding } else { binding + 1 })?;
            (format!("{left} {word} {}", words(right, binding + 1)?), binding)
        }
        _ => return None,
    };
    Some(if binding < least { format!("({text})") } else { text })
}

/// With how tightly the operator binds.
fn operator_words(operator: Binary) -> (&'static str, u8) {
    match operator {
        Binary::Or => ("or", 1),
        Binary::And => ("and", 2),
        Binary::Equal => ("is", 4),
        Binary::NotEqual => ("is not", 4),
        Binary::Less => ("is less than", 4),
        Binary::LessOrEqual => ("is at most", 4),
        Binary::Greater => ("is more than", 4),
        Binary::GreaterOrEqual => ("is at least", 4),
        Binary::Add => ("+", 5),
        Binary::Subtract => ("-", 5),
        Binary::Multiply => ("×", 6),
        Binary::Divide => ("/", 6),
        Binary::FloorDivide => ("//", 6),
        Binary::Remainder => ("modulo", 6),
        Binary::Power => ("to the power of", 8),
    }
}

fn literal(value: &Value) -> String {
    match value {
        Value::Nil => "nothing".to_owned(),
        Value::Bool(true) => "ON".to_owned(),
        Value::Bool(false) => "OFF".to_owned(),
        Value::Int(number) => number.to_string(),
        Value::Real(number) => number.to_string(),
        Value::Text(text) => format!("\"{text}\""),
    }
}
