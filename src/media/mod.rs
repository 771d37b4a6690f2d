//! Video decoding, encoding and muxing: the only importer of FFmpeg.

pub mod audio_in;
pub mod clip;
pub mod input;
pub mod ogg;
pub mod transcode;
pub mod webm;
