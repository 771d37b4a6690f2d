//! Writes packets that are already encoded into an MP4.

use std::ffi::{CStr, CString};
use std::ops::Range;
use std::path::Path;
use std::ptr;
use std::sync::Mutex;

use ffmpeg_next::format::context::Output;
use ffmpeg_next::{Dictionary, Error as Fault, Rational, ffi};

use super::packet::write_failed;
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

/// Packets are written as they come, so give them in order of time.
pub struct Muxer<'a> {
    output: Output,
    /// The name that errors give, which is not the temporary one.
    shown: &'a Path,
    frame: Rational,
    /// Pictures written, and where each text track has got to.
    pictures: i64,
    text_ends: Vec<Frames>,
}

impl<'a> Muxer<'a> {
    /// There is a text track for each of `languages`.
    pub fn create(
        path: &Path,
        shown: &'a Path,
        format: &h264::Format,
        languages: &[Option<Locale>],
        chapters: &[Chapter],
    ) -> Result<Self> {
        // A season joins many episodes at once, and a graphics card opens only a few encoders.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = locked(&ONE_AT_A_TIME);
        // Encoders that are given no frame, for the parameters that all their kind share.
        let picture = h264::Encoder::open(format, h264::Material::default())?;
        let sound = aac::Encoder::open()?;
        let frame = Rational(format.fps.denominator() as i32, format.fps.numerator() as i32);
        let start = || {
            let mut output = open(path, c"mp4")?;
            let mut stream = output.add_stream_with(&picture.raw)?;
            stream.set_time_base(frame);
            stream.set_avg_frame_rate(frame.invert());
            output.add_stream_with(&sound.raw)?.set_time_base((1, SAMPLE_RATE as i32));
            for (index, language) in languages.iter().enumerate() {
                timed_text::add_track(&mut output, frame)?;
                timed_text::label(&mut output, language.as_ref(), Locale::code, index == 0);
            }
            for (id, chapter) in (1..).zip(chapters) {
                output.add_chapter(
                    id,
                    frame,
                    chapter.start.0 as i64,
                    chapter.end.0 as i64,
                    chapter.title.replace('\0', ""),
                )?;
            }
            let mut options = Dictionary::new();
            options.set("movflags", "+faststart");
            options.set("fflags", "+bitexact");
            output.write_header_with(options)?;
            Ok(output)
        };
        Ok(Self {
            output: start().map_err(|fault| write_failed(shown, fault))?,
            shown,
            frame,
            pictures: 0,
            text_ends: vec![Frames(0); languages.len()],
        })
    }

    /// The next picture in decoding order, from a segment that starts at `start`.
    pub fn picture(&mut self, packet: &Packet, start: Frames) -> Result<()> {
        // Counted here, since an encoder's own decoding times differ for a segment of only a frame or two.
        let decoded = self.pictures - h264::REORDERING;
        self.pictures += 1;
        self.write(
            PICTURE,
            self.frame,
            &Packet { time: packet.time + start.0 as i64, length: 1, ..packet.clone() },
            decoded,
        )
    }

    pub fn sound(&mut self, packet: &Packet) -> Result<()> {
        self.write(SOUND, Rational(1, SAMPLE_RATE as i32), packet, packet.time)
    }

    pub fn text(&mut self, track: usize, frames: Range<Frames>, text: &EmphasisedText) -> Result<()> {
        if self.text_ends[track] < frames.start {
            self.text(track, self.text_ends[track]..frames.start, &EmphasisedText::default())?;
        }
        let data = timed_text::sample(text);
        self.text_ends[track] = frames.end;
        let time = frames.start.0 as i64;
        let length = (frames.end - frames.start).0 as i64;
        self.write(FIRST_TEXT + track, self.frame, &Packet { time, length, is_key: true, data }, time)
    }

    fn write(&mut self, track: usize, unit: Rational, packet: &Packet, decoded: i64) -> Result<()> {
        let mut raw = ffmpeg_next::Packet::copy(&packet.data);
        raw.set_stream(track);
        raw.set_pts(Some(packet.time));
        raw.set_dts(Some(decoded));
        raw.set_duration(packet.length);
        if packet.is_key {
            raw.set_flags(ffmpeg_next::packet::Flags::KEY);
        }
        raw.rescale_ts(unit, self.output.stream(track).map_or(unit, |stream| stream.time_base()));
        raw.write(&mut self.output).map(drop).map_err(|fault| write_failed(self.shown, fault))
    }

    pub fn finish(mut self) -> Result<()> {
        self.output.write_trailer().map_err(|fault| write_failed(self.shown, fault))
    }
}

/// With `file:` in front, nothing in the name can be taken for a protocol.
pub(super) fn open(path: &Path, container: &CStr) -> Result<Output, Fault> {
    let url = CString::new([b"file:", path.as_os_str().as_encoded_bytes()].concat()).map_err(|_| Fault::InvalidData)?;
    let mut context = ptr::null_mut();
    // SAFETY: `Output` owns the context from when it exists, and closes its file, if any, when dropped.
    unsafe {
        match ffi::avformat_alloc_output_context2(&mut context, ptr::null_mut(), container.as_ptr(), url.as_ptr()) {
            0.. => {}
            status => return Err(status.into()),
        }
        let output = Output::wrap(context);
        match ffi::avio_open(&mut (*context).pb, url.as_ptr(), ffi::AVIO_FLAG_WRITE) {
            0.. => Ok(output),
            status => Err(status.into()),
        }
    }
}
