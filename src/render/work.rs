//! Makes pieces and files them in the cache, one worker to a core.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::atomic::Ordering;

use rayon::prelude::*;

use super::plan::PieceKind;
use super::queue::{Attempt, Job};
use super::read_ahead::clips_to_prepare;
use super::{Piece, Plan, Renderer};
use crate::base::digest::Digest;
use crate::base::report::{Diagnostic, Error, Result};
use crate::media::output_format::OutputFormat;

#[derive(Clone, Copy)]
pub struct Task<'p> {
    pub plan: &'p Plan<'p>,
    pub piece: &'p Piece,
}

#[derive(Clone, Copy)]
enum Step<'p> {
    Make(Task<'p>),
    /// Prepare what the task's segment shows of the clip with this digest.
    ReadAhead(Task<'p>, Digest),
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
        let is_made = |task: &Task| task.plan.entry(task.piece).is_some_and(|key| self.cache.has(key));
        self.pool.install(|| tasks.into_par_iter().filter(|task| !is_made(task)).collect())
    }

    /// Does the tasks. A fault is left in its plan's `failure`, and stops only that plan.
    pub fn fill(&self, tasks: &[Task], progress: &dyn Progress) {
        progress.begin(tasks);
        let (segments, sound): (Vec<Task>, Vec<Task>) = tasks.iter().partition(|task| task.piece.is_segment());
        let all_work = segments.iter().map(|task| task.piece.cost()).sum();
        let mut steps = Vec::new();
        let mut jobs = Vec::new();
        for (group, tasks) in segments.chunk_by(|one, next| one.piece.clips == next.piece.clips).enumerate() {
            for &clip in clips_to_prepare(tasks, all_work, self.workers.count()) {
                steps.push(Step::ReadAhead(tasks[0], clip));
                jobs.push(Job { cost: 0, group });
            }
            for &task in tasks {
                steps.push(Step::Make(task));
                jobs.push(Job { cost: task.piece.cost(), group });
            }
        }
        // The pieces of sound are small, so they come last and even out the ends of the workers' runs.
        steps.extend(sound.iter().copied().map(Step::Make));

        self.workers.run(&self.pool, &jobs, sound.len(), |index, alone| {
            let attempt = match steps[index] {
                Step::Make(task) => self.make(task, alone, progress).unwrap_or_else(|error| {
                    task.plan.failure.get_or_init(|| error);
                    Attempt::Ended
                }),
                Step::ReadAhead(task, clip) => {
                    // The segment itself meets any fault again, and reports it.
                    let _ = self.read_ahead(task, clip);
                    Attempt::Ended
                }
            };
            self.settings.release_memory_if_crowded();
            attempt
        });
    }

    fn make(&self, task: Task, alone: bool, progress: &dyn Progress) -> Result<Attempt> {
        self.go_on(task.plan)?;
        match (&task.piece.kind, self.settings.output) {
            (PieceKind::Sound { span, digest }, _) => {
                self.sound_piece(task.plan, span, *digest)?;
                progress.advance(task, task.piece.cost());
            }
            (PieceKind::Segment, OutputFormat::WebM) => self.vp9_segment(task, progress)?,
            (PieceKind::Segment, OutputFormat::Gif) => self.gif_segment(task, progress)?,
            (PieceKind::Segment, _) => return self.h264_segment(task, alone, progress),
        }
        Ok(Attempt::Ended)
    }

    pub(super) fn go_on(&self, plan: &Plan) -> Result<()> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(Error::new("the render was interrupted").help("run it again to go on from where it stopped"));
        }
        plan.failure.get().cloned().map_or(Ok(()), Err)
    }
}
