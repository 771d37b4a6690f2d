//! The CPU compositor. It works on premultiplied Y, Cb and Cr in whole numbers, so every CPU gives the same pixels.

mod blend;
mod blur;
mod packed;
mod resample;
mod rows;
mod stretch;

use std::collections::VecDeque;

use rayon::prelude::*;

use super::backend::{CompositorBackend, Placed};
use super::recipe::{Axis, Cut};
use crate::base::report::Result;
use crate::base::units::Size;
use crate::base::yuv::{Plane, Yuv709Target, Yuva709Image};
use packed::PackedPlanes;
use resample::Filter;

pub struct Cpu;

pub struct Plate {
    luma: PackedPlanes,
    chroma: PackedPlanes,
}

impl CompositorBackend for Cpu {
    type Plate = Plate;
    /// Blending waits for the frame that it can write straight into.
    type FrameQueue = VecDeque<Vec<Placed<Plate>>>;

    const IN_FLIGHT: usize = 1;

    fn prepare(&self, image: &Yuva709Image, cut: &Cut) -> Result<(Plate, usize)> {
        let alpha = image.alpha.as_ref().map(rows::despeckled);
        let (luma, chroma) = rayon::join(
            || placed_planes(image, cut, &image.planes[..1], alpha.as_ref(), 1),
            || placed_planes(image, cut, &image.planes[1..], alpha.as_ref().map(rows::halved).as_ref(), 2),
        );
        let bytes = luma.bytes() + chroma.bytes();
        Ok((Plate { luma, chroma }, bytes))
    }

    fn queue(&self, _: Size) -> Result<Self::FrameQueue> {
        Ok(VecDeque::new())
    }

    fn submit(&self, queue: &mut Self::FrameQueue, stack: Vec<Placed<Plate>>) -> Result<()> {
        queue.push_back(stack);
        Ok(())
    }

    fn receive(&self, queue: &mut Self::FrameQueue, target: &mut Yuv709Target) -> Result<()> {
        blend::blend(&queue.pop_front().unwrap_or_default(), target);
        Ok(())
    }
}

/// `subsampling` is 1 for luma and 2 for chroma.
fn placed_planes(
    image: &Yuva709Image,
    cut: &Cut,
    colours: &[Plane],
    alpha: Option<&Plane>,
    subsampling: u32,
) -> PackedPlanes {
    let filter = |axis: Axis, length: u32, canvas: u32, first: i32, held: u32| {
        let axis = Axis { start: axis.start / subsampling as f32, ..axis };
        let first = first as usize / subsampling as usize;
        Filter::new(
            axis,
            (length / subsampling) as usize,
            canvas.div_ceil(subsampling) as usize,
            first..first + held as usize,
            cut.endless,
        )
    };
    let held = colours[0].size;
    let across = filter(cut.axes[0], cut.area.width, image.canvas.width, image.bounds.x, held.width);
    let down = filter(cut.axes[1], cut.area.height, image.canvas.height, image.bounds.y, held.height);
    let place = |plane: &Plane| blur::lens(resample::resample(plane, &across, &down), cut.blur / subsampling as f32);

    let colours: Vec<Plane> = colours
        .par_iter()
        .map(|plane| alpha.map_or_else(|| place(plane), |alpha| place(&rows::premultiplied(plane, alpha))))
        .collect();
    let alpha = match alpha {
        None if across.is_whole() && down.is_whole() => None,
        None => Some(place(&Plane::filled(held, 255))),
        Some(alpha) => Some(place(alpha)),
    };
    PackedPlanes::new(&colours, alpha.as_ref())
}
