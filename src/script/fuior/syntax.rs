//! A Fuior script as a tree, with its declarations gathered from wherever they stand.

use std::collections::BTreeMap;

use super::verb::Verb;
use crate::base::report::Span;
use crate::model::cue::Name;
use crate::script::branch::{Rule, ValueKinds};
use crate::script::expr::{Binary, Expr};

#[derive(Debug, Default)]
pub struct FuiorScript {
    pub body: Vec<Statement>,
    pub variables: BTreeMap<String, Rule>,
    pub commands: BTreeMap<String, Command>,
}

#[derive(Debug)]
pub struct Statement {
    /// Its first line.
    pub at: Span,
    pub kind: StatementKind,
}

#[derive(Debug)]
pub enum StatementKind {
    Say(SpokenLine),
    Assign(Name, Expr),
    /// `keeps` leaves a value that is there already.
    Var {
        name: Name,
        value: Expr,
        keeps: bool,
    },
    Command(Name, Vec<Expr>),
    If {
        arms: Vec<(Expr, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Choose(Vec<Choice>),
    Return(Expr),
}

#[derive(Debug)]
pub struct SpokenLine {
    pub who: Name,
    pub animation: Option<Name>,
    pub text: String,
}

#[derive(Debug)]
pub struct Choice {
    pub at: Span,
    pub condition: Expr,
    pub text: String,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Command {
    pub at: Span,
    pub parameters: Vec<Parameter>,
    /// Whether the last parameter stands for any number of arguments.
    pub variadic: bool,
    pub returns: Option<ValueKinds>,
    /// A command that is only declared is the game's.
    pub body: Option<Vec<Statement>>,
    /// Whether it comes from `config.fui`, which other scripts share.
    pub shared: bool,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: String,
    pub kinds: ValueKinds,
}

/// What a command's name stands for.
pub enum Callee<'s> {
    Defined(&'s Command),
    Stage(Verb),
    /// `max` or `min`, with the comparison by which a later argument wins.
    MinOrMax(Binary),
    /// The game's own, with its declaration if it has one.
    Game(Option<&'s Command>),
}

impl FuiorScript {
    pub fn callee(&self, name: &str) -> Callee<'_> {
        match (self.commands.get(name), Verb::named(name), name) {
            (Some(command), ..) if command.body.is_some() => Callee::Defined(command),
            (_, Some(verb), _) => Callee::Stage(verb),
            (.., "max") => Callee::MinOrMax(Binary::Less),
            (.., "min") => Callee::MinOrMax(Binary::Greater),
            (declared, ..) => Callee::Game(declared),
        }
    }

    /// The commands that have a body, with their names.
    pub fn defined(&self) -> impl Iterator<Item = (&str, &Command, &[Statement])> {
        self.commands.iter().filter_map(|(name, command)| Some((name.as_str(), command, command.body.as_deref()?)))
    }
}

impl Command {
    pub fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.name == name)
    }
}
