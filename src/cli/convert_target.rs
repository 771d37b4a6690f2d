//! What `convert --to` takes.

use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::script::Format;

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Script(Format),
    /// For translators. Unlike a script, it is made from the timeline.
    Template,
}

impl ValueEnum for Target {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Target>> = LazyLock::new(|| {
            Format::value_variants().iter().copied().map(Target::Script).chain([Target::Template]).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Script(format) => format.to_possible_value(),
            Self::Template => {
                Some(PossibleValue::new("pot").help("A gettext template for translators, with every branch of a story"))
            }
        }
    }
}
