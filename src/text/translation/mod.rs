//! Translations, as gettext files: `template` writes the texts of a script, `po` reads them back in another language,
//! and `translator` puts those in an episode's subtitles and captions.

mod paging;
mod po;
mod po_syntax;
pub mod template;
mod texts;
mod translator;
mod twins;

pub use po::Translation;
pub use texts::ScriptTexts;
pub use translator::{Original, Translator};
