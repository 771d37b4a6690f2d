//! What the names in an expression mean: the variables of a script, and the few functions.

use std::collections::BTreeMap;

use super::story::Type;
use crate::base::pick::Pick;
use crate::base::report::{Diagnostic, Span, nearest};
use crate::script::expr::{Scope, Value};

const FUNCTIONS: [(&str, &str); 7] = [
    ("random", "random(6)"),
    ("abs", "abs(-5)"),
    ("min", "min(3, 8)"),
    ("max", "max(3, 8)"),
    ("round", "round(2.5)"),
    ("floor", "floor(2.5)"),
    ("sqrt", "sqrt(9)"),
];

#[derive(Clone)]
pub struct Variable {
    kind: Type,
    value: Value,
}

pub struct Variables {
    all: BTreeMap<String, Variable>,
    /// Values from `--set` whose variables have not been declared yet.
    given: BTreeMap<String, Value>,
    random: Pick,
    draws: u64,
}

impl Variables {
    /// `given` are names and values from outside the script.
    pub fn new(seed: u64, given: &[(String, String)]) -> Self {
        let read = |text: &str| match text.parse() {
            Ok(truth) => Value::Bool(truth),
            Err(_) => Value::number(text).unwrap_or_else(|| Value::Text(text.into())),
        };
        let given: BTreeMap<_, _> = given.iter().map(|(name, text)| (name.clone(), read(text))).collect();
        let all = given
            .iter()
            .map(|(name, value)| (name.clone(), Variable { kind: Type::Any, value: value.clone() }))
            .collect();
        Self { all, given, random: Pick::new(seed).and("random"), draws: 0 }
    }

    pub fn get(&self, name: &str) -> Option<&Variable> {
        self.all.get(name)
    }

    /// Gives a name back the meaning that it had, which may be none.
    pub fn restore(&mut self, name: &str, earlier: Option<Variable>) {
        match earlier {
            Some(variable) => self.all.insert(name.to_owned(), variable),
            None => self.all.remove(name),
        };
    }

    /// Makes a variable afresh. The first time, a value from outside takes the place of the script's.
    pub fn declare(&mut self, name: &str, kind: Type, value: Option<Value>, at: Span) -> Result<(), Diagnostic> {
        let value = match self.given.remove(name) {
            Some(given) if kind == Type::Text => Some(Value::Text(given.to_string().into())),
            given => given.or(value),
        };
        self.store(name, kind, value, at)
    }

    /// Without a value, the variable is 0, false or empty.
    fn store(&mut self, name: &str, kind: Type, value: Option<Value>, at: Span) -> Result<(), Diagnostic> {
        let value = match (kind, value) {
            (Type::Truth, None) => Value::Bool(false),
            (Type::Text, None) => Value::Text("".into()),
            (_, None) => return self.store(name, kind, Some(Value::Int(0)), at),
            (Type::Fraction, Some(Value::Int(whole))) => Value::Real(whole as f64),
            (Type::Whole, Some(Value::Real(real))) if real.is_finite() => Value::Int(real as i64),
            (Type::Whole, Some(value @ Value::Int(_)))
            | (Type::Fraction, Some(value @ Value::Real(_)))
            | (Type::Truth, Some(value @ Value::Bool(_)))
            | (Type::Text, Some(value @ Value::Text(_)))
            | (Type::Any, Some(value)) => value,
            (_, Some(value)) => {
                let fault = Diagnostic::error(format!("`{name}` is the wrong kind of variable for {}", value.kind()));
                return Err(fault
                    .at(at)
                    .help("`int` holds a number, `String` holds text, and `boolean` true or false"));
            }
        };
        self.all.insert(name.to_owned(), Variable { kind, value });
        Ok(())
    }

    pub fn assign(&mut self, name: &str, value: Value, at: Span) -> Result<(), Diagnostic> {
        self.store(name, self.get(name).map_or(Type::Any, |variable| variable.kind), Some(value), at)
    }

    fn draw(&mut self) -> u64 {
        self.draws += 1;
        self.random.number(self.draws).draw()
    }
}

impl Scope for Variables {
    fn variable(&mut self, name: &str, at: Span) -> Result<Value, Diagnostic> {
        self.get(name).map(|variable| variable.value.clone()).ok_or_else(|| {
            let help = match nearest(name, self.all.keys().map(String::as_str)) {
                Some(near) => format!("did you mean `{near}`?"),
                None if name.starts_with("Math.") => "write the number itself, like 3.14".to_owned(),
                None => format!(
                    "make it first, like this: {{ int {name:.40} = 1; }}; or put quotes around it, if it is words"
                ),
            };
            Diagnostic::error(format!("there is no variable called `{name:.40}`")).at(at).help(help)
        })
    }

    fn call(&mut self, name: &str, arguments: Vec<Value>, at: Span) -> Result<Value, Diagnostic> {
        let name = name.trim_start_matches("Math.");
        let numbers: Option<Vec<f64>> = arguments.iter().map(Value::as_real).collect();
        Ok(match (name, &arguments[..], numbers.as_deref()) {
            ("random", [], _) => Value::Real((self.draw() >> 11) as f64 / (1u64 << 53) as f64),
            ("random", &[Value::Int(sides @ 1..)], _) => Value::Int((self.draw() % sides as u64) as i64),
            ("abs", [Value::Int(whole)], _) => Value::Int(whole.saturating_abs()),
            ("abs", _, Some([real])) => Value::Real(real.abs()),
            ("min" | "max", [first, second], Some([a, b])) => {
                if (a < b) == (name == "min") { first } else { second }.clone()
            }
            ("round", _, Some([real])) => Value::Int((real + 0.5).floor() as i64),
            ("floor", _, Some([real])) => Value::Int(real.floor() as i64),
            ("sqrt", _, Some([real])) if *real >= 0.0 => Value::Real(real.sqrt()),
            _ => {
                let (message, help) = match FUNCTIONS.iter().find(|(known, _)| *known == name) {
                    Some((_, example)) => {
                        (format!("`{name}` cannot work with that"), format!("try it like this: {example}"))
                    }
                    None => (
                        format!("there is no function called `{name:.40}`"),
                        format!("you can use {}", FUNCTIONS.map(|(_, example)| example).join(", ")),
                    ),
                };
                return Err(Diagnostic::error(message).at(at).help(help));
            }
        })
    }
}
