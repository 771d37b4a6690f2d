//! Footage as a long take: its sound tied to its picture, and the frame for each moment.

use std::time::Duration;

use super::{Footage, Source};
use crate::base::report::{Error, Result};
use crate::base::units::{Fps, Frames, Samples, clock};
use crate::model::asset::Asset;
use crate::model::facts::{SyncPoint, TakeFacts};
use crate::model::timeline::Layer;
use crate::sound::SoundStore;

const LONGEST_TAKE: Duration = Duration::from_secs(3600);

impl Footage {
    /// `None` unless this is a moving picture with a sound track. `asset` is this footage's name.
    pub fn take_facts(&self, asset: &Asset, sounds: &SoundStore) -> Result<Option<TakeFacts>> {
        let Source::Clip(clip) = &self.source else { return Ok(None) };
        let Some(duration) = self.duration().filter(|_| self.has_sound()) else { return Ok(None) };
        if duration > LONGEST_TAKE {
            let message = format!("`{asset}` lasts {}, and the limit for a take is one hour", clock(duration));
            return Err(Error::new(message).help("trim it; half a minute is enough"));
        }
        let picture_start = SyncPoint::new(Samples(0), clip.first_timestamp()).shift;
        let mut sync_points = sounds.sync_points(asset)?;
        for point in &mut sync_points {
            point.shift -= picture_start;
        }
        Ok(Some(TakeFacts {
            recording: sounds.analyse(asset)?,
            picture_length: Samples::from_duration(duration),
            sync_points,
            longest_seek: clip.longest_seek().unwrap_or(duration),
        }))
    }

    /// Which stored frame a layer shows at a frame of its shot.
    pub fn frame_for(&self, layer: &Layer, frame: Frames, fps: Fps) -> u32 {
        if let (Source::Poses(poses), Some(acting)) = (&self.source, &layer.acting) {
            return poses.frame_at(acting.pose_at(frame), layer.elapsed + frame, fps);
        }
        match layer.take_time(frame, fps) {
            Some(time) => self.times.frame_near(time, fps),
            None => self.frame_at(layer.elapsed + frame, fps),
        }
    }
}
