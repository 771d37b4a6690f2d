//! What the encoder is given for each piece of the sound, and what names the piece.

use std::hash::Hash;
use std::ops::Range;

use crate::assets::AssetStore;
use crate::base::digest::{BUILD, Digest, Digester};
use crate::base::report::Result;
use crate::base::units::{Frames, Samples};
use crate::media::{self, aac};
use crate::model::timeline::Timeline;
use crate::sound::{Passage, grid};

const BLOCK: i64 = aac::BLOCK as i64;
const _: () = assert!(grid::PIECE.0.is_multiple_of(aac::BLOCK as u64));
/// A piece repeats this much of the one before, and the two are joined somewhere in it.
const OVERLAP: i64 = 8 * BLOCK;
/// What the encoder hears before the first packet that is kept, to settle on its windows, and after the last.
const RUN_UP: i64 = 4 * BLOCK;
const RUN_OUT: i64 = 2 * BLOCK;

/// What the encoder is given for one piece, and what is kept of its packets.
#[derive(Clone, Debug, PartialEq)]
pub struct SoundSpan {
    /// The silence that comes first, where the output starts in the middle of a block.
    pub lead_in: usize,
    /// The stretch of the episode that follows.
    pub heard: Range<Samples>,
    /// The times of the packets that are kept, by the encoder's clock.
    pub kept: Range<i64>,
    /// The encoder's time 0, in samples from the start of the output.
    pub origin: i64,
}

impl SoundSpan {
    /// The pieces of some frames of an episode, in order. All but the first and the last are the whole episode's too.
    pub fn all(timeline: &Timeline, frames: &Range<Frames>) -> Vec<Self> {
        let time = timeline.fps.samples(frames.start)..timeline.fps.samples(frames.end);
        let start = time.start.0 as i64;
        let end = time.end.0 as i64;
        let span = |piece: Range<i64>| {
            let first_block = start - (start - piece.start).rem_euclid(BLOCK);
            let from = (piece.start - OVERLAP - RUN_UP).max(first_block);
            let to = (piece.end + RUN_OUT).min(end);
            Self {
                lead_in: (start - from).max(0) as usize,
                heard: Samples(from.max(start) as u64)..Samples(to as u64),
                kept: (piece.start - OVERLAP - from).max(-BLOCK)..piece.end.min(end) - from,
                origin: from - start,
            }
        };
        grid::pieces(&timeline.sounds, timeline.samples(), time).map(span).collect()
    }

    pub fn passage(&self, timeline: &Timeline) -> Passage {
        Passage::new(&timeline.sounds, timeline.samples(), self.heard.clone())
    }

    /// A digest of all that shapes the piece but the master gain. It holds no position.
    pub fn digest(&self, timeline: &Timeline, store: &AssetStore) -> Result<Digest> {
        let Self { lead_in, heard: _, kept, origin: _ } = self;
        Ok(Digest::of(&(passage_digest(&self.passage(timeline), store)?, lead_in, kept)))
    }
}

/// A digest of all that shapes a passage's samples, but for the master gain.
pub fn passage_digest(passage: &Passage, store: &AssetStore) -> Result<Digest> {
    let Passage { sounds, time, length } = passage;
    let mut digester = Digester::default();
    (BUILD, media::version(), time, length).hash(&mut digester);
    for sound in sounds {
        sound.start.hash(&mut digester);
        sound.hash_settings(&mut digester);
        for asset in sound.assets() {
            store.digest(asset)?.hash(&mut digester);
        }
    }
    Ok(digester.digest())
}
