//! Stacks plates on a canvas.

use wgpu::{BindingResource, BufferUsages, FilterMode};

use super::device::{Device, begin_pass};
use crate::base::units::Size;
use crate::picture::backend::{Placed, covered};
use crate::picture::scene::WHOLE;

/// The shader's `Placed`, with its padding.
type BlendUniforms = [f32; 8];

pub struct BlendPass {
    pipeline: wgpu::RenderPipeline,
    bilinear: wgpu::Sampler,
}

pub struct Plate {
    binding: wgpu::BindGroup,
    size: Size,
}

pub struct FrameTexture {
    pub texture: wgpu::TextureView,
    size: Size,
    /// One for each layer of the deepest stack so far.
    layers: Vec<LayerUniforms>,
}

struct LayerUniforms {
    buffer: wgpu::Buffer,
    binding: wgpu::BindGroup,
    /// What the buffer holds.
    written: BlendUniforms,
}

impl BlendPass {
    pub fn new(device: &Device) -> Self {
        let over = wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING;
        let filters = wgpu::SamplerDescriptor {
            mag_filter: FilterMode::Linear,
            min_filter: FilterMode::Linear,
            ..Default::default()
        };
        Self {
            pipeline: device.pipeline(include_str!("../../../shaders/blend.wgsl"), Some(over)),
            bilinear: device.raw.create_sampler(&filters),
        }
    }

    pub fn plate(&self, device: &Device, texture: &wgpu::TextureView, size: Size) -> Plate {
        let resources = [BindingResource::TextureView(texture), BindingResource::Sampler(&self.bilinear)];
        Plate { binding: device.bind(&self.pipeline.get_bind_group_layout(1), resources), size }
    }

    pub fn canvas(&self, device: &Device, size: Size) -> FrameTexture {
        FrameTexture { texture: device.render_target(size), size, layers: Vec::new() }
    }

    pub fn record(
        &self,
        device: &Device,
        commands: &mut wgpu::CommandEncoder,
        canvas: &mut FrameTexture,
        stack: &[Placed<Plate>],
    ) {
        while canvas.layers.len() < stack.len() {
            let buffer =
                device.buffer(size_of::<BlendUniforms>() as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
            let binding = device.bind(&self.pipeline.get_bind_group_layout(0), [buffer.as_entire_binding()]);
            canvas.layers.push(LayerUniforms { buffer, binding, written: BlendUniforms::default() });
        }
        let mut pass = begin_pass(commands, &self.pipeline, &canvas.texture);
        for (placed, LayerUniforms { buffer, binding, written }) in stack.iter().zip(&mut canvas.layers) {
            let scale = placed.transform.scale;
            let [x, y] = placed.transform.shift;
            let size = placed.plate.size;
            let columns = covered(x, scale, size.width, canvas.size.width);
            let rows = covered(y, scale, size.height, canvas.size.height);
            if columns.is_empty() || rows.is_empty() {
                continue;
            }
            let opacity = f32::from(placed.opacity) / f32::from(WHOLE);
            let placement = [x, y, scale * size.width as f32, scale * size.height as f32, opacity, 0.0, 0.0, 0.0];
            if std::mem::replace(written, placement) != placement {
                device.queue.write_buffer(buffer, 0, bytemuck::cast_slice(&placement));
            }
            pass.set_scissor_rect(columns.start as u32, rows.start as u32, columns.len() as u32, rows.len() as u32);
            pass.set_bind_group(0, &*binding, &[]);
            pass.set_bind_group(1, &placed.plate.binding, &[]);
            pass.draw(0..3, 0..1);
        }
    }
}
