//! Expressions, for every language that has them: a [`Grammar`] reads them and a [`Dialect`] works them out.

mod grammar;
#[cfg(test)]
mod tests;
mod value;

pub use grammar::Grammar;
pub use value::{Dialect, Value};

use crate::base::report::{Diagnostic, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub at: Span,
    pub node: Node,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Literal(Value),
    Variable(String),
    Call(String, Vec<Expr>),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<Expr>, Box<Expr>),
    /// `condition ? then : otherwise`
    Conditional(Box<[Expr; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Plus,
    Not,
    /// A cast that drops a fraction.
    ToInt,
    ToReal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Remainder,
    /// The only operator that groups to the right.
    Power,
}

impl Binary {
    pub fn orders(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual)
    }

    pub fn compares(self) -> bool {
        self.orders() || matches!(self, Self::Equal | Self::NotEqual)
    }
}

/// What the names in an expression mean.
pub trait Scope {
    fn variable(&mut self, name: &str, at: Span) -> Result<Value, Diagnostic>;
    fn call(&mut self, name: &str, arguments: Vec<Value>, at: Span) -> Result<Value, Diagnostic>;
}

impl Expr {
    /// Works from left to right, and skips what `and`, `or` and `?` do not need.
    pub fn evaluate(&self, dialect: Dialect, scope: &mut dyn Scope) -> Result<Value, Diagnostic> {
        match &self.node {
            Node::Literal(value) => Ok(value.clone()),
            Node::Variable(name) => scope.variable(name, self.at),
            Node::Call(name, arguments) => {
                let values = arguments.iter().map(|one| one.evaluate(dialect, scope)).collect::<Result<_, _>>()?;
                scope.call(name, values, self.at)
            }
            Node::Unary(operator, operand) => dialect.unary(*operator, &operand.evaluate(dialect, scope)?, self.at),
            Node::Binary(operator, left, right) => {
                let left = left.evaluate(dialect, scope)?;
                if dialect.short_circuits(*operator, &left) {
                    return Ok(left);
                }
                dialect.binary(*operator, &left, &right.evaluate(dialect, scope)?, self.at)
            }
            Node::Conditional(parts) => {
                let holds = dialect.is_true(&parts[0].evaluate(dialect, scope)?);
                parts[if holds { 1 } else { 2 }].evaluate(dialect, scope)
            }
        }
    }
}
