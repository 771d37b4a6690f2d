//! Layers to pixels.
//!
//! `shot_scenes` describes each frame as plain data. A compositor prepares each picture in it as a *plate* (placed, scaled,
//! mirrored, blurred, premultiplied, cropped) and blends plates into a frame. Clips loop, so plates are kept.

mod backend;
mod cpu;
mod frame_drawer;
mod framing;
mod gpu;
mod plate_cache;
mod recipe;
mod scene;
mod shot_scenes;
mod side_fade;
#[cfg(test)]
mod tests;
mod transform;

use std::sync::Arc;

pub use frame_drawer::FrameDrawer;
pub use shot_scenes::{Look, ShotScenes};

use crate::base::report::Result;
use crate::base::units::{Frames, Size};
use crate::base::yuv::Yuv709Frame;
use crate::episode::Episode;
use frame_drawer::SharedBackend;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Backend {
    /// A graphics card if there is one, else the CPU
    #[default]
    Auto,
    /// Any adapter, even one that runs in software
    Gpu,
    Cpu,
}

/// A compositor and the plates that it has prepared, for any number of threads to share.
#[derive(Clone)]
pub enum Compositor {
    Cpu(Arc<SharedBackend<cpu::Cpu>>),
    Gpu(Arc<SharedBackend<gpu::Gpu>>),
}

impl Compositor {
    /// `memory` is the budget for plates, in bytes.
    pub fn new(backend: Backend, memory: usize) -> Result<Self> {
        let gpu = match backend {
            Backend::Cpu => None,
            Backend::Gpu => Some(gpu::Gpu::open(true)?),
            // A software adapter is many times slower than the CPU compositor.
            Backend::Auto => gpu::Gpu::open(false).ok(),
        };
        Ok(match gpu {
            Some(gpu) => Self::Gpu(SharedBackend::new(gpu, memory)),
            None => Self::Cpu(SharedBackend::new(cpu::Cpu, memory)),
        })
    }

    /// `cpu` or `gpu`.
    pub fn backend(&self) -> &'static str {
        if self.adapter().is_some() { "gpu" } else { "cpu" }
    }

    /// The device and its driver. Two that differ may round differently.
    pub fn adapter(&self) -> Option<&str> {
        match self {
            Self::Cpu(_) => None,
            Self::Gpu(shared) => Some(&shared.backend.adapter),
        }
    }

    /// Draws frames of this size, for one thread. It keeps its clips open, so keep it from frame to frame.
    pub fn frame_drawer(&self, size: Size) -> Result<Box<dyn FrameDrawer>> {
        match self {
            Self::Cpu(shared) => shared.frame_drawer(size),
            Self::Gpu(shared) => shared.frame_drawer(size),
        }
    }
}

/// Draws any one frame of an episode, with a drawer of `look`'s size.
pub fn draw_frame(drawer: &mut dyn FrameDrawer, episode: &Episode, look: Look, frame: Frames) -> Result<Yuv709Frame> {
    let mut picture = Yuv709Frame::black(look.size);
    drawer.submit(&ShotScenes::new(episode, look, episode.timeline.shot_at(frame))?.at(frame))?;
    drawer.receive(&mut picture.target())?;
    Ok(picture)
}

/// Prepares one plate on the CPU, and gives its size in bytes.
#[cfg(feature = "internals")]
pub fn prepare_alone(
    image: &crate::base::yuv::Yuva709Image,
    place: crate::model::timeline::Place,
    frame: Size,
) -> Result<usize> {
    use backend::CompositorBackend;
    let placement = framing::by_canvas(
        place,
        Default::default(),
        false,
        image.canvas.width as f32 / image.canvas.height as f32,
        frame,
    );
    let (recipe, _) = recipe::Recipe::for_placement(placement, frame, 1.0, false);
    recipe.cut(image).map_or(Ok(0), |cut| Ok(cpu::Cpu.prepare(image, &cut)?.1))
}
