//! Reads Fuior line by line into statements and blocks. A faulty line is reported and the next one is read.

use super::syntax::{Callee, Choice, Command, FuiorScript, SpokenLine, Statement, StatementKind};
use super::tokens::{self, GRAMMAR, constant, eat, finish, is_at_line_end, last_expression};
use crate::base::report::{Diagnostic, Report, Span};
use crate::model::cue::Name;
use crate::script::branch::{DEEPEST_BLOCK, ValueKinds, nested_too_deep};
use crate::script::cursor::{Cursor, is_word};
use crate::script::expr::{Binary, Expr, Node, Value};
use crate::script::source::Source;

/// Adds a file to the script. Of a configuration, only the declarations are added.
pub fn parse(source: &Source, is_config: bool, script: &mut FuiorScript, report: &mut Report) {
    let file = Cursor::new(source.id, &source.text);
    let mut parser = Parser { file, is_config, script, report, depth: 0, gave_up: false };
    loop {
        let (body, closer) = parser.block();
        for statement in body {
            if !is_config || matches!(statement.kind, StatementKind::Var { .. }) {
                parser.script.body.push(statement);
            } else {
                let warning = Diagnostic::warning("only declarations are read from `config.fui`").at(statement.at);
                parser.report.add_once(warning.help("move this to a script"));
            }
        }
        let Some(closer) = closer else { return };
        parser.stray(&closer);
    }
}

/// A line that ends a block: `end`, `else`, `elseif` or an option's `*`.
struct Closer<'a> {
    word: &'static str,
    at: Span,
    rest: Cursor<'a>,
}

struct Parser<'a, 'p> {
    file: Cursor<'a>,
    is_config: bool,
    script: &'p mut FuiorScript,
    report: &'p mut Report,
    depth: usize,
    gave_up: bool,
}

impl<'a> Parser<'a, '_> {
    fn fault(&mut self, error: Diagnostic) {
        if !self.gave_up {
            self.report.add(error);
        }
    }

    fn reported<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.fault(error)).ok()
    }

    fn stray(&mut self, closer: &Closer) {
        let (opener, help) = match closer.word {
            "*" => ("`choose`", "put `choose` above the options, and close any `if` inside one with `end`"),
            "end" => ("`if`, `choose` or `command`", "remove it"),
            _ => ("`if`", "an `if` has any number of `elseif`, then one `else` at most, then `end`"),
        };
        self.fault(
            Diagnostic::error(format!("this `{}` belongs to no {opener}", closer.word)).at(closer.at).help(help),
        );
    }

    fn block(&mut self) -> (Vec<Statement>, Option<Closer<'a>>) {
        let mut body = Vec::new();
        loop {
            self.file.skip_space("#");
            if self.file.is_done() || self.gave_up || self.report.is_full() {
                return (body, None);
            }
            let at = self.file.take_line().1;
            let mut line = self.file.within(at);
            if let Some(said) = text_statement(line) {
                body.push(Statement { at, kind: StatementKind::Say(said) });
            } else if let Some(word) = ["end", "elseif", "else", "*"].into_iter().find(|word| line.eat_word(word)) {
                let word = if word == "else" && eat(&mut line, "if") { "elseif" } else { word };
                return (body, Some(Closer { word, at, rest: line }));
            } else {
                let kind = self.statement(&mut line, at);
                body.extend(self.reported(kind).flatten().map(|kind| Statement { at, kind }));
            }
        }
    }

    /// The body of what opens at `at`, up to its `end` or to one of the closers in `parts`, which is returned.
    fn part(&mut self, at: Span, parts: &[&str]) -> (Vec<Statement>, Option<Closer<'a>>) {
        self.depth += 1;
        if self.depth > DEEPEST_BLOCK {
            self.fault(nested_too_deep(at));
            self.gave_up = true;
        }
        let mut body = Vec::new();
        let next = loop {
            let (more, closer) = self.block();
            body.extend(more);
            match closer {
                Some(closer) if parts.contains(&closer.word) => break Some(closer),
                Some(mut closer) if closer.word == "end" => {
                    self.reported(finish(&mut closer.rest));
                    break None;
                }
                Some(closer) => self.stray(&closer),
                None => {
                    self.fault(Diagnostic::error("this block has no `end`").at(at).help("add a line `end` after it"));
                    break None;
                }
            }
        };
        self.depth -= 1;
        (body, next)
    }

    fn statement(&mut self, line: &mut Cursor<'a>, at: Span) -> Result<Option<StatementKind>, Diagnostic> {
        let name = tokens::name(line, "a statement")
            .map_err(|error| error.help("write `name: words`, `name = value`, or a command and its arguments"))?;
        Ok(Some(match name.text.as_str() {
            "if" => self.conditional(line, at),
            "choose" => self.choose(line, at),
            "var" => self.variable(line)?,
            "return" if is_at_line_end(line) => StatementKind::Return(constant(Value::Nil, at)),
            "return" => StatementKind::Return(last_expression(line)?),
            "command" | "declare" => return self.command(line, at, name.text == "command").map(|()| None),
            _ => self.assignment_or_command(name, line, at)?,
        }))
    }

    fn conditional(&mut self, line: &mut Cursor<'a>, at: Span) -> StatementKind {
        let mut arms = Vec::new();
        let mut header = *line;
        loop {
            let condition = self.reported(last_expression(&mut header)).unwrap_or(constant(Value::Nil, at));
            let (body, closer) = self.part(at, &["elseif", "else"]);
            arms.push((condition, body));
            match closer {
                Some(closer) if closer.word == "elseif" => header = closer.rest,
                Some(mut closer) => {
                    self.reported(finish(&mut closer.rest));
                    return StatementKind::If { arms, otherwise: self.part(at, &[]).0 };
                }
                None => return StatementKind::If { arms, otherwise: Vec::new() },
            }
        }
    }

    fn choose(&mut self, line: &mut Cursor, at: Span) -> StatementKind {
        self.reported(finish(line));
        let (before, mut next) = self.part(at, &["*"]);
        if !before.is_empty() || next.is_none() {
            let error = Diagnostic::error("a `choose` has to start with an option").help("write one as `* Its text`");
            self.fault(error.at(before.first().map_or(at, |first| first.at)));
        }
        let mut choices = Vec::new();
        while let Some(closer) = next {
            let heading = self.reported(option(closer.rest, closer.at));
            let body;
            (body, next) = self.part(at, &["*"]);
            choices.extend(heading.map(|(condition, text)| Choice { at: closer.at, condition, text, body }));
        }
        StatementKind::Choose(choices)
    }

    fn variable(&mut self, line: &mut Cursor) -> Result<StatementKind, Diagnostic> {
        let name = tokens::name(line, "a variable's name")?;
        let rule = self.script.variables.entry(name.text.clone()).or_default();
        match tokens::annotation(line, self.report)? {
            Some(kinds) if rule.kinds != ValueKinds::ANY && rule.kinds != kinds => {
                let error = Diagnostic::error(format!("`{}` is already declared as {}", name.text, rule.kinds));
                return Err(error.at(name.at).help("give it one type, or give this variable another name"));
            }
            kinds => rule.kinds = kinds.unwrap_or(rule.kinds),
        }
        tokens::decorators(line, rule, self.report)?;
        if eat(line, "=") {
            return Ok(StatementKind::Var {
                value: last_expression(line)?,
                name,
                keeps: self.is_config && self.depth == 0,
            });
        }
        finish(line)?;
        Ok(StatementKind::Var { value: constant(rule.kinds.blank(), name.at), name, keeps: true })
    }

    fn command(&mut self, line: &mut Cursor, at: Span, has_body: bool) -> Result<(), Diagnostic> {
        let heading = tokens::name(line, "a command's name").and_then(|name| {
            let parameters = tokens::parameters(line, self.report)?;
            let returns = tokens::annotation(line, self.report)?;
            finish(line).map(|()| (name, parameters, returns))
        });
        let body = has_body.then(|| self.part(at, &[]).0);
        let (name, (parameters, variadic), returns) = heading?;
        if let Callee::Defined(earlier) = self.script.callee(&name.text) {
            let file = self.report.sources.path(earlier.at.source);
            let line = self.report.sources.line(earlier.at);
            let error = Diagnostic::error(format!("the command `{}` is defined twice", name.text)).at(name.at);
            let error = error.help(format!("rename it, or the one at {}:{line}", file.display()));
            return if has_body { Err(error) } else { Ok(()) };
        }
        let variadic = variadic && !has_body;
        let command = Command { at, parameters, variadic, returns, body, shared: self.is_config };
        self.script.commands.insert(name.text, command);
        Ok(())
    }

    fn assignment_or_command(&self, name: Name, line: &mut Cursor, at: Span) -> Result<StatementKind, Diagnostic> {
        if eat(line, "=") {
            return Ok(StatementKind::Assign(name, last_expression(line)?));
        }
        let is_variable = self.script.variables.contains_key(&name.text);
        let is_command = !matches!(self.script.callee(&name.text), Callee::Game(None));
        let mut change = *line;
        let signs = [("+=", Binary::Add), ("+", Binary::Add), ("-=", Binary::Subtract), ("-", Binary::Subtract)];
        if let Some((_, operator)) = signs.into_iter().find(|(sign, _)| change.eat(sign))
            && (is_variable || !is_command)
        {
            // `tilt -5 3` can only be a command, although it starts as a decrement does.
            let may_be_argument = !is_variable && line.rest()[1..].starts_with(|next: char| next.is_ascii_digit());
            match last_expression(&mut change) {
                Ok(amount) => {
                    let old = Expr { at: name.at, node: Node::Variable(name.text.clone()) };
                    return Ok(StatementKind::Assign(
                        name,
                        Expr { at, node: Node::Binary(operator, old.into(), amount.into()) },
                    ));
                }
                Err(error) if !may_be_argument => return Err(error),
                Err(_) => {}
            }
        }
        let arguments = if eat(line, "(") {
            let arguments = tokens::list(line, |line| GRAMMAR.parse(line))?;
            finish(line).map(|()| arguments)?
        } else {
            tokens::arguments(line)?
        };
        let is_defined = matches!(self.script.callee(&name.text), Callee::Defined(_));
        if is_defined || !matches!(name.text.as_str(), "set" | "unset") {
            return Ok(StatementKind::Command(name, arguments));
        }
        switch(&name, &arguments)
    }
}

/// `set flag`, `set name value` or `unset flag`.
fn switch(verb: &Name, arguments: &[Expr]) -> Result<StatementKind, Diagnostic> {
    let (variable, value) = match (verb.text.as_str(), arguments) {
        (_, [variable]) => (Some(variable), constant(Value::Bool(verb.text == "set"), verb.at)),
        ("set", [variable, value]) => (Some(variable), value.clone()),
        _ => (None, constant(Value::Nil, verb.at)),
    };
    match variable {
        Some(Expr { at, node: Node::Literal(Value::Text(name)) }) => {
            Ok(StatementKind::Assign(Name::new(&**name, *at), value))
        }
        _ => Err(Diagnostic::error(format!("`{}` takes the name of one variable", verb.text))
            .at(verb.at)
            .help(format!("write `{} door_open`", verb.text))),
    }
}

/// `who: [animation] words`. Brackets that hold more than a name are part of the words.
fn text_statement(mut line: Cursor) -> Option<SpokenLine> {
    let in_name = |next| is_word(next) || matches!(next, '-' | '.');
    let (who, who_at) = line.take_while(in_name);
    if !who.starts_with(is_word) || !eat(&mut line, ":") {
        return None;
    }
    // As a silent look, `else:` would let both arms of its `if` play.
    if matches!(who, "else" | "choose" | "end") && is_at_line_end(&mut { line }) {
        return None;
    }
    let mut tagged = line;
    let mut animation = None;
    if eat(&mut tagged, "[") {
        tagged.skip_blanks();
        let (name, at) = tagged.take_while(in_name);
        if name.starts_with(|first: char| is_word(first) && !first.is_ascii_digit()) && eat(&mut tagged, "]") {
            line = tagged;
            animation = Some(Name::new(name, at));
        }
    }
    Some(SpokenLine { who: Name::new(who, who_at), animation, text: line.take_line().0.to_owned() })
}

/// The condition and the text of an option. Brackets with nothing after them are its text.
fn option(mut line: Cursor, at: Span) -> Result<(Expr, String), Diagnostic> {
    let mut condition = constant(Value::Bool(true), at);
    let is_all_brackets = line.rest().find(']').is_some_and(|close| close + 1 == line.rest().len());
    if !is_all_brackets && eat(&mut line, "[") {
        let read = GRAMMAR.parse(&mut line).and_then(|read| tokens::expect(&mut line, "]").map(|()| read));
        condition =
            read.map_err(|error| error.help("brackets here hold a condition; to show them, put `[true]` first"))?;
    }
    match line.take_line().0 {
        "" => Err(Diagnostic::error("this option has no text").at(at).help("write it after the `*`")),
        text => Ok((condition, text.to_owned())),
    }
}
