//! What a chat or a web page puts around a script in any language: a Markdown code fence.

use std::ops::Range;

/// A script without its Markdown. Each line keeps its number.
pub struct Unmarked {
    pub text: String,
    /// The bytes of each line that was a title or a remark about the script, and is now a comment.
    pub skipped: Vec<Range<usize>>,
}

/// Takes the Markdown off a script. `None` if it has none.
pub type Unmark = fn(&str) -> Option<Unmarked>;

/// Whether a line opens or closes a block of code.
pub fn is_fence(line: &str) -> bool {
    let line = line.trim();
    let language = line.trim_start_matches(['`', '~']);
    (line.starts_with("```") || line.starts_with("~~~")) && !language.contains(['`', ':', '：'])
}

/// Takes off a fence that is around the whole script.
pub fn without_fence(text: &str) -> Option<Unmarked> {
    let mut lines: Vec<&str> = text.split('\n').collect();
    let first = lines.iter().position(|line| !line.trim().is_empty())?;
    let last = lines.iter().rposition(|line| !line.trim().is_empty())?;
    if !is_fence(lines[first]) {
        return None;
    }
    lines[first] = "";
    if is_fence(lines[last]) {
        lines[last] = "";
    }
    Some(Unmarked { text: lines.join("\n"), skipped: Vec::new() })
}
