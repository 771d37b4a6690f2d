//! The mix, read from start to end as a file is written, and counted in the progress.

use std::collections::HashSet;

use super::Destination;
use crate::base::report::{Diagnostic, Result};
use crate::base::units::{Frames, SAMPLE_RATE, Samples};
use crate::media::wav::WavWriter;
use crate::model::timeline::Sound;
use crate::render::{Plan, Progress, Renderer, Reuse, Task};
use crate::sound::Mix;

fn sound_tasks<'p>(plan: &'p Plan<'p>) -> Vec<Task<'p>> {
    plan.sound.iter().map(|piece| Task { plan, piece }).collect()
}

/// Adds a plan's sound to the work that is announced.
pub struct WithSound<'p>(pub &'p Plan<'p>, pub &'p dyn Progress);

impl Progress for WithSound<'_> {
    fn begin(&self, tasks: &[Task]) {
        self.1.begin(&[tasks, &sound_tasks(self.0)].concat());
    }

    fn advance(&self, task: Task, cost: u64) {
        self.1.advance(task, cost);
    }

    fn warn(&self, warning: Diagnostic) {
        self.1.warn(warning);
    }
}

/// Reads the part of the mix that a plan covers.
pub struct SoundReader<'p> {
    renderer: &'p Renderer,
    plan: &'p Plan<'p>,
    progress: &'p dyn Progress,
    /// The master gain, in decibels.
    pub gain: f32,
    mix: Mix,
    position: Samples,
    /// The tasks that stand for the sound in the progress, and that have not been counted yet. The last is next.
    uncounted: Vec<Task<'p>>,
}

impl<'p> SoundReader<'p> {
    /// A part is as loud as it is in the whole episode.
    pub fn new(renderer: &'p Renderer, plan: &'p Plan<'p>, progress: &'p dyn Progress) -> Result<Self> {
        let timeline = &plan.episode.timeline;
        let store = &plan.episode.store.sounds;
        let gain = renderer.master_gain(plan)?;
        let mut mix = Mix::new(&timeline.sounds, timeline.samples(), store, gain);
        let position = timeline.fps.samples(plan.frames.start);
        mix.seek(position);
        let uncounted = sound_tasks(plan).into_iter().rev().collect();
        Ok(Self { renderer, plan, progress, gain, mix, position, uncounted })
    }

    /// How much is left to read.
    pub fn remaining(&self) -> Samples {
        self.plan.episode.timeline.fps.samples(self.plan.frames.end) - self.position
    }

    /// Hands `take` interleaved stereo, up to a frame of the output.
    pub fn read_until(&mut self, frame: Frames, mut take: impl FnMut(&[f32]) -> Result<()>) -> Result<()> {
        let fps = self.plan.episode.timeline.fps;
        let end = fps.samples(self.plan.frames.start + frame);
        while self.position < end {
            self.renderer.go_on(self.plan)?;
            let length = (end - self.position).min(Samples(SAMPLE_RATE.into()));
            let mut block = vec![0.0; 2 * length.0 as usize];
            self.mix.read(&mut block)?;
            take(&block)?;
            self.position += length;
            while let Some(task) = self.uncounted.pop_if(|task| fps.samples(task.piece.frames.end) <= self.position) {
                self.progress.advance(task, task.piece.cost());
            }
        }
        Ok(())
    }

    /// Fails if a recording was saved while it was being read.
    pub fn finish(self) -> Result<()> {
        let episode = self.plan.episode;
        episode.store.confirm_unchanged(episode.timeline.sounds.iter().flat_map(Sound::assets).collect::<HashSet<_>>())
    }
}

impl Renderer {
    pub(super) fn write_wav(&self, plan: &Plan, file: Destination, progress: &dyn Progress) -> Result<Reuse> {
        progress.begin(&sound_tasks(plan));
        let mut sound = SoundReader::new(self, plan, progress)?;
        let mut writer = WavWriter::create(file.draft, file.shown, sound.remaining())?;
        sound.read_until(plan.length(), |block| writer.push(block))?;
        sound.finish()?;
        writer.finish()?;
        Ok(Reuse { rendered: 0, reused: 0 })
    }
}
