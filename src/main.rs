//! The `foreigners` program.

fn main() -> std::process::ExitCode {
    // Without a display, Mesa's device-select layer prints an error of its own as Vulkan starts.
    if ["DISPLAY", "WAYLAND_DISPLAY"].iter().all(|name| std::env::var_os(name).is_none()) {
        // SAFETY: no other thread has started.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    // Left to adapt, glibc moves the encoders' frames into its heap, where plates pin the holes that they leave, and
    // the process outgrows `--memory` by a third. Plates and rows stay below this size, and so are not mapped anew.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: they only set thresholds.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 3 << 19);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 32 << 20);
    }
    foreigners::main()
}
