//! The memory that the process's cgroups leave it. Slurm, systemd and containers set their limits there.
//!
//! A limit may be on any group above the process's own: Slurm sets `--mem` on the job, and runs a task some
//! levels below it.

use std::fs;
use std::path::{Path, PathBuf};

/// The names of one version's files and keys.
struct Version {
    limit: &'static str,
    usage: &'static str,
    /// The cache of files counts as usage, but gives way.
    cache: [&'static str; 2],
}

const FIRST: Version = Version {
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cache: ["total_active_file", "total_inactive_file"],
};
const SECOND: Version =
    Version { limit: "memory.max", usage: "memory.current", cache: ["active_file", "inactive_file"] };

/// The least that any group leaves, if any has a limit. `root` is `/`, except in tests.
pub fn unused(root: &Path) -> Option<u64> {
    let read = |name: &str| fs::read_to_string(root.join(name)).ok();
    let groups = read("proc/self/cgroup")?;
    let mounts = read("proc/self/mountinfo")?;
    let mut rooms = Vec::new();
    for (version, mount_point, own) in groups.lines().filter_map(|line| locate(line, &mounts)) {
        let top = root.join(mount_point.trim_start_matches('/'));
        rooms.extend(own.ancestors().filter_map(|group| room_in(&top.join(group), version)));
    }
    rooms.into_iter().min()
}

/// From a line such as `4:memory:/slurm/job_7`: where its hierarchy is mounted, and the group's path below that.
fn locate<'a>(line: &str, mounts: &'a str) -> Option<(&'static Version, &'a str, PathBuf)> {
    let has_memory = |list: &str| list.split(',').any(|controller| controller == "memory");
    let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
    for mount in mounts.lines() {
        let fields: Vec<&str> = mount.split(' ').collect();
        let [_, _, _, mounted_group, mount_point, .., file_system, _, options] = fields[..] else { continue };
        let version = match file_system {
            "cgroup2" if controllers.is_empty() => &SECOND,
            "cgroup" if has_memory(controllers) && has_memory(options) => &FIRST,
            _ => continue,
        };
        // A container may see only its own part of the hierarchy.
        if let Ok(below) = Path::new(group).strip_prefix(mounted_group) {
            return Some((version, mount_point, below.to_owned()));
        }
    }
    None
}

fn room_in(group: &Path, version: &Version) -> Option<u64> {
    let read = |name: &str| fs::read_to_string(group.join(name)).unwrap_or_default();
    // Without a limit the file says `max`, or is not there.
    let limit: u64 = read(version.limit).trim().parse().ok()?;
    let usage = read(version.usage).trim().parse().unwrap_or(0u64);
    let statistics = read("memory.stat");
    let cache: u64 =
        version.cache.iter().filter_map(|key| crate::limits::number_after(&statistics, key)).sum();
    Some(limit.saturating_sub(usage.saturating_sub(cache)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        unused(root.path())
    }

    const SECOND_MOUNT: &str =
        "30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";

    #[test]
    fn a_job_limits_the_tasks_below_it() {
        let files = [
            ("proc/self/cgroup", "0::/slurmstepd.scope/job_7/step_batch/task_0\n"),
            ("proc/self/mountinfo", SECOND_MOUNT),
            ("sys/fs/cgroup/slurmstepd.scope/job_7/step_batch/task_0/memory.max", "max\n"),
            ("sys/fs/cgroup/slurmstepd.scope/job_7/memory.max", "1000\n"),
            ("sys/fs/cgroup/slurmstepd.scope/job_7/memory.current", "400\n"),
            (
                "sys/fs/cgroup/slurmstepd.scope/job_7/memory.stat",
                "anon 100\ninactive_file 250\nactive_file 50\n",
            ),
            ("sys/fs/cgroup/slurmstepd.scope/memory.max", "5000\n"),
        ];
        assert_eq!(room_with(&files), Some(900));
        assert_eq!(room_with(&files[..3]), None);
    }

    #[test]
    fn the_first_version_counts_in_a_container_too() {
        let mounts = "35 32 0:32 /box /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
                      36 32 0:33 /box /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n";
        let files = [
            ("proc/self/cgroup", "5:cpu:/box\n4:memory:/box/job\n0::/\n"),
            ("proc/self/mountinfo", mounts),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "9223372036854771712\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "200\n"),
        ];
        assert_eq!(room_with(&files), Some(500));
    }
}
