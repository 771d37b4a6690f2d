//! Tells when a script or an asset has been saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode};
use notify::{Event, EventKind, RecursiveMode, Watcher as _};

use crate::base::output::{folder_of, resolved};
use crate::base::report::{Error, Result};
use crate::script::Language;

/// An editor's save is several events, and a copied clip is many. They count as one when this long has passed.
const QUIET: Duration = Duration::from_millis(150);

/// Folders are watched, not files: many editors save by renaming a new file over the old.
pub struct Watcher {
    raw: notify::RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    files: BTreeSet<PathBuf>,
    assets: Option<PathBuf>,
    ignored: BTreeSet<PathBuf>,
    any_script: bool,
}

impl Watcher {
    /// Saves of `outputs` are not reported, even in the asset folder.
    pub fn new(outputs: &[&Path]) -> Result<Self> {
        let (sender, events) = mpsc::channel();
        let raw = notify::recommended_watcher(sender)
            .map_err(|error| Error::new(format!("cannot watch for saves: {error}")))?;
        Ok(Self {
            raw,
            events,
            files: Default::default(),
            assets: Default::default(),
            ignored: outputs.iter().map(|path| resolved(path)).collect(),
            any_script: Default::default(),
        })
    }

    /// Sets what to watch. After a load that `failed`, any script beside these counts: it may be a missing include.
    pub fn follow(&mut self, files: &[PathBuf], assets: Option<&Path>, failed: bool) -> Result<()> {
        self.files = files.iter().map(|file| resolved(file)).collect();
        self.assets = assets.filter(|root| root.is_dir()).map(resolved);
        self.any_script = failed;
        // Each is watched anew, for it may have been replaced. One inside the asset folder is watched with that.
        let outside = self.files.iter().filter(|file| self.assets.as_ref().is_none_or(|root| !file.starts_with(root)));
        let folders = outside.map(|file| (folder_of(file), RecursiveMode::NonRecursive));
        for (folder, mode) in self.assets.iter().map(|root| (root.as_path(), RecursiveMode::Recursive)).chain(folders) {
            if folder.is_dir() {
                let failed = |error| Error::new(format!("cannot watch `{}` for saves: {error}", folder.display()));
                self.raw.watch(folder, mode).map_err(failed)?;
            }
        }
        Ok(())
    }

    /// Waits up to `patience` for a save, and then until it is over. Saves since the last call count.
    pub fn saved(&self, patience: Duration) -> bool {
        let mut deadline = Instant::now() + patience;
        let mut saved = false;
        while let Ok(event) = self.events.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            if event.is_ok_and(|event| self.matters(&event)) {
                deadline = Instant::now() + QUIET;
                saved = true;
            }
        }
        saved
    }

    fn matters(&self, event: &Event) -> bool {
        let only_read = matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write));
        let matters = |path: &PathBuf| {
            let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            let asset = self.assets.as_ref().is_some_and(|root| path.starts_with(root));
            let script = self.any_script && Language::of(path).is_some();
            self.files.contains(path) || (asset || script) && !hidden && !self.ignored.contains(path)
        };
        event.need_rescan() || !only_read && event.paths.iter().any(matters)
    }
}
