//! The wgpu compositor. Plates are premultiplied RGBA textures that stay on the device.
//! Each shader in `shaders/` has the module of the same name.

mod blend;
mod blur;
mod device;
mod place;
mod to_yuv;

use super::compositor::{Compositor, Placed};
use super::recipe::Cut;
use crate::report::Result;
use crate::units::Size;
use crate::yuv::{Yuv709Target, Yuva709Image};
use device::Device;

pub struct Gpu {
    /// The device's name and its driver's.
    pub adapter: String,
    device: Device,
    place: place::Place,
    blur: blur::Blur,
    blend: blend::Blend,
    to_yuv: to_yuv::ToYuv,
}

/// All that a frame needs, made once.
pub struct Line {
    canvas: blend::Canvas,
    readback: to_yuv::Readback,
}

impl Gpu {
    /// Opens the best adapter. `software` allows one that runs on the CPU.
    pub fn open(software: bool) -> Result<Self> {
        let (device, adapter) = Device::open(software)?;
        let (place, blur) = (place::Place::new(&device), blur::Blur::new(&device));
        let (blend, to_yuv) = (blend::Blend::new(&device), to_yuv::ToYuv::new(&device));
        device.check()?;
        Ok(Self { adapter, device, place, blur, blend, to_yuv })
    }
}

impl Compositor for Gpu {
    type Plate = blend::Plate;
    type Line = Line;

    const IN_FLIGHT: usize = 3;

    fn prepare(&self, image: &Yuva709Image, cut: &Cut) -> Result<(Self::Plate, usize)> {
        let size = cut.area.size();
        [image.bounds.size(), size].into_iter().try_for_each(|size| self.device.can_hold(size))?;
        let mut commands = self.device.commands();
        let mut texture = self.place.record(&self.device, &mut commands, image, cut);
        if cut.blur >= 1.0 {
            texture = self.blur.record(&self.device, &mut commands, &texture, size, cut.blur);
        }
        self.device.queue.submit([commands.finish()]);
        let plate = self.blend.plate(&self.device, &texture, size);
        self.device.check().map(|()| (plate, 4 * size.area()))
    }

    fn line(&self, size: Size) -> Result<Line> {
        self.device.can_hold(size)?;
        let canvas = self.blend.canvas(&self.device, size);
        let readback = self.to_yuv.readback(&self.device, &canvas.texture, size);
        self.device.check().map(|()| Line { canvas, readback })
    }

    fn submit(&self, line: &mut Line, stack: Vec<Placed<Self::Plate>>) -> Result<()> {
        let mut commands = self.device.commands();
        self.blend.record(&self.device, &mut commands, &mut line.canvas, &stack);
        self.to_yuv.submit(&self.device, commands, &mut line.readback);
        self.device.check()
    }

    fn receive(&self, line: &mut Line, target: &mut Yuv709Target) -> Result<()> {
        line.readback.receive(&self.device, target)
    }
}
