//! A story as a flat list of steps, so that a jump can land anywhere and no depth of calls uses the real stack.

use super::variable::{Slot, Variables};
use crate::base::report::Span;
use crate::script::expr::{Binary, Dialect, Expr, Node, Unary, Value};

/// A place in the story that may be named before it is reached.
#[derive(Clone, Copy, Debug)]
pub struct Label(usize);

/// One step. Values pass from step to step on a stack.
#[derive(Debug)]
pub enum Op<D> {
    Push(Value),
    Drop,
    Load(Slot),
    Store(Slot),
    /// Stores a first value, unless `--set` gave one. With `keeps`, any value that is there already stays.
    Declare {
        slot: Slot,
        keeps: bool,
    },
    Unary(Unary),
    Binary(Binary),
    /// Of the top two values, keeps the second if the first compares to it in this way, else the first.
    Prefer(Binary),
    /// Jumps if the top value is already the result of this `and` or `or`.
    Settle(Binary, Label),
    Jump(Label),
    JumpUnless(Label),
    /// Takes a value for each parameter. They get their old values back on return.
    Call(Label, Vec<Slot>),
    /// Leaves the top value to the caller. With no caller, the story ends.
    Return,
    /// Takes a value for each option, which says whether it is offered.
    Menu {
        prompt: Option<String>,
        options: Vec<(String, Label)>,
    },
    /// Takes this many values.
    Direct(D, usize),
}

pub struct Story<D> {
    pub variables: Variables,
    pub(super) dialect: Dialect,
    pub(super) ops: Vec<(Op<D>, Span)>,
    /// The step that each label stands before, and the script's name for it.
    labels: Vec<(usize, Option<String>)>,
    /// The statements that a route can reach, each with its first step.
    pub(super) statements: Vec<(Span, usize)>,
}

/// What the names in an expression mean to one language's compiler.
pub trait Compiler {
    type Direction;

    fn story(&mut self) -> &mut Story<Self::Direction>;
    fn load(&mut self, name: &str, at: Span);
    /// Adds steps that leave one value.
    fn call(&mut self, name: &str, arguments: &[Expr], at: Span);

    /// Adds steps that leave the expression's value.
    fn value(&mut self, expr: &Expr) {
        let at = expr.at;
        match &expr.node {
            Node::Literal(value) => self.story().add(Op::Push(value.clone()), at),
            Node::Variable(name) => self.load(name, at),
            Node::Call(name, arguments) => self.call(name, arguments, at),
            Node::Unary(operator, operand) => {
                self.value(operand);
                self.story().add(Op::Unary(*operator), at);
            }
            Node::Binary(operator, left, right) => {
                let done = self.story().label();
                self.value(left);
                if matches!(operator, Binary::And | Binary::Or) {
                    self.story().add(Op::Settle(*operator, done), at);
                }
                self.value(right);
                self.story().add(Op::Binary(*operator), at);
                self.story().place(done);
            }
            Node::Conditional(parts) => {
                let done = self.story().label();
                self.value(&parts[0]);
                self.only_if(at, done, |this| this.value(&parts[1]));
                self.value(&parts[2]);
                self.story().place(done);
            }
        }
    }

    /// Takes a value. If it is true, the steps that `body` adds are run, and the story goes on at `then`.
    fn only_if(&mut self, at: Span, then: Label, body: impl FnOnce(&mut Self)) {
        let otherwise = self.story().label();
        self.story().add(Op::JumpUnless(otherwise), at);
        body(self);
        self.story().add(Op::Jump(then), at);
        self.story().place(otherwise);
    }

    /// Adds steps that run the first arm whose condition holds, or else `otherwise`.
    fn conditional<'t, C, S>(
        &mut self,
        arms: &'t [(C, Vec<S>)],
        otherwise: &'t [S],
        at: Span,
        condition: impl Fn(&mut Self, &C),
        block: impl Fn(&mut Self, &'t [S]),
    ) {
        let done = self.story().label();
        for (test, body) in arms {
            condition(self, test);
            self.only_if(at, done, |this| block(this, body));
        }
        block(self, otherwise);
        self.story().place(done);
    }

    /// Takes a value for each text, which says whether it is offered. `body` adds the steps of one option.
    fn menu(&mut self, prompt: Option<String>, texts: Vec<String>, at: Span, body: impl Fn(&mut Self, usize)) {
        let done = self.story().label();
        let labels: Vec<_> = texts.iter().map(|_| self.story().label()).collect();
        self.story().add(Op::Menu { prompt, options: texts.into_iter().zip(labels.clone()).collect() }, at);
        self.story().add(Op::Jump(done), at);
        for (index, label) in labels.into_iter().enumerate() {
            self.story().place(label);
            body(self, index);
            self.story().add(Op::Jump(done), at);
        }
        self.story().place(done);
    }
}

impl<D> Story<D> {
    pub fn new(dialect: Dialect) -> Self {
        Self { variables: Variables::default(), dialect, ops: Vec::new(), labels: Vec::new(), statements: Vec::new() }
    }

    pub fn add(&mut self, op: Op<D>, at: Span) {
        self.ops.push((op, at));
    }

    /// Says that a statement starts with the next step, so that `paths` can tell whether it is reached.
    pub fn statement(&mut self, at: Span) {
        self.statements.push((at, self.ops.len()));
    }

    pub fn label(&mut self) -> Label {
        self.labels.push((usize::MAX, None));
        Label(self.labels.len() - 1)
    }

    /// A label that errors can speak of.
    pub fn named_label(&mut self, name: &str) -> Label {
        self.labels.push((usize::MAX, Some(name.to_owned())));
        Label(self.labels.len() - 1)
    }

    /// Puts a label before the next step.
    pub fn place(&mut self, label: Label) {
        self.labels[label.0].0 = self.ops.len();
    }

    pub(super) fn step_of(&self, label: Label) -> usize {
        self.labels[label.0].0
    }

    pub(super) fn name_of(&self, label: Label) -> Option<&str> {
        self.labels[label.0].1.as_deref()
    }
}
