//! A character of the script, with all that the cues so far have set for them.

use super::casting::Performer;
use crate::assets::catalog::NEUTRAL;
use crate::base::pick::Pick;
use crate::base::units::Rgb;

pub struct CastMember<'a> {
    pub performer: Performer<'a>,
    pub state: String,
    pub variant: Option<String>,
    /// The name that subtitles show, and its colour.
    pub label: Option<String>,
    pub colour: Option<Rgb>,
}

impl<'a> CastMember<'a> {
    pub fn new(performer: Performer<'a>) -> Self {
        Self { performer, state: NEUTRAL.to_owned(), variant: None, label: None, colour: None }
    }

    /// The key of this character's pick for a line.
    pub fn pick(&self, line: &Pick, purpose: &str) -> Pick {
        line.and(purpose).and(&self.performer.name).and(&self.state)
    }
}
