//! Tags in the brackets that Chinese and Japanese keyboards type.

/// Opening and closing, in pairs.
const PAIRS: [[char; 2]; 2] = [['［', '］'], ['【', '】']];

/// A tag in full-width brackets.
pub struct WideTag<'a> {
    pub inside: &'a str,
    pub doubled: bool,
    /// What follows it.
    pub rest: &'a str,
}

/// The tag that `text` opens with. Brackets that are empty, hold a backslash or are never closed are text.
pub fn wide_tag(text: &str) -> Option<WideTag<'_>> {
    let [opener, closer] = PAIRS.into_iter().find(|[opener, _]| text.starts_with(*opener))?;
    let opened = text.strip_prefix(opener)?;
    let doubled = opened.starts_with(opener);
    let opened = opened.strip_prefix(opener).unwrap_or(opened);
    let (inside, closing) = opened.split_at(opened.find([opener, closer, '[', ']', '\\'])?);
    let mut rest = closing.strip_prefix([closer, ']'])?;
    if doubled {
        rest = rest.strip_prefix([closer, ']'])?;
    }
    // `【】` is also common in prose, as in `【速報】` or `【NEW】`, so it needs to hold what looks like FSL.
    let first = inside.trim_start().chars().next()?;
    let is_tag = opener == '［' || first.is_ascii_lowercase() || matches!(first, '.' | '…');
    is_tag.then_some(WideTag { inside, doubled, rest })
}

/// Whether `text` opens with a tag, in brackets of any kind.
pub fn opens_tag(text: &str) -> bool {
    text.starts_with('[') || wide_tag(text).is_some()
}

/// Where the first tag or the first of `marks` is.
pub fn find_tag_or(text: &str, marks: &[char]) -> Option<usize> {
    text.char_indices().find(|&(at, letter)| marks.contains(&letter) || opens_tag(&text[at..])).map(|(at, _)| at)
}
