//! A character of the script, with all that the cues so far have set for them.

use super::casting::Performer;
use crate::assets::catalog::{NEUTRAL, State};
use crate::base::pick::Pick;
use crate::base::report::Span;
use crate::base::units::Rgb;
use crate::model::asset::Angle;

pub struct CastMember<'a> {
    pub performer: Performer<'a>,
    pub state: String,
    pub variant: Option<String>,
    /// The angle that the script chose, and where it did.
    pub angle: Option<(Angle, Span)>,
    /// The name that subtitles show, and its colour.
    pub label: Option<String>,
    pub colour: Option<Rgb>,
}

impl<'a> CastMember<'a> {
    pub fn new(performer: Performer<'a>) -> Self {
        Self { performer, state: NEUTRAL.to_owned(), variant: None, angle: None, label: None, colour: None }
    }

    /// The angle to show them from, in a shot that would take `usual`.
    pub fn angle_or(&self, usual: Angle) -> Angle {
        self.angle.map_or(usual, |(angle, _)| angle)
    }

    /// Their state whose name is this word, in any case.
    pub fn state_named(&self, word: &str) -> Option<(&'a String, &'a State)> {
        self.performer.filmed?.states.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))
    }

    /// The key of this character's pick for a line.
    pub fn pick(&self, line: &Pick, purpose: &str) -> Pick {
        line.and(purpose).and(&self.performer.name).and(&self.state)
    }
}
