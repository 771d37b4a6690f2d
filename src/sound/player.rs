//! One sound of the timeline as samples: looped, brought to its pace and pitch, faded, placed in its room and levelled.

use std::f32::consts::FRAC_1_SQRT_2;

use super::looping::{ExactLoop, SEAM, SHORT_SEAM, overlapped_loop};
use super::pitch::{Resampled, rate_for};
use super::reverb::Reverberated;
use super::signal::{Faded, Signal, Skipped, overlap};
use super::steady::AmbienceLoop;
use super::stretch::Stretched;
use super::{SoundStore, Stereo, amplitude};
use crate::base::report::Result;
use crate::base::units::{SAMPLE_RATE, Samples};
use crate::model::asset::Asset;
use crate::model::facts::Recording;
use crate::model::timeline::{Acoustics, Bus, Sound};

/// Even a sound with no fade ends on this one, because stopping dead is a click.
const LEAST_FADE_OUT: Samples = Samples::from_millis(2);
/// The fade of reverberation that the end of the episode cuts short.
const TAIL_FADE_OUT: Samples = Samples::from_millis(60);
/// In decibels. Fainter ambience than this makes up for is the tone of a quiet room, and would only become hiss.
const MOST_AMBIENCE_BOOST: f64 = 15.0;

/// What brings a recording to the level of its bus. Speech with its gaps then comes to about -16 LUFS.
fn levelling(recording: &Recording, bus: Bus) -> f32 {
    // A sharp sound is held back by its peak rather than being flattened by the limiter.
    let (lufs, highest_peak) = match bus {
        Bus::Voice => (-15.5, f32::INFINITY),
        Bus::Jingle | Bus::Sfx => (-18.0, 0.7),
        Bus::Music => (-21.0, 0.7),
        Bus::Ambience => (f64::min(-35.0, recording.level + MOST_AMBIENCE_BOOST), 0.25),
    };
    if recording.is_silent() { 0.0 } else { amplitude(lufs - recording.level).min(highest_peak / recording.peak) }
}

pub struct Player {
    pub sound: Sound,
    gain: f32,
    /// It starts at the sound's start.
    signal: Box<dyn Signal>,
}

impl Player {
    pub fn new(sound: &Sound, store: &SoundStore) -> Result<Self> {
        let recording = store.analyse(&sound.asset)?;
        let sound = cut_to_length(sound, recording.length);
        let lone_side = recording.lone_side.filter(|_| sound.bus == Bus::Voice);
        let gain = levelling(&recording, sound.bus) * lone_side.map_or(1.0, |_| FRAC_1_SQRT_2);

        let mut signal: Box<dyn Signal> =
            Box::new(Recorded { store: store.clone(), asset: sound.asset.clone(), lone_side });
        if sound.looped {
            signal = looped(signal, &sound, recording.length, store)?;
        }
        signal = Box::new(Skipped { source: signal, offset: sound.offset.0 });
        signal = at_pace_and_pitch(signal, &sound, store)?;
        signal = faded(signal, &sound);
        if let Some(acoustics) = &sound.acoustics {
            signal = reverberated(signal, sound.end - sound.start, acoustics, store)?;
        }
        Ok(Self { sound, gain, signal })
    }

    /// Adds this sound to `bus`, which starts at `start` in the episode.
    pub fn add_to(&mut self, bus: &mut [Stereo], start: u64, scratch: &mut Vec<Stereo>) -> Result<()> {
        let first = self.sound.start.0;
        let heard = overlap(&(first..self.sound.audible_end().0), start..start + bus.len() as u64);
        if heard.is_empty() || self.gain == 0.0 {
            return Ok(());
        }
        scratch.resize((heard.end - heard.start) as usize, [0.0; 2]);
        self.signal.read(heard.start - first, scratch)?;
        let bus = bus[(heard.start - start) as usize..].as_flattened_mut();
        bus.iter_mut().zip(scratch.as_flattened()).for_each(|(sum, sample)| *sum += sample * self.gain);
        Ok(())
    }
}

/// A recording as the store has it.
struct Recorded {
    store: SoundStore,
    asset: Asset,
    /// A voice that is on this side alone is played on both.
    lone_side: Option<usize>,
}

impl Signal for Recorded {
    fn read(&mut self, from: u64, out: &mut [Stereo]) -> Result<()> {
        self.store.read(&self.asset, from, out)?;
        if let Some(side) = self.lone_side {
            out.iter_mut().for_each(|frame| *frame = [frame[side]; 2]);
        }
        Ok(())
    }
}

/// The sound as a recording of this `length` can play it: it loops only if it has to, or else ends in time.
fn cut_to_length(sound: &Sound, length: Samples) -> Sound {
    let mut sound = sound.clone();
    let runs_out = sound.start + Sound::time_to_play(length - sound.offset, sound.pace);
    // Ambience may have to loop before its file ends, because it leaves out the file's own fades.
    sound.looped &= !length.is_zero() && (runs_out < sound.end || sound.bus == Bus::Ambience);
    if !sound.looped && runs_out < sound.end {
        // It must not stop dead either.
        sound.fade_out = sound.fade_out - (sound.end - runs_out);
        sound.end = runs_out;
    }
    sound
}

fn looped(source: Box<dyn Signal>, sound: &Sound, length: Samples, store: &SoundStore) -> Result<Box<dyn Signal>> {
    if sound.bus != Bus::Ambience {
        return Ok(Box::new(ExactLoop::new(source, length.0, SEAM)?));
    }
    let needed = sound.offset + (sound.end - sound.start);
    match store.ambience_loop(&sound.asset)? {
        AmbienceLoop::Overlapped { part, room } => overlapped_loop(source, part.start.0..part.end.0, room.0, needed.0),
        AmbienceLoop::Whole { .. } if needed + SEAM <= length => Ok(source),
        AmbienceLoop::Whole { has_event_at_seam } => {
            let seam = if has_event_at_seam { SHORT_SEAM } else { SEAM };
            Ok(Box::new(ExactLoop::new(source, length.0, seam)?))
        }
    }
}

/// Resampling sets the pitch, and changes the speed with it. Stretching makes up the rest of the pace. It comes first,
/// while the voice is still in the range that its grains suit.
fn at_pace_and_pitch(mut signal: Box<dyn Signal>, sound: &Sound, store: &SoundStore) -> Result<Box<dyn Signal>> {
    let rate = rate_for(sound.pitch);
    let speed = f64::from(sound.pace) * f64::from(SAMPLE_RATE) / f64::from(rate);
    if speed != 1.0 {
        signal = Box::new(Stretched::new(signal, speed));
    }
    if rate != SAMPLE_RATE {
        signal = Box::new(Resampled { source: signal, filter: store.filter(rate)? });
    }
    Ok(signal)
}

fn faded(source: Box<dyn Signal>, sound: &Sound) -> Box<dyn Signal> {
    let length = (sound.end - sound.start).0;
    let fade_out = sound.fade_out.0.max(LEAST_FADE_OUT.0.min(length / 4));
    Box::new(Faded { source, length, fade_in: sound.fade_in.0, fade_out })
}

fn reverberated(
    dry: Box<dyn Signal>,
    length: Samples,
    acoustics: &Acoustics,
    store: &SoundStore,
) -> Result<Box<dyn Signal>> {
    let response = store.response(&acoustics.response)?;
    let fade_out = if acoustics.tail.0 < response.length { TAIL_FADE_OUT.0 } else { 0 };
    let source = Box::new(Reverberated::new(dry, length.0, response));
    Ok(Box::new(Faded { source, length: (length + acoustics.tail).0, fade_in: 0, fade_out }))
}
