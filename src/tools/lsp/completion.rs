//! The names and keywords that can stand at the cursor, in FSL.

use std::collections::BTreeSet;
use std::path::Path;

use gen_lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionItemTextEdit, TextEdit};

use super::analysis::{Analysis, Cursor, takes_a_picture};
use super::script_search::scripts_in;
use crate::assets::catalog::Character;
use crate::base::encoding::tidy;
use crate::base::output::folder_of;
use crate::base::report::Span;
use crate::script::Language;
use crate::script::mentions::{self, Mention, Slot};
use crate::script::vocabulary::{self, DIRECTIVES, NARRATOR, STATEMENTS, spelled};

/// It stands in for the letter that is about to be typed, so that even an empty name has a place.
const CARET: char = '\u{E000}';
/// How far above the cursor to look for the block that it may be in.
const LINES_ABOVE: u32 = 30;

struct Offer {
    label: String,
    kind: Kind,
    detail: &'static str,
    /// What has to follow it, such as the colon after a speaker.
    then: &'static str,
}

fn offers<T: ToString>(labels: impl IntoIterator<Item = T>, kind: Kind, detail: &'static str) -> Vec<Offer> {
    labels.into_iter().map(|label| Offer { label: label.to_string(), kind, detail, then: "" }).collect()
}

pub fn items(cursor: Cursor) -> Vec<CompletionItem> {
    if cursor.analysis.script.language != Language::Fsl {
        return Vec::new();
    }
    let text = &cursor.file.text;
    let offset = text.offset(cursor.position);
    let line = text.line(cursor.position.line);
    let top = text.line(cursor.position.line.saturating_sub(LINES_ABOVE)).start;
    // Each line end becomes a `\n` of the same length.
    let before = format!("{}{CARET}", &text.string[top..offset]).replace("\r\n", " \n").replace('\r', "\n");
    let Some(mention) = mentions::find(&before).pop().filter(|mention| mention.bytes.end == before.len()) else {
        return Vec::new();
    };
    let typed = &text.string[top + mention.bytes.start..offset];
    let is_quoted = typed.starts_with('"');
    let start = offset - typed.len() + usize::from(is_quoted);
    let after = &text.string[offset..line.end];
    let rest = after_name(after, &mention.slot);
    let range = text.range(start..line.end - rest.len());
    let is_closed_up = matches!(mention.slot, Slot::Variant { .. });
    let space = if !is_closed_up && text.string[..start].ends_with([':', ',', '=']) { " " } else { "" };

    let item = |(index, offer): (usize, Offer)| {
        let name = match offer.kind {
            _ if is_quoted && rest.starts_with('"') => offer.label.clone(),
            _ if is_quoted => format!("{}\"", offer.label),
            Kind::Keyword => offer.label.clone(),
            _ if mention.slot == Slot::Include => format!("\"{}\"", offer.label),
            _ => spelled(&offer.label),
        };
        let then = if rest.trim_start().starts_with([':', '"']) { "" } else { offer.then };
        let edit = TextEdit { range, new_text: format!("{space}{name}{then}") };
        CompletionItem {
            label: offer.label,
            kind: Some(offer.kind),
            detail: Some(offer.detail.to_owned()),
            sort_text: Some(format!("{index:05}")),
            text_edit: Some(CompletionItemTextEdit::TextEdit(edit)),
            ..Default::default()
        }
    };
    offers_for(cursor, &mention).into_iter().enumerate().map(item).collect()
}

/// What follows the name that the cursor is in. Words that do not end as a name does are speech, and are kept.
fn after_name<'a>(after: &'a str, slot: &Slot) -> &'a str {
    let rest = after.trim_start_matches(|letter: char| letter.is_alphanumeric() || "-_/".contains(letter));
    if rest.starts_with([']', ':']) || *slot == Slot::Location { rest } else { after }
}

fn offers_for(cursor: Cursor, mention: &Mention) -> Vec<Offer> {
    let analysis = cursor.analysis;
    let speaker = mention.speaker.as_deref();
    match &mention.slot {
        Slot::Opening { keys } => {
            let mut all = offers(keys, Kind::Keyword, "key");
            all.extend(characters(cursor));
            all.extend(offers([NARRATOR], Kind::Keyword, "narration"));
            all.iter_mut().for_each(|offer| offer.then = ": ");
            let statement = |(word, then): (&str, _)| Offer {
                label: word.to_owned(),
                kind: Kind::Keyword,
                detail: "keyword",
                then,
            };
            all.extend(STATEMENTS.map(statement));
            all
        }
        Slot::Character => characters(cursor),
        Slot::Alias { .. } => Vec::new(),
        Slot::Location => locations(cursor),
        Slot::Include => offers(scripts_near(&cursor.file.real), Kind::File, "script"),
        Slot::Tag => {
            let mut all = states(analysis, speaker);
            for (word, example) in DIRECTIVES {
                if vocabulary::is_allowed(word, speaker.is_some()) {
                    let then = if example.contains(':') { ": " } else { "" };
                    all.push(Offer { label: word.to_owned(), kind: Kind::Keyword, detail: example, then });
                }
            }
            all.extend(offers(vocabulary::lone_tags(speaker.is_some()), Kind::Keyword, "shot"));
            all
        }
        Slot::State => states(analysis, speaker),
        Slot::Variant { state } => {
            let state = tidy(state);
            let found = players(analysis, speaker).into_iter().filter_map(|character| character.states.get(&state));
            let clips = found.flat_map(|state| state.clips.values().flatten());
            offers(clips.map(|clip| &clip.name).collect::<BTreeSet<_>>(), Kind::Value, "variant")
        }
        Slot::Value(key) => {
            let names: BTreeSet<_> = analysis.files_for(key, speaker).into_iter().map(|(name, _)| name).collect();
            let mut all = offers(names, Kind::File, key);
            all.extend(offers(vocabulary::values(key), Kind::Keyword, key));
            if takes_a_picture(key) {
                all.extend(locations(cursor));
            }
            all
        }
        Slot::Option(directive) => offers(vocabulary::options(directive), Kind::Keyword, directive),
    }
}

fn characters(cursor: Cursor) -> Vec<Offer> {
    let mut names = names_on_other_lines(cursor, Slot::is_name);
    names.extend(cursor.analysis.catalog().into_iter().flat_map(|catalog| catalog.characters.keys()));
    offers(names.into_iter().filter(|name| *name != NARRATOR), Kind::Variable, "character")
}

fn locations(cursor: Cursor) -> Vec<Offer> {
    let mut names = names_on_other_lines(cursor, |slot| *slot == Slot::Location);
    names.extend(cursor.analysis.catalog().into_iter().flat_map(|catalog| catalog.locations.keys()));
    offers(names, Kind::Folder, "location")
}

/// Aliases and stand-ins are in no folder. The cursor's own line would only offer what has been typed so far.
fn names_on_other_lines(cursor: Cursor<'_>, is_wanted: fn(&Slot) -> bool) -> BTreeSet<&String> {
    let script = &cursor.analysis.script;
    let own_line = cursor.file.line_at(cursor.position);
    let is_own = |span: Span| span.source == cursor.file.id && script.report.sources.line(span) == own_line;
    let others = script.all_mentions().filter(|&(span, mention)| is_wanted(&mention.slot) && !is_own(span));
    others.map(|(_, mention)| &mention.name).collect()
}

fn states(analysis: &Analysis, speaker: Option<&str>) -> Vec<Offer> {
    let names = players(analysis, speaker).into_iter().flat_map(|character| character.states.keys());
    offers(names.collect::<BTreeSet<_>>(), Kind::EnumMember, "state")
}

/// The speaker. A stand-in can have any state, so for one of those it is the whole cast.
fn players<'a>(analysis: &'a Analysis, speaker: Option<&str>) -> Vec<&'a Character> {
    let Some(speaker) = speaker else { return Vec::new() };
    match analysis.character(&tidy(speaker)) {
        Some((_, character)) => vec![character],
        None if speaker == NARRATOR => Vec::new(),
        None => analysis.catalog().into_iter().flat_map(|catalog| catalog.characters.values()).collect(),
    }
}

/// The other scripts in a script's folder and below, as an `include` names them.
fn scripts_near(script: &Path) -> Vec<String> {
    let folder = folder_of(script);
    let others = scripts_in(folder, Language::Fsl).scripts.into_iter().filter(|other| other != script);
    others.filter_map(|other| Some(other.strip_prefix(folder).ok()?.to_str()?.replace('\\', "/"))).collect()
}
