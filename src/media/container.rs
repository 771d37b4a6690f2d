//! How MP4, MOV and WebM differ in opening a file and in holding text.

use std::ffi::CString;
use std::path::Path;
use std::ptr;

use ffmpeg_next::codec::Id;
use ffmpeg_next::format::context::Output;
use ffmpeg_next::{Error as Fault, Rational, encoder, ffi};

use super::timed_text;
use crate::model::locale::Locale;

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Mp4,
    Mov,
    WebM,
}

impl Container {
    pub fn for_picture(codec: Id) -> Self {
        match codec {
            Id::VP9 => Self::WebM,
            Id::PRORES => Self::Mov,
            _ => Self::Mp4,
        }
    }

    /// With `file:` in front, nothing in the name can be taken for a protocol.
    pub fn open(self, path: &Path) -> Result<Output, Fault> {
        let name = match self {
            Self::Mp4 => c"mp4",
            Self::Mov => c"mov",
            Self::WebM => c"webm",
        };
        let url =
            CString::new([b"file:", path.as_os_str().as_encoded_bytes()].concat()).map_err(|_| Fault::InvalidData)?;
        let mut context = ptr::null_mut();
        // SAFETY: `Output` owns the context from when it exists, and closes its file, if any, when dropped.
        unsafe {
            match ffi::avformat_alloc_output_context2(&mut context, ptr::null_mut(), name.as_ptr(), url.as_ptr()) {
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

    /// WebVTT in a WebM, and 3GPP timed text in the others. A player starts with the `first`.
    pub fn add_text_track(
        self,
        output: &mut Output,
        unit: Rational,
        language: Option<&Locale>,
        first: bool,
    ) -> Result<(), Fault> {
        match self {
            Self::WebM => output.add_stream(encoder::find(Id::None))?.set_time_base(unit),
            Self::Mp4 | Self::Mov => timed_text::add_track(output, unit)?,
        }
        let last = output.nb_streams() as usize - 1;
        let mut stream = output.stream_mut(last).ok_or(Fault::StreamNotFound)?;
        // SAFETY: the stream and its parameters belong to the output, whose header has not been written.
        let parameters = unsafe { &mut *(*stream.as_mut_ptr()).codecpar };
        parameters.codec_type = ffi::AVMediaType::AVMEDIA_TYPE_SUBTITLE;
        match self {
            Self::Mp4 => {}
            // FFmpeg would label it as QuickTime's older text, whose header differs.
            Self::Mov => parameters.codec_tag = u32::from_le_bytes(*b"tx3g"),
            Self::WebM => parameters.codec_id = Id::WEBVTT.into(),
        }
        let code = match self {
            Self::Mp4 => Locale::code,
            Self::Mov => quicktime_code,
            Self::WebM => Locale::library_code,
        };
        timed_text::label(output, language, code, first);
        Ok(())
    }
}

/// A MOV has a short list of languages, which FFmpeg spells as libraries do, but for French.
fn quicktime_code(language: &Locale) -> &str {
    if language.code() == "fra" { "fra" } else { language.library_code() }
}
