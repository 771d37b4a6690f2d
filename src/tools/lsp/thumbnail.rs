//! Draws the pictures of hovers on a thread of its own, so that diagnostics never wait for one.
//!
//! They are files, because an editor that shows no pictures would fill its window with one that came as text.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

use lsp_server::{RequestId, Response};
use tempfile::TempDir;

use super::hover::Hover;
use super::transport;
use crate::base::units::Size;
use crate::picture::Backend;
use crate::render::{self, Settings};

/// In pixels.
const LONGER_SIDE: u32 = 384;
/// Older ones are deleted.
const MOST_KEPT: u64 = 16;

type Job = (RequestId, Hover);

/// When it is dropped, it answers what it was asked and deletes its files.
pub struct Thumbnails(Option<(Sender<Job>, JoinHandle<()>)>);

impl Thumbnails {
    pub fn start(picture: &Settings) -> Self {
        let frame = picture.size;
        let scaled = |side: u32| (side * LONGER_SIDE / frame.width.max(frame.height)).next_multiple_of(2).max(16);
        let size = Size::new(scaled(frame.width), scaled(frame.height));
        let settings = Settings { size, backend: Backend::Cpu, ..picture.clone() };
        let (sender, jobs) = mpsc::channel();
        let worker = thread::spawn(move || Painter { settings, folder: None, drawn: 0 }.work(&jobs));
        Self(Some((sender, worker)))
    }

    /// The request is answered once the picture is drawn.
    pub fn answer(&self, id: RequestId, hover: Hover) {
        if let Some((jobs, _)) = &self.0 {
            let _ = jobs.send((id, hover));
        }
    }
}

impl Drop for Thumbnails {
    fn drop(&mut self) {
        if let Some((jobs, worker)) = self.0.take() {
            drop(jobs);
            let _ = worker.join();
        }
    }
}

struct Painter {
    settings: Settings,
    folder: Option<TempDir>,
    drawn: u64,
}

impl Painter {
    fn work(mut self, jobs: &Receiver<Job>) {
        // The first picture measures every clip. In the shared pool, an analysis would queue behind that.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.settings.jobs.min(4)).build().ok();
        while let Ok(mut job) = jobs.recv() {
            // The pointer has moved on from all but the last.
            for later in jobs.try_iter() {
                let (id, hover) = std::mem::replace(&mut job, later);
                transport::send(Response::new_ok(id, hover.into_markdown(None)));
            }
            let (id, hover) = job;
            let drawn = catch_unwind(AssertUnwindSafe(|| pool.as_ref()?.install(|| self.draw(&hover))));
            transport::send(Response::new_ok(id, hover.into_markdown(drawn.ok().flatten().as_deref())));
        }
    }

    /// `None` if it cannot be drawn. The diagnostics say which file is at fault.
    fn draw(&mut self, hover: &Hover) -> Option<PathBuf> {
        let (episode, frame) = hover.still.as_ref()?;
        let picture = render::still(episode, &self.settings, episode.timeline.fps.duration(*frame), |_| ()).ok()?;
        // The system may have cleared it away while the editor stayed open.
        if self.folder.as_ref().is_none_or(|folder| !folder.path().is_dir()) {
            self.folder = tempfile::Builder::new().prefix("foreigners-").tempdir().ok();
        }
        let folder = self.folder.as_ref()?.path();
        // An editor remembers a picture by its name, so no name is used twice.
        let path_of = |number: u64| folder.join(format!("{number}.png"));
        self.drawn += 1;
        let _ = fs::remove_file(path_of(self.drawn.saturating_sub(MOST_KEPT)));
        picture.to_rgb().save(path_of(self.drawn)).ok()?;
        Some(path_of(self.drawn))
    }
}
