//! Video decoding, encoding and muxing: the only importer of FFmpeg.

pub mod aac;
mod aac_peaks;
pub mod aac_splice;
pub mod audible_track;
pub mod audio_in;
pub mod audio_out;
pub mod clip;
mod container;
pub mod file_kind;
pub mod gif;
pub mod h264;
pub mod heif;
pub mod input;
mod material;
pub mod movie;
pub mod mux;
mod one_track;
pub mod output_format;
mod packet;
pub mod picture_encoder;
pub mod pixels;
pub mod quality;
pub mod support;
mod surface;
mod timed_text;
pub mod transcode;
pub mod true_peak;
pub mod truncation;
mod video_decoder;
pub mod wav;
pub mod webm;
pub mod y4m;

pub use packet::Packet;
pub use support::version;
