//! FairyScript, a manuscript language for visual novels: played, or written as Ren'Py or for Word.

mod annotation;
mod cast;
mod comments;
mod compile;
mod direct;
mod directive;
mod docx;
mod gfx;
mod identifiers;
mod parse;
mod raw;
mod renpy;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;

use super::Options;
use super::branch::Routes;
use super::docx::Document;
use super::source::{Files, Source};
use crate::base::report::Report;
use crate::model::cue::Cues;
use parse::IncludeTarget;

pub fn run(source: &Source, files: &mut Files, options: &Options, report: &mut Report) -> Cues {
    let Some(manuscript) = parse::parse(source, IncludeTarget::Episode, files, report) else { return Cues::default() };
    compile::compile(&manuscript, options, report).map(|story| story.play(options, report)).unwrap_or_default()
}

pub fn routes(source: &Source, files: &mut Files, options: &Options, limit: usize, report: &mut Report) -> Routes {
    let Some(manuscript) = parse::parse(source, IncludeTarget::Episode, files, report) else {
        return Routes::default();
    };
    let story = compile::compile(&manuscript, options, report);
    story.map(|story| story.routes(limit, options, report)).unwrap_or_default()
}

pub fn to_document(source: &Source, files: &mut Files, report: &mut Report) -> Document {
    let manuscript = parse::parse(source, IncludeTarget::Word, files, report);
    manuscript.map(|manuscript| docx::write(&manuscript)).unwrap_or_default()
}

pub fn to_renpy(source: &Source, files: &mut Files, _: &Options, report: &mut Report) -> String {
    let manuscript = parse::parse(source, IncludeTarget::Renpy, files, report);
    manuscript.map(|manuscript| renpy::write(&manuscript, report)).unwrap_or_default()
}
