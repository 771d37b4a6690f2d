//! One cache entry: a mark, its key, packets, an end mark, and the BLAKE3 hash of all that.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Take, Write};
use std::path::Path;

use crate::base::digest::Digest;
use crate::media::Packet;

const MARK: &[u8] = b"foreigners entry 1\n";
/// The first byte of each record.
const END: u8 = 0;
const PACKET: u8 = 1;
const KEY_PACKET: u8 = 2;
const BUFFER: usize = 1 << 16;

pub struct Writer {
    file: BufWriter<File>,
    hasher: blake3::Hasher,
}

impl Writer {
    pub fn new(file: File, key: Digest) -> io::Result<Self> {
        let mut writer = Self { file: BufWriter::with_capacity(BUFFER, file), hasher: blake3::Hasher::new() };
        writer.put(&[MARK, &key.0].concat())?;
        Ok(writer)
    }

    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.hasher.update(bytes);
        self.file.write_all(bytes)
    }

    pub fn add(&mut self, packet: &Packet) -> io::Result<()> {
        self.put(&[if packet.is_key { KEY_PACKET } else { PACKET }])?;
        self.put([packet.time, packet.length, packet.data.len() as i64].map(i64::to_le_bytes).as_flattened())?;
        self.put(&packet.data)
    }

    /// No sync: an entry that a power cut leaves half written fails its checksum.
    pub fn finish(mut self) -> io::Result<()> {
        self.put(&[END])?;
        self.file.write_all(self.hasher.finalize().as_bytes())?;
        self.file.flush()
    }
}

pub struct Reader {
    file: BufReader<Body>,
}

/// An entry up to its hash. It is hashed a buffer at a time, which is several times quicker than packet by packet.
struct Body {
    file: Take<File>,
    hasher: blake3::Hasher,
}

impl Read for Body {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.hasher.update(&buffer[..count]);
        Ok(count)
    }
}

fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the entry is damaged")
}

impl Reader {
    pub fn open(path: &Path, key: Digest) -> io::Result<Self> {
        let file = File::open(path)?;
        let length = file.metadata()?.len().saturating_sub(blake3::OUT_LEN as u64);
        let body = Body { file: file.take(length), hasher: blake3::Hasher::new() };
        let mut reader = Self { file: BufReader::with_capacity(BUFFER, body) };
        let head = [MARK, &key.0].concat();
        if reader.take(head.len() as u64)? == head { Ok(reader) } else { Err(damaged()) }
    }

    /// Reads as it goes, so that a damaged length cannot ask for more memory than the file is long.
    fn take(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count.min(1 << 20) as usize);
        if self.file.by_ref().take(count).read_to_end(&mut bytes)? as u64 != count {
            return Err(damaged());
        }
        Ok(bytes)
    }

    /// Call it after the end mark.
    fn is_whole(&mut self) -> io::Result<bool> {
        if self.file.read(&mut [0])? != 0 {
            return Ok(false);
        }
        let Body { file, hasher } = self.file.get_mut();
        let mut sum = [0; blake3::OUT_LEN];
        file.get_mut().read_exact(&mut sum)?;
        Ok(hasher.finalize() == sum)
    }

    /// `None` at the end, and only if all that was read is as it was written.
    pub fn next(&mut self) -> io::Result<Option<Packet>> {
        let kind = self.take(1)?[0];
        if kind == END {
            return if self.is_whole()? { Ok(None) } else { Err(damaged()) };
        }
        let head = self.take(24)?;
        let [time, length, bytes] = [0, 1, 2].map(|field| i64::from_le_bytes(head.as_chunks().0[field]));
        Ok(Some(Packet { time, length, is_key: kind == KEY_PACKET, data: self.take(bytes as u64)? }))
    }
}
