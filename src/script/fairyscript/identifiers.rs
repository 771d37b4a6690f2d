//! What each identifier in a manuscript stands for. FairyScript declares nothing, so this goes by their use.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::syntax::{ActorMention, Manuscript, Statement, StatementKind, Term, every_statement};
use crate::base::report::{Diagnostic, Report, Span, nearest};
use crate::model::cue::Name;
use crate::script::branch::MOST_HINTS;
use crate::script::expr::{Expr, Node};

/// The variable that holds what the last executed section returned, under its name in Ren'Py.
pub const RETURNED: &str = "_return";

pub type Parameters = [(Name, Option<Term>)];

#[derive(Default)]
pub struct Identifiers<'m> {
    pub sections: BTreeMap<&'m str, &'m Parameters>,
    pub parameters: BTreeSet<&'m str>,
    /// The variables that something sets, parameters among them.
    pub set: BTreeSet<&'m str>,
    /// The variables that are read but never set, each with the first place that reads it.
    pub unset: BTreeMap<&'m str, Span>,
    pub characters: BTreeSet<&'m str>,
    /// Jumps that lead to no section or to two.
    pub broken_jumps: Vec<Diagnostic>,
    /// A raw expression has to write `has_key` for `has-key`.
    hyphenated: HashMap<String, &'m str>,
}

impl<'m> Identifiers<'m> {
    pub fn of(manuscript: &'m Manuscript, report: &mut Report) -> Self {
        let statements = every_statement(&manuscript.body);
        let mut identifiers = Self::default();
        // Conditions, and values that are passed on or stored.
        let mut tested = Vec::<&Term>::new();
        let mut passed = Vec::<&Term>::new();
        let mut actors = Vec::new();
        for statement in &statements {
            match &statement.kind {
                StatementKind::Direct(directive) => actors.extend(directive.actor().filter(|actor| !actor.is_quoted)),
                StatementKind::Section(name, parameters) => {
                    identifiers.section(name, parameters, report);
                    passed.extend(parameters.iter().flat_map(|(_, default)| default));
                }
                StatementKind::Set(name, value) => {
                    identifiers.set.insert(&name.text);
                    passed.push(value);
                }
                StatementKind::Choice { choices, .. } => {
                    let sets = || choices.iter().flat_map(|choice| &choice.sets);
                    identifiers.set.extend(sets().map(|(name, _)| name.text.as_str()));
                    passed.extend(sets().map(|(_, value)| value));
                    tested.extend(choices.iter().flat_map(|choice| &choice.condition));
                }
                StatementKind::Execute(_, arguments) => passed.extend(arguments.iter().map(|(_, value)| value)),
                StatementKind::End(value) => passed.extend(value),
                StatementKind::While(condition, _) => tested.push(condition),
                StatementKind::If { arms, .. } => tested.extend(arms.iter().map(|(condition, _)| condition)),
                _ => {}
            }
        }
        identifiers.set.extend(identifiers.parameters.iter().chain(&[RETURNED]));

        identifiers.find_characters(manuscript, &statements, &actors, &passed);
        let hyphenated = identifiers.set.iter().chain(&identifiers.characters).filter(|id| id.contains('-'));
        identifiers.hyphenated = hyphenated.map(|&id| (id.replace('-', "_"), id)).collect();
        for expr in tested.iter().chain(&passed).flat_map(|term| &term.expr) {
            identifiers.note_reads(expr, report);
        }
        for name in statements.iter().flat_map(|statement| statement.kind.destinations()) {
            identifiers.check_jump(name);
        }
        identifiers
    }

    /// `passed` are the values that are stored or passed on anywhere in the manuscript.
    fn find_characters(
        &mut self,
        manuscript: &'m Manuscript,
        statements: &[&'m Statement],
        actors: &[&'m ActorMention],
        passed: &[&'m Term],
    ) {
        let named = actors.iter().map(|actor| actor.name.text.as_str()).filter(|id| !self.parameters.contains(id));
        self.characters = manuscript.cast.keys().map(String::as_str).chain(named).collect();
        // `WITH PARAMS bob` names a character even if only the parameter ever speaks. So does any `Bob`.
        let acting: BTreeSet<_> = actors.iter().map(|actor| actor.name.text.as_str()).collect();
        let given = statements.iter().flat_map(|statement| self.parameter_values(&statement.kind));
        let cast =
            given.filter(|(parameter, _)| acting.contains(parameter)).filter_map(|(_, value)| lone_identifier(value));
        let capitalised =
            passed.iter().copied().filter_map(lone_identifier).filter(|id| id.starts_with(char::is_uppercase));
        let named: Vec<_> = cast.chain(capitalised).filter(|id| !self.set.contains(id)).collect();
        self.characters.extend(named);
    }

    /// The identifier that a name in an expression stands for.
    pub fn spelling<'a>(&self, name: &'a str) -> &'a str
    where
        'm: 'a,
    {
        match self.hyphenated.get(name) {
            Some(id) if !self.set.contains(name) => id,
            _ => name,
        }
    }

    /// Whether an actor's name is a section's parameter, and so stands for the character that was passed in.
    pub fn is_parameter(&self, actor: &ActorMention) -> bool {
        !actor.is_quoted && self.parameters.contains(actor.name.text.as_str())
    }

    /// The values that a statement gives to parameters, each with the parameter's name.
    fn parameter_values(&self, kind: &'m StatementKind) -> Vec<(&'m str, &'m Term)> {
        match kind {
            StatementKind::Section(_, parameters) => {
                parameters.iter().filter_map(|(name, default)| Some((name.text.as_str(), default.as_ref()?))).collect()
            }
            StatementKind::Execute(section, arguments) => {
                let parameters = self.sections.get(section.text.as_str()).copied().unwrap_or_default();
                let mut in_order = parameters.iter().map(|(name, _)| name);
                let named =
                    arguments.iter().map(|(keyword, value)| (keyword.as_ref().or_else(|| in_order.next()), value));
                named.filter_map(|(name, value)| Some((name?.text.as_str(), value))).collect()
            }
            _ => Vec::new(),
        }
    }

    fn section(&mut self, name: &'m Name, parameters: &'m Parameters, report: &mut Report) {
        if self.sections.insert(&name.text, parameters).is_some() {
            let error = Diagnostic::error(format!("there are two sections named `{}`", name.text));
            self.broken_jumps.push(error.at(name.at).help("rename one of them"));
        }
        let mut own = BTreeSet::new();
        for (parameter, _) in parameters.iter().filter(|(parameter, _)| !own.insert(parameter.text.as_str())) {
            let error = Diagnostic::error(format!("there are two parameters `{}`", parameter.text));
            report.add(error.at(parameter.at).help("rename one of them"));
        }
        self.parameters.extend(own);
    }

    fn note_reads(&mut self, expr: &'m Expr, report: &mut Report) {
        match &expr.node {
            Node::Variable(name) => {
                let name = self.spelling(name);
                if self.set.contains(name) {
                    return;
                }
                let capitals = name.to_uppercase();
                if capitals == "ON" || capitals == "OFF" {
                    let error = Diagnostic::error(format!("`{name}` is not a value")).at(expr.at);
                    report.add(error.help(format!("keywords are written in capitals: `{capitals}`")));
                } else if !self.characters.contains(name) {
                    self.unset.entry(name).and_modify(|first| *first = expr.at.min(*first)).or_insert(expr.at);
                }
            }
            Node::Unary(_, operand) => self.note_reads(operand, report),
            Node::Binary(_, left, right) => {
                self.note_reads(left, report);
                self.note_reads(right, report);
            }
            _ => {}
        }
    }

    fn check_jump(&mut self, to: &Name) {
        if !self.sections.contains_key(to.text.as_str()) && self.broken_jumps.len() <= MOST_HINTS {
            let help = nearest(&to.text, self.sections.keys().copied())
                .map_or(format!("add `(Section: {})`", to.text), |near| format!("the script has `{near}`"));
            let error = Diagnostic::error(format!("there is no section named `{}`", to.text));
            self.broken_jumps.push(error.at(to.at).help(help));
        }
    }
}

/// The identifier that is all of a term.
fn lone_identifier(term: &Term) -> Option<&str> {
    match (&term.raw, &term.expr) {
        (None, Ok(Expr { node: Node::Variable(id), .. })) => Some(id),
        _ => None,
    }
}
