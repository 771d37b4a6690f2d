//! One cache entry: a mark, its key, packets, an end mark, and the BLAKE3 hash of all that.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::Path;

use crate::base::digest::Digest;
use crate::media::Packet;

const MARK: &[u8] = b"foreigners entry 1\n";
/// The first byte of each record.
const END: u8 = 0;
const PACKET: u8 = 1;
const KEY_PACKET: u8 = 2;

pub struct Writer {
    file: BufWriter<File>,
    hasher: blake3::Hasher,
}

impl Writer {
    pub fn new(file: File, key: Digest) -> io::Result<Self> {
        let mut writer = Self { file: BufWriter::with_capacity(1 << 16, file), hasher: blake3::Hasher::new() };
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
    file: BufReader<File>,
    hasher: blake3::Hasher,
}

fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the entry is damaged")
}

impl Reader {
    pub fn open(path: &Path, key: Digest) -> io::Result<Self> {
        let mut reader =
            Self { file: BufReader::with_capacity(1 << 16, File::open(path)?), hasher: blake3::Hasher::new() };
        let head = [MARK, &key.0].concat();
        if reader.take(head.len() as u64)? == head { Ok(reader) } else { Err(damaged()) }
    }

    /// Reads as it goes, so that a damaged length cannot ask for more memory than the file is long.
    fn take(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count.min(1 << 20) as usize);
        if self.file.by_ref().take(count).read_to_end(&mut bytes)? as u64 != count {
            return Err(damaged());
        }
        self.hasher.update(&bytes);
        Ok(bytes)
    }

    /// `None` at the end, and only if all that was read is as it was written.
    pub fn next(&mut self) -> io::Result<Option<Packet>> {
        let kind = self.take(1)?[0];
        if kind == END {
            let sum = self.hasher.finalize();
            return if self.take(32)? == sum.as_bytes() && self.file.read(&mut [0])? == 0 {
                Ok(None)
            } else {
                Err(damaged())
            };
        }
        let head = self.take(24)?;
        let [time, length, bytes] = [0, 1, 2].map(|field| i64::from_le_bytes(head.as_chunks().0[field]));
        Ok(Some(Packet { time, length, is_key: kind == KEY_PACKET, data: self.take(bytes as u64)? }))
    }
}
