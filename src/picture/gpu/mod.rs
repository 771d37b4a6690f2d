//! The wgpu compositor. Plates are premultiplied RGBA textures that stay on the device.
//! Each shader in `shaders/` has the module of the same name.

mod adapter;
mod blend;
mod blur;
mod device;
mod memory;
mod place;
mod to_yuv;

use super::backend::{CompositorBackend, Placed};
use super::recipe::Cut;
use crate::base::report::{Error, Result};
use crate::base::units::Size;
use crate::base::yuv::{Yuv709Target, Yuva709Image};
pub use adapter::best_adapter;
use device::Device;
use memory::AdapterMemory;

pub struct Gpu {
    /// The device's name and its driver's.
    pub adapter: String,
    pub memory: AdapterMemory,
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
    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let memory = AdapterMemory::of(adapter);
        let device = Device::open(adapter, memory.hints())?;
        let place = place::PlacePass::new(&device);
        let blur = blur::BlurPass::new(&device);
        let blend = blend::BlendPass::new(&device);
        let to_yuv = to_yuv::ToYuvPass::new(&device);
        device.check()?;
        let info = adapter.get_info();
        let adapter = format!("{} ({}, {} {})", info.name, info.backend, info.driver, info.driver_info);
        Ok(Self { adapter, memory, device, place, blur, blend, to_yuv })
    }

    /// The reason, if it has ever failed to draw something.
    pub fn failure(&self) -> Option<Error> {
        self.device.failure()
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
