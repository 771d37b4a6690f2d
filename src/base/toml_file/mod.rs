//! A small TOML file that a person typed, read as they meant it.
//!
//! [`read`] gives the file's settings in order. The caller matches on each key and asks for the kind of value that
//! it takes, so a fault always knows its line.

mod mend;
mod setting;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use toml::de::{DeTable, DeValue};

use super::encoding;
use super::report::{Error, Result};
pub use setting::Setting;
use setting::Value;

const MOST_BYTES: usize = 256 << 10;

/// The settings in the file at `path`, from top to bottom. No key comes twice.
pub fn read(path: &Path) -> Result<Vec<Setting>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::io("read", path, &error))?;
    parse(&bytes, path)
}

/// The same as [`read`], for the bytes of the file at `path`.
pub fn parse(bytes: &[u8], path: &Path) -> Result<Vec<Setting>> {
    let typed = text_of(bytes, path)?;
    // Valid TOML is never mended, so it always means what TOML says.
    let text = if DeTable::parse(&typed).is_ok() { typed.clone() } else { mend::mended(&typed) };
    let line_at = |offset: usize| text[..text.floor_char_boundary(offset)].matches('\n').count() + 1;
    let table = DeTable::parse(&text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        syntax_error(path, &typed, line_at(offset.min(text.trim_end().len())), error.message())
    })?;

    settings_of(table.get_ref(), path, &line_at)
}

/// `line_at` gives the line of a byte of the file.
fn settings_of(table: &DeTable, path: &Path, line_at: &dyn Fn(usize) -> usize) -> Result<Vec<Setting>> {
    let mut pairs: Vec<_> = table.iter().collect();
    pairs.sort_by_key(|(key, _)| key.span().start);
    let mut settings: Vec<Setting> = Vec::new();
    for (key, value) in pairs {
        let value = match value.get_ref() {
            DeValue::Table(inner) => Value::Table(settings_of(inner, path, line_at)?),
            other => value_of(other),
        };
        let setting = Setting::new(path, line_at(key.span().start), key.get_ref(), value);
        if settings.iter().any(|earlier| earlier.key() == setting.key()) {
            return Err(setting.error(format!("`{}` is set twice", setting.key())).help(KEEP_ONE));
        }
        settings.push(setting);
    }
    Ok(settings)
}

const KEEP_ONE: &str = "remove one of the two lines";

fn text_of(bytes: &[u8], path: &Path) -> Result<String> {
    let not_text = |kind: encoding::Kind| {
        Error::new(format!("`{}` is {}, not plain text", path.display(), kind.name))
            .help("save it as plain text; in TextEdit, choose Format > Make Plain Text first")
    };
    if let Some(kind) = encoding::kind_of(bytes) {
        return Err(not_text(kind));
    }
    if bytes.len() > MOST_BYTES {
        let message = format!("`{}` is too large: the limit is {} KiB", path.display(), MOST_BYTES >> 10);
        return Err(Error::new(message).help("it should hold a few lines of the form `key = value`"));
    }
    let (text, _) = encoding::decode(bytes, None).map_err(not_text)?;
    Ok(encoding::tidy(&text))
}

fn syntax_error(path: &Path, typed: &str, line: usize, cause: &str) -> Error {
    let shown = setting::shortened(typed.lines().nth(line - 1).unwrap_or_default().trim());
    let place = format!("{}:{line}", path.display());
    if cause.starts_with("duplicate key") {
        return Error::new(format!("{place}: `{shown}` sets a key that is set already")).help(KEEP_ONE);
    }
    Error::new(format!("{place}: cannot read `{shown}`: {cause}"))
        .help("write one `key = value` on each line, and start a comment with `#`")
}

fn value_of(value: &DeValue) -> Value {
    match value {
        DeValue::String(text) => Value::Single(text.to_string()),
        DeValue::Integer(number) => Value::Single(match i64::from_str_radix(number.as_str(), number.radix()) {
            Ok(number) => number.to_string(),
            Err(_) => number.to_string(),
        }),
        DeValue::Float(number) => Value::Single(number.to_string()),
        DeValue::Boolean(flag) => Value::Single(flag.to_string()),
        DeValue::Datetime(time) => Value::Single(time.to_string()),
        DeValue::Array(items) => Value::List(items.iter().map(|item| value_of(item.get_ref())).collect()),
        DeValue::Table(_) => Value::Table(Vec::new()),
    }
}
