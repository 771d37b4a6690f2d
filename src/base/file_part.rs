//! A stretch of a file, read as if it were the whole file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

pub struct FilePart {
    file: File,
    bytes: Range<u64>,
    /// From the start of the part.
    position: u64,
}

impl FilePart {
    pub fn new(file: File, bytes: Range<u64>) -> Self {
        Self { file, bytes, position: 0 }
    }

    pub fn length(&self) -> u64 {
        self.bytes.end - self.bytes.start
    }
}

impl Read for FilePart {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.length().saturating_sub(self.position);
        self.file.seek(SeekFrom::Start(self.bytes.end - left))?;
        let count = (&self.file).take(left).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for FilePart {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.length().checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
