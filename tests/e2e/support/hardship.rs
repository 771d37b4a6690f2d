//! Hard conditions to run the program in: little memory, a full disk, a folder that it may not write to.

#[cfg(unix)]
use std::os::unix::process::CommandExt;
use std::process::Command;

/// Caps the program's address space and seconds of CPU, beyond which it is killed.
#[cfg(target_os = "linux")]
pub fn confine(command: &mut Command, bytes: u64, cpu_seconds: u64) {
    // SAFETY: the closure makes only system calls, which is allowed between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            checked(libc::setrlimit(libc::RLIMIT_AS, &both(bytes)))?;
            checked(libc::setrlimit(libc::RLIMIT_CPU, &both(cpu_seconds)))
        })
    };
}

/// Other systems have no such caps, so there a test checks what the program does but not what that costs.
#[cfg(not(target_os = "linux"))]
pub fn confine(_: &mut Command, _bytes: u64, _cpu_seconds: u64) {}

/// Makes every write beyond `bytes` of a file fail, as on a full disk.
#[cfg(unix)]
pub fn fill_disk_at(command: &mut Command, bytes: u64) {
    // SAFETY: the closure makes only system calls, which is allowed between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
            checked(libc::setrlimit(libc::RLIMIT_FSIZE, &both(bytes)))
        })
    };
}

/// Makes file permissions bind the program even if the tests run as root.
#[cfg(target_os = "linux")]
pub fn obey_permissions(command: &mut Command) {
    const CAP_DAC_OVERRIDE: libc::c_ulong = 1;
    // SAFETY: the closure makes only system calls, which is allowed between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| match libc::geteuid() {
            0 => checked(libc::prctl(libc::PR_CAPBSET_DROP, CAP_DAC_OVERRIDE)),
            _ => Ok(()),
        })
    };
}

/// Elsewhere the tests must not run as root.
#[cfg(all(unix, not(target_os = "linux")))]
pub fn obey_permissions(_: &mut Command) {}

#[cfg(unix)]
fn both(cap: u64) -> libc::rlimit {
    libc::rlimit { rlim_cur: cap, rlim_max: cap }
}

#[cfg(unix)]
fn checked(status: i32) -> std::io::Result<()> {
    if status == 0 { Ok(()) } else { Err(std::io::Error::last_os_error()) }
}
