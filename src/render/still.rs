//! One frame of an episode, with no encoder and no cache.

use std::time::Duration;

use super::Settings;
use crate::base::report::{Error, Result};
use crate::base::units::clock;
use crate::base::yuv::Yuv709Frame;
use crate::episode::Episode;
use crate::picture::{Compositor, draw_frame};

/// The frame that shows at `time`.
pub fn still(episode: &Episode, settings: &Settings, time: Duration) -> Result<Yuv709Frame> {
    let timeline = &episode.timeline;
    let frame = timeline.fps.frame_at(time);
    if frame >= timeline.frames {
        let length = timeline.fps.duration(timeline.frames);
        let message = format!("{} is past the episode's end", clock(time));
        return Err(Error::new(message).help(format!("it lasts {}", clock(length))));
    }
    let mut drawer = Compositor::new(settings.backend, 0)?.frame_drawer(settings.size)?;
    draw_frame(&mut *drawer, episode, settings.look(), frame)
}
