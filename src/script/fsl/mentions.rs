//! Where a text has names and keywords, and what each is for. An editor needs this of lines that give no cue, because
//! they are half typed or wrong.

use std::ops::Range;

use super::block::Block;
use super::directives::DIRECTIVES;
use super::spelling::{
    self, COLONS, COMMAS, QUOTES, after_keyword, is_remark, keyword, setting, split_name, trim, unescape, unquote,
};
use super::tag::{self, Tag, TagPosition};
use super::tokens::{self, Brackets, Token, Tokens};
use super::wide_brackets::{find_tag_or, opens_tag};
use crate::base::report::Report;
use crate::model::cue::NARRATOR;
use crate::script::source::Source;

/// What a place in a line is for.
#[derive(Clone, Debug, PartialEq)]
pub enum Slot {
    /// A line that has no colon yet. The block above it, if any, still lacks these keys.
    Opening {
        keys: Vec<&'static str>,
    },
    /// A speaker, one of `[seats: …]`, or what an alias stands for.
    Character,
    /// The short name that a line defines.
    Alias {
        of: String,
    },
    Location,
    Include,
    /// The first word in brackets: a state, a directive or a shot.
    Tag,
    /// After `state:`.
    State,
    Variant {
        state: String,
    },
    /// Of this directive, or of this key of a block.
    Value(&'static str),
    /// After the value of this directive, and a comma.
    Option(&'static str),
}

impl Slot {
    /// Whether it holds what a speaker can be called.
    pub fn is_name(&self) -> bool {
        matches!(self, Self::Character | Self::Alias { .. })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Mention {
    /// With its quotes.
    pub bytes: Range<usize>,
    pub name: String,
    pub slot: Slot,
    /// Whose dialogue it is in, as the line names them.
    pub speaker: Option<String>,
}

/// In the order of the text.
pub fn find(text: &str) -> Vec<Mention> {
    let file = Source::detached(text);
    let mut finder = Finder { file: &file, found: Vec::new(), speaker: None, block: None, after_empty_line: false };
    for line in file.text.split('\n').map(trim) {
        if is_remark(line) {
            finder.after_empty_line |= line.is_empty();
        } else {
            finder.line(line);
        }
    }
    finder.found
}

struct Finder<'a> {
    file: &'a Source,
    found: Vec<Mention>,
    speaker: Option<String>,
    /// The block that the next line could belong to, and the keys that it lacks.
    block: Option<(Block, Vec<&'static str>)>,
    after_empty_line: bool,
}

impl Finder<'_> {
    fn add(&mut self, written: &str, slot: Slot) {
        let written = trim(written);
        if !written.is_empty() {
            let bytes = self.file.span_of(written).bytes();
            self.found.push(Mention { bytes, name: plain(written), slot, speaker: self.speaker.clone() });
        }
    }

    fn line(&mut self, mut line: &str) {
        self.speaker = None;
        let is_key = self.key(line);
        self.after_empty_line = false;
        if is_key {
            return;
        }
        let keys = self.block.take().map(|(_, keys)| keys).unwrap_or_default();
        if let Some(place) = line.strip_prefix(['@', '＠']) {
            let (place, rest) = spelling::split_location(place);
            self.add(place, Slot::Location);
            line = trim(rest);
        }
        while opens_tag(line) {
            let Ok((brackets, rest)) = tokens::brackets(self.file, line) else { return self.unclosed_tag(line) };
            self.tag(brackets);
            line = trim(rest);
            match tag::read(self.file, brackets, TagPosition::OwnLine) {
                Ok(Tag::Block(block, value)) => return self.open_block(block, value.is_some(), line),
                Ok(Tag::Narrator(_)) => return self.dialogue(NARRATOR, [line]),
                Ok(Tag::Note { inside: false }) => return,
                _ => {}
            }
        }
        if !is_remark(line) {
            self.statement(line, keys);
        }
    }

    /// `rest` is what follows the block's tag on its line.
    fn open_block(&mut self, block: Block, has_value: bool, rest: &str) {
        let first = block.keys()[0];
        self.block = Some((block, block.keys().to_vec()));
        if has_value {
            self.key_is_given(first);
        } else if !is_remark(rest) && !self.key(rest) {
            self.key_is_given(first);
            self.add(setting(rest), Slot::Value(first));
        }
    }

    /// Reads the line if it is a key of the block above.
    fn key(&mut self, line: &str) -> bool {
        let Some((block, lacking)) = &self.block else { return false };
        let Some((written, _, value)) = split_name(line) else { return false };
        let Some(key) = block.key(written).filter(|key| !self.after_empty_line || lacking.contains(key)) else {
            return false;
        };
        self.key_is_given(key);
        self.add(setting(value), Slot::Value(key));
        true
    }

    fn key_is_given(&mut self, key: &str) {
        if let Some((_, lacking)) = &mut self.block {
            lacking.retain(|other| *other != key);
        }
    }

    fn statement(&mut self, line: &str, keys: Vec<&'static str>) {
        if let Some(path) = after_keyword(line, "include").filter(|path| spelling::is_path(path)) {
            self.add(spelling::quoted(path).map_or_else(|| setting(path), |(whole, _)| whole), Slot::Include);
        } else if let Some(rest) = after_keyword(line, "alias").filter(|rest| !setting(rest).contains(COLONS)) {
            if let Some((short, full)) = setting(rest).split_once(['=', '＝']) {
                self.add(short, Slot::Alias { of: plain(trim(full)) });
                self.add(full, Slot::Character);
            }
        } else if let Some((written, tags, words)) = split_name(line) {
            if written.eq_ignore_ascii_case(NARRATOR) {
                self.dialogue(NARRATOR, [tags, words]);
            } else if !written.eq_ignore_ascii_case("seed") {
                self.add(written, Slot::Character);
                self.dialogue(&plain(written), [tags, words]);
            }
        } else if let Some(bracket) = find_tag_or(line, &[]).filter(|_| !line.starts_with("//")) {
            // `name [state]: words`, before its colon is typed.
            self.dialogue(&plain(trim(&line[..bracket])), [&line[bracket..]]);
        } else {
            self.add(line, Slot::Opening { keys });
        }
    }

    fn dialogue<'t>(&mut self, speaker: &str, parts: impl IntoIterator<Item = &'t str>) {
        // Each tag gets a copy, and no real name is this long.
        self.speaker = Some(speaker.chars().take(256).collect());
        let file = self.file;
        let mut unheeded = Report::default();
        for part in parts {
            let end = file.span_of(part).bytes().end;
            let mut tokens = Tokens::new(file, part);
            loop {
                match tokens.next(&mut unheeded) {
                    Ok(Some(Token::Tag(brackets))) => self.tag(brackets),
                    Ok(Some(Token::Words(_))) => {}
                    Ok(None) => break,
                    Err(unclosed) => {
                        let start = unclosed.span.map_or(end, |bracket| bracket.bytes().start);
                        return self.unclosed_tag(&file.text[start..end]);
                    }
                }
            }
        }
    }

    /// `text` runs from the bracket to the end of the line. Of several that are open, the last is being typed.
    fn unclosed_tag(&mut self, text: &str) {
        let inside = text.rsplit('[').next().unwrap_or(text);
        if !inside.contains(']') {
            self.tag(Brackets { whole: text, inside: trim(inside), doubled: false });
        }
    }

    fn tag(&mut self, tag: Brackets) {
        let Some((key, value)) = tag.inside.split_once(COLONS).filter(|_| unquote(tag.inside).is_none()) else {
            return self.add(tag.inside, Slot::Tag);
        };
        self.add(key, Slot::Tag);
        let can_be_directive = !tag.doubled || value.starts_with(char::is_whitespace);
        let word = keyword(trim(key));
        match DIRECTIVES.iter().map(|&(known, _)| known).find(|known| can_be_directive && *known == word) {
            None => self.add(value, Slot::Variant { state: plain(trim(key)) }),
            Some("seats") => value.split(COMMAS).for_each(|who| self.add(who, Slot::Character)),
            Some("state") => match value.split_once(COLONS) {
                Some((state, variant)) => {
                    self.add(state, Slot::State);
                    self.add(variant, Slot::Variant { state: plain(trim(state)) });
                }
                None => self.add(value, Slot::State),
            },
            Some(directive) => match value.split_once(COMMAS) {
                Some((value, option)) => {
                    self.add(value, Slot::Value(directive));
                    self.add(option, Slot::Option(directive));
                }
                None => self.add(value, Slot::Value(directive)),
            },
        }
    }
}

/// A name without its quotes, which need not be closed.
fn plain(written: &str) -> String {
    match unquote(written) {
        Some(inside) => unescape(inside, true),
        None => unescape(written.trim_start_matches(QUOTES), false),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn characters(text: &str) -> Vec<&str> {
        let found = find(text).into_iter().filter(|mention| mention.slot == Slot::Character);
        found.map(|mention| &text[mention.bytes]).collect()
    }

    #[test]
    fn characters_are_found_where_the_reader_takes_them_and_nowhere_else() {
        let text = "alias a = ana # bo\n@cafe [seats: a, \"old bo\"] cy [sad]: ana, [sfx: ana]  # [seats: x, y]\n\
                    [action] bo: no\n[narrator] bo: no\nnarrator: no\nseed: 3\n# bo: no\ndi:\ned: [unclosed";
        assert_eq!(characters(text), ["ana", "a", "\"old bo\"", "cy", "di", "ed"]);
    }

    #[test]
    fn a_key_is_a_speaker_once_its_block_is_over() {
        assert_eq!(characters("[title-card]\n\ntext: One\nduration: 1s\nana: Hi"), ["ana"]);
        assert_eq!(characters("[title-card: One]\n\ntext: I am a character."), ["text"]);
    }

    #[test]
    fn the_end_of_a_half_typed_line_has_its_slot() {
        let variant = Slot::Variant { state: "sad".to_owned() };
        for (text, name, slot) in [
            ("ana: So [sa", "sa", Slot::Tag),
            ("ana [sad:t", "t", variant.clone()),
            ("ana: [[sad:t", "t", variant.clone()),
            ("ana: [state: sad:t", "t", variant),
            ("[SFX: rain, lo", "lo", Slot::Option("sfx")),
            ("include \"par", "par", Slot::Include),
            ("[transition]\nstyle: cut\nji", "ji", Slot::Opening { keys: vec!["duration", "jingle"] }),
        ] {
            let last = find(text).pop().unwrap();
            assert_eq!((last.name.as_str(), last.slot), (name, slot), "{text}");
        }
    }
}
