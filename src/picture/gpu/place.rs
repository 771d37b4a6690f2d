//! Uploads a picture's planes and places them on a plate.

use wgpu::{BindingResource, TextureFormat, TextureUsages};

use super::device::Device;
use crate::base::units::Size;
use crate::base::yuv::{Plane, SPECK, Yuva709Image};
use crate::picture::recipe::Cut;

pub struct PlacePass {
    pipeline: wgpu::RenderPipeline,
    opaque: wgpu::TextureView,
}

impl PlacePass {
    pub fn new(device: &Device) -> Self {
        let pipeline = device.pipeline(include_str!("../../../shaders/place.wgsl"), None);
        Self { pipeline, opaque: upload(device, &Plane::filled(Size::new(1, 1), 255)) }
    }

    pub fn record(
        &self,
        device: &Device,
        commands: &mut wgpu::CommandEncoder,
        image: &Yuva709Image,
        cut: &Cut,
    ) -> wgpu::TextureView {
        let held = image.bounds;
        let [across, down] = cut.axes;
        let pairs = [
            [across.start, down.start],
            [across.step, down.step],
            [image.canvas.width as f32, image.canvas.height as f32],
            [held.x as f32, held.y as f32],
            [held.x as f32 + held.width as f32, held.y as f32 + held.height as f32],
            [f32::from(cut.endless), (f32::from(SPECK) + 0.5) / 255.0],
        ];
        let uniform = device.uniform(pairs.as_flattened());
        let colours = image.planes.each_ref().map(|plane| upload(device, plane));
        let alpha = image.alpha.as_ref().map_or_else(|| self.opaque.clone(), |alpha| upload(device, alpha));
        let textures = colours.iter().chain([&alpha]).map(BindingResource::TextureView);
        device.draw(
            commands,
            &self.pipeline,
            cut.area.size(),
            [uniform.as_entire_binding()].into_iter().chain(textures),
        )
    }
}

fn upload(device: &Device, plane: &Plane) -> wgpu::TextureView {
    let texture = device.texture(plane.size, TextureFormat::R8Unorm, TextureUsages::COPY_DST);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(plane.size.width), ..Default::default() };
    device.queue.write_texture(texture.as_image_copy(), &plane.data, layout, texture.size());
    texture.create_view(&Default::default())
}
