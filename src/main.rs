//! The `foreigners` program.

fn main() -> std::process::ExitCode {
    // Without a display, Mesa's device-select layer prints an error of its own as Vulkan starts.
    if ["DISPLAY", "WAYLAND_DISPLAY"].iter().all(|name| std::env::var_os(name).is_none()) {
        // SAFETY: no other thread has started.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    foreigners::main()
}
