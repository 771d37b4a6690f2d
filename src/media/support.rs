//! What the installed FFmpeg can do.

use ffmpeg_next::{decoder, encoder, ffi, filter};

#[derive(Clone, Copy)]
pub enum Part {
    Decoder,
    Encoder,
    Filter,
}

pub fn has(part: Part, name: &str) -> bool {
    super::input::init();
    match part {
        Part::Decoder => decoder::find_by_name(name).is_some(),
        Part::Encoder => encoder::find_by_name(name).is_some(),
        Part::Filter => filter::find(name).is_some(),
    }
}

/// The version of the libraries in use.
pub fn version() -> String {
    // SAFETY: it returns a static string.
    unsafe { std::ffi::CStr::from_ptr(ffi::av_version_info()) }.to_string_lossy().into_owned()
}
