//! Makes pieces and files them in the cache, one worker to a core.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::atomic::Ordering;

use rayon::prelude::*;

use super::queue::Attempt;
use super::{Piece, Plan, Renderer};
use crate::base::report::{Diagnostic, Error, Result};
use crate::media::aac;
use crate::media::output_format::OutputFormat;
use crate::sound::{Mix, master_gain};

#[derive(Clone, Copy)]
pub struct Task<'p> {
    pub plan: &'p Plan<'p>,
    pub piece: &'p Piece,
}

/// Hears of work as it is done, from any thread. Work is counted as in [`Piece::cost`].
pub trait Progress: Sync {
    fn begin(&self, _tasks: &[Task]) {}
    fn advance(&self, _task: Task, _cost: u64) {}
    fn warn(&self, _warning: Diagnostic) {}
}

impl Progress for () {}

/// Each distinct piece of these plans once, with those that share plates side by side.
pub fn tasks<'p>(plans: &[&'p Plan<'p>]) -> Vec<Task<'p>> {
    let all = plans.iter().flat_map(|&plan| plan.pieces().map(move |piece| Task { plan, piece }));
    let mut seen = HashSet::new();
    let mut tasks: Vec<Task> = all.filter(|task| seen.insert(task.piece.key)).collect();
    // The longest first: a clip is then decoded in one pass, and the last tasks, which may run alone, are short.
    tasks.sort_by_key(|task| (&task.piece.clips, Reverse(task.piece.cost())));
    tasks
}

impl Renderer {
    /// The tasks whose pieces are not in the cache, or are damaged there.
    pub fn missing<'p>(&self, tasks: Vec<Task<'p>>) -> Vec<Task<'p>> {
        self.pool.install(|| tasks.into_par_iter().filter(|task| !self.cache.has(task.piece.key)).collect())
    }

    /// Does the tasks. A fault is left in its plan's `failure`, and stops only that plan.
    pub fn fill(&self, tasks: &[Task], progress: &dyn Progress) {
        progress.begin(tasks);
        let costs: Vec<u64> = tasks.iter().map(|task| task.piece.cost()).collect();
        self.workers.run(&self.pool, &costs, |index, alone| {
            let task = tasks[index];
            let attempt = self.make(task, alone, progress).unwrap_or_else(|error| {
                task.plan.failure.get_or_init(|| error);
                Attempt::Ended
            });
            self.settings.release_memory_if_crowded();
            attempt
        });
    }

    fn make(&self, task: Task, alone: bool, progress: &dyn Progress) -> Result<Attempt> {
        self.go_on(task.plan)?;
        match task.piece.shot {
            None => self.sound_track(task, progress)?,
            Some(_) if self.settings.output == OutputFormat::WebM => self.vp9_segment(task, progress)?,
            Some(_) if self.settings.output == OutputFormat::Gif => self.gif_segment(task, progress)?,
            Some(_) => return self.h264_segment(task, alone, progress),
        }
        Ok(Attempt::Ended)
    }

    pub(super) fn go_on(&self, plan: &Plan) -> Result<()> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(Error::new("the render was interrupted").help("run it again to go on from where it stopped"));
        }
        plan.failure.get().cloned().map_or(Ok(()), Err)
    }

    /// Mixed and encoded in one go: joined AAC would drift. A part is as loud as it is in the whole episode.
    fn sound_track(&self, task: Task, progress: &dyn Progress) -> Result<()> {
        let timeline = &task.plan.episode.timeline;
        let store = &task.plan.episode.store;
        let gain =
            master_gain(&timeline.sounds, timeline.samples(), &store.sounds, self.settings.loudness, &self.stop)?;
        let [start, end] = [task.piece.frames.start, task.piece.frames.end].map(|frame| timeline.fps.samples(frame));
        let mut mix = Mix::new(&timeline.sounds, timeline.samples(), &store.sounds, gain);
        mix.seek(start);

        let mut encoder = aac::Encoder::open()?;
        let mut entry = self.cache.create(task.piece.key)?;
        let mut block = [0.0; 2 * aac::BLOCK];
        let mut told = 0;
        for at in (start.0..end.0).step_by(aac::BLOCK) {
            self.go_on(task.plan)?;
            let block = &mut block[..2 * aac::BLOCK.min((end.0 - at) as usize)];
            mix.read(block)?;
            entry.add(&encoder.push(block)?)?;
            let done = task.piece.cost() * (at - start.0 + block.len() as u64 / 2) / (end - start).0;
            progress.advance(task, done - std::mem::replace(&mut told, done));
        }
        entry.add(&encoder.finish()?)?;
        store.confirm_unchanged(timeline.sounds.iter().flat_map(|sound| sound.assets()).collect::<HashSet<_>>())?;
        entry.commit()
    }
}
