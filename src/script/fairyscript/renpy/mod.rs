//! Writes a manuscript as a Ren'Py script: its flow here, and what is seen and heard in `staging`.

mod effects;
mod names;
mod staging;
mod text;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::identifiers::{Identifiers, RETURNED};
use super::syntax::{Choice, Manuscript, Statement, StatementKind, Term, every_statement};
use crate::base::report::{Diagnostic, Report, Severity};
use crate::model::cue::Name;
use crate::script::cursor::is_word;
use crate::script::expr::{Binary, Expr, Node};
use effects::Effects;
use names::{NameKind, Names};
use text::{displayed, literal, python_string, spoken};

const STAND_INS: &str = include_str!("stand_ins.rpy");

pub fn write(manuscript: &Manuscript, report: &mut Report) -> String {
    let identifiers = Identifiers::of(manuscript, report);
    let verbatim = every_statement(&manuscript.body).into_iter().filter_map(|statement| match &statement.kind {
        StatementKind::Verbatim(text) => Some(&**text),
        _ => None,
    });
    let verbatim: Vec<_> = verbatim.flat_map(str::lines).map(str::trim).collect();
    let labels = named_by(&verbatim, &["label "]);
    let defined = named_by(&verbatim, &["define ", "default ", "$ "]);
    // The rest of a Ren'Py project may have the sections that the manuscript lacks.
    for error in &identifiers.broken_jumps {
        let name = error.span.map_or("", |at| &report.sources.text(at.source)[at.bytes()]);
        if !labels.contains(name.replace('-', "_").as_str()) {
            report.add(Diagnostic { severity: Severity::Warning, ..error.clone() });
        }
    }
    let is_story =
        |statement: &&Statement| !matches!(statement.kind, StatementKind::Verbatim(_) | StatementKind::Description(_));
    let first = manuscript.body.iter().find(is_story).map(|statement| &statement.kind);
    let has_start =
        labels.contains("start") || matches!(first, Some(StatementKind::Section(name, _)) if name.text == "start");
    let names = Names::new(
        &identifiers,
        !has_start || (labels.contains("start") && identifiers.sections.contains_key("start")),
    );
    let effects = Effects::new(&verbatim, manuscript);
    let stand_ins = BTreeSet::new();
    let mut script =
        RenpyWriter { identifiers: &identifiers, names, effects, stand_ins, report, text: String::new(), depth: 0 };
    script.top_level(!has_start, &manuscript.body);
    script.line("return");
    let head = script.definitions(manuscript, &defined);
    let stand_ins: String = script.stand_ins.iter().map(|call| format!("    {call}\n")).collect();
    format!("{head}{}\n{STAND_INS}\n{stand_ins}", script.text)
}

/// The names that lines of Ren'Py give after any of these openings.
fn named_by<'v>(lines: &[&'v str], openings: &[&str]) -> HashSet<&'v str> {
    let rests = lines.iter().filter_map(|line| openings.iter().find_map(|opening| line.strip_prefix(opening)));
    rests.filter_map(|rest| rest.trim_start().split(|next| !is_word(next)).next()).collect()
}

struct RenpyWriter<'m, 's> {
    identifiers: &'s Identifiers<'m>,
    names: Names,
    effects: Effects<'m>,
    /// Calls of the functions in [`STAND_INS`], one for each thing that the script expects of its project.
    stand_ins: BTreeSet<String>,
    report: &'s mut Report,
    text: String,
    depth: usize,
}

impl RenpyWriter<'_, '_> {
    fn line(&mut self, line: &str) {
        self.text += format!("{}{line}", "    ".repeat(self.depth)).trim_end();
        self.text.push('\n');
    }

    fn lines(&mut self, lines: impl IntoIterator<Item = impl AsRef<str>>) {
        for line in lines {
            self.line(line.as_ref());
        }
    }

    fn under(&mut self, heading: &str, body: impl FnOnce(&mut Self)) {
        self.line(heading);
        let start = self.text.len();
        self.depth += 1;
        body(self);
        if self.text[start..].lines().map(str::trim).all(|line| line.is_empty() || line.starts_with('#')) {
            self.line("pass");
        }
        self.depth -= 1;
    }

    fn definitions(&mut self, manuscript: &Manuscript, defined: &HashSet<&str>) -> String {
        let mut lines = BTreeMap::new();
        for &id in &self.identifiers.characters {
            let name = self.names.of(NameKind::Character, id);
            let character = manuscript.cast.get(id);
            let label = python_string(&displayed(character.map_or(id, |character| &character.label)));
            let colour = character.map(|character| character.colour.map_or("#000000".into(), |rgb| rgb.to_string()));
            let colour = colour.map(|colour| format!(", color=\"{colour}\"")).unwrap_or_default();
            let tag = self.names.of(NameKind::Image, id);
            lines.insert(format!("define {name} = Character({label}{colour}, image=\"{tag}\")\n"), name);
        }
        for &id in self.identifiers.set.iter().chain(self.identifiers.unset.keys()) {
            let name = self.names.of(NameKind::Variable, id);
            if id != RETURNED {
                lines.insert(format!("default {name} = False\n"), name);
            }
        }
        lines.into_iter().filter(|(_, name)| !defined.contains(name.as_str())).map(|(line, _)| line).collect()
    }

    /// The top level, where each section's statements are indented under its label. Ren'Py runs on from one
    /// label into the next, as FairyScript does.
    fn top_level(&mut self, mut needs_start: bool, body: &[Statement]) {
        for group in body.chunk_by(staging::play_together) {
            match group[0].kind {
                StatementKind::Description(_) => {}
                StatementKind::Verbatim(_) => self.depth = 0,
                _ if std::mem::take(&mut needs_start) => self.open_label("label start:"),
                _ => {}
            }
            match &group[0].kind {
                StatementKind::Section(name, parameters) => {
                    let label = self.label(name, parameters);
                    self.open_label(&label);
                }
                _ => self.group(group),
            }
        }
        if needs_start {
            self.open_label("label start:");
        }
    }

    fn open_label(&mut self, label: &str) {
        self.text += &format!("\n{label}\n");
        self.depth = 1;
    }

    fn block(&mut self, body: &[Statement]) {
        for group in body.chunk_by(staging::play_together) {
            self.group(group);
        }
    }

    /// One statement, or several entrances and exits that play together.
    fn group(&mut self, group: &[Statement]) {
        let line = match &group[0].kind {
            StatementKind::Direct(directive) => return self.stage(directive, group),
            StatementKind::Choice { title, choices } => {
                return self.under("menu:", |this| this.menu(title.as_deref(), choices));
            }
            StatementKind::Comment(_) => return,
            StatementKind::Description(words) => {
                format!("# {}", words.replace(char::is_control, " ").trim_end_matches('\\'))
            }
            StatementKind::Section(name, parameters) => self.label(name, parameters),
            StatementKind::Set(name, value) => self.assignment(name, value),
            StatementKind::Dialog(mode) => format!("window {mode}"),
            StatementKind::Goto(section) => self.jump(section),
            StatementKind::Execute(section, arguments) => {
                let (positional, keyed): (Vec<_>, Vec<_>) = arguments.iter().partition(|(key, _)| key.is_none());
                let all = positional.into_iter().chain(keyed).map(|(key, value)| (key.as_ref(), Some(value)));
                format!("call {}{}", self.names.of(NameKind::JumpLabel, &section.text), self.bracketed(all))
            }
            StatementKind::End(value) => {
                format!("return {}", value.as_ref().map(|value| self.term(value)).unwrap_or_default())
            }
            StatementKind::While(condition, body) => return self.branch("while", condition, body),
            StatementKind::If { arms, otherwise } => {
                for (index, (condition, body)) in arms.iter().enumerate() {
                    self.branch(if index == 0 { "if" } else { "elif" }, condition, body);
                }
                if !otherwise.is_empty() {
                    self.under("else:", |this| this.block(otherwise));
                }
                return;
            }
            StatementKind::Verbatim(text) => return self.lines(text.lines()),
            StatementKind::Python(code) => {
                return self.under("python:", |this| this.lines(text::dedented(code)));
            }
        };
        self.line(&line);
    }

    fn branch(&mut self, keyword: &str, condition: &Term, body: &[Statement]) {
        let condition = self.term(condition);
        self.under(&format!("{keyword} {condition}:"), |this| this.block(body));
    }

    fn menu(&mut self, title: Option<&str>, choices: &[Choice]) {
        if let Some(title) = title {
            self.line(&spoken(title));
        }
        for choice in choices {
            let condition = choice.condition.as_ref().map(|condition| format!(" if {}", self.term(condition)));
            let mut lines: Vec<_> = choice.sets.iter().map(|(name, value)| self.assignment(name, value)).collect();
            lines.push(self.jump(&choice.section));
            let heading = format!("{}{}:", spoken(&choice.text), condition.unwrap_or_default());
            self.under(&heading, |this| this.lines(&lines));
        }
    }

    fn jump(&mut self, section: &Name) -> String {
        format!("jump {}", self.names.of(NameKind::JumpLabel, &section.text))
    }

    fn assignment(&mut self, name: &Name, value: &Term) -> String {
        let variable = self.names.of(NameKind::Variable, &name.text);
        match (&value.raw, &value.expr) {
            (None, Ok(Expr { node: Node::Binary(operator, _, amount), .. })) => {
                format!("$ {variable} {}= {}", if *operator == Binary::Add { '+' } else { '-' }, self.plain(amount))
            }
            _ => format!("$ {variable} = {}", self.term(value)),
        }
    }

    fn label(&mut self, name: &Name, parameters: &[(Name, Option<Term>)]) -> String {
        let parameters = self.bracketed(parameters.iter().map(|(name, default)| (Some(name), default.as_ref())));
        format!("label {}{parameters}:", self.names.of(NameKind::JumpLabel, &name.text))
    }

    /// `(name, name=value, value)`, or nothing for an empty list.
    fn bracketed<'a>(&mut self, items: impl Iterator<Item = (Option<&'a Name>, Option<&'a Term>)>) -> String {
        let mut list = Vec::new();
        for (name, value) in items {
            let name = name.map(|name| self.names.of(NameKind::Variable, &name.text));
            list.push(Vec::from_iter(name.into_iter().chain(value.map(|value| self.term(value)))).join("="));
        }
        if list.is_empty() { String::new() } else { format!("({})", list.join(", ")) }
    }

    fn term(&mut self, term: &Term) -> String {
        match (&term.raw, &term.expr) {
            (Some(raw), _) => text::as_python(raw, |word| self.value_named(word)),
            (None, expr) => expr.as_ref().map(|expr| self.plain(expr)).unwrap_or_default(),
        }
    }

    /// An expression that is not raw, which is one literal or one identifier.
    fn plain(&mut self, expr: &Expr) -> String {
        match &expr.node {
            Node::Variable(id) => self.value_named(id).unwrap_or_else(|| id.clone()),
            Node::Literal(value) => literal(value),
            _ => unreachable!("only a raw expression or an increment has operators"),
        }
    }

    /// The Python name of one of the manuscript's variables or characters.
    fn value_named(&mut self, name: &str) -> Option<String> {
        let id = self.identifiers.spelling(name);
        if self.identifiers.set.contains(id) || self.identifiers.unset.contains_key(id) {
            return Some(self.names.of(NameKind::Variable, id));
        }
        self.identifiers.characters.contains(id).then(|| self.names.of(NameKind::Character, id))
    }
}
