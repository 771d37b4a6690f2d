//! Works on the frames of a clip on every core, and keeps them in order.

use std::sync::mpsc::sync_channel;
use std::thread;

use crate::base::report::Result;

/// One decoder and one encoder cannot keep more busy, and each holds a few frames.
const MOST_WORKERS: usize = 16;

/// Reads `inputs` on one thread, deals them in turn to a worker on each core, and hands the results to `finish` on the
/// caller's thread. No stage runs more than one item ahead of the next. The first error ends them all.
pub fn map_in_order<In: Send, Out: Send, Worker: FnMut(In) -> Result<Out>>(
    inputs: impl Iterator<Item = Result<In>> + Send,
    new_worker: impl Fn() -> Worker + Sync,
    mut finish: impl FnMut(Out) -> Result<()>,
) -> Result<()> {
    let new_worker = &new_worker;
    thread::scope(|scope| {
        let mut to_workers = Vec::new();
        let mut from_workers = Vec::new();
        for _ in 0..rayon::current_num_threads().min(MOST_WORKERS) {
            let (to_worker, waiting) = sync_channel::<Result<In>>(1);
            let (done, from_worker) = sync_channel(1);
            scope.spawn(move || {
                let mut work = new_worker();
                for input in waiting {
                    if done.send(input.and_then(&mut work)).is_err() {
                        break;
                    }
                }
            });
            to_workers.push(to_worker);
            from_workers.push(from_worker);
        }
        scope.spawn(move || {
            for (input, worker) in inputs.zip(to_workers.iter().cycle()) {
                if worker.send(input).is_err() {
                    break;
                }
            }
        });
        for worker in from_workers.iter().cycle() {
            let Ok(output) = worker.recv() else { break };
            finish(output?)?;
        }
        Ok(())
    })
}
