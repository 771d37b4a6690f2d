//! Runs a program one statement at a time.

use std::fmt;
use std::io::{self, BufRead};

use super::play::{Instruction, Play, Statement};
use super::term::{Term, VariableIndex};
use crate::base::report::{Diagnostic, Report, Span};
use crate::script::expr::{Dialect, Value};

/// On all stacks together: 80 MB.
const MOST_STACKED: usize = 10_000_000;

/// Boxed, so that the result of a step that went well stays small.
type StepResult<T = ()> = Result<T, Box<Diagnostic>>;

pub enum Printed {
    Character(char),
    Number(i64),
}

impl fmt::Display for Printed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Character(letter) => letter.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}

/// A statement that has been run.
pub struct Executed {
    pub step: usize,
    pub printed: Option<Printed>,
}

pub struct Machine<'a> {
    play: &'a Play,
    input: &'a mut dyn BufRead,
    next: usize,
    values: Vec<i64>,
    stacks: Vec<Vec<i64>>,
    stacked: usize,
    stage: Vec<VariableIndex>,
    pub speaker: VariableIndex,
    pub listener: VariableIndex,
    /// The result of the last test.
    truth: bool,
    /// Each statement and each operator is a step.
    steps: u64,
    most_steps: u64,
    last_jump_back: Option<Span>,
    /// Where the listener was first called by name, and not `@you`.
    listener_named_at: Option<Span>,
    warned_of_name: bool,
}

impl<'a> Machine<'a> {
    pub fn new(play: &'a Play, input: &'a mut dyn BufRead, most_steps: u64) -> Self {
        let count = play.variables.len();
        Self {
            play,
            input,
            next: 0,
            values: vec![0; count],
            stacks: vec![Vec::new(); count],
            stacked: 0,
            stage: Vec::new(),
            speaker: 0,
            listener: 0,
            truth: false,
            steps: 0,
            most_steps,
            last_jump_back: None,
            listener_named_at: None,
            warned_of_name: false,
        }
    }

    pub fn is_about_to_read(&self) -> bool {
        let statement = self.play.steps.get(self.next).map(|step| &step.statement);
        matches!(statement, Some(Statement::Line { instruction: Instruction::ReadChar | Instruction::ReadInt, .. }))
    }

    /// Runs the next statement, if there is one.
    pub fn advance(&mut self, report: &mut Report) -> StepResult<Option<Executed>> {
        let index = self.next;
        let mut printed = None;
        let Some(step) = self.play.steps.get(index) else { return Ok(None) };
        self.next += 1;
        self.steps += 1;
        if self.steps > self.most_steps {
            let message = format!("the program is still running after {} steps", self.most_steps);
            let endless = Diagnostic::error(message).at(self.last_jump_back.unwrap_or(step.at));
            let help =
                "give the loop a test that ends it; for a long program, `foreigners run --max-steps N` allows more";
            return Err(endless.label("this loop may be endless").help(help).into());
        }
        match &step.statement {
            Statement::Scene(_) => {}
            Statement::Enter(list) => {
                for &(who, at) in list {
                    self.enter(who, at)?;
                }
            }
            Statement::Exit(list) => {
                for &(who, at) in list {
                    self.exit(who, at)?;
                }
            }
            Statement::ExitAll => self.stage.clear(),
            Statement::Speaker(who) => self.address(*who, step.at)?,
            Statement::Line { condition: Some(wanted), .. } if *wanted != self.truth => {}
            Statement::Line { instruction, .. } => printed = self.perform(instruction, step.at)?,
        }
        if let Some(at) = self.listener_named_at
            && !self.warned_of_name
        {
            self.warned_of_name = true;
            let name = &self.play.variables[self.listener].name;
            report.add(Diagnostic::warning(format!("`{name}` is the listener here")).at(at).help("write `@you`"));
        }
        Ok(Some(Executed { step: index, printed }))
    }

    fn name(&self, who: VariableIndex) -> &str {
        &self.play.variables[who].name
    }

    fn enter(&mut self, who: VariableIndex, at: Span) -> StepResult {
        if self.stage.contains(&who) {
            let help = "variables stay on stage between scenes: `unstage` it first, or leave it out here";
            return fault(format!("`{}` is on stage already", self.name(who)), at, help);
        }
        self.steps += self.stage.len() as u64 / 2;
        self.stage.push(who);
        Ok(())
    }

    fn exit(&mut self, who: VariableIndex, at: Span) -> StepResult {
        let Some(place) = self.stage.iter().position(|&other| other == who) else { return self.absent(who, at) };
        self.stage.remove(place);
        Ok(())
    }

    fn absent(&self, who: VariableIndex, at: Span) -> StepResult {
        fault(format!("`{}` is not on stage", self.name(who)), at, &format!("`stage({})` first", self.name(who)))
    }

    fn address(&mut self, speaker: VariableIndex, at: Span) -> StepResult {
        self.listener = match self.stage[..] {
            [first, second] if first == speaker => second,
            [first, second] if second == speaker => first,
            _ if !self.stage.contains(&speaker) => return self.absent(speaker, at),
            [_] => {
                let message = format!("`{}` is alone on stage, and dialogue needs exactly two", self.name(speaker));
                return fault(message, at, "`stage` a listener first");
            }
            _ => {
                let names: Vec<_> = self.stage.iter().map(|&who| self.name(who)).collect();
                let message = format!("{} characters are on stage, and dialogue needs exactly two", names.len());
                return fault(message, at, &format!("`unstage` all but two of `{}`", names.join("`, `")));
            }
        };
        self.speaker = speaker;
        Ok(())
    }

    fn perform(&mut self, instruction: &Instruction, at: Span) -> StepResult<Option<Printed>> {
        let you = self.listener;
        match instruction {
            Instruction::Set(term) => self.values[you] = self.value(term)?,
            Instruction::PrintInt => return Ok(Some(Printed::Number(self.values[you]))),
            Instruction::PrintChar => {
                let Some(letter) = u32::try_from(self.values[you]).ok().and_then(char::from_u32) else {
                    let message = format!("`{}` is {}, which is no character's code", self.name(you), self.values[you]);
                    return fault(message, at, "to print the number, use `@you.print_int`");
                };
                return Ok(Some(Printed::Character(letter)));
            }
            Instruction::ReadChar => {
                self.values[you] = read_char(self.input).or_else(|error| unreadable(&error, at))?
            }
            Instruction::ReadInt => self.values[you] = self.read_int(at)?,
            Instruction::Push(_) if self.stacked == MOST_STACKED => {
                let message = format!("the stacks overflow: they hold {MOST_STACKED} values");
                return fault(message, at, "look for an endless loop that pushes and never pops");
            }
            Instruction::Push(term) => {
                let value = self.value(term)?;
                self.stacks[you].push(value);
                self.stacked += 1;
            }
            Instruction::Pop => {
                let Some(value) = self.stacks[you].pop() else {
                    let message = format!("the stack of `{}` is empty", self.name(you));
                    return fault(message, at, "push a value first, and pop no more often than you push");
                };
                self.values[you] = value;
                self.stacked -= 1;
            }
            Instruction::Test { left, right, order, negated } => {
                self.truth = (self.value(left)?.cmp(&self.value(right)?) == *order) != *negated;
            }
            Instruction::Goto(scene) => {
                let start = self.play.scenes[*scene].start;
                if start < self.next {
                    self.last_jump_back = Some(at);
                }
                self.next = start;
            }
        }
        Ok(None)
    }

    fn value(&mut self, term: &Term) -> StepResult<i64> {
        Ok(match term {
            Term::Number(number) => *number,
            Term::You => self.values[self.listener],
            Term::Me => self.values[self.speaker],
            Term::Variable(who, at) => {
                if *who == self.listener {
                    self.listener_named_at.get_or_insert(*at);
                }
                self.values[*who]
            }
            Term::Operation(operator, sides, at) => {
                self.steps += 1;
                let left = self.value(&sides[0])?;
                let right = self.value(&sides[1])?;
                match Dialect::Java.binary(*operator, &Value::Int(left), &Value::Int(right), *at) {
                    Ok(Value::Int(result)) => result,
                    _ if right == 0 => return fault("division by zero".to_owned(), *at, "test the divisor first"),
                    _ => {
                        let help = format!("values run from {} to {}", i64::MIN, i64::MAX);
                        return fault(
                            format!("overflow: with {left} and {right}, the result is too large"),
                            *at,
                            &help,
                        );
                    }
                }
            }
        })
    }

    /// Reads a number, and the line break right after it.
    fn read_int(&mut self, at: Span) -> StepResult<i64> {
        let mut take = |wanted: fn(u8) -> bool| take_byte(self.input, wanted).or_else(|error| unreadable(&error, at));
        while take(|byte| byte.is_ascii_whitespace())?.is_some() {}
        let sign = if take(|byte| matches!(byte, b'-' | b'+'))? == Some(b'-') { -1 } else { 1 };
        let mut number = None;
        while let Some(digit) = take(|byte| byte.is_ascii_digit())? {
            number = number
                .unwrap_or(0i64)
                .checked_mul(10)
                .and_then(|tens| tens.checked_add(sign * i64::from(digit - b'0')));
            if number.is_none() {
                return fault(
                    "overflow: the number in the input is too large".to_owned(),
                    at,
                    "it must fit in 64 bits",
                );
            }
        }
        let Some(number) = number else {
            let help = "give a whole number: on standard input to `run`, or in the file of `--input FILE`";
            let problem = if take(|_| true)?.is_some() { "holds something else" } else { "has ended" };
            return fault(format!("a number is needed, but the input {problem}"), at, help);
        };
        take(|byte| byte == b'\r')?;
        take(|byte| byte == b'\n')?;
        Ok(number)
    }
}

fn fault<T>(message: String, at: Span, help: &str) -> StepResult<T> {
    Err(Diagnostic::error(message).at(at).help(help).into())
}

fn unreadable<T>(error: &io::Error, at: Span) -> StepResult<T> {
    fault(format!("cannot read the input: {error}"), at, "give it as a text file or through a pipe")
}

fn take_byte(input: &mut dyn BufRead, wanted: fn(u8) -> bool) -> io::Result<Option<u8>> {
    let byte = input.fill_buf()?.first().copied().filter(|&byte| wanted(byte));
    input.consume(usize::from(byte.is_some()));
    Ok(byte)
}

/// The next code point of UTF-8, or -1 at the end.
fn read_char(input: &mut dyn BufRead) -> io::Result<i64> {
    let Some(first) = take_byte(input, |_| true)? else { return Ok(-1) };
    let mut bytes = vec![first];
    for _ in 1..first.leading_ones().min(4) {
        bytes.extend(take_byte(input, |byte| byte.leading_ones() == 1)?);
    }
    Ok(String::from_utf8_lossy(&bytes).chars().next().map_or(-1, |letter| u32::from(letter).into()))
}
