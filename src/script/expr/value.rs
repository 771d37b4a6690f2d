//! Values, and what the operators do with them in each family of languages.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::{Binary, Unary};
use crate::base::report::{Diagnostic, Span};

/// In bytes. Text that doubles in a loop would fill the memory long before any step limit.
const LONGEST_TEXT: usize = 10_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// No value. It counts as 0 in arithmetic and ordering.
    #[default]
    Nil,
    Bool(bool),
    Int(i64),
    Real(f64),
    Text(Arc<str>),
}

impl Value {
    /// Reads a decimal number, which is whole if it has no point and fits in 64 bits.
    pub fn number(text: &str) -> Option<Self> {
        let plain = text.chars().all(|next| next.is_ascii_digit() || matches!(next, '.' | '-' | '+'));
        text.parse().map(Self::Int).or_else(|_| text.parse().map(Self::Real)).ok().filter(|_| plain)
    }

    pub fn as_real(&self) -> Option<f64> {
        match *self {
            Self::Int(whole) => Some(whole as f64),
            Self::Real(real) => Some(real),
            _ => None,
        }
    }

    /// What sort of value this is, to complete a sentence.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Nil => "nothing",
            Self::Bool(_) => "true or false",
            Self::Int(_) | Self::Real(_) => "a number",
            Self::Text(_) => "text",
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nil => f.write_str("nil"),
            Self::Bool(truth) => truth.fmt(f),
            Self::Int(whole) => whole.fmt(f),
            Self::Real(real) => real.fmt(f),
            Self::Text(text) => f.write_str(text),
        }
    }
}

/// Whose rules the operators follow. In all of them, a whole number that overflows is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Only `false` and `nil` are false. `/` gives a fraction, or infinity.
    Lua,
    /// 0 and empty text are false too, and true counts as 1. `/` gives a fraction. `+` joins two texts.
    Python,
    /// 0 and empty text are false too. `/` and `%` round whole numbers towards 0. `+` joins text to anything.
    Java,
}

impl Dialect {
    pub fn is_true(self, value: &Value) -> bool {
        match value {
            Value::Nil => false,
            Value::Bool(truth) => *truth,
            _ if self == Self::Lua => true,
            Value::Text(text) => !text.is_empty(),
            number => number.as_real() != Some(0.0),
        }
    }

    /// Whether `left` is the result already, as in `false and …`.
    pub fn short_circuits(self, operator: Binary, left: &Value) -> bool {
        matches!((operator, self.is_true(left)), (Binary::And, false) | (Binary::Or, true))
    }

    pub fn unary(self, operator: Unary, operand: &Value, at: Span) -> Result<Value, Diagnostic> {
        match (operator, self.numeric(operand)) {
            (Unary::Not, _) => Ok(Value::Bool(!self.is_true(operand))),
            (Unary::Negate, Some(Value::Int(whole))) => whole.checked_neg().map(Value::Int).ok_or_else(|| overflow(at)),
            (Unary::Negate, Some(Value::Real(real))) => Ok(Value::Real(-real)),
            (Unary::ToInt, Some(Value::Real(real))) if real.abs() < i64::MAX as f64 => Ok(Value::Int(real as i64)),
            (Unary::ToInt, Some(Value::Real(_))) => Err(overflow(at)),
            (Unary::ToReal, Some(Value::Int(whole))) => Ok(Value::Real(whole as f64)),
            (_, number) => number.ok_or_else(|| not_a_number(operand, at)),
        }
    }

    pub fn binary(self, operator: Binary, left: &Value, right: &Value, at: Span) -> Result<Value, Diagnostic> {
        let texts = [left, right].into_iter().filter(|side| matches!(side, Value::Text(_))).count();
        match operator {
            Binary::And | Binary::Or => Ok(if self.short_circuits(operator, left) { left } else { right }.clone()),
            Binary::Equal | Binary::NotEqual => Ok(Value::Bool(self.equal(left, right) == (operator == Binary::Equal))),
            Binary::Less => self.ordered(left, right, Ordering::is_lt, at),
            Binary::LessOrEqual => self.ordered(left, right, Ordering::is_le, at),
            Binary::Greater => self.ordered(left, right, Ordering::is_gt, at),
            Binary::GreaterOrEqual => self.ordered(left, right, Ordering::is_ge, at),
            Binary::Add if matches!((self, texts), (Self::Python, 2) | (Self::Java, 1..)) => join(left, right, at),
            _ => {
                let number = |side| self.numeric(side).ok_or_else(|| not_a_number(side, at));
                self.arithmetic(operator, &number(left)?, &number(right)?, at)
            }
        }
    }

    fn numeric(self, value: &Value) -> Option<Value> {
        match *value {
            Value::Nil => Some(Value::Int(0)),
            Value::Bool(truth) if self == Self::Python => Some(Value::Int(truth.into())),
            Value::Int(_) | Value::Real(_) => Some(value.clone()),
            _ => None,
        }
    }

    fn equal(self, left: &Value, right: &Value) -> bool {
        let number = |side: &Value| self.numeric(side).filter(|_| *side != Value::Nil);
        match (number(left), number(right)) {
            (Some(left), Some(right)) => order(&left, &right) == Some(Ordering::Equal),
            _ => left == right,
        }
    }

    fn ordered(self, left: &Value, right: &Value, test: fn(Ordering) -> bool, at: Span) -> Result<Value, Diagnostic> {
        let ordering = match (left, right, self.numeric(left), self.numeric(right)) {
            (Value::Text(left), Value::Text(right), ..) => Some(left.cmp(right)),
            (.., Some(left), Some(right)) => order(&left, &right),
            _ => {
                let message = format!("cannot compare {} with {}", left.kind(), right.kind());
                return Err(Diagnostic::error(message).at(at).help("compare two numbers, or two texts"));
            }
        };
        Ok(Value::Bool(ordering.is_some_and(test)))
    }

    fn arithmetic(self, operator: Binary, left: &Value, right: &Value, at: Span) -> Result<Value, Diagnostic> {
        let a = left.as_real().unwrap_or_default();
        let b = right.as_real().unwrap_or_default();
        let divides = matches!(operator, Binary::Divide | Binary::FloorDivide | Binary::Remainder);
        if divides && b == 0.0 && self != Self::Lua {
            return Err(Diagnostic::error("cannot divide by zero").at(at).help("check the divisor first"));
        }
        if let (&Value::Int(a), &Value::Int(b)) = (left, right)
            && let Some(result) = self.whole(operator, a.into(), b.into())
        {
            return i64::try_from(result).map(Value::Int).map_err(|_| overflow(at));
        }
        Ok(Value::Real(match operator {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a * b,
            Binary::FloorDivide => (a / b).floor(),
            Binary::Remainder if self == Self::Java => a % b,
            Binary::Remainder => a - (a / b).floor() * b,
            Binary::Power => a.powf(b),
            _ => a / b,
        }))
    }

    /// The result, where two whole numbers give a whole number.
    fn whole(self, operator: Binary, a: i128, b: i128) -> Option<i128> {
        let floored = || Some(a.checked_div(b)? - i128::from(a % b != 0 && (a < 0) != (b < 0)));
        match operator {
            Binary::Add => Some(a + b),
            Binary::Subtract => Some(a - b),
            Binary::Multiply => Some(a * b),
            Binary::Divide if self == Self::Java => a.checked_div(b),
            Binary::Remainder if self == Self::Java => a.checked_rem(b),
            Binary::FloorDivide => floored(),
            Binary::Remainder => Some(a - floored()? * b),
            Binary::Power => Some(a.saturating_pow(b.try_into().ok()?)),
            _ => None,
        }
    }
}

fn order(left: &Value, right: &Value) -> Option<Ordering> {
    match (left, right) {
        (Value::Int(left), Value::Int(right)) => Some(left.cmp(right)),
        _ => left.as_real()?.partial_cmp(&right.as_real()?),
    }
}

fn join(left: &Value, right: &Value, at: Span) -> Result<Value, Diagnostic> {
    let text = format!("{left}{right}");
    if text.len() > LONGEST_TEXT {
        let error = Diagnostic::error(format!("this text grows past {LONGEST_TEXT} bytes")).at(at);
        return Err(error.help("look for a loop that keeps adding to it"));
    }
    Ok(Value::Text(text.into()))
}

fn overflow(at: Span) -> Diagnostic {
    Diagnostic::error("this number is too large").at(at).help(format!("whole numbers go up to {}", i64::MAX))
}

fn not_a_number(value: &Value, at: Span) -> Diagnostic {
    Diagnostic::error(format!("cannot do arithmetic with {}", value.kind())).at(at).help("use a number here")
}
