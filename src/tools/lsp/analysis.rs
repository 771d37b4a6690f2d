//! All that is known of one script as it stands: what `check` would find, and its timeline even if that has faults.

use std::path::Path;
use std::sync::Arc;

use gen_lsp_types::Position;

use super::documents::Documents;
use super::script::{File, Script};
use crate::assets::AssetStore;
use crate::assets::catalog::{Catalog, Character, Collection, Entry};
use crate::base::report::{Diagnostic, Report, Span};
use crate::episode::{self, AssetStores, Episode};
use crate::script::mentions::Mention;

/// An asset folder that is kept open from one keystroke to the next.
pub struct Show {
    stores: AssetStores,
    store: Option<Arc<AssetStore>>,
    /// What was said of it as it was opened.
    faults: Vec<Diagnostic>,
}

impl Show {
    /// That of the scripts in `folder`.
    pub fn open(folder: &Path, options: &episode::Options) -> Self {
        let mut stores = AssetStores::default();
        let mut report = Report::default();
        // If it cannot be opened, each analysis tries again and says why.
        let store = stores.open(folder, options, &mut report).ok();
        Self { stores, store, faults: report.diagnostics().into_iter().cloned().collect() }
    }
}

pub struct Analysis {
    pub script: Script,
    pub episode: Option<Arc<Episode>>,
    store: Option<Arc<AssetStore>>,
    cast: Vec<(String, String)>,
}

/// A place in one of the files of a script.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub analysis: &'a Analysis,
    pub file: &'a File,
    pub position: Position,
}

impl Analysis {
    pub fn new(path: &Path, documents: &Documents, show: &mut Show, options: &episode::Options, strict: bool) -> Self {
        let options = episode::Options { script: documents.options_for(path), ..options.clone() };
        let mut report = Report::new(strict);
        let episode = Episode::schedule(path, &options, &mut show.stores, &mut report);
        if let Some(episode) = &episode {
            episode.inspect(&mut report);
            show.faults.iter().for_each(|fault| report.add(fault.clone()));
        }
        let script = Script::from_report(path, report, documents);
        Self { script, episode: episode.map(Arc::new), store: show.store.clone(), cast: options.cast }
    }

    pub fn catalog(&self) -> Option<&Catalog> {
        Some(&self.store.as_ref()?.catalog)
    }

    /// Who in the asset folder plays a name of the script.
    pub fn character(&self, name: &str) -> Option<(&String, &Character)> {
        let name = self.script.unaliased(name);
        let player = self.cast.iter().rfind(|(part, _)| part == name).map_or(name, |(_, player)| player);
        self.catalog()?.characters.get_key_value(player)
    }

    /// The files that a directive or a block's key can name in this speaker's line, each with its shortest name.
    pub fn files_for(&self, key: &str, speaker: Option<&str>) -> Vec<(&str, &Entry)> {
        let Some(catalog) = self.catalog() else { return Vec::new() };
        let shared = collections_for(key).iter().flat_map(|&collection| catalog.collection(collection));
        let mut files = Vec::new();
        if let Some((name, character)) = speaker.filter(|_| key == "voice").and_then(|speaker| self.character(speaker))
        {
            let folder = format!("{name}/");
            files.extend(shared.clone().filter_map(|entry| Some((entry.name.strip_prefix(&folder)?, entry))));
            let in_states = character.states.values().flat_map(|state| &state.voices);
            files.extend(in_states.map(|entry| (entry.name.as_str(), entry)));
        }
        files.extend(shared.map(|entry| (entry.name.as_str(), entry)));
        files
    }

    /// The file that the value of a directive or of a block's key names.
    pub fn file_named(&self, key: &str, value: &Mention) -> Option<&Entry> {
        let catalog = self.catalog()?;
        let name = value.name.as_str();
        if let Some((_, entry)) = self.files_for(key, value.speaker.as_deref()).into_iter().find(|file| file.0 == name)
        {
            return Some(entry);
        }
        let named = collections_for(key).iter().find_map(|&collection| catalog.named(collection, name));
        named.or_else(|| catalog.picture(name).filter(|_| takes_a_picture(key)))
    }

    /// For each span, in the order of playing, the line of `file` that holds it or includes it.
    pub fn lines_in(&self, file: &File, spans: &[Span]) -> Vec<Option<u32>> {
        let sources = &self.script.report.sources;
        if file.id == self.script.files[0].id {
            return sources.script_lines(spans).map(Some).collect();
        }
        spans.iter().map(|&span| (span.source == file.id).then(|| sources.line(span))).collect()
    }
}

impl Cursor<'_> {
    /// The shots of the cursor's line, the first time that it plays, or else those of the next line that has any.
    pub fn shots(self) -> Option<LineShots> {
        let episode = self.analysis.episode.as_ref()?;
        let wanted = self.file.line_at(self.position);
        let lines = self.analysis.lines_in(self.file, &episode.causes);
        let line = lines.iter().flatten().copied().filter(|&line| line >= wanted).min()?;
        let first = lines.iter().position(|&other| other == Some(line))?;
        let last = first + lines[first..].iter().take_while(|&&other| other == Some(line)).count() - 1;

        let offset = self.file.text.offset(self.position);
        let is_passed = |cause: &Span| cause.source == self.file.id && self.analysis.script.bytes(*cause).end < offset;
        let nearest = first + episode.causes[first..last].partition_point(is_passed);
        Some(LineShots { first, last, nearest, is_own: line == wanted })
    }
}

/// Indices of shots.
pub struct LineShots {
    pub first: usize,
    pub last: usize,
    /// The one whose words the cursor is in or before.
    pub nearest: usize,
    /// False if they are those of a later line.
    pub is_own: bool,
}

fn collections_for(key: &str) -> &'static [Collection] {
    match key {
        "music" => &[Collection::Music],
        "sfx" => &[Collection::Sfx],
        "voice" => &[Collection::Voices],
        "jingle" => &[Collection::Jingles],
        "background" => &[Collection::Cards],
        "insert" => &[Collection::Clips, Collection::Cards],
        _ => &[],
    }
}

/// Whether a location can stand for its picture there.
pub fn takes_a_picture(key: &str) -> bool {
    collections_for(key).contains(&Collection::Cards)
}
