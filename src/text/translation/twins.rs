//! Twins are texts with the same owner and words. Only a count in their context tells them apart, so when one is added
//! or deleted, the entries no longer say which is whose.

use std::collections::HashMap;

use crate::model::words::characters::is_invisible;

/// The twins of a script or of a translation, by owner and words.
#[derive(Default)]
pub struct Twins(HashMap<(String, String), Group>);

#[derive(Default)]
struct Group {
    count: usize,
    first_translation: Option<String>,
    translations_differ: bool,
}

/// The context of the `count`th text in which `owner` has the same words.
pub fn context(owner: &str, count: usize) -> String {
    if count == 1 { owner.to_owned() } else { format!("{owner} #{count}") }
}

impl Twins {
    pub fn add(&mut self, context: &str, words: &str, translation: Option<&str>) {
        let translation = translation.filter(|text| !text.chars().all(is_invisible));
        let counted = context.rsplit_once(" #").and_then(|(owner, count)| Some((owner, count.parse().ok()?)));
        // `guard #2` may be a name or a count, so it is taken both ways.
        for (owner, count) in [(context, 1)].into_iter().chain(counted) {
            let group = self.0.entry((owner.to_owned(), words.to_owned())).or_default();
            group.count = group.count.max(count);
            if let Some(translation) = translation {
                let first = group.first_translation.get_or_insert_with(|| translation.to_owned());
                group.translations_differ |= first != translation;
            }
        }
    }

    /// Whether one of these twins in the `script` could get a translation that was meant for another.
    pub fn could_be_mixed_up(&self, script: &Self, owner: &str, words: &str) -> bool {
        let key = (owner.to_owned(), words.to_owned());
        match (self.0.get(&key), script.0.get(&key)) {
            (Some(translated), Some(written)) => translated.translations_differ && translated.count != written.count,
            _ => false,
        }
    }
}
