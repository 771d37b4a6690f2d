//! The subtitles that are still to be written into a file's text tracks.

use std::collections::VecDeque;

use super::{Plan, Settings, Subtitles};
use crate::base::units::Frames;
use crate::model::locale::Locale;
use crate::model::timeline::Subtitle;

#[derive(Default)]
pub struct SoftSubtitles {
    /// One for each track.
    pub languages: Vec<Option<Locale>>,
    pending: Vec<VecDeque<Subtitle>>,
}

impl SoftSubtitles {
    /// There are no tracks if none would hold anything.
    pub fn of(plan: &Plan, settings: &Settings) -> Self {
        let mut soft = Self::default();
        if settings.subtitles != Subtitles::Soft {
            return soft;
        }
        let tracks = plan.episode.text_tracks(&plan.frames);
        if tracks.iter().all(|track| track.subtitles.is_empty()) {
            return soft;
        }
        for mut track in tracks {
            // A track with no sample would be left out, and the others would move up.
            if track.subtitles.is_empty() {
                track.subtitles.push(Subtitle::blank(Frames(0)..Frames(1)));
            }
            soft.languages.push(track.language);
            soft.pending.push(track.subtitles.into());
        }
        soft
    }

    /// The next subtitle that starts before `frame`, with the index of its track.
    pub fn next_before(&mut self, frame: Frames) -> Option<(usize, Subtitle)> {
        let is_due = |track: &VecDeque<Subtitle>| track.front().is_some_and(|subtitle| subtitle.start < frame);
        let index = self.pending.iter().position(is_due)?;
        Some((index, self.pending[index].pop_front()?))
    }
}
