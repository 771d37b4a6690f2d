//! What the decoders overlook or are too strict about: WAV size fields, a cut Ogg page, what follows an ID3 tag.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use crate::media::input::damaged;
use crate::report::{Error, Result};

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
    // A program that cannot go back to fill in the size leaves 0, or a number near the largest.
    let unknown = stated == 0 || (0x7fff_0000..=0x8000_0000).contains(&stated) || stated >= 0xffff_0000;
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

/// Refuses an Ogg file whose chain of pages breaks, or that ends in the middle of one. Ogg states no length,
/// so both decoders would take what is left for the whole.
pub fn check_ogg(path: &Path, file: &mut File) -> Result<()> {
    const HEADER: usize = 27;
    const LAST_PAGE: u8 = 4;
    let unreadable = |error| Error::io("read", path, &error);
    let length = file.metadata().map_err(unreadable)?.len();
    let (mut at, mut closed) = (0, false);
    while at < length {
        let page = bytes_at(file, at, HEADER as u64 + 255).map_err(unreadable)?;
        let header = page.first_chunk::<HEADER>().filter(|header| header.starts_with(b"OggS"));
        let sizes = header.and_then(|header| page.get(HEADER..HEADER + usize::from(header[26])));
        match sizes {
            Some(sizes) => at += (HEADER + sizes.len() + sizes.iter().copied().map(usize::from).sum::<usize>()) as u64,
            // Tag editors append their own bytes after the last page.
            None if closed => break,
            None => return Err(damaged(path, "one of its pages is missing or incomplete")),
        }
        closed = page[5] & LAST_PAGE != 0;
    }
    if at > length {
        return Err(damaged(path, "it ends in the middle of its sound"));
    }
    file.rewind().map_err(unreadable)
}

/// Moves past any tag, which AAC and FLAC files may carry too, and tells whether an MP3 frame comes next.
pub fn is_mp3(file: &mut File) -> io::Result<bool> {
    let start = match bytes_at(file, 0, 10)?[..] {
        [b'I', b'D', b'3', _, _, _, ref size @ ..] => 10 + size.iter().fold(0, |all, &b| all << 7 | u64::from(b)),
        _ => 0,
    };
    let head = bytes_at(file, start, 2)?;
    file.seek(SeekFrom::Start(start))?;
    Ok(matches!(head[..], [0xff, second] if second & 0xe6 == 0xe2))
}
