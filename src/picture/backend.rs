//! What a compositor does. Shots, subtitles and effects are written once, above this.

use std::ops::Range;
use std::sync::Arc;

use super::recipe::Cut;
use super::transform::Transform;
use crate::base::report::Result;
use crate::base::units::Size;
use crate::base::yuv::{Area, Yuv709Target, Yuva709Image};

pub trait CompositorBackend: Send + Sync + 'static {
    type Plate: Send + Sync;
    /// One thread's frames on their way.
    type FrameQueue: Send;

    /// How many frames may be submitted before the first is received.
    const IN_FLIGHT: usize;

    /// A plate, and the bytes that it takes up.
    fn prepare(&self, image: &Yuva709Image, cut: &Cut) -> Result<(Self::Plate, usize)>;

    fn queue(&self, size: Size) -> Result<Self::FrameQueue>;

    /// Starts to blend plates, from back to front over black.
    fn submit(&self, queue: &mut Self::FrameQueue, stack: Vec<Placed<Self::Plate>>) -> Result<()>;

    /// Finishes the oldest frame that was submitted.
    fn receive(&self, queue: &mut Self::FrameQueue, target: &mut Yuv709Target) -> Result<()>;
}

pub struct Placed<Plate> {
    pub plate: Arc<Plate>,
    /// From the plate's top left corner to the frame.
    pub transform: Transform,
    pub opacity: u16,
}

impl<Plate> Placed<Plate> {
    pub fn new(plate: Arc<Plate>, area: Area, transform: Transform, opacity: u16) -> Self {
        let corner = Transform { scale: 1.0, shift: [area.x as f32, area.y as f32] };
        Self { plate, transform: corner.then(transform), opacity }
    }
}

/// Along one axis, the pixels of the frame whose centres lie on the plate.
pub fn covered(shift: f32, scale: f32, plate: u32, frame: u32) -> Range<usize> {
    let pixel = |edge: f32| ((edge - 0.5).ceil().max(0.0) as usize).min(frame as usize);
    pixel(shift)..pixel(shift + scale * plate as f32)
}
