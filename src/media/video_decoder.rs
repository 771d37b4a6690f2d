//! Opens a picture decoder that keeps alpha and gives the same pixels on every CPU.

use std::path::Path;

use ffmpeg_next::codec::{self, Id, Parameters};
use ffmpeg_next::format::Pixel;
use ffmpeg_next::{Codec, Dictionary, Rational, decoder, ffi};

use super::input::damaged;
use crate::base::report::{Error, Result};
use crate::base::units::MAX_SIDE;

/// The decoder that is used for a codec, if this FFmpeg has one.
pub(super) fn find(id: Id) -> Option<Codec> {
    super::input::init();
    match id {
        // FFmpeg's own VP8 decoder discards the alpha plane, and overrules the file's colour tags.
        Id::VP8 => decoder::find_by_name("libvpx").or_else(|| decoder::find(id)),
        // `clip/decoder.rs` adds the alpha.
        Id::VP9 => decoder::find_by_name("vp9").or_else(|| decoder::find(id)),
        // Its own AV1 decoder works only on a graphics card.
        Id::AV1 => decoder::find_by_name("libdav1d").or_else(|| decoder::find_by_name("libaom-av1")),
        _ => decoder::find(id),
    }
}

/// It runs on the caller's thread alone. `cure` says what to do if there is no decoder.
pub(super) fn open(path: &Path, parameters: Parameters, tick: Rational, cure: &str) -> Result<decoder::Opened> {
    let id = parameters.id();
    let Some(codec) = find(id) else {
        let message = format!("`{}` is in a codec that this FFmpeg cannot decode ({})", path.display(), id.name());
        return Err(Error::new(message).help(cure));
    };
    let mut options = Dictionary::new();
    options.set("threads", "1");
    // With room for the padding that decoders add.
    options.set("max_pixels", &(MAX_SIDE + 256).pow(2).to_string());
    // The older codecs otherwise take whichever transform is quickest on this CPU, and they round differently.
    options.set("flags", "+bitexact");
    options.set("idct", "simple");
    if id == Id::H264 {
        // Otherwise the decoder learns how far frames are reordered by dropping one.
        options.set("strict", "strict");
    }
    let cannot_start = |_| damaged(path, "its decoder cannot start");
    let mut context = codec::Context::new_with_codec(codec);
    context.set_parameters(parameters).map_err(cannot_start)?;
    if id == Id::HEVC {
        // SAFETY: the context is allocated and not yet open.
        unsafe { (*context.as_mut_ptr()).get_format = Some(format_with_alpha) };
    }
    let mut decoder = context.decoder();
    decoder.set_packet_time_base(tick);
    decoder.open_as_with(codec, options).map_err(cannot_start)
}

/// From FFmpeg 8 on, the HEVC decoder offers a format with alpha, but leaves the alpha layer out unless it is chosen.
unsafe extern "C" fn format_with_alpha(
    context: *mut ffi::AVCodecContext,
    offered: *const ffi::AVPixelFormat,
) -> ffi::AVPixelFormat {
    // SAFETY: the list ends in `AV_PIX_FMT_NONE`, which has no descriptor, and descriptors are static.
    unsafe {
        let mut next = offered;
        while let Some(descriptor) = Pixel::from(*next).descriptor() {
            if (*descriptor.as_ptr()).flags & ffi::AV_PIX_FMT_FLAG_ALPHA as u64 != 0 {
                return *next;
            }
            next = next.add(1);
        }
        ffi::avcodec_default_get_format(context, offered)
    }
}
