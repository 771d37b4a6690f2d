//! Which files are a season's episodes, in what order, and where each is written.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use unicode_normalization::UnicodeNormalization;

use super::EpisodeEntry;
use crate::base::output::{folder_of, resolved};
use crate::base::report::{Error, Report, Result};
use crate::script::{self, Language};

/// Fuior's shared declarations, which are no story even if no story uses them.
const FUIOR_CONFIG: &str = "config.fui";

pub struct EpisodeList {
    pub episodes: Vec<EpisodeEntry>,
    /// The scripts that are only parts of others.
    pub included: Vec<PathBuf>,
}

impl EpisodeList {
    /// `given` holds scripts, and folders of them.
    pub fn gather(given: &[PathBuf], output: &Path, options: &script::Options) -> Result<Self> {
        let mut scripts = Vec::new();
        for path in given {
            scripts.extend(if path.is_dir() { scripts_in(path)? } else { vec![path.clone()] });
        }
        scripts.retain(|script| !script.ends_with(FUIOR_CONFIG));
        scripts.sort_by_cached_key(|script| (natural(script), script.clone()));
        // A link under another name is another episode, so only the folder is resolved.
        let mut seen = HashSet::new();
        scripts.retain(|script| seen.insert((resolved(folder_of(script)), script.file_name().map(ToOwned::to_owned))));
        if scripts.is_empty() {
            return Err(Error::new("there is no episode among these files").help("name a script, or a folder of them"));
        }

        let parts = parts(&scripts, options);
        let (included, episodes): (Vec<_>, Vec<_>) =
            scripts.into_iter().partition(|script| parts.contains(&resolved(script)));
        Ok(Self { episodes: episodes.into_iter().map(|script| EpisodeEntry::new(script, output)).collect(), included })
    }
}

/// Folders inside are left alone: that is where parts, drafts and assets are kept.
fn scripts_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = || fs::read_dir(folder)?.map(|item| Ok(item?.path())).collect::<std::io::Result<Vec<_>>>();
    let mut scripts = list().map_err(|error| Error::io("list", folder, &error))?;
    scripts.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Language::of(path).is_some() && !name.starts_with('.') && !name.starts_with("~$") && !path.is_dir()
    });
    if scripts.is_empty() {
        let help = "name the folder that the scripts themselves are in; their names end in `.foreigners` or the like";
        return Err(Error::new(format!("there is no script in `{}`", folder.display())).help(help));
    }
    Ok(scripts)
}

/// The files that an episode includes. Scripts that only include each other stay episodes, so their cycle is reported.
fn parts(scripts: &[PathBuf], options: &script::Options) -> HashSet<PathBuf> {
    let read = |script: &PathBuf| {
        let mut report = Report::default();
        script::load(script, options, &mut report);
        (resolved(script), report.sources.paths().skip(1).map(resolved).collect())
    };
    let includes: Vec<(PathBuf, Vec<PathBuf>)> = scripts.par_iter().map(read).collect();
    let included: HashSet<&PathBuf> = includes.iter().flat_map(|(_, parts)| parts).collect();
    includes.iter().filter(|(script, _)| !included.contains(script)).flat_map(|(_, parts)| parts).cloned().collect()
}

/// The name as a file system that ignores case and the spelling of accents sees it.
fn folded(path: &Path) -> String {
    path.to_string_lossy().nfd().collect::<String>().to_uppercase().to_lowercase().nfc().collect()
}

/// Puts `ep2` before `ep10`, and `pilot` before `pilot-2`: each run of text, then the length and digits of a number.
fn natural(script: &Path) -> Vec<(String, usize, String)> {
    let name = folded(&script.with_extension(""));
    let mut rest = name.as_str();
    let mut runs = Vec::new();
    while !rest.is_empty() {
        let (text, after) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
        let (digits, after) = after.split_at(after.find(|c: char| !c.is_ascii_digit()).unwrap_or(after.len()));
        let number = digits.trim_start_matches('0');
        runs.push((text.to_owned(), number.len(), number.to_owned()));
        rest = after;
    }
    runs
}

/// For each episode, the error if another would write the same file on some file system.
pub(super) fn clashes(episodes: &[EpisodeEntry]) -> Vec<Option<Error>> {
    let mut writers: HashMap<String, Vec<&EpisodeEntry>> = HashMap::new();
    for entry in episodes {
        writers.entry(folded(&entry.output)).or_default().push(entry);
    }
    let clash = |entry: &EpisodeEntry| {
        let other = writers[&folded(&entry.output)].iter().find(|other| other.script != entry.script)?;
        let [one, other, output] = [&entry.script, &other.script, &entry.output].map(|path| path.display());
        let help = "rename one of them; a difference of case alone is not enough";
        Some(Error::new(format!("`{one}` and `{other}` would write the same file, `{output}`")).help(help))
    };
    episodes.iter().map(clash).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_ordered_by_value_however_long() {
        let huge = format!("ep{}.fsl", "9".repeat(50));
        let wanted =
            ["1.fsl", "ep.fsl", "ep2.fsl", "ep2-b.fsl", "EP03.fsl", "ep10.fey", &huge, "s1e10.fsl", "s2e1.fsl"];
        let mut names = wanted;
        names.reverse();
        names.sort_by_key(|name| natural(Path::new(name)));
        assert_eq!(names, wanted);
    }

    #[test]
    fn outputs_clash_across_case_accent_spelling_and_language() {
        let names = ["a/Caf\u{e9}.fsl", "b/cafe\u{301}.fsl", "cafe.fsl", "one.fey", "one.fui", "one.2.fui"];
        let episodes = names.map(|name| EpisodeEntry::new(name.into(), Path::new("out")));
        assert_eq!(
            Vec::from_iter(clashes(&episodes).iter().map(Option::is_some)),
            [true, true, false, true, true, false]
        );
    }
}
