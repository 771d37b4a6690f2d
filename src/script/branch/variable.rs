//! A story's variables: what each may hold, and what it starts as.

use std::collections::HashMap;
use std::fmt;
use std::ops::BitOr;

use crate::base::report::{Diagnostic, Report, nearest};
use crate::script::expr::Value;

/// A set of the kinds of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ValueKinds(u8);

impl ValueKinds {
    pub const NIL: Self = Self(1);
    pub const BOOLEAN: Self = Self(2);
    pub const NUMBER: Self = Self(4);
    pub const STRING: Self = Self(8);
    pub const ANY: Self = Self(15);

    pub fn of(value: &Value) -> Self {
        match value {
            Value::Nil => Self::NIL,
            Value::Bool(_) => Self::BOOLEAN,
            Value::Int(_) | Value::Real(_) => Self::NUMBER,
            Value::Text(_) => Self::STRING,
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The first of nil, false, 0 and empty text that is of these kinds.
    pub fn blank(self) -> Value {
        let blanks = [Value::Nil, Value::Bool(false), Value::Int(0), Value::Text("".into())];
        blanks.into_iter().find(|blank| self.overlaps(Self::of(blank))).unwrap_or_default()
    }
}

impl Default for ValueKinds {
    fn default() -> Self {
        Self::ANY
    }
}

impl BitOr for ValueKinds {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Display for ValueKinds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names =
            [(Self::NUMBER, "a number"), (Self::STRING, "a string"), (Self::BOOLEAN, "a boolean"), (Self::NIL, "nil")];
        let held: Vec<_> = names.into_iter().filter(|(kind, _)| self.overlaps(*kind)).map(|(_, name)| name).collect();
        f.write_str(&held.join(" or "))
    }
}

/// What a variable may hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rule {
    pub kinds: ValueKinds,
    pub least: Option<Value>,
    pub most: Option<Value>,
}

impl Rule {
    /// The value to store: a number is brought within the bounds. Nil always passes, because a game's own
    /// commands and variables are nil when the script runs without the game.
    pub(super) fn admit(&self, name: &str, mut value: Value) -> Result<Value, Diagnostic> {
        if !ValueKinds::of(&value).overlaps(self.kinds | ValueKinds::NIL) {
            let message = format!("`{name}` holds {}, but is given {}", self.kinds, ValueKinds::of(&value));
            return Err(Diagnostic::error(message).help("change the value, or the declared type"));
        }
        if let Some(least) = &self.least
            && is_less(&value, least)
        {
            value = least.clone();
        }
        if let Some(most) = &self.most
            && is_less(most, &value)
        {
            value = most.clone();
        }
        Ok(value)
    }
}

/// False unless both are numbers.
fn is_less(left: &Value, right: &Value) -> bool {
    matches!((left.as_real(), right.as_real()), (Some(left), Some(right)) if left < right)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableSlot(pub(super) usize);

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub rule: Rule,
    pub first: Value,
}

#[derive(Debug, Default)]
pub struct Variables {
    pub(super) all: Vec<Variable>,
    by_name: HashMap<String, VariableSlot>,
}

/// A variable's value as a route starts.
#[derive(Clone)]
pub(super) struct StartValue {
    pub value: Value,
    /// Whether `--set` gave it.
    pub is_given: bool,
}

impl Variables {
    /// The slot of the story-wide variable with this name.
    pub fn slot(&mut self, name: &str) -> VariableSlot {
        if let Some(&slot) = self.by_name.get(name) {
            return slot;
        }
        let slot = self.private(name);
        self.by_name.insert(name.to_owned(), slot);
        slot
    }

    /// A slot that no name leads to.
    pub fn private(&mut self, name: &str) -> VariableSlot {
        self.all.push(Variable { name: name.to_owned(), rule: Rule::default(), first: Value::Nil });
        VariableSlot(self.all.len() - 1)
    }

    pub fn at(&mut self, slot: VariableSlot) -> &mut Variable {
        &mut self.all[slot.0]
    }

    pub(super) fn start(&self, settings: &[(String, String)], report: &mut Report) -> Vec<StartValue> {
        let declared = |variable: &Variable| StartValue { value: variable.first.clone(), is_given: false };
        let mut start: Vec<StartValue> = self.all.iter().map(declared).collect();
        for (name, text) in settings {
            let Some(slot) = self.by_name.get(name) else {
                let help = nearest(name, self.all.iter().map(|variable| variable.name.as_str()))
                    .map_or("check its spelling".to_owned(), |near| format!("the story has `{near}`"));
                report.add(Diagnostic::warning(format!("--set names `{name}`, which the story never uses")).help(help));
                continue;
            };
            let rule = &self.all[slot.0].rule;
            match rule.admit(name, setting(text, rule.kinds)) {
                Ok(value) => start[slot.0] = StartValue { value, is_given: true },
                Err(fault) => report.add(fault.help(format!("change `--set {name}={text}`"))),
            }
        }
        start
    }
}

/// Reads the value of a `--set`. Anything but a number, a boolean or quoted text is taken as plain text.
fn setting(text: &str, wanted: ValueKinds) -> Value {
    let truth = match text.trim().to_lowercase().as_str() {
        "true" | "on" => Some(Value::Bool(true)),
        "false" | "off" => Some(Value::Bool(false)),
        _ => None,
    };
    let typed = truth.or_else(|| Value::number(text.trim()));
    let unquoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
    let fits = |value: &Value| wanted.overlaps(ValueKinds::of(value)) || !wanted.overlaps(ValueKinds::STRING);
    typed.filter(fits).unwrap_or_else(|| Value::Text(unquoted.into()))
}
