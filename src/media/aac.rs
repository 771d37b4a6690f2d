//! Encodes the mix, and holds its true peak under -1 dBTP.
//!
//! AAC can raise the peak of a clap by 5 dB, and nothing tells where but trying. So each packet is decoded again. Where
//! one is too high, the sound dips there and a new encoder takes over from just before. Its packets join those of the
//! old one, because the shape of a packet's window follows from the nearby sound alone.

use std::collections::VecDeque;

use ffmpeg_next::codec::{self, Flags};
use ffmpeg_next::format::sample::{Sample, Type};
use ffmpeg_next::{ChannelLayout, Dictionary, encoder, ffi, frame};

use super::aac_peaks::Monitor;
use super::packet::{Packet, drain, encoding_failed};
use crate::base::report::{Error, Result};
use crate::base::units::SAMPLE_RATE;

/// The sample frames in one packet.
pub const BLOCK: usize = 1024;
const FORMAT: Sample = Sample::F32(Type::Planar);

/// -2.3 dBTP, to which a peak that is too high is turned down.
const AIM: f32 = 0.767;
/// A dip changes the packets from this many before it.
const REACH: usize = 4;
/// The blocks that a new encoder hears before its packets are used.
const RUN_UP: usize = 8;
/// For each new block. A packet that is encoded again may overshoot where it did not before.
const MOST_DIPS: usize = 16;
/// Packets are held back for as long as dips could reach them.
const HELD: usize = (MOST_DIPS + 2) * REACH;

struct Block {
    time: i64,
    stereo: Vec<[f32; 2]>,
}

pub struct Encoder {
    pub(super) raw: encoder::audio::Encoder,
    monitor: Monitor,
    /// The latest sound, and the packets that have not been handed on.
    blocks: VecDeque<Block>,
    packets: Vec<Packet>,
}

impl Encoder {
    pub fn open() -> Result<Self> {
        let raw = Self::open_raw()?;
        Ok(Self { monitor: Monitor::new(&raw)?, raw, blocks: VecDeque::new(), packets: Vec::new() })
    }

    /// Takes one [`BLOCK`] of interleaved stereo; only the last may be shorter.
    /// The first packet is priming, with a time before 0, which the MP4's edit list hides.
    pub fn push(&mut self, stereo: &[f32]) -> Result<Vec<Packet>> {
        let time = self.blocks.back().map_or(0, |last| last.time + last.stereo.len() as i64);
        if self.blocks.len() > HELD + RUN_UP {
            self.blocks.pop_front();
        }
        self.blocks.push_back(Block { time, stereo: stereo.as_chunks().0.to_vec() });
        let packets = encode(&mut self.raw, self.blocks.back())?;
        self.accept(packets, false)?;
        Ok(self.packets.drain(..self.packets.len().saturating_sub(HELD)).collect())
    }

    pub fn finish(mut self) -> Result<Vec<Packet>> {
        let packets = encode(&mut self.raw, None)?;
        self.accept(packets, true)?;
        Ok(self.packets)
    }

    fn accept(&mut self, packets: Vec<Packet>, ended: bool) -> Result<()> {
        let mut packets = packets.into_iter();
        let mut dips = 0;
        while let Some(packet) = packets.next() {
            match self.monitor.overshoot(&packet)?.filter(|_| dips < MOST_DIPS) {
                None => self.packets.push(packet),
                Some(peak) => {
                    dips += 1;
                    self.dip(packet.time, AIM / peak);
                    packets = self.again_from(packet.time - (REACH * BLOCK) as i64, ended)?.into_iter();
                }
            }
        }
        Ok(())
    }

    /// Turns the block at `time` down by `gain`, with the blocks on either side as ramps.
    fn dip(&mut self, time: i64, gain: f32) {
        for block in self.blocks.iter_mut().filter(|block| block.time.abs_diff(time) <= BLOCK as u64) {
            for (at, frame) in (block.time - time..).zip(&mut block.stereo) {
                let depth = (1.5 - (at as f32 / BLOCK as f32 - 0.5).abs()).clamp(0.0, 1.0);
                *frame = frame.map(|sample| sample * (1.0 + (gain - 1.0) * depth));
            }
        }
    }

    /// Drops the packets from `time` on, and gives a new encoder's in their place.
    fn again_from(&mut self, time: i64, ended: bool) -> Result<Vec<Packet>> {
        self.packets.retain(|packet| packet.time < time);
        self.raw = Self::open_raw()?;
        self.monitor = Monitor::new(&self.raw)?;
        // A packet's sound overlaps that of the one before.
        for packet in &self.packets[self.packets.len().saturating_sub(2)..] {
            self.monitor.hear(packet)?;
        }
        let mut packets = Vec::new();
        let blocks = self.blocks.iter().filter(|block| block.time >= time - (RUN_UP * BLOCK) as i64);
        for block in blocks.map(Some).chain(ended.then_some(None)) {
            packets.extend(encode(&mut self.raw, block)?.into_iter().filter(|packet| packet.time >= time));
        }
        Ok(packets)
    }

    fn open_raw() -> Result<encoder::audio::Encoder> {
        super::input::init();
        let missing = || Error::new("this FFmpeg has no AAC encoder").help("install your system's full FFmpeg package");
        let codec = encoder::find_by_name("aac").ok_or_else(missing)?;
        let mut context = codec::Context::new_with_codec(codec).encoder().audio().map_err(encoding_failed)?;
        context.set_rate(SAMPLE_RATE as i32);
        context.set_time_base((1, SAMPLE_RATE as i32));
        context.set_channel_layout(ChannelLayout::STEREO);
        context.set_format(FORMAT);
        // Held to a bit rate, the encoder tries each packet of speech up to six times to use bits that it does not
        // need, which would be most of the time of an edit. At a fixed quality it tries once. The two settings together
        // are the most that each channel may take: about 190 kb/s.
        context.set_bit_rate(192_000);
        context.set_quality(2 * ffi::FF_QP2LAMBDA as usize);
        context.set_flags(Flags::GLOBAL_HEADER | Flags::BITEXACT | Flags::QSCALE);
        let mut options = Dictionary::new();
        // FFmpeg's manual recommends it above 64 kb/s, and it is several times quicker than the default.
        options.set("aac_coder", "fast");
        // With the default low-pass, rain and applause come out over 1 LU quieter than they were mixed.
        options.set("cutoff", "22000");
        // Noise that the decoder makes up differs from one decoder to the next, and its peaks with it.
        options.set("aac_pns", "0");
        context.open_as_with(codec, options).map_err(encoding_failed)
    }
}

/// Encodes one block, or tells the encoder that there are no more.
fn encode(raw: &mut encoder::audio::Encoder, block: Option<&Block>) -> Result<Vec<Packet>> {
    let Some(Block { time, stereo }) = block else {
        raw.send_eof().map_err(encoding_failed)?;
        return drain(raw);
    };
    let mut frame = frame::Audio::new(FORMAT, stereo.len(), ChannelLayout::STEREO);
    frame.set_rate(SAMPLE_RATE);
    frame.set_pts(Some(*time));
    for channel in 0..2 {
        frame.plane_mut::<f32>(channel).iter_mut().zip(stereo).for_each(|(to, from)| *to = from[channel]);
    }
    raw.send_frame(&frame).map_err(encoding_failed)?;
    drain(raw)
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn dips_lose_no_packet_and_leave_no_seam_in_the_sound_between_them() {
        // A low note, with a burst of noise that is too loud in the first block, the last and every ninth.
        let mut random = ChaCha8Rng::seed_from_u64(3);
        let length = 100 * BLOCK - 300;
        let note = |at: usize| 0.4 * (at as f32 * 0.02).sin();
        let mut noise = |at: usize| match at % (9 * BLOCK) {
            300..500 => random.next_u32() as f32 / u32::MAX as f32 * 1.4 - 0.7,
            _ => 0.0,
        };
        let sound: Vec<f32> = (0..2 * length).map(|at| note(at / 2) + noise(at / 2)).collect();
        let mut encoder = Encoder::open().unwrap();
        let mut monitor = Monitor::new(&encoder.raw).unwrap();
        let mut packets: Vec<_> = sound.chunks(2 * BLOCK).flat_map(|block| encoder.push(block).unwrap()).collect();
        packets.extend(encoder.finish().unwrap());
        assert!(packets.iter().map(|packet| packet.time).eq((-1..100).map(|block| block * 1024)));
        assert_eq!(packets[100].length, 724);

        for packet in &packets {
            monitor.hear(packet).unwrap();
            let block = &monitor.last_block()[..packet.length as usize];
            assert!(block.as_flattened().iter().all(|sample| sample.abs() < 0.85), "a peak at {}", packet.time);
            if (2..8).contains(&(packet.time / 1024 % 9)) {
                let heard = (packet.time as usize..).zip(block);
                let error = heard.map(|(at, [left, _])| (left - note(at)).abs()).fold(0.0, f32::max);
                assert!(error < 0.05, "{error} off at {}", packet.time);
            }
        }
    }
}
