//! FSL, the screenplay language of this program: read line by line, straight into cues.

mod block;
mod delivery;
mod dialogue;
mod directives;
mod markdown;
pub mod mentions;
mod spelling;
mod tag;
#[cfg(test)]
mod tests;
mod tokens;
pub mod vocabulary;
mod wide_brackets;
mod write;

use std::collections::{HashMap, HashSet};
use std::str::Split;

use super::Options;
use super::cue_list::CueList;
use super::source::{Files, Source};
use crate::base::report::{Diagnostic, Report, SourceId, Span};
use crate::base::units::narrowed;
use crate::model::cue::{Cues, Event, NARRATOR, Name};
use block::Block;
pub use delivery::pace;
use dialogue::Speaker;
pub use markdown::without_markdown;
use spelling::{after_keyword, excerpt, is_remark, name, setting, split_name, trim};
pub use tag::{FRAMINGS, MOTIONS};
use tag::{Tag, TagPosition};
use wide_brackets::opens_tag;
pub use write::{describe, spelling as word_for, write};

/// The lines of a file that are still to be read.
type Lines<'a> = Split<'a, char>;

pub fn run(script: &Source, files: &mut Files, options: &Options, report: &mut Report) -> Cues {
    let mut reader = Reader {
        files,
        report,
        list: CueList::default(),
        seeds: HashMap::new(),
        aliases: HashMap::new(),
        speakers: HashSet::new(),
        doubts: Vec::new(),
        keeps_notes: options.keep_notes,
        located: false,
        too_long: false,
    };
    reader.file(script);
    reader.finish(script)
}

struct Reader<'a> {
    files: &'a mut Files,
    report: &'a mut Report,
    list: CueList,
    seeds: HashMap<SourceId, u64>,
    aliases: HashMap<String, Name>,
    /// Names that are known to be characters, as they are written.
    speakers: HashSet<String>,
    /// Lines right under a block that could be dialogue or a wrong key, until the whole cast is known.
    doubts: Vec<(Name, Span, Block)>,
    keeps_notes: bool,
    /// Whether there is a location, or its lack has been reported.
    located: bool,
    too_long: bool,
}

impl Reader<'_> {
    fn file(&mut self, file: &Source) {
        let mut lines = file.text.split('\n');
        while let Some(line) = lines.next().filter(|_| !self.stopped()) {
            if let Err(fault) = self.line(file, trim(line), &mut lines) {
                self.report.add(fault);
            }
        }
    }

    fn stopped(&self) -> bool {
        self.too_long || self.report.is_full()
    }

    fn emit(&mut self, at: Span, event: Event) {
        if !self.too_long
            && let Err(fault) = self.list.push(at, event)
        {
            self.too_long = true;
            self.report.add(fault.help("split it into several episodes"));
        }
    }

    fn note(&mut self, at: Span, text: &str) {
        if self.keeps_notes && !trim(text).is_empty() {
            self.emit(at, Event::Note(trim(text).to_owned()));
        }
    }

    /// Reads a line and, if it opens a block, the keys `below` it.
    fn line(&mut self, file: &Source, mut line: &str, below: &mut Lines) -> Result<(), Diagnostic> {
        if let Some(place) = line.strip_prefix(['@', '＠']) {
            let (place, rest) = spelling::split_location(place);
            self.located = true;
            let at = file.span_of(trim(&line[..line.len() - rest.len()]));
            if place.is_empty() {
                return Err(Diagnostic::error("`@` names no location").at(at).help("write it as `@rainbow-cafe`"));
            }
            self.emit(at, Event::Location(name(file, place)?));
            line = trim(rest);
        }
        while opens_tag(line) && !self.stopped() {
            let (brackets, rest) = tokens::brackets(file, line)?;
            let at = file.span_of(brackets.whole);
            match tag::read(file, brackets, TagPosition::OwnLine)? {
                Tag::Cue(event) => self.emit(at, event),
                Tag::Cutaway(to) => self.emit(at, Event::Cutaway { to, speaker: None }),
                Tag::Seats(names) => self.seats(at, names)?,
                Tag::Beat => self.emit(at, Event::Pause(dialogue::BEAT)),
                Tag::Note { inside: true } => {
                    self.note(at, brackets.inside.split_once(spelling::COLONS).unwrap_or_default().1);
                }
                Tag::Note { inside: false } => {
                    self.note(at, rest);
                    return Ok(());
                }
                Tag::Block(_, value) if !is_remark(trim(rest)) && (value.is_some() || opens_tag(trim(rest))) => {
                    let fault = Diagnostic::error("a block needs its line to itself").at(file.span_of(trim(rest)));
                    return Err(fault.help("move this to a line of its own"));
                }
                Tag::Block(block, value) => return self.block(file, block, at, value.unwrap_or(rest), below),
                Tag::Narrator(words) => {
                    let speaker = Speaker::Narrator(at);
                    let rest = rest.strip_prefix(spelling::COLONS).unwrap_or(rest);
                    return self.dialogue(file, speaker, words.unwrap_or(""), rest);
                }
                Tag::State { .. } | Tag::Angle(..) | Tag::Take(_) => return Err(tag::outside_dialogue(file, brackets)),
            }
            line = trim(rest);
        }
        if is_remark(line) || self.stopped() { Ok(()) } else { self.statement(file, line) }
    }

    fn statement(&mut self, file: &Source, line: &str) -> Result<(), Diagnostic> {
        if let Some(path) = after_keyword(line, "include").filter(|path| spelling::is_path(path)) {
            return self.include(file, line, path);
        }
        if let Some(rest) = after_keyword(line, "alias").filter(|rest| !setting(rest).contains(spelling::COLONS)) {
            return self.alias(file, line, rest);
        }
        let Some((written, tags, words)) = split_name(line) else { return Err(not_a_line(file, line)) };
        if written.eq_ignore_ascii_case("seed") {
            return self.seed(file, line, setting(words));
        }
        if !self.aliases.contains_key(written) {
            block::refuse_stray_key(file, written, words)?;
        }
        if !self.speakers.contains(written) {
            self.speakers.insert(written.to_owned());
            if let Some(warning) = parenthetical(file, written) {
                self.report.add(warning);
            }
        }
        let speaker = self.speaker(file, written)?;
        self.dialogue(file, speaker, tags, words)
    }

    fn speaker(&self, file: &Source, written: &str) -> Result<Speaker, Diagnostic> {
        let at = file.span_of(written);
        let who = self.resolve(name(file, written)?);
        let narrates = who.text.eq_ignore_ascii_case(NARRATOR) && spelling::unquote(written).is_none();
        Ok(if narrates { Speaker::Narrator(at) } else { Speaker::Character(who, at) })
    }

    /// The character that a name stands for. An alias points at its definition, where a slip is mended.
    fn resolve(&self, name: Name) -> Name {
        self.aliases.get(&name.text).cloned().unwrap_or(name)
    }

    fn seats(&mut self, at: Span, names: Vec<Name>) -> Result<(), Diagnostic> {
        let mut seated = HashSet::new();
        let mut row = Vec::new();
        for written in names {
            let who = self.resolve(written.clone());
            if !seated.insert(who.text.clone()) {
                let twice = Diagnostic::error(format!("`{}` is given two seats", who.text));
                return Err(twice.at(written.at).help("name each character once, from left to right"));
            }
            self.speakers.insert(written.text);
            row.push(who);
        }
        self.emit(at, Event::Seats(row));
        Ok(())
    }

    fn seed(&mut self, file: &Source, line: &str, value: &str) -> Result<(), Diagnostic> {
        let Ok(seed) = narrowed(value).parse() else {
            return Err(Diagnostic::error("the seed must be a whole number")
                .at(file.span_of(if value.is_empty() { line } else { value }))
                .help(format!("write one from 0 to {}, such as `seed: 42`", u64::MAX)));
        };
        match *self.seeds.entry(file.id).or_insert(seed) {
            first if first == seed => Ok(()),
            first => Err(Diagnostic::error(format!("the seed is {first} already"))
                .at(file.span_of(value))
                .help("an episode has one seed; to redraw a single line, put `[take: 2]` in it")),
        }
    }

    fn include(&mut self, file: &Source, line: &str, path: &str) -> Result<(), Diagnostic> {
        let written = spelling::quoted(path).map_or_else(|| setting(path), |(whole, _)| whole);
        let unquoted = spelling::unquote(written);
        let path = unquoted.unwrap_or(written);
        if path.is_empty() || unquoted.is_none() && written.starts_with(['"', '“']) {
            let fault = Diagnostic::error("`include` needs the name of a file, in quotes");
            return Err(fault.at(file.span_of(line)).help("write it as `include \"act2.foreigners\"`"));
        }
        match self.files.include(file, path, file.span_of(written), self.report) {
            Some(part) => self.file(&part),
            // The location may well have been in it.
            None => self.located = true,
        }
        Ok(())
    }

    fn alias(&mut self, file: &Source, line: &str, rest: &str) -> Result<(), Diagnostic> {
        let sides = setting(rest).split_once(['=', '＝']).map(|(short, full)| (trim(short), trim(full)));
        let Some((short, full)) = sides.filter(|(short, full)| !short.is_empty() && !full.is_empty()) else {
            let fault = Diagnostic::error("an alias needs a short name, `=` and a character");
            return Err(fault.at(file.span_of(line)).help("write it as `alias m = mario`"));
        };
        let short = name(file, short)?;
        let full = self.resolve(name(file, full)?);
        let fault = |message: String| Diagnostic::error(message).at(short.at);
        match self.aliases.get(&short.text) {
            _ if short.text == full.text => Err(fault(format!("the alias `{}` stands for itself", short.text))
                .help("after `=`, name a character of the asset folder")),
            Some(earlier) if earlier.text != full.text => {
                Err(fault(format!("`{}` stands for `{}` already", short.text, earlier.text))
                    .help("choose another short name"))
            }
            Some(_) => Ok(()),
            None => {
                if self.speakers.contains(&short.text) {
                    let late = Diagnostic::warning(format!("`{}` is used before it becomes an alias", short.text));
                    self.report.add(late.at(short.at).help("move this line above the first use"));
                }
                self.speakers.extend([short.text.clone(), full.text.clone()]);
                self.aliases.insert(short.text, full);
                Ok(())
            }
        }
    }

    fn finish(mut self, script: &Source) -> Cues {
        if self.too_long {
            return Cues::default();
        }
        self.settle_doubts();
        if !self.list.shows_something() && !self.report.has_errors() {
            let fault = Diagnostic::error("the script has nothing to show").at(script.span(0..0));
            self.report.add(fault.help("write a location, `@rainbow-cafe`, and under it a line: `mario: Hello!`"));
        }
        // The script itself is the first file, so its seed outranks those of its parts.
        let seed = self.seeds.into_iter().min().map(|(_, seed)| seed);
        Cues { seed, list: self.list.cues }
    }
}

/// A screenplay's `mario (whispering):`, which would cast a new character.
fn parenthetical(file: &Source, written: &str) -> Option<Diagnostic> {
    let (who, manner) = written.strip_suffix(')')?.split_once('(')?;
    let who = excerpt(trim(who));
    let manner = excerpt(trim(manner));
    let help = format!("for a state, write `{who}: [{manner}] …`; to keep the name, put it in quotes");
    Some(Diagnostic::warning("the parentheses are read as part of the name").at(file.span_of(written)).help(help))
}

fn not_a_line(file: &Source, line: &str) -> Diagnostic {
    let (first, rest) = line.split_once([' ', '\t', '=']).unwrap_or((line, ""));
    let help = match first.to_lowercase().as_str() {
        "seed" => "write the seed as `seed: 42`",
        "include" => "write it as `include \"act2.foreigners\"`",
        "alias" => "write it as `alias m = mario`",
        word if ["int.", "ext.", "int/ext", "ext/int", "i/e"].iter().any(|prefix| word.starts_with(prefix)) => {
            "for a screenplay, give `--language fountain` or end the file's name in `.fountain`; \
             in FSL, write a location as `@rainbow-cafe`"
        }
        _ if line.starts_with("//") || line.starts_with("--") || line.starts_with("/*") => "start a comment with `#`",
        _ if spelling::is_beat(line) => "write a silent beat as `mario: ...`, or a pause as `[pause: 2s]`",
        _ if line.starts_with('(') => "write a note that is not shown as `[action] text`",
        _ if line.starts_with(spelling::COLONS) => "put the speaker's name before the colon: `mario: Hello!`",
        _ if first.ends_with(';') && !rest.is_empty() => "put a colon after the name, not a semicolon",
        _ => "write dialogue as `name: text`, all on one line, or start a comment with `#`",
    };
    Diagnostic::error("this line has no speaker, and is not a directive").at(file.span_of(line)).help(help)
}
