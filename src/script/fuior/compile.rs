//! Turns a Fuior tree into a story's steps.

use std::collections::HashMap;

use super::direct::ScreenDirection;
use super::syntax::{Callee, Command, FuiorScript, Statement, StatementKind};
use crate::base::report::{Diagnostic, Report, Span};
use crate::script::branch::{CompiledStory, Compiler, JumpLabel, Op, ValueKinds, VariableSlot};
use crate::script::expr::{Dialect, Expr, Unary, Value};

pub fn compile<'s>(script: &'s FuiorScript, report: &mut Report) -> CompiledStory<ScreenDirection<'s>> {
    let mut story = CompiledStory::new(Dialect::Lua);
    for (name, rule) in &script.variables {
        let slot = story.variables.slot(name);
        story.variables.at(slot).rule = rule.clone();
    }
    let mut routines = HashMap::new();
    for (name, command, _) in script.defined() {
        let mut parameters = Vec::new();
        for parameter in &command.parameters {
            let slot = story.variables.private(&parameter.name);
            story.variables.at(slot).rule.kinds = parameter.kinds;
            parameters.push(slot);
        }
        routines.insert(name, Routine { start: story.named_label(name), parameters });
    }
    let end = story.label();
    let mut steps = StepWriter { script, story, report, routines, within: None };
    steps.block(&script.body);
    steps.story.add(Op::Jump(end), Span::default());
    for (name, command, body) in script.defined() {
        steps.within = Some((name, command));
        steps.story.place(steps.routines[name].start);
        steps.block(body);
        steps.story.add(Op::Push(Value::Nil), command.at);
        steps.story.add(Op::Return, command.at);
    }
    steps.story.place(end);
    steps.story
}

/// A command that the script defines, as it is called.
#[derive(Clone)]
struct Routine {
    start: JumpLabel,
    parameters: Vec<VariableSlot>,
}

struct StepWriter<'s, 'r> {
    script: &'s FuiorScript,
    story: CompiledStory<ScreenDirection<'s>>,
    report: &'r mut Report,
    routines: HashMap<&'s str, Routine>,
    /// The command whose body is being compiled, with its name.
    within: Option<(&'s str, &'s Command)>,
}

impl<'s> StepWriter<'s, '_> {
    fn block(&mut self, body: &'s [Statement]) {
        for Statement { at, kind } in body {
            self.begin(*at);
            self.statement(kind, *at);
        }
    }

    /// Marks a statement for `paths`, unless it is in `config.fui`: a script need not use every shared command.
    fn begin(&mut self, at: Span) {
        if !self.within.is_some_and(|(_, command)| command.shared) {
            self.story.statement(at);
        }
    }

    fn statement(&mut self, kind: &'s StatementKind, at: Span) {
        match kind {
            StatementKind::Say(line) => self.story.add(Op::Direct(ScreenDirection::Say(line), 0), at),
            StatementKind::Assign(name, value) | StatementKind::Var { name, value, .. } => {
                self.value(value);
                let slot = self.slot(&name.text);
                let op = if let StatementKind::Var { keeps, .. } = *kind {
                    Op::Declare { slot, keeps }
                } else {
                    Op::Store(slot)
                };
                self.story.add(op, at);
            }
            StatementKind::Command(name, arguments) => {
                self.invoke(&name.text, arguments, at);
                self.story.add(Op::Drop, at);
            }
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise, at, Self::value, Self::block),
            StatementKind::Choose(choices) => {
                for choice in choices {
                    self.value(&choice.condition);
                }
                self.menu(None, choices.iter().map(|choice| choice.text.clone()).collect(), at, |this, index| {
                    this.begin(choices[index].at);
                    this.block(&choices[index].body);
                });
            }
            StatementKind::Return(value) => {
                self.value(value);
                self.story.add(Op::Return, at);
            }
        }
    }

    fn slot(&mut self, name: &str) -> VariableSlot {
        if let Some((command_name, command)) = self.within
            && let Some(index) = command.parameter(name)
        {
            return self.routines[command_name].parameters[index];
        }
        self.story.variables.slot(name)
    }

    /// Adds steps that run a command and leave its result.
    fn invoke(&mut self, name: &str, arguments: &[Expr], at: Span) {
        let callee = self.script.callee(name);
        let kept = match callee {
            Callee::Defined(command) => command.parameters.len(),
            Callee::Game(_) => 0,
            Callee::Stage(_) | Callee::MinOrMax(_) => usize::MAX,
        };
        for (index, argument) in arguments.iter().enumerate() {
            self.value(argument);
            if index >= kept {
                self.story.add(Op::Drop, at);
            } else if let Callee::MinOrMax(comparison) = callee {
                self.story.add(Op::Unary(Unary::Plus), argument.at);
                if index > 0 {
                    self.story.add(Op::Prefer(comparison), at);
                }
            }
        }
        match callee {
            Callee::Defined(_) => {
                for _ in arguments.len()..kept {
                    self.story.add(Op::Push(Value::Nil), at);
                }
                let Routine { start, parameters } = self.routines[name].clone();
                self.story.add(Op::Call(start, parameters), at);
            }
            Callee::Stage(verb) => {
                let places = arguments.iter().map(|argument| argument.at).collect();
                self.story.add(Op::Direct(ScreenDirection::Stage(verb, places), arguments.len()), at);
                self.story.add(Op::Push(Value::Nil), at);
            }
            Callee::MinOrMax(_) if arguments.is_empty() => self.story.add(Op::Push(Value::Nil), at),
            Callee::MinOrMax(_) => {}
            Callee::Game(declared) => self.story.add(Op::Push(stand_in(declared)), at),
        }
    }
}

/// The result of one of the game's own commands, which an episode cannot run.
fn stand_in(declared: Option<&Command>) -> Value {
    declared.and_then(|command| command.returns).map(ValueKinds::blank).unwrap_or_default()
}

impl<'s> Compiler for StepWriter<'s, '_> {
    type Direction = ScreenDirection<'s>;

    fn story(&mut self) -> &mut CompiledStory<ScreenDirection<'s>> {
        &mut self.story
    }

    fn load(&mut self, name: &str, at: Span) {
        let slot = self.slot(name);
        self.story.add(Op::Load(slot), at);
    }

    fn call(&mut self, name: &str, arguments: &[Expr], at: Span) {
        if let Callee::Game(declared @ Some(_)) = self.script.callee(name) {
            let given =
                if let Value::Text(_) = stand_in(declared) { "\"\"".into() } else { stand_in(declared).to_string() };
            let warning = Diagnostic::warning(format!("only the game can run `{name}`, so here it gives {given}"));
            self.report.add_once(warning.at(at).help(format!("define it with `command {name}` to decide its result")));
        }
        self.invoke(name, arguments, at);
    }
}
