//! The nodes and the limits that a cluster has.

use std::collections::HashMap;

use super::command::{Controller, fields};
use crate::base::report::Result;

/// Node states in which no job will start.
const OUT_OF_USE: [&str; 7] = ["down", "drain", "fail", "future", "inval", "maint", "unknown"];

/// The part of a cluster that a season may use.
#[derive(Debug, PartialEq)]
pub struct Cluster {
    /// Of each node that takes jobs.
    pub cpus: Vec<usize>,
    /// 0 where job arrays are turned off.
    pub largest_array: usize,
}

impl Cluster {
    /// `None` is the default partition.
    pub fn ask(controller: Controller, partition: Option<&str>) -> Result<Self> {
        let chosen = partition.map(|partition| format!("--partition={partition}"));
        let mut options = vec!["--noheader", "--Node", "--exact", "--format=%N|%D|%P|%c|%T"];
        options.extend(chosen.as_deref());
        let nodes = controller.ask("sinfo", &options)?;
        let config = controller.ask("scontrol", &["show", "config"])?;
        Ok(Self::read(&nodes, partition.is_some(), &config))
    }

    fn read(nodes: &str, any_partition: bool, config: &str) -> Self {
        // `sinfo` does not promise a line for each node when it is given a format.
        let node = |line| {
            let [names, count, partition, cpus, state] = fields(line)?;
            // A star marks the default partition, and a node that does not respond.
            let works = !state.ends_with('*') && !OUT_OF_USE.iter().any(|out| state.starts_with(out));
            (works && (any_partition || partition.ends_with('*')))
                .then_some((names, vec![cpus.parse().ok()?; count.parse().ok()?]))
        };
        let cpus: HashMap<&str, Vec<usize>> = nodes.lines().filter_map(node).collect();
        let setting = |name: &str| {
            let value = config.split_once(name)?.1.trim_start().strip_prefix('=')?.trim_start();
            value.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
        };
        let limits = ["MaxArraySize", "max_array_tasks"].into_iter().filter_map(setting);
        Self { cpus: cpus.into_values().flatten().collect(), largest_array: limits.min().unwrap_or(usize::MAX) }
    }

    /// How many tasks can run at once, with so many CPUs each or else a node each. At least 1.
    pub fn room(&self, cpus_a_task: Option<usize>) -> usize {
        self.cpus.iter().map(|&cpus| cpus_a_task.map_or(1, |each| cpus / each.max(1))).sum::<usize>().max(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NODES: &str = "a[1-2]|2|all*|8|idle\nb|1|all*|8|allocated\nb|1|big|8|allocated\nc|1|all*|8|drained\n\
                         d|1|all*|8|idle*\ne|1|big|64|idle~\n";

    #[test]
    fn only_the_partitions_working_nodes_count_and_each_once() {
        assert_eq!(Cluster::read(NODES, false, "").room(None), 3);
        assert_eq!(Cluster::read(NODES, true, "").room(None), 4);
        assert_eq!(Cluster::read(NODES, true, "").room(Some(16)), 4);
        assert_eq!(Cluster::read("", false, "").room(None), 1);
    }

    #[test]
    fn an_array_is_held_to_the_lower_of_the_sites_two_limits() {
        let largest = |config| Cluster::read("", false, config).largest_array;
        assert_eq!(largest("MaxArraySize            = 1001\nMaxJobCount = 5"), 1001);
        assert_eq!(largest("MaxArraySize = 1001\nSchedulerParameters = defer,max_array_tasks=40,bf_window=9"), 40);
    }
}
