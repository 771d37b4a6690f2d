//! Video decoding, encoding and muxing: the only importer of FFmpeg.

pub mod aac;
mod aac_peaks;
pub mod audible_track;
pub mod audio_in;
pub mod audio_out;
pub mod clip;
pub mod file_kind;
pub mod h264;
pub mod heif;
pub mod input;
pub mod mux;
mod one_track;
mod packet;
pub mod pixels;
pub mod quality;
pub mod support;
mod surface;
pub mod transcode;
pub mod true_peak;
pub mod truncation;
mod video_decoder;
pub mod webm;

pub use packet::Packet;
pub use support::version;
