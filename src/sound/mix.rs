//! The finished sound of an episode, made a second at a time from any point.

use super::duck::Duck;
use super::limiter::{self, AFTER, BEFORE};
use super::player::Player;
use super::{SoundStore, Stereo, amplitude};
use crate::base::report::Result;
use crate::base::units::{SAMPLE_RATE, Samples};
use crate::model::timeline::{Bus, Sound};

/// The mix is made in blocks at fixed places, so no sample depends on how it is read or on where a seek landed.
pub(super) const BLOCK: u64 = SAMPLE_RATE as u64;

pub struct Mix {
    /// In order of their start.
    sounds: Vec<Sound>,
    length: u64,
    store: SoundStore,
    gain: f32,
    duck: Duck,
    is_limited: bool,
    position: u64,
    /// The sounds that have started and not ended, in order, and the index of the next to start.
    players: Vec<Player>,
    next: usize,
    /// Which block `samples` holds, between the margins that the limiter needs.
    block: Option<u64>,
    samples: Vec<Stereo>,
    scratch: Vec<Stereo>,
}

impl Mix {
    /// With a gain of 0 dB, talk comes to about -16 LUFS. [`master_gain`](super::master_gain) finds the exact gain.
    pub fn new(sounds: &[Sound], length: Samples, store: &SoundStore, gain_db: f32) -> Self {
        let within = sounds.iter().map(|sound| Sound { end: sound.end.min(length), ..sound.clone() });
        let mut sounds: Vec<_> = within.filter(|sound| sound.start < sound.end).collect();
        sounds.sort_by_key(|sound| sound.start);
        Self {
            duck: Duck::new(&sounds),
            is_limited: true,
            sounds,
            length: length.0,
            store: store.clone(),
            gain: amplitude(gain_db.into()),
            position: 0,
            players: Vec::new(),
            next: 0,
            block: None,
            samples: vec![[0.0; 2]; BEFORE + BLOCK as usize + AFTER],
            scratch: Vec::new(),
        }
    }

    /// Only some buses, ducked as they are in the whole mix, but not limited.
    pub(super) fn solo(mut self, is_heard: impl Fn(Bus) -> bool) -> Self {
        self.sounds.retain(|sound| is_heard(sound.bus));
        self.is_limited = false;
        self
    }

    pub fn seek(&mut self, position: Samples) {
        self.position = position.0.min(self.length);
    }

    /// Fills `out` with interleaved stereo, and tells how many values it wrote: two for each sample frame.
    /// Only the end of the episode leaves `out` short.
    pub fn read(&mut self, out: &mut [f32]) -> Result<usize> {
        let out: &mut [Stereo] = out.as_chunks_mut().0;
        let wanted = (out.len() as u64).min(self.length - self.position) as usize;
        let mut done = 0;
        while done < wanted {
            let block = self.position / BLOCK;
            let within = (self.position % BLOCK) as usize;
            if self.block != Some(block) {
                self.make(block)?;
            }
            let count = (wanted - done).min(BLOCK as usize - within);
            out[done..][..count].copy_from_slice(&self.samples[BEFORE + within..][..count]);
            done += count;
            self.position += count as u64;
        }
        Ok(2 * done)
    }

    fn make(&mut self, block: u64) -> Result<()> {
        if self.block.take().is_none_or(|last| block < last) {
            self.players.clear();
            self.next = 0;
        }
        let start = (block * BLOCK).saturating_sub(BEFORE as u64);
        let end = (block + 1) * BLOCK + AFTER as u64;
        self.players.retain(|player| player.sound.audible_end().0 > start);
        while let Some(sound) = self.sounds.get(self.next).filter(|sound| sound.start.0 < end) {
            if sound.audible_end().0 > start {
                self.players.push(Player::new(sound, &self.store)?);
            }
            self.next += 1;
        }

        self.samples.fill([0.0; 2]);
        let before_the_episode = self.samples.len() - (end - start) as usize;
        let bus = &mut self.samples[before_the_episode..];
        let ducks = |player: &&mut Player| matches!(player.sound.bus, Bus::Music | Bus::Jingle);
        let (mut under, over): (Vec<_>, Vec<_>) = self.players.iter_mut().partition(ducks);
        for player in &mut under {
            player.add_to(bus, start, &mut self.scratch)?;
        }
        if !under.is_empty() {
            self.duck.apply(bus, start);
        }
        // Ambience is turned down with the rest, but never up: the gain of a quiet episode would make a roar of it.
        let skips_gain = |player: &&mut Player| player.sound.bus == Bus::Ambience && self.gain > 1.0;
        let (after_gain, over): (Vec<_>, Vec<_>) = over.into_iter().partition(skips_gain);
        for player in over {
            player.add_to(bus, start, &mut self.scratch)?;
        }
        bus.as_flattened_mut().iter_mut().for_each(|sample| *sample *= self.gain);
        for player in after_gain {
            player.add_to(bus, start, &mut self.scratch)?;
        }
        if self.is_limited {
            limiter::limit(&mut self.samples);
        }
        self.block = Some(block);
        Ok(())
    }
}
