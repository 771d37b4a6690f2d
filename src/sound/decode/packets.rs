//! Decodes WAV, AIFF, FLAC, MP3 and Ogg Vorbis with symphonia, and notices when part of the sound is missing.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_FLAC, CODEC_ID_MP3};
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::units::Duration;

use super::framing::{Ending, Untagged, is_cut_short};
use crate::base::file_part::FilePart;
use crate::base::report::{Error, Result};
use crate::media::audio_in::Pcm;
use crate::media::input::damaged;

/// Two MP3 frames: encoders differ by this much in what they count.
const MP3_SLIP: u64 = 2304;

pub struct Packets {
    path: PathBuf,
    format: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    /// The length that the file states, in sample frames.
    stated: Option<u64>,
    decoded: u64,
    /// Packets that may still fail. An MP3 that was cut from a longer one has a few that lean on what is gone.
    forgiven: u8,
    ending: Option<Ending>,
    last: Box<[u8]>,
    /// From the start of the first packet to the end of the last.
    span: Option<Range<i64>>,
}

impl MediaSource for FilePart {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length())
    }
}

impl Packets {
    /// None for a file that symphonia does not know how to read.
    pub fn seekable(path: &Path, file: File) -> Option<Self> {
        Self::open(path, Box::new(file))
    }

    /// An Ogg file states the time at which it ends, which for a saved broadcast is not its length.
    pub fn ogg_link(path: &Path, link: FilePart) -> Option<Self> {
        Some(Self { stated: None, ..Self::open(path, Box::new(link))? })
    }

    pub fn streamed(path: &Path, bytes: impl Read + Send + Sync + 'static) -> Option<Self> {
        Self::open(path, Box::new(ReadOnlySource::new(bytes)))
    }

    pub fn untagged(path: &Path, Untagged { bytes, ending }: Untagged) -> Option<Self> {
        Some(Self { ending: Some(ending), ..Self::streamed(path, bytes)? })
    }

    fn open(path: &Path, source: Box<dyn MediaSource>) -> Option<Self> {
        let stream = MediaSourceStream::new(source, Default::default());
        let probe = symphonia::default::get_probe();
        let format = probe.probe(&Hint::new(), stream, Default::default(), Default::default()).ok()?;
        let track = format.default_track(TrackType::Audio)?;
        let parameters = track.codec_params.as_ref()?.audio()?;
        let decoder = symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default()).ok()?;
        let forgiven = if parameters.codec == CODEC_ID_MP3 { 3 } else { 0 };
        let stated = track.num_frames;
        let track = track.id;
        Some(Self {
            path: path.to_owned(),
            format,
            decoder,
            track,
            stated,
            decoded: 0,
            forgiven,
            ending: Default::default(),
            last: Default::default(),
            span: Default::default(),
        })
    }

    /// Decodes the next run into `pcm`. False at the end.
    pub fn read(&mut self, pcm: &mut Pcm) -> Result<bool> {
        loop {
            let mut packet = match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track => packet,
                Ok(Some(_)) => continue,
                Ok(None) => return self.finish(),
                Err(Fault::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => return self.finish(),
                Err(Fault::IoError(error)) => return Err(Error::io("read", &self.path, &error)),
                Err(_) => return Err(damaged(&self.path, "part of its sound cannot be read")),
            };
            // MP3s that were joined end to end run on past the length that the first states.
            if self.decoder.codec_params().codec == CODEC_ID_MP3
                && self.stated.is_some_and(|stated| packet.pts.get() > (stated + MP3_SLIP) as i64)
            {
                packet.trim_end = Duration::ZERO;
            }
            match self.decoder.decode(&packet) {
                Ok(sound) => {
                    let channels = sound.spec().channels();
                    pcm.rate = sound.spec().rate();
                    pcm.channels = channels.count();
                    pcm.speakers = if let Channels::Positioned(speakers) = channels { speakers.bits() } else { 0 };
                    sound.copy_to_vec_interleaved(&mut pcm.samples);
                    self.decoded += sound.frames() as u64;
                    let start = packet.pts.get();
                    self.span.get_or_insert(start..start).end = start + sound.frames() as i64;
                    self.last = packet.data;
                    return Ok(true);
                }
                Err(_) if self.forgiven > 0 => self.forgiven -= 1,
                Err(_) => return Err(damaged(&self.path, "part of its sound cannot be decoded")),
            }
        }
    }

    fn finish(&self) -> Result<bool> {
        let stated = self.stated.unwrap_or(0);
        let rest = self.ending.as_ref().and_then(|ending| ending.after(&self.last));
        let codec = self.decoder.codec_params().codec;
        // With no length to go by, a cut shows as the start of a frame that has no end.
        let stops_in_a_frame = match codec {
            CODEC_ID_FLAC => matches!(rest, None | Some([0xff, ..])),
            _ => matches!(rest, Some([0xff] | [0xff, 0xe0..=0xfb, ..])),
        };
        if stated == 0 && stops_in_a_frame && self.ending.as_ref().is_some_and(|ending| !ending.is_tagged) {
            return Err(damaged(&self.path, "it ends in the middle of its sound"));
        }
        let has_no_hole = self.span.as_ref().is_some_and(|span| span.start.abs_diff(span.end) == self.decoded);
        let cut_short = match codec {
            // Editors that trim without encoding again leave the old length in the header.
            CODEC_ID_FLAC => self.decoded < stated && !(has_no_hole && rest.is_some_and(<[u8]>::is_empty)),
            _ => is_cut_short(self.decoded, stated, MP3_SLIP),
        };
        if cut_short {
            let percent = u128::from(self.decoded) * 100 / u128::from(stated);
            return Err(damaged(&self.path, format_args!("only {percent}% of its sound is there")));
        }
        Ok(false)
    }
}
