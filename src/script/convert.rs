//! Writes a script in another language, or as a Word document.

use std::path::Path;

use super::docx::{self, Document};
use super::screenplay::{Loss, Screenplay, from_cues};
use super::source::{Files, Source};
use super::{Language, Options, fairyscript, fountain, fsl, fuior, load, load_screenplay, nfspl, read_emphasis};
use crate::assets::catalog::Catalog;
use crate::assets::show::ShowSettings;
use crate::base::output::folder_of;
use crate::base::report::{Diagnostic, Report};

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
        Format::Fountain => return to_fountain(path, options, assets, report).into(),
        Format::Docx => return to_document(path, options, assets, report).pack(report),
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

/// What is wrong with the files in the folder is for `check` to say.
fn catalog(path: &Path, assets: Option<&Path>, report: &mut Report) -> Catalog {
    let root = assets.map(Path::to_owned).or_else(|| Catalog::nearest_root(folder_of(path)));
    let Some(root) = root else { return Catalog::default() };
    Catalog::scan(&root, &mut Report::default()).map_err(|error| report.add(error)).unwrap_or_default()
}

fn to_fsl(path: &Path, options: &Options, assets: Option<&Path>, report: &mut Report) -> String {
    let mut cues = match options.language_of(path) {
        Language::Fountain => load_screenplay(path, options, &catalog(path, assets, report), &[], report),
        _ => load(path, options, report),
    };
    cues.seed = options.seed.or(cues.seed);
    if report.has_errors() { String::new() } else { fsl::write(&cues, report) }
}

/// The route that is played, with the emphasis that the show's subtitles would have.
fn to_screenplay(
    path: &Path,
    options: &Options,
    assets: Option<&Path>,
    report: &mut Report,
) -> (Screenplay, Vec<Loss>) {
    let mut cues = load(path, options, report);
    match ShowSettings::of(&catalog(path, assets, report)) {
        Ok(show) if show.emphasis => read_emphasis(&mut cues, &report.sources),
        Ok(_) => {}
        Err(error) => report.add(error),
    }
    from_cues(&cues, report)
}

fn to_fountain(path: &Path, options: &Options, assets: Option<&Path>, report: &mut Report) -> String {
    if options.language_of(path) == Language::Fountain {
        return options.files_for(path).open(path, report).map(|script| script.text.to_string()).unwrap_or_default();
    }
    let (screenplay, losses) = to_screenplay(path, options, assets, report);
    if report.has_errors() {
        return String::new();
    }
    for loss in losses {
        let warning = Diagnostic::warning(format!("Fountain cannot express {}", loss.what));
        report.add(warning.at(loss.at).help(loss.instead));
    }
    fountain::write(&screenplay.elements)
}

fn to_document(path: &Path, options: &Options, assets: Option<&Path>, report: &mut Report) -> Document {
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
        _ => Some(docx::of_screenplay(&to_screenplay(path, options, assets, report).0)),
    };
    document.unwrap_or_default()
}
