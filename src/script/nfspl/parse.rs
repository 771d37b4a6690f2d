//! Reads a program: front matter, acts, scenes and dialogue blocks.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::lexicon::NAMES;
use super::play::{Heading, Instruction, Play, PlayScene, Statement, Step, Variable};
use super::term::{Term, VariableIndex, skip_space};
use crate::base::report::{Diagnostic, Report, Span, nearest};
use crate::script::braces::{never_closed, recover};
use crate::script::cursor::{Cursor, is_word};
use crate::script::source::Source;

type Parsed<T = ()> = Result<T, Diagnostic>;

const METHODS: [&str; 9] =
    ["set", "print_char", "print_int", "read_char", "read_int", "push_self", "push_me", "push", "pop"];
const TESTS: [(&str, Ordering, bool); 6] = [
    ("test_eq", Ordering::Equal, false),
    ("test_gt", Ordering::Greater, false),
    ("test_lt", Ordering::Less, false),
    ("test_not_eq", Ordering::Equal, true),
    ("test_not_gt", Ordering::Greater, true),
    ("test_not_lt", Ordering::Less, true),
];
const CONTROLS: [&str; 3] = ["if_true", "if_false", "goto"];
const STAGING: [&str; 3] = ["stage", "unstage", "unstage_all"];

/// The program, if it has no errors.
pub fn play(script: &Source, report: &mut Report) -> Option<Play> {
    let mut parser = Parser {
        cursor: Cursor::new(script.id, &script.as_program(report)?.text),
        report,
        play: Play::default(),
        labels: HashMap::new(),
        jumps: Vec::new(),
        description: None,
    };
    parser.items(None, true, Parser::act);
    parser.resolve_jumps();
    parser.warn_of_unstaged();
    let Parser { play, report, .. } = parser;
    if play.scenes.is_empty() && !report.has_errors() {
        let fault = Diagnostic::error("the program has no scene").at(script.span(0..0));
        report.add(fault.help("write an act that holds a scene: `Main { Start { stage(a, b) } }`"));
    }
    (!report.has_errors()).then_some(play)
}

/// A `goto`, whose target is looked up once the whole program has been read.
struct Jump<'a> {
    step: usize,
    act: usize,
    name: &'a str,
    at: Span,
}

/// `Name {`, which opens an act or a scene.
struct Opening {
    heading: Heading,
    name_at: Span,
    brace_at: Span,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    report: &'a mut Report,
    play: Play,
    /// The scene that a name leads to: an act's under `None`, and a scene's under its act.
    labels: HashMap<(Option<usize>, &'a str), usize>,
    jumps: Vec<Jump<'a>>,
    /// For the next act or scene.
    description: Option<String>,
}

impl<'a> Parser<'a> {
    /// Reads items up to the `}` that matches `opening`, or to the end of the file.
    fn items(&mut self, opening: Option<Span>, has_notes: bool, item: fn(&mut Self) -> Parsed) {
        while !self.report.is_full() {
            self.cursor.take_while(|next| next.is_whitespace() || next == ';');
            let start = self.cursor;
            let read = if self.cursor.peek() == Some('#') || self.cursor.rest().starts_with("//") {
                let (comment, at) = self.cursor.take_line();
                let note = comment.strip_prefix("##").filter(|note| has_notes && !note.starts_with('#'));
                match note {
                    Some(note) => self.note(note.trim(), at),
                    None => Ok(()),
                }
            } else if self.cursor.is_done() {
                if let Some(at) = opening {
                    self.report.add_once(never_closed(at));
                }
                return;
            } else if opening.is_some() && self.cursor.eat("}") {
                return;
            } else {
                item(self)
            };
            if let Err(fault) = read {
                self.report.add(fault);
                recover(&mut self.cursor, start);
            }
        }
    }

    /// A `##` line, in either form of front matter.
    fn note(&mut self, note: &str, at: Span) -> Parsed {
        let (key, value) = note.split_once(':').map_or(("", note), |(key, value)| (key.trim(), value.trim()));
        let braced = note.split_once(" {").filter(|(verb, _)| verb.chars().all(is_word));
        let declared = match braced.and_then(|(_, rest)| rest.split_once('}')) {
            Some((name, about)) => Some((name, about.trim_start_matches([',', ':', ' ']))),
            None => {
                let rest = note.strip_prefix("var ").or(note.strip_prefix("declare "));
                rest.map(|rest| rest.split_once([',', ':']).unwrap_or((rest, "")))
            }
        };
        let text = |text: &str| Some(text.trim().to_owned()).filter(|text| text.contains(char::is_alphanumeric));
        match declared.filter(|(name, _)| !name.trim().is_empty() && name.trim().chars().all(is_word)) {
            Some((name, about)) => {
                let who = variable(&mut self.play, name.trim(), at)?;
                self.play.variables[who].description = text(about);
            }
            None if key.eq_ignore_ascii_case("title") => self.play.title = text(value).map(|title| (title, at)),
            None if key.eq_ignore_ascii_case("description") => self.description = text(value),
            None if self.play.title.is_none() && self.play.acts.is_empty() => {
                self.play.title = text(note).map(|title| (title, at));
            }
            None => {}
        }
        Ok(())
    }

    /// Passes `token`, which `example` shows in its place.
    fn expect(&mut self, token: &str, example: &str) -> Parsed<Span> {
        let mut ahead = self.cursor;
        skip_space(&mut ahead);
        let start = ahead.here();
        if !ahead.eat(token) {
            self.cursor.skip_blanks();
            return Err(self.cursor.expected(&format!("`{token}`")).help(format!("write it as `{example}`")));
        }
        self.cursor = ahead;
        Ok(ahead.since(start))
    }

    fn name(&mut self, what: &str, example: &str) -> Parsed<(&'a str, Span)> {
        skip_space(&mut self.cursor);
        self.cursor.name().ok_or_else(|| self.cursor.expected(what).help(format!("write it as `{example}`")))
    }

    /// Reads `Name {` and records the label.
    fn heading(&mut self, act: Option<usize>) -> Parsed<Opening> {
        let (kind, example) =
            if act.is_some() { ("scene", "Start { … }") } else { ("act", "Main { Start { … } }") };
        let (name, at) = self.name(&format!("the name of the next {kind}"), example)?;
        if STAGING.contains(&name) {
            let fault = Diagnostic::error(format!("`{name}` must be inside a scene")).at(at);
            return Err(fault.help("acts hold scenes, and scenes hold statements: `Main { Start { stage(a, b) } }`"));
        }
        let opening = self.expect("{", example)?;
        if self.labels.insert((act, name), self.play.scenes.len()).is_some() {
            let fault = Diagnostic::error(format!("the {kind} `{name}` exists already")).at(at);
            self.report.add(fault.help("give this one another name"));
        }
        let heading = Heading { name: name.to_owned(), description: self.description.take() };
        Ok(Opening { heading, name_at: at, brace_at: opening })
    }

    fn act(&mut self) -> Parsed {
        let Opening { heading, name_at, brace_at } = self.heading(None)?;
        let scenes = self.play.scenes.len();
        let name = heading.name.clone();
        self.play.acts.push(heading);
        self.items(Some(brace_at), true, Self::scene);
        // A jump needs a scene to land on.
        if self.play.scenes.len() == scenes {
            self.begin_scene(Heading { name, description: None }, name_at);
        }
        Ok(())
    }

    fn scene(&mut self) -> Parsed {
        let Opening { heading, name_at, brace_at } = self.heading(Some(self.play.acts.len() - 1))?;
        self.begin_scene(heading, name_at);
        self.items(Some(brace_at), false, Self::direction);
        Ok(())
    }

    fn begin_scene(&mut self, heading: Heading, at: Span) {
        let Play { acts, scenes, steps, .. } = &mut self.play;
        scenes.push(PlayScene { heading, act: acts.len() - 1, start: steps.len() });
        steps.push(Step { at, statement: Statement::Scene(scenes.len() - 1) });
    }

    /// A statement of a scene.
    fn direction(&mut self) -> Parsed {
        let outside = |at| {
            let fault = Diagnostic::error("this must be said by someone").at(at);
            fault.help("put it in a dialogue block, as in `a { @you.print_int }`")
        };
        if self.cursor.peek() == Some('@') {
            return Err(outside(self.cursor.take_while(|next| is_word(next) || "@.".contains(next)).1));
        }
        let (word, at) = self.name("`stage`, `unstage` or a speaker", "stage(a, b)")?;
        let statement = match word {
            "stage" => Statement::Enter(self.variables(word)?),
            "unstage" => Statement::Exit(self.variables(word)?),
            "unstage_all" => {
                self.cursor.eat("()");
                Statement::ExitAll
            }
            _ if CONTROLS.contains(&word) || TESTS.iter().any(|test| test.0 == word) => return Err(outside(at)),
            _ => {
                let opening = self.expect("{", &format!("{word} {{ … }}")).map_err(|fault| {
                    nearest(word, STAGING).map_or(fault, |_| unknown("statement", word, at, &STAGING))
                })?;
                let who = variable(&mut self.play, word, at)?;
                self.play.steps.push(Step { at, statement: Statement::Speaker(who) });
                self.items(Some(opening), false, Self::line);
                return Ok(());
            }
        };
        self.play.steps.push(Step { at: self.cursor.since(at), statement });
        Ok(())
    }

    fn variables(&mut self, verb: &str) -> Parsed<Vec<(VariableIndex, Span)>> {
        let example = format!("{verb}(a, b)");
        self.expect("(", &example)?;
        let mut list = Vec::new();
        while list.is_empty() || self.expect(",", &example).is_ok() {
            let (name, at) = self.name("a variable", &example)?;
            list.push((variable(&mut self.play, name, at)?, at));
        }
        self.expect(")", &example).map(|_| list)
    }

    /// A statement of a dialogue block.
    fn line(&mut self) -> Parsed {
        const EXAMPLE: &str = "if_true(goto(Start))";
        let start = self.cursor.here();
        let condition = [true, false].into_iter().find(|truth| self.cursor.eat_word(&format!("if_{truth}")));
        if condition.is_some() {
            self.expect("(", EXAMPLE)?;
            skip_space(&mut self.cursor);
        }
        let (instruction, target) = self.instruction()?;
        if condition.is_some() {
            self.expect(")", EXAMPLE)?;
        }
        if let Some((name, at)) = target {
            self.jumps.push(Jump { step: self.play.steps.len(), act: self.play.acts.len() - 1, name, at });
        }
        self.play
            .steps
            .push(Step { at: self.cursor.since(start), statement: Statement::Line { condition, instruction } });
        Ok(())
    }

    /// With the target, if it is a `goto`.
    fn instruction(&mut self) -> Parsed<(Instruction, Option<(&'a str, Span)>)> {
        if self.cursor.eat_word("@you") {
            return Ok((self.method()?, None));
        }
        let (word, at) = self.name("`@you`, a test or `goto`", "@you.set(1)")?;
        if word == "goto" {
            self.expect("(", "goto(Start)")?;
            let target = self.name("a scene or an act", "goto(Start)")?;
            self.expect(")", "goto(Start)")?;
            return Ok((Instruction::Goto(0), Some(target)));
        }
        if let Some(&(_, order, negated)) = TESTS.iter().find(|test| test.0 == word) {
            let example = format!("{word}(@you, 0)");
            let left = self.term_after("(", &example)?;
            let right = self.term_after(",", &example)?;
            self.expect(")", &example)?;
            return Ok((Instruction::Test { left, right, order, negated }, None));
        }
        let (message, help) = match word {
            _ if CONTROLS.contains(&word) => {
                ("a statement can have only one condition", "jump to a scene that tests again")
            }
            _ if STAGING.contains(&word) => {
                ("nobody can enter or leave during a dialogue block", "close the block first")
            }
            _ if self.cursor.peek() == Some('.') => ("a speaker can only act on the listener", "write `@you` here"),
            _ => return Err(unknown("statement", word, at, &[&CONTROLS[..], &TESTS.map(|test| test.0)].concat())),
        };
        Err(Diagnostic::error(message).at(at).help(help))
    }

    fn method(&mut self) -> Parsed<Instruction> {
        self.expect(".", "@you.print_int")?;
        let (word, at) = self.name("what the listener is to do", "@you.print_int")?;
        let instruction = match word {
            "set" | "push" => {
                let example = format!("@you.{word}(1)");
                let value = self.term_after("(", &example)?;
                self.expect(")", &example)?;
                return Ok(if word == "set" { Instruction::Set(value) } else { Instruction::Push(value) });
            }
            "print_char" => Instruction::PrintChar,
            "print_int" => Instruction::PrintInt,
            "read_char" => Instruction::ReadChar,
            "read_int" => Instruction::ReadInt,
            "push_self" => Instruction::Push(Term::You),
            "push_me" => Instruction::Push(Term::Me),
            "pop" => Instruction::Pop,
            _ => return Err(unknown("operation", word, at, &METHODS)),
        };
        self.cursor.eat("()");
        Ok(instruction)
    }

    fn term_after(&mut self, token: &str, example: &str) -> Parsed<Term> {
        self.expect(token, example)?;
        Term::parse(&mut self.cursor, &mut |name, at| variable(&mut self.play, name, at))
    }

    fn resolve_jumps(&mut self) {
        for &Jump { step, act, name, at } in &self.jumps {
            let target = self.labels.get(&(Some(act), name)).or_else(|| self.labels.get(&(None, name)));
            match (target, &mut self.play.steps[step].statement) {
                (Some(&target), Statement::Line { instruction, .. }) => *instruction = Instruction::Goto(target),
                _ if self.report.is_full() => return,
                _ => self.report.add(no_such_label(&self.play, act, name, at)),
            }
        }
    }

    /// A variable that is neither staged nor declared is most likely a typo.
    fn warn_of_unstaged(&mut self) {
        let mut staged = vec![false; self.play.variables.len()];
        for step in &self.play.steps {
            if let Statement::Enter(list) = &step.statement {
                for &(who, _) in list {
                    staged[who] = true;
                }
            }
        }
        let all = || self.play.variables.iter().zip(&staged);
        for (variable, _) in all().filter(|(variable, staged)| !**staged && variable.description.is_none()) {
            let near = nearest(&variable.name, all().filter(|(_, staged)| **staged).map(|(other, _)| &*other.name));
            let help = match near {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("bring it on with `stage({})`", variable.name),
            };
            if !self.report.has_errors() {
                let idle = Diagnostic::warning(format!("`{}` is never staged, so it is always 0", variable.name));
                self.report.add(idle.at(variable.at).help(help));
            }
        }
    }
}

fn variable(play: &mut Play, name: &str, at: Span) -> Parsed<VariableIndex> {
    if let Some(who) = play.variables.iter().position(|variable| variable.name == name) {
        return Ok(who);
    }
    if play.variables.len() == NAMES.len() || name.len() > 255 {
        let fault = Diagnostic::error(format!("a play has at most {} variables, named in 255 bytes", NAMES.len()));
        return Err(fault.at(at).help("reuse a variable, or keep values on a stack"));
    }
    play.variables.push(Variable { name: name.to_owned(), description: None, at });
    Ok(play.variables.len() - 1)
}

fn unknown(what: &str, word: &str, at: Span, known: &[&str]) -> Diagnostic {
    let help = match nearest(word, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the choices are `{}`", known.join("`, `")),
    };
    Diagnostic::error(format!("there is no {what} named `{word:.60}`")).at(at).help(help)
}

fn no_such_label(play: &Play, act: usize, name: &str, at: Span) -> Diagnostic {
    if let Some(scene) = play.scenes.iter().find(|scene| scene.heading.name == name) {
        return Diagnostic::error(format!("the scene `{name}` is in another act"))
            .at(at)
            .help(format!("`goto` takes a scene of this act, or an act such as `{}`", play.acts[scene.act].name));
    }
    let scenes = play.scenes.iter().filter(|scene| scene.act == act).map(|scene| &scene.heading);
    let known: Vec<_> = scenes.chain(&play.acts).map(|heading| &*heading.name).take(100).collect();
    unknown("scene or act", name, at, &known)
}
