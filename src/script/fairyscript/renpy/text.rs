//! A writer's words and code, spelled so that Ren'Py takes them for what they are.

use crate::base::report::SourceId;
use crate::script::cursor::{Cursor, is_word};
use crate::script::expr::Value;
use crate::script::fairyscript::raw;

/// Text without the meaning that Ren'Py gives to `[` and `{` when it shows it.
pub fn displayed(text: &str) -> String {
    text.replace('[', "[[").replace('{', "{{")
}

/// The string of a say statement or a menu, where `%` has a meaning too and spaces collapse.
pub fn spoken(text: &str) -> String {
    let escaped = displayed(text).replace('\\', "\\\\").replace('"', "\\\"").replace('%', "%%").replace('\n', "\\n");
    format!("\"{}\"", escaped.replace(char::is_control, " ").replace("  ", " \\ "))
}

pub fn python_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub fn literal(value: &Value) -> String {
    match value {
        Value::Nil => "None".to_owned(),
        Value::Bool(truth) => if *truth { "True" } else { "False" }.to_owned(),
        Value::Int(whole) => whole.to_string(),
        Value::Real(real) if real.is_infinite() => format!("float(\"{real}\")"),
        Value::Real(real) => format!("{real:?}"),
        Value::Text(text) => python_string(text),
    }
}

/// A raw expression as it stands, but for the spellings that Python lacks and the names that `rename` changes.
pub fn as_python(raw: &str, mut rename: impl FnMut(&str) -> Option<String>) -> String {
    let mut cursor = Cursor::new(SourceId::default(), raw.trim());
    let mut python = String::new();
    while let Some(next) = cursor.peek() {
        let start = cursor.here();
        let signs = [("&&", "and"), ("||", "or"), ("!=", "!="), ("!", "not")];
        if let Some((_, word)) = signs.into_iter().find(|(sign, _)| cursor.eat(sign)) {
            cursor.skip_blanks();
            python = format!("{} {word} ", python.trim_end());
        } else if is_word(next) {
            let word = cursor.take_while(is_word).0;
            let changed = raw::constant(word).map(|value| literal(&value)).or_else(|| rename(word));
            python += changed.as_deref().filter(|_| !python.ends_with('.')).unwrap_or(word);
        } else {
            cursor.bump();
            if next == '"' || next == '\'' {
                cursor.until(next);
            }
            python += cursor.slice(cursor.since(start));
        }
    }
    python.trim().replace('\t', " ")
}

/// The lines of a Python block without the indentation that they share. Ren'Py refuses tabs.
pub fn dedented(code: &str) -> Vec<String> {
    let lines: Vec<_> = code.lines().map(|line| line.trim_end().replace('\t', "    ")).collect();
    let indent = |line: &String| line.len() - line.trim_start_matches(' ').len();
    let shared = lines.iter().filter(|line| !line.is_empty()).map(indent).min().unwrap_or_default();
    let lines = lines.iter().skip_while(|line| line.is_empty());
    lines.map(|line| line.get(shared..).unwrap_or_default().to_owned()).collect()
}
