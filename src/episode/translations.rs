//! An episode in other languages, and the template that its translators start from.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{AssetStores, Episode, Options};
use crate::base::report::{Error, Report, Result};
use crate::base::units::Frames;
use crate::model::cue::Cues;
use crate::model::locale::Locale;
use crate::model::text_track::TextTrack;
use crate::model::timeline::Subtitle;
use crate::script::{self, Language};
use crate::text::translation::{self, Original, Translation, Translator};

const MOST_TRANSLATIONS: usize = 200;

impl Options {
    pub fn translations_of(&self, script: &Path) -> Vec<PathBuf> {
        let name = script.file_stem().unwrap_or_default().to_string_lossy();
        let of_script = |path: &PathBuf| match path.to_str() {
            Some(path) => path.replace("{episode}", &name).into(),
            None => path.clone(),
        };
        self.translations.iter().map(of_script).collect()
    }
}

impl Episode {
    /// The subtitles in some frames, timed from the first of those: the original's, then each translation's.
    pub fn text_tracks(&self, frames: &Range<Frames>) -> Vec<TextTrack> {
        let within = |language: &Option<Locale>, subtitles: &[Subtitle]| {
            let shown = subtitles.iter().filter(|subtitle| subtitle.start < frames.end && frames.start < subtitle.end);
            let moved = shown.map(|subtitle| Subtitle {
                start: subtitle.start.max(frames.start) - frames.start,
                end: subtitle.end.min(frames.end) - frames.start,
                ..subtitle.clone()
            });
            TextTrack { language: language.clone(), subtitles: moved.collect() }
        };
        if self.tracks.is_empty() {
            return vec![within(&self.store.show.language, &self.timeline.subtitles)];
        }
        self.tracks.iter().map(|track| within(&track.language, &track.subtitles)).collect()
    }

    /// The language of each translation.
    pub fn languages(&self) -> impl Iterator<Item = &Locale> {
        self.tracks.iter().skip(1).filter_map(|track| track.language.as_ref())
    }

    pub(super) fn translate(&mut self, path: &Path, cues: &Cues, options: &Options, report: &mut Report) {
        if self.translations.is_empty() && !options.script.every_branch {
            return;
        }
        if !self.translations.is_empty() {
            self.list_other_branches(path, &options.script);
        }
        self.texts.add_cues(&cues.list);
        let translations = match read_all(&self.translations) {
            Ok(translations) => translations,
            Err(error) => return report.add(error),
        };
        let source_language = translations.iter().find_map(|translation| translation.source_language.clone());
        let language = self.store.show.language.clone().or(source_language);
        let mut tracks = vec![TextTrack { language, subtitles: self.timeline.subtitles.clone() }];
        let mut burnt_captions = None;
        let original = self.original();
        for translation in &translations {
            let mut translator = Translator::new(&original, translation, report);
            let mut subtitles = translator.subtitles(options.burns_translation);
            if options.burns_translation {
                burnt_captions.get_or_insert(translator.captions());
            } else {
                subtitles.extend(translator.captions_as_subtitles());
                subtitles.sort_by_key(|subtitle| subtitle.start);
            }
            translator.finish();
            tracks.push(TextTrack { language: Some(translation.language.clone()), subtitles });
        }
        if let Some(captions) = burnt_captions {
            self.timeline.subtitles.clone_from(&tracks[1].subtitles);
            for (shot, captions) in self.timeline.shots.iter_mut().zip(captions) {
                shot.captions = captions;
            }
        }
        self.tracks = tracks;
    }

    /// Lines that are alike are counted through the whole of a story, whichever route is played.
    fn list_other_branches(&mut self, path: &Path, options: &script::Options) {
        if matches!(options.language_of(path), Language::FairyScript | Language::Fuior) {
            // The files are read in the same order as before, so places in them are the same.
            let mut reported = Report::default();
            let mut cues =
                script::load(path, &script::Options { every_branch: true, ..options.clone() }, &mut reported);
            if self.store.show.emphasis {
                script::read_emphasis(&mut cues, &reported.sources);
            }
            self.texts.add_cues(&cues.list);
        }
    }

    fn original(&self) -> Original<'_> {
        Original {
            timeline: &self.timeline,
            lines: &self.lines,
            causes: &self.causes,
            texts: &self.texts,
            reads_marks: self.store.show.emphasis,
        }
    }
}

fn read_all(paths: &[PathBuf]) -> Result<Vec<Translation>> {
    if paths.len() > MOST_TRANSLATIONS {
        let error = Error::new(format!("there are too many translations: the limit is {MOST_TRANSLATIONS}"));
        return Err(error.help("render the episode once for each group of languages"));
    }
    let mut translations: Vec<Translation> = Vec::new();
    for path in paths {
        let translation = Translation::read(path)?;
        if let Some(other) = translations.iter().find(|other| other.language.is_same(&translation.language)) {
            let both = format!("`{}` and `{}`", other.path.display(), path.display());
            let help = "give one file for each language; for a season, write `{episode}` where their names differ";
            return Err(Error::new(format!("{both} are both in `{}`", translation.language)).help(help));
        }
        translations.push(translation);
    }
    Ok(translations)
}

/// The `.pot` file of a script, which is of no use if the report has errors. No picture or sound need exist yet.
pub fn template(path: &Path, script: script::Options, assets: Option<PathBuf>, report: &mut Report) -> String {
    let script = script::Options { every_branch: true, ..script };
    script::load(path, &script, report);
    let options = Options { script, assets, stand_ins: true, ..Options::default() };
    // What the asset folder lacks is for `check` to say.
    let mut unread = Report::default();
    let mut stores = AssetStores::default();
    if let Err(error) = stores.open(path.parent().unwrap_or(path), &options, &mut unread) {
        report.add(error);
    }
    if report.has_errors() {
        return String::new();
    }
    match Episode::schedule(path, &options, &mut stores, &mut unread) {
        Some(episode) if !episode.texts.list.is_empty() => {
            let language = episode.store.show.language.as_ref();
            translation::template::write(path, language, &episode.original(), &unread.sources)
        }
        _ => {
            let error = Error::new(format!("`{}` has nothing to translate", path.display()));
            report.add(error.help("give a character a line"));
            String::new()
        }
    }
}
