//! Turns a manuscript into a story's steps.

use std::collections::HashMap;

use super::direct::Order;
use super::raw;
use super::survey::{RETURNED, Survey};
use super::syntax::{Choice, Kind, Manuscript, Statement, Term};
use crate::base::report::{Diagnostic, Report, Span, nearest};
use crate::model::cue::Name;
use crate::script::Options;
use crate::script::branch::{Compiler, Label, MOST_HINTS, Op, Story};
use crate::script::expr::{Dialect, Expr, Value};

/// The story, unless a jump or an expression in it cannot be followed.
pub fn compile<'m>(manuscript: &'m Manuscript, options: &Options, report: &mut Report) -> Option<Story<Order<'m>>> {
    let survey = Survey::of(manuscript, report);
    if !survey.broken_jumps.is_empty() {
        survey.broken_jumps.into_iter().for_each(|error| report.add(error));
        return None;
    }
    let mut story = Story::new(Dialect::Python);
    let flags = survey.set.iter().chain(survey.unset.keys()).map(|&name| (name, Value::Bool(false)));
    for (name, first) in survey.characters.iter().map(|&name| (name, Value::Text(name.into()))).chain(flags) {
        let slot = story.variables.slot(name);
        story.variables.at(slot).first = first;
    }
    let never_given = survey.unset.iter().filter(|(name, _)| options.set.iter().all(|(given, _)| given != *name));
    for (name, at) in never_given.take(MOST_HINTS + 1) {
        let cure = format!("set it, or give it with `--set {name}=ON`");
        let whole = survey.set.iter().find(|id| id.split('-').any(|part| part == *name));
        let help = match (whole, nearest(name, survey.set.iter().copied())) {
            (Some(id), _) => format!("a raw expression writes `{id}` as `{}`; else {cure}", id.replace('-', "_")),
            (_, Some(near)) => format!("if you mean `{near}`, write that; else {cure}"),
            _ => cure,
        };
        report.add(Diagnostic::warning(format!("nothing sets `{name}`, so it is always OFF")).at(*at).help(help));
    }
    let entrances = survey.sections.keys().map(|&name| (name, [story.named_label(name), story.named_label(name)]));
    let entrances = entrances.collect();
    let mut steps = Steps { manuscript, survey: &survey, story, report, entrances, is_whole: true };
    steps.block(&manuscript.body);
    steps.is_whole.then_some(steps.story)
}

struct Steps<'m, 's> {
    manuscript: &'m Manuscript,
    survey: &'s Survey<'m>,
    story: Story<Order<'m>>,
    report: &'s mut Report,
    /// For each section: where a jump lands, which gives the parameters their defaults, and where a call does.
    entrances: HashMap<&'m str, [Label; 2]>,
    is_whole: bool,
}

impl<'m> Steps<'m, '_> {
    fn fault(&mut self, error: Diagnostic) {
        self.is_whole = false;
        self.report.add(error);
    }

    fn block(&mut self, body: &'m [Statement]) {
        for Statement { at, kind } in body {
            match kind {
                Kind::Section(name, parameters) => {
                    let [jumped, called] = self.entrances[name.text.as_str()];
                    self.story.place(jumped);
                    for (parameter, default) in parameters {
                        default.iter().for_each(|default| self.set(parameter, default));
                    }
                    self.story.place(called);
                }
                Kind::Python(_) => {
                    let warning = Diagnostic::warning("Python is never run, so this block is skipped").at(*at);
                    self.report.add(warning.help("set variables with `Var` and `Flag`, or with --set"));
                }
                Kind::Description(_) | Kind::Dialog(_) | Kind::Verbatim(_) => {}
                // Writers close a section with `(End)` also after a jump, so it is never counted as unreached.
                Kind::End(None) => self.statement(kind, *at),
                _ => {
                    self.story.statement(*at);
                    self.statement(kind, *at);
                }
            }
        }
    }

    fn statement(&mut self, kind: &'m Kind, at: Span) {
        match kind {
            Kind::Direct(directive) => {
                let parameter = directive.actor().filter(|actor| self.survey.is_parameter(actor));
                parameter.iter().for_each(|actor| self.load(&actor.name.text, actor.name.at));
                let order = Order { directive, cast: &self.manuscript.cast };
                self.story.add(Op::Direct(order, parameter.iter().len()), at);
            }
            Kind::Choice { title, choices } => self.choice(title.clone(), choices, at),
            Kind::Set(name, value) => self.set(name, value),
            Kind::Goto(section) => self.go_to(section),
            Kind::Execute(section, arguments) => self.execute(section, arguments, at),
            Kind::End(value) => {
                self.term_or(value.as_ref(), Value::Nil, at);
                self.story.add(Op::Return, at);
            }
            Kind::While(condition, body) => {
                let again = self.story.label();
                self.story.place(again);
                self.term(condition);
                self.only_if(at, again, |this| this.block(body));
            }
            Kind::If { arms, otherwise } => self.conditional(arms, otherwise, at, Self::term, Self::block),
            Kind::Section(..) | Kind::Python(_) | Kind::Description(_) | Kind::Dialog(_) | Kind::Verbatim(_) => {}
        }
    }

    fn term(&mut self, term: &Term) {
        match &term.expr {
            Ok(expr) => self.value(expr),
            Err(error) => self.fault((**error).clone()),
        }
    }

    fn term_or(&mut self, term: Option<&Term>, unsaid: Value, at: Span) {
        match term {
            Some(term) => self.term(term),
            None => self.story.add(Op::Push(unsaid), at),
        }
    }

    fn set(&mut self, name: &Name, value: &Term) {
        self.term(value);
        let slot = self.story.variables.slot(&name.text);
        self.story.add(Op::Store(slot), name.at);
    }

    fn go_to(&mut self, section: &Name) {
        self.story.add(Op::Jump(self.entrances[section.text.as_str()][0]), section.at);
    }

    fn choice(&mut self, prompt: Option<String>, choices: &[Choice], at: Span) {
        choices.iter().for_each(|choice| self.term_or(choice.condition.as_ref(), Value::Bool(true), at));
        let texts = choices.iter().map(|choice| choice.text.clone()).collect();
        self.menu(prompt, texts, at, |this, index| {
            this.story.statement(choices[index].at);
            choices[index].sets.iter().for_each(|(name, value)| this.set(name, value));
            this.go_to(&choices[index].section);
        });
    }

    fn execute(&mut self, section: &Name, arguments: &[(Option<Name>, Term)], at: Span) {
        let parameters = self.survey.sections[section.text.as_str()];
        let names: Vec<_> = parameters.iter().map(|(name, _)| name.text.as_str()).collect();
        let takes = match names.join("`, `") {
            list if list.is_empty() => format!("`{}` takes no parameters", section.text),
            list => format!("`{}` takes `{list}`", section.text),
        };
        let mut given = vec![None; names.len()];
        let mut positions = 0..;
        for (keyword, value) in arguments {
            let named = |keyword: &Name| names.iter().position(|name| *name == keyword.text);
            let index = keyword.as_ref().map_or_else(|| positions.next(), named);
            let problem = match (index.and_then(|index| given.get_mut(index)), keyword) {
                (Some(place @ None), _) => {
                    *place = Some(value);
                    continue;
                }
                (Some(_), _) => "one parameter is given two values".to_owned(),
                (None, Some(keyword)) => format!("there is no parameter `{}`", keyword.text),
                (None, None) => "there are more values than parameters".to_owned(),
            };
            return self.fault(Diagnostic::error(problem).at(at).help(takes));
        }
        for ((name, default), value) in parameters.iter().zip(given) {
            let Some(value) = value.or(default.as_ref()) else {
                let error = Diagnostic::error(format!("the parameter `{}` is given no value", name.text));
                return self.fault(error.at(at).help(takes));
            };
            self.term(value);
        }
        let slots = names.iter().map(|name| self.story.variables.slot(name)).collect();
        self.story.add(Op::Call(self.entrances[section.text.as_str()][1], slots), at);
        let returned = self.story.variables.slot(RETURNED);
        self.story.add(Op::Store(returned), at);
    }
}

impl<'m> Compiler for Steps<'m, '_> {
    type Direction = Order<'m>;

    fn story(&mut self) -> &mut Story<Order<'m>> {
        &mut self.story
    }

    fn load(&mut self, name: &str, at: Span) {
        let slot = self.story.variables.slot(self.survey.spelling(name));
        self.story.add(Op::Load(slot), at);
    }

    fn call(&mut self, name: &str, _: &[Expr], at: Span) {
        self.fault(Diagnostic::error(format!("a raw expression cannot call `{name}`")).at(at).help(raw::LIMITS));
    }
}
