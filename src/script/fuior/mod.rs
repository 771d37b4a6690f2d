//! Fuior, a language for the dialogue of games: checked, then played or written as Lua.

mod check;
mod compile;
#[cfg(test)]
mod differential;
mod direct;
mod lua;
mod parse;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod verb;

use std::fs;
use std::path::Path;

use super::Options;
use super::branch::Routes;
use super::source::{Files, Source};
use crate::base::report::Report;
use crate::model::cue::Cues;
use syntax::FuiorScript;

const CONFIG: &str = "config.fui";

pub fn run(source: &Source, files: &mut Files, options: &Options, report: &mut Report) -> Cues {
    read(source, files, report)
        .map(|script| compile::compile(&script, report).play(options, report))
        .unwrap_or_default()
}

pub fn routes(source: &Source, files: &mut Files, options: &Options, limit: usize, report: &mut Report) -> Routes {
    let Some(script) = read(source, files, report) else { return Routes::default() };
    compile::compile(&script, report).routes(limit, options, report)
}

pub fn to_lua(source: &Source, files: &mut Files, _: &Options, report: &mut Report) -> String {
    read(source, files, report).map(|script| lua::write(&script)).unwrap_or_default()
}

/// The script with its configuration, unless either has an error.
fn read(source: &Source, files: &mut Files, report: &mut Report) -> Option<FuiorScript> {
    let mut script = FuiorScript::default();
    let config = find_config(report.sources.path(source.id));
    let config = config.and_then(|name| files.include(source, &name, source.span(0..0), report));
    if let Some(config) = &config {
        parse::parse(config, true, &mut script, report);
    }
    parse::parse(source, false, &mut script, report);
    check::check(&script, report);
    (!report.has_errors()).then_some(script)
}

/// The way from the script's folder to the nearest configuration at or above it.
fn find_config(script: &Path) -> Option<String> {
    let folder = script.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let above = fs::canonicalize(folder).ok()?.ancestors().position(|folder| folder.join(CONFIG).is_file())?;
    (!script.ends_with(CONFIG)).then(|| "../".repeat(above) + CONFIG)
}
