//! How much memory an adapter has, and how much of it plates may take. wgpu does not say, so each system is asked.

use wgpu::DeviceType;

/// Assumed where the driver does not say. Few cards with a driver that wgpu can use have less.
const ASSUMED_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy)]
pub struct AdapterMemory {
    bytes: u64,
    /// Whether it is on a card. Other adapters use the machine's memory.
    is_dedicated: bool,
}

impl AdapterMemory {
    pub fn of(adapter: &wgpu::Adapter) -> Self {
        let info = adapter.get_info();
        let is_dedicated = info.device_type == DeviceType::DiscreteGpu;
        let bytes = match info.backend {
            #[cfg(not(target_vendor = "apple"))]
            wgpu::Backend::Vulkan => vulkan_bytes(adapter, is_dedicated),
            #[cfg(windows)]
            wgpu::Backend::Dx12 => direct3d_bytes(adapter, is_dedicated),
            #[cfg(target_vendor = "apple")]
            wgpu::Backend::Metal => metal_bytes(adapter),
            _ => None,
        };
        Self { bytes: bytes.filter(|&bytes| bytes > 0).unwrap_or(ASSUMED_BYTES), is_dedicated }
    }

    /// The bytes for plates. `machine_budget` is what they may take of the machine's memory.
    pub fn plate_budget(self, machine_budget: usize) -> usize {
        // The other half is for the frames being drawn, for the desktop and for other programs.
        let half = usize::try_from(self.bytes / 2).unwrap_or(usize::MAX);
        if self.is_dedicated { half } else { half.min(machine_budget) }
    }

    /// wgpu's default takes memory in blocks of up to 256 MiB, a few of which would fill a small card.
    pub fn hints(self) -> wgpu::MemoryHints {
        let largest = self.bytes / 32;
        wgpu::MemoryHints::Manual { suballocated_device_memory_block_size: largest / 4..largest }
    }
}

/// The largest heap. On a card, only the heaps in the card's own memory count.
#[cfg(not(target_vendor = "apple"))]
fn vulkan_bytes(adapter: &wgpu::Adapter, is_dedicated: bool) -> Option<u64> {
    const VK_MEMORY_HEAP_DEVICE_LOCAL_BIT: u32 = 1;
    // SAFETY: the handles are only read from, and `adapter` keeps them alive.
    let properties = unsafe {
        let vulkan = adapter.as_hal::<wgpu::hal::api::Vulkan>()?;
        vulkan.shared_instance().raw_instance().get_physical_device_memory_properties(vulkan.raw_physical_device())
    };
    let heaps = properties.memory_heaps_as_slice().iter();
    let usable = heaps.filter(|heap| !is_dedicated || heap.flags.as_raw() & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT != 0);
    usable.map(|heap| heap.size).max()
}

#[cfg(windows)]
fn direct3d_bytes(adapter: &wgpu::Adapter, is_dedicated: bool) -> Option<u64> {
    // SAFETY: the handle is only read from, and `adapter` keeps it alive.
    let description = unsafe { adapter.as_hal::<wgpu::hal::api::Dx12>()?.as_raw().GetDesc() }.ok()?;
    let shared = if is_dedicated { 0 } else { description.SharedSystemMemory };
    Some((description.DedicatedVideoMemory + shared) as u64)
}

#[cfg(target_vendor = "apple")]
fn metal_bytes(adapter: &wgpu::Adapter) -> Option<u64> {
    use objc2_metal::MTLDevice;
    // SAFETY: the handle is only read from, and `adapter` keeps it alive.
    let metal = unsafe { adapter.as_hal::<wgpu::hal::api::Metal>() }?;
    Some(metal.raw_device().recommendedMaxWorkingSetSize())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plates_take_half_of_a_card_and_count_against_the_machine_only_where_they_use_its_memory() {
        let card = AdapterMemory { bytes: 2000, is_dedicated: true };
        assert_eq!([card.plate_budget(300), card.plate_budget(9000)], [1000, 1000]);
        let integrated = AdapterMemory { is_dedicated: false, ..card };
        assert_eq!([integrated.plate_budget(300), integrated.plate_budget(9000)], [300, 1000]);
    }
}
