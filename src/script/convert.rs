//! Writes a script in another language.

use std::path::Path;

use super::source::{Files, Source};
use super::{Language, Options, fairyscript, fsl, fuior, load, nfspl};
use crate::base::report::{Diagnostic, Report};

/// What a script can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// FSL, from any language: the path that is played
    Fsl,
    /// Lua, from Fuior
    Lua,
    /// Ren'Py, from FairyScript
    Renpy,
    /// The Shakespeare Programming Language, from NFSPL
    Spl,
}

type Translate = fn(&Source, &mut Files, &Options, &mut Report) -> String;

/// The converted text, which is of no use if the report has errors.
pub fn convert(path: &Path, format: Format, options: &Options, report: &mut Report) -> String {
    let (name, from, translate): (_, _, Translate) = match format {
        Format::Fsl => return to_fsl(path, options, report),
        Format::Lua => ("Lua", Language::Fuior, fuior::to_lua),
        Format::Renpy => ("Ren'Py", Language::FairyScript, fairyscript::to_renpy),
        Format::Spl => ("Shakespeare", Language::Nfspl, nfspl::to_spl),
    };
    let mut files = options.files_for(path);
    let Some(script) = files.open(path, report) else { return String::new() };
    let language = options.language_of(path);
    if language != from {
        let message = format!("`{}` is {language}, and only {from} can be converted to {name}", path.display());
        let help = "any script converts `--to fsl`; if the extension is misleading, give `--language`";
        report.add(Diagnostic::error(message).help(help));
        return String::new();
    }
    if format != Format::Spl && !(options.choose.is_empty() && options.set.is_empty()) {
        report.add(Diagnostic::note(format!("the {name} holds every route, whatever --choose and --set say")));
    }
    translate(&script, &mut files, options, report)
}

fn to_fsl(path: &Path, options: &Options, report: &mut Report) -> String {
    let mut cues = load(path, options, report);
    cues.seed = options.seed.or(cues.seed);
    if report.has_errors() { String::new() } else { fsl::write(&cues, report) }
}
