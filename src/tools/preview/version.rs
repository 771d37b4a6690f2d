//! One saved version of the script: its episode, the line behind each shot, and where it differs from the last.

use std::sync::Arc;

use crate::base::report::{Diagnostic, Report, Severity, SourceId, Sources, Span};
use crate::base::units::Frames;
use crate::episode::Episode;
use crate::model::timeline::ShotKind;

pub struct Version {
    pub episode: Arc<Episode>,
    /// It holds the text of the script.
    report: Report,
}

/// A line of the script, as the window shows it.
pub struct Line<'a> {
    /// Its file's name and its number, as `pilot.foreigners:12`.
    pub place: String,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    fn of(span: Span, sources: &'a Sources) -> Self {
        let file = sources.path(span.source).file_name().unwrap_or_default().to_string_lossy();
        Self { place: format!("{file}:{}", sources.line(span)), text: sources.excerpt(span).0.trim() }
    }
}

impl Version {
    pub fn new(episode: Episode, report: Report) -> Self {
        Self { episode: Arc::new(episode), report }
    }

    pub fn sources(&self) -> &Sources {
        &self.report.sources
    }

    pub fn warnings(&self) -> usize {
        self.report.count(Severity::Warning)
    }

    pub fn line_at(&self, frame: Frames) -> Line<'_> {
        let sources = &self.report.sources;
        let cause = self.episode.causes[self.episode.timeline.shot_at(frame)];
        Line::of(cause, sources)
    }

    /// The first frame of each line, in order. A tag in the middle of a line starts a shot but not a line.
    pub fn line_starts(&self) -> Vec<Frames> {
        let place = |cause: Span| (cause.source, self.report.sources.line(cause));
        let causes = &self.episode.causes;
        let shots = self.episode.timeline.shots.iter().enumerate();
        let firsts = shots.filter(|&(index, _)| index == 0 || place(causes[index - 1]) != place(causes[index]));
        firsts.map(|(_, shot)| shot.start).collect()
    }

    /// The files that give shots, in the order in which they were read.
    fn files(&self) -> Vec<SourceId> {
        let mut files: Vec<_> = self.episode.causes.iter().map(|cause| cause.source).collect();
        files.sort();
        files.dedup();
        files
    }

    /// Where the first line that differs from `old` plays, or the next line that does. None if no text differs.
    pub fn edit_since(&self, old: &Self) -> Option<Frames> {
        let sources = &self.report.sources;
        let old_files = old.files();
        let (file, line) = self.files().into_iter().find_map(|file| {
            let before = old_files.iter().find(|&&id| old.report.sources.path(id) == sources.path(file));
            let before = before.map_or("", |&id| old.report.sources.text(id));
            Some((file, first_difference(before, sources.text(file))?))
        })?;

        let shots = &self.episode.timeline.shots;
        let causes = &self.episode.causes;
        let in_file = (0..shots.len()).filter(|&index| causes[index].source == file);
        let in_file = in_file.map(|index| (sources.line(causes[index]), index));
        let from = in_file.clone().filter(|&(at, _)| at >= line).min();
        let above = in_file.filter(|&(at, _)| at < line).min_by_key(|&(at, index)| (line - at, index));
        // The keys of a card or a transition stand on the lines below its own.
        let is_edited_block = |&(_, index): &(u32, usize)| {
            matches!(shots[index].kind, ShotKind::TitleCard | ShotKind::Transition)
                && from.is_none_or(|(at, _)| at > line)
                && (old.episode.timeline.shots.get(index) != Some(&shots[index])
                    || shots[index].kind == ShotKind::Transition)
        };
        above.filter(is_edited_block).or(from).or(above).map(|(_, index)| shots[index].start)
    }
}

/// The number of the first line of `new` that is not the same in `old`.
fn first_difference(old: &str, new: &str) -> Option<u32> {
    let same = old.lines().zip(new.lines()).take_while(|(old, new)| old == new).count();
    (same < old.lines().count().max(new.lines().count())).then_some(same as u32 + 1)
}

/// The first error of a version that did not load, in a few plain lines for the window.
pub fn complaint(report: &Report) -> Vec<String> {
    let is_error = |diagnostic: &&Diagnostic| diagnostic.severity == Severity::Error;
    let Some(first) = report.diagnostics().into_iter().find(is_error) else { return Vec::new() };
    let mut lines = vec![format!("error: {}", first.message)];
    lines.extend(first.span.map(|span| {
        let Line { place, text } = Line::of(span, &report.sources);
        format!("{place}:{} · {text}", report.sources.column(span))
    }));
    lines.extend(first.help.iter().map(|help| format!("help: {help}")));
    if let more @ 1.. = report.count(Severity::Error) - 1 {
        lines.push(format!("and {more} more in the terminal"));
    }
    lines
}
