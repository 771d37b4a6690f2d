//! Converts a canvas to YUV on the device, and reads it back while later frames are being drawn.

use std::collections::VecDeque;
use std::sync::mpsc;
use std::time::Duration;

use wgpu::{BindingResource, BufferUsages};

use super::device::Device;
use crate::base::report::Result;
use crate::base::units::Size;
use crate::base::yuv::Yuv709Target;

pub struct ToYuvPass(wgpu::ComputePipeline);

pub struct Readback {
    /// The shader's blocks of 8 by 2 pixels.
    blocks: Size,
    planes: wgpu::Buffer,
    binding: wgpu::BindGroup,
    spare: Vec<wgpu::Buffer>,
    in_flight: VecDeque<PendingFrame>,
}

struct PendingFrame {
    buffer: wgpu::Buffer,

    mapped: mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>,
}

impl ToYuvPass {
    pub fn new(device: &Device) -> Self {
        Self(device.raw.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &device.shader(include_str!("../../../shaders/to_yuv.wgsl")),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        }))
    }

    pub fn readback(&self, device: &Device, canvas: &wgpu::TextureView, size: Size) -> Readback {
        let blocks = Size::new(size.width.div_ceil(8), size.height / 2);
        let planes = device.buffer(24 * blocks.area() as u64, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let binding = device
            .bind(&self.0.get_bind_group_layout(0), [BindingResource::TextureView(canvas), planes.as_entire_binding()]);
        Readback { blocks, planes, binding, spare: Vec::new(), in_flight: VecDeque::new() }
    }

    /// Adds the conversion to `commands` and submits them.
    pub fn submit(&self, device: &Device, mut commands: wgpu::CommandEncoder, readback: &mut Readback) {
        let mut pass = commands.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.0);
        pass.set_bind_group(0, &readback.binding, &[]);
        pass.dispatch_workgroups(readback.blocks.width.div_ceil(8), readback.blocks.height.div_ceil(8), 1);
        drop(pass);

        let bytes = readback.planes.size();
        let buffer = readback
            .spare
            .pop()
            .unwrap_or_else(|| device.buffer(bytes, BufferUsages::MAP_READ | BufferUsages::COPY_DST));
        commands.copy_buffer_to_buffer(&readback.planes, 0, &buffer, 0, bytes);
        let (tell, mapped) = mpsc::sync_channel(1);
        commands.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |result| drop(tell.send(result)));
        device.queue.submit([commands.finish()]);
        readback.in_flight.push_back(PendingFrame { buffer, mapped });
    }
}

impl PendingFrame {
    fn wait(&self, device: &Device) -> Result<()> {
        // A poll waits for later frames too, so it is kept short.
        device.poll(Duration::ZERO)?;
        loop {
            match self.mapped.try_recv() {
                Ok(mapped) => return mapped.map_err(|error| device.fail(error)),
                Err(mpsc::TryRecvError::Empty) => device.poll(Duration::from_millis(1))?,
                Err(error) => return Err(device.fail(error)),
            }
        }
    }
}

impl Readback {
    pub fn receive(&mut self, device: &Device, target: &mut Yuv709Target) -> Result<()> {
        let frame = self.in_flight.pop_front().ok_or_else(|| device.fail("no frame was on its way"))?;
        frame.wait(device)?;
        let bytes = frame.buffer.get_mapped_range(..).map_err(|error| device.fail(error))?;
        let width = self.blocks.width as usize;
        let area = self.blocks.area();
        let layout = [(0, 8 * width), (16 * area, 4 * width), (20 * area, 4 * width)];
        target.each_row(|plane, y, row| {
            let (start, stride) = layout[plane];
            row.copy_from_slice(&bytes[start + y * stride..][..row.len()]);
        });
        drop(bytes);
        frame.buffer.unmap();
        self.spare.push(frame.buffer);
        Ok(())
    }
}
