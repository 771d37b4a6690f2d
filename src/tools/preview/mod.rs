//! Plays an episode in a window, from the same timeline, compositor and mixer as a render.
//!
//! `audio_out` keeps time, `prefetch` draws ahead of it, and `playback` joins the two. `window` turns keys and clicks
//! into the playback's controls, and `panel` draws the playback's state.

mod audio_out;
mod canvas;
pub mod libraries;
mod panel;
mod playback;
mod prefetch;
mod stats;
mod transport;
mod version;
mod window;

use std::time::Duration;

use winit::event_loop::{EventLoop, EventLoopProxy};

pub use stats::PlaybackStats;
pub use version::Version;

use crate::base::report::{Diagnostic, Error, Report, Result};
use crate::base::units::Frames;
use crate::picture::Compositor;
use crate::render::Settings;
use audio_out::AudioOut;
use playback::Playback;
use prefetch::Prefetcher;

/// More threads than this would only draw shots that are too far ahead to keep.
const MOST_THREADS: usize = 3;

/// What became of a save: a new version, or what is wrong with it.
type Save = std::result::Result<Box<Version>, Vec<String>>;

/// The display and the sound device, with no window yet.
pub struct Screen {
    events: EventLoop<Save>,
    speaker: AudioOut,
}

/// Tells the window of saves, from any thread.
pub struct Remote(EventLoopProxy<Save>);

impl Remote {
    /// A version that did not load leaves the last good one playing. False once the window has closed.
    pub fn send(&self, loaded: std::result::Result<Version, Box<Report>>) -> bool {
        self.0.send_event(loaded.map(Box::new).map_err(|report| version::complaint(&report))).is_ok()
    }
}

impl Screen {
    pub fn open() -> Result<Self> {
        libraries::check_window()?;
        let events = EventLoop::with_user_event().build().map_err(|_| no_display())?;
        Ok(Self { events, speaker: AudioOut::open() })
    }

    pub fn remote(&self) -> Remote {
        Remote(self.events.create_proxy())
    }

    /// Plays until the window is closed, or until it has played for `limit`. `tell` gets what the terminal should show.
    pub fn play(
        self,
        version: Version,
        start: Frames,
        settings: &Settings,
        limit: Option<Duration>,
        tell: fn(Diagnostic),
    ) -> Result<PlaybackStats> {
        let shares = settings.shares();
        let compositor = Compositor::new(settings.backend, shares.plates.saturating_sub(prefetch::MEMORY / 2))?;
        let threads = shares.workers.min(MOST_THREADS);
        let prefetcher = Prefetcher::new(version.episode.clone(), &compositor, settings.look(), threads)?;
        let mut playback = Playback::new(version, prefetcher, self.speaker);
        playback.jump(start);
        window::run(self.events, playback, settings.size, limit, tell)
    }
}

fn no_display() -> Error {
    Error::new("there is no display to open the preview window on").help(
        "use `foreigners render SCRIPT --quality draft --watch` and play the MP4, \
         or look at pictures from `foreigners storyboard` or `foreigners frame`",
    )
}
