//! The marks for `*italics*`, `**bold**` and `_underlining_`, and the backslash that makes text of a mark.

use crate::base::report::Span;
use crate::script::screenplay::{Line, Typeface};

/// A backslash before one of these makes it text. Any other backslash is text itself.
const ESCAPED: [char; 10] = ['\\', '*', '_', '[', ']', '(', '（', '/', '~', '='];

/// Text, and the row of `*` or `_` after it.
#[derive(Default)]
struct Stretch {
    text: String,
    mark: char,
    /// How many of the marks have no partner, and so are text.
    unpaired: usize,
    can_open: bool,
    can_close: bool,
    opens: Depths,
    closes: Depths,
}

/// How many pairs of marks of each kind.
#[derive(Clone, Copy, Default)]
struct Depths {
    italic: usize,
    bold: usize,
    underline: usize,
}

impl Depths {
    fn count(&mut self, mark: char, width: usize) {
        match (mark, width) {
            ('_', _) => self.underline += 1,
            (_, 1) => self.italic += 1,
            _ => self.bold += 1,
        }
    }

    fn combined(self, other: Self, combine: fn(usize, usize) -> usize) -> Self {
        Self {
            italic: combine(self.italic, other.italic),
            bold: combine(self.bold, other.bold),
            underline: combine(self.underline, other.underline),
        }
    }

    fn typeface(self) -> Typeface {
        Typeface { italic: self.italic > 0, bold: self.bold > 0, underline: self.underline > 0 }
    }
}

/// Reads one line. Emphasis does not carry over to the next.
pub fn read(text: &str, at: Span) -> Line {
    let mut stretches = stretches(text);
    for mark in ['*', '_'] {
        pair(&mut stretches, mark);
    }
    let mut line = Line { at, runs: Vec::new() };
    let mut depths = Depths::default();
    for stretch in stretches {
        line.push(&stretch.text, depths.typeface());
        depths = depths.combined(stretch.closes, |open, closed| open - closed);
        line.push(&stretch.mark.to_string().repeat(stretch.unpaired), depths.typeface());
        depths = depths.combined(stretch.opens, |open, opened| open + opened);
    }
    line
}

fn stretches(text: &str) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    let mut stretch = Stretch::default();
    let mut before = ' ';
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        if letter == '*' || letter == '_' {
            stretch.mark = letter;
            stretch.unpaired = 1;
            while letters.next_if_eq(&letter).is_some() {
                stretch.unpaired += 1;
            }
            // A longer row of underscores is a blank to fill in.
            let is_mark = letter == '*' || stretch.unpaired <= 2;
            stretch.can_open = is_mark && letters.peek().is_some_and(|after| !after.is_whitespace());
            stretch.can_close = is_mark && !before.is_whitespace();
            stretches.push(std::mem::take(&mut stretch));
        } else {
            stretch.text.push(letters.next_if(|after| letter == '\\' && ESCAPED.contains(after)).unwrap_or(letter));
        }
        before = letter;
    }
    stretches.push(stretch);
    stretches
}

/// Pairs each closing mark with the nearest open one before it.
fn pair(stretches: &mut [Stretch], mark: char) {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..stretches.len() {
        let (earlier, later) = stretches.split_at_mut(index);
        let stretch = &mut later[0];
        if stretch.mark != mark {
            continue;
        }
        while stretch.can_close && stretch.unpaired > 0 {
            // Within a word, `*` inside `**…**` opens italics and does not end half of the bold.
            let Some(&last) = open.last() else { break };
            let opener = &mut earlier[last];
            if stretch.can_open && opener.unpaired + stretch.unpaired == 3 {
                break;
            }
            let width = opener.unpaired.min(stretch.unpaired).min(2);
            opener.opens.count(mark, width);
            stretch.closes.count(mark, width);
            opener.unpaired -= width;
            stretch.unpaired -= width;
            if opener.unpaired == 0 {
                open.pop();
            }
        }
        if stretch.can_open && stretch.unpaired > 0 {
            open.push(index);
        }
    }
}

/// A line with its marks, in which nothing else can be read as emphasis, a note or the boneyard.
pub fn written(line: &Line) -> String {
    let has_underlining = line.runs.iter().any(|run| run.typeface.underline);
    let escapes_underscores = has_underlining || line.text().matches('_').count() > 1;
    let mut text = String::new();
    for (index, run) in line.runs.iter().enumerate() {
        let Typeface { italic, bold, underline } = run.typeface;
        // A mark counts only where it touches its words.
        let words = run.text.trim();
        let marks = [(underline, "_"), (bold, "**"), (italic, "*")];
        let marks = marks.into_iter().filter(|(is_set, _)| *is_set && !words.is_empty()).map(|(_, mark)| mark);
        let opening: String = marks.collect();
        let (blanks_before, rest) = run.text.split_at(run.text.len() - run.text.trim_start().len());
        let precedes_a_mark = !opening.is_empty() || index + 1 < line.runs.len();
        text.extend([blanks_before, &opening, &escaped(words, escapes_underscores, precedes_a_mark)]);
        text.extend(opening.chars().rev());
        text += &rest[words.len()..];
    }
    text
}

fn escaped(words: &str, escapes_underscores: bool, precedes_a_mark: bool) -> String {
    let mut text = String::new();
    let mut letters = words.chars().peekable();
    while let Some(letter) = letters.next() {
        let needs_backslash = match (letter, letters.peek()) {
            ('*', _) | ('[', Some('[')) => true,
            ('_', _) => escapes_underscores,
            ('\\', Some(after)) => ESCAPED.contains(after),
            ('\\' | '/', None) => precedes_a_mark,
            _ => false,
        };
        if needs_backslash {
            text.push('\\');
        }
        text.push(letter);
    }
    text
}
