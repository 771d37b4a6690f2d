//! Video decoding, encoding and muxing: the only importer of FFmpeg.

pub mod aac;
pub mod audio_in;
pub mod clip;
pub mod h264;
pub mod input;
pub mod mux;
pub mod ogg;
mod one_track;
mod packet;
mod surface;
pub mod transcode;
pub mod webm;

pub use packet::Packet;

/// The version of the FFmpeg libraries in use.
pub fn version() -> String {
    // SAFETY: it returns a static string.
    unsafe { std::ffi::CStr::from_ptr(ffmpeg_next::ffi::av_version_info()) }.to_string_lossy().into_owned()
}
