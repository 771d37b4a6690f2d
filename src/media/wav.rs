//! WAV files of 24-bit stereo at 48 kHz, with the plain header that every program reads.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::base::report::{Error, Result};
use crate::base::units::{SAMPLE_RATE, Samples};

/// The header counts bytes in 32 bits, and 4 GiB last a little longer than this.
pub const LONGEST: Duration = Duration::from_secs(4 * 3600);

const CHANNELS: u16 = 2;
const BITS: u16 = 24;
const BYTES_AN_INSTANT: u16 = CHANNELS * BITS / 8;
const FULL_SCALE: f32 = (1 << (BITS - 1)) as f32;

pub struct WavWriter {
    file: BufWriter<File>,
    /// The name that errors give, which is not the temporary one.
    shown: PathBuf,
}

impl WavWriter {
    /// Exactly `length` must follow, and that is at most [`LONGEST`].
    pub fn create(path: &Path, shown: &Path, length: Samples) -> Result<Self> {
        const PCM: u16 = 1;
        let data = (length.0 * u64::from(BYTES_AN_INSTANT)) as u32;
        let format = [
            &PCM.to_le_bytes()[..],
            &CHANNELS.to_le_bytes(),
            &SAMPLE_RATE.to_le_bytes(),
            &(SAMPLE_RATE * u32::from(BYTES_AN_INSTANT)).to_le_bytes(),
            &BYTES_AN_INSTANT.to_le_bytes(),
            &BITS.to_le_bytes(),
        ]
        .concat();
        let format_length = (format.len() as u32).to_le_bytes();
        let chunks = [b"WAVEfmt ", &format_length[..], &format, b"data", &data.to_le_bytes()].concat();
        let header = [b"RIFF", &(chunks.len() as u32 + data).to_le_bytes(), &chunks[..]].concat();

        let file = File::create(path).map_err(|error| Error::io("write", shown, &error))?;
        let mut writer = Self { file: BufWriter::with_capacity(1 << 16, file), shown: shown.to_owned() };
        writer.write(&header)?;
        Ok(writer)
    }

    pub fn push(&mut self, interleaved: &[f32]) -> Result<()> {
        let mut bytes = Vec::with_capacity(3 * interleaved.len());
        for &sample in interleaved {
            bytes.extend_from_slice(&to_24_bits(sample).to_le_bytes()[..3]);
        }
        self.write(&bytes)
    }

    pub fn finish(mut self) -> Result<()> {
        self.file.flush().map_err(|error| Error::io("write", &self.shown, &error))
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).map_err(|error| Error::io("write", &self.shown, &error))
    }
}

pub(super) fn to_24_bits(sample: f32) -> i32 {
    (sample * FULL_SCALE).round().clamp(-FULL_SCALE, FULL_SCALE - 1.0) as i32
}
