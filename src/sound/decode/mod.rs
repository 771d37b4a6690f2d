//! Any sound asset as a stream of mono or stereo samples, at the asset's own rate.

mod downmix;
mod framing;
mod packets;

use std::io::{Read, Seek};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use self::packets::Packets;
use crate::base::report::{Error, Result};
use crate::base::units::SAMPLE_RATE;
use crate::media::audible_track;
use crate::media::audio_in::{Pcm, SoundTrack};
use crate::media::input::{damaged, local_file};
use crate::media::truncation::check_quicktime;
use crate::model::asset::{Asset, Drawing};

const RATES: RangeInclusive<u32> = 4_000..=384_000;

/// Some programs write floating-point samples on the scale of integers, but none goes past this.
const LOUDEST: f32 = 1e10;

/// Makes a stand-in's voice, in mono at 48 kHz, from a character's name and state.
pub type Synthesiser = fn(&str, &str) -> Vec<f32>;

enum Source {
    Symphonia(Packets),
    Ffmpeg(Box<SoundTrack>),
    Drawn(Vec<f32>),
}

pub struct Decoder {
    pub rate: u32,
    /// 1 or 2.
    pub channels: usize,
    path: PathBuf,
    source: Source,
    /// Read, and not yet handed on.
    ahead: Pcm,
    folded: Vec<f32>,
}

impl Decoder {
    pub fn open(assets: &Path, asset: &Asset, synthesise: Synthesiser) -> Result<Self> {
        let path = assets.join(asset.as_str());
        match asset.drawing() {
            Some(Drawing::Voice { name, state }) => Self::new(path, Source::Drawn(synthesise(&name, &state))),
            Some(_) => Err(Error::new(format!("`{asset}` is a picture, not a sound"))),
            None => Self::of_file(&path),
        }
    }

    pub fn of_file(path: &Path) -> Result<Self> {
        Self::new(path.to_owned(), Source::open(path)?)
    }

    fn new(path: PathBuf, source: Source) -> Result<Self> {
        let mut decoder = Self { rate: SAMPLE_RATE, channels: 1, path, source, ahead: Pcm::default(), folded: vec![] };
        if decoder.read_ahead()? {
            decoder.rate = decoder.ahead.rate;
            decoder.channels = decoder.ahead.channels.min(2);
        }
        if !RATES.contains(&decoder.rate) {
            let message = format!("`{}` has a sample rate of {} Hz", decoder.path.display(), decoder.rate);
            return Err(Error::new(message).help("export it again at a rate from 4 to 384 kHz"));
        }
        Ok(decoder)
    }

    /// The sound track that is read, counted from 1, where the file's main one is silent.
    pub fn other_track(&self) -> Option<usize> {
        if let Source::Ffmpeg(track) = &self.source { track.other_track } else { None }
    }

    /// The next run of interleaved samples, until the end.
    pub fn read(&mut self) -> Result<Option<&[f32]>> {
        if !self.read_ahead()? {
            return Ok(None);
        }
        if self.ahead.rate != self.rate {
            let message = format!("`{}` changes its sample rate part of the way through", self.path.display());
            return Err(Error::new(message).help("export it again as one recording"));
        }
        if !self.ahead.samples.iter().fold(true, |sane, sample| sane & (sample.abs() < LOUDEST)) {
            return Err(damaged(&self.path, "some of its samples are not numbers"));
        }
        if self.ahead.channels == self.channels {
            std::mem::swap(&mut self.folded, &mut self.ahead.samples);
        } else {
            downmix::fold(&self.ahead, self.channels, &mut self.folded);
        }
        self.ahead.samples.clear();
        Ok(Some(&self.folded))
    }

    fn read_ahead(&mut self) -> Result<bool> {
        while self.ahead.samples.is_empty() {
            if !self.source.read(&mut self.ahead)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Source {
    /// Chooses a decoder by the file's first bytes, since names are often wrong.
    fn open(path: &Path) -> Result<Self> {
        let unreadable = |error| Error::io("read", path, &error);
        let mut file = local_file(path)?;
        let mut head = Vec::new();
        file.by_ref().take(12).read_to_end(&mut head).and_then(|_| file.rewind()).map_err(unreadable)?;
        let packets = match head[..] {
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'A', b'V', b'E'] => {
                Packets::streamed(path, framing::mended_wav(path, file)?)
            }
            [b'O', b'g', b'g', b'S', ..] => {
                framing::check_ogg(path, &mut file)?;
                Packets::seekable(path, file)
            }
            [b'F', b'O', b'R', b'M', ..] => Packets::seekable(path, file),
            [_, _, _, _, b'f', b't', b'y', b'p', ..] => check_quicktime(path).map(|()| None)?,
            // Given a file that it can seek in, symphonia guesses an MP3's length, and a guess is no proof of a cut.
            _ => framing::untagged(file).map_err(unreadable)?.and_then(|frames| Packets::untagged(path, frames)),
        };
        Ok(match packets {
            Some(packets) => Self::Symphonia(packets),
            None => Self::Ffmpeg(Box::new(audible_track::open(path)?)),
        })
    }

    fn read(&mut self, pcm: &mut Pcm) -> Result<bool> {
        match self {
            Self::Symphonia(packets) => packets.read(pcm),
            Self::Ffmpeg(track) => track.read(pcm),
            Self::Drawn(samples) => {
                *pcm = Pcm { rate: SAMPLE_RATE, channels: 1, speakers: 0, samples: std::mem::take(samples) };
                Ok(!pcm.samples.is_empty())
            }
        }
    }
}
