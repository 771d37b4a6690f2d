//! Turns a manuscript into a story's steps.

use std::collections::HashMap;

use super::direct::ScreenDirection;
use super::identifiers::{Identifiers, RETURNED};
use super::raw;
use super::syntax::{Choice, Manuscript, Statement, StatementKind, Term};
use crate::base::report::{Diagnostic, Report, Span, nearest};
use crate::model::cue::Name;
use crate::script::Options;
use crate::script::branch::{CompiledStory, Compiler, JumpLabel, MOST_HINTS, Op};
use crate::script::expr::{Dialect, Expr, Value};

/// The story, unless a jump or an expression in it cannot be followed.
pub fn compile<'m>(
    manuscript: &'m Manuscript,
    options: &Options,
    report: &mut Report,
) -> Option<CompiledStory<ScreenDirection<'m>>> {
    let identifiers = Identifiers::of(manuscript, report);
    if !identifiers.broken_jumps.is_empty() {
        for error in identifiers.broken_jumps {
            report.add(error);
        }
        return None;
    }
    let mut story = CompiledStory::new(Dialect::Python);
    let flags = identifiers.set.iter().chain(identifiers.unset.keys()).map(|&name| (name, Value::Bool(false)));
    for (name, first) in identifiers.characters.iter().map(|&name| (name, Value::Text(name.into()))).chain(flags) {
        let slot = story.variables.slot(name);
        story.variables.at(slot).first = first;
    }

    warn_of_unset(&identifiers, options, report);
    let mut section_labels = HashMap::new();
    for &name in identifiers.sections.keys() {
        section_labels.insert(name, SectionLabels { jumped: story.named_label(name), called: story.named_label(name) });
    }
    let mut steps = StepWriter { manuscript, identifiers: &identifiers, story, report, section_labels, is_valid: true };
    steps.block(&manuscript.body);
    steps.is_valid.then_some(steps.story)
}

/// Warns of each variable that is read, but that neither the manuscript nor `--set` gives a value.
fn warn_of_unset(identifiers: &Identifiers, options: &Options, report: &mut Report) {
    let never_given = identifiers.unset.iter().filter(|(name, _)| options.set.iter().all(|(given, _)| given != *name));
    for (name, at) in never_given.take(MOST_HINTS + 1) {
        let cure = format!("set it, or give it with `--set {name}=ON`");
        let whole = identifiers.set.iter().find(|id| id.split('-').any(|part| part == *name));
        let help = match (whole, nearest(name, identifiers.set.iter().copied())) {
            (Some(id), _) => format!("a raw expression writes `{id}` as `{}`; else {cure}", id.replace('-', "_")),
            (_, Some(near)) => format!("if you mean `{near}`, write that; else {cure}"),
            _ => cure,
        };
        report.add(Diagnostic::warning(format!("nothing sets `{name}`, so it is always OFF")).at(*at).help(help));
    }
}

#[derive(Clone, Copy)]
struct SectionLabels {
    /// Where a jump lands. The steps from here give the parameters their defaults.
    jumped: JumpLabel,
    /// Where a call lands, after those steps.
    called: JumpLabel,
}

struct StepWriter<'m, 's> {
    manuscript: &'m Manuscript,
    identifiers: &'s Identifiers<'m>,
    story: CompiledStory<ScreenDirection<'m>>,
    report: &'s mut Report,
    section_labels: HashMap<&'m str, SectionLabels>,
    is_valid: bool,
}

impl<'m> StepWriter<'m, '_> {
    fn fault(&mut self, error: Diagnostic) {
        self.is_valid = false;
        self.report.add(error);
    }

    fn block(&mut self, body: &'m [Statement]) {
        for Statement { at, kind } in body {
            match kind {
                StatementKind::Section(name, parameters) => {
                    let SectionLabels { jumped, called } = self.section_labels[name.text.as_str()];
                    self.story.place(jumped);
                    for (parameter, default) in parameters {
                        if let Some(default) = default {
                            self.set(parameter, default);
                        }
                    }
                    self.story.place(called);
                }
                StatementKind::Python(_) => {
                    let warning = Diagnostic::warning("Python is never run, so this block is skipped").at(*at);
                    self.report.add(warning.help("set variables with `Var` and `Flag`, or with --set"));
                }
                StatementKind::Description(_) | StatementKind::Dialog(_) | StatementKind::Verbatim(_) => {}
                // Writers close a section with `(End)` also after a jump, so it is never counted as unreached.
                StatementKind::End(None) => self.statement(kind, *at),
                _ => {
                    self.story.statement(*at);
                    self.statement(kind, *at);
                }
            }
        }
    }

    fn statement(&mut self, kind: &'m StatementKind, at: Span) {
        match kind {
            StatementKind::Direct(directive) => {
                let parameter = directive.actor().filter(|actor| self.identifiers.is_parameter(actor));
                if let Some(actor) = parameter {
                    self.load(&actor.name.text, actor.name.at);
                }
                let direction = ScreenDirection { directive, cast: &self.manuscript.cast };
                self.story.add(Op::Direct(direction, usize::from(parameter.is_some())), at);
            }
            StatementKind::Choice { title, choices } => self.choice(title.clone(), choices, at),
            StatementKind::Set(name, value) => self.set(name, value),
            StatementKind::Goto(section) => self.go_to(section),
            StatementKind::Execute(section, arguments) => self.execute(section, arguments, at),
            StatementKind::End(value) => {
                self.term_or(value.as_ref(), Value::Nil, at);
                self.story.add(Op::Return, at);
            }
            StatementKind::While(condition, body) => {
                let again = self.story.label();
                self.story.place(again);
                self.term(condition);
                self.only_if(at, again, |this| this.block(body));
            }
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise, at, Self::term, Self::block),
            StatementKind::Section(..)
            | StatementKind::Python(_)
            | StatementKind::Description(_)
            | StatementKind::Comment(_)
            | StatementKind::Dialog(_)
            | StatementKind::Verbatim(_) => {}
        }
    }

    fn term(&mut self, term: &Term) {
        match &term.expr {
            Ok(expr) => self.value(expr),
            Err(error) => self.fault((**error).clone()),
        }
    }

    fn term_or(&mut self, term: Option<&Term>, fallback: Value, at: Span) {
        match term {
            Some(term) => self.term(term),
            None => self.story.add(Op::Push(fallback), at),
        }
    }

    fn set(&mut self, name: &Name, value: &Term) {
        self.term(value);
        let slot = self.story.variables.slot(&name.text);
        self.story.add(Op::Store(slot), name.at);
    }

    fn go_to(&mut self, section: &Name) {
        self.story.add(Op::Jump(self.section_labels[section.text.as_str()].jumped), section.at);
    }

    fn choice(&mut self, prompt: Option<String>, choices: &[Choice], at: Span) {
        for choice in choices {
            self.term_or(choice.condition.as_ref(), Value::Bool(true), at);
        }
        let texts = choices.iter().map(|choice| choice.text.clone()).collect();
        self.menu(prompt, texts, at, |this, index| {
            this.story.statement(choices[index].at);
            for (name, value) in &choices[index].sets {
                this.set(name, value);
            }
            this.go_to(&choices[index].section);
        });
    }

    fn execute(&mut self, section: &Name, arguments: &[(Option<Name>, Term)], at: Span) {
        let parameters = self.identifiers.sections[section.text.as_str()];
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
        self.story.add(Op::Call(self.section_labels[section.text.as_str()].called, slots), at);
        let returned = self.story.variables.slot(RETURNED);
        self.story.add(Op::Store(returned), at);
    }
}

impl<'m> Compiler for StepWriter<'m, '_> {
    type Direction = ScreenDirection<'m>;

    fn story(&mut self) -> &mut CompiledStory<ScreenDirection<'m>> {
        &mut self.story
    }

    fn load(&mut self, name: &str, at: Span) {
        let slot = self.story.variables.slot(self.identifiers.spelling(name));
        self.story.add(Op::Load(slot), at);
    }

    fn call(&mut self, name: &str, _: &[Expr], at: Span) {
        self.fault(Diagnostic::error(format!("a raw expression cannot call `{name}`")).at(at).help(raw::LIMITS));
    }
}
