//! A WebM or a MOV, whose sound is encoded as it is written.

use std::path::Path;

use ffmpeg_next::{Packet, encoder, format, frame};

use super::audio_out::{SoundFormat, SoundFrames};
use super::container::Container;
use super::mux::{Muxer, PictureTrack};
use super::packet::{encoding_failed, is_ready};
use crate::base::report::Result;
use crate::model::locale::Locale;
use crate::model::timeline::Chapter;

/// The version of libavformat in FFmpeg 6.
const FFMPEG_6: u32 = 60 << 16;

/// The file is complete only after [`finish`](Self::finish).
pub struct MovieWriter<'a> {
    /// Takes the pictures and the text.
    pub muxer: Muxer<'a>,
    encoder: encoder::audio::Encoder,
    frames: SoundFrames,
}

impl<'a> MovieWriter<'a> {
    /// There is a text track for each of `languages`.
    pub fn create(
        path: &Path,
        shown: &'a Path,
        picture: &PictureTrack,
        languages: &[Option<Locale>],
        chapters: &[Chapter],
    ) -> Result<Self> {
        let sound = if picture.container() == Container::WebM { SoundFormat::Opus } else { SoundFormat::Pcm };
        let (encoder, frames) = sound.open_stereo()?;
        let muxer = Muxer::open(path, shown, picture, Some(&encoder), languages, chapters)?;
        Ok(Self { muxer, encoder, frames })
    }

    /// Interleaved stereo.
    pub fn sound(&mut self, samples: &[f32]) -> Result<()> {
        self.frames.push(samples).iter().try_for_each(|frame| self.encode(frame))
    }

    pub fn finish(mut self) -> Result<()> {
        if let Some(frame) = self.frames.rest() {
            self.encode(&frame)?;
        }
        self.encoder.send_eof().map_err(encoding_failed)?;
        self.drain()?;
        self.muxer.finish()
    }

    fn encode(&mut self, frame: &frame::Audio) -> Result<()> {
        self.encoder.send_frame(frame).map_err(encoding_failed)?;
        self.drain()
    }

    /// Opus's last packet says how much of it is padding, which makes the length exact.
    fn drain(&mut self) -> Result<()> {
        // In a WebM, Opus's run-up starts at time 0. Before FFmpeg 6 the muxer would get it there by moving the
        // picture too, which would then be late.
        // SAFETY: the encoder is open.
        let run_up = unsafe { (*self.encoder.as_ptr()).initial_padding };
        let shift = if format::version() < FFMPEG_6 { i64::from(run_up) } else { 0 };
        let mut packet = Packet::empty();
        while is_ready(self.encoder.receive_packet(&mut packet)).map_err(encoding_failed)? {
            packet.set_pts(packet.pts().map(|time| time + shift));
            packet.set_dts(packet.pts());
            self.muxer.raw_sound(std::mem::replace(&mut packet, Packet::empty()))?;
        }
        Ok(())
    }
}
