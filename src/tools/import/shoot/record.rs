//! Remembers which recording each asset of a shoot was made from. Only `import` reads it.

use std::collections::BTreeMap;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::output;
use crate::base::report::Result;
use crate::media::input::local_file;
use crate::tools::import::destination::Destination;

/// In the asset folder, where the catalog passes over a name with a dot.
const FILE: &str = ".imported.json";
const MOST_BYTES: u64 = 64 << 20;

/// How much of each end of a recording is read to tell it from others.
const FINGERPRINT_BYTES: u64 = 1 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub struct Origin {
    /// From the shoot's own name on.
    pub path: String,
    /// `None` for a file that cannot be read, which is never imported.
    pub fingerprint: Option<String>,
}

impl Origin {
    pub fn of(file: &Path, in_shoot: &Path) -> Self {
        Self { path: in_shoot.to_string_lossy().replace('\\', "/"), fingerprint: fingerprint(file) }
    }
}

/// A shoot can be many gigabytes, so this hashes only a file's length and its two ends.
fn fingerprint(path: &Path) -> Option<String> {
    let mut file = local_file(path).ok()?;
    let length = file.metadata().ok()?.len();
    let mut hasher = blake3::Hasher::new();
    hasher.update(&length.to_le_bytes());
    for start in [0, length.saturating_sub(FINGERPRINT_BYTES)] {
        file.seek(SeekFrom::Start(start)).ok()?;
        hasher.update_reader(file.by_ref().take(FINGERPRINT_BYTES)).ok()?;
    }
    Some(hasher.finalize().to_string())
}

/// By each place, as `--as` writes it.
#[derive(Default, Serialize, Deserialize)]
pub struct Record(BTreeMap<String, Origin>);

impl Record {
    /// One that is lost or damaged is empty. A file whose origin is not known is still never replaced unasked.
    pub fn read(assets: &Path) -> Self {
        let Ok(file) = local_file(&assets.join(FILE)) else { return Self::default() };
        serde_json::from_reader(std::io::BufReader::new(file.take(MOST_BYTES))).unwrap_or_default()
    }

    pub fn origin_of(&self, place: &Destination) -> Option<&Origin> {
        self.0.get(&place.to_string())
    }

    pub fn add(assets: &Path, place: &Destination, origin: &Origin) -> Result<()> {
        let mut record = Self::read(assets);
        record.0.insert(place.to_string(), origin.clone());
        let json = serde_json::to_string_pretty(&record).expect("it holds only text");
        output::write(&assets.join(FILE), (json + "\n").as_bytes())
    }
}
