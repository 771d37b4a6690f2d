//! Character files: an identifier, a name and a colour on each line.

use std::collections::BTreeMap;

use super::syntax::CastMember;
use crate::base::report::{Diagnostic, Report};
use crate::model::cue::Name;
use crate::script::cursor::Cursor;
use crate::script::source::Source;

/// Adds a file's characters. A later definition replaces an earlier one.
pub fn read(file: &Source, cast: &mut BTreeMap<String, CastMember>, report: &mut Report) {
    let mut cursor = Cursor::new(file.id, &file.text);
    cursor.skip_space("#");
    while !cursor.is_done() {
        let at = cursor.take_line().1;
        match character(cursor.within(at)) {
            Ok((id, character)) => drop(cast.insert(id, character)),
            Err(error) if error.help.is_some() => report.add(error),
            Err(error) => report.add(error.help(r##"write a character as "id", "Name", "#rrggbb""##)),
        }
        cursor.skip_space("#");
    }
}

fn character(mut line: Cursor) -> Result<(String, CastMember), Diagnostic> {
    let start = line;
    let Name { text: id, at } = field(&mut line)?.ok_or_else(|| start.expected("an identifier"))?;
    if id.contains([';', '\t']) {
        return Err(Diagnostic::error("a character's fields have to be separated by commas").at(at));
    }
    let label = field(&mut line)?.map_or_else(|| id.clone(), |label| label.text);
    let colour = field(&mut line)?.map(|Name { text, at }| {
        text.parse().map_err(|help: String| Diagnostic::error(format!("`{text}` is not a colour")).at(at).help(help))
    });
    let colour = colour.transpose()?;
    line.take_while(|next| next == ',' || next.is_whitespace());
    if line.is_done() { Ok((id, CastMember { label, colour })) } else { Err(line.expected("the end of the line")) }
}

/// The next field, unless it is empty. CSV readers take a quote after a blank for text, and these files have blanks.
fn field(line: &mut Cursor) -> Result<Option<Name>, Diagnostic> {
    line.skip_blanks();
    let start = line.here();
    let mut parts = Vec::new();
    while line.peek() == Some('"') {
        parts.push(line.string()?);
    }
    let text =
        if parts.is_empty() { line.take_while(|next| next != ',').0.trim().to_owned() } else { parts.join("\"") };
    let at = line.since(start);
    line.skip_blanks();
    if !line.is_done() {
        line.expect(",")?;
    }
    Ok((!text.is_empty()).then(|| Name::new(text, at)))
}
