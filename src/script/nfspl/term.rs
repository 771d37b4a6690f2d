//! Arithmetic in a line: read by the shared parser, with its variables then resolved to numbers.

use crate::base::report::{Diagnostic, Span};
use crate::script::cursor::{Cursor, is_word};
use crate::script::expr::{Binary, Expr, Grammar, Node, Unary, Value};

/// An index into the play's variables.
pub type VariableIndex = usize;

pub enum Term {
    Number(i64),
    You,
    Me,
    Variable(VariableIndex, Span),
    Operation(Binary, Box<[Term; 2]>, Span),
}

const GRAMMAR: Grammar = Grammar {
    infix: &[
        ("+", Binary::Add, 1),
        ("-", Binary::Subtract, 1),
        ("*", Binary::Multiply, 2),
        ("/", Binary::Divide, 2),
        ("%", Binary::Remainder, 2),
    ],
    prefix: &[("-", Unary::Negate, 3)],
    chained_comparisons: false,
    conditional: false,
    space: skip_space,
    atom,
};

/// Passes white space, line breaks and comments.
pub fn skip_space(cursor: &mut Cursor) {
    cursor.skip_space("#");
    while cursor.eat("//") {
        cursor.take_line();
        cursor.skip_space("#");
    }
}

/// Gives a variable its number.
pub type Resolve<'a> = dyn FnMut(&str, Span) -> Result<VariableIndex, Diagnostic> + 'a;

impl Term {
    pub fn parse(cursor: &mut Cursor, resolve: &mut Resolve) -> Result<Self, Diagnostic> {
        let with_help = |fault: Diagnostic| match fault.help {
            None => fault.help("a value is a whole number, a 'c'haracter, a variable, `@you`, or arithmetic on those"),
            Some(_) => fault,
        };
        Self::lower(GRAMMAR.parse(cursor).map_err(with_help)?, resolve)
    }

    fn lower(Expr { at, node }: Expr, resolve: &mut Resolve) -> Result<Self, Diagnostic> {
        Ok(match node {
            Node::Literal(Value::Int(number)) => Self::Number(number),
            Node::Variable(name) if name == "@you" => Self::You,
            Node::Variable(name) if name == "@me" => Self::Me,
            Node::Variable(name) => Self::Variable(resolve(&name, at)?, at),
            Node::Unary(_, operand) => match Self::lower(*operand, resolve)? {
                Self::Number(number) => Self::Number(-number),
                operand => Self::Operation(Binary::Subtract, [Self::Number(0), operand].into(), at),
            },
            Node::Binary(operator, left, right) => {
                Self::Operation(operator, [Self::lower(*left, resolve)?, Self::lower(*right, resolve)?].into(), at)
            }
            _ => return Err(Diagnostic::error("NFSPL has no functions").at(at).help("use `+`, `-`, `*`, `/` and `%`")),
        })
    }
}

fn atom(cursor: &mut Cursor) -> Result<Node, Diagnostic> {
    let start = cursor.here();
    if let Some((digits, at)) = cursor.number() {
        let fault = |_| Diagnostic::error("this is not a whole number of 64 bits").at(at);
        let help = format!("values have no fraction, and go up to {}", i64::MAX);
        return digits.parse().map(|number| Node::Literal(Value::Int(number))).map_err(|error| fault(error).help(help));
    }
    if ["'", "‘", "’"].iter().any(|quote| cursor.eat(quote)) {
        let letter = character(cursor).filter(|_| ["'", "’", "‘"].iter().any(|quote| cursor.eat(quote)));
        return letter.map(|letter| Node::Literal(Value::Int(u32::from(letter).into()))).ok_or_else(|| {
            let fault = Diagnostic::error("these quotes must hold exactly one character").at(cursor.since(start));
            fault.help(r"write it as in 'a', or one of '\n', '\t', '\r', '\0', '\\' and '\''")
        });
    }
    if cursor.eat("@") {
        return match cursor.take_while(is_word).0 {
            pronoun @ ("you" | "me") => Ok(Node::Variable(format!("@{pronoun}"))),
            _ => Err(Diagnostic::error("only `you` and `me` can follow `@`")
                .at(cursor.since(start))
                .help("write the listener as `@you`, and any other variable without `@`")),
        };
    }
    cursor.name().map(|(name, _)| Node::Variable(name.to_owned())).ok_or_else(|| cursor.expected("a value"))
}

fn character(cursor: &mut Cursor) -> Option<char> {
    match cursor.bump().filter(|&letter| letter != '\n')? {
        '\\' => match cursor.bump()? {
            'n' => Some('\n'),
            't' => Some('\t'),
            'r' => Some('\r'),
            '0' => Some('\0'),
            plain @ ('\\' | '\'' | '"') => Some(plain),
            _ => None,
        },
        letter => Some(letter),
    }
}
