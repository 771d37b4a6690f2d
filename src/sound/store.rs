//! The sounds of one asset folder, each studied once and decoded for mixing once.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use super::Stereo;
use super::analysis::Analyser;
use super::decode::{Decoder, Synthesiser};
use super::decoded::{DecodedSound, SampleStorage};
use super::sync_points::SyncPointFinder;
use crate::base::locked;
use crate::base::report::Result;
use crate::base::units::Samples;
use crate::model::asset::Asset;
use crate::model::facts::{Recording, SyncPoint};

/// A recording up to this long is decoded in one go, so that a large cast does not hold a file open for each.
const SHORT: Samples = Samples::from_millis(90_000);

/// All that one pass over a file finds.
#[derive(Clone)]
struct Analysed {
    recording: Arc<Recording>,
    correction: Correction,
    sync_points: Arc<[SyncPoint]>,
}

type Slot = Arc<OnceLock<Result<Analysed>>>;

/// What is put right as a recording is read.
#[derive(Clone, Copy)]
struct Correction {
    bias: Stereo,
    inverts_right: bool,
}

/// Clones share their contents. A file that changes afterwards needs a new store.
#[derive(Clone)]
pub struct SoundStore(Arc<Contents>);

struct Contents {
    assets: PathBuf,
    synthesise: Synthesiser,
    recordings: Mutex<HashMap<Asset, Slot>>,
    decoded_sounds: Mutex<(HashMap<Asset, DecodedSound>, SampleStorage)>,
}

impl SoundStore {
    /// Decoded sound beyond `memory` bytes goes to a temporary file.
    pub fn new(assets: &Path, memory: usize, synthesise: Synthesiser) -> Self {
        let decoded_sounds = Mutex::new((HashMap::new(), SampleStorage::new(memory)));
        Self(Arc::new(Contents { assets: assets.to_owned(), synthesise, recordings: Mutex::default(), decoded_sounds }))
    }

    /// Decodes all of an asset, so that a damaged one is found before the render starts.
    pub fn analyse(&self, asset: &Asset) -> Result<Arc<Recording>> {
        self.analysed(asset).map(|analysed| analysed.recording)
    }

    /// Where the sound of a video lies on its file's clock.
    pub fn sync_points(&self, asset: &Asset) -> Result<Vec<SyncPoint>> {
        self.analysed(asset).map(|analysed| analysed.sync_points.to_vec())
    }

    fn analysed(&self, asset: &Asset) -> Result<Analysed> {
        let analysed = locked(&self.0.recordings).entry(asset.clone()).or_default().clone();
        let listen = || {
            let mut decoder = Decoder::open(&self.0.assets, asset, self.0.synthesise)?;
            let mut analyser = Analyser::new(decoder.rate, decoder.channels)?;
            let mut finder = SyncPointFinder::new(decoder.rate);
            while let Some(samples) = decoder.read()? {
                analyser.hear(samples)?;
                let frames = samples.len() / decoder.channels;
                finder.hear(frames, decoder.timestamp());
            }
            let correction = Correction { bias: analyser.bias(), inverts_right: decoder.has_opposed_channels() };
            let recording = Arc::new(Recording { other_track: decoder.other_track(), ..analyser.finish()? });
            Ok(Analysed { recording, correction, sync_points: finder.finish().into() })
        };
        analysed.get_or_init(listen).clone()
    }

    /// Fills `out` with an asset from frame `from`, with its faults put right.
    pub(super) fn read(&self, asset: &Asset, from: u64, out: &mut [Stereo]) -> Result<()> {
        let Analysed { recording, correction: Correction { bias, inverts_right }, .. } = self.analysed(asset)?;
        let ahead = if recording.length <= SHORT { u64::MAX } else { 0 };
        let (decoded_sounds, storage) = &mut *locked(&self.0.decoded_sounds);
        let decoded = match decoded_sounds.entry(asset.clone()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                entry.insert(DecodedSound::new(Decoder::open(&self.0.assets, asset, self.0.synthesise)?))
            }
        };
        let read = decoded.decode_to(ahead, storage).and_then(|()| decoded.read(from, out, storage));
        if read.is_err() {
            // It may have lost its place, and the next episode must not hear that.
            decoded_sounds.remove(asset);
        }
        if bias != [0.0; 2] {
            out.iter_mut().for_each(|frame| *frame = [frame[0] - bias[0], frame[1] - bias[1]]);
        }
        if inverts_right {
            out.iter_mut().for_each(|frame| frame[1] = -frame[1]);
        }
        read
    }
}
