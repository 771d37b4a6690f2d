//! A scanner over the text of one script file, which knows the place of all that it reads.

use crate::base::report::{Diagnostic, SourceId, Span};

/// A copy is a bookmark: assign it back to return there.
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    source: SourceId,
    /// From the start of the file to the end of what may be read.
    text: &'a str,
    offset: usize,
}

/// Whether a character can be part of a name.
pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl<'a> Cursor<'a> {
    pub fn new(source: SourceId, text: &'a str) -> Self {
        Self { source, text, offset: 0 }
    }

    /// A cursor over just this part of the file.
    pub fn within(self, span: Span) -> Self {
        Self { text: &self.text[..span.bytes().end], offset: span.bytes().start, ..self }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn is_done(&self) -> bool {
        self.offset == self.text.len()
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|next| self.offset += next.len_utf8())
    }

    /// The empty span at the cursor.
    pub fn here(&self) -> Span {
        Span::new(self.source, self.offset..self.offset)
    }

    /// From the start of an earlier span to the cursor.
    pub fn since(&self, start: Span) -> Span {
        Span::new(self.source, start.bytes().start..self.offset)
    }

    /// The text of a span that this cursor has passed.
    pub fn slice(&self, span: Span) -> &'a str {
        &self.text[span.bytes()]
    }

    /// Passes `token` if it comes next.
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.offset += if found { token.len() } else { 0 };
        found
    }

    /// Like `eat`, but a token that ends in a letter must not be the start of a longer name.
    pub fn eat_word(&mut self, token: &str) -> bool {
        let after = self.rest().strip_prefix(token);
        after.is_some_and(|after| !(token.ends_with(is_word) && after.starts_with(is_word))) && self.eat(token)
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> (&'a str, Span) {
        let start = self.here();
        let rest = self.rest();
        let length = rest.find(|next| !wanted(next)).unwrap_or(rest.len());
        self.offset += length;
        (&rest[..length], self.since(start))
    }

    /// Passes white space, but no line break.
    pub fn skip_blanks(&mut self) {
        self.take_while(|next| next.is_whitespace() && next != '\n');
    }

    /// Passes white space, line breaks, and comments that run from `comment` to the end of their line.
    pub fn skip_space(&mut self, comment: &str) {
        self.take_while(char::is_whitespace);
        while self.eat(comment) {
            self.take_line();
            self.take_while(char::is_whitespace);
        }
    }

    /// The rest of the line without the blanks around it. Stops before the line break.
    pub fn take_line(&mut self) -> (&'a str, Span) {
        self.skip_blanks();
        let start = self.offset;
        let line = self.take_while(|next| next != '\n').0.trim_end();
        (line, Span::new(self.source, start..start + line.len()))
    }

    /// Letters, digits and underscores that do not start with a digit.
    pub fn name(&mut self) -> Option<(&'a str, Span)> {
        self.peek().filter(|&first| is_word(first) && !first.is_ascii_digit())?;
        Some(self.take_while(is_word))
    }

    /// Digits with at most one decimal point, and no sign.
    pub fn number(&mut self) -> Option<(&'a str, Span)> {
        let start = self.here();
        let rest = self.rest();
        rest.strip_prefix('.').unwrap_or(rest).chars().next().filter(char::is_ascii_digit)?;
        self.take_while(|next| next.is_ascii_digit());
        if self.eat(".") {
            self.take_while(|next| next.is_ascii_digit());
        }
        Some((self.slice(self.since(start)), self.since(start)))
    }

    /// The text up to the first `close` that no backslash escapes, as it is written. Passes that `close`.
    /// Without one, the cursor stays where it is.
    pub fn until(&mut self, close: char) -> Option<(&'a str, Span)> {
        let mut ahead = *self;
        loop {
            let inside = ahead.since(self.here());
            match ahead.bump()? {
                '\\' => drop(ahead.bump()),
                next if next == close => {
                    *self = ahead;
                    return Some((self.slice(inside), inside));
                }
                _ => {}
            }
        }
    }

    /// The string that the quote at the cursor opens and the same quote closes on this line, with the
    /// escapes `\n`, `\t`, `\\`, `\"` and `\'` resolved. Any other backslash stays.
    pub fn string(&mut self) -> Result<String, Diagnostic> {
        let start = self.here();
        let quote = self.bump().ok_or_else(|| self.expected("a quote"))?;
        let mut text = String::new();
        while let Some(next) = self.peek().filter(|&next| next != '\n') {
            self.bump();
            if next == quote {
                return Ok(text);
            }
            let escapes = [("n", '\n'), ("t", '\t'), ("\\", '\\'), ("\"", '"'), ("'", '\'')];
            let escape = escapes.into_iter().find(|(letter, _)| next == '\\' && self.eat(letter));
            text.push(escape.map_or(next, |(_, meant)| meant));
        }
        Err(Diagnostic::error("this quote is never closed").at(self.since(start)).help(format!("end it with {quote}")))
    }

    /// Passes `token`, which has to come next.
    pub fn expect(&mut self, token: &str) -> Result<(), Diagnostic> {
        if self.eat_word(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// The error "expected `what`, found …", pointing at the next word or sign.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let mut ahead = *self;
        if ahead.take_while(is_word).0.is_empty() && ahead.peek() != Some('\n') {
            ahead.bump();
        }
        let at = ahead.since(self.here());
        let found = match self.peek() {
            None | Some('\n') => "nothing more".to_owned(),
            Some(sign) if sign.is_control() => format!("`{}`", sign.escape_default()),
            Some(_) => format!("`{}`", self.slice(at).chars().take(40).collect::<String>()),
        };
        Diagnostic::error(format!("expected {what}, found {found}")).at(at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn over(text: &str) -> Cursor<'_> {
        Cursor::new(SourceId::default(), text)
    }

    #[test]
    fn spans_count_bytes_from_the_start_of_the_file() {
        let mut cursor = over("# note\n  café 1.5 rest  \nnext");
        cursor.skip_space("#");
        assert!(!cursor.eat_word("caf"));
        assert_eq!(cursor.name().map(|(name, at)| (name, at.bytes())), Some(("café", 9..14)));
        cursor.skip_blanks();
        assert_eq!(cursor.number().unwrap().0, "1.5");
        let (line, at) = cursor.take_line();
        assert_eq!((line, cursor.within(at).rest(), cursor.rest()), ("rest", "rest", "\nnext"));
    }

    #[test]
    fn a_backslash_keeps_a_quote_open() {
        assert_eq!(over(r#""a\"b\\n\q" c"#).string().unwrap(), r#"a"b\n\q"#);
        assert!(over("\"open\nclosed\"").string().is_err());
        assert_eq!(over(r"a\)b) c").until(')').unwrap().0, r"a\)b");
        assert!(over(r"a\)").until(')').is_none());
    }
}
