//! Where playback stands. Time runs on the wall clock, held to what the sound device has actually taken.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::base::units::Samples;

/// How far what is heard may be behind what the device has taken: at least a buffer, at most a few.
const LEAST_LATENCY: Samples = Samples(1024);
const MOST_LATENCY: Samples = Samples::from_millis(120);
/// A device that has asked for nothing for this long is gone, and the picture goes on without it.
const PATIENCE: Duration = Duration::from_secs(1);
/// How much sound is mixed ahead.
const AHEAD: Samples = Samples::from_millis(500);

pub struct Transport {
    /// The position at the instant `since`. It moves on from there while `running`.
    position: Samples,
    since: Instant,
    running: bool,
    /// Interleaved stereo that the device has not taken yet, from `taken` on.
    queue: VecDeque<f32>,
    taken: Samples,
    /// When the device last asked for sound.
    asked: Option<Instant>,
}

impl Transport {
    pub fn new(now: Instant) -> Self {
        let start = Samples(0);
        Self { position: start, since: now, running: false, queue: VecDeque::new(), taken: start, asked: None }
    }

    /// Whether the device still asks for sound. None until it first does.
    pub fn has_sound(&self, now: Instant) -> Option<bool> {
        self.asked.map(|asked| now.saturating_duration_since(asked) < PATIENCE)
    }

    pub fn position(&mut self, now: Instant) -> Samples {
        let mut position = self.position;
        if self.running {
            position += Samples::from_duration(now.saturating_duration_since(self.since));
            if self.has_sound(now) == Some(true) {
                position = position.clamp(self.taken - MOST_LATENCY, self.taken - LEAST_LATENCY).max(self.position);
            }
        }
        self.position = position;
        self.since = now;
        position
    }

    pub fn seek(&mut self, position: Samples, now: Instant) {
        self.position = position;
        self.since = now;
        self.taken = position;
        self.queue.clear();
    }

    pub fn run(&mut self, running: bool, now: Instant) {
        let position = self.position(now);
        if self.running && !running {
            self.seek(position, now);
        }
        self.running = running;
    }

    /// Where the mixer should go on from, unless it is far enough ahead.
    pub fn wanted(&self) -> Option<Samples> {
        let queued = Samples(self.queue.len() as u64 / 2);
        (queued < AHEAD).then(|| self.taken + queued)
    }

    /// Queues mixed sound, unless a seek has made it useless in the meantime.
    pub fn supply(&mut self, from: Samples, samples: &[f32]) {
        if self.wanted() == Some(from) {
            self.queue.extend(samples);
        }
    }

    /// Gives the device its next samples: silence while paused, or while the mixer is behind.
    pub fn take(&mut self, out: &mut [f32], now: Instant) {
        if self.has_sound(now) != Some(true) {
            let position = self.position(now);
            self.seek(position, now);
        }
        self.asked = Some(now);
        let count = if self.running { out.len().min(self.queue.len()) } else { 0 };
        out.fill(0.0);
        out.iter_mut().zip(self.queue.drain(..count)).for_each(|(to, sample)| *to = sample);
        self.taken += Samples(count as u64 / 2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(start: Instant, millis: u64) -> Instant {
        start + Duration::from_millis(millis)
    }

    /// A device that takes `frames` every 10 ms, from `from` ms until `to` ms.
    fn play(transport: &mut Transport, start: Instant, frames: usize, from: u64, to: u64) -> Vec<f32> {
        let mut heard = Vec::new();
        for millis in (from..to).step_by(10) {
            let mut out = vec![0.0; 2 * frames];
            transport.take(&mut out, after(start, millis));
            heard.extend(out);
            while let Some(from) = transport.wanted() {
                transport.supply(from, &(from.0..from.0 + 480).flat_map(|at| [at as f32; 2]).collect::<Vec<_>>());
            }
            transport.position(after(start, millis));
        }
        heard
    }

    #[test]
    fn with_no_device_time_follows_the_wall_clock_and_stops_for_a_pause() {
        let start = Instant::now();
        let mut transport = Transport::new(start);
        transport.run(true, after(start, 100));
        transport.run(false, after(start, 600));
        assert_eq!(transport.position(after(start, 5000)), Samples::from_millis(500));
    }

    #[test]
    fn time_follows_a_device_that_runs_slow_or_fast() {
        for frames in [400, 480, 560] {
            let start = Instant::now();
            let mut transport = Transport::new(start);
            transport.run(true, start);
            let last = *play(&mut transport, start, frames, 0, 10_000).last().unwrap() as u64;
            assert_eq!(last + 1, 999 * frames as u64, "no sample is dropped or repeated");
            let behind = last - transport.position(after(start, 9990)).0;
            assert!(behind <= 120 * 48, "{behind} samples behind at {frames}");
        }
    }

    #[test]
    fn the_picture_outlives_the_device_and_the_sound_rejoins_it() {
        let start = Instant::now();
        let mut transport = Transport::new(start);
        transport.run(true, start);
        play(&mut transport, start, 480, 0, 1000);
        let [lost, later] = [2000, 3000].map(|millis| transport.position(after(start, millis)));
        assert_eq!(later - lost, Samples::from_millis(1000));
        assert_eq!(play(&mut transport, start, 480, 3000, 3020)[960], later.0 as f32);
    }

    #[test]
    fn sound_mixed_for_before_a_seek_is_never_heard() {
        let start = Instant::now();
        let mut transport = Transport::new(start);
        play(&mut transport, start, 480, 0, 20);
        transport.seek(Samples(96_000), after(start, 20));
        transport.supply(Samples(0), &[-1.0; 960]);
        transport.run(true, after(start, 20));
        assert_eq!(play(&mut transport, start, 480, 20, 40)[958..962], [0.0, 0.0, 96_000.0, 96_000.0]);
    }
}
