//! Text to cues, one folder for each language.

mod braces;
mod branch;
mod convert;
mod cue_list;
mod cursor;
mod docx;
mod emphasis;
mod expr;
mod fairyscript;
mod fountain;
mod fsl;
mod fuior;
#[cfg(test)]
mod include_tests;
mod nfspl;
mod pasted;
mod screenplay;
mod slang;
mod source;
#[cfg(test)]
mod test_run;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use encoding_rs::Encoding;

use crate::assets::catalog::Catalog;
use crate::base::report::Report;
use crate::model::cue::Cues;
pub(crate) use branch::{Ending, Route, Routes};
pub(crate) use convert::{Format, convert};
pub(crate) use emphasis::read_emphasis;
pub(crate) use fsl::{mentions, vocabulary};
pub(crate) use nfspl::{MOST_STEPS, execute};
use source::{Files, Source};
pub(crate) use source::{Unsaved, locate, saved_text};

/// The seed of a script that names none.
pub const DEFAULT_SEED: u64 = 12345;

/// The most cues that one script may come to.
const MOST_CUES: usize = 1_000_000;

/// A language that scripts are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    Fsl,
    FairyScript,
    Fuior,
    Slang,
    Nfspl,
    Fountain,
}

/// Runs a script to its cues. Faults go to the report; the cues are those that could be made.
type RunScript = fn(&Source, &mut Files, &Options, &mut Report) -> Cues;

struct FrontEnd {
    language: Language,
    name: &'static str,
    extensions: &'static [&'static str],
    run: RunScript,
}

const FRONT_ENDS: [FrontEnd; 6] = [
    FrontEnd { language: Language::Fsl, name: "FSL", extensions: &["foreigners", "episode", "fsl"], run: fsl::run },
    FrontEnd { language: Language::FairyScript, name: "FairyScript", extensions: &["fey"], run: fairyscript::run },
    FrontEnd { language: Language::Fuior, name: "Fuior", extensions: &["fui"], run: fuior::run },
    FrontEnd { language: Language::Slang, name: "SLang", extensions: &["slang"], run: slang::run },
    FrontEnd { language: Language::Nfspl, name: "NFSPL", extensions: &["nfspl"], run: nfspl::run },
    FrontEnd { language: Language::Fountain, name: "Fountain", extensions: &["fountain", "spmd"], run: fountain::run },
];

impl Language {
    /// The language that a file's extension stands for, in any case.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_lowercase();
        FRONT_ENDS.iter().find(|end| end.extensions.contains(&extension.as_str())).map(|end| end.language)
    }

    fn front_end(self) -> &'static FrontEnd {
        FRONT_ENDS.iter().find(|end| end.language == self).expect("every language has a row")
    }
}

/// Reads a language's name or one of its extensions, in any case.
impl FromStr for Language {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().trim_start_matches('.').to_lowercase();
        let named = |end: &&FrontEnd| end.name.eq_ignore_ascii_case(&text) || end.extensions.contains(&text.as_str());
        FRONT_ENDS.iter().find(named).map(|end| end.language).ok_or_else(|| {
            let names: Vec<_> = FRONT_ENDS.iter().map(|end| end.name.to_lowercase()).collect();
            format!("the languages are {}", names.join(", "))
        })
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.front_end().name)
    }
}

/// What a script is given from outside.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Overrides the file's extension.
    pub language: Option<Language>,
    /// The encoding of the files that are not Unicode. Without it, each one's is guessed.
    pub encoding: Option<&'static Encoding>,
    /// Overrides the script's own seed.
    pub seed: Option<u64>,
    /// The option to take at each choice, by number or by text.
    pub choose: Vec<String>,
    /// Starting values of variables.
    pub set: Vec<(String, String)>,
    /// What a program reads.
    pub input: Vec<u8>,
    /// A screenplay's action becomes narration.
    pub narrate_action: bool,
    /// Action that is not shown becomes cues too, for a conversion to keep.
    pub keep_notes: bool,
    pub unsaved: Unsaved,
    /// A story gives all its lines and menus as they are written, and no route.
    pub every_branch: bool,
}

impl Options {
    /// The language that `path` is read as. An unknown extension means FSL.
    pub(crate) fn language_of(&self, path: &Path) -> Language {
        self.language.or_else(|| Language::of(path)).unwrap_or(Language::Fsl)
    }

    /// The reader of the script at `path` and of all that it includes.
    fn files_for(&self, path: &Path) -> Files {
        let is_fsl = self.language_of(path) == Language::Fsl;
        Files::new(
            self.encoding,
            if is_fsl { fsl::without_markdown } else { pasted::without_fence },
            self.unsaved.clone(),
        )
    }
}

/// Reads a script and runs it to its cues.
///
/// Every fault goes to the report. What could be understood is returned all the same, so that one
/// run can also name the characters and locations that are missing.
pub fn load(path: &Path, options: &Options, report: &mut Report) -> Cues {
    let mut files = options.files_for(path);
    let Some(script) = files.open(path, report) else { return Cues::default() };
    (options.language_of(path).front_end().run)(&script, &mut files, options, report)
}

/// Like [`load`], for Fountain. It writes names in capitals, so they are looked up in the asset folder and in `cast`.
pub(crate) fn load_screenplay(
    path: &Path,
    options: &Options,
    catalog: &Catalog,
    cast: &[(String, String)],
    report: &mut Report,
) -> Cues {
    let Some(script) = options.files_for(path).open(path, report) else { return Cues::default() };
    fountain::run_for(&script, options, catalog, cast, report)
}

/// Up to `limit` routes through a script. A language without choices has one.
pub(crate) fn routes(path: &Path, options: &Options, limit: usize, report: &mut Report) -> Routes {
    let mut files = options.files_for(path);
    let Some(script) = files.open(path, report) else { return Routes::default() };
    match options.language_of(path) {
        Language::FairyScript => fairyscript::routes(&script, &mut files, options, limit, report),
        Language::Fuior => fuior::routes(&script, &mut files, options, limit, report),
        other => {
            (other.front_end().run)(&script, &mut files, options, report);
            let only = Route { choices: Vec::new(), ending: Ending::End(None) };
            Routes { routes: vec![only], complete: true, unreached: Vec::new() }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_language_is_known_by_its_extension_or_its_name() {
        assert_eq!(Language::of(Path::new("a/Pilot.EPISODE")), Some(Language::Fsl));
        assert_eq!(Language::of(Path::new("notes.txt")), None);
        assert_eq!(Options::default().language_of(Path::new("notes.txt")), Language::Fsl);
        assert_eq!("fairyscript".parse(), Ok(Language::FairyScript));
        assert_eq!(".fui".parse(), Ok(Language::Fuior));
        assert!("cobol".parse::<Language>().unwrap_err().contains("slang, nfspl"));
    }
}
