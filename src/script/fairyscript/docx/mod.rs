//! Sets out a whole manuscript for readers and actors: every branch, with its comments, and its logic in words.

mod directions;
mod terms;

use super::syntax::{ActorMention, Choice, Directive, Manuscript, Statement, StatementKind, Term};
use crate::model::cue::Name;
use crate::script::docx::{Document, Paragraph, Phrase, Style};
use terms::term;

pub fn write(manuscript: &Manuscript) -> Document {
    let mut writer = DocxWriter { manuscript, document: Document::default(), depth: 0 };
    writer.statements(&manuscript.body);
    writer.document
}

struct DocxWriter<'a> {
    manuscript: &'a Manuscript,
    document: Document,
    depth: usize,
}

impl DocxWriter<'_> {
    fn statements(&mut self, body: &[Statement]) {
        for statement in body {
            self.statement(&statement.kind);
        }
    }

    fn statement(&mut self, kind: &StatementKind) {
        match kind {
            StatementKind::Direct(directive) => self.directive(directive),
            StatementKind::Choice { title, choices } => self.choice(title.as_deref(), choices),
            StatementKind::Description(words) => self.text(Style::Action, words),
            StatementKind::Comment(words) => self.text(Style::Comment, words),
            StatementKind::Section(name, parameters) => self.section(name, parameters),
            StatementKind::Set(name, value) => self.instruct(&format!("Set {} to {}.", name.text, term(value))),
            StatementKind::Dialog("hide") => self.instruct("Hide the dialog window."),
            StatementKind::Dialog("show") => self.instruct("Show the dialog window."),
            StatementKind::Dialog(_) => self.instruct("Show the dialog window only when it is needed."),
            StatementKind::Goto(section) => {
                self.add(Style::Instruction, vec!["Go to ".into(), link(section), ".".into()])
            }
            StatementKind::Execute(section, arguments) => self.execute(section, arguments),
            StatementKind::End(None) => self.instruct("End of the section."),
            StatementKind::End(Some(value)) => {
                self.instruct(&format!("End of the section, with the result {}.", term(value)))
            }
            StatementKind::While(condition, body) => {
                self.block(&format!("While {}:", term(condition)), body);
                self.instruct("End while.");
            }
            StatementKind::If { arms, otherwise } => {
                for (index, (condition, body)) in arms.iter().enumerate() {
                    self.block(
                        &format!("{} {}:", if index == 0 { "If" } else { "Otherwise, if" }, term(condition)),
                        body,
                    );
                }
                if !otherwise.is_empty() {
                    self.block("Otherwise:", otherwise);
                }
                self.instruct("End if.");
            }
            StatementKind::Verbatim(text) => self.text(Style::Code, text.trim_end_matches('\n')),
            StatementKind::Python(code) => {
                self.instruct("Run this Python code:");
                self.text(Style::Code, &without_common_indent(code));
            }
        }
    }

    fn directive(&mut self, directive: &Directive) {
        match directive {
            Directive::Line { who: None, text } => self.text(Style::InnerVoice, text),
            Directive::Line { who: Some(who), text } => {
                let colour = self.manuscript.cast.get(&who.name.text).and_then(|member| member.colour);
                self.add(Style::Character, vec![Phrase { colour, ..self.label(who).into() }]);
                if let Some(appearance) = directions::appearance(who) {
                    self.text(Style::Parenthetical, &format!("({appearance})"));
                }
                self.text(Style::Dialogue, text);
            }
            Directive::Scene { location, transition } => {
                if let Some(transition) = transition {
                    self.text(Style::Transition, &format!("{} TO:", transition.text.to_uppercase()));
                }
                self.text(Style::SceneHeading, &format!("Scene: {}", location.text));
            }
            other => {
                let actor = other.actor().map_or("", |who| self.label(who));
                self.text(Style::Action, &directions::sentence(other, actor));
            }
        }
    }

    /// The name from a character file, or else the identifier.
    fn label<'b>(&'b self, who: &'b ActorMention) -> &'b str {
        self.manuscript.cast.get(&who.name.text).map_or(&who.name.text, |member| &member.label)
    }

    fn section(&mut self, name: &Name, parameters: &[(Name, Option<Term>)]) {
        let heading = Paragraph::new(Style::Section, vec![name.text.as_str().into()]);
        self.document.add(Paragraph { bookmark: Some(name.text.clone()), depth: self.depth, ..heading });
        let parameter = |(name, default): &(Name, Option<Term>)| match default {
            Some(default) => format!("{} (otherwise {})", name.text, term(default)),
            None => name.text.clone(),
        };
        if !parameters.is_empty() {
            let parameters: Vec<_> = parameters.iter().map(parameter).collect();
            self.instruct(&format!("This section is given {}.", parameters.join(", ")));
        }
    }

    fn execute(&mut self, section: &Name, arguments: &[(Option<Name>, Term)]) {
        let argument = |(keyword, value): &(Option<Name>, Term)| match keyword {
            Some(keyword) => format!("{} = {}", keyword.text, term(value)),
            None => term(value),
        };
        let arguments: Vec<_> = arguments.iter().map(argument).collect();
        let given = if arguments.is_empty() { String::new() } else { format!(" with {}", arguments.join(", ")) };
        self.add(Style::Instruction, vec!["Play ".into(), link(section), format!("{given}, then come back.").into()]);
    }

    fn choice(&mut self, title: Option<&str>, choices: &[Choice]) {
        self.instruct(&title.map_or("Choice:".to_owned(), |title| format!("Choice: {title}")));
        for (index, choice) in choices.iter().enumerate() {
            let mut text = format!("{}. {}\n", index + 1, choice.text);
            if let Some(condition) = &choice.condition {
                text += &format!("Offered only if {}. ", term(condition));
            }
            for (name, value) in &choice.sets {
                text += &format!("Set {} to {}. ", name.text, term(value));
            }
            self.add(Style::Choice, vec![(text + "Go to ").into(), link(&choice.section), ".".into()]);
        }
    }

    fn block(&mut self, heading: &str, body: &[Statement]) {
        self.instruct(heading);
        self.depth += 1;
        self.statements(body);
        self.depth -= 1;
    }

    fn instruct(&mut self, text: &str) {
        self.text(Style::Instruction, text);
    }

    fn text(&mut self, style: Style, text: &str) {
        self.add(style, vec![text.into()]);
    }

    fn add(&mut self, style: Style, phrases: Vec<Phrase>) {
        self.document.add(Paragraph { depth: self.depth, ..Paragraph::new(style, phrases) });
    }
}

fn link(section: &Name) -> Phrase {
    Phrase { link: Some(section.text.clone()), ..section.text.as_str().into() }
}

fn without_common_indent(code: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let common = code.lines().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let lines: Vec<_> = code.lines().map(|line| &line[common.min(indent(line))..]).collect();
    lines.join("\n").trim_matches('\n').trim_end().to_owned()
}
