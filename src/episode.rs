//! From a script's path to an episode that is fit to render.

mod translations;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
pub use translations::template;

use crate::assets::catalog::Catalog;
use crate::assets::{AssetStore, Figures};
use crate::base::report::{Diagnostic, Error, Report, Result, Span};
use crate::base::units::Fps;
use crate::model::asset::Asset;
use crate::model::cue::{Cue, Event};
use crate::model::spoken_line::SpokenLine;
use crate::model::text_track::TextTrack;
use crate::model::timeline::{Caption, Role, Sound, Timeline};
use crate::schedule::{self, Gap, Scheduled, schedule};
use crate::script::{self, DEFAULT_SEED, Language};
use crate::text::translation::ScriptTexts;

/// Decoded sound that a show keeps for mixing, in bytes.
pub const SOUND_MEMORY: usize = 64 << 20;

#[derive(Clone, Debug)]
pub struct Options {
    pub script: script::Options,
    /// `None` means the nearest `assets/` from the script's folder upward.
    pub assets: Option<PathBuf>,
    pub fonts: Vec<PathBuf>,
    pub fps: Fps,
    pub stand_ins: bool,
    pub cast: Vec<(String, String)>,
    /// `.po` files, in whose paths `{episode}` stands for the script's name.
    pub translations: Vec<PathBuf>,
    /// Whether the first of them takes the original's place in the timeline.
    pub burns_translation: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            script: Default::default(),
            assets: Default::default(),
            fonts: Default::default(),
            fps: Fps::THIRTY,
            stand_ins: false,
            cast: Default::default(),
            translations: Vec::new(),
            burns_translation: false,
        }
    }
}

/// The asset folders that have been opened, for episodes to share.
#[derive(Default)]
pub struct AssetStores(HashMap<Option<PathBuf>, Arc<AssetStore>>);

impl AssetStores {
    /// The show of a script in `folder`.
    pub fn open(&mut self, folder: &Path, options: &Options, report: &mut Report) -> Result<Arc<AssetStore>> {
        let root = options.assets.clone().or_else(|| Catalog::nearest_root(folder));
        if let Some(store) = self.0.get(&root) {
            return Ok(store.clone());
        }
        let store = Arc::new(AssetStore::open(root.as_deref(), &options.fonts, SOUND_MEMORY, report)?);
        self.0.insert(root, store.clone());
        Ok(store)
    }
}

pub struct Episode {
    pub timeline: Timeline,
    pub store: Arc<AssetStore>,
    /// The script, then the files that it includes.
    pub scripts: Vec<PathBuf>,
    /// For each shot, its text in the report's sources.
    pub causes: Vec<Span>,
    pub gaps: BTreeSet<Gap>,
    /// Each time that the script names a location: the line, and the name.
    pub scenes: Vec<(Span, String)>,
    /// The files of its translations.
    pub translations: Vec<PathBuf>,
    /// The original's subtitles, then those of each translation. Empty if there is no translation.
    tracks: Vec<TextTrack>,
    /// The lines of the original.
    lines: Vec<SpokenLine>,
    /// Empty unless there is a translation or a template to make.
    texts: ScriptTexts,
    figures: OnceLock<Figures>,
}

impl Episode {
    /// Reads, schedules and opens every asset. `None` if the report has an error.
    pub fn load(path: &Path, options: &Options, stores: &mut AssetStores, report: &mut Report) -> Option<Self> {
        let episode = Self::schedule(path, options, stores, report)?;
        episode.inspect(report);
        (!report.has_errors()).then_some(episode)
    }

    /// Opens only the assets that decide the timing. The report may have errors even if there is an episode.
    pub fn schedule(path: &Path, options: &Options, stores: &mut AssetStores, report: &mut Report) -> Option<Self> {
        let folder = path.parent().unwrap_or(path);
        let mut open =
            |report: &mut Report| stores.open(folder, options, report).map_err(|error| report.add(error)).ok();
        let mut cues = match options.script.language_of(path) {
            Language::Fountain => {
                script::load_screenplay(path, &options.script, &open(report)?.catalog, &options.cast, report)
            }
            _ => script::load(path, &options.script, report),
        };
        if cues.list.is_empty() && report.has_errors() {
            return None;
        }
        let store = open(report)?;
        if store.show.emphasis {
            script::read_emphasis(&mut cues, &report.sources);
        }
        let seed = options.script.seed.or(cues.seed).unwrap_or(DEFAULT_SEED);
        let plan =
            schedule::Options { seed, fps: options.fps, stand_ins: options.stand_ins, cast: options.cast.clone() };
        let Scheduled { mut timeline, causes, lines, gaps } = schedule(&cues, &store.catalog, &*store, &plan, report);
        for line in lines.iter().filter(|_| store.show.reveal) {
            line.reveal_by_word(&mut timeline.subtitles[line.pages.clone()]);
        }

        if report.has_errors() && !gaps.is_empty() && !options.stand_ins && store.catalog.root.as_os_str().is_empty() {
            let error = Error::new(format!("there is no `assets` folder beside or above `{}`", path.display()));
            report.add(error.help("name one with `--assets DIR`, or start a show with `foreigners init DIR`"));
        }
        if timeline.shots.is_empty() && !report.has_errors() {
            report.add(Error::new(format!("`{}` has nothing to show", path.display())).help("give a character a line"));
        }
        let scripts = report.sources.paths().map(Path::to_owned).collect();
        let scene =
            |cue: &Cue| if let Event::Location(name) = &cue.event { Some((cue.at, name.text.clone())) } else { None };
        let mut episode = Self {
            timeline,
            store,
            scripts,
            causes,
            gaps,
            scenes: cues.list.iter().filter_map(scene).collect(),
            translations: options.translations_of(path),
            tracks: Vec::new(),
            lines,
            texts: ScriptTexts::default(),
            figures: OnceLock::new(),
        };
        episode.translate(path, &cues, options, report);
        Some(episode)
    }

    /// They are measured when the first picture needs them, so `check` never does.
    pub fn figures(&self) -> &Figures {
        if let Some(figures) = self.figures.get() {
            return figures;
        }
        // Not within `get_or_init`: a worker that waits for the measuring may take up a job that calls this again.
        let figures = Figures::of(&self.timeline, &self.store);
        self.figures.get_or_init(|| figures)
    }

    /// Opens every picture that the episode shows, and looks for a glyph for every character of its text.
    pub fn inspect(&self, report: &mut Report) {
        let mut first_uses: BTreeMap<&Asset, (Span, Role)> = BTreeMap::new();
        for (shot, &at) in self.timeline.shots.iter().zip(&self.causes) {
            for layer in &shot.layers {
                for asset in layer.assets() {
                    first_uses.entry(asset).or_insert((at, layer.role));
                }
            }
            let subtitles = self.timeline.subtitles_in(shot.start..shot.end).iter().map(|subtitle| &subtitle.words);
            let spoken = subtitles.flat_map(|words| words.label.iter().chain([&words.text]));
            let spoken = spoken.flat_map(|text| self.store.subtitle_fonts().missing(text));
            let written = shot.captions.iter().flat_map(Caption::texts).flat_map(|text| self.store.fonts.missing(text));
            for missing in spoken.chain(written) {
                let message =
                    format!("no font has the character `{}` (U+{:04X})", missing.escape_debug(), u32::from(missing));
                let help = "put a font that has it in `assets/fonts/`, or name one with `--font`";
                report.add_once(Diagnostic::warning(message).at(at).help(help));
            }
        }
        let opened: Vec<_> = first_uses.par_iter().map(|(asset, _)| self.store.footage(asset)).collect();
        for ((asset, (at, role)), footage) in first_uses.into_iter().zip(opened) {
            let footage = match footage {
                Ok(footage) => footage,
                Err(error) => {
                    report.add_once(Diagnostic::from(error).at(at));
                    continue;
                }
            };
            for warning in footage.warnings() {
                report.add_once(warning.clone().at(at));
            }
            if role != Role::Background && !footage.has_alpha() {
                let message = format!("`{asset}` has no transparency (alpha), so it hides what is behind it");
                let help = "film against a green sheet and file it with `foreigners import FILE --as … --key auto`, \
                            or export it with an alpha channel";
                report.add_once(Diagnostic::warning(message).at(at).help(help));
            }
        }
    }

    /// Every asset that the episode shows or plays.
    pub fn assets(&self) -> BTreeSet<&Asset> {
        let layers = self.timeline.shots.iter().flat_map(|shot| &shot.layers);
        layers.flat_map(|layer| layer.assets()).chain(self.timeline.sounds.iter().flat_map(Sound::assets)).collect()
    }

    /// The files that no output may replace: the scripts, the fonts and all that the asset folder offers.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let used = self.assets().into_iter().filter_map(|asset| self.store.path(asset));
        self.scripts
            .iter()
            .chain(&self.translations)
            .chain(&self.store.font_files)
            .chain(&self.store.catalog.show_file)
            .cloned()
            .chain(self.store.catalog.files())
            .chain(used)
            .collect()
    }
}
