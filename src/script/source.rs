//! The one place that reads script files, for every language, and holds them to their limits.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

use super::pasted::{Unmark, Unmarked};
use crate::base::encoding::{self, Guess};
use crate::base::output::resolved;
use crate::base::report::{Diagnostic, Error, Report, SourceId, Span, nearest};

/// The most text of one script. A file counts each time that it is included.
const MOST_BYTES: usize = 16 << 20;
/// For a language whose syntax tree takes a hundred times the memory of its text.
const MOST_PROGRAM_BYTES: usize = 2 << 20;
const DEEPEST_INCLUDE: usize = 32;

/// A file as it was reached. Its text is in NFC, with `\n` line ends, no no-break spaces and no Markdown.
#[derive(Clone, Debug)]
pub struct Source {
    pub id: SourceId,
    pub text: Arc<str>,
    /// This file and those that include it, outermost first.
    lineage: Rc<[SourceId]>,
}

impl Source {
    pub fn span(&self, bytes: Range<usize>) -> Span {
        Span::new(self.id, bytes)
    }

    /// The place of `part`, which must be a slice of this file's text.
    pub fn span_of(&self, part: &str) -> Span {
        let start = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        debug_assert!(start <= self.text.len(), "`{part}` is not a slice of the text");
        self.span(start..start + part.len())
    }

    /// This file, unless it is too large to be parsed as a program.
    pub fn as_program(&self, report: &mut Report) -> Option<&Self> {
        if self.text.len() > MOST_PROGRAM_BYTES {
            let message = format!("the program is too large: the limit is {} MiB", MOST_PROGRAM_BYTES >> 20);
            report.add(Diagnostic::error(message).at(self.span(0..0)).help("use loops, or split it into several"));
            return None;
        }
        Some(self)
    }

    /// Text that is in no report, for a reader whose diagnostics are thrown away.
    pub fn detached(text: &str) -> Self {
        Self { id: SourceId::default(), text: text.into(), lineage: [].into() }
    }

    /// Text that stands in for the file `name`.
    #[cfg(test)]
    pub fn from_text(name: &str, text: &str, report: &mut Report) -> Self {
        let text: Arc<str> = encoding::tidy(text).into();
        let id = report.sources.add(Path::new(name), text.clone());
        Self { id, text, lineage: [id].into() }
    }
}

#[derive(Clone)]
struct Loaded {
    id: SourceId,
    text: Arc<str>,
    bytes: usize,
}

/// Text that an editor holds, which is read in place of the file. The keys are [`resolved`] paths.
pub type Unsaved = HashMap<PathBuf, Arc<str>>;

/// The files of one script.
#[derive(Default)]
pub struct Files {
    /// That of the files which are not Unicode, if it was given.
    encoding: Option<&'static Encoding>,
    unmark: Option<Unmark>,
    unsaved: Unsaved,
    by_real_path: HashMap<PathBuf, Loaded>,
    /// What a name led to from a file, so that repeating it does not go to the disk again.
    by_name: HashMap<(SourceId, String), Option<Loaded>>,
    bytes: usize,
}

impl Files {
    pub fn new(encoding: Option<&'static Encoding>, unmark: Unmark, unsaved: Unsaved) -> Self {
        Self { encoding, unmark: Some(unmark), unsaved, ..Self::default() }
    }

    /// Reads the script itself.
    pub fn open(&mut self, path: &Path, report: &mut Report) -> Option<Source> {
        let file = self.read(path, report).map_err(|error| report.add(error)).ok()?;
        self.bytes += file.bytes;
        Some(Source { id: file.id, text: file.text, lineage: [file.id].into() })
    }

    /// Reads the file `name`, relative to the file `from`, which asks for it at `at`.
    pub fn include(&mut self, from: &Source, name: &str, at: Span, report: &mut Report) -> Option<Source> {
        if self.bytes > MOST_BYTES {
            return None;
        }
        let key = (from.id, name.to_owned());
        if !self.by_name.contains_key(&key) {
            let path = locate(report.sources.path(from.id), name);
            let file = self.read(&path, report).map_err(|error| report.add(Diagnostic::from(error).at(at)));
            self.by_name.insert(key.clone(), file.ok());
        }
        let file = self.by_name[&key].clone()?;
        self.bytes += file.bytes;
        let fault = if self.bytes > MOST_BYTES {
            too_large(report.sources.path(file.id))
        } else if let Some(first) = from.lineage.iter().position(|&id| id == file.id) {
            let circle = from.lineage[first..].iter().chain([&file.id]);
            let names: Vec<_> = circle.map(|&id| report.sources.path(id).display().to_string()).collect();
            self.by_name.insert(key, None);
            Error::new(format!("the includes form a cycle: {}", names.join(" -> "))).help("remove one of them")
        } else if from.lineage.len() > DEEPEST_INCLUDE {
            self.by_name.insert(key, None);
            Error::new(format!("includes are nested more than {DEEPEST_INCLUDE} deep"))
                .help("include the parts one after another from the main script")
        } else {
            report.sources.note_include(file.id, at);
            let lineage = from.lineage.iter().copied().chain([file.id]).collect();
            return Some(Source { id: file.id, text: file.text, lineage });
        };
        report.add(Diagnostic::from(fault).at(at));
        None
    }

    fn read(&mut self, path: &Path, report: &mut Report) -> Result<Loaded, Error> {
        let real_path = resolved(path);
        let unsaved = self.unsaved.get(&real_path);
        if unsaved.is_none() {
            refuse_unless_file(path)?;
        }
        if let Some(file) = self.by_real_path.get(&real_path) {
            return Ok(file.clone());
        }
        let room = MOST_BYTES.saturating_sub(self.bytes);
        let bytes = match unsaved {
            Some(text) => text.as_bytes().to_vec(),
            None => read_bytes(path)?,
        };
        let not_text = |kind: encoding::Kind| {
            Error::new(format!("`{}` is {}, not a plain-text script", path.display(), kind.name)).help(kind.cure)
        };
        if let Some(kind) = encoding::kind_of(&bytes) {
            return Err(not_text(kind));
        }
        if bytes.len() > room {
            self.bytes += bytes.len();
            return Err(too_large(path));
        }
        let (text, guess) = match unsaved {
            Some(text) => (Cow::Borrowed(&**text), None),
            None => encoding::decode(&bytes, self.encoding).map_err(not_text)?,
        };
        let text = encoding::tidy(&text);
        let unmarked = self.unmark.and_then(|unmark| unmark(&text));
        let Unmarked { text, skipped } = unmarked.unwrap_or(Unmarked { text, skipped: Vec::new() });
        let text: Arc<str> = text.into();
        let id = report.sources.add(path, text.clone());
        if let Some(guess) = guess {
            report.add(describe(guess, path, id, &text));
        }
        for line in skipped {
            let note = Diagnostic::note("this line came with the Markdown, and is read as a comment");
            report.add(note.at(Span::new(id, line)).help("to have it shown, write it as `narrator: text`"));
        }
        let file = Loaded { id, text, bytes: bytes.len() };
        self.by_real_path.insert(real_path, file.clone());
        Ok(file)
    }
}

fn refuse_unless_file(path: &Path) -> Result<(), Error> {
    let kind = fs::metadata(path).map_err(|error| with_nearest_file(Error::io("read", path, &error), path))?;
    if !kind.is_file() {
        // Opening a pipe waits for a writer, and a device may never end.
        let kind = if kind.is_dir() { "a folder" } else { "a pipe or a device" };
        return Err(Error::new(format!("`{}` is {kind}, not a script", path.display())).help("name a text file"));
    }
    Ok(())
}

/// Up to one byte more than a script may have.
fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::io("read", path, &error))?;
    Ok(bytes)
}

/// A saved script as an editor would show it: decoded, and not tidied.
pub fn saved_text(path: &Path, encoding: Option<&'static Encoding>) -> Option<String> {
    refuse_unless_file(path).ok()?;
    Some(encoding::decode(&read_bytes(path).ok()?, encoding).ok()?.0.into_owned())
}

fn too_large(path: &Path) -> Error {
    let path = path.display();
    let limit = MOST_BYTES >> 20;
    Error::new(format!("`{path}` makes the script too large: the limit is {limit} MiB, with all includes"))
        .help("split it into several episodes")
}

fn describe(guess: Guess, path: &Path, id: SourceId, text: &str) -> Diagnostic {
    const CURE: &str = "if any letters come out wrong, name its encoding with `--encoding`, or save it as UTF-8";
    let path = path.display();
    let name = |encoding: &'static Encoding| encoding.name().replace("windows", "Windows");
    let at_first = |said: Diagnostic, wanted: fn(char) -> bool| match text.match_indices(wanted).next() {
        Some((at, letter)) => said.at(Span::new(id, at..at + letter.len())),
        None => said,
    };
    match guess {
        Guess::Legacy(encoding) => {
            let note = Diagnostic::note(format!("`{path}` is not UTF-8, so it was read as {}", name(encoding)));
            at_first(note.help(CURE), |letter| !letter.is_ascii())
        }
        Guess::Mixed => {
            Diagnostic::warning(format!("`{path}` is UTF-8 but for some bytes, read as Windows-1252")).help(CURE)
        }
        Guess::NotAsStated(encoding) => {
            Diagnostic::note(format!("`{path}` is {}, so `--encoding` does not apply to it", name(encoding)))
        }
        Guess::Invalid(encoding) => {
            let error = Diagnostic::error(format!("`{path}` is not {}, which `--encoding` names", name(encoding)));
            at_first(error.help("name another encoding, or leave the option out"), |letter| letter == '\u{FFFD}')
        }
    }
}

/// Where `name` is, seen from the file `from`. It may be written with `\`, or stored with decomposed accents.
pub fn locate(from: &Path, name: &str) -> PathBuf {
    let folder = from.parent().unwrap_or(Path::new(""));
    let forward = name.replace('\\', "/");
    let spellings = [name, &forward, &forward.nfd().collect::<String>()].map(|name| folder.join(name));
    spellings.iter().find(|path| path.exists()).unwrap_or(&spellings[0]).clone()
}

fn with_nearest_file(error: Error, path: &Path) -> Error {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let scripts = entries.filter(|entry| super::Language::of(&entry.path()).is_some());
    let mut names: Vec<_> = scripts.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    // All scripts end alike, so only what comes before the extension tells them apart.
    let stem = |name| Path::new(name).file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
    let wanted = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let others = || names.iter().map(String::as_str).filter(|&name| name != wanted);
    match nearest(stem(wanted), others().map(stem)).and_then(|best| others().find(|&name| stem(name) == best)) {
        Some(name) => error.help(format!("that folder has `{name}`")),
        None => error,
    }
}
