//! Joins a plan's pieces from the cache into an MP4, without encoding anything again.

use std::path::Path;

use super::soft_subtitles::SoftSubtitles;
use super::{Plan, Renderer};
use crate::base::output::Draft;
use crate::base::report::Result;
use crate::base::units::Frames;
use crate::media::mux::Muxer;
use crate::text::sidecar;

impl Renderer {
    /// The MP4, whole but not yet in its place.
    pub fn join(&self, plan: &Plan, output: &Path) -> Result<Draft> {
        let fps = plan.episode.timeline.fps;
        let draft = Draft::create(output)?;
        let mut soft = SoftSubtitles::of(plan, &self.settings);
        let mut muxer =
            Muxer::create(draft.path(), output, &self.settings.format(fps), &soft.languages, &plan.chapters())?;

        let mut sound = self.sound_track(plan)?;
        let mut next_sound = sound.next()?;
        let mut written = Frames(0);
        // Sound and text follow each picture up to its time, so that a player never has to look far ahead.
        let mut catch_up = |muxer: &mut Muxer, frame: Frames| -> Result<()> {
            while let Some(packet) = next_sound.take_if(|packet| packet.time < fps.samples(frame).0 as i64) {
                muxer.sound(&packet)?;
                next_sound = sound.next()?;
            }
            while let Some((track, subtitle)) = soft.next_before(frame) {
                muxer.text(track, subtitle.start..subtitle.end, &sidecar::styled(&subtitle.words))?;
            }
            Ok(())
        };
        for segment in &plan.segments {
            self.go_on(plan)?;
            let mut pictures = self.cache.read(segment.key)?;
            while let Some(packet) = pictures.next()? {
                muxer.picture(&packet, segment.frames.start - plan.frames.start)?;
                written += Frames(1);
                catch_up(&mut muxer, written)?;
            }
        }
        catch_up(&mut muxer, written + fps.frames(std::time::Duration::from_secs(1)))?;
        muxer.finish()?;
        self.go_on(plan).map(|()| draft)
    }
}
