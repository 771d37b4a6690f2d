//! Hard conditions to run the program in: little memory, a full disk, a folder that it may not write to.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;

/// Caps the program's address space and seconds of CPU, beyond which it is killed.
pub fn confine(command: &mut Command, bytes: u64, cpu_seconds: u64) {
    let caps = [(libc::RLIMIT_AS, bytes), (libc::RLIMIT_CPU, cpu_seconds)];
    // SAFETY: the closure makes only system calls, which is allowed between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            caps.iter().try_for_each(|&(resource, cap)| checked(libc::setrlimit(resource, &both(cap))))
        })
    };
}

/// Makes every write beyond `bytes` of a file fail, as on a full disk.
pub fn fill_disk_at(command: &mut Command, bytes: u64) {
    // SAFETY: as in `confine`.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
            checked(libc::setrlimit(libc::RLIMIT_FSIZE, &both(bytes)))
        })
    };
}

/// Makes file permissions bind the program even if the tests run as root.
pub fn obey_permissions(command: &mut Command) {
    #[cfg(target_os = "linux")]
    // SAFETY: as in `confine`.
    unsafe {
        const CAP_DAC_OVERRIDE: libc::c_ulong = 1;
        command.pre_exec(|| match libc::geteuid() {
            0 => checked(libc::prctl(libc::PR_CAPBSET_DROP, CAP_DAC_OVERRIDE)),
            _ => Ok(()),
        })
    };
}

fn both(cap: u64) -> libc::rlimit {
    libc::rlimit { rlim_cur: cap, rlim_max: cap }
}

fn checked(status: i32) -> io::Result<()> {
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}
