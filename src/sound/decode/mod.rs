//! Any sound asset as a stream of mono or stereo samples, at the asset's own rate.

mod downmix;
mod framing;
mod ogg;
mod packets;
mod polarity;

use std::io::{Read, Seek};
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use self::packets::Packets;
use self::polarity::Polarity;
use super::resample::Resampler;
use crate::base::file_part::FilePart;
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
    Chain(Box<Chain>),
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
    polarity: Polarity,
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
        let mut decoder = Self {
            rate: SAMPLE_RATE,
            channels: 1,
            path,
            source,
            ahead: Pcm::default(),
            folded: Vec::new(),
            polarity: Polarity::default(),
        };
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
        if self.channels == 2 {
            self.polarity.hear(&self.folded);
        }
        Ok(Some(&self.folded))
    }

    /// Whether, in all that has been read, one channel is the other upside down. They would cancel on one speaker.
    pub fn has_opposed_channels(&self) -> bool {
        self.polarity.is_opposed()
    }

    /// When the run that was read last starts, in seconds, if the file is one that says.
    pub fn timestamp(&self) -> Option<f64> {
        if let Source::Ffmpeg(track) = &self.source { track.timestamp() } else { None }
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
                let links = ogg::links(path, &mut file)?;
                return match &links[..] {
                    [only] => Self::link(path, only.clone()),
                    _ => {
                        Ok(Self::Chain(Box::new(Chain { path: path.to_owned(), links: links.into_iter(), link: None })))
                    }
                };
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

    /// The recording that fills these `bytes` of an Ogg file.
    fn link(path: &Path, bytes: Range<u64>) -> Result<Self> {
        let part = || local_file(path).map(|file| FilePart::new(file, bytes.clone()));
        let is_whole_file = path.metadata().is_ok_and(|facts| bytes == (0..facts.len()));
        Ok(match Packets::ogg_link(path, part()?) {
            Some(packets) => Self::Symphonia(packets),
            None if is_whole_file => Self::Ffmpeg(Box::new(audible_track::open(path)?)),
            None => Self::Ffmpeg(Box::new(SoundTrack::open_part(path, part()?)?)),
        })
    }

    fn read(&mut self, pcm: &mut Pcm) -> Result<bool> {
        match self {
            Self::Symphonia(packets) => packets.read(pcm),
            Self::Ffmpeg(track) => track.read(pcm),
            Self::Chain(chain) => chain.read(pcm),
            Self::Drawn(samples) => {
                *pcm = Pcm { rate: SAMPLE_RATE, channels: 1, speakers: 0, samples: std::mem::take(samples) };
                Ok(!pcm.samples.is_empty())
            }
        }
    }
}

/// The links of a chained Ogg file, one after another. Each has a rate and channels of its own, so all are brought to
/// stereo at 48 kHz.
struct Chain {
    path: PathBuf,
    /// Those that have not been opened yet.
    links: std::vec::IntoIter<Range<u64>>,
    link: Option<(Decoder, Resampler)>,
}

impl Chain {
    fn read(&mut self, pcm: &mut Pcm) -> Result<bool> {
        let (mut decoder, mut resampler) = match self.link.take() {
            Some(link) => link,
            None => {
                let Some(bytes) = self.links.next() else { return Ok(false) };
                let decoder = Decoder::new(self.path.clone(), Source::link(&self.path, bytes)?)?;
                let resampler = Resampler::new(decoder.rate, decoder.channels);
                (decoder, resampler)
            }
        };
        let mut resampled = Pcm { rate: SAMPLE_RATE, channels: decoder.channels, ..Pcm::default() };
        match decoder.read()? {
            Some(samples) => {
                resampler.push(samples, &mut resampled.samples);
                self.link = Some((decoder, resampler));
            }
            None => resampler.finish(&mut resampled.samples),
        }
        *pcm = Pcm { rate: SAMPLE_RATE, channels: 2, ..Pcm::default() };
        downmix::fold(&resampled, 2, &mut pcm.samples);
        Ok(true)
    }
}
