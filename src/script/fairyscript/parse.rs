//! Reads a manuscript's statements, its blocks, and the files that it includes.

use std::mem;
use std::path::{self, Path};

use super::annotation::{FORMS, flat_annotation, heading, opening, opens};
use super::syntax::{Manuscript, Statement, StatementKind, every_statement};
use super::tokens::{Parsed, Tokens};
use super::{cast, comments, directive};
use crate::base::report::{Diagnostic, Report, Span};
use crate::model::cue::Name;
use crate::script::branch::{DEEPEST_BLOCK, nested_too_deep};
use crate::script::cursor::Cursor;
use crate::script::source::{Files, Source};

/// What a manuscript is read for, which decides the includes that count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IncludeTarget {
    Episode,
    Renpy,
    Word,
}

impl IncludeTarget {
    /// Whether `FOR TARGET name` means it.
    fn is_named(self, name: &Name) -> bool {
        let names: &[&str] = match self {
            Self::Episode => &["foreigners"],
            Self::Renpy => &["renpy"],
            Self::Word => &["word", "docx"],
        };
        names.iter().any(|known| known.eq_ignore_ascii_case(&name.text))
    }
}

/// The manuscript, unless some of it could not be read.
pub fn parse(script: &Source, target: IncludeTarget, files: &mut Files, report: &mut Report) -> Option<Manuscript> {
    let manuscript = Manuscript::default();
    let mut parser = Parser {
        script,
        target,
        files,
        report,
        manuscript,
        comments_end: Span::default(),
        depth: 0,
        is_valid: true,
        gave_up: false,
    };
    let mut body = Vec::new();
    parser.file(script, &mut body);
    if target != IncludeTarget::Word {
        begin_at_start(&mut body);
    }
    parser.is_valid.then_some(Manuscript { body, ..parser.manuscript })
}

/// Ren'Py begins at the section `start`. This adds a jump there, unless the sections above it lead to it anyway.
fn begin_at_start(body: &mut Vec<Statement>) {
    let section = |wanted: fn(&str) -> bool| {
        body.iter()
            .position(|statement| matches!(&statement.kind, StatementKind::Section(name, _) if wanted(&name.text)))
    };
    let (Some(first), Some(start)) = (section(|_| true), section(|name| name == "start")) else { return };
    let above = every_statement(&body[..start]);
    let is_named = above.iter().flat_map(|statement| statement.kind.destinations()).any(|name| name.text == "start");
    if first < start && matches!(body[start - 1].kind, StatementKind::End(_)) && !is_named {
        let at = body[start].at;
        body.insert(first, Statement { at, kind: StatementKind::Goto(Name::new("start", at)) });
    }
}

struct Parser<'p> {
    script: &'p Source,
    target: IncludeTarget,
    files: &'p mut Files,
    report: &'p mut Report,
    manuscript: Manuscript,
    /// How far the current file has been searched for comments.
    comments_end: Span,
    depth: usize,
    is_valid: bool,
    gave_up: bool,
}

impl Parser<'_> {
    fn fault(&mut self, error: Diagnostic) {
        self.is_valid = false;
        if !self.gave_up {
            self.report.add(error);
        }
        self.gave_up |= self.report.is_full();
    }

    fn file(&mut self, file: &Source, body: &mut Vec<Statement>) {
        let mut tokens = Tokens { cursor: Cursor::new(file.id, &file.text) };
        let in_outer_file = mem::replace(&mut self.comments_end, tokens.cursor.here());
        while self.statements(file, &mut tokens, body) {
            let end = tokens.cursor.here().bytes().end;
            let at = file.span(end - 1..end);
            self.fault(Diagnostic::error("this `}` closes nothing").at(at).help("remove it"));
        }
        self.comments_end = in_outer_file;
    }

    /// Adds the comments before the next token. Those from inside a statement so come after it.
    fn keep_comments(&mut self, tokens: &Tokens, body: &mut Vec<Statement>) {
        if self.target != IncludeTarget::Word || !self.is_valid {
            return;
        }
        let next = tokens.ahead();
        let at = next.since(mem::replace(&mut self.comments_end, next.here()));
        if let Some(text) = comments::among(next.within(at)) {
            body.push(Statement { at, kind: StatementKind::Comment(text) });
        }
    }

    /// Reads to the end of the file or past a `}`, and tells whether it was the latter.
    fn statements(&mut self, file: &Source, tokens: &mut Tokens, body: &mut Vec<Statement>) -> bool {
        self.keep_comments(tokens, body);
        while !self.gave_up && !tokens.ahead().is_done() {
            if tokens.sign("}") {
                return true;
            }
            tokens.cursor = tokens.ahead();
            let start = tokens.cursor.here();
            if let Err(error) = self.statement(file, tokens, body) {
                self.fault(error);
                self.recover(file, tokens, start);
            }
            self.keep_comments(tokens, body);
        }
        false
    }

    /// Passes the rest of a faulty statement, with its options and its blocks.
    fn recover(&mut self, file: &Source, tokens: &mut Tokens, start: Span) {
        if tokens.cursor.here() == start && tokens.cursor.peek() != Some('{') {
            tokens.cursor.bump();
        }
        loop {
            while let Some(next) = tokens.cursor.peek().filter(|next| !"\n{}".contains(*next)) {
                if next == '"' {
                    tokens.cursor.string().ok();
                } else {
                    tokens.cursor.bump();
                }
            }
            if tokens.ahead().peek() == Some('{') {
                let _ = self.block(file, tokens);
            }
            let continues = tokens.sign("*") || ["SET", "GO", "AND"].iter().any(|word| tokens.keywords(word));
            if self.gave_up || !(continues || opens(tokens, "elif") || opens(tokens, "else")) {
                return;
            }
        }
    }

    fn block(&mut self, file: &Source, tokens: &mut Tokens) -> Parsed<Vec<Statement>> {
        let start = tokens.ahead().here();
        tokens.expect("{")?;
        let at = tokens.cursor.since(start);
        self.depth += 1;
        if self.depth > DEEPEST_BLOCK {
            self.fault(nested_too_deep(at));
            self.gave_up = true;
        }
        let mut body = Vec::new();
        if !self.statements(file, tokens, &mut body) {
            self.fault(Diagnostic::error("this `{` is never closed").at(at).help("add a `}` after its statements"));
        }
        self.depth -= 1;
        Ok(body)
    }

    fn statement(&mut self, file: &Source, tokens: &mut Tokens, body: &mut Vec<Statement>) -> Parsed<()> {
        let start = tokens.cursor.here();
        let opening = opening(tokens)?;
        let key = opening.as_ref().map(|(_, name)| name.text.to_lowercase()).unwrap_or_default();
        let mut form = FORMS.iter().chain(&directive::FORMS).find(|(name, _)| *name == key).map(|(_, form)| *form);
        let kind = match opening {
            None => tokens.line().map(|line| Some(StatementKind::Direct(line))),
            Some((close, _)) if key == "choice" => choice(tokens, close, start, body).map(Some),
            Some((")", _)) => self.annotation(&key, file, tokens, start, body),
            Some((close, name)) => {
                let is_action = !directive::FORMS.iter().any(|(name, _)| *name == key);
                form = form.or(is_action.then_some("[who: state, GO TO place SLOWLY]"));
                tokens.directive(name).and_then(|read| tokens.expect(close).map(|()| Some(StatementKind::Direct(read))))
            }
        };
        let hint = || format!("the form is {}", form.unwrap_or("who: \"words\""));
        let kind = kind.map_err(|error| if error.help.is_none() { error.help(hint()) } else { error })?;
        if let Some(kind) = kind {
            if matches!(kind, StatementKind::Description(_) | StatementKind::Python(_)) {
                // A `#` in these starts no comment.
                self.comments_end = tokens.cursor.here();
            }
            body.push(Statement { at: tokens.cursor.since(start), kind });
        }
        Ok(())
    }

    fn annotation(
        &mut self,
        key: &str,
        file: &Source,
        tokens: &mut Tokens,
        start: Span,
        body: &mut Vec<Statement>,
    ) -> Parsed<Option<StatementKind>> {
        Ok(Some(match key {
            "while" => StatementKind::While(heading(tokens)?, self.block(file, tokens)?),
            "if" => {
                let mut arms = vec![(heading(tokens)?, self.block(file, tokens)?)];
                while opens(tokens, "elif") {
                    arms.push((heading(tokens)?, self.block(file, tokens)?));
                }
                let mut otherwise = Vec::new();
                if opens(tokens, "else") {
                    tokens.expect(")")?;
                    otherwise = self.block(file, tokens)?;
                }
                StatementKind::If { arms, otherwise }
            }
            "elif" | "else" => return Err(Diagnostic::error("this follows no `If`").at(tokens.cursor.since(start))),
            "include" => return self.include(file, tokens, body),
            "characters" => {
                tokens.expect(":")?;
                let name = tokens.string("a file's name")?;
                tokens.expect(")")?;
                if let Some(characters) = self.open(file, &name) {
                    cast::read(&characters, &mut self.manuscript.cast, self.report);
                }
                return Ok(None);
            }
            _ => flat_annotation(key, tokens, start)?,
        }))
    }

    fn include(
        &mut self,
        file: &Source,
        tokens: &mut Tokens,
        body: &mut Vec<Statement>,
    ) -> Parsed<Option<StatementKind>> {
        tokens.expect(":")?;
        let name = tokens.string("a file's name")?;
        let targets = tokens.keywords("FOR TARGET").then(|| tokens.list("AND", |tokens| tokens.id("a target")));
        let is_ours = targets.transpose()?.is_none_or(|all| all.iter().any(|one| self.target.is_named(one)));
        let is_verbatim = tokens.keywords("WITH PARSING") && !tokens.keywords("ON") && tokens.keywords("OFF");
        tokens.expect(")")?;
        let is_wanted = is_ours && (!is_verbatim || self.target != IncludeTarget::Episode);
        match is_wanted.then(|| self.open(file, &name)).flatten() {
            Some(included) if is_verbatim => return Ok(Some(StatementKind::Verbatim(included.text))),
            Some(included) => self.file(&included, body),
            None => {}
        }
        Ok(None)
    }

    /// Looks beside the file that asks, then beside the main script, then in the working folder.
    fn open(&mut self, from: &Source, name: &Name) -> Option<Source> {
        let folder = |file: &Source| self.report.sources.path(file.id).parent().unwrap_or(Path::new(""));
        let places = [folder(from), folder(self.script), Path::new("")].map(|folder| folder.join(&name.text));
        let elsewhere = places.iter().find(|place| place.exists()).filter(|&place| *place != places[0]);
        let path = elsewhere.and_then(|place| path::absolute(place).ok()?.into_os_string().into_string().ok());
        let file = self.files.include(from, path.as_ref().unwrap_or(&name.text), name.at, self.report);
        self.is_valid &= file.is_some();
        file
    }
}

fn choice(tokens: &mut Tokens, close: &str, start: Span, body: &mut Vec<Statement>) -> Parsed<StatementKind> {
    if tokens.sign(":") {
        let kind = StatementKind::Section(tokens.id("a section's name")?, Vec::new());
        body.push(Statement { at: tokens.cursor.since(start), kind });
    }
    tokens.expect(close)?;
    tokens.choices()
}
