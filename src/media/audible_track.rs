//! Finds the sound in a file of several tracks. A screen recorder keeps the microphone apart from the computer's own
//! sound, which comes first and is often silence.

use std::path::Path;

use ebur128::{Channel, EbuR128, Mode};

use super::audio_in::{Pcm, SoundTrack};
use crate::base::report::Result;
use crate::model::facts::SILENT;

/// No more tracks than this are listened to. Recorders write up to six.
const MOST_TRACKS: usize = 32;

/// The file's main track if it has sound, or if no other has. Else the loudest of the others.
pub fn open(path: &Path) -> Result<SoundTrack> {
    let main = SoundTrack::open(path)?;
    let others = main.other_tracks();
    if others.is_empty() {
        return Ok(main);
    }
    // This far above silence, the rest of the track need not be heard.
    if loudness(main, SILENT + 20.0)? >= SILENT {
        return SoundTrack::open(path);
    }
    let mut loudest = None;
    let mut to_beat = SILENT;
    for number in others.into_iter().take(MOST_TRACKS - 1) {
        // A phone may add a track in a codec of its own, which is no fault of the file.
        let Ok(track) = SoundTrack::open_other(path, number) else { continue };
        let level = loudness(track, f64::INFINITY)?;
        if level > to_beat {
            loudest = Some(number);
            to_beat = level;
        }
    }
    match loudest {
        Some(number) => SoundTrack::open_other(path, number),
        None => SoundTrack::open(path),
    }
}

/// In LUFS, as heard on two speakers. It stops listening once the level has reached `enough`.
fn loudness(mut track: SoundTrack, enough: f64) -> Result<f64> {
    let mut pcm = Pcm::default();
    let mut level = f64::NEG_INFINITY;
    if !track.read(&mut pcm)? {
        return Ok(level);
    }
    let Some(mut meter) = meter_for(&pcm) else { return Ok(level) };
    let mut hear = |samples: &[f32]| meter.add_frames_f32(samples).and_then(|()| meter.loudness_global()).ok();
    loop {
        level = hear(&pcm.samples).unwrap_or(level);
        if level >= enough {
            return Ok(level);
        }
        if !track.read(&mut pcm)? {
            // The meter gives no level to less than 400 ms.
            return Ok(hear(&vec![0.0; pcm.rate as usize * 2 / 5 * pcm.channels]).unwrap_or(level));
        }
    }
}

/// `None` for a rate or a count of channels that no recording has.
fn meter_for(pcm: &Pcm) -> Option<EbuR128> {
    let mut meter = EbuR128::new(pcm.channels as u32, pcm.rate, Mode::I | Mode::HISTOGRAM).ok()?;
    if pcm.channels == 1 {
        meter.set_channel(0, Channel::DualMono).ok()?;
    }
    Some(meter)
}
