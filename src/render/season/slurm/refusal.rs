//! What Slurm's error messages mean. The words are those of its `slurm_errno.c` and its list of job reasons.

/// The controller is down, restarting or too busy.
const UNANSWERED: [&str; 9] = [
    "Unable to contact slurm controller",
    "Socket timed out on send/recv operation",
    "Zero Bytes were transmitted or received",
    "Communication connection failure",
    "Message send failure",
    "Message receive failure",
    "Unexpected missing socket error",
    "Slurm backup controller in standby mode",
    "Rate limit exceeded",
];

/// Each limit on queued jobs as `sbatch` reports it, and as `sacctmgr` or `slurm.conf` calls it.
/// Every task of an array counts towards these.
const SUBMIT_LIMITS: [(&str, &str); 7] = [
    ("AssocMaxSubmitJobLimit", "MaxSubmitJobs"),
    ("QOSMaxSubmitJobPerUserLimit", "MaxSubmitJobsPerUser"),
    ("MaxSubmitJobsPerAccount", "MaxSubmitJobsPerAccount"),
    ("AssocGrpSubmitJobsLimit", "GrpSubmitJobs"),
    ("QOSGrpSubmitJobsLimit", "GrpSubmitJobs"),
    ("MaxJobCount limit reached", "MaxJobCount"),
    // Older versions give only this for a full queue.
    ("submission failed: Resource temporarily unavailable", "MaxJobCount"),
];

/// Follows the line that names a limit, whether that is on jobs, on time or on size.
const POLICY: &str = "Job violates accounting/QOS policy";

pub fn is_unanswered(message: &str) -> bool {
    UNANSWERED.iter().any(|words| message.contains(words))
}

/// The name of the limit on queued jobs that `sbatch` has met, if that is why it failed.
pub fn submit_limit(message: &str) -> Option<&'static str> {
    let named = SUBMIT_LIMITS.iter().find(|(words, _)| message.contains(words)).map(|&(_, name)| name);
    // Slurm's names for its other limits all start in one of these ways.
    let names_another = ["error: QOS", "error: Assoc", "error: Max"].iter().any(|start| message.contains(start));
    named.or((message.contains(POLICY) && !names_another).then_some("probably MaxSubmitJobs"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const REFUSED: &str = "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy \
                           (job submit limit, user's size and/or time limits)";

    #[test]
    fn only_a_limit_on_queued_jobs_calls_for_fewer_tasks() {
        let limit = |reason: &str| submit_limit(&format!("sbatch: error: {reason}\n{REFUSED}"));
        assert_eq!(limit("QOSMaxSubmitJobPerUserLimit"), Some("MaxSubmitJobsPerUser"));
        assert_eq!(limit("AssocGrpSubmitJobsLimit"), Some("GrpSubmitJobs"));
        assert_eq!(limit("QOSMaxWallDurationPerJobLimit"), None);
        assert_eq!(limit("AssocMaxCpuPerJobLimit"), None);
        assert_eq!(submit_limit(REFUSED), Some("probably MaxSubmitJobs"));
        assert_eq!(submit_limit("sbatch: error: invalid partition specified: nowhere"), None);
    }
}
