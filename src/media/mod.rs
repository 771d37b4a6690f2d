//! Video decoding, encoding and muxing: the only importer of FFmpeg.

pub mod audio_in;
pub mod clip;
pub mod input;
pub mod ogg;
mod one_track;
pub mod transcode;
pub mod webm;
