//! FairyScript's words and values. Each reader first passes white space and comments.

use std::time::Duration;

use super::raw;
use super::syntax::{Media, Term};
use crate::base::report::{Diagnostic, Span};
use crate::model::cue::Name;
use crate::script::branch::seconds;
use crate::script::cursor::{Cursor, is_word};
use crate::script::expr::{Binary, Expr, Node, Value};

const RESERVED: [&str; 24] = [
    "AND", "ALL", "AUTO", "BY", "DEC", "FOR", "FROM", "GO", "HIDE", "IN", "INC", "LOOP", "OFF", "ON", "OUT", "QUICKLY",
    "RETURN", "SECONDS", "SET", "SHOW", "SLOWLY", "STOP", "TO", "ZOOM",
];

const QUICKLY: Duration = Duration::from_millis(500);
const SLOWLY: Duration = Duration::from_secs(3);

pub type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    pub cursor: Cursor<'a>,
}

impl<'a> Tokens<'a> {
    /// The cursor, moved to the next token.
    pub fn ahead(&self) -> Cursor<'a> {
        let mut ahead = self.cursor;
        ahead.skip_space("#");
        ahead
    }

    /// Runs a reader at the next token, and moves on only if it finds something.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = Self { cursor: self.ahead() };
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    pub fn sign(&mut self, sign: &str) -> bool {
        self.attempt(|next| next.cursor.eat(sign).then_some(())).is_some()
    }

    /// Letters, digits, `_` and `-`, reserved or not.
    pub fn word(&mut self) -> Option<(&'a str, Span)> {
        self.attempt(|next| {
            next.cursor.peek().filter(|&first| is_word(first) && !first.is_ascii_digit())?;
            Some(next.cursor.take_while(|next| is_word(next) || next == '-'))
        })
    }

    /// Passes these words, which have single spaces between them, if they come next.
    pub fn keywords(&mut self, words: &str) -> bool {
        let is_next = |next: &mut Self, wanted| next.word().is_some_and(|(word, _)| word == wanted);
        self.attempt(|next| words.split(' ').all(|wanted| is_next(next, wanted)).then_some(())).is_some()
    }

    /// Passes a sign or keywords that have to come next.
    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        let found = if token.starts_with(is_word) { self.keywords(token) } else { self.sign(token) };
        if found { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let word = { *self }.word().map_or("", |(word, _)| word);
        let capitals = word.to_uppercase();
        let is_keyword = RESERVED.iter().chain(&["WITH", "OVER", "PAN", "SNAP", "FADEOUT"]).any(|key| *key == capitals);
        let on_a_later_line = self.cursor.slice(self.ahead().since(self.cursor.here())).contains('\n');
        let error = if on_a_later_line { self.cursor.within(self.cursor.here()) } else { self.ahead() }.expected(what);
        match is_keyword && !on_a_later_line {
            true if capitals != word => error.help(format!("keywords are written in capitals: `{capitals}`")),
            true => error.help(format!("`{word}` is a keyword, and has no place here")),
            false => error,
        }
    }

    pub fn optional_id(&mut self) -> Option<Name> {
        self.attempt(|next| next.word().filter(|(word, _)| !RESERVED.contains(word)))
            .map(|(word, at)| Name::new(word, at))
    }

    pub fn id(&mut self, what: &str) -> Parsed<Name> {
        self.optional_id().ok_or_else(|| self.expected(what))
    }

    /// An identifier with this keyword or sign after it, as in `FADE IN`.
    pub fn id_before(&mut self, token: &str) -> Option<Name> {
        self.attempt(|next| next.optional_id().filter(|_| next.keywords(token) || (token == "=" && next.sign(token))))
    }

    /// An identifier after these keywords, if they come next.
    pub fn id_after(&mut self, keywords: &str, what: &str) -> Parsed<Option<Name>> {
        self.keywords(keywords).then(|| self.id(what)).transpose()
    }

    /// One or more items with `separator`, a sign or a keyword, between them.
    pub fn list<T>(&mut self, separator: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while if separator.starts_with(is_word) { self.keywords(separator) } else { self.sign(separator) } {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// What lies between the sign just read and `close`, as it is written.
    pub fn enclosed(&mut self, opened: Span, close: char) -> Parsed<(&'a str, Span)> {
        let at = self.cursor.since(opened);
        let never = || Diagnostic::error("this is never closed").at(at).help(format!("end it with `{close}`"));
        self.cursor.until(close).ok_or_else(never)
    }

    pub fn optional_string(&mut self) -> Parsed<Option<Name>> {
        let opening = self.ahead();
        let start = opening.here();
        let Some((_, close)) = [("\"", '"'), ("“", '”')].into_iter().find(|(open, _)| self.sign(open)) else {
            return Ok(None);
        };
        let written = self.enclosed(start, close)?.0;
        // The quote that opens the next line's words is followed by a word. One that closes never is.
        if written.contains('\n') && self.cursor.peek().is_some_and(is_word) {
            self.cursor = opening;
            let at = self.cursor.take_line().1;
            return Err(Diagnostic::error("this is never closed").at(at).help(format!("end it with `{close}`")));
        }
        Ok(Some(Name::new(unescape(&unwrap_lines(written), Some('\n')), self.cursor.since(start))))
    }

    pub fn string(&mut self, what: &str) -> Parsed<Name> {
        self.optional_string()?.ok_or_else(|| self.expected(&format!("{what} in double quotes")))
    }

    pub fn optional_media(&mut self) -> Parsed<Option<Media>> {
        let file = self.optional_string()?.map(|name| Media { name, is_file: true });
        Ok(file.or_else(|| self.optional_id().map(|name| Media { name, is_file: false })))
    }

    pub fn media(&mut self, what: &str) -> Parsed<Media> {
        self.optional_media()?.ok_or_else(|| self.expected(what))
    }

    fn number(&mut self) -> Option<(Value, Span)> {
        self.attempt(|next| {
            let start = next.cursor.here();
            let sign = ["-", "+"].into_iter().find(|sign| next.sign(sign)).unwrap_or_default();
            let (digits, _) = next.attempt(|next| next.cursor.number())?;
            Some((Value::number(&format!("{sign}{digits}"))?, next.cursor.since(start)))
        })
    }

    pub fn duration(&mut self) -> Parsed<Option<Duration>> {
        if self.keywords("FOR") || self.keywords("OVER") {
            let (amount, at) = self.number().ok_or_else(|| self.expected("a number of seconds"))?;
            let _ = self.keywords("SECONDS") || self.keywords("SECOND");
            return seconds(amount.as_real().unwrap_or_default(), at).map(Some);
        }
        for (word, duration) in [("QUICKLY", QUICKLY), ("SLOWLY", SLOWLY)] {
            if self.keywords(word) {
                return Ok(Some(duration));
            }
        }
        Ok(None)
    }

    /// `ON`, `OFF`, a raw expression or an identifier.
    pub fn optional_condition(&mut self) -> Parsed<Option<Term>> {
        let start = self.ahead().here();
        if self.sign("'") {
            let (written, inside) = self.enclosed(start, '\'')?;
            let expr = raw::parse(self.cursor.within(inside)).map_err(Box::new);
            return Ok(Some(Term { expr, raw: Some(unescape(&unwrap_lines(written), None)) }));
        }
        let switch = ["ON", "OFF"].into_iter().find(|word| self.keywords(word));
        let node = switch.and_then(raw::constant).map(Node::Literal);
        let node = node.or_else(|| self.optional_id().map(|name| Node::Variable(name.text)));
        Ok(node.map(|node| term(node, self.cursor.since(start))))
    }

    pub fn condition(&mut self) -> Parsed<Term> {
        self.optional_condition()?.ok_or_else(|| self.expected("a flag, ON, OFF or a 'raw expression'"))
    }

    fn optional_term(&mut self) -> Parsed<Option<Term>> {
        let text = self.optional_string()?.map(|Name { text, at }| (Value::Text(text.into()), at));
        match text.or_else(|| self.number()) {
            Some((value, at)) => Ok(Some(term(Node::Literal(value), at))),
            None => self.optional_condition(),
        }
    }

    pub fn term(&mut self) -> Parsed<Term> {
        self.optional_term()?.ok_or_else(|| self.expected("a value"))
    }

    /// A variable and its new value, which is `fallback` if none is written.
    pub fn assignment(&mut self, fallback: Value) -> Parsed<(Name, Term)> {
        let name = self.id("a variable")?;
        let change =
            [("INC", Binary::Add), ("DEC", Binary::Subtract)].into_iter().find(|(word, _)| self.keywords(word));
        let Some((_, operator)) = change else {
            let value = self.optional_term()?.unwrap_or(term(Node::Literal(fallback), name.at));
            return Ok((name, value));
        };
        let by = self.keywords("BY").then(|| self.number().ok_or_else(|| self.expected("a number"))).transpose()?;
        let (amount, at) = by.unwrap_or((Value::Int(1), name.at));
        let old = Expr { at: name.at, node: Node::Variable(name.text.clone()) };
        let sum = Node::Binary(operator, old.into(), Expr { at, node: Node::Literal(amount) }.into());
        let at = self.cursor.since(name.at);
        Ok((name, term(sum, at)))
    }
}

pub fn term(node: Node, at: Span) -> Term {
    Term { expr: Ok(Expr { at, node }), raw: None }
}

/// Text that runs over several lines, as one.
pub fn unwrap_lines(text: &str) -> String {
    if !text.contains('\n') {
        return text.to_owned();
    }
    text.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Drops the backslash before a sign, and keeps one before a letter. `\n` becomes `n_means`, if that is given.
pub fn unescape(written: &str, n_means: Option<char>) -> String {
    let mut text = String::new();
    let mut rest = written.chars().peekable();
    while let Some(next) = rest.next() {
        let escaped = rest.next_if(|&after| next == '\\' && (!is_word(after) || (after == 'n' && n_means.is_some())));
        text.push(if escaped == Some('n') { n_means } else { escaped }.unwrap_or(next));
    }
    text
}
