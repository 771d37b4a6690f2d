//! Names for content: the same bytes or values have the same digest wherever they are.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::Path;

use crate::base::report::{Error, Result};

/// Tells this build from any other that was made from different source.
pub const BUILD: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("FOREIGNERS_BUILD"));

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    /// `Hash` is not stable between builds, so such a digest is only ever compared beside [`BUILD`].
    pub fn of(value: &impl Hash) -> Self {
        let mut digester = Digester::default();
        value.hash(&mut digester);
        digester.digest()
    }

    /// The BLAKE3 hash of a file, as `b3sum` prints it.
    pub fn of_file(path: &Path) -> Result<Self> {
        let mut hasher = blake3::Hasher::new();
        let read = std::fs::File::open(path).and_then(|file| hasher.update_reader(file).map(drop));
        read.map_err(|error| Error::io("read", path, &error))?;
        Ok(Self(hasher.finalize().into()))
    }

    pub fn from_hex(text: &str) -> Option<Self> {
        blake3::Hash::from_hex(text).ok().map(|hash| Self(hash.into()))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        blake3::Hash::from(self.0).fmt(f)
    }
}

/// Gathers values before it hashes them: BLAKE3 is quick only on long runs.
#[derive(Default)]
pub struct Digester(Vec<u8>);

impl Digester {
    pub fn digest(&self) -> Digest {
        Digest(blake3::hash(&self.0).into())
    }
}

impl Hasher for Digester {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        bytemuck::pod_read_unaligned(&self.digest().0[..8])
    }
}
