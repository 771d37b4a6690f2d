//! Layers to pixels.
//!
//! `scenes` describes each frame as plain data. A compositor prepares each picture in it as a *plate* (placed, scaled,
//! mirrored, blurred, premultiplied, cropped) and blends plates into a frame. Clips loop, so plates are kept.

mod compositor;
mod cpu;
mod framing;
mod gpu;
mod painter;
mod plates;
mod recipe;
mod scene;
mod scenes;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use painter::Easel;
pub use scenes::{Look, ShotScenes};

use crate::report::Result;
use crate::show::Show;
use crate::timeline::Timeline;
use crate::units::{Frames, Size};
use crate::yuv::Yuv709Frame;
use painter::Studio;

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
pub enum Painter {
    Cpu(Arc<Studio<cpu::Cpu>>),
    Gpu(Arc<Studio<gpu::Gpu>>),
}

impl Painter {
    /// `memory` is the budget for plates, in bytes.
    pub fn new(backend: Backend, memory: usize) -> Result<Self> {
        let gpu = match backend {
            Backend::Cpu => None,
            Backend::Gpu => Some(gpu::Gpu::open(true)?),
            // A software adapter is many times slower than the CPU compositor.
            Backend::Auto => gpu::Gpu::open(false).ok(),
        };
        Ok(match gpu {
            Some(gpu) => Self::Gpu(Studio::new(gpu, memory)),
            None => Self::Cpu(Studio::new(cpu::Cpu, memory)),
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
            Self::Gpu(studio) => Some(&studio.compositor.adapter),
        }
    }

    /// One thread's means of drawing frames of this size. It keeps its clips open, so keep it from frame to frame.
    pub fn easel(&self, size: Size) -> Result<Box<dyn Easel>> {
        match self {
            Self::Cpu(studio) => studio.easel(size),
            Self::Gpu(studio) => studio.easel(size),
        }
    }
}

/// Draws any one frame of an episode, on an easel of `look`'s size.
pub fn draw_frame(
    easel: &mut dyn Easel,
    timeline: &Timeline,
    show: &Arc<Show>,
    look: Look,
    frame: Frames,
) -> Result<Yuv709Frame> {
    let mut picture = Yuv709Frame::black(look.size);
    easel.submit(&ShotScenes::new(timeline, show, look, timeline.shot_at(frame))?.at(frame))?;
    easel.receive(&mut picture.target())?;
    Ok(picture)
}

/// Prepares one plate on the CPU, and gives its size in bytes.
#[cfg(feature = "internals")]
pub fn prepare_alone(image: &crate::yuv::Yuva709Image, place: crate::timeline::Place, frame: Size) -> Result<usize> {
    use compositor::Compositor;
    let spot =
        framing::spot(place, Default::default(), false, image.canvas.width as f32 / image.canvas.height as f32, frame);
    let (recipe, _) = recipe::Recipe::for_spot(spot, frame, 1.0, false);
    recipe.cut(image).map_or(Ok(0), |cut| Ok(cpu::Cpu.prepare(image, &cut)?.1))
}
