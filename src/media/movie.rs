//! Writes a WebM, a MOV or a silent clip: pictures that are encoded already, sound that it encodes, text and chapters.

use std::ops::Range;
use std::path::Path;

use ffmpeg_next::codec::{Id, Parameters};
use ffmpeg_next::format::context::Output;
use ffmpeg_next::{Dictionary, Error as Fault, Frame, Rational, encoder, ffi, format, packet};

use super::audio_out::{SoundFormat, SoundFrames};
use super::packet::{encoding_failed, is_ready, write_failed};
use super::picture_encoder::PictureEncoder;
use super::{Packet, h264, mux, timed_text};
use crate::base::report::Result;
use crate::base::units::{Fps, Frames, SAMPLE_RATE};
use crate::model::locale::Locale;
use crate::model::timeline::Chapter;
use crate::model::words::emphasis::EmphasisedText;

const PICTURE: usize = 0;
const SOUND: usize = 1;
const FIRST_TEXT: usize = 2;

const SAMPLE: Rational = Rational(1, SAMPLE_RATE as i32);

/// What a file's pictures are, which also decides its container and its sound.
pub struct PictureTrack {
    parameters: Parameters,
    /// The length of a frame.
    frame: Rational,
}

impl PictureTrack {
    pub fn of(encoder: &PictureEncoder) -> Self {
        Self { parameters: Parameters::from(&encoder.raw), frame: encoder.raw.time_base() }
    }

    pub fn h264(format: &h264::Format) -> Result<Self> {
        let encoder = h264::Encoder::open(format, h264::Material::default())?;
        Ok(Self { parameters: Parameters::from(&encoder.raw), frame: frame_length(format.fps) })
    }
}

fn frame_length(fps: Fps) -> Rational {
    Rational(fps.denominator() as i32, fps.numerator() as i32)
}

/// Give it pictures, sound and text in order of time. The file is complete only after [`finish`](Self::finish).
pub struct MovieWriter<'a> {
    output: Output,
    /// The name that errors give, which is not the temporary one.
    shown: &'a Path,
    codec: Id,
    frame: Rational,
    pictures: i64,
    sound: Option<(encoder::audio::Encoder, SoundFrames)>,
    /// Where each text track has got to.
    text_ends: Vec<Frames>,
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
        let sound = if picture.parameters.id() == Id::VP9 { SoundFormat::Opus } else { SoundFormat::Pcm };
        Self::open(path, shown, picture, Some(sound), languages, chapters)
    }

    /// A file of pictures alone.
    pub fn silent(path: &Path, shown: &'a Path, picture: &PictureTrack) -> Result<Self> {
        Self::open(path, shown, picture, None, &[], &[])
    }

    fn open(
        path: &Path,
        shown: &'a Path,
        picture: &PictureTrack,
        sound: Option<SoundFormat>,
        languages: &[Option<Locale>],
        chapters: &[Chapter],
    ) -> Result<Self> {
        let codec = picture.parameters.id();
        let container = match codec {
            Id::VP9 => c"webm",
            Id::PRORES => c"mov",
            _ => c"mp4",
        };
        let sound = sound.map(SoundFormat::open_stereo).transpose()?;
        let frame = picture.frame;
        let start = || {
            let mut output = mux::open(path, container)?;
            let mut stream = output.add_stream(encoder::find(Id::None))?;
            stream.set_parameters(picture.parameters.clone());
            stream.set_time_base(frame);
            stream.set_avg_frame_rate(frame.invert());
            if let Some((encoder, _)) = &sound {
                output.add_stream_with(encoder)?.set_time_base(SAMPLE);
            }
            for (index, language) in languages.iter().enumerate() {
                add_text_track(&mut output, codec, frame)?;
                let code = if codec == Id::VP9 { Locale::library_code } else { quicktime_code };
                timed_text::label(&mut output, language.as_ref(), code, index == 0);
            }
            for (id, chapter) in (1..).zip(chapters) {
                let title = chapter.title.replace('\0', "");
                output.add_chapter(id, frame, chapter.start.0 as i64, chapter.end.0 as i64, title)?;
            }
            output.write_header_with(Dictionary::from_iter([("fflags", "+bitexact")]))?;
            Ok(output)
        };
        let output = start().map_err(|fault| write_failed(shown, fault))?;
        Ok(Self { output, shown, codec, frame, pictures: 0, sound, text_ends: vec![Frames(0); languages.len()] })
    }

    /// The next picture in decoding order, from a segment that starts at `start`.
    pub fn picture(&mut self, packet: &Packet, start: Frames) -> Result<()> {
        let reordering = if self.codec == Id::H264 { h264::REORDERING } else { 0 };
        let mut raw = ffmpeg_next::Packet::copy(&packet.data);
        raw.set_pts(Some(packet.time + start.0 as i64));
        raw.set_dts(Some(self.pictures - reordering));
        raw.set_duration(1);
        if packet.is_key {
            raw.set_flags(packet::Flags::KEY);
        }
        self.pictures += 1;
        self.write(PICTURE, self.frame, raw)
    }

    /// Interleaved stereo.
    pub fn sound(&mut self, samples: &[f32]) -> Result<()> {
        let frames = self.sound.as_mut().map(|(_, frames)| frames.push(samples));
        for frame in frames.unwrap_or_default() {
            self.encode_sound(Some(&frame))?;
        }
        Ok(())
    }

    /// In a WebM, `text` is that of a WebVTT cue, with its emphasis as tags.
    pub fn text(&mut self, track: usize, frames: Range<Frames>, text: &EmphasisedText) -> Result<()> {
        let data = if self.codec == Id::VP9 {
            text.text.as_bytes().to_vec()
        } else {
            // A sample shows until the next one, so a gap needs its own.
            if self.text_ends[track] < frames.start {
                self.text(track, self.text_ends[track]..frames.start, &EmphasisedText::default())?;
            }
            timed_text::sample(text)
        };
        self.text_ends[track] = frames.end;
        let mut raw = ffmpeg_next::Packet::copy(&data);
        raw.set_pts(Some(frames.start.0 as i64));
        raw.set_dts(raw.pts());
        raw.set_duration((frames.end - frames.start).0 as i64);
        raw.set_flags(packet::Flags::KEY);
        self.write(FIRST_TEXT + track, self.frame, raw)
    }

    pub fn finish(mut self) -> Result<()> {
        if let Some(frame) = self.sound.as_mut().and_then(|(_, frames)| frames.rest()) {
            self.encode_sound(Some(&frame))?;
        }
        self.encode_sound(None)?;
        self.output.write_trailer().map_err(|fault| write_failed(self.shown, fault))
    }

    /// `None` ends the sound. Opus's last packet says how much of it is padding, which makes the length exact.
    fn encode_sound(&mut self, frame: Option<&Frame>) -> Result<()> {
        let Some((encoder, _)) = &mut self.sound else { return Ok(()) };
        match frame {
            Some(frame) => encoder.send_frame(frame),
            None => encoder.send_eof(),
        }
        .map_err(encoding_failed)?;
        // In a WebM, Opus's run-up starts at time 0. Before FFmpeg 6 the muxer would get it there by moving the
        // picture too, which would then be late.
        // SAFETY: the encoder is open.
        let run_up = if format::version() >> 16 < 60 { unsafe { (*encoder.as_ptr()).initial_padding } } else { 0 };
        let mut packets = Vec::new();
        let mut packet = ffmpeg_next::Packet::empty();
        while is_ready(encoder.receive_packet(&mut packet)).map_err(encoding_failed)? {
            packet.set_pts(packet.pts().map(|time| time + i64::from(run_up)));
            packet.set_dts(packet.pts());
            packets.push(std::mem::replace(&mut packet, ffmpeg_next::Packet::empty()));
        }
        packets.into_iter().try_for_each(|packet| self.write(SOUND, SAMPLE, packet))
    }

    fn write(&mut self, track: usize, unit: Rational, mut packet: ffmpeg_next::Packet) -> Result<()> {
        packet.set_stream(track);
        packet.rescale_ts(unit, self.output.stream(track).map_or(unit, |stream| stream.time_base()));
        // Browsers want a WebM's blocks in strict order. To sort ProRes, FFmpeg would hold ten seconds of it in memory.
        let written = match self.codec {
            Id::VP9 => packet.write_interleaved(&mut self.output),
            _ => packet.write(&mut self.output).map(drop),
        };
        written.map_err(|fault| write_failed(self.shown, fault))
    }
}

/// A MOV has a short list of languages, which FFmpeg spells as libraries do, but for French.
fn quicktime_code(language: &Locale) -> &str {
    if language.code() == "fra" { "fra" } else { language.library_code() }
}

/// WebVTT beside VP9, and 3GPP timed text beside ProRes.
fn add_text_track(output: &mut Output, picture: Id, unit: Rational) -> Result<(), Fault> {
    if picture == Id::VP9 {
        output.add_stream(encoder::find(Id::None))?.set_time_base(unit);
    } else {
        timed_text::add_track(output, unit)?;
    }
    let last = output.nb_streams() as usize - 1;
    let mut stream = output.stream_mut(last).ok_or(Fault::StreamNotFound)?;
    // SAFETY: the stream and its parameters belong to the output, whose header has not been written.
    unsafe {
        let stream = &mut *stream.as_mut_ptr();
        let parameters = &mut *stream.codecpar;
        parameters.codec_type = ffi::AVMediaType::AVMEDIA_TYPE_SUBTITLE;
        if picture == Id::VP9 {
            parameters.codec_id = Id::WEBVTT.into();
        } else {
            // In a MOV, FFmpeg would label it as QuickTime's older text, whose header differs.
            parameters.codec_tag = u32::from_le_bytes(*b"tx3g");
        }
    }
    Ok(())
}
