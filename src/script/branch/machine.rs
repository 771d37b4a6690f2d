//! Runs a story's steps, stopping at each direction and each choice, and at the limits.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem;

use super::story::{CompiledStory, JumpLabel, MenuOption, Op};
use super::variable::{StartValue, VariableSlot};
use crate::base::report::{Diagnostic, Span};
use crate::script::expr::Value;

pub const MOST_STEPS: usize = 5_000_000;

/// Far more lines than the longest episode has room for.
const MOST_SHOWN: usize = 100_000;

const DEEPEST_CALL: usize = 1000;

/// Showing this much text counts as a step, so that the limit on steps also bounds the memory.
const BYTES_A_STEP: usize = 16;

pub enum Stop<'s, D> {
    Direction(&'s D, Vec<Value>, Span),
    Menu(Menu<'s>),
    EmptyMenu(Span),
    /// With the statement that ended the story, unless it ran off its end.
    End(Option<Span>),
}

pub struct Menu<'s> {
    pub at: Span,
    pub prompt: Option<&'s str>,
    /// Those that are offered.
    pub options: Vec<&'s MenuOption>,
}

struct Caller {
    called: JumpLabel,
    resume: usize,
    saved: Vec<(VariableSlot, Value)>,
}

/// The last time that a jump backwards was taken.
struct BackJump {
    to: JumpLabel,
    at: Span,
    depth: usize,
    steps: usize,
}

pub struct Machine<'s, D> {
    story: &'s CompiledStory<D>,
    next: usize,
    values: Vec<Value>,
    given: Vec<bool>,
    stack: Vec<Value>,
    callers: Vec<Caller>,
    /// By the step that jumped.
    back_jumps: BTreeMap<usize, BackJump>,
    shown: usize,
    pub steps: usize,
    pub visited: Vec<bool>,
}

impl<'s, D> Machine<'s, D> {
    pub fn new(story: &'s CompiledStory<D>, start: &[StartValue]) -> Self {
        let values = start.iter().map(|start| start.value.clone()).collect();
        let given = start.iter().map(|start| start.is_given).collect();
        let visited = vec![false; story.ops.len()];
        Self {
            story,
            next: 0,
            values,
            given,
            stack: Default::default(),
            callers: Default::default(),
            back_jumps: Default::default(),
            shown: 0,
            steps: 0,
            visited,
        }
    }

    pub fn advance(&mut self) -> Result<Stop<'s, D>, Diagnostic> {
        while let Some((op, at)) = self.story.ops.get(self.next) {
            if self.steps >= MOST_STEPS {
                return Err(self.endless(&format!("{MOST_STEPS} steps"), *at));
            }
            if self.shown > MOST_SHOWN {
                return Err(self.endless(&format!("{MOST_SHOWN} lines, directions and choices"), *at));
            }
            self.visited[self.next] = true;
            self.next += 1;
            self.steps += 1;
            if let Some(stop) = self.step(op, *at)? {
                return Ok(stop);
            }
        }
        Ok(Stop::End(None))
    }

    /// Whether the story has run into a limit on its length.
    pub fn has_hit_limit(&self) -> bool {
        self.steps >= MOST_STEPS || self.shown > MOST_SHOWN
    }

    /// Goes on with one of the options of the menu that `advance` stopped at.
    pub fn take(&mut self, menu: &Menu, chosen: usize) {
        self.jump(menu.options[chosen].target, menu.at);
    }

    /// A hash of the machine's state. From two states with the same hash, the story has the same routes.
    pub fn fingerprint(&mut self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.next.hash(&mut hasher);
        for caller in &self.callers {
            caller.resume.hash(&mut hasher);
        }
        let saved = self.callers.iter().flat_map(|caller| caller.saved.iter().map(|(_, value)| value));
        for value in self.values.iter().chain(&self.stack).chain(saved) {
            self.steps += 1;
            match value {
                Value::Nil => 0.hash(&mut hasher),
                Value::Bool(truth) => (1, truth).hash(&mut hasher),
                Value::Int(whole) => (2, whole).hash(&mut hasher),
                Value::Real(real) => (3, real.to_bits()).hash(&mut hasher),
                Value::Text(text) => (4, text).hash(&mut hasher),
            }
        }
        hasher.finish()
    }

    fn step(&mut self, op: &'s Op<D>, at: Span) -> Result<Option<Stop<'s, D>>, Diagnostic> {
        let dialect = self.story.dialect;
        match op {
            Op::Push(value) => self.stack.push(value.clone()),
            Op::Drop => drop(self.pop()),
            Op::Load(slot) => self.stack.push(self.values[slot.0].clone()),
            Op::Declare { slot, keeps } if self.given[slot.0] || (*keeps && self.values[slot.0] != Value::Nil) => {
                self.pop();
            }
            Op::Store(slot) | Op::Declare { slot, .. } => drop(self.store(*slot, at)?),
            Op::Unary(operator) => {
                let operand = self.pop();
                self.stack.push(dialect.unary(*operator, &operand, at)?);
            }
            Op::Binary(operator) => {
                let right = self.pop();
                let left = self.pop();
                let result = dialect.binary(*operator, &left, &right, at)?;
                self.steps += text_bytes(&result) / BYTES_A_STEP;
                self.stack.push(result);
            }
            Op::Prefer(operator) => {
                let second = self.pop();
                let first = self.pop();
                let holds = dialect.is_true(&dialect.binary(*operator, &first, &second, at)?);
                self.stack.push(if holds { second } else { first });
            }
            Op::ShortCircuit(operator, to) => {
                if self.stack.last().is_some_and(|left| dialect.short_circuits(*operator, left)) {
                    self.jump(*to, at);
                }
            }
            Op::Jump(to) => self.jump(*to, at),
            Op::JumpUnless(to) => {
                if !dialect.is_true(&self.pop()) {
                    self.jump(*to, at);
                }
            }
            Op::Call(to, parameters) => self.call(*to, parameters, at)?,
            Op::Return => {
                let Some(caller) = self.callers.pop() else { return Ok(Some(Stop::End(Some(at)))) };
                for (slot, value) in caller.saved {
                    self.values[slot.0] = value;
                }
                self.next = caller.resume;
            }
            Op::Menu { prompt, options } => {
                let offered = self.take_shown(options.len(), at);
                let offered = options.iter().zip(offered).filter(|(_, offered)| dialect.is_true(offered));
                let options: Vec<_> = offered.map(|(option, _)| option).collect();
                self.steps += options.iter().map(|option| option.text.len()).sum::<usize>() / BYTES_A_STEP;
                let menu = Menu { at, prompt: prompt.as_deref(), options };
                return Ok(Some(if menu.options.is_empty() { Stop::EmptyMenu(at) } else { Stop::Menu(menu) }));
            }
            Op::Direct(direction, count) => {
                return Ok(Some(Stop::Direction(direction, self.take_shown(*count, at), at)));
            }
        }
        Ok(None)
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    /// Takes the values of something that goes on screen.
    fn take_shown(&mut self, count: usize, at: Span) -> Vec<Value> {
        let values = self.stack.split_off(self.stack.len().saturating_sub(count));
        self.shown += 1;
        self.steps += (at.bytes().len() + values.iter().map(text_bytes).sum::<usize>()) / BYTES_A_STEP;
        values
    }

    /// Returns the value that was there.
    fn store(&mut self, slot: VariableSlot, at: Span) -> Result<Value, Diagnostic> {
        let variable = &self.story.variables.all[slot.0];
        let value = variable.rule.admit(&variable.name, self.pop()).map_err(|fault| fault.at(at))?;
        Ok(mem::replace(&mut self.values[slot.0], value))
    }

    fn jump(&mut self, to: JumpLabel, at: Span) {
        let target = self.story.step_of(to);
        if target < self.next {
            self.back_jumps.insert(self.next, BackJump { to, at, depth: self.callers.len(), steps: self.steps });
        }
        self.next = target;
    }

    fn call(&mut self, called: JumpLabel, parameters: &[VariableSlot], at: Span) -> Result<(), Diagnostic> {
        if self.callers.len() >= DEEPEST_CALL {
            let message = format!("calls nest more than {DEEPEST_CALL} deep: {}", self.call_cycle(called));
            return Err(Diagnostic::error(message).at(at).help("add a condition under which it stops calling itself"));
        }
        let mut saved = Vec::new();
        for &slot in parameters.iter().rev() {
            saved.push((slot, self.store(slot, at)?));
        }
        self.callers.push(Caller { called, resume: self.next, saved });
        self.next = self.story.step_of(called);
        Ok(())
    }

    /// The calls that led from the last call of `called` to this one.
    fn call_cycle(&self, called: JumpLabel) -> String {
        let name = |label| self.story.name_of(label).unwrap_or_default();
        let last = self.callers.iter().rposition(|caller| name(caller.called) == name(called));
        let between = self.callers[last.unwrap_or(self.callers.len())..].iter().map(|caller| caller.called);
        between.chain([called]).map(|label| format!("`{}`", name(label))).collect::<Vec<_>>().join(" -> ")
    }

    /// Blames the outermost loop that is still running: those inside it may well end each time.
    fn endless(&self, limit: &str, at: Span) -> Diagnostic {
        let recent = self.back_jumps.values().filter(|jump| jump.steps > self.steps / 2);
        let outermost = recent.min_by_key(|jump| (jump.depth, self.story.step_of(jump.to)));
        let (cause, at) = match (outermost, self.callers.last()) {
            (Some(jump), _) => match self.story.name_of(jump.to) {
                Some(name) => (format!(": it keeps looping back to `{name}`"), jump.at),
                None => (": this loop keeps repeating".to_owned(), jump.at),
            },
            (None, Some(caller)) => (format!(": it keeps calling {}", self.call_cycle(caller.called)), at),
            (None, None) => (String::new(), at),
        };
        Diagnostic::error(format!("the story does not end within the step limit ({limit}){cause}"))
            .at(at)
            .help("give the loop a way out, or take one with --choose or --set")
    }
}

fn text_bytes(value: &Value) -> usize {
    if let Value::Text(text) = value { text.len() } else { 0 }
}
