//! The system's window and sound libraries. On Linux the program starts without them, so they may be missing.

use std::ffi::CStr;

use crate::base::report::{Error, Result};

struct Library {
    file: &'static CStr,
    debian_package: &'static str,
}

/// What winit and softbuffer load. Without one of these, winit panics or reports that there is no display.
const X11: &[Library] = &[
    Library { file: c"libX11.so.6", debian_package: "libx11-6" },
    Library { file: c"libX11-xcb.so.1", debian_package: "libx11-xcb1" },
    Library { file: c"libXcursor.so.1", debian_package: "libxcursor1" },
    Library { file: c"libXi.so.6", debian_package: "libxi6" },
    Library { file: c"libxkbcommon-x11.so.0", debian_package: "libxkbcommon-x11-0" },
];
const WAYLAND: &[Library] = &[
    Library { file: c"libwayland-client.so.0", debian_package: "libwayland-client0" },
    Library { file: c"libxkbcommon.so.0", debian_package: "libxkbcommon0" },
];
/// Where this is missing, the packaged program is linked to empty functions in its place, which must not be called.
const ALSA: Library = Library { file: c"libasound.so.2", debian_package: "libasound2" };

impl Library {
    #[cfg(target_os = "linux")]
    fn is_missing(&self) -> bool {
        // SAFETY: the name ends in a zero, and the library is one that the preview would load next anyway.
        unsafe { libc::dlopen(self.file.as_ptr(), libc::RTLD_LAZY) }.is_null()
    }

    /// Other systems have their own window and sound libraries built in.
    #[cfg(not(target_os = "linux"))]
    fn is_missing(&self) -> bool {
        false
    }
}

/// The libraries for the kind of display that the environment points to. `None` if it points to none.
fn display_libraries() -> Option<&'static [Library]> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET") { Some(WAYLAND) } else { is_set("DISPLAY").then_some(X11) }
}

/// Only Linux can be without one.
pub fn has_display() -> bool {
    !cfg!(target_os = "linux") || display_libraries().is_some()
}

/// Names the libraries that the display needs and the system lacks.
pub fn check_window() -> Result<()> {
    check("the preview window", display_libraries().unwrap_or_default())
}

pub fn check_sound() -> Result<()> {
    check("sound", &[ALSA])
}

fn check(purpose: &str, needed: &[Library]) -> Result<()> {
    let missing: Vec<_> = needed.iter().filter(|library| library.is_missing()).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let files: Vec<_> = missing.iter().map(|library| library.file.to_string_lossy()).collect();
    let packages: Vec<_> = missing.iter().map(|library| library.debian_package).collect();
    Err(Error::new(format!("{purpose} needs {}, which this system lacks", files.join(", ")))
        .help(format!("on Debian or Ubuntu: sudo apt install {}", packages.join(" "))))
}
