//! transcode/mod
