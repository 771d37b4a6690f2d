//! Joins two runs of AAC packets that were encoded apart, from sound that overlaps.
//!
//! Each block of sound is the sum of two packets, which must have fitting windows and the same sound under them. Two
//! encoders nearly always agree on both, but one may have dipped for a peak where the other did not. So each place in
//! the overlap is decoded, and the join goes where it changes the least.

use super::Packet;
use super::aac::Encoder;
use super::aac_peaks::Monitor;
use crate::base::report::Result;

pub struct Splicer(Monitor);

/// What a join does to its block. The less, the better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Harm {
    overshoots: bool,
    /// The energy of the change.
    change: f32,
}

const HARMLESS: Harm = Harm { overshoots: false, change: 0.0 };

impl Splicer {
    pub fn new() -> Result<Self> {
        Monitor::new(&Encoder::open()?.raw).map(Self)
    }

    /// Drops the overlap from one run or the other, so that `later` follows on from `earlier`.
    /// `later` must start at the time of one of `earlier`'s packets, and end after it.
    pub fn trim(&mut self, earlier: &mut Vec<Packet>, later: &mut Vec<Packet>) -> Result<()> {
        let before = earlier.partition_point(|packet| later.first().is_none_or(|first| packet.time < first.time));
        let mut least = None;
        let mut taken = 0;
        for (index, (packet, pair)) in earlier[before..].iter().zip(later.windows(2)).enumerate() {
            let harm = self.harm(packet, &pair[0], &pair[1])?;
            if least.is_none_or(|least| harm < least) {
                least = Some(harm);
                taken = index + 1;
            }
            if harm == HARMLESS {
                break;
            }
        }
        earlier.truncate(before + taken);
        later.drain(..taken);
        Ok(())
    }

    /// What it does to the block of `next` if `last` comes before it in place of `replaced`.
    fn harm(&mut self, last: &Packet, replaced: &Packet, next: &Packet) -> Result<Harm> {
        if last.data == replaced.data {
            return Ok(HARMLESS);
        }
        let monitor = &mut self.0;
        monitor.hear(replaced)?;
        monitor.hear(next)?;
        let unjoined = monitor.last_block().as_flattened().to_vec();
        monitor.hear(last)?;
        let overshoots = monitor.overshoot(next)?.is_some();
        let pairs = monitor.last_block().as_flattened().iter().zip(unjoined);
        Ok(Harm { overshoots, change: pairs.map(|(joined, unjoined)| (joined - unjoined) * (joined - unjoined)).sum() })
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;
    use crate::media::aac::BLOCK;

    const BLOCKS: usize = 200;
    const PIECE: usize = 25;

    fn encode(sound: &[f32], blocks: Range<usize>) -> Vec<Packet> {
        let mut encoder = Encoder::open().unwrap();
        let heard = sound.chunks(2 * BLOCK).take(blocks.end).skip(blocks.start);
        let mut packets: Vec<Packet> = heard.flat_map(|block| encoder.push(block).unwrap()).collect();
        packets.extend(encoder.finish().unwrap());
        packets.iter_mut().for_each(|packet| packet.time += (blocks.start * BLOCK) as i64);
        packets
    }

    /// For each block, the energy of what the encoding has added.
    fn errors(packets: &[Packet], sound: &[f32]) -> Vec<f32> {
        let mut monitor = Monitor::new(&Encoder::open().unwrap().raw).unwrap();
        monitor.hear(&packets[0]).unwrap();
        let error = |(packet, block): (&Packet, &[f32])| {
            monitor.hear(packet).unwrap();
            monitor.last_block().as_flattened().iter().zip(block).map(|(heard, due)| (heard - due).powi(2)).sum()
        };
        packets[1..].iter().zip(sound.chunks(2 * BLOCK)).map(error).collect()
    }

    #[test]
    fn joined_pieces_are_as_near_to_the_sound_as_one_encoding_is() {
        // A gliding note, and claps that fall at another place in each overlap.
        let mut random = ChaCha8Rng::seed_from_u64(5);
        let mut sample = |at: usize| {
            let noise = random.next_u32() as f32 / u32::MAX as f32 - 0.5;
            let clap = (-((at % 7300) as f32) / 400.0).exp();
            0.25 * (at as f32 * 0.03 + 40.0 * (at as f32 * 0.0002).sin()).sin() + noise * (0.01 + 0.4 * clap)
        };
        let sound: Vec<f32> = (0..2 * BLOCKS * BLOCK).map(|at| sample(at / 2)).collect();

        let mut splicer = Splicer::new().unwrap();
        let mut joined = Vec::new();
        for cut in (0..BLOCKS).step_by(PIECE) {
            let mut piece = encode(&sound, cut.saturating_sub(12)..cut + PIECE + 2);
            let kept = (cut as i64 - 8) * BLOCK as i64..((cut + PIECE) * BLOCK) as i64;
            piece.retain(|packet| kept.contains(&packet.time));
            splicer.trim(&mut joined, &mut piece).unwrap();
            joined.extend(piece);
        }
        let whole = encode(&sound, 0..BLOCKS);
        assert!(joined.iter().map(|packet| packet.time).eq(whole.iter().map(|packet| packet.time)));
        for (block, (joined, whole)) in errors(&joined, &sound).iter().zip(errors(&whole, &sound)).enumerate() {
            assert!(*joined < 4.0 * whole, "block {block} is off by {joined}, against {whole}");
        }
    }
}
