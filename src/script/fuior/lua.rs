//! Writes a Fuior tree as Lua that reaches the game through one table.

use super::syntax::{Callee, Command, FuiorScript, Statement, StatementKind};
use crate::script::expr::{Binary, Expr, Node, Unary, Value};

const PRELUDE: &str = include_str!("prelude.lua");

/// Lua's precedences, where they matter here.
const OR: u8 = 1;
const AND: u8 = 2;
const COMPARISON: u8 = 3;
const SUM: u8 = 4;
const PRODUCT: u8 = 5;
const PREFIX: u8 = 6;
const ATOM: u8 = 7;

pub fn write(script: &FuiorScript) -> String {
    let mut lua = Lua { script, within: None, text: PRELUDE.to_owned(), depth: 1 };
    lua.text += "\nreturn function(fui)\n";
    lua.line("local vars, commands = fui.vars, {}");
    for (name, command, body) in script.defined() {
        lua.within = Some(command);
        let parameters: Vec<_> = command.parameters.iter().map(|parameter| lua.variable(&parameter.name)).collect();
        lua.line(&format!("commands[{}] = function({})", quoted(name), parameters.join(", ")));
        lua.indented(body);
        lua.line("  return nil");
        lua.line("end");
    }
    lua.within = None;
    lua.block(&script.body);
    lua.text + "end\n"
}

struct Lua<'s> {
    script: &'s FuiorScript,
    within: Option<&'s Command>,
    text: String,
    depth: usize,
}

impl Lua<'_> {
    fn line(&mut self, line: &str) {
        self.text += &format!("{}{line}\n", "  ".repeat(self.depth));
    }

    fn indented(&mut self, body: &[Statement]) {
        self.depth += 1;
        self.block(body);
        self.depth -= 1;
    }

    fn block(&mut self, body: &[Statement]) {
        for statement in body {
            self.statement(&statement.kind);
        }
    }

    fn statement(&mut self, kind: &StatementKind) {
        match kind {
            StatementKind::Say(line) => {
                let parts = [Some(&line.who.text), Some(&line.text), line.animation.as_ref().map(|name| &name.text)];
                let parts: Vec<_> = parts.into_iter().flatten().map(|part| quoted(part)).collect();
                self.line(&format!("fui.say({})", parts.join(", ")));
            }
            StatementKind::Assign(name, value) | StatementKind::Var { name, value, keeps: false } => {
                self.line(&format!("{} = {}", self.variable(&name.text), self.bounded(&name.text, value)));
            }
            StatementKind::Var { name, value, keeps: true } => {
                let variable = self.variable(&name.text);
                let value = self.bounded(&name.text, value);
                self.line(&format!("do local first = {value}; if {variable} == nil then {variable} = first end end"));
            }
            StatementKind::Command(name, arguments) => self.line(&self.call(&name.text, arguments)),
            StatementKind::If { arms, otherwise } => {
                for (index, (condition, body)) in arms.iter().enumerate() {
                    self.line(&format!("{} {} then", opener(index), self.expr(condition, 0)));
                    self.indented(body);
                }
                if !otherwise.is_empty() {
                    self.line("else");
                    self.indented(otherwise);
                }
                self.line("end");
            }
            StatementKind::Choose(choices) => {
                self.line("choose(fui, {");
                for choice in choices {
                    self.line(&format!("  {{ {}, {} }},", quoted(&choice.text), self.expr(&choice.condition, 0)));
                }
                self.line("})");
                for (index, choice) in choices.iter().enumerate() {
                    self.line(&format!("{} chosen == {} then", opener(index), index + 1));
                    self.indented(&choice.body);
                }
                self.line("end");
            }
            // Lua allows `return` only as the last statement of a block.
            StatementKind::Return(value) => self.line(&format!("do return {} end", self.expr(value, 0))),
        }
    }

    fn parameter(&self, name: &str) -> Option<usize> {
        self.within?.parameter(name)
    }

    fn variable(&self, name: &str) -> String {
        match self.parameter(name) {
            Some(_) if name.is_ascii() => format!("arg_{name}"),
            Some(index) => format!("arg{index}"),
            None => format!("vars[{}]", quoted(name)),
        }
    }

    fn bounded(&self, name: &str, value: &Expr) -> String {
        let rule = self.script.variables.get(name).filter(|_| self.parameter(name).is_none());
        match rule.map(|rule| [&rule.least, &rule.most]) {
            None | Some([None, None]) => self.expr(value, 0),
            Some(bounds) => {
                let [least, most] = bounds.map(|bound| literal(bound.as_ref().unwrap_or(&Value::Nil)));
                format!("clamp({}, {least}, {most})", self.expr(value, 0))
            }
        }
    }

    fn call(&self, name: &str, arguments: &[Expr]) -> String {
        let values = arguments.iter().map(|argument| self.expr(argument, 0));
        let (function, values): (_, Vec<_>) = match self.script.callee(name) {
            Callee::Defined(_) => (format!("commands[{}]", quoted(name)), values.collect()),
            Callee::MinOrMax(_) => (format!("math.{name}"), arguments.iter().map(|one| self.number(one, 0)).collect()),
            _ => ("fui.command".to_owned(), [quoted(name)].into_iter().chain(values).collect()),
        };
        format!("{function}({})", values.join(", "))
    }

    /// An operand of arithmetic or ordering, where nil counts as 0.
    fn number(&self, expr: &Expr, lowest: u8) -> String {
        match &expr.node {
            Node::Literal(Value::Nil)
            | Node::Variable(_)
            | Node::Call(..)
            | Node::Binary(Binary::And | Binary::Or, ..) => {
                format!("num({})", self.expr(expr, 0))
            }
            _ => self.expr(expr, lowest),
        }
    }

    /// In brackets if it binds less tightly than `lowest`.
    fn expr(&self, expr: &Expr, lowest: u8) -> String {
        let (text, precedence) = match &expr.node {
            Node::Literal(value) => (literal(value), ATOM),
            Node::Variable(name) => (self.variable(name), ATOM),
            Node::Call(name, arguments) => (self.call(name, arguments), ATOM),
            Node::Unary(Unary::Not, operand) => (format!("not {}", self.expr(operand, PREFIX)), PREFIX),
            // Two minus signs in a row would start a comment.
            Node::Unary(Unary::Negate, operand) => (format!("-{}", self.number(operand, ATOM)), PREFIX),
            // Fuior has no casts, which leaves `+`.
            Node::Unary(_, operand) => (self.number(operand, ATOM), ATOM),
            Node::Binary(operator, left, right) => {
                let (sign, precedence) = infix(*operator);
                let side = if precedence > COMPARISON || operator.orders() { Self::number } else { Self::expr };
                (format!("{} {sign} {}", side(self, left, precedence), side(self, right, precedence + 1)), precedence)
            }
            Node::Conditional(_) => unreachable!("Fuior's grammar has no conditional"),
        };
        if precedence < lowest { format!("({text})") } else { text }
    }
}

fn opener(index: usize) -> &'static str {
    if index == 0 { "if" } else { "elseif" }
}

fn infix(operator: Binary) -> (&'static str, u8) {
    match operator {
        Binary::Or => ("or", OR),
        Binary::And => ("and", AND),
        Binary::Equal => ("==", COMPARISON),
        Binary::NotEqual => ("~=", COMPARISON),
        Binary::Less => ("<", COMPARISON),
        Binary::LessOrEqual => ("<=", COMPARISON),
        Binary::Greater => (">", COMPARISON),
        Binary::GreaterOrEqual => (">=", COMPARISON),
        Binary::Add => ("+", SUM),
        Binary::Subtract => ("-", SUM),
        Binary::Multiply => ("*", PRODUCT),
        Binary::Divide => ("/", PRODUCT),
        Binary::FloorDivide | Binary::Remainder | Binary::Power => unreachable!("not in Fuior's grammar"),
    }
}

fn literal(value: &Value) -> String {
    match value {
        Value::Text(text) => quoted(text),
        Value::Real(real) if real.is_infinite() => format!("({} / 0)", real.signum()),
        Value::Real(real) => format!("{real:?}"),
        other => other.to_string(),
    }
}

fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|next| match next {
        '"' | '\\' => format!("\\{next}"),
        _ if next.is_ascii_control() => format!("\\{:03}", u32::from(next)),
        _ => next.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
