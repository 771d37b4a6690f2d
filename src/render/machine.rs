//! How much memory there is to be had, and handing it back.

use std::fs::read_to_string;

/// The machine's memory in bytes, or its container's limit if that is less. `None` where the system does not say.
pub fn memory() -> Option<u64> {
    let limit = read_to_string("/sys/fs/cgroup/memory.max").ok().and_then(|limit| limit.trim().parse().ok());
    Some(limit.unwrap_or(u64::MAX).min(bytes_in("/proc/meminfo", "MemTotal:")?))
}

/// Returns freed pages to the system if this process holds more than `bytes`. glibc keeps a heap for each thread, and a
/// dropped plate leaves a hole that only its own heap can fill, so without this a long run creeps towards its budget.
pub fn release_memory_above(bytes: u64) {
    if bytes_in("/proc/self/status", "VmRSS:").is_some_and(|held| held > bytes) {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: it touches only memory that is free.
        unsafe {
            libc::malloc_trim(0);
        }
    }
}

/// Reads a line such as `MemTotal: 1024 kB`.
fn bytes_in(path: &str, label: &str) -> Option<u64> {
    let facts = read_to_string(path).ok()?;
    let value = facts.lines().find_map(|line| line.strip_prefix(label))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
