//! Finishing on the CPU after the GPU has failed.
//!
//! A segment's key holds the adapter, so a plan is drawn only by the backend that it was made for. After a failure
//! the whole episode is planned again, and its MP4 has the same bytes as with `--backend cpu`.

use super::{Plan, Progress, Renderer};
use crate::base::report::Result;

impl Renderer {
    /// Does `work` on the plan. If the GPU fails it, does it again on a plan for the CPU.
    pub fn with_cpu_fallback<T>(
        &self,
        plan: &Plan,
        progress: &dyn Progress,
        mut work: impl FnMut(&Plan) -> Result<T>,
    ) -> Result<T> {
        if let Some(warning) = self.compositor.take_warning() {
            progress.warn(warning);
        }
        let outcome = work(plan);
        if let Err(error) = &outcome {
            plan.failure.get_or_init(|| error.clone());
        }
        if self.must_redo_on_cpu(plan) {
            return self.with_cpu_fallback(&self.plan(plan.episode, plan.frames.clone())?, progress, work);
        }
        outcome
    }

    /// Whether the plan failed on a GPU that `--backend auto` has since given up.
    pub(super) fn must_redo_on_cpu(&self, plan: &Plan) -> bool {
        plan.failure.get().is_some() && plan.compositor.adapter() != self.compositor.adapter()
    }
}
