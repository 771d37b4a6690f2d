//! Keeps what was measured of each clip in the cache, so that an edit does not look for the heads again.

use rayon::prelude::*;

use super::Renderer;
use crate::assets::Figures;
use crate::assets::silhouette::Silhouette;
use crate::base::digest::{BUILD, Digest};
use crate::base::report::Result;
use crate::episode::Episode;
use crate::media;
use crate::model::asset::Asset;

impl Renderer {
    /// Measures the episode's figures here, so that the shots do not all set about it at once.
    pub(super) fn measure_figures(&self, episode: &Episode) {
        let clips = Figures::measured_clips(&episode.timeline, &episode.store);
        // A clip that fails here is measured below, and the render reports what is wrong with it or with the cache.
        clips.par_iter().for_each(|clip| drop(self.measure(episode, clip)));
        episode.figures();
    }

    fn measure(&self, episode: &Episode, clip: &Asset) -> Result<()> {
        let store = &episode.store;
        // A still is measured in about the time that it takes to open.
        if store.footage(clip)?.duration().is_none() {
            return Ok(());
        }
        let key = Digest::of(&("silhouette", BUILD, media::version(), store.digest(clip)?));
        if let Some(silhouette) = self.kept_silhouette(key) {
            store.remember_silhouette(clip, silhouette);
            return Ok(());
        }
        let Some(silhouette) = store.silhouette(clip) else { return Ok(()) };
        let Ok(data) = serde_json::to_vec(&*silhouette) else { return Ok(()) };
        store.confirm_unchanged([clip])?;
        self.cache.keep(key, data)
    }

    fn kept_silhouette(&self, key: Digest) -> Option<Silhouette> {
        serde_json::from_slice(&self.cache.kept(key)?).ok()
    }
}
