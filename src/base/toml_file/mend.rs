//! Lines that are nearly TOML, written again as TOML. Each keeps its line number.

use toml::de::DeTable;
use unicode_normalization::UnicodeNormalization;

/// `text` with each faulty line mended, where it is plain what the line means.
pub fn mended(text: &str) -> String {
    let lines: Vec<String> = text.lines().map(mend_line).collect();
    lines.join("\n")
}

/// The ASCII spelling of what keyboards and word processors put in its place: full-width letters, curly quotes and
/// dashes. What cannot be seen is dropped.
pub fn plain(text: &str) -> String {
    let mut plain = String::new();
    for letter in text.chars() {
        match letter {
            '“' | '”' | '„' | '‟' | '«' | '»' | '″' | '「' | '」' => plain.push('"'),
            '‘' | '’' | '‚' | '‛' | '‹' | '›' | '′' | '´' | '`' => plain.push('\''),
            '‐' | '‑' | '‒' | '–' | '—' | '−' => plain.push('-'),
            '、' => plain.push(','),
            '。' => plain.push('.'),
            '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => {}
            _ => plain.extend(letter.nfkc()),
        }
    }
    plain
}

fn mend_line(line: &str) -> String {
    if is_toml(line) {
        return line.to_owned();
    }
    let simple = plain(line);
    // A code fence, or another language's comment.
    if ["'''", "~~~", "//", ";", "#"].iter().any(|mark| simple.trim_start().starts_with(mark)) {
        return String::new();
    }
    let Some((key, value)) = line.split_once(['=', ':', '＝', '：']) else { return simple };
    let key = plain(key);
    let key = key.trim().trim_start_matches(['-', '*', '•', ' ']).trim_matches(['"', '\'']);
    if key.is_empty() || !key.chars().all(|letter| letter.is_alphanumeric() || "-_ ".contains(letter)) {
        return simple;
    }
    format!("\"{key}\" = {}", mend_value(value))
}

/// A value that is not TOML becomes a string, from which a number or a list can still be read.
fn mend_value(typed: &str) -> String {
    let is_value = |value: &str| is_toml(&format!("key = {value}"));
    if is_value(typed) {
        return typed.to_owned();
    }
    let typed = typed.trim_matches(|letter: char| plain(&letter.to_string()).trim().is_empty());
    let simple = plain(typed);
    let runs_on = simple.starts_with('[') && !simple.contains(']');
    if runs_on || simple.starts_with(['[', '{']) && is_value(&simple) {
        return simple;
    }
    let text = quoted(typed).or_else(|| bare_colour(&simple));
    let text = text.unwrap_or_else(|| without_comment(typed).trim_end_matches([',', ';']));
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// What stands between the quotes of a value that is nothing but a quotation.
fn quoted(value: &str) -> Option<&str> {
    let is_quote = |letter: char| matches!(plain(&letter.to_string()).as_str(), "\"" | "'");
    let inside = value.strip_prefix(is_quote)?;
    // An apostrophe may come before the closing quote.
    for (at, quote) in inside.match_indices(is_quote) {
        let after = without_comment(&inside[at + quote.len()..]);
        if after.trim_matches([',', ';', '.', ' ']).is_empty() {
            return Some(&inside[..at]);
        }
    }
    None
}

/// A colour such as `#fc0`, which without its quotes would be a comment.
fn bare_colour(value: &str) -> Option<&str> {
    let digits = value.strip_prefix('#')?;
    let count = digits.find(|letter: char| !letter.is_alphanumeric()).unwrap_or(digits.len());
    let is_colour = matches!(count, 3 | 4 | 6 | 8) && digits[..count].chars().all(|digit| digit.is_ascii_hexdigit());
    is_colour.then(|| &value[..=count])
}

fn without_comment(value: &str) -> &str {
    let end = ["#", "＃", " //"].iter().filter_map(|mark| value.find(mark)).min();
    value[..end.unwrap_or(value.len())].trim_end()
}

fn is_toml(line: &str) -> bool {
    DeTable::parse(line).is_ok()
}
