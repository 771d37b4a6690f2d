//! An open device: its faults, and the few things that every pass asks of it.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages};

use crate::base::report::{Error, Result};
use crate::base::units::Size;

pub struct Device {
    pub raw: wgpu::Device,
    pub queue: wgpu::Queue,
    /// The first fault, after which nothing that the device draws can be trusted.
    /// wgpu reports faults through callbacks, and would panic by default.
    fault: Arc<OnceLock<String>>,
    /// Why the device first refused a picture. It can still draw others.
    refusal: OnceLock<String>,
}

fn failed(reason: impl std::fmt::Display) -> Error {
    Error::new(format!("the GPU failed: {reason}")).help("`--backend cpu` draws the same picture without it")
}

impl Device {
    pub fn open(adapter: &wgpu::Adapter, memory_hints: wgpu::MemoryHints) -> Result<Self> {
        let settings = wgpu::DeviceDescriptor { required_limits: adapter.limits(), memory_hints, ..Default::default() };
        let (raw, queue) = pollster::block_on(adapter.request_device(&settings)).map_err(failed)?;
        let fault = Arc::new(OnceLock::new());
        let on_error = fault.clone();
        raw.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => "it ran out of memory".to_owned(),
                other => other.to_string(),
            });
        }));
        let on_loss = fault.clone();
        raw.set_device_lost_callback(move |_, message| {
            on_loss.get_or_init(|| format!("its driver gave up ({message})"));
        });
        Ok(Self { raw, queue, fault, refusal: OnceLock::new() })
    }

    pub fn check(&self) -> Result<()> {
        match self.fault.get() {
            Some(reason) => Err(failed(reason)),
            None => Ok(()),
        }
    }

    /// Records a fault. The error names the first one, which is the cause of any others.
    pub fn fail(&self, reason: impl std::fmt::Display) -> Error {
        failed(self.fault.get_or_init(|| reason.to_string()))
    }

    /// The reason, if the device has ever failed to draw something.
    pub fn failure(&self) -> Option<Error> {
        self.fault.get().or(self.refusal.get()).map(failed)
    }

    pub fn can_hold(&self, size: Size) -> Result<()> {
        let most = self.raw.limits().max_texture_dimension_2d;
        if size.width.max(size.height) <= most {
            return Ok(());
        }
        let reason = format!("it takes pictures of at most {most} pixels a side, and one is {size}");
        self.refusal.get_or_init(|| reason.clone());
        Err(failed(reason))
    }

    /// Waits up to `timeout` for all submitted work, and runs the callbacks of the work that has finished.
    pub fn poll(&self, timeout: Duration) -> Result<()> {
        // `wgpu::Device::poll` panics if the device is lost. The layer below it returns an error.
        let core = self.raw.as_core().ok_or_else(|| self.fail("it is not a native device"))?;
        match core.poll(wgpu::wgt::PollType::Wait { submission_index: None, timeout: Some(timeout) }) {
            Err(error) if !matches!(error.to_poll_error(), Some(wgpu::PollError::Timeout)) => Err(self.fail(error)),
            _ => self.check(),
        }
    }

    pub fn commands(&self) -> wgpu::CommandEncoder {
        self.raw.create_command_encoder(&Default::default())
    }

    pub fn texture(&self, size: Size, format: TextureFormat, usage: TextureUsages) -> wgpu::Texture {
        self.raw.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: size.width, height: size.height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// A texture that a pass can draw into.
    pub fn render_target(&self, size: Size) -> wgpu::TextureView {
        self.texture(size, TextureFormat::Rgba8Unorm, TextureUsages::RENDER_ATTACHMENT).create_view(&Default::default())
    }

    pub fn buffer(&self, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        self.raw.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    }

    pub fn uniform(&self, values: &[f32]) -> wgpu::Buffer {
        // `create_buffer_init` panics if the device is lost or out of memory.
        let buffer = self.buffer(size_of_val(values) as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(values));
        buffer
    }

    /// Binds resources in the order of their `@binding` numbers.
    pub fn bind<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.raw.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    pub fn shader(&self, source: &str) -> wgpu::ShaderModule {
        self.raw.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        })
    }

    /// A pipeline that runs a fragment shader over a whole [`Self::render_target`].
    pub fn pipeline(&self, fragment: &str, blend: Option<wgpu::BlendState>) -> wgpu::RenderPipeline {
        let module = &self.shader(&[include_str!("../../../shaders/cover.wgsl"), fragment].concat());
        let targets = &[Some(wgpu::ColorTargetState { blend, ..TextureFormat::Rgba8Unorm.into() })];
        self.raw.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }

    /// A new texture, drawn by one run of a pipeline.
    pub fn draw<'a>(
        &self,
        commands: &mut wgpu::CommandEncoder,
        pipeline: &wgpu::RenderPipeline,
        size: Size,
        resources: impl IntoIterator<Item = BindingResource<'a>>,
    ) -> wgpu::TextureView {
        let render_target = self.render_target(size);
        let mut pass = begin_pass(commands, pipeline, &render_target);
        pass.set_bind_group(0, &self.bind(&pipeline.get_bind_group_layout(0), resources), &[]);
        pass.draw(0..3, 0..1);
        render_target
    }
}

/// Starts to draw on a texture, from black.
pub fn begin_pass<'a>(
    commands: &'a mut wgpu::CommandEncoder,
    pipeline: &wgpu::RenderPipeline,
    view: &wgpu::TextureView,
) -> wgpu::RenderPass<'a> {
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store };
    let color_attachments =
        &[Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })];
    let mut pass = commands.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
    pass.set_pipeline(pipeline);
    pass
}
