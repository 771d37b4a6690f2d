//! The sound of a plan: its pieces, and their packets as one track.

use std::{mem, slice, vec};

use super::cache::Cache;
use super::plan::PieceKind;
use super::sound_plan::SoundSpan;
use super::{Piece, Plan, Renderer};
use crate::base::digest::Digest;
use crate::base::report::Result;
use crate::media::aac_splice::Splicer;
use crate::media::{Packet, aac};

impl Renderer {
    /// Mixes and encodes one piece into the cache.
    pub(super) fn sound_piece(&self, plan: &Plan, span: &SoundSpan, digest: Digest) -> Result<()> {
        let store = &plan.episode.store;
        let gain = self.master_gain(plan)?;
        let passage = span.passage(&plan.episode.timeline);
        let mut mix = passage.mix(&store.sounds, gain);

        let mut encoder = aac::Encoder::open()?;
        let mut packets = Vec::new();
        let length = span.lead_in + (span.heard.end - span.heard.start).0 as usize;
        let mut block = [0.0; 2 * aac::BLOCK];
        for at in (0..length).step_by(aac::BLOCK) {
            self.go_on(plan)?;
            let block = &mut block[..2 * aac::BLOCK.min(length - at)];
            mix.read(&mut block[2 * span.lead_in.saturating_sub(at)..])?;
            packets.extend(encoder.push(block)?);
        }
        packets.extend(encoder.finish()?);
        packets.retain(|packet| span.kept.contains(&packet.time));

        store.confirm_unchanged(passage.assets())?;
        let mut entry = self.cache.create(PieceKind::sound_entry(digest, gain))?;
        entry.add(&packets)?;
        entry.commit()
    }

    /// The plan's pieces must be in the cache.
    pub fn sound_track<'p>(&'p self, plan: &'p Plan) -> Result<SoundTrack<'p>> {
        let mut track = SoundTrack {
            cache: &self.cache,
            gain: self.master_gain(plan)?,
            pieces: plan.sound.iter(),
            splicer: Splicer::new()?,
            ready: Vec::new().into_iter(),
            held: Vec::new(),
        };
        track.held = track.read_piece()?;
        Ok(track)
    }
}

/// Reads a plan's sound from the cache, two pieces at a time.
pub struct SoundTrack<'p> {
    cache: &'p Cache,
    gain: f32,
    /// Those that have not been read.
    pieces: slice::Iter<'p, Piece>,
    splicer: Splicer,
    ready: vec::IntoIter<Packet>,
    /// The piece after those, whose end depends on the one after it.
    held: Vec<Packet>,
}

impl SoundTrack<'_> {
    /// Times are from the output's start. Up to two packets start before it, and the MP4's edit list hides that much.
    pub fn next(&mut self) -> Result<Option<Packet>> {
        if self.ready.as_slice().is_empty() {
            let mut later = self.read_piece()?;
            self.splicer.trim(&mut self.held, &mut later)?;
            self.ready = mem::replace(&mut self.held, later).into_iter();
        }
        Ok(self.ready.next())
    }

    /// Empty after the last.
    fn read_piece(&mut self) -> Result<Vec<Packet>> {
        let mut packets = Vec::new();
        if let Some(Piece { kind: PieceKind::Sound { span, digest }, .. }) = self.pieces.next() {
            let mut entry = self.cache.read(PieceKind::sound_entry(*digest, self.gain))?;
            while let Some(packet) = entry.next()? {
                packets.push(Packet { time: packet.time + span.origin, ..packet });
            }
        }
        Ok(packets)
    }
}
