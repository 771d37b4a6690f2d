//! How much memory there is to be had.

/// The machine's memory in bytes, or its container's limit if that is less. `None` where the system does not say.
pub fn memory() -> Option<u64> {
    let read = |path| std::fs::read_to_string(path).ok();
    let facts = read("/proc/meminfo")?;
    let kibibytes: u64 = facts.strip_prefix("MemTotal:")?.split_whitespace().next()?.parse().ok()?;
    let limit = read("/sys/fs/cgroup/memory.max").and_then(|limit| limit.trim().parse().ok());
    Some(limit.unwrap_or(u64::MAX).min(kibibytes * 1024))
}
