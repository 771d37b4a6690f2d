//! Walks the parts of a file to see that it has an end. Decoders fill a missing half with grey, or stop early, and say
//! nothing.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use image::ImageFormat;

use super::file_kind::FileKind;
use super::input::{damaged, local_file};
use crate::base::report::{Error, Result};

/// Fails if the file is shorter than its own parts say.
pub fn check_whole(path: &Path, kind: FileKind) -> Result<()> {
    walk(path, |file| match kind {
        FileKind::Picture(ImageFormat::Jpeg) => jpeg(file),
        FileKind::Picture(ImageFormat::Png) => png(file),
        FileKind::Picture(ImageFormat::Gif) => gif(file),
        FileKind::Picture(ImageFormat::WebP) | FileKind::Avi => riff(file),
        FileKind::Matroska => matroska(file),
        FileKind::Picture(ImageFormat::Avif) | FileKind::QuickTime => quicktime(file),
        FileKind::Picture(_) | FileKind::Other => Ok(()),
    })
}

/// As [`check_whole`], for a file that is known to be an MP4, M4A or MOV.
pub fn check_quicktime(path: &Path) -> Result<()> {
    walk(path, quicktime)
}

/// The milliseconds for which each frame of an animated WebP shows.
pub fn webp_delays(path: &Path) -> Result<Vec<u64>> {
    walk(path, |file| {
        file.skip(4)?;
        let after_end = file.left.saturating_sub(4 + u64::from(u32::from_le_bytes(file.take()?)));
        file.skip(4)?;
        let mut delays = Vec::new();
        while file.left >= after_end + 8 {
            let name = file.take::<4>()?;
            let mut size = u64::from(u32::from_le_bytes(file.take()?)).next_multiple_of(2);
            if &name == b"ANMF" && size >= 16 {
                let [.., low, middle, high, _] = file.take::<16>()?;
                delays.push(u32::from_le_bytes([low, middle, high, 0]).into());
                size -= 16;
            }
            file.skip(size.min(file.left))?;
        }
        Ok(delays)
    })
}

fn walk<T>(path: &Path, parts: impl FnOnce(&mut Walk) -> io::Result<T>) -> Result<T> {
    let file = local_file(path)?;
    let walked = file.metadata().and_then(|about| parts(&mut Walk { file: BufReader::new(file), left: about.len() }));
    walked.map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => damaged(path, "its end is missing"),
        ErrorKind::InvalidData => damaged(path, "a part of it has been overwritten"),
        _ => Error::io("read", path, &error),
    })
}

struct Walk {
    file: BufReader<File>,
    left: u64,
}

impl Walk {
    fn spend(&mut self, count: u64) -> io::Result<()> {
        self.left = self.left.checked_sub(count).ok_or(ErrorKind::UnexpectedEof)?;
        Ok(())
    }

    fn take<const COUNT: usize>(&mut self) -> io::Result<[u8; COUNT]> {
        self.spend(COUNT as u64)?;
        let mut bytes = [0; COUNT];
        self.file.read_exact(&mut bytes).map(|()| bytes)
    }

    fn byte(&mut self) -> io::Result<u8> {
        self.take().map(|[byte]| byte)
    }

    fn skip(&mut self, count: u64) -> io::Result<()> {
        self.spend(count)?;
        self.file.seek_relative(count as i64)
    }
}

fn jpeg(file: &mut Walk) -> io::Result<()> {
    loop {
        let skipped = file.file.skip_until(0xff)?;
        file.spend(skipped as u64)?;
        let mut marker = file.byte()?;
        while marker == 0xff {
            marker = file.byte()?;
        }
        match marker {
            0xd9 => return Ok(()),
            0x00 | 0x01 | 0xd0..=0xd8 => {}
            // Stepping over a segment also passes the end mark of the thumbnail in it.
            _ => {
                let length = u16::from_be_bytes(file.take()?);
                file.skip(length.saturating_sub(2).into())?;
            }
        }
    }
}

fn png(file: &mut Walk) -> io::Result<()> {
    file.skip(8)?;
    loop {
        let length = u32::from_be_bytes(file.take()?);
        if &file.take()? == b"IEND" {
            return Ok(());
        }
        file.skip(u64::from(length) + 4)?;
    }
}

fn gif(file: &mut Walk) -> io::Result<()> {
    let palette = |flags: u8| if flags & 0x80 == 0 { 0 } else { 6 << (flags & 7) };
    let [.., flags, _, _] = file.take::<13>()?;
    file.skip(palette(flags))?;
    loop {
        match file.byte()? {
            b';' => return Ok(()),
            b'!' => file.skip(1)?,
            b',' => {
                let [.., flags] = file.take::<9>()?;
                file.skip(palette(flags) + 1)?;
            }
            0 => continue,
            _ => return Err(ErrorKind::InvalidData.into()),
        }
        while let length @ 1.. = file.byte()? {
            file.skip(length.into())?;
        }
    }
}

fn riff(file: &mut Walk) -> io::Result<()> {
    file.skip(4)?;
    match u32::from_le_bytes(file.take()?) {
        // Written to a pipe, with the size unknown.
        u32::MAX => Ok(()),
        size => file.skip(size.into()),
    }
}

fn matroska(file: &mut Walk) -> io::Result<()> {
    // The header, then the segment that holds all else.
    for _ in 0..2 {
        file.skip(4)?;
        let first = file.byte()?;
        let more = first.leading_zeros().min(7);
        let size = (0..more).try_fold(u64::from(first & (0x7f >> more)), |size, _| {
            file.byte().map(|byte| size << 8 | u64::from(byte))
        })?;
        // All ones is a live recording, with the size unknown.
        if size == (1 << (7 * (more + 1))) - 1 {
            break;
        }
        file.skip(size)?;
    }
    Ok(())
}

fn quicktime(file: &mut Walk) -> io::Result<()> {
    let mut last = [0; 4];
    while file.left >= 8 {
        let size = u32::from_be_bytes(file.take()?);
        let name = file.take::<4>()?;
        last = name;
        let rest = match size {
            1 if file.left >= 8 => u64::from_be_bytes(file.take()?).checked_sub(16),
            _ => u64::from(size).checked_sub(8),
        };
        match rest {
            Some(rest) if rest <= file.left || matches!(&name, b"mdat" | b"moov" | b"moof") => file.skip(rest)?,
            // The part runs to the end of the file, or is something of its own that a phone has appended.
            _ => break,
        }
    }
    // A fragment's header lists samples that must follow it.
    if &last == b"moof" { Err(ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
}
