//! Keeps an output from replacing a file that somebody typed, although it is no input of the run.

use std::path::Path;

use super::convert_target::Target;
use crate::base::output;
use crate::base::report::{Error, Result};
use crate::script::{Format, Language};

const RENAME: &str = "choose another name for the output";
const MERGE: &str = "write the template to a `.pot` file, then update the translation from it in Poedit or with \
                     `msgmerge --update`";

/// Refuses to replace a translation, and a script or a Word document with anything but its like.
///
/// `written` is the `--to` of a conversion.
pub fn check(path: &Path, written: Option<Target>) -> Result<()> {
    if !path.is_file() {
        return Ok(());
    }
    // An output is written through a link.
    let Some(lost) = lost_work(path, written).or_else(|| lost_work(&output::resolved(path), written)) else {
        return Ok(());
    };
    let help = if written == Some(Target::Template) && has_extension(path, "po") { MERGE } else { RENAME };
    Err(Error::new(format!("`{}` is {lost}, which would be lost", path.display())).help(help))
}

fn lost_work(path: &Path, written: Option<Target>) -> Option<&'static str> {
    let writes = |format| written == Some(Target::Script(format));
    match Language::of(path) {
        Some(Language::Fsl) if writes(Format::Fsl) => None,
        Some(Language::Fountain) if writes(Format::Fountain) => None,
        Some(_) => Some("a script"),
        None if has_extension(path, "po") => Some("a translation"),
        None if has_extension(path, "docx") && !writes(Format::Docx) => Some("a Word document"),
        None => None,
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}
