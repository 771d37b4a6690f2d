//! A program as plain data: its variables, its scenes, and its statements in one row.

use std::cmp::Ordering;

use super::term::{Term, VariableIndex};
use crate::base::report::Span;

#[derive(Default)]
pub struct Play {
    pub title: Option<(String, Span)>,
    pub variables: Vec<Variable>,
    pub acts: Vec<Heading>,
    pub scenes: Vec<PlayScene>,
    pub steps: Vec<Step>,
}

pub struct Variable {
    pub name: String,
    pub description: Option<String>,
    /// Where it is first named.
    pub at: Span,
}

pub struct Heading {
    pub name: String,
    pub description: Option<String>,
}

pub struct PlayScene {
    pub heading: Heading,
    pub act: usize,
    /// The index of its [`Statement::Scene`].
    pub start: usize,
}

pub struct Step {
    pub at: Span,
    pub statement: Statement,
}

pub enum Statement {
    /// A scene begins.
    Scene(usize),
    Enter(Vec<(VariableIndex, Span)>),
    Exit(Vec<(VariableIndex, Span)>),
    ExitAll,
    /// A dialogue block begins.
    Speaker(VariableIndex),
    /// With a condition, it is done only if the last test came out so.
    Line {
        condition: Option<bool>,
        instruction: Instruction,
    },
}

/// What a speaker does to the listener.
pub enum Instruction {
    Set(Term),
    PrintChar,
    PrintInt,
    ReadChar,
    ReadInt,
    Push(Term),
    Pop,
    /// Whether `left` compares to `right` as `order` or, if `negated`, in any other way.
    Test {
        left: Term,
        right: Term,
        order: Ordering,
        negated: bool,
    },
    /// To a scene, by its index.
    Goto(usize),
}
