//! Turns saves on the disk into events for the server.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::Duration;

use super::{Event, transport};
use crate::tools::watch::Watcher;

/// How soon the thread of a watch that has been dropped ends.
const PATIENCE: Duration = Duration::from_millis(200);

/// It reports until it is dropped.
pub struct Watch {
    _wanted: Arc<()>,
}

impl Watch {
    pub fn assets(root: &Path, events: Sender<Event>) -> Self {
        let saved = root.to_owned();
        Self::start(&[], Some(root), move || drop(events.send(Event::AssetsSaved(saved.clone()))))
    }

    /// These files, and any script beside them: it may be an include that was missing.
    pub fn scripts(files: &[PathBuf], events: Sender<Event>) -> Self {
        Self::start(files, None, move || drop(events.send(Event::ScriptSaved)))
    }

    fn start(files: &[PathBuf], assets: Option<&Path>, report: impl Fn() + Send + 'static) -> Self {
        let wanted = Arc::new(());
        let still_wanted = Arc::downgrade(&wanted);
        let started = Watcher::new(&[]).and_then(|mut watcher| {
            let followed = watcher.follow(files, assets, true);
            thread::spawn(move || {
                while still_wanted.strong_count() > 0 {
                    if watcher.saved(PATIENCE) {
                        report();
                    }
                }
            });
            followed
        });
        if let Err(error) = started {
            transport::log(format!("{}; restart the server to have changes there noticed", error.message));
        }
        Self { _wanted: wanted }
    }
}
