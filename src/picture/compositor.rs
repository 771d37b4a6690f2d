//! Chooses between the GPU and the CPU, and under `--backend auto` changes to the CPU if the GPU fails.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::cpu::Cpu;
use super::frame_drawer::{FrameDrawer, SharedBackend};
use super::gpu::{Gpu, best_adapter};
use super::pinned_compositor::PinnedCompositor;
use super::scene::{Draw, Scene};
use crate::base::report::{Diagnostic, Error, Result};
use crate::base::units::Size;
use crate::base::yuv::Yuv709Target;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Backend {
    /// A graphics card if there is one and while it works, else the CPU
    #[default]
    Auto,
    /// Any adapter, even one that runs in software
    Gpu,
    Cpu,
}

/// Draws scenes, for any number of threads at once.
#[derive(Clone)]
pub struct Compositor {
    first_choice: PinnedCompositor,
    /// `None` unless `auto` found a graphics card.
    fallback: Option<Arc<Fallback>>,
}

struct Fallback {
    cpu: PinnedCompositor,
    /// Why the graphics card was given up, once it has been.
    cause: OnceLock<Error>,
    has_warned: AtomicBool,
}

impl Compositor {
    /// `memory` is the bytes of the machine's memory that plates may take. A graphics card has its own budget.
    pub fn new(backend: Backend, memory: usize) -> Result<Self> {
        let cpu = PinnedCompositor::Cpu(SharedBackend::new(Cpu, memory));
        match backend {
            Backend::Cpu => Ok(Self { first_choice: cpu, fallback: None }),
            Backend::Gpu => Ok(Self { first_choice: open_gpu(&best_adapter(true)?, memory)?, fallback: None }),
            Backend::Auto => {
                // A software adapter is many times slower than the CPU compositor.
                let Ok(adapter) = best_adapter(false) else { return Ok(Self { first_choice: cpu, fallback: None }) };
                let (first_choice, cause) = match open_gpu(&adapter, memory) {
                    Ok(gpu) => (gpu, OnceLock::new()),
                    Err(error) => (cpu.clone(), OnceLock::from(error)),
                };
                let fallback = Fallback { cpu, cause, has_warned: AtomicBool::new(false) };
                Ok(Self { first_choice, fallback: Some(Arc::new(fallback)) })
            }
        }
    }

    /// The backend that is in use now. Whatever goes into the cache must be keyed and drawn by one of these.
    pub fn pinned(&self) -> &PinnedCompositor {
        match self.fallback_in_use() {
            Some(fallback) => &fallback.cpu,
            None => &self.first_choice,
        }
    }

    /// `cpu` or `gpu`, whichever is in use now.
    pub fn backend(&self) -> &'static str {
        if self.adapter().is_some() { "gpu" } else { "cpu" }
    }

    /// The device that is in use now, and its driver.
    pub fn adapter(&self) -> Option<&str> {
        self.pinned().adapter()
    }

    /// Draws frames of this size, for one thread. It keeps its clips open, so keep it from frame to frame.
    /// Under `auto` it changes to the CPU by itself.
    pub fn frame_drawer(&self, size: Size) -> Result<Box<dyn FrameDrawer>> {
        if let Some(fallback) = self.fallback_in_use() {
            return fallback.cpu.frame_drawer(size);
        }
        match self.first_choice.frame_drawer(size) {
            Ok(drawer) if self.fallback.is_some() => {
                let gpu_of = Some(self.clone());
                Ok(Box::new(FallbackDrawer { gpu_of, drawer, size, unreceived: VecDeque::new() }))
            }
            Err(_) if self.fallback_in_use().is_some() => self.frame_drawer(size),
            drawer => drawer,
        }
    }

    /// The warning that the CPU has taken over. Only the first caller after the change gets it.
    pub fn take_warning(&self) -> Option<Diagnostic> {
        let fallback = self.fallback_in_use()?;
        let cause = fallback.cause.get()?;
        if fallback.has_warned.swap(true, Ordering::Relaxed) {
            return None;
        }
        let warning = Diagnostic::warning(format!("{}; going on with the CPU", cause.message));
        Some(warning.help("`--backend cpu` leaves the graphics card out from the start"))
    }

    fn fallback_in_use(&self) -> Option<&Fallback> {
        let fallback = self.fallback.as_deref()?;
        if fallback.cause.get().is_none()
            && let PinnedCompositor::Gpu(gpu) = &self.first_choice
            && let Some(error) = gpu.backend.failure()
        {
            fallback.cause.get_or_init(|| error);
            // An integrated GPU's plates are in the machine's memory, which the CPU's plates now need.
            gpu.drop_plates();
        }
        fallback.cause.get().map(|_| fallback)
    }
}

fn open_gpu(adapter: &wgpu::Adapter, memory: usize) -> Result<PinnedCompositor> {
    let gpu = Gpu::open(adapter)?;
    let budget = gpu.memory.plate_budget(memory);
    Ok(PinnedCompositor::Gpu(SharedBackend::new(gpu, budget)))
}

/// Draws on the GPU until that fails, and from then on with the CPU.
struct FallbackDrawer {
    /// The compositor whose GPU `drawer` uses. `None` after the change.
    gpu_of: Option<Compositor>,
    drawer: Box<dyn FrameDrawer>,
    size: Size,
    /// The scenes that have to be submitted again after the change.
    unreceived: VecDeque<Scene>,
}

impl FallbackDrawer {
    /// Gives `error` back unless the GPU has failed.
    fn change_to_cpu(&mut self, error: Error) -> Result<()> {
        let Some(compositor) = self.gpu_of.take_if(|compositor| compositor.fallback_in_use().is_some()) else {
            return Err(error);
        };
        self.drawer = compositor.frame_drawer(self.size)?;
        for scene in &self.unreceived {
            self.drawer.submit(scene)?;
        }
        Ok(())
    }
}

impl FrameDrawer for FallbackDrawer {
    fn submit(&mut self, scene: &Scene) -> Result<()> {
        if let Err(error) = self.drawer.submit(scene) {
            self.change_to_cpu(error)?;
            self.drawer.submit(scene)?;
        }
        self.unreceived.push_back(scene.clone());
        Ok(())
    }

    fn receive(&mut self, target: &mut Yuv709Target) -> Result<()> {
        let received = self.drawer.receive(target).or_else(|error| {
            self.change_to_cpu(error)?;
            self.drawer.receive(target)
        });
        self.unreceived.pop_front();
        received
    }

    fn prepare(&mut self, draws: &[Draw]) -> Result<()> {
        self.drawer.prepare(draws)
    }

    fn in_flight(&self) -> usize {
        self.drawer.in_flight()
    }
}
