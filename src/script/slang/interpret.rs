//! Runs the loops, conditions and stories of a script, which gives a list of directions with plain values.

use super::direction::no_subject;
use super::story::{ActorAction, Aim, Direction, Loop, SlangScript, Statement, Step, Subject};
use super::variables::Variables;
use crate::base::report::{Diagnostic, Report, Span, nearest};
use crate::script::expr::{Dialect, Expr, Node, Value};
use crate::script::{DEFAULT_SEED, Options};

/// A statement is a step, and so is every 20 bytes of an expression or of the text that it gives.
const MOST_STEPS: usize = 1_000_000;
const BYTES_A_STEP: usize = 20;
/// How deep stories, loops and blocks may be within each other.
const DEEPEST: usize = 150;

/// A direction with its expressions worked out. Actors' numbers are whole, and not negative.
pub struct ResolvedDirection {
    pub at: Span,
    /// Whether all that came before has to finish first.
    pub waits: bool,
    pub subject: Subject<f64>,
    pub action: ActorAction<f64, String>,
}

/// How a statement ended.
#[derive(PartialEq)]
enum Flow {
    Onward,
    Break,
    Continue,
}

pub fn interpret(
    program: &SlangScript,
    options: &Options,
    report: &mut Report,
) -> Result<Vec<ResolvedDirection>, Diagnostic> {
    let mut interpreter = Interpreter {
        program,
        variables: Variables::new(options.seed.unwrap_or(DEFAULT_SEED), &options.set),
        directions: Vec::new(),
        started: vec![false; program.stories.len()],
        subject: None,
        between_stories: false,
        steps: 0,
        depth: 0,
        innermost_loop: None,
    };
    interpreter.block(&program.main)?;
    if interpreter.directions.is_empty() && !interpreter.started.contains(&true) {
        interpreter.story(0)?;
    }
    for (story, _) in program.stories.iter().zip(interpreter.started).filter(|(_, started)| !started) {
        let unplayed = Diagnostic::note(format!("the story `{}` is not played", story.name)).at(story.at);
        report.add(unplayed.help(format!("to play it, write {{ start(\"{}\"); }}", story.name)));
    }
    Ok(interpreter.directions)
}

struct Interpreter<'a> {
    program: &'a SlangScript,
    variables: Variables,
    directions: Vec<ResolvedDirection>,
    started: Vec<bool>,
    /// The subject of the last direction in this story.
    subject: Option<Subject<f64>>,
    /// Whether a story has begun or ended since the last direction.
    between_stories: bool,
    steps: usize,
    depth: usize,
    innermost_loop: Option<Span>,
}

impl Interpreter<'_> {
    fn spend(&mut self, steps: usize, at: Span) -> Result<(), Diagnostic> {
        self.steps += steps;
        if self.steps <= MOST_STEPS {
            return Ok(());
        }
        let fault = Diagnostic::error(format!("the story is still going after {MOST_STEPS} steps"));
        Err(match self.innermost_loop {
            Some(at) => {
                fault.at(at).label("this loop never seems to stop").help("make sure that its test becomes false")
            }
            None => fault.at(at).help("make it shorter, or start fewer stories"),
        })
    }

    fn story(&mut self, index: usize) -> Result<(), Diagnostic> {
        self.started[index] = true;
        self.between_stories = true;
        let outer_subject = self.subject.take();
        self.block(&self.program.stories[index].body)?;
        self.subject = outer_subject;
        self.between_stories = true;
        Ok(())
    }

    fn block(&mut self, steps: &[Step]) -> Result<Flow, Diagnostic> {
        for step in steps {
            match self.step(step)? {
                Flow::Onward => {}
                leaving => return Ok(leaving),
            }
        }
        Ok(Flow::Onward)
    }

    fn step(&mut self, step: &Step) -> Result<Flow, Diagnostic> {
        self.spend(1, step.at)?;
        self.depth += 1;
        let flow = self.statement(&step.statement, step.at);
        self.depth -= 1;
        flow
    }

    fn statement(&mut self, statement: &Statement, at: Span) -> Result<Flow, Diagnostic> {
        match statement {
            Statement::Direction(direction) => self.direct(direction, at)?,
            Statement::Block(steps) => return self.block(steps),
            Statement::Declare(kind, variables) => {
                for (name, value) in variables {
                    self.spend(1, at)?;
                    let value = value.as_ref().map(|value| self.value(value)).transpose()?;
                    self.variables.declare(name, *kind, value, at)?;
                }
            }
            Statement::Assign(name, value) => {
                let value = self.value(value)?;
                self.variables.assign(name, value, at)?;
            }
            Statement::If(branches) => {
                for (condition, body) in branches {
                    if self.holds(condition.as_ref())? {
                        return self.step(body);
                    }
                }
            }
            Statement::Loop(repeat) => self.repeat(repeat, at)?,
            Statement::Break => return Ok(Flow::Break),
            Statement::Continue => return Ok(Flow::Continue),
            Statement::Start(name) => self.start(name)?,
        }
        Ok(Flow::Onward)
    }

    fn repeat(&mut self, repeat: &Loop, at: Span) -> Result<(), Diagnostic> {
        // A loop's counter is its own, so that a story that it starts can count with the same name.
        let counters = repeat.before.iter().flat_map(|step| match &step.statement {
            Statement::Declare(_, variables) => &variables[..],
            _ => &[],
        });
        let hidden: Vec<_> = counters.map(|(name, _)| (name, self.variables.get(name).cloned())).collect();
        let outer = self.innermost_loop;
        let steps_before = self.steps;
        self.block(&repeat.before)?;
        let mut first = repeat.at_least_once;
        while std::mem::take(&mut first) || self.holds(repeat.condition.as_ref())? {
            // A short loop within an endless one is not to blame.
            if self.steps - steps_before > MOST_STEPS / 2 {
                self.innermost_loop = Some(at);
            }
            if self.step(&repeat.body)? == Flow::Break {
                break;
            }
            self.block(&repeat.after_each)?;
        }
        self.innermost_loop = outer;
        for (name, earlier) in hidden {
            self.variables.restore(name, earlier);
        }
        Ok(())
    }

    fn start(&mut self, name: &Expr) -> Result<(), Diagnostic> {
        let wanted = match &name.node {
            Node::Variable(bare) if self.variables.get(bare).is_none() => bare.clone(),
            _ => self.value(name)?.to_string(),
        };
        let names = || self.program.stories.iter().map(|story| story.name.as_str());
        let Some(index) = names().position(|name| name == wanted) else {
            let near = nearest(&wanted, names()).unwrap_or(&self.program.stories[0].name);
            let fault = Diagnostic::error(format!("there is no story called `{wanted:.60}`")).at(name.at);
            return Err(fault.help(format!("did you mean `{near}`?")));
        };
        if self.depth > DEEPEST {
            let fault = Diagnostic::error(format!("the story `{wanted}` keeps starting again before it has ended"));
            return Err(fault
                .at(name.at)
                .help("to play it a few times, use a loop: for (int i = 0; i < 3; i++) { … }"));
        }
        self.story(index)
    }

    fn value(&mut self, expr: &Expr) -> Result<Value, Diagnostic> {
        let value = expr.evaluate(Dialect::Java, &mut self.variables)?;
        let text = if let Value::Text(text) = &value { text.len() } else { 0 };
        self.spend(text.max(expr.at.bytes().len()) / BYTES_A_STEP, expr.at)?;
        Ok(value)
    }

    fn holds(&mut self, condition: Option<&Expr>) -> Result<bool, Diagnostic> {
        match condition {
            Some(condition) => Ok(Dialect::Java.is_true(&self.value(condition)?)),
            None => Ok(true),
        }
    }

    fn number(&mut self, expr: &Expr) -> Result<f64, Diagnostic> {
        let value = self.value(expr)?;
        value.as_real().filter(|number| number.is_finite()).ok_or_else(|| {
            let fault = Diagnostic::error(format!("a number is needed here, but this is `{:.40}`", value.to_string()));
            fault.at(expr.at).help("use a number like 10, with no quotes around it")
        })
    }

    fn actor(&mut self, expr: &Expr) -> Result<f64, Diagnostic> {
        let number = self.number(expr)?;
        if number.fract() != 0.0 || !(0.0..1e9).contains(&number) {
            let fault = Diagnostic::error(format!("there is no actor {number}")).at(expr.at);
            return Err(fault.help("actors are numbered 0, 1, 2 and so on"));
        }
        Ok(number)
    }

    fn place(&mut self, [x, y]: &[Expr; 2]) -> Result<[f64; 2], Diagnostic> {
        Ok([self.number(x)?, self.number(y)?])
    }

    fn aim(&mut self, aim: &Aim<Expr>) -> Result<Aim<f64>, Diagnostic> {
        Ok(match aim {
            Aim::Nothing => Aim::Nothing,
            Aim::Camera => Aim::Camera,
            Aim::Actor(number) => Aim::Actor(self.actor(number)?),
            Aim::Place(place) => Aim::Place(self.place(place)?),
        })
    }

    fn text(&mut self, parts: &[Expr]) -> Result<String, Diagnostic> {
        let mut text = String::new();
        self.spend(parts.len(), parts[0].at)?;
        for part in parts {
            let words = self.value(part)?.to_string();
            // Parts are words of one sentence, but punctuation keeps to the word before it.
            text += if words.starts_with(['.', ',', '!', '?', ':', ';']) { "" } else { " " };
            text += &words;
        }
        Ok(text.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    fn direct(&mut self, direction: &Direction, at: Span) -> Result<(), Diagnostic> {
        let subject = match &direction.subject {
            Some(Subject::Actors(numbers)) => {
                Subject::Actors(numbers.iter().map(|number| self.actor(number)).collect::<Result<_, Diagnostic>>()?)
            }
            Some(Subject::Everyone) => Subject::Everyone,
            Some(Subject::Narrator) => Subject::Narrator,
            None => self.subject.take().ok_or_else(|| no_subject(at))?,
        };
        if let Subject::Actors(numbers) = &subject {
            self.spend(numbers.len(), at)?;
        }
        let action = match &direction.action {
            ActorAction::Face(aim) => ActorAction::Face(self.aim(aim)?),
            ActorAction::Look(aim) => ActorAction::Look(self.aim(aim)?),
            ActorAction::Pause(seconds) => ActorAction::Pause(self.number(seconds)?),
            ActorAction::MoveTo(place) => ActorAction::MoveTo(self.place(place)?),
            ActorAction::MoveBy(way) => ActorAction::MoveBy(self.place(way)?),
            ActorAction::Say { text, thought } => ActorAction::Say { text: self.text(text)?, thought: *thought },
            ActorAction::Arm(side, degrees) => ActorAction::Arm(*side, self.number(degrees)?),
        };
        self.subject = Some(subject.clone());
        let waits = std::mem::take(&mut self.between_stories) || direction.waits;
        self.directions.push(ResolvedDirection { at, waits, subject, action });
        Ok(())
    }
}
