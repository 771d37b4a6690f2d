//! Edits that do what a "did you mean" hint says.

use std::collections::HashMap;
use std::ops::Range;

use gen_lsp_types::{self as lsp, CodeAction, CodeActionKind, TextEdit, WorkspaceEdit};

use super::diagnostics;
use super::script::{File, Script};
use crate::base::report::{Diagnostic, Span};
use crate::script::Language;

/// The ways in which a help text leads up to the word that was meant.
const LEAD_INS: [&str; 7] = [
    "did you mean `",
    "if you mean `",
    "the nearest in the asset folder is `",
    "the asset folder has `",
    "the script has `",
    "that folder has `",
    "for seconds, write `",
];

/// The fixes for the faults on the lines of `range`.
pub fn actions(script: &Script, file: &File, range: lsp::Range) -> Vec<CodeAction> {
    let sources = &script.report.sources;
    let lines = file.line_at(range.start)..=file.line_at(range.end);
    let mut actions = Vec::new();
    for diagnostic in script.report.diagnostics() {
        let is_asked_for = |span: &Span| span.source == file.id && lines.contains(&sources.line(*span));
        let Some(span) = diagnostic.span.filter(is_asked_for) else { continue };
        let (line, marked) = sources.excerpt(span);
        let Some((slip, meant)) = correction(diagnostic, line, marked.clone()) else { continue };
        let line_start = span.bytes().start - marked.start;
        let range = script.range(Span::new(file.id, line_start + slip.start..line_start + slip.end));
        // In a screenplay, it is the capitals that make a line a speaker's name.
        let is_shouted = script.language == Language::Fountain && !line[slip.clone()].contains(char::is_lowercase);
        let meant = if is_shouted { meant.to_uppercase().replace(['-', '_'], " ") } else { meant.to_owned() };
        let edits = vec![TextEdit { range, new_text: meant.clone() }];
        actions.push(CodeAction {
            title: format!("Change `{}` to `{meant}`", &line[slip]),
            kind: Some(CodeActionKind::QuickFix),
            diagnostics: Some(vec![diagnostics::convert(script, diagnostic)]),
            is_preferred: Some(true),
            edit: Some(WorkspaceEdit {
                changes: Some(HashMap::from([(file.uri.clone(), edits)])),
                ..Default::default()
            }),
            ..Default::default()
        });
    }
    actions
}

/// The bytes of the line to replace, and the word to put there.
fn correction<'a>(diagnostic: &'a Diagnostic, line: &str, marked: Range<usize>) -> Option<(Range<usize>, &'a str)> {
    let help = diagnostic.help.as_deref()?;
    let (_, rest) = LEAD_INS.iter().find_map(|lead_in| help.split_once(lead_in))?;
    let (mut meant, rest) = rest.split_once('`')?;
    if let Some(example) = meant.strip_prefix('[') {
        // A directive is shown by an example, of which only the first word is meant.
        meant = example.split([':', ']']).next()?;
    }
    let found = find_slip(&diagnostic.message, &line[marked.clone()])?;
    let mut slip = marked.start + found.start..marked.start + found.end;
    if rest.contains("written as one word") {
        let after_next_word = line[slip.end..].trim_start().trim_start_matches(char::is_alphanumeric);
        slip.end = line.len() - after_next_word.len();
    } else if rest.contains("The choices are") {
        // In `slow-pna, 3s` the time is no part of the slip.
        slip.end = line[slip.clone()].find(',').map_or(slip.end, |comma| slip.start + comma);
    }
    (line[slip.clone()] != *meant).then_some((slip, meant))
}

/// Where the marked text has the word that the message complains of. If it has none, the slip is somewhere else, as in
/// a `character.toml` whose fault is shown at the character's name.
fn find_slip(message: &str, marked: &str) -> Option<Range<usize>> {
    let quoted: Vec<_> = message.split('`').skip(1).step_by(2).collect();
    let is_in_word = |letter: char| letter.is_alphanumeric() || matches!(letter, '-' | '_');
    let is_whole =
        |at: &Range<usize>| !marked[..at.start].ends_with(is_in_word) && !marked[at.end..].starts_with(is_in_word);
    let haystack = folded(marked);
    let find = |word: &str| {
        let word = folded(word);
        haystack.match_indices(&word).map(|(at, _)| at..at + word.len()).find(|at| !at.is_empty() && is_whole(at))
    };
    // A file is named by its whole path, of which the hint corrects the last part.
    let words = quoted.iter().map(|&word| match message.starts_with("cannot read") {
        true => word.rsplit(['/', '\\']).next().unwrap_or(word),
        false => word,
    });
    words.filter_map(find).max_by_key(Range::len)
}

/// The form in which `OLD ZOË` is `old-zoë`. Each letter keeps its bytes.
fn folded(text: &str) -> String {
    let fold = |letter: char| match letter {
        ' ' | '_' => '-',
        _ => letter.to_lowercase().next().filter(|small| small.len_utf8() == letter.len_utf8()).unwrap_or(letter),
    };
    text.chars().map(fold).collect()
}
