//! A story as a flat list of steps, so that a jump can land anywhere and no depth of calls uses the real stack.

use super::variable::{VariableSlot, Variables};
use crate::base::report::Span;
use crate::script::expr::{Binary, Dialect, Expr, Node, Unary, Value};

/// A place in the story that may be named before it is reached.
#[derive(Clone, Copy, Debug)]
pub struct JumpLabel(usize);

/// One option of a menu.
#[derive(Debug)]
pub struct MenuOption {
    pub text: String,
    /// Where the story goes on if it is chosen.
    pub target: JumpLabel,
}

struct LabelSite {
    /// The step that the label stands before.
    step: usize,
    /// The script's name for it.
    name: Option<String>,
}

/// One step. Values pass from step to step on a stack.
#[derive(Debug)]
pub enum Op<D> {
    Push(Value),
    Drop,
    Load(VariableSlot),
    Store(VariableSlot),
    /// Stores a first value, unless `--set` gave one. With `keeps`, any value that is there already stays.
    Declare {
        slot: VariableSlot,
        keeps: bool,
    },
    Unary(Unary),
    Binary(Binary),
    /// For `min` and `max`: takes two values, and keeps the second if `first OPERATOR second` holds, else the first.
    Prefer(Binary),
    /// Jumps if the top value is already the result of this `and` or `or`.
    ShortCircuit(Binary, JumpLabel),
    Jump(JumpLabel),
    JumpUnless(JumpLabel),
    /// Takes a value for each parameter. They get their old values back on return.
    Call(JumpLabel, Vec<VariableSlot>),
    /// Leaves the top value to the caller. With no caller, the story ends.
    Return,
    /// Takes a value for each option, which says whether it is offered.
    Menu {
        prompt: Option<String>,
        options: Vec<MenuOption>,
    },
    /// Takes this many values.
    Direct(D, usize),
}

pub struct CompiledStory<D> {
    pub variables: Variables,
    pub(super) dialect: Dialect,
    pub(super) ops: Vec<(Op<D>, Span)>,
    labels: Vec<LabelSite>,
    /// The statements that a route can reach, each with its first step.
    pub(super) statements: Vec<(Span, usize)>,
}

/// What the names in an expression mean to one language's compiler.
pub trait Compiler {
    type Direction;

    fn story(&mut self) -> &mut CompiledStory<Self::Direction>;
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
                    self.story().add(Op::ShortCircuit(*operator, done), at);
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
    fn only_if(&mut self, at: Span, then: JumpLabel, body: impl FnOnce(&mut Self)) {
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
        let options = texts.into_iter().zip(&labels).map(|(text, &target)| MenuOption { text, target }).collect();
        self.story().add(Op::Menu { prompt, options }, at);
        self.story().add(Op::Jump(done), at);
        for (index, label) in labels.into_iter().enumerate() {
            self.story().place(label);
            body(self, index);
            self.story().add(Op::Jump(done), at);
        }
        self.story().place(done);
    }
}

impl<D> CompiledStory<D> {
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

    pub fn label(&mut self) -> JumpLabel {
        self.labels.push(LabelSite { step: usize::MAX, name: None });
        JumpLabel(self.labels.len() - 1)
    }

    /// A label with a name, which error messages use.
    pub fn named_label(&mut self, name: &str) -> JumpLabel {
        self.labels.push(LabelSite { step: usize::MAX, name: Some(name.to_owned()) });
        JumpLabel(self.labels.len() - 1)
    }

    /// Puts a label before the next step.
    pub fn place(&mut self, label: JumpLabel) {
        self.labels[label.0].step = self.ops.len();
    }

    pub(super) fn step_of(&self, label: JumpLabel) -> usize {
        self.labels[label.0].step
    }

    pub(super) fn name_of(&self, label: JumpLabel) -> Option<&str> {
        self.labels[label.0].name.as_deref()
    }
}
