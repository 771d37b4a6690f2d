//! Decodes the sound that symphonia cannot: Opus, AAC, and the sound tracks of video files.

use std::path::{Path, PathBuf};

use ffmpeg_next::codec::{self, Id};
use ffmpeg_next::format::Sample;
use ffmpeg_next::format::context::Input;
use ffmpeg_next::format::stream::Stream;
use ffmpeg_next::{Packet, Rational, decoder, ffi, frame, media};

use super::input::{self, damaged};
use crate::base::file_part::FilePart;
use crate::base::report::{Error, Result};

/// A short run of decoded sound, as the file has it.
#[derive(Default)]
pub struct Pcm {
    pub rate: u32,
    pub channels: usize,
    /// One bit for each channel, as in a WAV channel mask. Zero where the file does not say.
    pub speakers: u64,
    /// Interleaved, with full scale at 1.
    pub samples: Vec<f32>,
}

/// One sound track of a file.
pub struct SoundTrack {
    /// Its number among the file's sound tracks, from 1, unless it is the main one.
    pub other_track: Option<usize>,
    path: PathBuf,
    input: Input,
    stream: usize,
    decoder: decoder::Audio,
    frame: frame::Audio,
    /// The length in seconds, where the container states it exactly.
    stated: Option<f64>,
    /// Packets that the index lists and that have not come yet.
    awaited: i64,
    /// Fewer sample frames than this mean that a file with no index was cut.
    least: u64,
    decoded: u64,
}

impl SoundTrack {
    /// The track that a player would choose.
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_track(path, input::open(path)?, None)
    }

    /// The sound of one link of a chained Ogg file.
    pub fn open_part(path: &Path, part: FilePart) -> Result<Self> {
        Self::open_track(path, input::open_part(path, part)?, None)
    }

    /// `number` is one of [`Self::other_tracks`].
    pub(super) fn open_other(path: &Path, number: usize) -> Result<Self> {
        Self::open_track(path, input::open(path)?, Some(number))
    }

    /// The numbers of the file's other sound tracks.
    pub(super) fn other_tracks(&self) -> Vec<usize> {
        let numbered = (1..).zip(sound_streams(&self.input));
        numbered.filter(|(_, stream)| stream.index() != self.stream).map(|(number, _)| number).collect()
    }

    fn open_track(path: &Path, input: Input, other_track: Option<usize>) -> Result<Self> {
        let stream = match other_track {
            Some(number) => sound_streams(&input).nth(number - 1),
            None => input.streams().best(media::Type::Audio),
        };
        let Some(stream) = stream else {
            let help = "use a recording such as a WAV or MP3 file, or a video with sound";
            return Err(Error::new(format!("`{}` has no sound track", path.display())).help(help));
        };
        let decoder = open_decoder(stream.parameters(), stream.time_base()).map_err(|_| {
            let codec = stream.parameters().id().name();
            Error::new(format!("the sound in `{}` ({codec}) cannot be decoded", path.display()))
                .help("export it again as WAV, FLAC or MP3")
        })?;
        let indexed = input.format().name().starts_with("mov") && stream.frames() > 0;
        let counted = ["aiff", "caf"].contains(&input.format().name());
        let seconds = stream.duration() as f64 * f64::from(stream.time_base());
        let stated = Some(seconds).filter(|&seconds| (indexed || counted) && seconds > 0.0);
        // SAFETY: the stream belongs to an open context.
        let awaited = if indexed { unsafe { ffi::avformat_index_get_entries_count(stream.as_ptr()) } } else { 0 };
        let stream = stream.index();
        let frame = frame::Audio::empty();
        let least = stated.filter(|_| counted).map_or(0, |seconds| (0.98 * seconds * f64::from(decoder.rate())) as u64);
        let path = path.to_owned();
        let awaited = awaited.into();
        Ok(Self { other_track, path, input, stream, decoder, frame, stated, awaited, least, decoded: 0 })
    }

    /// Decodes the next run into `pcm`. False at the end.
    pub fn read(&mut self, pcm: &mut Pcm) -> Result<bool> {
        loop {
            match self.decoder.receive_frame(&mut self.frame) {
                Ok(()) => break,
                Err(ffmpeg_next::Error::Eof) if self.decoded < self.least => return Err(self.cut_short()),
                Err(ffmpeg_next::Error::Eof) => return Ok(false),
                Err(ffmpeg_next::Error::Other { errno: libc::EAGAIN }) => self.feed()?,
                Err(_) => return Err(damaged(&self.path, "part of its sound cannot be decoded")),
            }
        }
        let mut frames = self.frame.samples() as u64;
        if let Some(seconds) = self.stated {
            // AAC is padded to a whole packet, which would be a gap in a loop.
            let total = (seconds * f64::from(self.frame.rate())).round() as u64;
            frames = frames.min(total.saturating_sub(self.decoded));
        }
        self.decoded += frames;
        interleave(&self.frame, frames as usize, pcm);
        Ok(true)
    }

    /// When the run that was read last starts, in seconds on the clock that the file's picture shares.
    pub fn timestamp(&self) -> Option<f64> {
        let tick = f64::from(self.input.stream(self.stream)?.time_base());
        Some(self.frame.pts()? as f64 * tick)
    }

    fn cut_short(&self) -> Error {
        damaged(&self.path, "it ends in the middle of its sound")
    }

    fn feed(&mut self) -> Result<()> {
        let complaints = input::complaints();
        let sent = loop {
            let mut packet = Packet::empty();
            match packet.read(&mut self.input) {
                Ok(()) if packet.stream() != self.stream => {}
                Ok(()) if packet.is_corrupt() => return Err(self.cut_short()),
                Ok(()) => {
                    self.awaited -= 1;
                    break self.decoder.send_packet(&packet);
                }
                Err(ffmpeg_next::Error::Eof) if self.awaited <= 0 && input::complaints() == complaints => {
                    break self.decoder.send_eof();
                }
                Err(_) => return Err(self.cut_short()),
            }
        };
        sent.map_err(|_| damaged(&self.path, "part of its sound cannot be decoded"))
    }
}

fn sound_streams(input: &Input) -> impl Iterator<Item = Stream<'_>> {
    input.streams().filter(|stream| stream.parameters().medium() == media::Type::Audio)
}

pub(super) fn open_decoder(
    parameters: codec::Parameters,
    tick: Rational,
) -> Result<decoder::Audio, ffmpeg_next::Error> {
    const LOW_COMPLEXITY: i32 = 1;
    let id = parameters.id();
    // SAFETY: the parameters are allocated.
    let profile = unsafe { (*parameters.as_ptr()).profile };
    // FFmpeg's usual decoders for these two round differently from one CPU to the next.
    let exact = match id {
        Id::AAC if profile == LOW_COMPLEXITY => decoder::find_by_name("aac_fixed"),
        Id::OPUS => decoder::find_by_name("libopus"),
        _ => None,
    };
    let codec = exact.or_else(|| decoder::find(id)).ok_or(ffmpeg_next::Error::DecoderNotFound)?;
    let mut context = codec::Context::from_parameters(parameters)?;
    context.set_flags(codec::Flags::BITEXACT);
    // SAFETY: the context is allocated and not yet open.
    unsafe {
        (*context.as_mut_ptr()).pkt_timebase = tick.into();
        (*context.as_mut_ptr()).request_sample_fmt = ffi::AVSampleFormat::AV_SAMPLE_FMT_FLT;
    }
    context.decoder().open_as(codec)?.audio()
}

pub(super) fn interleave(frame: &frame::Audio, frames: usize, pcm: &mut Pcm) {
    fn spread<const N: usize>(bytes: &[u8], to: &mut [f32], step: usize, value: impl Fn([u8; N]) -> f32) {
        for (to, bytes) in to.iter_mut().step_by(step).zip(bytes.as_chunks().0) {
            *to = value(*bytes);
        }
    }
    // SAFETY: the frame is allocated.
    let layout = unsafe { &(*frame.as_ptr()).ch_layout };
    let channels = layout.nb_channels as usize;
    let is_native = layout.order == ffi::AVChannelOrder::AV_CHANNEL_ORDER_NATIVE;
    pcm.rate = frame.rate();
    pcm.channels = channels;
    // SAFETY: the union holds a mask when the order is native.
    pcm.speakers = if is_native { unsafe { layout.u.mask } } else { 0 };
    pcm.samples.clear();
    pcm.samples.resize(frames * channels, 0.0);
    if frames == 0 {
        return;
    }
    let planes = if frame.is_planar() { channels } else { 1 };
    let length = frames * channels / planes * frame.format().bytes();
    for plane in 0..planes {
        // SAFETY: `extended_data` has a pointer for each plane, to at least `frames` samples a channel.
        let bytes = unsafe { std::slice::from_raw_parts(*(*frame.as_ptr()).extended_data.add(plane), length) };
        let to = &mut pcm.samples[plane..];
        match frame.format() {
            Sample::U8(_) => spread(bytes, to, planes, |[byte]| (f32::from(byte) - 128.0) / 128.0),
            Sample::I16(_) => spread(bytes, to, planes, |b| f32::from(i16::from_ne_bytes(b)) / 32768.0),
            Sample::I32(_) => spread(bytes, to, planes, |b| i32::from_ne_bytes(b) as f32 / -(i32::MIN as f32)),
            Sample::I64(_) => spread(bytes, to, planes, |b| i64::from_ne_bytes(b) as f32 / -(i64::MIN as f32)),
            Sample::F32(_) => spread(bytes, to, planes, f32::from_ne_bytes),
            Sample::F64(_) => spread(bytes, to, planes, |b| f64::from_ne_bytes(b) as f32),
            Sample::None => {}
        }
    }
}
