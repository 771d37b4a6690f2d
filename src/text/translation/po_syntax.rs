//! The text of a PO file, as its entries.

#[derive(Debug, Default, PartialEq)]
pub struct Entry {
    /// Where it starts, counted from 1.
    pub line: usize,
    pub fuzzy: bool,
    pub context: Option<String>,
    pub id: String,
    /// Of one with plural forms, the first.
    pub translation: String,
}

#[derive(Debug)]
pub struct SyntaxError {
    pub line: usize,
    pub cause: &'static str,
}

/// In the order that they stand in an entry.
#[derive(Clone, Copy, PartialEq)]
enum Field {
    Context,
    Id,
    PluralId,
    Translation,
    OtherForm,
}

#[derive(Default)]
struct Reader {
    entries: Vec<Entry>,
    /// The field that a string on a line of its own goes on with.
    field: Option<Field>,
    /// A flag waits for its entry.
    fuzzy: bool,
}

/// Entries that are commented out with `#~` are left out.
pub fn entries(text: &str) -> Result<Vec<Entry>, SyntaxError> {
    let mut reader = Reader::default();
    for (line, text) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
        reader.read_line(line, text.trim()).map_err(|cause| SyntaxError { line, cause })?;
    }
    match reader.entries.last() {
        Some(last) if !reader.is_between_entries() => {
            Err(SyntaxError { line: last.line, cause: "the file ends before this entry's `msgstr`" })
        }
        _ => Ok(reader.entries),
    }
}

impl Reader {
    fn is_between_entries(&self) -> bool {
        matches!(self.field, None | Some(Field::Translation | Field::OtherForm))
    }

    fn read_line(&mut self, line: usize, text: &str) -> Result<(), &'static str> {
        if let Some(comment) = text.strip_prefix('#') {
            if let Some(flags) = comment.strip_prefix([',', '!', '=']) {
                self.fuzzy |= flags.split([',', ' ', '\t']).any(|flag| flag == "fuzzy");
            } else if comment.starts_with('~') {
                // The flag was that of an entry that is no longer in use.
                self.fuzzy = false;
            }
            return Ok(());
        }
        if text.is_empty() {
            return Ok(());
        }
        let (keyword, strings) = text.split_at(text.find(['"', '“', '„', '«']).unwrap_or(text.len()));
        if !keyword.is_empty() {
            self.start_field(line, keyword.trim_end())?;
        }
        let more = unquoted(strings)?;
        let (Some(field), Some(entry)) = (self.field, self.entries.last_mut()) else {
            return Err("this text belongs to no `msgid` or `msgstr`");
        };
        match field {
            Field::Context => entry.context.get_or_insert_default().push_str(&more),
            Field::Id => entry.id += &more,
            Field::Translation => entry.translation += &more,
            Field::PluralId | Field::OtherForm => {}
        }
        Ok(())
    }

    fn start_field(&mut self, line: usize, keyword: &str) -> Result<(), &'static str> {
        let field = match keyword {
            "msgctxt" => Field::Context,
            "msgid" => Field::Id,
            "msgid_plural" => Field::PluralId,
            "msgstr" | "msgstr[0]" => Field::Translation,
            _ if keyword.starts_with("msgstr[") && keyword.ends_with(']') => Field::OtherForm,
            _ if keyword.starts_with("msgstr ") => return Err("the translation must stand between straight quotes"),
            _ => return Err("this line is not part of a PO file"),
        };
        match (self.field, field) {
            (_, Field::Context | Field::Id) if self.is_between_entries() => {
                self.entries.push(Entry { line, fuzzy: std::mem::take(&mut self.fuzzy), ..Entry::default() });
            }
            (Some(Field::Context), Field::Id)
            | (Some(Field::Id), Field::PluralId | Field::Translation)
            | (Some(Field::PluralId), Field::Translation)
            | (Some(Field::Translation | Field::OtherForm), Field::OtherForm) => {}
            (_, Field::Context | Field::Id) => return Err("the entry above this line has no `msgstr`"),
            _ => return Err("this line has no `msgid` of its own above it"),
        }
        self.field = Some(field);
        Ok(())
    }
}

/// The strings on one line, joined, with the escapes of C resolved.
fn unquoted(strings: &str) -> Result<String, &'static str> {
    let mut text = Vec::new();
    let mut rest = strings;
    while !rest.is_empty() && !rest.starts_with('#') {
        rest =
            rest.strip_prefix('"').ok_or("text must stand between straight quotes, and a quote within it is `\\\"`")?;
        loop {
            let (plain, special) = rest.split_at(rest.find(['"', '\\']).ok_or("the closing quote is missing")?);
            text.extend(plain.bytes());
            rest = &special[1..];
            if special.starts_with('"') {
                break;
            }
            text.push(escaped(&mut rest).ok_or("this is not an escape: a backslash is written `\\\\`")?);
        }
        rest = rest.trim_start();
    }
    String::from_utf8(text).map_err(|_| "its escapes do not make UTF-8")
}

/// Takes what follows a backslash.
fn escaped(rest: &mut &str) -> Option<u8> {
    const LETTERS: &[u8] = b"\"'?\\abfnrtv";
    const MEANINGS: &[u8] = b"\"'?\\\x07\x08\x0C\n\r\t\x0B";
    let first = rest.bytes().next()?;
    if let Some(index) = LETTERS.iter().position(|&letter| letter == first) {
        *rest = &rest[1..];
        return Some(MEANINGS[index]);
    }
    let (digits, radix, most) = match rest.strip_prefix('x') {
        Some(digits) => (digits, 16, 2),
        None => (*rest, 8, 3),
    };
    let count = digits.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
    *rest = &digits[count..];
    u8::from_str_radix(&digits[..count], radix).ok()
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    const FILE: &str = r#"# A translator's note
#. Speaker: ana
#: a.foreigners:3
#, no-c-format, fuzzy
#| msgid "Old"
msgctxt "ana"
msgid ""
"Say \"hi\" "
"now"
msgstr "Dis\n" "\303\251\x21 \\"
#, fuzzy
#~| msgid "Older"
#~ msgid "Gone"
#~ msgstr "Parti"

  msgid        "cat"
msgid_plural "cats"
msgstr[0] "chat"
msgstr[1] "chats"
"#;

    #[test]
    fn entries_are_read_in_every_form_and_with_any_line_ends() {
        let context = Some("ana".to_owned());
        let expected = [
            Entry { line: 6, fuzzy: true, context, id: "Say \"hi\" now".into(), translation: "Dis\né! \\".into() },
            Entry { line: 16, fuzzy: false, context: None, id: "cat".into(), translation: "chat".into() },
        ];
        for end in ["\n", "\r\n", "\r", " \t\n"] {
            assert_eq!(entries(&FILE.replace('\n', end)).unwrap(), expected);
        }
    }

    #[test]
    fn a_fault_has_its_line_and_its_cause() {
        for (second_line, cause) in [
            ("msgstr \"Oui", "closing quote"),
            ("msgstr \"Dis \"oui\"\"", "a quote within it"),
            ("msgstr “Oui”", "straight quotes"),
            ("msgstr Oui", "straight quotes"),
            ("msgstr \"C:\\dos\"", "backslash"),
            ("msgstr \"\\351\"", "UTF-8"),
            ("msgid \"No\"", "has no `msgstr`"),
            ("<<<<<<< HEAD", "not part of a PO file"),
        ] {
            let error = entries(&format!("msgid \"Yes\"\n{second_line}\n")).unwrap_err();
            assert!(error.line == 2 && error.cause.contains(cause), "{second_line}: {error:?}");
        }
        assert!(entries("\nmsgid \"Yes\"").is_err_and(|error| error.line == 2 && error.cause.contains("ends before")));
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_at_one_of_its_lines() {
        let mut random = ChaCha8Rng::seed_from_u64(9);
        for _ in 0..3000 {
            let mut letters: Vec<char> = FILE.chars().collect();
            let mut draw = |count: usize| random.next_u32() as usize % count;
            for _ in 0..3 {
                let at = draw(letters.len());
                letters[at] = ['"', '\\', '\n', '#', 'é', '“', 'x', ' '][draw(8)];
            }
            let text: String = letters[..=draw(letters.len())].iter().collect();
            assert!(entries(&text).err().is_none_or(|error| error.line <= text.lines().count()), "{text}");
        }
    }
}
