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

/// A recording and its bias.
type Studied = (Arc<Recording>, Stereo);
type Slot = Arc<OnceLock<Result<Studied>>>;

/// Clones share their contents. A file that changes afterwards needs a new library.
#[derive(Clone)]
pub struct Library(Arc<Contents>);

struct Contents {
    assets: PathBuf,
    recordings: Mutex<HashMap<Asset, Slot>>,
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
        self.studied(asset).map(|(recording, _)| recording)
    }

    fn studied(&self, asset: &Asset) -> Result<Studied> {
        let studied = locked(&self.0.recordings).entry(asset.clone()).or_default().clone();
        let listen = || {
            let mut decoder = Decoder::open(&self.0.assets, asset)?;
            let mut study = Study::new(decoder.rate, decoder.channels)?;
            while let Some(samples) = decoder.read()? {
                study.hear(samples)?;
            }
            let bias = study.bias();
            Ok((Arc::new(study.finish()?), bias))
        };
        studied.get_or_init(listen).clone()
    }

    /// Fills `out` with an asset from frame `from`, without its bias.
    pub(super) fn read(&self, asset: &Asset, from: u64, out: &mut [Stereo]) -> Result<()> {
        let (recording, bias) = self.studied(asset)?;
        let ahead = if recording.length <= SHORT { u64::MAX } else { 0 };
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
        if bias != [0.0; 2] {
            out.iter_mut().for_each(|frame| *frame = [frame[0] - bias[0], frame[1] - bias[1]]);
        }
        read
    }
}
