//! Where on the stage a named place is.

use crate::base::pick::Pick;
use crate::model::cue::Mark;

/// The words that names of places are made of. A word comes before any other that it starts with.
const WORDS: [&str; 20] = [
    "left", "right", "center", "centre", "middle", "mid", "far", "off", "wings", "wing", "front", "down", "back", "up",
    "top", "screen", "stage", "side", "true", "default",
];

/// Left and right are the screen's. A name such as `door` gets a mark of its own, the same in every story.
pub fn mark_named(name: &str) -> Mark {
    let name = name.to_lowercase();
    let parts = name.split(|next: char| !next.is_alphanumeric());
    let spelled: Vec<_> = parts.map(words_in).collect();
    let has = |wanted: &[&str]| spelled.iter().flatten().flatten().any(|word| wanted.contains(word));
    let side = f32::from(has(&["right"])) - f32::from(has(&["left"]));
    if has(&["off", "wing", "wings"]) && spelled.iter().all(Option::is_some) {
        return Mark { upstage: -20.0, across: Mark::WINGS * if side == 0.0 { -1.0 } else { side } };
    }
    if spelled.iter().any(Option::is_none) {
        let draw = Pick::new(0).and("place").and(&name).draw();
        let side = if side == 0.0 { [-1.0, 1.0][draw as usize % 2] } else { side };
        return Mark { upstage: (draw / 2 % 30) as f32 - 20.0, across: side * (12 + draw / 60 % 34) as f32 };
    }
    let reach = match () {
        () if has(&["far"]) => 46.0,
        () if has(&["center", "centre", "middle", "mid"]) => 14.0,
        () => 28.0,
    };
    let depth = f32::from(has(&["back", "up", "top"])) * 50.0 - f32::from(has(&["front", "down"])) * 25.0;
    Mark { upstage: depth - 20.0, across: side * reach }
}

/// Whether a name is made of nothing but the words for places, as `FAR_LEFT` is.
pub fn is_place(name: &str) -> bool {
    name.to_lowercase().split(|next: char| !next.is_alphanumeric()).all(|part| words_in(part).is_some())
}

/// The known words that spell the whole of `part`, as in `offscreenleft`.
fn words_in(mut part: &str) -> Option<Vec<&'static str>> {
    let mut words = Vec::new();
    while !part.is_empty() {
        let word = WORDS.into_iter().find(|word| part.starts_with(word))?;
        part = &part[word.len()..];
        words.push(word);
    }
    Some(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_run_from_one_wing_to_the_other() {
        let row = ["offscreenleft", "FAR_LEFT", "LEFT", "center-left", "middle", "stage-right", "offstage-right"];
        let across = row.map(|name| mark_named(name).across);
        assert!(across.is_sorted_by(|a, b| a < b), "{across:?}");
        assert_eq!((across[0], across[4], across[6]), (-Mark::WINGS, 0.0, Mark::WINGS));
        assert!(mark_named("upstage").upstage > mark_named("stage-front").upstage);
    }

    #[test]
    fn other_places_are_in_view_and_apart() {
        let [door, office, window] = ["door", "office", "left-window"].map(mark_named);
        assert!([door, office, window].iter().all(|mark| mark.across.abs() < 50.0));
        assert!(door != office && door == mark_named("DOOR") && window.across < 0.0);
    }
}
