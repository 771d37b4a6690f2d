//! Turns a Fuior tree into a story's steps.

use std::collections::HashMap;

use super::direct::Order;
use super::syntax::{Callee, Command, Kind, Script, Statement};
use crate::base::report::{Diagnostic, Report, Span};
use crate::script::branch::{Compiler, Kinds, Label, Op, Slot, Story};
use crate::script::expr::{Dialect, Expr, Unary, Value};

pub fn compile<'s>(script: &'s Script, report: &mut Report) -> Story<Order<'s>> {
    let mut story = Story::new(Dialect::Lua);
    for (name, rule) in &script.variables {
        let slot = story.variables.slot(name);
        story.variables.at(slot).rule = rule.clone();
    }
    let mut routines = HashMap::new();
    for (name, command, _) in script.defined() {
        let slots = command.parameters.iter().map(|(parameter, kinds)| {
            let slot = story.variables.private(parameter);
            story.variables.at(slot).rule.kinds = *kinds;
            slot
        });
        let slots = slots.collect();
        routines.insert(name, (story.named_label(name), slots));
    }
    let end = story.label();
    let mut steps = Steps { script, story, report, routines, within: None };
    steps.block(&script.body);
    steps.story.add(Op::Jump(end), Span::default());
    for (name, command, body) in script.defined() {
        steps.within = Some((name, command));
        steps.story.place(steps.routines[name].0);
        steps.block(body);
        steps.story.add(Op::Push(Value::Nil), command.at);
        steps.story.add(Op::Return, command.at);
    }
    steps.story.place(end);
    steps.story
}

struct Steps<'s, 'r> {
    script: &'s Script,
    story: Story<Order<'s>>,
    report: &'r mut Report,
    /// Where each command starts, and its parameters.
    routines: HashMap<&'s str, (Label, Vec<Slot>)>,
    within: Option<(&'s str, &'s Command)>,
}

impl<'s> Steps<'s, '_> {
    fn block(&mut self, body: &'s [Statement]) {
        for Statement { at, kind } in body {
            self.begin(*at);
            self.statement(kind, *at);
        }
    }

    /// A shared command that this script has no use for is not one of its unreached lines.
    fn begin(&mut self, at: Span) {
        if !self.within.is_some_and(|(_, command)| command.shared) {
            self.story.statement(at);
        }
    }

    fn statement(&mut self, kind: &'s Kind, at: Span) {
        match kind {
            Kind::Say(line) => self.story.add(Op::Direct(Order::Say(line), 0), at),
            Kind::Assign(name, value) | Kind::Var { name, value, .. } => {
                self.value(value);
                let slot = self.slot(&name.text);
                let op =
                    if let Kind::Var { keeps, .. } = *kind { Op::Declare { slot, keeps } } else { Op::Store(slot) };
                self.story.add(op, at);
            }
            Kind::Command(name, arguments) => {
                self.invoke(&name.text, arguments, at);
                self.story.add(Op::Drop, at);
            }
            Kind::If { arms, otherwise } => self.conditional(arms, otherwise, at, Self::value, Self::block),
            Kind::Choose(choices) => {
                choices.iter().for_each(|choice| self.value(&choice.condition));
                self.menu(None, choices.iter().map(|choice| choice.text.clone()).collect(), at, |this, index| {
                    this.begin(choices[index].at);
                    this.block(&choices[index].body);
                });
            }
            Kind::Return(value) => {
                self.value(value);
                self.story.add(Op::Return, at);
            }
        }
    }

    fn slot(&mut self, name: &str) -> Slot {
        let parameter = self.within.and_then(|(own, command)| Some(self.routines[own].1[command.parameter(name)?]));
        parameter.unwrap_or_else(|| self.story.variables.slot(name))
    }

    /// Adds steps that run a command and leave its result.
    fn invoke(&mut self, name: &str, arguments: &[Expr], at: Span) {
        let callee = self.script.callee(name);
        let kept = match callee {
            Callee::Defined(command) => command.parameters.len(),
            Callee::Game(_) => 0,
            Callee::Stage(_) | Callee::Extreme(_) => usize::MAX,
        };
        for (index, argument) in arguments.iter().enumerate() {
            self.value(argument);
            if index >= kept {
                self.story.add(Op::Drop, at);
            } else if let Callee::Extreme(comparison) = callee {
                self.story.add(Op::Unary(Unary::Plus), argument.at);
                if index > 0 {
                    self.story.add(Op::Prefer(comparison), at);
                }
            }
        }
        match callee {
            Callee::Defined(_) => {
                (arguments.len()..kept).for_each(|_| self.story.add(Op::Push(Value::Nil), at));
                let (label, parameters) = self.routines[name].clone();
                self.story.add(Op::Call(label, parameters), at);
            }
            Callee::Stage(verb) => {
                let places = arguments.iter().map(|argument| argument.at).collect();
                self.story.add(Op::Direct(Order::Stage(verb, places), arguments.len()), at);
                self.story.add(Op::Push(Value::Nil), at);
            }
            Callee::Extreme(_) if arguments.is_empty() => self.story.add(Op::Push(Value::Nil), at),
            Callee::Extreme(_) => {}
            Callee::Game(declared) => self.story.add(Op::Push(stand_in(declared)), at),
        }
    }
}

/// What a command of the game's gives without the game.
fn stand_in(declared: Option<&Command>) -> Value {
    declared.and_then(|command| command.returns).map(Kinds::blank).unwrap_or_default()
}

impl<'s> Compiler for Steps<'s, '_> {
    type Direction = Order<'s>;

    fn story(&mut self) -> &mut Story<Order<'s>> {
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
