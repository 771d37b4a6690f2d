//! What the installed FFmpeg can do.

use ffmpeg_next::codec::Id;
use ffmpeg_next::{Codec, encoder, ffi, filter};

use super::{transcode, video_decoder};

/// Something that the program asks of FFmpeg.
pub struct Need {
    /// FFmpeg's name for the part that does it, or would.
    pub part: String,
    pub purpose: &'static str,
    pub is_met: bool,
}

pub fn has_encoder(name: &str) -> bool {
    super::input::init();
    encoder::find_by_name(name).is_some()
}

/// The picture decoders that ordinary files need, as a render would choose them.
pub fn decoders() -> Vec<Need> {
    let need = |id: Id, purpose, is_fit: fn(&Codec) -> bool| {
        let found = video_decoder::find(id).filter(is_fit);
        Need { part: found.as_ref().map_or(id.name(), Codec::name).to_owned(), purpose, is_met: found.is_some() }
    };
    let keeps_alpha = |codec: &Codec| codec.name().starts_with("libvpx");
    vec![
        need(Id::VP9, "reads VP9, with its alpha", |_| true),
        need(Id::VP8, "reads VP8 with alpha, which needs libvpx", keeps_alpha),
        need(Id::PRORES, "reads ProRes", |_| true),
        need(Id::H264, "reads most phones' video", |_| true),
        need(Id::HEVC, "reads newer phones' video, and HEIC", |_| true),
        need(Id::AV1, "reads AV1 and AVIF", |_| true),
    ]
}

/// Names the filters that are missing, or else all that are used.
pub fn filters() -> Need {
    super::input::init();
    let missing = Vec::from_iter(transcode::FILTERS.into_iter().filter(|name| filter::find(name).is_none()));
    let named = if missing.is_empty() { &transcode::FILTERS[..] } else { &missing };
    Need { part: named.join(", "), purpose: "crop and scale what is imported", is_met: missing.is_empty() }
}

/// The version of the libraries in use.
pub fn version() -> String {
    // SAFETY: it returns a static string.
    unsafe { std::ffi::CStr::from_ptr(ffi::av_version_info()) }.to_string_lossy().into_owned()
}
