//! The `key: value` lines that may open a screenplay.

use super::emphasis;
use super::visible::VisibleLine;
use crate::script::screenplay::TitleField;

const USUAL_KEYS: [&str; 10] =
    ["title", "credit", "author", "authors", "source", "draft date", "date", "contact", "copyright", "notes"];

/// A value under its key is indented by a tab or by this many spaces.
const VALUE_INDENT: usize = 3;

/// The title page, which may have no fields, and the lines after it.
pub fn read(lines: &[VisibleLine]) -> (Vec<TitleField>, &[VisibleLine]) {
    let start = lines.iter().take_while(|line| line.text.trim().is_empty()).count();
    let mut fields: Vec<TitleField> = Vec::new();
    let mut length = 0;
    for line in lines[start..].iter().take_while(|line| !line.text.trim().is_empty()) {
        let is_indented = indent(line) >= indent(&lines[start]) + VALUE_INDENT;
        let field = field(line).filter(|_| !is_indented);
        match (field, fields.last_mut()) {
            (Some(field), _) => fields.push(field),
            (None, Some(open)) if is_indented || open.lines.is_empty() => {
                open.lines.push(emphasis::read(line.text.trim(), line.at));
            }
            (None, _) => break,
        }
        length += 1;
    }
    // `FADE IN:` has the form of a field too, but it is in capitals.
    let has_usual_key = fields.iter().any(|field| USUAL_KEYS.contains(&field.key.as_str()));
    let opens_like_a_field = |line: &VisibleLine| line.text.chars().take_while(|&c| c != ':').any(char::is_lowercase);
    if has_usual_key || fields.len() > 1 && opens_like_a_field(&lines[start]) {
        (fields, &lines[start + length..])
    } else {
        (Vec::new(), lines)
    }
}

fn field(line: &VisibleLine) -> Option<TitleField> {
    let (key, value) = line.text.trim().split_once(':')?;
    let is_key = key.starts_with(char::is_alphabetic) && key.chars().all(|c| c.is_alphanumeric() || " _-".contains(c));
    let value = Some(value.trim()).filter(|value| !value.is_empty());
    let lines = value.map(|value| emphasis::read(value, line.at)).into_iter().collect();
    is_key.then(|| TitleField { key: key.trim().to_lowercase(), lines })
}

fn indent(line: &VisibleLine) -> usize {
    let blanks = line.text.chars().take_while(|letter| letter.is_whitespace());
    blanks.map(|blank| if blank == '\t' { VALUE_INDENT } else { 1 }).sum()
}
