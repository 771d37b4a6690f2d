//! Reads a script. Stories and Java-like blocks hold the same statements, so either can hold the other.

use super::direction;
use super::story::{Loop, SlangScript, Statement, Step, Story, Type};
use super::words::{
    Parsed, eat_keyword, eat_sign, expect, expression, is_over, missing, missing_sign, next_place, quote, skip_space,
};
use crate::base::report::{Diagnostic, Report, Span};
use crate::script::braces::{never_closed, recover};
use crate::script::cursor::{Cursor, is_word};
use crate::script::expr::{Binary, Expr, Node, Value};
use crate::script::source::Source;

const DEEPEST: usize = 40;
const MOST_STORIES: usize = 1000;

const TYPES: [(&str, Type); 8] = [
    ("int", Type::Whole),
    ("long", Type::Whole),
    ("double", Type::Fraction),
    ("float", Type::Fraction),
    ("boolean", Type::Truth),
    ("String", Type::Text),
    ("char", Type::Text),
    ("var", Type::Any),
];

const UPDATES: [(&str, Binary); 7] = [
    ("++", Binary::Add),
    ("--", Binary::Subtract),
    ("+=", Binary::Add),
    ("-=", Binary::Subtract),
    ("*=", Binary::Multiply),
    ("/=", Binary::Divide),
    ("%=", Binary::Remainder),
];

/// The script, if it has a story and no errors.
pub fn parse(script: &Source, report: &mut Report) -> Option<SlangScript> {
    let cursor = Cursor::new(script.id, &script.as_program(report)?.text);
    let mut parser = Parser { cursor, report, stories: Vec::new(), depth: 0, within: Within::default() };
    let main = parser.steps(End::File);
    let Parser { stories, report, .. } = parser;
    if stories.is_empty() && !report.has_errors() {
        let fault = Diagnostic::error("there is no story here yet").at(script.span(0..0));
        report.add(fault.help("begin with a line like `story myStory`, and finish with `theEnd`"));
    }
    (!report.has_errors()).then_some(SlangScript { stories, main })
}

/// What ends a row of steps, with the place that began it.
#[derive(Clone, Copy)]
enum End {
    File,
    Story(Span),
    Brace(Span),
}

#[derive(Clone, Copy, Default)]
struct Within {
    story: bool,
    a_loop: bool,
    /// Whether an earlier direction of this story says who.
    has_subject: bool,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    report: &'a mut Report,
    stories: Vec<Story>,
    depth: usize,
    within: Within,
}

impl Parser<'_> {
    fn steps(&mut self, end: End) -> Vec<Step> {
        let mut steps = Vec::new();
        while !self.report.is_full() {
            if matches!(end, End::Brace(opening) if self.eat_closing_comment(opening)) {
                break;
            }
            skip_space(&mut self.cursor);
            let start = self.cursor;
            let story_ends = self.within.story && self.eat_the_end();
            match end {
                _ if self.cursor.eat(";") && !story_ends => continue,
                End::Story(_) if story_ends => break,
                End::Brace(at) if story_ends || start.is_done() => {
                    self.cursor = start;
                    self.report.add_once(never_closed(at));
                    break;
                }
                End::Brace(_) if self.cursor.eat("}") => break,
                End::Story(at) if start.is_done() => {
                    let fault = Diagnostic::error("this story never ends").at(at);
                    self.report.add(fault.help("write `theEnd` on a line after its last direction"));
                    break;
                }
                End::File if start.is_done() => break,
                _ => {}
            }
            match self.step() {
                Ok(step) => steps.push(step),
                Err(fault) => {
                    self.report.add(fault);
                    recover(&mut self.cursor, start);
                }
            }
        }
        steps
    }

    /// A block on one line may end in a comment: `{ start("a"); // go }`. Java would lose that `}`.
    fn eat_closing_comment(&mut self, opening: Span) -> bool {
        let mut ahead = self.cursor;
        let closes = |comment: &str| comment.ends_with('}') && !comment.contains('{');
        let found = (eat_sign(&mut ahead, "//") || ahead.eat("#"))
            && closes(ahead.take_line().0)
            && ahead.slice(ahead.since(opening)).rfind('\n').is_none();
        self.cursor = if found { ahead } else { self.cursor };
        found
    }

    fn eat_the_end(&mut self) -> bool {
        let mut ahead = self.cursor;
        let found = eat_keyword(&mut ahead, &["theEnd"])
            || eat_keyword(&mut ahead, &["the"]) && eat_keyword(&mut ahead, &["end"]);
        ahead.take_while(|next| matches!(next, '.' | '!'));
        self.cursor = if found { ahead } else { self.cursor };
        found
    }

    fn step(&mut self) -> Parsed<Step> {
        skip_space(&mut self.cursor);
        let start = self.cursor.here();
        if self.depth == DEEPEST {
            let fault = Diagnostic::error(format!("there are more than {DEEPEST} things inside each other here"));
            return Err(fault.at(next_place(self.cursor)).help("move some of them to a story of their own"));
        }
        self.depth += 1;
        let statement = self.statement();
        self.depth -= 1;
        Ok(Step { statement: statement?, at: self.cursor.since(start) })
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let start = self.cursor;
        let at = next_place(self.cursor);
        let stray = |what: &str, help: &str| Err(Diagnostic::error(format!("this {what}")).at(at).help(help));
        if self.cursor.eat("{") {
            return Ok(Statement::Block(self.steps(End::Brace(at))));
        }
        if let Some(statement) = self.simple()? {
            if !is_over(&mut self.cursor) {
                return Err(missing_sign(&self.cursor, ";", "steps = steps + 1;"));
            }
            self.cursor.eat(";");
            return Ok(statement);
        }
        let word = self.cursor.take_while(is_word).0.to_lowercase();
        match word.as_str() {
            "story" => return self.story(),
            "if" => return self.choice(),
            "for" | "do" => return self.repeat(&word),
            "while" if self.comes("(") => return self.repeat(&word),
            "break" | "continue" if !self.within.a_loop => {
                return stray("only works inside a loop", "put it inside a `for` or a `while`");
            }
            "break" | "continue" => {
                eat_sign(&mut self.cursor, ";");
                return Ok(if word == "break" { Statement::Break } else { Statement::Continue });
            }
            "else" => return stray("`else` has no `if` before it", "write it like this: if (a < b) { … } else { … }"),
            "theend" => {
                return stray("`theEnd` has no story to end", "begin the story with a line like `story myStory`");
            }
            "" if self.comes("}") => return stray("`}` has no `{` before it", "take it away, or add the `{`"),
            "" if self.comes(";") => {
                return stray("`;` comes too early", "take it away: an `if` or a loop goes on after its `)`");
            }
            "" if self.comes("/*") => return stray("note never ends", "put `*/` after its last word"),
            _ => self.cursor = start,
        }
        // A faulty direction counts as having said who, so that one slip gives one error.
        let had_subject = std::mem::replace(&mut self.within.has_subject, true);
        let direction = direction::parse(&mut self.cursor)?;
        if !self.within.story && self.depth == 1 {
            let fault = Diagnostic::error("directions belong inside a story").at(self.cursor.since(at));
            self.report.add_once(fault.help("put them between a line like `story myStory` and `theEnd`"));
        } else if direction.subject.is_none() && !had_subject {
            return Err(direction::no_subject(at));
        }
        self.cursor.eat(";");
        Ok(Statement::Direction(direction))
    }

    fn comes(&self, sign: &str) -> bool {
        eat_sign(&mut { self.cursor }, sign)
    }

    /// A declaration, an assignment or a call, if one comes next.
    fn simple(&mut self) -> Parsed<Option<Statement>> {
        let start = self.cursor;
        let before = UPDATES[..2].iter().find(|(sign, _)| self.cursor.eat(sign));
        self.cursor.eat_word("final ");
        if let Some((name, at)) = self.cursor.name() {
            if let Some(&(_, kind)) = TYPES.iter().find(|(word, _)| word.eq_ignore_ascii_case(name)) {
                return self.declaration(kind).map(Some);
            }
            if name.eq_ignore_ascii_case("start") && !self.comes("=") {
                const EXAMPLE: &str = "start(\"myStory\");";
                expect(&mut self.cursor, "(", EXAMPLE)?;
                let story = expression(&mut self.cursor)?;
                return expect(&mut self.cursor, ")", EXAMPLE).map(|()| Some(Statement::Start(story)));
            }
            if let Some((sign, operator)) =
                before.or_else(|| UPDATES.iter().find(|(sign, _)| eat_sign(&mut self.cursor, sign)))
            {
                let one = Expr { at, node: Node::Literal(Value::Int(1)) };
                let change = if sign.ends_with('=') { expression(&mut self.cursor)? } else { one };
                let old = Expr { at, node: Node::Variable(name.to_owned()) };
                let node = Node::Binary(*operator, old.into(), change.into());
                return Ok(Some(Statement::Assign(name.to_owned(), Expr { at: self.cursor.since(at), node })));
            }
            if eat_sign(&mut self.cursor, "=") {
                return Ok(Some(Statement::Assign(name.to_owned(), expression(&mut self.cursor)?)));
            }
        }
        self.cursor = start;
        Ok(None)
    }

    fn declaration(&mut self, kind: Type) -> Parsed<Statement> {
        let mut variables = Vec::new();
        while variables.is_empty() || eat_sign(&mut self.cursor, ",") {
            self.cursor.skip_blanks();
            let unnamed = missing(&self.cursor, "the variable needs a name", "int steps = 3;");
            let (name, _) = self.cursor.name().ok_or(unnamed)?;
            let value = eat_sign(&mut self.cursor, "=").then(|| expression(&mut self.cursor)).transpose()?;
            variables.push((name.to_owned(), value));
        }
        Ok(Statement::Declare(kind, variables))
    }

    fn story(&mut self) -> Parsed<Statement> {
        self.cursor.skip_blanks();
        let start = self.cursor.here();
        let name = quote(&mut self.cursor)?;
        let name = name.unwrap_or_else(|| self.cursor.take_while(|next| is_word(next) || next == '-').0.to_owned());
        let at = self.cursor.since(start);
        if name.is_empty() || !is_over(&mut self.cursor) {
            self.report.add(missing(&self.cursor, "a story needs a name that is one word", "story theBigRace"));
            self.cursor.take_line();
        } else if self.stories.len() >= MOST_STORIES {
            let fault = Diagnostic::error(format!("there are more than {MOST_STORIES} stories")).at(at);
            self.report.add(fault.help("move some of them to another file"));
        } else if self.stories.iter().any(|story| story.name == name) {
            let fault = Diagnostic::error(format!("there are two stories called `{name}`")).at(at);
            self.report.add(fault.help("give this one another name"));
        }
        let index = self.stories.len();
        self.stories.push(Story { name, at, body: Vec::new() });
        let outside = std::mem::replace(&mut self.within, Within { story: true, ..Within::default() });
        self.stories[index].body = self.steps(End::Story(at));
        self.within = outside;
        Ok(Statement::Block(Vec::new()))
    }

    fn condition(&mut self, example: &str) -> Parsed<Expr> {
        expect(&mut self.cursor, "(", example)?;
        let condition = expression(&mut self.cursor)?;
        if self.comes("=") {
            return Err(missing(&self.cursor, "to ask whether two things are the same, use two `=` signs", example));
        }
        expect(&mut self.cursor, ")", example).map(|()| condition)
    }

    /// Passes `word` if it comes next, on any line.
    fn eat_ahead(&mut self, word: &str) -> bool {
        let mut ahead = self.cursor;
        skip_space(&mut ahead);
        let found = eat_keyword(&mut ahead, &[word]) && !ahead.rest().starts_with(is_word);
        self.cursor = if found { ahead } else { self.cursor };
        found
    }

    fn choice(&mut self) -> Parsed<Statement> {
        let mut branches = Vec::new();
        loop {
            branches.push((Some(self.condition("if (steps == 3) { … }")?), self.step()?));
            if !self.eat_ahead("else") {
                break;
            }
            if !self.eat_ahead("if") {
                branches.push((None, self.step()?));
                break;
            }
        }
        Ok(Statement::If(branches))
    }

    fn repeat(&mut self, word: &str) -> Parsed<Statement> {
        const FOR: &str = "for (int i = 0; i < 3; i++) { … }";
        const DO: &str = "do { … } while (steps < 3);";
        let mut before = Vec::new();
        let mut condition = None;
        let mut after_each = Vec::new();
        if word == "for" {
            expect(&mut self.cursor, "(", FOR)?;
            before = self.simple_steps(";", FOR)?;
            condition = (!self.comes(";")).then(|| expression(&mut self.cursor)).transpose()?;
            expect(&mut self.cursor, ";", FOR)?;
            after_each = self.simple_steps(")", FOR)?;
        } else if word == "while" {
            condition = Some(self.condition("while (steps < 3) { … }")?);
        }
        let outside = std::mem::replace(&mut self.within.a_loop, true);
        let body = self.step();
        self.within.a_loop = outside;
        let body = body?;
        if word == "do" {
            if !self.eat_ahead("while") {
                return Err(missing_sign(&self.cursor, "while", DO));
            }
            condition = Some(self.condition(DO)?);
        }
        Ok(Statement::Loop(Loop { before, condition, at_least_once: word == "do", body, after_each }.into()))
    }

    /// One of the outer parts of a `for`, up to and with its `end`.
    fn simple_steps(&mut self, end: &str, example: &str) -> Parsed<Vec<Step>> {
        let mut steps = Vec::new();
        while steps.is_empty() || eat_sign(&mut self.cursor, ",") {
            skip_space(&mut self.cursor);
            let start = self.cursor.here();
            let Some(statement) = self.simple()? else { break };
            steps.push(Step { at: self.cursor.since(start), statement });
        }
        expect(&mut self.cursor, end, example).map(|()| steps)
    }
}
