//! Finds the best graphics adapter.

use std::env;
use std::path::Path;

use wgpu::DeviceType;

use crate::base::report::{Error, Result};

const BEST_FIRST: [DeviceType; 5] =
    [DeviceType::DiscreteGpu, DeviceType::IntegratedGpu, DeviceType::VirtualGpu, DeviceType::Other, DeviceType::Cpu];

/// `software` allows an adapter that runs on the CPU.
pub fn best_adapter(software: bool) -> Result<wgpu::Adapter> {
    let adapters = if software || may_have_hardware() { all_adapters() } else { Vec::new() };
    let usable = adapters.into_iter().filter(|adapter| software || adapter.get_info().device_type != DeviceType::Cpu);
    let best = usable.min_by_key(|adapter| BEST_FIRST.iter().position(|kind| *kind == adapter.get_info().device_type));
    best.ok_or_else(|| {
        Error::new("no usable GPU adapter was found").help(
            "install your graphics card's Vulkan driver (on Debian: `apt install mesa-vulkan-drivers libvulkan1`, \
             which has a software adapter too), or use `--backend cpu`",
        )
    })
}

/// Loading the Vulkan drivers costs time and memory, which a machine with no graphics card need not spend.
fn may_have_hardware() -> bool {
    let has_device = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].iter().any(|node| Path::new(node).exists());
    let names_driver = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].iter().any(|name| env::var_os(name).is_some());
    !cfg!(target_os = "linux") || has_device || names_driver
}

fn all_adapters() -> Vec<wgpu::Adapter> {
    let settings = wgpu::InstanceDescriptor {
        flags: wgpu::InstanceFlags::empty(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    };
    let settings = settings.with_env();
    let backends = settings.backends;
    pollster::block_on(wgpu::Instance::new(settings).enumerate_adapters(backends))
}
