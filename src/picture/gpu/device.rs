//! Finding an adapter, and the few things that every pass asks of it.

use std::sync::{Arc, OnceLock};

use wgpu::util::DeviceExt;
use wgpu::{BindingResource, DeviceType, TextureFormat, TextureUsages};

use crate::base::report::{Error, Result};
use crate::base::units::Size;

pub struct Device {
    pub raw: wgpu::Device,
    pub queue: wgpu::Queue,
    /// The first error. wgpu reports errors later than the call that caused them, and would panic by default.
    fault: Arc<OnceLock<String>>,
}

pub fn failed(reason: impl std::fmt::Display) -> Error {
    Error::new(format!("the GPU failed: {reason}")).help("`--backend cpu` draws the same picture without it")
}

/// Loading the Vulkan drivers costs time and memory, which a box with no graphics card need not spend.
fn may_have_hardware() -> bool {
    !cfg!(target_os = "linux")
        || ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].iter().any(|node| std::path::Path::new(node).exists())
}

fn best_adapter(software: bool) -> Option<wgpu::Adapter> {
    if !software && !may_have_hardware() {
        return None;
    }
    let settings = wgpu::InstanceDescriptor {
        flags: wgpu::InstanceFlags::empty(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    };
    let settings = settings.with_env();
    let backends = settings.backends;
    let adapters = pollster::block_on(wgpu::Instance::new(settings).enumerate_adapters(backends));
    let order = [
        DeviceType::DiscreteGpu,
        DeviceType::IntegratedGpu,
        DeviceType::VirtualGpu,
        DeviceType::Other,
        DeviceType::Cpu,
    ];
    let usable = adapters.into_iter().filter(|adapter| software || adapter.get_info().device_type != DeviceType::Cpu);
    usable.min_by_key(|adapter| order.iter().position(|kind| *kind == adapter.get_info().device_type))
}

impl Device {
    /// The device, and the name of its adapter and driver.
    pub fn open(software: bool) -> Result<(Self, String)> {
        let adapter = best_adapter(software).ok_or_else(|| {
            Error::new("no usable GPU adapter was found").help(
                "install your graphics card's Vulkan driver (on Debian: `apt install mesa-vulkan-drivers libvulkan1`, \
                 which has a software adapter too), or use `--backend cpu`",
            )
        })?;
        let settings = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (raw, queue) = pollster::block_on(adapter.request_device(&settings)).map_err(failed)?;
        let fault = Arc::new(OnceLock::new());
        let noted = fault.clone();
        raw.on_uncaptured_error(Arc::new(move |error: wgpu::Error| drop(noted.set(error.to_string()))));
        let info = adapter.get_info();
        Ok((
            Self { raw, queue, fault },
            format!("{} ({}, {} {})", info.name, info.backend, info.driver, info.driver_info),
        ))
    }

    pub fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |reason| Err(failed(reason)))
    }

    pub fn can_hold(&self, size: Size) -> Result<()> {
        let most = self.raw.limits().max_texture_dimension_2d;
        match size.width.max(size.height) <= most {
            true => Ok(()),
            false => Err(failed(format!("it takes pictures of at most {most} pixels a side, and one is {size}"))),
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

    pub fn buffer(&self, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.raw.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    }

    pub fn uniform(&self, values: &[f32]) -> wgpu::Buffer {
        let contents = bytemuck::cast_slice(values);
        let usage = wgpu::BufferUsages::UNIFORM;
        self.raw.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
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
