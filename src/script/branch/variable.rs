//! A story's variables: what each may hold, and what it starts as.

use std::collections::HashMap;
use std::fmt;
use std::ops::BitOr;

use crate::base::report::{Diagnostic, Report, nearest};
use crate::script::expr::Value;

/// A set of the kinds of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds(u8);

impl Kinds {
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

    /// The value of these kinds that says the least.
    pub fn blank(self) -> Value {
        let blanks = [Value::Nil, Value::Bool(false), Value::Int(0), Value::Text("".into())];
        blanks.into_iter().find(|blank| self.overlaps(Self::of(blank))).unwrap_or_default()
    }
}

impl Default for Kinds {
    fn default() -> Self {
        Self::ANY
    }
}

impl BitOr for Kinds {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Display for Kinds {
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
    pub kinds: Kinds,
    pub least: Option<Value>,
    pub most: Option<Value>,
}

impl Rule {
    /// The value to store: a number is brought within the bounds. Nil always passes, because it is what a
    /// game's own commands and variables come to without the game.
    pub(super) fn admit(&self, name: &str, mut value: Value) -> Result<Value, Diagnostic> {
        if !Kinds::of(&value).overlaps(self.kinds | Kinds::NIL) {
            let message = format!("`{name}` holds {}, but is given {}", self.kinds, Kinds::of(&value));
            return Err(Diagnostic::error(message).help("change the value, or the declared type"));
        }
        for (bound, is_past) in [(&self.least, f64::lt as fn(&f64, &f64) -> bool), (&self.most, f64::gt)] {
            if let Some(bound) = bound
                && value.as_real().zip(bound.as_real()).is_some_and(|(number, bound)| is_past(&number, &bound))
            {
                value = bound.clone();
            }
        }
        Ok(value)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub(super) usize);

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub rule: Rule,
    pub first: Value,
}

#[derive(Debug, Default)]
pub struct Variables {
    pub(super) all: Vec<Variable>,
    by_name: HashMap<String, Slot>,
}

/// The value of each slot as a route starts, and whether `--set` gave it.
pub(super) type Start = Vec<(Value, bool)>;

impl Variables {
    /// The slot of the story-wide variable with this name.
    pub fn slot(&mut self, name: &str) -> Slot {
        self.by_name.get(name).copied().unwrap_or_else(|| {
            let slot = self.private(name);
            self.by_name.insert(name.to_owned(), slot);
            slot
        })
    }

    /// A slot that no name leads to.
    pub fn private(&mut self, name: &str) -> Slot {
        self.all.push(Variable { name: name.to_owned(), rule: Rule::default(), first: Value::Nil });
        Slot(self.all.len() - 1)
    }

    pub fn at(&mut self, slot: Slot) -> &mut Variable {
        &mut self.all[slot.0]
    }

    pub(super) fn start(&self, settings: &[(String, String)], report: &mut Report) -> Start {
        let mut start: Start = self.all.iter().map(|variable| (variable.first.clone(), false)).collect();
        for (name, text) in settings {
            let Some(slot) = self.by_name.get(name) else {
                let help = nearest(name, self.all.iter().map(|variable| variable.name.as_str()))
                    .map_or("check its spelling".to_owned(), |near| format!("the story has `{near}`"));
                report.add(Diagnostic::warning(format!("--set names `{name}`, which the story never uses")).help(help));
                continue;
            };
            let rule = &self.all[slot.0].rule;
            match rule.admit(name, setting(text, rule.kinds)) {
                Ok(value) => start[slot.0] = (value, true),
                Err(fault) => report.add(fault.help(format!("change `--set {name}={text}`"))),
            }
        }
        start
    }
}

/// Reads the value of a `--set`. What is no number, truth or quoted text is text as it stands.
fn setting(text: &str, wanted: Kinds) -> Value {
    let truth = match text.trim().to_lowercase().as_str() {
        "true" | "on" => Some(Value::Bool(true)),
        "false" | "off" => Some(Value::Bool(false)),
        _ => None,
    };
    let typed = truth.or_else(|| Value::number(text.trim()));
    let unquoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
    let fits = |value: &Value| wanted.overlaps(Kinds::of(value)) || !wanted.overlaps(Kinds::STRING);
    typed.filter(fits).unwrap_or_else(|| Value::Text(unquoted.into()))
}
