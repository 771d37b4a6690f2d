//! A compositor that keeps to one backend, for pictures that are cached under that backend's name.

use std::sync::Arc;

use super::cpu::Cpu;
use super::frame_drawer::{FrameDrawer, SharedBackend};
use super::gpu::Gpu;
use crate::base::report::Result;
use crate::base::units::Size;

/// One backend and the plates that it has prepared. If the backend fails, so do its drawers.
#[derive(Clone)]
pub enum PinnedCompositor {
    Cpu(Arc<SharedBackend<Cpu>>),
    Gpu(Arc<SharedBackend<Gpu>>),
}

impl PinnedCompositor {
    /// The device and its driver, or `None` for the CPU. Two that differ may round differently.
    pub fn adapter(&self) -> Option<&str> {
        match self {
            Self::Cpu(_) => None,
            Self::Gpu(shared) => Some(&shared.backend.adapter),
        }
    }

    /// Does some work that needs `bytes` of the plates' memory.
    pub fn with_fewer_plates<T>(&self, bytes: usize, work: impl FnOnce() -> T) -> T {
        match self {
            Self::Cpu(shared) => shared.with_fewer_plates(bytes, work),
            Self::Gpu(shared) => shared.with_fewer_plates(bytes, work),
        }
    }

    pub fn frame_drawer(&self, size: Size) -> Result<Box<dyn FrameDrawer>> {
        match self {
            Self::Cpu(shared) => shared.frame_drawer(size),
            Self::Gpu(shared) => shared.frame_drawer(size),
        }
    }
}
