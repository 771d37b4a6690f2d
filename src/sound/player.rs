//! One sound of the timeline as samples: levelled for its bus, looped and faded.

use std::f32::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::{SoundStore, Stereo, amplitude};
use crate::base::report::Result;
use crate::base::units::Samples;
use crate::model::facts::Recording;
use crate::model::timeline::{Bus, Sound};

/// Even a sound with no fade ends on this one, because stopping dead is a click.
const LEAST_FADE_OUT: Samples = Samples::from_millis(2);
/// How much of each end of a loop is reshaped to make the two meet.
const SEAM: Samples = Samples::from_millis(8);

/// What brings a recording to the level of its bus. Speech with its gaps then comes to about -16 LUFS.
fn levelling(recording: &Recording, bus: Bus) -> f32 {
    // A sharp sound is held back by its peak rather than being flattened by the limiter.
    let (lufs, highest_peak) = match bus {
        Bus::Voice => (-15.5, f32::INFINITY),
        Bus::Jingle | Bus::Sfx => (-18.0, 0.7),
        Bus::Music => (-21.0, 0.7),
        Bus::Ambience => (-35.0, 0.25),
    };
    if recording.is_silent() { 0.0 } else { amplitude(lufs - recording.level).min(highest_peak / recording.peak) }
}

/// A quarter of a sine, near enough: two that cross keep a steady power.
fn fade(done: u64, length: u64) -> f32 {
    let x = done as f32 / length as f32;
    x * (3.0 - x * x) / 2.0
}

/// From 0 to 1, flat at both ends.
pub fn ease(x: f32) -> f32 {
    x * x * (3.0 - 2.0 * x)
}

fn overlap(one: &Range<u64>, other: Range<u64>) -> Range<u64> {
    one.start.max(other.start)..one.end.min(other.end)
}

pub struct Player {
    pub sound: Sound,
    /// The recording's length.
    period: u64,
    gain: f32,
    /// A voice that is on this side alone is played on both.
    lone_side: Option<usize>,
    /// What a loop plays in place of its last few samples and its first few, half and half.
    seam: Vec<Stereo>,
}

impl Player {
    pub fn new(sound: &Sound, store: &SoundStore) -> Result<Self> {
        let recording = store.analyse(&sound.asset)?;
        let mut sound = sound.clone();
        let period = recording.length.0;
        let left = recording.length - sound.offset;
        sound.looped &= period > 0 && sound.end - sound.start > left;
        if !sound.looped && sound.start + left < sound.end {
            // The recording runs out first, and must not stop dead either.
            sound.fade_out = sound.fade_out - (sound.end - (sound.start + left));
            sound.end = sound.start + left;
        }
        let seam = if sound.looped { seam(&sound, period, store)? } else { Vec::new() };
        let lone_side = recording.lone_side.filter(|_| sound.bus == Bus::Voice);
        let gain = levelling(&recording, sound.bus) * lone_side.map_or(1.0, |_| FRAC_1_SQRT_2);
        Ok(Self { sound, period, gain, lone_side, seam })
    }

    /// Adds this sound to `bus`, which starts at `start` in the episode.
    pub fn add_to(&self, bus: &mut [Stereo], start: u64, store: &SoundStore, scratch: &mut Vec<Stereo>) -> Result<()> {
        let first = self.sound.start.0;
        let end = self.sound.end.0;
        let heard = overlap(&(first..end), start..start + bus.len() as u64);
        if heard.is_empty() || self.gain == 0.0 {
            return Ok(());
        }
        scratch.resize((heard.end - heard.start) as usize, [0.0; 2]);
        self.play(self.sound.offset.0 + (heard.start - first), scratch, store)?;
        if let Some(side) = self.lone_side {
            scratch.iter_mut().for_each(|frame| *frame = [frame[side]; 2]);
        }

        let mut scale = |at: u64, gain: f32| scratch[(at - heard.start) as usize].iter_mut().for_each(|s| *s *= gain);
        let fade_in = self.sound.fade_in.0;
        overlap(&heard, first..first + fade_in).for_each(|at| scale(at, fade(at - first, fade_in)));
        let fade_out = self.sound.fade_out.max(LEAST_FADE_OUT.min(Samples((end - first) / 4))).0;
        overlap(&heard, end.saturating_sub(fade_out)..end).for_each(|at| scale(at, fade(end - 1 - at, fade_out)));

        let bus = bus[(heard.start - start) as usize..].as_flattened_mut();
        bus.iter_mut().zip(scratch.as_flattened()).for_each(|(sum, sample)| *sum += sample * self.gain);
        Ok(())
    }

    /// The recording from `from`, counted through all its repeats.
    fn play(&self, mut from: u64, mut out: &mut [Stereo], store: &SoundStore) -> Result<()> {
        let half = self.seam.len() as u64 / 2;
        while !out.is_empty() {
            let within = from % self.period;
            let (now, later) = out.split_at_mut((out.len() as u64).min(self.period - within) as usize);
            store.read(&self.sound.asset, within, now)?;
            let part = within..within + now.len() as u64;
            if from >= self.period {
                overlap(&part, 0..half).for_each(|at| now[(at - within) as usize] = self.seam[(half + at) as usize]);
            }
            for at in overlap(&part, self.period - half..self.period) {
                now[(at - within) as usize] = self.seam[(at + half - self.period) as usize];
            }
            from += now.len() as u64;
            out = later;
        }
        Ok(())
    }
}

/// Bridges the end of a recording to its start without changing its length, so that a loop keeps its beat.
///
/// The bridge is the stretch shortly before the end that best continues it. The end fades into that, and that into
/// the start.
fn seam(sound: &Sound, period: u64, store: &SoundStore) -> Result<Vec<Stereo>> {
    let half = SEAM.0.min(period / 8) as usize;
    let mut tail = vec![[0.0; 2]; 6 * half];
    let mut head = vec![[0.0; 2]; half];
    store.read(&sound.asset, period - tail.len() as u64, &mut tail)?;
    store.read(&sound.asset, 0, &mut head)?;
    let last = 5 * half;
    let mismatch = |from: usize| {
        let pairs = tail[from..].as_flattened().iter().zip(tail[last..].as_flattened());
        pairs.map(|(earlier, later)| (earlier - later) * (earlier - later)).sum::<f32>()
    };
    let best = (0..=4 * half).map(|from| (mismatch(from), from)).min_by(|a, b| a.0.total_cmp(&b.0));
    let bridge = &tail[best.map_or(0, |(_, from)| from)..][..2 * half];

    let ends = tail[last..].iter().chain(&head);
    let mixed = ends.zip(bridge).enumerate().map(|(at, (end, bridge))| {
        let kept = ease(at.abs_diff(half) as f32 / half as f32);
        [0, 1].map(|side| bridge[side] + (end[side] - bridge[side]) * kept)
    });
    Ok(mixed.collect())
}
