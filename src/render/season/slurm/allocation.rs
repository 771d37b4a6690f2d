//! What Slurm has granted to the task that is running.

#[derive(Debug, PartialEq)]
pub struct Allocation {
    /// The task's index in its array.
    pub index: usize,
    pub node: String,
    pub cpus: Option<u16>,
    /// In bytes.
    pub memory: Option<u64>,
}

impl Allocation {
    /// A job that is submitted from inside another would inherit these, and take them for its own.
    pub(super) const INHERITED: [&str; 4] =
        ["SLURM_ARRAY_TASK_ID", "SLURM_CPUS_PER_TASK", "SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU"];

    pub fn of_this_task() -> Self {
        Self::read(|name| std::env::var(name).ok())
    }

    fn read(variable: impl Fn(&str) -> Option<String>) -> Self {
        // A memory of 0 stands for all of the node's.
        let number = |name| variable(name)?.parse::<u64>().ok().filter(|&number| number > 0);
        let on_node = number("SLURM_CPUS_ON_NODE");
        let cpus = number("SLURM_CPUS_PER_TASK").into_iter().chain(on_node).min();
        let by_cpu = || Some(number("SLURM_MEM_PER_CPU")?.saturating_mul(on_node.or(cpus).unwrap_or(1)));
        Self {
            index: number("SLURM_ARRAY_TASK_ID").unwrap_or(0) as usize,
            node: variable("SLURMD_NODENAME").unwrap_or_default(),
            cpus: cpus.map(|cpus| cpus.try_into().unwrap_or(u16::MAX)),
            memory: number("SLURM_MEM_PER_NODE").or_else(by_cpu).map(|mebibytes| mebibytes.saturating_mul(1 << 20)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn granted(variables: &[(&str, &str)]) -> (Option<u16>, Option<u64>) {
        let find = |name: &str| variables.iter().find(|(known, _)| *known == name).map(|(_, value)| value.to_string());
        let Allocation { cpus, memory, .. } = Allocation::read(find);
        (cpus, memory)
    }

    #[test]
    fn memory_is_granted_by_the_node_or_by_the_cpu() {
        assert_eq!(granted(&[("SLURM_CPUS_ON_NODE", "8"), ("SLURM_MEM_PER_CPU", "512")]), (Some(8), Some(4 << 30)));
        assert_eq!(granted(&[("SLURM_MEM_PER_NODE", "1024")]), (None, Some(1 << 30)));
        assert_eq!(granted(&[("SLURM_MEM_PER_NODE", "0")]), (None, None));
    }

    #[test]
    fn a_task_on_a_whole_node_keeps_to_the_cpus_that_were_asked_for() {
        assert_eq!(granted(&[("SLURM_CPUS_ON_NODE", "64"), ("SLURM_CPUS_PER_TASK", "4")]).0, Some(4));
    }
}
