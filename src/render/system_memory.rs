//! How much memory there is to be had, and handing it back.

use std::fs::read_to_string;
use std::path::Path;

use sysinfo::{MemoryRefreshKind, System};

/// The machine's memory in bytes, or the limit of this container or job if that is less. `None` where neither is known.
pub fn memory() -> Option<u64> {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let installed = Some(system.total_memory()).filter(|&bytes| bytes > 0);
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    installed.into_iter().chain(cgroup_limit(&groups, Path::new("/sys/fs/cgroup"))).min()
}

/// The least limit on this process's control groups and all above them. `groups` is the text of `/proc/self/cgroup`.
///
/// sysinfo reads only the topmost group, which is a container's. Slurm and systemd set their limits further down.
fn cgroup_limit(groups: &str, mount: &Path) -> Option<u64> {
    let mut limits = Vec::new();
    for line in groups.lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (top, file) = if controllers.is_empty() {
            (mount.to_owned(), "memory.max")
        } else if controllers.split(',').any(|controller| controller == "memory") {
            (mount.join("memory"), "memory.limit_in_bytes")
        } else {
            continue;
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            // Without a limit, version 2 says `max`, and version 1 gives a huge number.
            let limit = read_to_string(top.join(group).join(file)).unwrap_or_default();
            limits.extend(limit.trim().parse::<u64>().ok());
        }
    }
    limits.into_iter().min()
}

/// Returns freed pages to the system if this process holds more than `bytes`. glibc keeps a heap for each thread, and a
/// dropped plate leaves a hole that only its own heap can fill, so without this a long run creeps towards its budget.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn release_memory_above(bytes: u64) {
    let status = read_to_string("/proc/self/status").unwrap_or_default();
    let Some(resident) = status.lines().find_map(|line| line.strip_prefix("VmRSS:")) else { return };
    if resident.trim_end_matches("kB").trim().parse::<u64>().is_ok_and(|kibibytes| kibibytes * 1024 > bytes) {
        // SAFETY: it touches only memory that is free.
        unsafe { libc::malloc_trim(0) };
    }
}

/// Only glibc's allocator has to be asked.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn release_memory_above(_: u64) {}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn limit(groups: &str, files: &[(&str, &str)]) -> Option<u64> {
        let mount = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = mount.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        }
        cgroup_limit(groups, mount.path())
    }

    #[test]
    fn a_containers_limit_is_read_in_both_versions() {
        assert_eq!(limit("0::/\n", &[("memory.max", "4096")]), Some(4096));
        // Docker with version 1 names the group as the host sees it, but mounts it at the top.
        assert_eq!(limit("4:memory:/docker/1f\n", &[("memory/memory.limit_in_bytes", "8192")]), Some(8192));
    }

    #[test]
    fn a_jobs_limit_is_the_least_of_those_above_the_process() {
        let version_2 = [
            ("slurm/memory.max", "9000"),
            ("slurm/job:7/memory.max", "5000"),
            ("slurm/job:7/step/memory.max", "max"),
            ("slurm/job:8/memory.max", "10"),
        ];
        assert_eq!(limit("0::/slurm/job:7/step\n", &version_2), Some(5000));
        let version_1 = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/job/memory.limit_in_bytes", "7000"),
            ("memory/other/memory.limit_in_bytes", "10"),
        ];
        assert_eq!(limit("5:cpu,cpuacct:/other\n4:memory:/job\n0::/\n", &version_1), Some(7000));
    }

    #[test]
    fn without_a_limit_the_machine_counts() {
        assert_eq!(limit("0::/user\n", &[("user/memory.max", "max")]), None);
        assert_eq!(limit("", &[]), None);
        assert!((64 << 20..1 << 50).contains(&memory().unwrap()));
    }
}
