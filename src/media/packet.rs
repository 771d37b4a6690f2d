//! Encoded picture or sound, apart from FFmpeg's types.

use std::io;
use std::path::Path;

use ffmpeg_next::encoder::Encoder;
use ffmpeg_next::error::{EACCES, EAGAIN, ENOSPC};

use crate::base::report::{Error, Result};

/// Times are in frames or samples, from the start of what was encoded.
#[derive(Clone, Debug, PartialEq)]
pub struct Packet {
    pub time: i64,
    pub length: i64,
    pub is_key: bool,
    pub data: Vec<u8>,
}

pub(super) fn encoding_failed(error: ffmpeg_next::Error) -> Error {
    Error::new(format!("the encoder failed: {error}"))
}

/// Whether a call to receive a frame or a packet gave one. A codec may answer an input with none, or with several.
pub(super) fn is_ready(received: Result<(), ffmpeg_next::Error>) -> Result<bool, ffmpeg_next::Error> {
    match received {
        Ok(()) => Ok(true),
        Err(ffmpeg_next::Error::Eof | ffmpeg_next::Error::Other { errno: EAGAIN }) => Ok(false),
        Err(error) => Err(error),
    }
}

pub(super) fn write_failed(path: &Path, error: ffmpeg_next::Error) -> Error {
    // FFmpeg gives the C library's error numbers. Those are the system's own on Unix, but not on Windows.
    let cause = match error {
        ffmpeg_next::Error::Other { errno } if cfg!(unix) => io::Error::from_raw_os_error(errno),
        ffmpeg_next::Error::Other { errno: ENOSPC } => io::ErrorKind::StorageFull.into(),
        ffmpeg_next::Error::Other { errno: EACCES } => io::ErrorKind::PermissionDenied.into(),
        error => io::Error::other(error),
    };
    Error::io("write", path, &cause)
}

/// The packets that an encoder has ready.
pub(super) fn drain(encoder: &mut Encoder) -> Result<Vec<Packet>> {
    let mut packets = Vec::new();
    let mut packet = ffmpeg_next::Packet::empty();
    while is_ready(encoder.receive_packet(&mut packet)).map_err(encoding_failed)? {
        packets.push(Packet {
            time: packet.pts().unwrap_or_default(),
            length: packet.duration().max(1),
            is_key: packet.is_key(),
            data: packet.data().unwrap_or_default().to_vec(),
        });
    }
    Ok(packets)
}
