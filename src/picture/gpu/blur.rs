//! Lens blur of a plate.

use super::device::Device;
use crate::base::units::Size;

pub struct BlurPass(wgpu::RenderPipeline);

impl BlurPass {
    pub fn new(device: &Device) -> Self {
        Self(device.pipeline(include_str!("../../../shaders/blur.wgsl"), None))
    }

    pub fn record(
        &self,
        device: &Device,
        commands: &mut wgpu::CommandEncoder,
        sharp: &wgpu::TextureView,
        size: Size,
        radius: f32,
    ) -> wgpu::TextureView {
        let radius = device.uniform(&[radius; 4]);
        device.draw(commands, &self.0, size, [radius.as_entire_binding(), wgpu::BindingResource::TextureView(sharp)])
    }
}
