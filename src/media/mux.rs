//! Writes packets that are already encoded into an MP4, a MOV or a WebM.

use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

use ffmpeg_next::codec::{Id, Parameters};
use ffmpeg_next::format::context::Output;
use ffmpeg_next::{Dictionary, Rational, encoder};

use super::container::Container;
use super::packet::write_failed;
use super::picture_encoder::PictureEncoder;
use super::{Packet, aac, h264, timed_text};
use crate::base::locked;
use crate::base::report::Result;
use crate::base::units::{Frames, SAMPLE_RATE};
use crate::model::locale::Locale;
use crate::model::timeline::Chapter;
use crate::model::words::emphasis::EmphasisedText;

const PICTURE: usize = 0;
const SOUND: usize = 1;
const FIRST_TEXT: usize = 2;

const SAMPLE: Rational = Rational(1, SAMPLE_RATE as i32);

/// What a file's pictures are, which also decides its container.
pub struct PictureTrack {
    parameters: Parameters,
    /// The length of a frame.
    frame: Rational,
}

impl PictureTrack {
    pub fn of(encoder: &PictureEncoder) -> Self {
        Self { parameters: Parameters::from(&encoder.raw), frame: encoder.raw.time_base() }
    }

    /// Opens an encoder that is given no frame, for the parameters that all its kind share.
    pub fn h264(format: &h264::Format) -> Result<Self> {
        // A season joins many episodes at once, and a graphics card opens only a few encoders.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = locked(&ONE_AT_A_TIME);
        let encoder = h264::Encoder::open(format, h264::Material::default())?;
        let frame = Rational(format.fps.denominator() as i32, format.fps.numerator() as i32);
        Ok(Self { parameters: Parameters::from(&encoder.raw), frame })
    }

    pub(super) fn container(&self) -> Container {
        Container::for_picture(self.parameters.id())
    }
}

/// Give it packets in order of time. The file is complete only after [`finish`](Self::finish).
pub struct Muxer<'a> {
    output: Output,
    /// The name that errors give, which is not the temporary one.
    shown: &'a Path,
    container: Container,
    frame: Rational,
    /// Pictures written, and where each text track has got to.
    pictures: i64,
    text_ends: Vec<Frames>,
}

impl<'a> Muxer<'a> {
    /// An MP4 of H.264 and AAC, with a text track for each of `languages`.
    pub fn create(
        path: &Path,
        shown: &'a Path,
        format: &h264::Format,
        languages: &[Option<Locale>],
        chapters: &[Chapter],
    ) -> Result<Self> {
        let sound = aac::Encoder::open()?;
        Self::open(path, shown, &PictureTrack::h264(format)?, Some(&sound.raw), languages, chapters)
    }

    /// A file of pictures alone.
    pub fn silent(path: &Path, shown: &'a Path, picture: &PictureTrack) -> Result<Self> {
        Self::open(path, shown, picture, None, &[], &[])
    }

    pub(super) fn open(
        path: &Path,
        shown: &'a Path,
        picture: &PictureTrack,
        sound: Option<&encoder::audio::Encoder>,
        languages: &[Option<Locale>],
        chapters: &[Chapter],
    ) -> Result<Self> {
        let container = picture.container();
        let frame = picture.frame;
        let start = || {
            let mut output = container.open(path)?;
            let mut stream = output.add_stream(encoder::find(Id::None))?;
            stream.set_parameters(picture.parameters.clone());
            stream.set_time_base(frame);
            stream.set_avg_frame_rate(frame.invert());
            if let Some(sound) = sound {
                output.add_stream_with(sound)?.set_time_base(SAMPLE);
            }
            for (index, language) in languages.iter().enumerate() {
                container.add_text_track(&mut output, frame, language.as_ref(), index == 0)?;
            }
            for (id, chapter) in (1..).zip(chapters) {
                let title = chapter.title.replace('\0', "");
                output.add_chapter(id, frame, chapter.start.0 as i64, chapter.end.0 as i64, title)?;
            }
            let mut options = Dictionary::from_iter([("fflags", "+bitexact")]);
            if container == Container::Mp4 {
                options.set("movflags", "+faststart");
            }
            output.write_header_with(options)?;
            Ok(output)
        };
        let output = start().map_err(|fault| write_failed(shown, fault))?;
        Ok(Self { output, shown, container, frame, pictures: 0, text_ends: vec![Frames(0); languages.len()] })
    }

    /// The next picture in decoding order, from a segment that starts at `start`.
    pub fn picture(&mut self, packet: &Packet, start: Frames) -> Result<()> {
        // Counted here, since an encoder's own decoding times differ for a segment of only a frame or two.
        let decoded = self.pictures - if self.container == Container::Mp4 { h264::REORDERING } else { 0 };
        self.pictures += 1;
        let mut raw = raw_packet(packet);
        raw.set_pts(Some(packet.time + start.0 as i64));
        raw.set_dts(Some(decoded));
        raw.set_duration(1);
        self.write(PICTURE, self.frame, raw)
    }

    pub fn sound(&mut self, packet: &Packet) -> Result<()> {
        self.raw_sound(raw_packet(packet))
    }

    /// Keeps what the encoder attached to the packet.
    pub(super) fn raw_sound(&mut self, packet: ffmpeg_next::Packet) -> Result<()> {
        self.write(SOUND, SAMPLE, packet)
    }

    /// In a WebM, `text` is that of a WebVTT cue, with its emphasis as tags.
    pub fn text(&mut self, track: usize, frames: Range<Frames>, text: &EmphasisedText) -> Result<()> {
        let data = if self.container == Container::WebM {
            text.text.as_bytes().to_vec()
        } else {
            // A sample shows until the next one, so a gap needs its own.
            if self.text_ends[track] < frames.start {
                self.text(track, self.text_ends[track]..frames.start, &EmphasisedText::default())?;
            }
            timed_text::sample(text)
        };
        self.text_ends[track] = frames.end;
        let time = frames.start.0 as i64;
        let length = (frames.end - frames.start).0 as i64;
        self.write(FIRST_TEXT + track, self.frame, raw_packet(&Packet { time, length, is_key: true, data }))
    }

    fn write(&mut self, track: usize, unit: Rational, mut packet: ffmpeg_next::Packet) -> Result<()> {
        packet.set_stream(track);
        packet.rescale_ts(unit, self.output.stream(track).map_or(unit, |stream| stream.time_base()));
        // Browsers want a WebM's blocks in strict order. To sort ProRes, FFmpeg would hold ten seconds of it in memory.
        let written = match self.container {
            Container::WebM => packet.write_interleaved(&mut self.output),
            Container::Mp4 | Container::Mov => packet.write(&mut self.output).map(drop),
        };
        written.map_err(|fault| write_failed(self.shown, fault))
    }

    pub fn finish(mut self) -> Result<()> {
        self.output.write_trailer().map_err(|fault| write_failed(self.shown, fault))
    }
}

fn raw_packet(packet: &Packet) -> ffmpeg_next::Packet {
    let mut raw = ffmpeg_next::Packet::copy(&packet.data);
    raw.set_pts(Some(packet.time));
    raw.set_dts(Some(packet.time));
    raw.set_duration(packet.length);
    if packet.is_key {
        raw.set_flags(ffmpeg_next::packet::Flags::KEY);
    }
    raw
}
