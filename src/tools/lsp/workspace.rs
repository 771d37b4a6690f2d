//! The open files and their analyses. Each is kept until something that it was made from changes.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::Sender;

use gen_lsp_types::{TextDocumentItem, Uri};

use super::analysis::{Analysis, Show};
use super::documents::{Documents, Edit};

use super::text::Units;
use super::watch::Watch;
use super::{Event, script_search};
use crate::assets::catalog::Catalog;
use crate::base::output::{folder_of, resolved};
use crate::episode;

/// An asset folder, or `None` for the scripts that have none.
type Root = Option<PathBuf>;

pub struct Workspace {
    pub documents: Documents,
    /// The folder that the editor has open.
    folder: Option<PathBuf>,
    options: episode::Options,
    strict: bool,
    events: Sender<Event>,
    shows: HashMap<Root, (Show, Option<Watch>)>,
    /// By the script's path.
    analyses: HashMap<PathBuf, (Root, Rc<Analysis>)>,
    /// For each open file, the saved script that includes it.
    main_scripts: HashMap<PathBuf, Option<PathBuf>>,
    watched_scripts: Option<(Vec<PathBuf>, Watch)>,
}

impl Workspace {
    pub fn new(
        folder: Option<PathBuf>,
        units: Units,
        mut options: episode::Options,
        strict: bool,
        events: Sender<Event>,
    ) -> Self {
        options.assets = options.assets.as_deref().map(resolved);
        Self {
            documents: Documents::new(units, options.script.clone()),
            folder,
            options,
            strict,
            events,
            shows: HashMap::new(),
            analyses: HashMap::new(),
            main_scripts: HashMap::new(),
            watched_scripts: None,
        }
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        self.documents.open(item, self.folder.as_deref().unwrap_or(Path::new(".")));
        self.analyses.clear();
    }

    pub fn edit(&mut self, uri: &Uri, version: i32, edits: Vec<Edit>) {
        if let Some(document) = self.documents.edit(uri, version, edits) {
            self.analyses.retain(|_, (_, analysis)| analysis.script.file(&document.real).is_none());
        }
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.close(uri);
        self.forget_scripts();
    }

    pub fn forget_scripts(&mut self) {
        self.analyses.clear();
        self.main_scripts.clear();
    }

    pub fn forget_assets(&mut self, root: &Path) {
        self.shows.remove(&Some(root.to_owned()));
        self.analyses.clear();
    }

    pub fn forget_all(&mut self) {
        self.shows.clear();
        self.forget_scripts();
    }

    /// Whether a script has got another asset folder, or its first. No watch can tell that.
    pub fn assets_have_moved(&self) -> bool {
        let has_appeared = |(root, (_, watch)): (&Root, &(Show, Option<Watch>))| {
            watch.is_none() && root.as_ref().is_some_and(|root| root.is_dir())
        };
        self.analyses.iter().any(|(path, (root, _))| self.root_of(path) != *root) || self.shows.iter().any(has_appeared)
    }

    pub fn root_of(&self, script: &Path) -> Root {
        self.options.assets.clone().or_else(|| Catalog::nearest_root(folder_of(script)))
    }

    /// Where the other scripts of a script's show are: beside its asset folder, or in the editor's folder, or beside it.
    pub fn show_folder(&self, script: &Path) -> PathBuf {
        let own = resolved(folder_of(script));
        let beside_assets = self.root_of(script).and_then(|root| Some(root.parent()?.to_owned()));
        let candidates = beside_assets.into_iter().chain(self.folder.as_deref().map(resolved));
        candidates.into_iter().find(|folder| own.starts_with(folder)).unwrap_or(own)
    }

    /// The analysis that an open file is seen in. A part is read within the script that includes it, where it has its
    /// location and its aliases.
    pub fn analysis_of(&mut self, uri: &Uri) -> Option<Rc<Analysis>> {
        let document = self.documents.get(uri)?;
        let path = document.path.clone();
        let real = document.real.clone();
        if !self.main_scripts.contains_key(&path) {
            let main = script_search::main_script(&path, &self.show_folder(&path), &self.documents);
            self.main_scripts.insert(path.clone(), main);
        }
        let open: Vec<_> = self.documents.all().iter().map(|document| document.path.clone()).collect();
        let saved = self.main_scripts[&path].clone();
        let is_unopened = |main: &PathBuf| self.documents.at(&resolved(main)).is_none();
        // Of those with as many files, the last is taken: an open script before a saved one, and the file before others.
        let candidates: Vec<_> = saved.filter(is_unopened).into_iter().chain(open).chain([path]).collect();
        let analyses = candidates.iter().map(|path| self.analysis(path));
        analyses
            .filter(|analysis| analysis.script.file(&real).is_some())
            .max_by_key(|analysis| analysis.script.files.len())
    }

    fn analysis(&mut self, path: &Path) -> Rc<Analysis> {
        if let Some((_, analysis)) = self.analyses.get(path) {
            return analysis.clone();
        }
        let root = self.root_of(path);
        let (show, _) = self.shows.entry(root.clone()).or_insert_with(|| {
            // Watching starts before reading, so that no save falls between the two.
            let watch = root.as_ref().filter(|root| root.is_dir()).map(|root| Watch::assets(root, self.events.clone()));
            (Show::open(folder_of(path), &self.options), watch)
        });

        let analysis = Rc::new(Analysis::new(path, &self.documents, show, &self.options, self.strict));
        self.analyses.insert(path.to_owned(), (root, analysis.clone()));
        analysis
    }

    /// The analyses of all open files, each once. From now on, the files that they read are watched.
    pub fn analyses(&mut self) -> Vec<Rc<Analysis>> {
        let uris: Vec<_> = self.documents.all().iter().map(|document| document.uri.clone()).collect();
        let mut analyses: Vec<Rc<Analysis>> = Vec::new();
        for analysis in uris.iter().filter_map(|uri| self.analysis_of(uri)) {
            if !analyses.iter().any(|other| Rc::ptr_eq(other, &analysis)) {
                analyses.push(analysis);
            }
        }
        self.shows.retain(|root, _| self.analyses.values().any(|(used, _)| used == root));

        let files = analyses.iter().flat_map(|analysis| &analysis.script.files);
        let files = Vec::from_iter(files.map(|file| file.real.clone()).collect::<BTreeSet<_>>());
        if self.watched_scripts.as_ref().is_none_or(|(watched, _)| *watched != files) {
            let watch = Watch::scripts(&files, self.events.clone());
            self.watched_scripts = Some((files, watch));
        }
        analyses
    }
}
