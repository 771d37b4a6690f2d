//! The wgpu compositor. Plates are premultiplied RGBA textures that stay on the device.
//! Each shader in `shaders/` has the module of the same name.

mod blend;
mod blur;
mod device;
mod place;
mod to_yuv;

use super::backend::{CompositorBackend, Placed};
use super::recipe::Cut;
use crate::base::report::Result;
use crate::base::units::Size;
use crate::base::yuv::{Yuv709Target, Yuva709Image};
use device::Device;

pub struct Gpu {
    /// The device's name and its driver's.
    pub adapter: String,
    device: Device,
    place: place::PlacePass,
    blur: blur::BlurPass,
    blend: blend::BlendPass,
    to_yuv: to_yuv::ToYuvPass,
}

/// All that a frame needs, made once.
pub struct FrameQueue {
    canvas: blend::FrameTexture,
    readback: to_yuv::Readback,
}

impl Gpu {
    /// Opens the best adapter. `software` allows one that runs on the CPU.
    pub fn open(software: bool) -> Result<Self> {
        let (device, adapter) = Device::open(software)?;
        let place = place::PlacePass::new(&device);
        let blur = blur::BlurPass::new(&device);
        let blend = blend::BlendPass::new(&device);
        let to_yuv = to_yuv::ToYuvPass::new(&device);
        device.check()?;
        Ok(Self { adapter, device, place, blur, blend, to_yuv })
    }
}

impl CompositorBackend for Gpu {
    type Plate = blend::Plate;
    type FrameQueue = FrameQueue;

    const IN_FLIGHT: usize = 3;

    fn prepare(&self, image: &Yuva709Image, cut: &Cut) -> Result<(Self::Plate, usize)> {
        let size = cut.area.size();
        for size in [image.bounds.size(), size] {
            self.device.can_hold(size)?;
        }
        let mut commands = self.device.commands();
        let mut texture = self.place.record(&self.device, &mut commands, image, cut);
        if cut.blur >= 1.0 {
            texture = self.blur.record(&self.device, &mut commands, &texture, size, cut.blur);
        }
        self.device.queue.submit([commands.finish()]);
        let plate = self.blend.plate(&self.device, &texture, size);
        self.device.check().map(|()| (plate, 4 * size.area()))
    }

    fn queue(&self, size: Size) -> Result<FrameQueue> {
        self.device.can_hold(size)?;
        let canvas = self.blend.canvas(&self.device, size);
        let readback = self.to_yuv.readback(&self.device, &canvas.texture, size);
        self.device.check().map(|()| FrameQueue { canvas, readback })
    }

    fn submit(&self, queue: &mut FrameQueue, stack: Vec<Placed<Self::Plate>>) -> Result<()> {
        let mut commands = self.device.commands();
        self.blend.record(&self.device, &mut commands, &mut queue.canvas, &stack);
        self.to_yuv.submit(&self.device, commands, &mut queue.readback);
        self.device.check()
    }

    fn receive(&self, queue: &mut FrameQueue, target: &mut Yuv709Target) -> Result<()> {
        queue.readback.receive(&self.device, target)
    }
}
