//! The sounds of one asset folder, each studied once and decoded for mixing once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use super::Stereo;
use super::analysis::Analyser;
use super::decode::{Decoder, Synthesiser};
use super::decoded::{DecodedSound, SampleStorage};
use super::impulse_response::{self, HALL, OUTDOORS, ROOM};
use super::recent::Recent;
use super::resample::Filter;
use super::reverb::ResponseSpectra;
use super::steady::AmbienceLoop;
use super::sync_points::SyncPointFinder;
use crate::base::locked;
use crate::base::report::Result;
use crate::base::units::Samples;
use crate::model::asset::Asset;
use crate::model::facts::{Recording, SyncPoint};
use crate::model::timeline::ImpulseResponse;

/// A recording up to this long is decoded in one go, so that a large cast does not hold a file open for each.
const SHORT: Samples = Samples::from_millis(90_000);
/// Each takes under 1 MB.
const FILTERS_KEPT: usize = 8;
/// Each takes 0.8 MB for a second of its length.
const RESPONSES_KEPT: usize = 3;

/// All that one pass over a file finds.
#[derive(Clone)]
struct Analysed {
    recording: Arc<Recording>,
    correction: Correction,
    sync_points: Arc<[SyncPoint]>,
    ambience_loop: AmbienceLoop,
}

type Slot = Arc<OnceLock<Result<Analysed>>>;
type DecodedSlot = Arc<Mutex<Option<DecodedSound>>>;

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
    /// Each has its own lock, so that pieces of the mix wait only for the recordings that they play.
    decoded_sounds: Mutex<HashMap<Asset, DecodedSlot>>,
    storage: Mutex<SampleStorage>,
    /// By the rate that they convert from.
    filters: Mutex<Recent<u32, Filter>>,
    responses: Mutex<Recent<ImpulseResponse, ResponseSpectra>>,
}

impl SoundStore {
    /// Decoded sound beyond `memory` bytes goes to a temporary file.
    pub fn new(assets: &Path, memory: usize, synthesise: Synthesiser) -> Self {
        Self(Arc::new(Contents {
            assets: assets.to_owned(),
            synthesise,
            recordings: Mutex::default(),
            decoded_sounds: Mutex::default(),
            storage: Mutex::new(SampleStorage::new(memory)),
            filters: Mutex::new(Recent::new(FILTERS_KEPT)),
            responses: Mutex::new(Recent::new(RESPONSES_KEPT)),
        }))
    }

    /// Decodes all of an asset, so that a damaged one is found before the render starts.
    pub fn analyse(&self, asset: &Asset) -> Result<Arc<Recording>> {
        self.analysed(asset).map(|analysed| analysed.recording)
    }

    /// Where the sound of a video lies on its file's clock.
    pub fn sync_points(&self, asset: &Asset) -> Result<Vec<SyncPoint>> {
        self.analysed(asset).map(|analysed| analysed.sync_points.to_vec())
    }

    pub(super) fn ambience_loop(&self, asset: &Asset) -> Result<AmbienceLoop> {
        self.analysed(asset).map(|analysed| analysed.ambience_loop)
    }

    pub(super) fn filter(&self, rate: u32) -> Result<Arc<Filter>> {
        locked(&self.0.filters).get_or_make(rate, || Ok(Filter::new(rate)))
    }

    pub(super) fn response(&self, response: &ImpulseResponse) -> Result<Arc<ResponseSpectra>> {
        locked(&self.0.responses).get_or_make(response.clone(), || {
            Ok(ResponseSpectra::new(&match response {
                ImpulseResponse::Room => ROOM.response(),
                ImpulseResponse::Hall => HALL.response(),
                ImpulseResponse::Outdoors => OUTDOORS.response(),
                ImpulseResponse::File { asset } => impulse_response::from_recording(self.read_whole(asset)?),
            }))
        })
    }

    /// Sound that is on one side only is put on both.
    fn read_whole(&self, asset: &Asset) -> Result<Vec<Stereo>> {
        let recording = self.analyse(asset)?;
        let mut samples = vec![[0.0; 2]; recording.length.0 as usize];
        self.read(asset, 0, &mut samples)?;
        if let Some(side) = recording.lone_side {
            samples.iter_mut().for_each(|frame| *frame = [frame[side]; 2]);
        }
        Ok(samples)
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
            let ambience_loop = analyser.ambience_loop();
            let recording = Arc::new(Recording { other_track: decoder.other_track(), ..analyser.finish()? });
            let ambience_loop = ambience_loop
                .unwrap_or(AmbienceLoop::Overlapped { part: Samples(0)..recording.length, room: recording.length });
            Ok(Analysed { recording, correction, sync_points: finder.finish().into(), ambience_loop })
        };
        analysed.get_or_init(listen).clone()
    }

    /// Fills `out` with an asset from frame `from`, with its faults put right.
    pub(super) fn read(&self, asset: &Asset, from: u64, out: &mut [Stereo]) -> Result<()> {
        let Analysed { recording, correction: Correction { bias, inverts_right }, .. } = self.analysed(asset)?;
        let ahead = if recording.length <= SHORT { u64::MAX } else { 0 };
        let storage = &self.0.storage;
        let slot = locked(&self.0.decoded_sounds).entry(asset.clone()).or_default().clone();
        let mut slot = locked(&slot);
        let decoded = match &mut *slot {
            Some(decoded) => decoded,
            empty => empty.insert(DecodedSound::new(Decoder::open(&self.0.assets, asset, self.0.synthesise)?)),
        };
        let read = decoded.decode_to(ahead, storage).and_then(|()| decoded.read(from, out, storage));
        if read.is_err() {
            // It may have lost its place, and the next episode must not hear that.
            *slot = None;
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
