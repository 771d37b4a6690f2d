//! One precedence-climbing parser, driven by a language's table of operators.

use super::{Binary, Expr, Node, Unary};
use crate::base::report::{Diagnostic, Span};
use crate::script::cursor::Cursor;

/// How deep brackets and prefixes may nest.
const DEEPEST: usize = 64;

/// The most values and operators in one expression. This bounds the height of `1 + 1 + 1 + …`, which is read
/// in a loop but walked and dropped by recursion.
const MOST_PARTS: usize = 1000;

/// How one language writes expressions. A higher precedence binds tighter, and the lowest is 1.
pub struct Grammar {
    /// The first spelling that fits wins, so `<=` goes before `<`. A space in one stands for any space.
    pub infix: &'static [(&'static str, Binary, u8)],
    pub prefix: &'static [(&'static str, Unary, u8)],
    /// Whether `a < b < c` means `a < b and b < c`.
    pub chained_comparisons: bool,
    /// Whether there is `a ? b : c`.
    pub conditional: bool,
    /// Passes what may stand between two tokens.
    pub space: fn(&mut Cursor),
    /// Reads a literal or a variable. A variable with `(` after it becomes a call.
    pub atom: fn(&mut Cursor) -> Result<Node, Diagnostic>,
}

impl Grammar {
    /// Reads the longest expression at the cursor, and stops right after its last token.
    pub fn parse(&self, cursor: &mut Cursor) -> Result<Expr, Diagnostic> {
        Parser { grammar: self, cursor, depth: 0, parts: 0 }.climb(0)
    }
}

struct Parser<'p, 'a> {
    grammar: &'p Grammar,
    cursor: &'p mut Cursor<'a>,
    depth: usize,
    parts: usize,
}

impl Parser<'_, '_> {
    /// Reads an expression whose operators all have at least this precedence.
    fn climb(&mut self, lowest: u8) -> Result<Expr, Diagnostic> {
        (self.grammar.space)(self.cursor);
        let start = self.cursor.here();
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(too_large(&format!("nests more than {DEEPEST} deep"), start));
        }
        let mut left = self.operand()?;
        // The right side of the comparison just read, and how many parts it has.
        let mut compared: Option<(Expr, usize)> = None;
        while let Some((operator, precedence)) = self.operator(self.grammar.infix, lowest) {
            let parts_before = self.parts;
            let right = self.climb(precedence + u8::from(operator != Binary::Power))?;
            let chains = self.grammar.chained_comparisons && operator.compares();
            let next_compared = chains.then(|| (right.clone(), self.parts - parts_before));
            let node = match compared.filter(|_| chains) {
                Some((middle, parts)) => {
                    self.parts += parts;
                    let link = self.finish(middle.at, Node::Binary(operator, middle.into(), right.into()))?;
                    Node::Binary(Binary::And, left.into(), link.into())
                }
                None => Node::Binary(operator, left.into(), right.into()),
            };
            left = self.finish(start, node)?;
            compared = next_compared;
        }
        if lowest == 0 && self.grammar.conditional && self.eat("?") {
            let then = self.climb(0)?;
            self.expect(":")?;
            let otherwise = self.climb(0)?;
            left = self.finish(start, Node::Conditional([left, then, otherwise].into()))?;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr, Diagnostic> {
        let start = self.cursor.here();
        if let Some((operator, precedence)) = self.operator(self.grammar.prefix, 0) {
            let operand = self.climb(precedence)?;
            return self.finish(start, Node::Unary(operator, operand.into()));
        }
        if self.eat("(") {
            let inner = self.climb(0)?;
            self.expect(")")?;
            return Ok(inner);
        }
        let node = match (self.grammar.atom)(self.cursor)? {
            Node::Variable(name) if self.eat("(") => Node::Call(name, self.arguments()?),
            node => node,
        };
        self.finish(start, node)
    }

    fn arguments(&mut self) -> Result<Vec<Expr>, Diagnostic> {
        let mut arguments = Vec::new();
        while !self.eat(")") {
            arguments.push(self.climb(0)?);
            if !self.eat(",") {
                self.expect(")")?;
                break;
            }
        }
        Ok(arguments)
    }

    /// Passes the next operator of the table, unless its precedence is below `lowest`.
    fn operator<T: Copy>(&mut self, table: &[(&str, T, u8)], lowest: u8) -> Option<(T, u8)> {
        let before = *self.cursor;
        let &(_, operator, precedence) = table.iter().find(|(spelling, ..)| self.eat(spelling))?;
        if precedence < lowest {
            *self.cursor = before;
            return None;
        }
        Some((operator, precedence))
    }

    fn eat(&mut self, spelling: &str) -> bool {
        let mut ahead = *self.cursor;
        let found = spelling.split(' ').all(|token| {
            (self.grammar.space)(&mut ahead);
            ahead.eat_word(token)
        });
        if found {
            *self.cursor = ahead;
        }
        found
    }

    fn expect(&mut self, token: &str) -> Result<(), Diagnostic> {
        (self.grammar.space)(self.cursor);
        self.cursor.expect(token)
    }

    fn finish(&mut self, start: Span, node: Node) -> Result<Expr, Diagnostic> {
        let at = self.cursor.since(start);
        self.parts += 1;
        if self.parts > MOST_PARTS {
            return Err(too_large(&format!("has more than {MOST_PARTS} parts"), at));
        }
        Ok(Expr { at, node })
    }
}

fn too_large(how: &str, at: Span) -> Diagnostic {
    Diagnostic::error(format!("this expression {how}")).at(at).help("work it out in several steps")
}
