//! Finishing on the CPU after the GPU has failed.
//!
//! A segment's key holds the adapter, so a plan is drawn only by the backend that it was made for. After a failure
//! the whole episode is planned again, and its MP4 has the same bytes as with `--backend cpu`.

use super::{Plan, Renderer};

impl Renderer {
    /// Whether the plan failed on a GPU that `--backend auto` has since given up.
    pub(super) fn must_redo_on_cpu(&self, plan: &Plan) -> bool {
        plan.failure.get().is_some() && plan.compositor.adapter() != self.compositor.adapter()
    }
}
