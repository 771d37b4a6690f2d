//! The sound that stays with a clip: exactly that of its frames, and never more than a moment of it in memory.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::scratch::ScratchDir;
use super::sound::{self, FADE};
use crate::base::report::{Error, Report, Result};
use crate::base::units::{SAMPLE_RATE, Samples, clock};
use crate::media::audio_out::{SoundFormat, SoundWriter};
use crate::media::transcode::{Container, join, sound_delay};
use crate::sound::SoundFile;

const LONGEST_TAKE: Duration = Duration::from_secs(3600);

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// It is played from end to end.
    Cutaway,
    /// Stretches of it are played beside the same frames, so its codec must add no sample and drop none.
    Voice,
}

pub struct ClipSound {
    file: PathBuf,
    container: Container,
}

impl ClipSound {
    /// `span` counts from the first frame of `source`. Where the recording has no sound in it, there is silence.
    pub fn write(
        source: &Path,
        span: Range<Samples>,
        purpose: Purpose,
        scratch: &ScratchDir,
        report: &mut Report,
    ) -> Result<Self> {
        let length = span.end - span.start;
        if purpose == Purpose::Voice && length.duration() > LONGEST_TAKE {
            let message =
                format!("`{}` lasts {}, and a take's limit is an hour", source.display(), clock(length.duration()));
            return Err(Error::new(message).help("keep a few minutes of it with `--from` and `--to`"));
        }
        let recorded = SoundFile::study(source)?;
        sound::remark_on(&recorded.whole, source, report);
        let (format, container) = match purpose {
            Purpose::Cutaway => (SoundFormat::Opus, Container::Webm),
            Purpose::Voice => (SoundFormat::Flac, Container::Matroska),
        };
        let file = scratch.path(&format!("sound.{}", format.extension()));
        let mut track = Track {
            writer: SoundWriter::create(&file, recorded.channels, format)?,
            channels: recorded.channels,
            gain: 1.0 / recorded.whole.peak.max(1.0),
            fade: if purpose == Purpose::Cutaway { FADE } else { Samples(0) },
            written: Samples(0),
            length,
        };

        let delay = sound_delay(source, recorded.whole.other_track)? * f64::from(SAMPLE_RATE);
        let late = Samples(delay.max(0.0).round() as u64);
        let early = Samples((-delay).max(0.0).round() as u64);
        track.pad_to((late - span.start).min(length))?;
        let wanted = span.start + early - late..span.end + early - late;
        recorded.stream(wanted, |samples| track.push(samples))?;
        track.pad_to(length)?;
        track.writer.finish()?;
        Ok(Self { file, container })
    }

    pub fn join_to(self, clip: &Path, scratch: &ScratchDir) -> Result<PathBuf> {
        let path = scratch.path(&format!("both.{}", self.container.extension()));
        join(clip, &self.file, &path, self.container)?;
        Ok(path)
    }
}

/// A sound of a known length that is being written.
struct Track {
    writer: SoundWriter,
    channels: usize,
    /// Turns down a sound that passes full scale.
    gain: f32,
    fade: Samples,
    written: Samples,
    length: Samples,
}

impl Track {
    fn push(&mut self, interleaved: &[f32]) -> Result<()> {
        let mut samples = interleaved.to_vec();
        for instant in samples.chunks_mut(self.channels) {
            let from_an_end = self.written.min(self.length - self.written - Samples(1));
            let faded = if from_an_end < self.fade { from_an_end.0 as f32 / self.fade.0 as f32 } else { 1.0 };
            for sample in instant {
                *sample *= self.gain * faded;
            }
            self.written += Samples(1);
        }
        self.writer.push(&samples)
    }

    fn pad_to(&mut self, end: Samples) -> Result<()> {
        while self.written < end {
            let run = (end - self.written).0.min(SAMPLE_RATE.into());
            self.push(&vec![0.0; run as usize * self.channels])?;
        }
        Ok(())
    }
}
