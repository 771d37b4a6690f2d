//! A script as plain data: its stories, their directions, and the Java-like statements around them.

use crate::base::report::Span;
use crate::model::cue::Side;
use crate::script::expr::Expr;

#[derive(Default)]
pub struct SlangScript {
    /// In the order in which they begin.
    pub stories: Vec<Story>,
    /// What stands outside every story.
    pub main: Vec<Step>,
}

pub struct Story {
    pub name: String,
    pub at: Span,
    pub body: Vec<Step>,
}

pub struct Step {
    pub at: Span,
    pub statement: Statement,
}

pub enum Statement {
    Direction(Direction),
    Block(Vec<Step>),
    Declare(Type, Vec<(String, Option<Expr>)>),
    Assign(String, Expr),
    /// The first branch whose condition holds; `else` has none.
    If(Vec<(Option<Expr>, Step)>),
    Loop(Box<Loop>),
    Break,
    Continue,
    Start(Expr),
}

/// `for`, `while` and `do`.
pub struct Loop {
    pub before: Vec<Step>,
    pub condition: Option<Expr>,
    /// Whether the first round comes before the first test.
    pub at_least_once: bool,
    pub body: Step,
    pub after_each: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Whole,
    Fraction,
    Truth,
    Text,
    Any,
}

pub struct Direction {
    /// Whether it starts with `then`.
    pub waits: bool,
    /// Without one, the subject is that of the direction before.
    pub subject: Option<Subject<Expr>>,
    pub action: ActorAction<Expr, Vec<Expr>>,
}

/// `N` is a number: an expression as it is written, and a value once the script has run.
#[derive(Clone)]
pub enum Subject<N> {
    Actors(Vec<N>),
    Everyone,
    Narrator,
}

/// `T` is a text: its parts as it is written, and a string once the script has run.
pub enum ActorAction<N, T> {
    Face(Aim<N>),
    Look(Aim<N>),
    Pause(N),
    MoveTo([N; 2]),
    MoveBy([N; 2]),
    Say { text: T, thought: bool },
    Arm(Side, N),
}

pub enum Aim<N> {
    Nothing,
    Camera,
    Actor(N),
    Place([N; 2]),
}
