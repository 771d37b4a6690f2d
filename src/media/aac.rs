//! Encodes the mix.

use ffmpeg_next::codec::{self, Flags};
use ffmpeg_next::format::sample::{Sample, Type};
use ffmpeg_next::{ChannelLayout, Dictionary, encoder, ffi, frame};

use super::packet::{Packet, drain, encoding_failed};
use crate::report::{Error, Result};
use crate::units::SAMPLE_RATE;

/// The sample frames in one packet.
pub const BLOCK: usize = 1024;
const FORMAT: Sample = Sample::F32(Type::Planar);

pub struct Encoder {
    pub(super) raw: encoder::audio::Encoder,
    samples: i64,
}

impl Encoder {
    pub fn open() -> Result<Self> {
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
        Ok(Self { raw: context.open_as_with(codec, options).map_err(encoding_failed)?, samples: 0 })
    }

    /// Takes one [`BLOCK`] of interleaved stereo; only the last may be shorter.
    /// The first packet is priming, with a time before 0, which the MP4's edit list hides.
    pub fn push(&mut self, stereo: &[f32]) -> Result<Vec<Packet>> {
        let mut frame = frame::Audio::new(FORMAT, stereo.len() / 2, ChannelLayout::STEREO);
        frame.set_rate(SAMPLE_RATE);
        frame.set_pts(Some(self.samples));
        self.samples += frame.samples() as i64;
        for channel in 0..2 {
            for (to, from) in frame.plane_mut::<f32>(channel).iter_mut().zip(stereo.chunks_exact(2)) {
                *to = from[channel];
            }
        }
        self.raw.send_frame(&frame).map_err(encoding_failed)?;
        drain(&mut self.raw)
    }

    pub fn finish(mut self) -> Result<Vec<Packet>> {
        self.raw.send_eof().map_err(encoding_failed)?;
        drain(&mut self.raw)
    }
}
