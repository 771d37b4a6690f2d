//! Gives a character or an alias another name, in all the FSL scripts of the show.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use gen_lsp_types::{PrepareRenamePlaceholder, TextEdit, Uri, WorkspaceEdit};

use super::analysis::Cursor;
use super::script::Script;
use super::script_search::{MOST_ENTRIES, scripts_in};
use super::workspace::Workspace;
use crate::base::encoding::tidy;
use crate::base::output::resolved;
use crate::base::report::Span;
use crate::script::Language;
use crate::script::mentions::Mention;
use crate::script::vocabulary::{NARRATOR, spelled};

/// No folder's name can hold the first few, and `[seats: …]` or `alias` would misread the rest even in quotes.
const FORBIDDEN: &str = "/\\\":：,，、=＝#[]［］【】";
const LONGEST_NAME: usize = 255;

fn name_at(cursor: Cursor<'_>) -> Option<(Span, &Mention)> {
    cursor.analysis.script.mention_at(cursor.file, cursor.position).filter(|(_, mention)| mention.slot.is_name())
}

pub fn prepare(cursor: Cursor) -> Option<PrepareRenamePlaceholder> {
    let (span, mention) = name_at(cursor)?;
    Some(PrepareRenamePlaceholder { range: cursor.analysis.script.range(span), placeholder: mention.name.clone() })
}

/// The error is for the writer to read.
pub fn edit(cursor: Cursor, new_name: &str, workspace: &Workspace) -> Result<WorkspaceEdit, String> {
    let (_, mention) =
        name_at(cursor).ok_or("there is no character here to rename; put the cursor on a speaker's name")?;
    let old = mention.name.as_str();
    let new = checked(new_name)?;
    let own = &cursor.analysis.script;
    let others = other_scripts(own, workspace)?;
    let meant = alias_file(own, old);

    let mut changes: HashMap<Uri, Vec<TextEdit>> = HashMap::new();
    for script in [own].into_iter().chain(&others).filter(|script| alias_file(script, old) == meant) {
        let names = || script.all_mentions().filter(|(_, mention)| mention.slot.is_name());
        if !names().any(|(_, mention)| mention.name == old) {
            continue;
        }
        // Two characters may be merged, which is how a slip is mended. An alias would change who speaks.
        let is_taken =
            alias_file(script, &new).is_some() || meant.is_some() && names().any(|(_, other)| other.name == new);
        if is_taken && new != old {
            return Err(format!(
                "`{new}` stands for someone in `{}` already; choose another name",
                script.path.display()
            ));
        }
        for (span, _) in names().filter(|(_, mention)| mention.name == old) {
            let edit = TextEdit { range: typed_range(script, span)?, new_text: spelled(&new) };
            changes.entry(script.file_of(span).uri.clone()).or_default().push(edit);
        }
    }
    for edits in changes.values_mut() {
        edits.sort_by_key(|edit| edit.range);
        edits.dedup();
    }
    Ok(WorkspaceEdit { changes: Some(changes), ..Default::default() })
}

fn checked(name: &str) -> Result<String, String> {
    let name = tidy(name).trim().to_owned();
    if name.is_empty() || name.len() > LONGEST_NAME {
        return Err(format!("a name has from 1 to {LONGEST_NAME} bytes"));
    }
    if name.eq_ignore_ascii_case(NARRATOR) {
        return Err(format!("`{name}` is the voice of narration; choose another name"));
    }
    match name.chars().find(|&letter| letter.is_control() || FORBIDDEN.contains(letter)) {
        Some(sign) => Err(format!("a character's name cannot hold `{}`; choose another name", sign.escape_debug())),
        None => Ok(name),
    }
}

/// The file that makes a name an alias in this script. The same short name may mean someone else in another.
fn alias_file<'a>(script: &'a Script, name: &str) -> Option<&'a Path> {
    script.aliases().get(name).map(|&(_, span)| script.file_of(span).real.as_path())
}

/// Refuses a place whose text, as it is typed, is not what was read.
fn typed_range(script: &Script, span: Span) -> Result<gen_lsp_types::Range, String> {
    let sources = &script.report.sources;
    let file = script.file_of(span);
    let bytes = script.bytes(span);
    if tidy(&file.text.string[bytes.clone()]) != sources.text(span.source)[span.bytes()] {
        let place = format!("line {} of `{}`", sources.line(span), file.real.display());
        return Err(format!("the name on {place} has marks within it; retype it, and rename again"));
    }
    Ok(file.text.range(bytes))
}

/// The saved and the open scripts that have the same asset folder. A part is read only within those that include it.
fn other_scripts(own: &Script, workspace: &Workspace) -> Result<Vec<Script>, String> {
    let folder = workspace.show_folder(&own.path);
    let found = scripts_in(&folder, Language::Fsl);
    if !found.is_complete {
        let cure = "give the show a folder of its own";
        return Err(format!("`{}` has over {MOST_ENTRIES} files to look through; {cure}", folder.display()));
    }
    let open = workspace.documents.all().iter().map(|document| &document.real).filter(|real| real.starts_with(&folder));
    let paths: BTreeSet<PathBuf> = found.scripts.iter().chain(open).map(|path| resolved(path)).collect();
    let root = workspace.root_of(&own.path);
    let of_the_show = paths.iter().filter(|path| workspace.root_of(path) == root);
    let mut scripts: Vec<_> = of_the_show.map(|path| Script::read(path, &workspace.documents)).collect();
    let parts: BTreeSet<_> =
        scripts.iter().flat_map(|script| &script.files[1..]).map(|file| file.real.clone()).collect();
    scripts.retain(|script| !parts.contains(&script.files[0].real));
    Ok(scripts)
}
