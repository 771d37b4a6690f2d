//! What `convert --to` takes.

use std::path::Path;
use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::base::report::{Error, Result};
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

impl Target {
    /// Refuses to write an empty template over a translator's work.
    pub fn check_output(self, output: &Path) -> Result<()> {
        let is_translation = output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("po"));
        if self == Self::Template && is_translation && output.exists() {
            let help = "write the template to a `.pot` file, then update the translation from it in Poedit or with \
                        `msgmerge --update`";
            return Err(Error::new(format!("`{}` is a translation, which would be lost", output.display())).help(help));
        }
        Ok(())
    }
}
