//! A translator's `.po` file: its language, and what it has for each text.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};

use super::po_syntax::{self, Entry};
use super::texts::{ScriptText, ScriptTexts};
use super::twins::Twins;
use crate::base::encoding;
use crate::base::report::{Error, Result};
use crate::model::locale::Locale;
use crate::model::words::characters::is_invisible;

const MOST_BYTES: usize = 32 << 20;

pub struct Translation {
    pub path: PathBuf,
    pub language: Locale,
    /// What it was translated from, if it says.
    pub source_language: Option<Locale>,
    /// By context and original.
    entries: HashMap<(Option<String>, String), Entry>,
    twins: Twins,
}

/// Why a text stays in the original.
#[derive(Clone, Copy, PartialEq)]
pub enum Lack {
    /// Its entry is empty.
    Missing,
    /// Its entry is marked as needing work.
    Fuzzy,
    /// It has no entry: the file is older than the text.
    Stale,
    /// The script has gained or lost a twin of it, so its entry may be another's.
    StaleTwin,
}

impl Translation {
    pub fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::io("read the translation", path, &error))?;
        let fault = |line: usize, cause: &str| Error::new(format!("{}:{line}: {cause}", path.display()));
        let listed = po_syntax::entries(&text_of(&bytes, path)?).map_err(|error| {
            fault(error.line, error.cause).help("mend the line; Poedit and `msgfmt --check` show a file's faults too")
        })?;

        let mut entries: HashMap<_, Entry> = HashMap::new();
        let mut twins = Twins::default();
        for entry in listed {
            if let Some(context) = &entry.context {
                twins.add(context, &entry.id, Some(&entry.translation));
            }
            let line = entry.line;
            if let Some(earlier) = entries.insert((entry.context.clone(), entry.id.clone()), entry) {
                let cause = format!("this entry is on line {} already", earlier.line);
                return Err(fault(line, &cause).help("remove one of the two; `msgcat --use-first` joins files"));
            }
        }
        let header = entries.remove(&(None, String::new())).unwrap_or_default();
        let help = "choose it in Poedit, or put a line such as `\"Language: fr\\n\"` in the header, with its code";
        let language = match header_field(&header, "Language") {
            "" => Err(Error::new(format!("`{}` does not say which language it is in", path.display()))),
            name => Locale::named(name)
                .ok_or_else(|| fault(header.line, &format!("`{name:.40}` is not the code of a language"))),
        };
        let language = language.map_err(|error| error.help(help))?;
        let source_language = Locale::named(header_field(&header, "X-Source-Language"));
        Ok(Self { path: path.to_owned(), language, source_language, entries, twins })
    }

    /// An entry with no context serves every text that has its words.
    pub(super) fn entry(&self, text: &ScriptText, script: &ScriptTexts) -> Result<&Entry, Lack> {
        if self.twins.could_be_mixed_up(&script.twins, &text.owner, &text.words.text) {
            return Err(Lack::StaleTwin);
        }
        let find = |context| self.entries.get(&(context, text.words.text.clone()));
        match find(Some(text.context.clone())).or_else(|| find(None)) {
            None => Err(Lack::Stale),
            Some(entry) if entry.translation.chars().all(is_invisible) => Err(Lack::Missing),
            Some(entry) if entry.fuzzy => Err(Lack::Fuzzy),
            Some(entry) => Ok(entry),
        }
    }
}

fn header_field<'h>(header: &'h Entry, name: &str) -> &'h str {
    let mut fields = header.translation.lines().filter_map(|line| line.split_once(':'));
    fields.find(|(key, _)| key.trim().eq_ignore_ascii_case(name)).map_or("", |(_, value)| value.trim())
}

fn text_of(bytes: &[u8], path: &Path) -> Result<String> {
    let refused = |why: &str| Error::new(format!("`{}` {why}", path.display()));
    if matches!(bytes, [0xDE, 0x12, 0x04, 0x95, ..] | [0x95, 0x04, 0x12, 0xDE, ..]) {
        return Err(refused("is a compiled `.mo` file").help("give the `.po` file that it was made from"));
    }
    if let Some(kind) = encoding::kind_of(bytes) {
        return Err(refused(&format!("is {}, not a PO file", kind.name)).help("give the translator's `.po` file"));
    }
    if bytes.len() > MOST_BYTES {
        let why = format!("is too large: the limit is {} MiB", MOST_BYTES >> 20);
        return Err(refused(&why).help("make a file for each episode"));
    }
    // A byte-order mark goes before what the header says.
    let (text, used, has_faults) = stated_encoding(bytes).decode(bytes);
    if has_faults {
        let line = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default().matches('\n').count() + 1;
        let message = format!("{}:{line}: this line is not {}, as the file should be", path.display(), used.name());
        return Err(Error::new(message).help("save it as UTF-8, with `charset=UTF-8` in its header"));
    }
    Ok(text.into_owned())
}

/// A template's `charset=CHARSET`, and any other name that is not known, is taken for UTF-8.
fn stated_encoding(bytes: &[u8]) -> &'static Encoding {
    // An editor that saves a file as UTF-8 leaves its header as it was, and other encodings seldom pass for that.
    if str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let text = String::from_utf8_lossy(bytes);
    let header = text.lines().find(|line| line.trim_start().starts_with("\"Content-Type:")).unwrap_or_default();
    let name = header.split_once("charset=").and_then(|(_, rest)| rest.split(['\\', '"', ';']).next());
    name.and_then(encoding::named).unwrap_or(UTF_8)
}
