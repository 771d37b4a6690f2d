//! Writes sound files, with encoders that every build of FFmpeg has.

use std::path::Path;

use ffmpeg_next::format::sample::{Sample, Type};
use ffmpeg_next::{ChannelLayout, Dictionary, codec, encoder, ffi, frame};

use super::one_track::{OneTrack, encoder_named};
use super::packet::encoding_failed;
use super::support::has_encoder;
use super::true_peak::sample_peak;
use super::wav::to_24_bits;
use crate::base::report::Result;
use crate::base::units::SAMPLE_RATE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SoundFormat {
    /// At 16 bits.
    Flac,
    /// In Ogg. It can be joined to a WebM clip.
    Opus,
    /// In Ogg, at a quality from 0 to 10, the best. A build without libvorbis writes [`Self::Opus`] instead.
    Vorbis(u8),
    /// At 24 bits, uncompressed.
    Pcm,
}

/// An encoder, and how to feed it.
struct Encoding {
    encoder: &'static str,
    container: &'static str,
    samples: Sample,
    /// `None` for an encoder that takes no quality.
    quality: Option<u8>,
    /// Each second. Zero for an encoder that takes no bit rate.
    bits_a_channel: usize,
}

impl Encoding {
    /// FFmpeg's own Opus encoder is in every build, but libopus sounds better.
    const OWN_OPUS: Self = Self {
        encoder: "opus",
        container: "ogg",
        samples: Sample::F32(Type::Planar),
        quality: None,
        bits_a_channel: 96_000,
    };
    const LIBOPUS: Self = Self { encoder: "libopus", samples: Sample::F32(Type::Packed), ..Self::OWN_OPUS };
    const FLAC: Self = Self {
        encoder: "flac",
        container: "flac",
        samples: Sample::I16(Type::Packed),
        quality: None,
        bits_a_channel: 0,
    };
    const PCM: Self = Self { encoder: "pcm_s24le", container: "wav", samples: Sample::I32(Type::Packed), ..Self::FLAC };

    fn of(format: SoundFormat) -> Self {
        match format {
            SoundFormat::Pcm => Self::PCM,
            SoundFormat::Flac => Self::FLAC,
            SoundFormat::Vorbis(quality) if has_encoder("libvorbis") => {
                Self { encoder: "libvorbis", quality: Some(quality), bits_a_channel: 0, ..Self::OWN_OPUS }
            }
            _ if has_encoder(Self::LIBOPUS.encoder) => Self::LIBOPUS,
            _ => Self::OWN_OPUS,
        }
    }

    fn open(&self, context: codec::Context, channels: usize) -> Result<encoder::audio::Encoder, ffmpeg_next::Error> {
        let mut audio = context.encoder().audio()?;
        audio.set_rate(SAMPLE_RATE as i32);
        audio.set_time_base((1, SAMPLE_RATE as i32));
        audio.set_format(self.samples);
        audio.set_channel_layout(ChannelLayout::default(channels as i32));
        audio.set_bit_rate(self.bits_a_channel * channels);
        // FFmpeg's own Opus encoder is marked as experimental.
        audio.compliance(codec::Compliance::Experimental);
        let mut options = Dictionary::new();
        if let Some(quality) = self.quality {
            audio.set_flags(codec::Flags::QSCALE | codec::Flags::BITEXACT);
            options.set("global_quality", &(i32::from(quality) * ffi::FF_QP2LAMBDA).to_string());
        }
        audio.open_with(options)
    }
}

impl SoundFormat {
    /// FFmpeg's name for the encoder that writes it here.
    pub fn encoder(self) -> &'static str {
        Encoding::of(self).encoder
    }

    pub fn extension(self) -> &'static str {
        Encoding::of(self).container
    }

    /// An encoder for one track of a file that has others.
    pub(super) fn open_stereo(self) -> Result<(encoder::audio::Encoder, SoundFrames)> {
        let encoding = Encoding::of(self);
        let mut context = codec::Context::new_with_codec(encoder_named(encoding.encoder)?);
        context.set_flags(codec::Flags::GLOBAL_HEADER | codec::Flags::BITEXACT);
        let encoder = encoding.open(context, 2).map_err(encoding_failed)?;
        let frames = SoundFrames::new(encoding.samples, 2, encoder.frame_size());
        Ok((encoder, frames))
    }
}

/// Writes one or two channels of equal length at 48 kHz. Sound that passes full scale is turned down to fit.
pub fn write(path: &Path, channels: &[Vec<f32>], format: SoundFormat) -> Result<()> {
    encode(path, channels, &Encoding::of(format))
}

fn encode(path: &Path, channels: &[Vec<f32>], encoding: &Encoding) -> Result<()> {
    let mut writer = SoundWriter::open(path, channels.len(), encoding)?;
    let peak = channels.iter().map(|channel| sample_peak(channel)).fold(1.0, f32::max);
    for at in 0..channels[0].len() {
        for channel in channels {
            writer.push(&[channel[at] / peak])?;
        }
    }
    writer.finish()
}

/// One or two channels at 48 kHz that are being written. The file is complete only after [`finish`](Self::finish).
pub struct SoundWriter {
    track: OneTrack,
    frames: SoundFrames,
}

impl SoundWriter {
    pub fn create(path: &Path, channels: usize, format: SoundFormat) -> Result<Self> {
        Self::open(path, channels, &Encoding::of(format))
    }

    fn open(path: &Path, channels: usize, encoding: &Encoding) -> Result<Self> {
        let mut frame_size = 0;
        let track = OneTrack::create(path, encoding.container, encoder_named(encoding.encoder)?, |context| {
            let opened = encoding.open(context, channels)?;
            frame_size = opened.frame_size();
            Ok(opened.0.0)
        })?;
        Ok(Self { track, frames: SoundFrames::new(encoding.samples, channels, frame_size) })
    }

    pub fn push(&mut self, interleaved: &[f32]) -> Result<()> {
        for frame in self.frames.push(interleaved) {
            self.track.push(&frame)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        if let Some(frame) = self.frames.rest() {
            self.track.push(&frame)?;
        }
        self.track.finish()
    }
}

/// Cuts interleaved samples into the frames that an encoder takes.
pub(super) struct SoundFrames {
    format: Sample,
    channels: usize,
    /// How many interleaved samples the encoder takes at a time, and those that wait for more.
    block: usize,
    waiting: Vec<f32>,
    /// The instants that have been handed on.
    written: usize,
}

impl SoundFrames {
    /// A `frame_size` of 0 is that of an encoder that takes any.
    fn new(format: Sample, channels: usize, frame_size: u32) -> Self {
        let instants = if frame_size == 0 { 1024 } else { frame_size as usize };
        Self { format, channels, block: instants * channels, waiting: Vec::new(), written: 0 }
    }

    /// Gives the frames that are now full.
    pub fn push(&mut self, interleaved: &[f32]) -> Vec<frame::Audio> {
        let mut frames = Vec::new();
        for &sample in interleaved {
            self.waiting.push(sample);
            if self.waiting.len() == self.block {
                frames.extend(self.rest());
            }
        }
        frames
    }

    /// A frame of the samples that wait, if any do.
    pub fn rest(&mut self) -> Option<frame::Audio> {
        let count = self.waiting.len() / self.channels;
        if count == 0 {
            return None;
        }
        let mut frame = frame::Audio::new(self.format, count, ChannelLayout::default(self.channels as i32));
        frame.set_rate(SAMPLE_RATE);
        frame.set_pts(Some(self.written as i64));
        for channel in 0..self.channels {
            store(&mut frame, channel, self.waiting[channel..].iter().step_by(self.channels).copied());
        }
        self.waiting.clear();
        self.written += count;
        Some(frame)
    }
}

/// Fills one channel of a frame of whole or floating-point samples.
fn store(frame: &mut frame::Audio, channel: usize, samples: impl Iterator<Item = f32>) {
    let format = frame.format();
    let channels_a_plane = if format.is_planar() { 1 } else { usize::from(frame.channels()) };
    let plane = frame.data_mut(channel / channels_a_plane);
    let places = plane.chunks_exact_mut(format.bytes()).skip(channel % channels_a_plane).step_by(channels_a_plane);
    for (place, sample) in places.zip(samples) {
        match format {
            Sample::I16(_) => place.copy_from_slice(&((sample * 32_768.0).round() as i16).to_ne_bytes()),
            Sample::I32(_) => place.copy_from_slice(&(to_24_bits(sample) << 8).to_ne_bytes()),
            _ => place.copy_from_slice(&sample.to_ne_bytes()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::media::audio_in::{Pcm, SoundTrack};

    /// Interleaved.
    fn written_and_read(channels: &[Vec<f32>], encoding: &Encoding) -> Vec<f32> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tone");
        encode(&path, channels, encoding).unwrap();
        let mut track = SoundTrack::open(&path).unwrap();
        let mut pcm = Pcm::default();
        let mut samples = Vec::new();
        while track.read(&mut pcm).unwrap() {
            samples.extend_from_slice(&pcm.samples);
        }
        samples
    }

    fn tone(amplitude: f32) -> Vec<f32> {
        (0..24_100).map(|index| amplitude * (index as f32 * 0.06).sin()).collect()
    }

    #[test]
    fn each_channel_comes_back_in_its_place_on_time_and_at_its_level() {
        let formats = [SoundFormat::Flac, SoundFormat::Opus, SoundFormat::Vorbis(4)];
        for encoding in formats.map(Encoding::of).iter().chain([&Encoding::OWN_OPUS]) {
            let tone = tone(0.5);
            let samples = written_and_read(&[tone.clone(), vec![0.0; tone.len()]], encoding);
            let pairs: &[[f32; 2]] = samples.as_chunks().0;
            // In FFmpeg 8.1 its own Opus encoder is up to 0.084 off this tone, from the `ffmpeg` command too.
            let allowed = if encoding.encoder == Encoding::OWN_OPUS.encoder { 0.1 } else { 0.05 };
            for (at, [left, right]) in pairs.iter().enumerate().take(22_000).skip(2_000) {
                assert!((left - tone[at]).abs() < allowed && right.abs() < 0.05, "{} at {at}", encoding.encoder);
            }
            assert!(pairs.len().abs_diff(tone.len()) < 1024, "{} gives {}", encoding.encoder, pairs.len());
        }
    }

    #[test]
    fn sound_over_full_scale_is_turned_down_and_not_clipped() {
        let samples = written_and_read(&[tone(3.0)], &Encoding::FLAC);
        assert_eq!(samples.len(), 24_100);
        assert!(samples.iter().zip(tone(1.0)).all(|(heard, wanted)| (heard - wanted).abs() < 1e-4));
    }
}
