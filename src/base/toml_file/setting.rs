//! One `key = value`, and the ways that people write each kind of value.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use super::mend::plain;
use crate::base::report::{Error, Result, nearest};
use crate::base::units::Rgb;

/// The most characters of a value or a line that a message quotes.
const MOST_QUOTED: usize = 60;

#[derive(Debug)]
pub struct Setting {
    /// The file and the line, as `path:3`.
    place: String,
    key: String,
    value: Value,
}

#[derive(Debug)]
pub(super) enum Value {
    /// A string, a number or a boolean. Which of them it was typed as makes no difference.
    Single(String),
    List(Vec<Value>),
    Table(Vec<Setting>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Single(text) => f.write_str(text),
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(", "))
            }
            Self::Table(_) => f.write_str("{…}"),
        }
    }
}

impl Setting {
    pub(super) fn new(path: &Path, line: usize, key: &str, value: Value) -> Self {
        let key = plain(key).trim().to_lowercase().replace([' ', '_'], "-");
        let key = if key == "color" { "colour".to_owned() } else { key };
        Self { place: format!("{}:{line}", path.display()), key, value }
    }

    /// In lower case, with `-` between its words.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// A fault at this setting's line.
    pub fn error(&self, cause: impl fmt::Display) -> Error {
        Error::new(format!("{}: {cause}", self.place))
    }

    /// The error for a key that is none of `keys`.
    pub fn unknown(&self, keys: &[&str]) -> Error {
        let key = shortened(&self.key);
        let all = format!("the keys are `{}`", keys.join("`, `"));
        let help = match (&self.value, nearest(&self.key, keys.iter().copied())) {
            (Value::Table(_), _) => format!("this file has no `[headings]`; {all}"),
            (_, Some(meant)) => format!("did you mean `{meant}`?"),
            (_, None) => all,
        };
        self.error(format!("`{key}` is not a key of this file")).help(help)
    }

    /// The error for a value that is not what the key takes. `wanted` completes "write …".
    pub fn invalid(&self, wanted: &str) -> Error {
        let value = shortened(self.value.to_string().trim());
        let cause = if value.is_empty() { "has no value".to_owned() } else { format!("cannot be `{value}`") };
        self.error(format!("`{}` {cause}", self.key)).help(format!("write {wanted}"))
    }

    /// The settings under this heading. `None` if it is not one.
    pub fn section(&self) -> Option<&[Setting]> {
        if let Value::Table(settings) = &self.value { Some(settings) } else { None }
    }

    /// A name or a path, in the case that it was typed in. `wanted` is as for [`Self::invalid`].
    pub fn name(&self, wanted: &str) -> Result<&str> {
        match &self.value {
            Value::Single(text) if !text.trim().is_empty() => Ok(text.trim()),
            _ => Err(self.invalid(wanted)),
        }
    }

    /// A colour that covers what is behind it.
    pub fn colour(&self) -> Result<Rgb> {
        match self.colour_and_alpha() {
            Some((colour, u8::MAX)) => Ok(colour),
            _ => Err(self.invalid("a colour as \"#rrggbb\", or by name, such as \"gold\"")),
        }
    }

    /// Any colour of CSS, or a list of red, green and blue.
    pub fn colour_and_alpha(&self) -> Option<(Rgb, u8)> {
        if let [red, green, blue] = &self.items()[..]
            && let (Ok(red), Ok(green), Ok(blue)) = (red.parse(), green.parse(), blue.parse())
        {
            return Some((Rgb([red, green, blue]), u8::MAX));
        }
        let word = self.word();
        // `light blue` is `lightblue`.
        let parsed = csscolorparser::parse(&word).or_else(|_| csscolorparser::parse(&word.replace([' ', '-'], "")));
        let [red, green, blue, alpha] = parsed.ok()?.to_rgba8();
        Some((Rgb([red, green, blue]), alpha))
    }

    /// Whether the value is this word or name, in any case.
    pub fn is(&self, name: &str) -> bool {
        // An accent may be a letter of its own, and `word` looks at one letter at a time.
        self.word().nfc().eq(word(name).nfc())
    }

    pub fn flag(&self) -> Result<bool> {
        match self.word().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(self.invalid("true or false")),
        }
    }

    /// The meaning of the word that was given, among `words` in lower case.
    pub fn one_of<T: Copy>(&self, words: &[(&str, T)]) -> Result<T> {
        let given = self.word();
        if let Some(&(_, meaning)) = words.iter().find(|(word, _)| *word == given) {
            return Ok(meaning);
        }
        let quoted: Vec<String> = words.iter().map(|(word, _)| format!("\"{word}\"")).collect();
        Err(self.invalid(&quoted.join(" or ")))
    }

    pub fn number(&self, range: RangeInclusive<f32>) -> Result<f32> {
        match number(&self.word()) {
            Some(number) if range.contains(&number) => Ok(number),
            _ => Err(self.invalid(&format!("a number from {} to {}", range.start(), range.end()))),
        }
    }

    /// A list with one number for each of `parts`, which gives its name and its range.
    pub fn numbers<const N: usize>(&self, parts: [(&str, RangeInclusive<f32>); N]) -> Result<[f32; N]> {
        let numbers: Option<Vec<f32>> = self.items().iter().map(|item| number(item)).collect();
        if let Some(Ok(numbers)) = numbers.map(<[f32; N]>::try_from)
            && (0..N).all(|index| parts[index].1.contains(&numbers[index]))
        {
            return Ok(numbers);
        }
        let names = parts.each_ref().map(|(name, _)| *name);
        let ranges = parts.each_ref().map(|(name, range)| format!("{name} from {} to {}", range.start(), range.end()));
        Err(self.invalid(&format!("[{}], with {}, and decimals as in 0.5", names.join(", "), ranges.join(", "))))
    }

    fn word(&self) -> String {
        word(&self.value.to_string())
    }

    /// The words of a list, which may have been typed in quotes, in round brackets or with no brackets.
    fn items(&self) -> Vec<String> {
        if let Value::List(items) = &self.value {
            return items.iter().map(|item| word(&item.to_string())).collect();
        }
        let list = self.word();
        let list = list.trim_start_matches(['[', '(']).trim_end_matches([']', ')']).trim();
        // Beside a semicolon or a space, a comma between two digits is a decimal comma.
        let separator = [";", ", ", " "].into_iter().find(|separator| list.contains(separator)).unwrap_or(",");
        let items = list.split(separator).map(|item| word(item.trim().trim_end_matches(',')));
        items.filter(|item| !item.is_empty()).collect()
    }
}

/// `text` in lower case, without spaces or quotes around it or a full stop after it.
fn word(text: &str) -> String {
    plain(text).trim_matches([' ', '\t', '"', '\'']).trim_end_matches('.').to_lowercase()
}

fn number(word: &str) -> Option<f32> {
    let (digits, divisor) = match word.strip_suffix('%') {
        Some(digits) => (digits.trim_end(), 100.0),
        None => (word, 1.0),
    };
    // `1,250` is over a thousand in some countries and under two in others.
    if let Some((whole, fraction)) = digits.split_once(',')
        && fraction.len() == 3
        && !whole.trim_start_matches(['-', '+', '0']).is_empty()
    {
        return None;
    }
    let number: f64 = digits.replace(',', ".").parse().ok()?;
    Some((number / divisor) as f32)
}

pub(super) fn shortened(text: &str) -> String {
    match text.char_indices().nth(MOST_QUOTED) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
