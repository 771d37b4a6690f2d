//! The sounds of one asset folder, each studied once and decoded for mixing once.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use super::Stereo;
use super::decode::Decoder;
use super::recording::{Recording, Study};
use super::tape::{Shelf, Tape};
use crate::asset::Asset;
use crate::locked;
use crate::report::Result;
use crate::units::Samples;

/// A recording up to this long is decoded in one go, so that a large cast does not hold a file open for each.
const SHORT: Samples = Samples::from_millis(90_000);

type Studied = Arc<OnceLock<Result<Arc<Recording>>>>;

/// Clones share their contents. A file that changes afterwards needs a new library.
#[derive(Clone)]
pub struct Library(Arc<Contents>);

struct Contents {
    assets: PathBuf,
    recordings: Mutex<HashMap<Asset, Studied>>,
    tapes: Mutex<(HashMap<Asset, Tape>, Shelf)>,
}

impl Library {
    /// Decoded sound beyond `memory` bytes goes to a temporary file.
    pub fn new(assets: &Path, memory: usize) -> Self {
        let tapes = Mutex::new((HashMap::new(), Shelf::new(memory)));
        Self(Arc::new(Contents { assets: assets.to_owned(), recordings: Mutex::default(), tapes }))
    }

    /// Decodes all of an asset, so that a damaged one is found before the render starts.
    pub fn study(&self, asset: &Asset) -> Result<Arc<Recording>> {
        let studied = locked(&self.0.recordings).entry(asset.clone()).or_default().clone();
        let listen = || {
            let mut decoder = Decoder::open(&self.0.assets, asset)?;
            let mut study = Study::new(decoder.rate, decoder.channels)?;
            while let Some(samples) = decoder.read()? {
                study.hear(samples)?;
            }
            study.finish().map(Arc::new)
        };
        studied.get_or_init(listen).clone()
    }

    /// Fills `out` with an asset from frame `from`, and with silence past its end.
    pub(super) fn read(&self, asset: &Asset, from: u64, out: &mut [Stereo]) -> Result<()> {
        let ahead = if self.study(asset)?.length <= SHORT { u64::MAX } else { 0 };
        let (tapes, shelf) = &mut *locked(&self.0.tapes);
        let tape = match tapes.entry(asset.clone()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Tape::new(Decoder::open(&self.0.assets, asset)?)),
        };
        let read = tape.wind(ahead, shelf).and_then(|()| tape.read(from, out, shelf));
        if read.is_err() {
            // It may have lost its place, and the next episode must not hear that.
            tapes.remove(asset);
        }
        read
    }
}
