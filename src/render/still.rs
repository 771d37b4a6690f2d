//! One frame of an episode, with no encoder and no cache.

use std::time::Duration;

use super::Settings;
use crate::base::report::{Diagnostic, Error, Result};
use crate::base::units::clock;
use crate::base::yuv::Yuv709Frame;
use crate::episode::Episode;
use crate::picture::{Compositor, draw_frame};

/// The frame that shows at `time`. `warn` is called if the GPU fails and the CPU draws it.
pub fn still(
    episode: &Episode,
    settings: &Settings,
    time: Duration,
    warn: impl FnOnce(Diagnostic),
) -> Result<Yuv709Frame> {
    let timeline = &episode.timeline;
    let frame = timeline.fps.frame_at(time);
    if frame >= timeline.frames {
        let length = timeline.fps.duration(timeline.frames);
        let message = format!("{} is past the episode's end", clock(time));
        return Err(Error::new(message).help(format!("it lasts {}", clock(length))));
    }
    let compositor = Compositor::new(settings.backend, 0)?;
    let mut drawer = compositor.frame_drawer(settings.size)?;
    let picture = draw_frame(&mut *drawer, episode, settings.look(), frame)?;
    if let Some(warning) = compositor.take_warning() {
        warn(warning);
    }
    Ok(picture)
}
