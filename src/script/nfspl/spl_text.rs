//! The Shakespearean words for a program: who plays each variable, and a sentence for each statement.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::ops::Range;

use super::lexicon::{BETTER, FOUL_ADJECTIVES, FOUL_NOUNS, NAMES, SWEET_ADJECTIVES, SWEET_NOUNS, WORSE};
use super::play::{Instruction, Play, Statement};
use super::term::{Term, VariableIndex};
use crate::base::pick::Pick;
use crate::script::expr::Binary;
use crate::script::source::Source;

/// Whatever follows "Recall" is ignored, so these need not be in the lexicon.
const MEMORIES: &[&str] =
    &["your younger days", "what you promised me", "the night of the storm", "your debts", "who you once were"];

#[derive(Clone, Default)]
pub struct Sentence {
    pub text: String,
    /// The state in which it is said.
    pub mood: &'static str,
}

pub struct SplText {
    /// For each variable.
    pub names: Vec<&'static str>,
    /// For each step; empty unless it is a line of dialogue.
    pub sentences: Vec<Sentence>,
    /// The scenes of each written act. Not every interpreter can jump to an act, so the acts that a
    /// jump spans are written as one.
    pub acts: Vec<Range<usize>>,
}

impl SplText {
    pub fn new(play: &Play, script: &Source, seed: u64) -> Self {
        let names = cast(play, seed);
        let acts = written_acts(play);
        let mut speaker = 0;
        let mut scene = 0;
        let mut repeats: HashMap<&str, u64> = HashMap::new();
        let mut sentences = vec![Sentence::default(); play.steps.len()];
        for (step, sentence) in play.steps.iter().zip(&mut sentences) {
            match &step.statement {
                Statement::Scene(index) => scene = *index,
                Statement::Speaker(who) => speaker = *who,
                Statement::Line { condition, instruction } => {
                    let written = &script.text[step.at.bytes()];
                    let repeat = repeats.entry(written).and_modify(|count| *count += 1).or_default();
                    let key = Pick::new(seed).and("line").and(written).number(*repeat);
                    let first_scene = acts[acts.partition_point(|act| act.end <= scene)].start;
                    let mut writer =
                        SentenceWriter { names: &names, speaker, scene, first_scene, key, draws: 0, insults: false };
                    *sentence = writer.sentence(*condition, instruction);
                }
                _ => {}
            }
        }
        Self { names, sentences, acts }
    }
}

/// A character's name for each variable. One that is already named after a character keeps that name.
fn cast(play: &Play, seed: u64) -> Vec<&'static str> {
    let mut free = NAMES.to_vec();
    let wanted: Vec<String> = play.variables.iter().map(|variable| variable.name.replace('_', " ")).collect();
    let mut names = Vec::new();
    for variable in &wanted {
        let own = free.iter().position(|name| name.eq_ignore_ascii_case(variable));
        names.push(own.map(|index| free.remove(index)));
    }
    for (name, variable) in names.iter_mut().zip(&wanted).filter(|(name, _)| name.is_none()) {
        *name = Pick::new(seed).and("name").and(variable).best(free.iter().copied(), |name| name);
        free.retain(|other| Some(*other) != *name);
    }
    names.into_iter().flatten().collect()
}

fn written_acts(play: &Play) -> Vec<Range<usize>> {
    // For each act, the last one that a jump ties it to.
    let mut reach: Vec<usize> = (0..play.acts.len()).collect();
    let mut act = 0;
    for step in &play.steps {
        match step.statement {
            Statement::Scene(scene) => act = play.scenes[scene].act,
            Statement::Line { instruction: Instruction::Goto(scene), .. } => {
                let first = act.min(play.scenes[scene].act);
                let last = act.max(play.scenes[scene].act);
                reach[first] = reach[first].max(last);
            }
            _ => {}
        }
    }
    let mut acts: Vec<Range<usize>> = Vec::new();
    let mut tied = 0;
    for (index, scene) in play.scenes.iter().enumerate() {
        match acts.last_mut() {
            Some(open) if scene.act <= tied => open.end = index + 1,
            _ => acts.push(index..index + 1),
        }
        tied = tied.max(reach[scene.act]);
    }
    acts
}

pub fn roman(mut number: usize) -> String {
    let mut numeral = String::new();
    let signs = ["M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"];
    for (worth, sign) in [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1].into_iter().zip(signs) {
        numeral += &sign.repeat(number / worth);
        number %= worth;
    }
    numeral
}

/// Writes one sentence.
struct SentenceWriter<'a> {
    names: &'a [&'static str],
    speaker: VariableIndex,
    scene: usize,
    /// The first scene of the written act that holds `scene`.
    first_scene: usize,
    key: Pick,
    draws: u64,
    insults: bool,
}

impl SentenceWriter<'_> {
    fn one_of(&mut self, words: &[&'static str]) -> &'static str {
        self.draws += 1;
        words[(self.key.number(self.draws).draw() % words.len() as u64) as usize]
    }

    fn sentence(&mut self, condition: Option<bool>, instruction: &Instruction) -> Sentence {
        let (words, mood) = match instruction {
            Instruction::Set(term) => {
                let value = self.term(term);
                let (adjectives, mood) =
                    if self.insults { (FOUL_ADJECTIVES, "angry") } else { (SWEET_ADJECTIVES, "happy") };
                let opening = self.one_of(&["you are", "thou art"]);
                (format!("{opening} as {} as {value}{}", self.one_of(adjectives), self.one_of(&[".", "!"])), mood)
            }
            Instruction::PrintChar => ("speak your mind!".to_owned(), "neutral"),
            Instruction::PrintInt => ("open your heart!".to_owned(), "neutral"),
            Instruction::ReadChar => ("open your mind.".to_owned(), "curious"),
            Instruction::ReadInt => ("listen to your heart.".to_owned(), "curious"),
            Instruction::Push(Term::Me) => ("remember me.".to_owned(), "sad"),
            Instruction::Push(term) => (format!("remember {}.", self.term(term)), "concerned"),
            Instruction::Pop => (format!("recall {}!", self.one_of(MEMORIES)), "concerned"),
            Instruction::Test { left, right, order, negated } => {
                (self.question(left, right, *order, *negated), "curious")
            }
            Instruction::Goto(scene) => {
                let way = if *scene <= self.scene { "return" } else { "proceed" };
                (format!("let us {way} to scene {}.", roman(scene - self.first_scene + 1)), "neutral")
            }
        };
        let text = match condition {
            Some(true) => format!("If so, {words}"),
            Some(false) => format!("If not, {words}"),
            None => words[..1].to_uppercase() + &words[1..],
        };
        Sentence { text, mood }
    }

    /// Not every interpreter knows "not", and the answer may be used after a jump, so each negated
    /// test is put as a plain one with the same answer.
    fn question(&mut self, left: &Term, right: &Term, order: Ordering, negated: bool) -> String {
        if negated && order == Ordering::Equal {
            let gap = match right {
                Term::Number(0) => self.term(left),
                _ => format!("the difference between {} and {}", self.term(left), self.term(right)),
            };
            return format!("is the square of {gap} {} than nothing?", self.one_of(BETTER));
        }
        let subject = match left {
            Term::You => "are you".to_owned(),
            Term::Me => "am I".to_owned(),
            Term::Variable(who, _) if *who == self.speaker => "am I".to_owned(),
            _ => format!("is {}", self.term(left)),
        };
        // `a <= b` is `a < b + 1`, and `a >= b` is `a > b - 1`.
        let (order, shift) = if negated { (order.reverse(), order as i128) } else { (order, 0) };
        let object = match right {
            Term::Number(number) => self.number(i128::from(*number) + shift),
            _ if shift == 0 => self.term(right),
            _ => format!("the sum of {} and {}", self.term(right), self.number(shift)),
        };
        match order {
            Ordering::Equal => format!("{subject} as {} as {object}?", self.one_of(SWEET_ADJECTIVES)),
            Ordering::Greater => format!("{subject} {} than {object}?", self.one_of(BETTER)),
            Ordering::Less => format!("{subject} {} than {object}?", self.one_of(WORSE)),
        }
    }

    fn term(&mut self, term: &Term) -> String {
        match term {
            Term::Number(number) => self.number((*number).into()),
            Term::You => "yourself".to_owned(),
            Term::Variable(who, _) if *who != self.speaker => self.names[*who].to_owned(),
            Term::Me | Term::Variable(..) => "myself".to_owned(),
            Term::Operation(operator, sides, _) => {
                // Taking something away is the occasion for an insult.
                if let (Binary::Subtract, [left, Term::Number(less @ 1..)]) = (operator, &**sides) {
                    return format!("the sum of {} and {}", self.term(left), self.number(-i128::from(*less)));
                }
                let operation = match operator {
                    Binary::Add => "the sum of",
                    Binary::Subtract => "the difference between",
                    Binary::Multiply => "the product of",
                    Binary::Divide => "the quotient between",
                    _ => "the remainder of the quotient between",
                };
                format!("{operation} {} and {}", self.term(&sides[0]), self.term(&sides[1]))
            }
        }
    }

    /// Short enough to say, and shallow enough for a recursive parser.
    fn number(&mut self, number: i128) -> String {
        let size = number.unsigned_abs();
        if size == 0 {
            return "nothing".to_owned();
        }
        if size.is_power_of_two() && size <= 32 {
            return self.noun_phrase(size.ilog2() as usize, number < 0);
        }
        if size < 48 {
            let nearest = number.signum() << (size + size / 3).ilog2();
            return format!("the sum of {} and {}", self.number(nearest), self.number(number - nearest));
        }
        // A multiple of 8², 16², 256² or 65536², and what is left.
        let root = if size < 256 { 8 } else { 1i128 << (1 << (size.ilog2().ilog2() - 1)) };
        let times = (number + number.signum() * root * root / 2) / (root * root);
        let bulk = match times {
            1 => format!("the square of {}", self.number(root)),
            2 => format!("twice the square of {}", self.number(root)),
            _ => format!("the product of {} and the square of {}", self.number(times), self.number(root)),
        };
        match number - times * root * root {
            0 => bulk,
            rest => format!("the sum of {bulk} and {}", self.number(rest)),
        }
    }

    fn noun_phrase(&mut self, doublings: usize, negative: bool) -> String {
        let (adjectives, nouns) =
            if negative { (FOUL_ADJECTIVES, FOUL_NOUNS) } else { (SWEET_ADJECTIVES, SWEET_NOUNS) };
        self.insults |= negative;
        let mut words = Vec::new();
        while words.len() < doublings {
            let adjective = self.one_of(adjectives);
            if !words.contains(&adjective) {
                words.push(adjective);
            }
        }
        words.push(self.one_of(nouns));
        let vowel = words[0].starts_with(['a', 'e', 'i', 'o', 'u']) || words[0] == "honest";
        format!("{} {}", if vowel { "an" } else { "a" }, words.join(" "))
    }
}
