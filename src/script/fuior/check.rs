//! Checks types and names on every route at once. A value is only refused if it can never fit.

use std::collections::HashSet;

use super::syntax::{Callee, Command, FuiorScript, Statement, StatementKind};
use super::verb::VERBS;
use crate::base::report::{Diagnostic, Report, Span, nearest};
use crate::script::branch::{MOST_HINTS, ValueKinds};
use crate::script::expr::{Binary, Expr, Node, Unary, Value};

pub fn check(script: &FuiorScript, report: &mut Report) {
    let mut checker = Checker { script, report, within: None, declared: HashSet::new(), unknown: HashSet::new() };
    checker.block(&script.body);
    for (_, command, body) in script.defined() {
        checker.within = Some(command);
        checker.block(body);
    }
}

struct Checker<'s, 'r> {
    script: &'s FuiorScript,
    report: &'r mut Report,
    within: Option<&'s Command>,
    /// The variables whose `var` has been passed.
    declared: HashSet<&'s str>,
    /// The warnings about unknown names that have been given.
    unknown: HashSet<String>,
}

impl<'s> Checker<'s, '_> {
    fn block(&mut self, body: &'s [Statement]) {
        for statement in body {
            match &statement.kind {
                StatementKind::Say(_) => {}
                StatementKind::Assign(name, value) | StatementKind::Var { name, value, .. } => {
                    if matches!(statement.kind, StatementKind::Var { .. }) {
                        self.declared.insert(&name.text);
                    }
                    let kinds = self.variable(&name.text, name.at);
                    self.fit(value, kinds, &format!("`{}` holds", name.text));
                }
                StatementKind::Command(name, arguments) => drop(self.call(&name.text, arguments, name.at)),
                StatementKind::If { arms, otherwise } => {
                    for (condition, body) in arms {
                        self.kinds(condition);
                        self.block(body);
                    }
                    self.block(otherwise);
                }
                StatementKind::Choose(choices) => {
                    for choice in choices {
                        self.kinds(&choice.condition);
                        self.block(&choice.body);
                    }
                }
                StatementKind::Return(value) => {
                    let wanted = self.within.and_then(|command| command.returns).unwrap_or(ValueKinds::ANY);
                    self.fit(value, wanted, "this command returns");
                }
            }
        }
    }

    fn fit(&mut self, expr: &Expr, wanted: ValueKinds, who_wants: &str) {
        let found = self.kinds(expr);
        if !found.overlaps(wanted) {
            let error = Diagnostic::error(format!("{who_wants} {wanted}, but this is {found}")).at(expr.at);
            let written = &self.report.sources.text(expr.at.source)[expr.at.bytes()];
            let help = match &expr.node {
                Node::Literal(Value::Text(word)) if **word == *written => {
                    format!("give {wanted}; if `{word}` is a variable, write `{{{word}}}`")
                }
                _ => format!("give {wanted}"),
            };
            self.report.add(error.help(help));
        }
    }

    fn kinds(&mut self, expr: &Expr) -> ValueKinds {
        match &expr.node {
            Node::Literal(value) => ValueKinds::of(value),
            Node::Variable(name) => self.variable(name, expr.at),
            Node::Call(name, arguments) => self.call(name, arguments, expr.at),
            Node::Unary(Unary::Not, operand) => {
                self.kinds(operand);
                ValueKinds::BOOLEAN
            }
            Node::Unary(_, operand) => self.arithmetic([&**operand]),
            Node::Binary(Binary::And | Binary::Or, left, right) => self.kinds(left) | self.kinds(right),
            Node::Binary(operator, left, right) if operator.compares() => {
                let left = self.kinds(left);
                let right = self.kinds(right);
                self.comparison(*operator, left, right, expr.at);
                ValueKinds::BOOLEAN
            }
            Node::Binary(_, left, right) => self.arithmetic([&**left, &**right]),
            Node::Conditional(_) => ValueKinds::ANY,
        }
    }

    fn arithmetic<'e>(&mut self, operands: impl IntoIterator<Item = &'e Expr>) -> ValueKinds {
        for operand in operands {
            self.fit(operand, ValueKinds::NUMBER, "arithmetic takes");
        }
        ValueKinds::NUMBER
    }

    fn comparison(&mut self, operator: Binary, left: ValueKinds, right: ValueKinds, at: Span) {
        let both = |kind| left.overlaps(kind) && right.overlaps(kind);
        let fault = if operator.orders() && !both(ValueKinds::NUMBER) && !both(ValueKinds::STRING) {
            Diagnostic::error(format!("cannot compare {left} with {right}"))
        } else if !left.overlaps(right) && left != ValueKinds::NIL && right != ValueKinds::NIL {
            Diagnostic::warning(format!("{left} is never equal to {right}"))
        } else {
            return;
        };
        self.report.add(fault.at(at).help("compare two numbers, or two strings"));
    }

    fn variable(&mut self, name: &str, at: Span) -> ValueKinds {
        let script = self.script;
        if let Some(command) = self.within
            && let Some(index) = command.parameter(name)
        {
            return command.parameters[index].kinds;
        }
        let Some(rule) = script.variables.get(name) else {
            let known = script.variables.keys().map(String::as_str);
            let cure = format!("add `var {name}` above, or to config.fui");
            self.unknown(format!("the variable `{name}` is not declared"), name, at, known, cure);
            return ValueKinds::ANY;
        };
        if self.within.is_none() && !self.declared.contains(name) {
            let warning = Diagnostic::warning(format!("`{name}` is used before it is declared")).at(at);
            self.report.add_once(warning.help(format!("move `var {name}` above this line")));
        }
        rule.kinds
    }

    fn call(&mut self, name: &str, arguments: &[Expr], at: Span) -> ValueKinds {
        let script = self.script;
        match (script.callee(name), script.commands.get(name)) {
            (Callee::MinOrMax(_), _) => {
                self.count(name, arguments, 1, usize::MAX, at);
                self.arithmetic(arguments)
            }
            (_, Some(command)) => {
                let wanted: Vec<_> = command.parameters.iter().map(|parameter| parameter.kinds).collect();
                let fixed = &wanted[..wanted.len() - usize::from(command.variadic)];
                let least = fixed.iter().rposition(|kinds| !kinds.overlaps(ValueKinds::NIL)).map_or(0, |last| last + 1);
                self.count(name, arguments, least, if command.variadic { usize::MAX } else { wanted.len() }, at);
                self.arguments(name, arguments, &wanted, wanted.last().filter(|_| command.variadic));
                command.returns.unwrap_or(ValueKinds::ANY)
            }
            (Callee::Stage(verb), None) => {
                let (least, wanted) = verb.parameters();
                self.count(name, arguments, least, usize::MAX, at);
                self.arguments(name, arguments, wanted, None);
                ValueKinds::NIL
            }
            _ => {
                let known = script.commands.keys().map(String::as_str).chain(VERBS.map(|(name, _)| name));
                let cure = format!("define it with `command {name}()`, or `declare` it as the game's");
                self.unknown(format!("the command `{name}` is unknown, so an episode skips it"), name, at, known, cure);
                self.arguments(name, arguments, &[], None);
                ValueKinds::ANY
            }
        }
    }

    fn count(&mut self, name: &str, arguments: &[Expr], least: usize, most: usize, at: Span) {
        let given = arguments.len();
        let (bound, limit) = if given < least { ("at least", least) } else { ("at most", most) };
        if !(least..=most).contains(&given) {
            let plural = if limit == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {bound} {limit} argument{plural}, but is given {given}");
            let help = if given < least { "add what is missing" } else { "put quotes around words that go together" };
            self.report.add(Diagnostic::error(message).at(at).help(help));
        }
    }

    fn arguments(&mut self, name: &str, arguments: &[Expr], wanted: &[ValueKinds], further: Option<&ValueKinds>) {
        for (index, argument) in arguments.iter().enumerate() {
            let kinds = wanted.get(index).or(further).copied().unwrap_or(ValueKinds::ANY);
            self.fit(argument, kinds, &format!("`{name}` takes"));
        }
    }

    fn unknown(&mut self, message: String, name: &str, at: Span, known: impl Iterator<Item = &'s str>, cure: String) {
        if self.unknown.insert(message.clone()) {
            let near = (self.unknown.len() <= MOST_HINTS).then(|| nearest(name, known)).flatten();
            let help =
                near.map_or_else(|| cure.clone(), |near| format!("if you mean `{near}`, write that; else {cure}"));
            self.report.add(Diagnostic::warning(message).at(at).help(help));
        }
    }
}
