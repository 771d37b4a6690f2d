//! The stage commands that an episode knows, and the arguments that each takes.

use crate::script::branch::ValueKinds;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Show,
    Hide,
    HideAll,
    Animate,
    Wait,
    WaitForClick,
    LoadCharacters,
    Scene,
    Music,
    Sfx,
}

pub const VERBS: [(&str, Verb); 10] = [
    ("show", Verb::Show),
    ("hide", Verb::Hide),
    ("hide_all", Verb::HideAll),
    ("animate", Verb::Animate),
    ("wait", Verb::Wait),
    ("wait_for_click", Verb::WaitForClick),
    ("load_characters", Verb::LoadCharacters),
    ("scene", Verb::Scene),
    ("music", Verb::Music),
    ("sfx", Verb::Sfx),
];

impl Verb {
    pub fn named(name: &str) -> Option<Self> {
        VERBS.iter().find(|(spelling, _)| *spelling == name).map(|&(_, verb)| verb)
    }

    /// How many arguments it needs, and the types of those that have one. A name may well be a number.
    pub fn parameters(self) -> (usize, &'static [ValueKinds]) {
        match self {
            Self::Show | Self::Hide | Self::Scene | Self::Music | Self::Sfx => (1, &[]),
            Self::Animate => (2, &[]),
            Self::Wait => (1, &[ValueKinds::NUMBER]),
            Self::HideAll | Self::WaitForClick | Self::LoadCharacters => (0, &[]),
        }
    }

    pub fn most_arguments(self) -> usize {
        match self {
            Self::HideAll | Self::WaitForClick => 0,
            Self::Wait => 1,
            Self::Animate | Self::Scene | Self::Music | Self::Sfx => 2,
            Self::Show => 3,
            Self::Hide | Self::LoadCharacters => usize::MAX,
        }
    }
}
