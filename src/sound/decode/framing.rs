//! What the decoders overlook or are too strict about: WAV size fields, and the tags of MP3 and FLAC.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Take};
use std::path::Path;

use crate::base::report::{Error, Result};
use crate::media::input::damaged;

/// Whether too much of a stated amount is missing to be a slip in a header.
pub fn is_cut_short(found: u64, stated: u64, slip: u64) -> bool {
    stated.saturating_sub(found) > slip.max(stated / 50)
}

/// Up to `length` bytes from `start`.
fn bytes_at(file: &mut File, start: u64, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The name and the stated size of the RIFF chunk at `start`, if there is one.
fn chunk_at(file: &mut File, start: u64) -> io::Result<Option<([u8; 4], u64)>> {
    Ok(match bytes_at(file, start, 8)?.as_chunks().0 {
        [name, size] if name.iter().all(|byte| (b' '..=b'~').contains(byte)) => {
            Some((*name, u32::from_le_bytes(*size).into()))
        }
        _ => None,
    })
}

/// A WAV file's format and samples alone, under sizes that agree with what the file holds.
pub fn mended_wav(path: &Path, mut file: File) -> Result<impl Read + Send + Sync + 'static> {
    let unreadable = |error| Error::io("read", path, &error);
    let mut format = Vec::new();
    let mut at = 12;
    let stated = loop {
        let Some((name, size)) = chunk_at(&mut file, at).map_err(unreadable)? else {
            return Err(damaged(path, "its header leads to no samples"));
        };
        at += 8;
        match &name {
            b"data" => break size,
            b"fmt " => format = bytes_at(&mut file, at, size.min(4096) & !1).map_err(unreadable)?,
            _ => {}
        }
        at += size;
        // A chunk of odd size should be padded, but not every program does it.
        if size % 2 == 1 && bytes_at(&mut file, at, 1).map_err(unreadable)? == [0] {
            at += 1;
        }
    };
    let [_, _, _, _, _, _, _, _, _, _, _, _, low, high, ..] = format[..] else {
        return Err(damaged(path, "its header does not say how the samples are stored"));
    };
    let found = file.metadata().map_err(unreadable)?.len().saturating_sub(at);
    // A recorder that was switched off leaves too small a size. Unless a tag follows, the rest is sound too.
    let after = chunk_at(&mut file, at + stated + stated % 2).map_err(unreadable)?;
    let tagged = after.is_some_and(|(name, size)| stated + size <= found || name.starts_with(b"ID3"));
    let stale = !tagged && (stated == 0 || is_cut_short(stated, found, 1024));
    // A program that cannot go back to fill in the size leaves a number near the largest.
    let unknown = stale || (0x7fff_0000..=0x8000_0000).contains(&stated) || stated >= 0xffff_0000;
    if !unknown && is_cut_short(found, stated, 1024) {
        return Err(damaged(path, format_args!("it holds {found} of the {stated} bytes of sound that it should")));
    }
    let length = if unknown { found } else { found.min(stated) };
    let length = length - length % u64::from(u16::from_le_bytes([low, high]).max(1));

    let size = |bytes: u64| u32::try_from(bytes).unwrap_or(u32::MAX).to_le_bytes();
    let format_size = size(format.len() as u64);
    let header = [b"RIFF\xff\xff\xff\xffWAVEfmt ", &format_size[..], &format, b"data", &size(length)].concat();
    file.seek(SeekFrom::Start(at)).map_err(unreadable)?;
    Ok(Cursor::new(header).chain(file.take(length)))
}

/// An MP3 or a FLAC file without the tags around it, in which the decoder would find false frames.
pub struct Untagged {
    pub bytes: Take<File>,
    pub ending: Ending,
}

/// The last bytes of a file's frames.
pub struct Ending {
    bytes: Vec<u8>,
    /// Whether a tag follows them, which a cut would have taken.
    pub is_tagged: bool,
}

impl Ending {
    /// More than two of the largest MP3 frames.
    const LENGTH: usize = 4096;

    /// What follows a frame, if it is among the last.
    pub fn after(&self, frame: &[u8]) -> Option<&[u8]> {
        let frame = &frame[frame.len().saturating_sub(Self::LENGTH / 2)..];
        let at = self.bytes.windows(frame.len().max(1)).rposition(|bytes| bytes == frame)?;
        Some(&self.bytes[at + frame.len()..])
    }
}

/// None for any other kind of file: AAC may carry the same tags.
pub fn untagged(mut file: File) -> io::Result<Option<Untagged>> {
    const HAS_FOOTER: u8 = 0x10;
    let mut start = 0;
    while let [b'I', b'D', b'3', _, _, flags, ref size @ ..] = bytes_at(&mut file, start, 10)?[..] {
        let frame = if flags & HAS_FOOTER == 0 { 10 } else { 20 };
        start += frame + size.iter().fold(0, |all, &byte| all << 7 | u64::from(byte));
    }
    let head = bytes_at(&mut file, start, 1 << 16)?;
    let padding = head.iter().take_while(|&&byte| byte == 0).count();
    if !matches!(head[padding..], [0xff, second, ..] if second & 0xe6 == 0xe2) && !head.starts_with(b"fLaC") {
        return Ok(None);
    }
    let length = file.metadata()?.len();
    let mut end = length;
    if bytes_at(&mut file, end.saturating_sub(128), 3)? == b"TAG" {
        end = end.saturating_sub(128);
    }
    if let [[b'A', b'P', b'E', b'T'], _, _, size] = bytes_at(&mut file, end.saturating_sub(32), 16)?.as_chunks().0 {
        end = end.saturating_sub(u32::from_le_bytes(*size).into());
    }
    let last = end.min(Ending::LENGTH as u64);
    let ending = Ending { bytes: bytes_at(&mut file, end - last, last)?, is_tagged: end < length };
    let start = file.seek(SeekFrom::Start(start + padding as u64))?;
    Ok(Some(Untagged { bytes: file.take(end.saturating_sub(start)), ending }))
}
