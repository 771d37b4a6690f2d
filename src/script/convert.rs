//! Writes a script in another language, or as a Word document.

use std::path::Path;

use super::docx::{self, Document};
use super::source::{Files, Source};
use super::{Language, Options, fairyscript, fountain, fsl, fuior, load, load_screenplay, nfspl, screenplay};
use crate::assets::catalog::Catalog;
use crate::base::output::folder_of;
use crate::base::report::{Diagnostic, Report};
use crate::model::cue::Cues;

/// What a script can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// FSL, from any language: the path that is played
    Fsl,
    /// Fountain, from any language: the path that is played
    Fountain,
    /// A Word document: FairyScript with all its branches, any other script as a screenplay
    #[value(alias = "word")]
    Docx,
    /// Lua, from Fuior
    Lua,
    /// Ren'Py, from FairyScript
    Renpy,
    /// The Shakespeare Programming Language, from NFSPL
    Spl,
}

type Translate = fn(&Source, &mut Files, &Options, &mut Report) -> String;

/// The converted file, which is of no use if the report has errors. `assets` is as in `--assets`.
pub fn convert(path: &Path, format: Format, options: &Options, assets: Option<&Path>, report: &mut Report) -> Vec<u8> {
    let options = &Options { keep_notes: true, ..options.clone() };
    let (name, from, translate): (_, _, Translate) = match format {
        Format::Fsl => return to_fsl(path, options, assets, report).into(),
        Format::Fountain => return to_fountain(path, options, report).into(),
        Format::Docx => return to_document(path, options, report).pack(report),
        Format::Lua => ("Lua", Language::Fuior, fuior::to_lua),
        Format::Renpy => ("Ren'Py", Language::FairyScript, fairyscript::to_renpy),
        Format::Spl => ("Shakespeare", Language::Nfspl, nfspl::to_spl),
    };
    let mut files = options.files_for(path);
    let Some(script) = files.open(path, report) else { return Vec::new() };
    let language = options.language_of(path);
    if language != from {
        let message = format!("`{}` is {language}, and only {from} can be converted to {name}", path.display());
        let help = "any script converts `--to fsl`; if the extension is misleading, give `--language`";
        report.add(Diagnostic::error(message).help(help));
        return Vec::new();
    }
    if format != Format::Spl {
        note_every_route(name, options, report);
    }
    translate(&script, &mut files, options, report).into()
}

fn note_every_route(name: &str, options: &Options, report: &mut Report) {
    if !(options.choose.is_empty() && options.set.is_empty()) {
        report.add(Diagnostic::note(format!("the {name} holds every route, whatever --choose and --set say")));
    }
}

fn to_fsl(path: &Path, options: &Options, assets: Option<&Path>, report: &mut Report) -> String {
    let mut cues = match options.language_of(path) {
        Language::Fountain => screenplay_cues(path, options, assets, report),
        _ => load(path, options, report),
    };
    cues.seed = options.seed.or(cues.seed);
    if report.has_errors() { String::new() } else { fsl::write(&cues, report) }
}

/// FSL must spell each name as the asset folder does. What is wrong in that folder is for `check` to say.
fn screenplay_cues(path: &Path, options: &Options, assets: Option<&Path>, report: &mut Report) -> Cues {
    let root = assets.map(Path::to_owned).or_else(|| Catalog::nearest_root(folder_of(path)));
    let scanned =
        root.and_then(|root| Catalog::scan(&root, &mut Report::default()).map_err(|error| report.add(error)).ok());
    load_screenplay(path, options, &scanned.unwrap_or_default(), &[], report)
}

fn to_fountain(path: &Path, options: &Options, report: &mut Report) -> String {
    if options.language_of(path) == Language::Fountain {
        return options.files_for(path).open(path, report).map(|script| script.text.to_string()).unwrap_or_default();
    }
    let cues = load(path, options, report);
    if report.has_errors() {
        return String::new();
    }
    let (screenplay, losses) = screenplay::from_cues(&cues);
    for loss in losses {
        let warning = Diagnostic::warning(format!("Fountain cannot express {}", loss.what));
        report.add(warning.at(loss.at).help(loss.instead));
    }
    fountain::write(&screenplay.elements)
}

fn to_document(path: &Path, options: &Options, report: &mut Report) -> Document {
    let mut files = options.files_for(path);
    let document = match options.language_of(path) {
        Language::FairyScript => files.open(path, report).map(|script| {
            note_every_route("Word document", options, report);
            fairyscript::to_document(&script, &mut files, report)
        }),
        Language::Fountain => {
            files.open(path, report).map(|script| docx::of_screenplay(&fountain::parse(&script, report)))
        }
        // Action that describes a cue tells a reader all of it, so nothing is lost.
        _ => Some(docx::of_screenplay(&screenplay::from_cues(&load(path, options, report)).0)),
    };
    document.unwrap_or_default()
}
