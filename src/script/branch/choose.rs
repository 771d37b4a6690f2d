//! Answers each choice: from `--choose` while it lasts, then by the seed.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::machine::Menu;
use crate::base::pick::Pick;
use crate::base::report::Diagnostic;

pub struct Chooser {
    /// The answers still to give, cut at every comma, with the next one last.
    answers: Vec<String>,
    pick: Pick,
    repeats: HashMap<u64, u64>,
}

impl Chooser {
    pub fn new(answers: &[String], seed: u64) -> Self {
        let answers = answers.iter().flat_map(|answer| pieces(answer)).rev().collect();
        Self { answers, pick: Pick::new(seed).and("choice"), repeats: HashMap::new() }
    }

    /// The index of the option to take.
    pub fn choose(&mut self, menu: &Menu) -> Result<usize, Diagnostic> {
        let texts = || menu.options.iter().map(|option| option.text.as_str());
        let content = texts().fold(self.pick.and(menu.prompt.unwrap_or_default()), |pick, text| pick.and(text));
        let repeat = *self.repeats.entry(content.draw()).and_modify(|count| *count += 1).or_default();
        let Some(answer) = self.answers.last().cloned() else {
            let best = content.number(repeat).best(texts().enumerate(), |(_, text)| text);
            return Ok(best.map_or(0, |(index, _)| index));
        };
        let options: Vec<_> = texts().map(pieces).collect();
        let (chosen, used) = self.find(&answer, &options).map_err(|problem| {
            let list: Vec<_> = texts().zip(1..).map(|(text, number)| format!("{number} for `{text}`")).collect();
            Diagnostic::error(format!("--choose gives `{answer}` here, which {problem}"))
                .at(menu.at)
                .help(format!("give {}", list.join(", ")))
        })?;
        self.answers.truncate(self.answers.len() - used);
        Ok(chosen)
    }

    /// The option that the next answers mean, and how many of them it takes: its text may hold commas.
    fn find(&self, answer: &str, options: &[Vec<String>]) -> Result<(usize, usize), &'static str> {
        let number = answer.parse::<usize>().ok();
        if let Some(number) = number.filter(|number| (1..=options.len()).contains(number)) {
            return Ok((number - 1, 1));
        }
        let is_next = |pieces: &[String]| self.answers.iter().rev().take(pieces.len()).eq(pieces);
        let whole = options.iter().enumerate().rev().filter(|(_, pieces)| !pieces.is_empty() && is_next(pieces));
        if let Some((index, pieces)) = whole.max_by_key(|(_, pieces)| pieces.len()) {
            return Ok((index, pieces.len()));
        }
        let holds_it = |index: &usize| number.is_none() && options[*index].iter().any(|piece| piece.contains(answer));
        match (0..options.len()).filter(holds_it).collect::<Vec<_>>()[..] {
            [only] => Ok((only, 1)),
            [] => Err("is not one of the options"),
            _ => Err("fits more than one option"),
        }
    }

    pub fn left_over(&self) -> Option<Diagnostic> {
        let unused: Vec<_> = self.answers.iter().rev().map(String::as_str).collect();
        let message = format!("the story ended before it used `{}` from --choose", unused.join(","));
        (!unused.is_empty()).then(|| Diagnostic::warning(message).help("`foreigners paths` lists the routes"))
    }
}

/// Text as it is compared: cut at commas, in lower case, and without a closing stop.
fn pieces(text: &str) -> Vec<String> {
    let text: String = text.to_lowercase().nfc().collect();
    let plain = |piece: &str| {
        let bare = piece.trim().trim_end_matches(['.', '!', '?']);
        if bare.is_empty() { piece.trim() } else { bare }.to_owned()
    };
    text.split(',').map(plain).filter(|piece| !piece.is_empty()).collect()
}
