//! What is asked of `sbatch`.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use super::{Cluster, JobStage, SubmissionFolder};

/// Options that the user may not give, because following the jobs depends on them. Each has its short form.
const RESERVED: [(&str, &str); 7] = [
    ("--array", "-a"),
    ("--chdir", "-D"),
    ("--output", "-o"),
    ("--error", "-e"),
    ("--wait", "-W"),
    ("--wrap", "--wrap"),
    ("--test-only", "--test-only"),
];

/// Reads one `--sbatch-arg`.
pub fn site_option(text: &str) -> Result<String, String> {
    let name = text.split('=').next().unwrap_or_default();
    match RESERVED.iter().find(|(long, short)| name == *long || name.starts_with(short)) {
        Some((long, _)) => {
            Err(format!("`{long}` is not for a site to set here; see `--tasks`, `--detach` and `--dry-run`"))
        }
        None if name.starts_with('-') && name.contains(' ') => {
            Err("write it as one word, such as --time=30".to_owned())
        }
        None => Ok(text.to_owned()),
    }
}

pub struct SbatchRequest {
    pub program: PathBuf,
    pub folder: SubmissionFolder,
    /// The user's own options for `sbatch`.
    pub site: Vec<String>,
    /// `--jobs`.
    pub jobs: Option<u16>,
    pub cluster: Cluster,
}

impl SbatchRequest {
    /// The partition that `sbatch` will use, unless it is the default one.
    pub fn partition(site: &[String]) -> Option<String> {
        value(site, "--partition", "-p").map(str::to_owned).or_else(|| std::env::var("SBATCH_PARTITION").ok())
    }

    /// The option that makes another command ask the clusters that `sbatch` is told to use.
    pub(super) fn cluster_option(&self) -> Option<String> {
        value(&self.site, "--clusters", "-M").map(|names| format!("--clusters={names}"))
    }

    /// `None` is a whole node.
    fn cpus_a_task(&self) -> Option<usize> {
        let largest_node = self.cluster.cpus.iter().copied().max().unwrap_or(usize::MAX);
        let jobs = self.jobs.map(|jobs| largest_node.min(jobs.into()));
        value(&self.site, "--cpus-per-task", "-c").and_then(|cpus| cpus.parse().ok()).or(jobs)
    }

    /// The most tasks in an array: as `asked`, else as many as can run at once, and within the site's limit.
    pub fn most_tasks(&self, asked: Option<usize>) -> usize {
        asked.unwrap_or_else(|| self.cluster.room(self.cpus_a_task())).min(self.cluster.largest_array).max(1)
    }

    /// The arguments that submit one stage, to start when the job `after` has ended in any way.
    pub fn arguments(&self, stage: JobStage, tasks: usize, after: Option<&str>) -> Vec<OsString> {
        let name = stage.name();
        let size = self.cpus_a_task().map_or("--exclusive".to_owned(), |cpus| format!("--cpus-per-task={cpus}"));
        // If an option is given twice, `sbatch` takes the later. So our defaults come first, then the user's options,
        // then those that must hold.
        let mut options = vec![format!("--job-name=foreigners-{name}"), size, "--requeue".to_owned()];
        options.extend(self.site.iter().cloned());
        options.extend(["--parsable", "--nodes=1", "--ntasks=1", "--open-mode=append"].map(str::to_owned));
        let is_array = self.cluster.largest_array > 0;
        if is_array {
            options.push(format!("--array=0-{}", tasks - 1));
        }
        // Not `afterok`: one failed task must not hold back the episodes that are whole.
        if let Some(job) = after {
            options.push(format!("--dependency=afterany:{job}"));
        }

        // Slurm reads `%` and `\` anywhere in a log's path as a pattern, even in the job's folder. The batch script
        // opens the log itself, so under such a name only Slurm's own remarks, such as a time limit, are lost.
        let folder = self.folder.0.as_os_str();
        options.push(match (folder.to_string_lossy().contains(['%', '\\']), is_array) {
            (true, _) => "--output=/dev/null".to_owned(),
            (false, true) => format!("--output={name}-%a.log"),
            (false, false) => format!("--output={name}-0.log"),
        });
        let place = OsString::from_iter([OsStr::new("--chdir="), folder]);
        let script = [self.folder.script(), self.folder.0.join(name), self.program.clone()].map(OsString::from);
        let task = ["season".into(), "--stage".into(), name.into(), folder.to_owned()];
        options.into_iter().map(OsString::from).chain([place]).chain(script).chain(task).collect()
    }
}

/// The last value given for an option, in any of the four ways to write it.
fn value<'a>(options: &'a [String], long: &str, short: &str) -> Option<&'a str> {
    let value_at = |(index, option): (usize, &'a String)| {
        if option == long || option == short {
            return options.get(index + 1).map(String::as_str);
        }
        option.strip_prefix(long).and_then(|rest| rest.strip_prefix('=')).or_else(|| option.strip_prefix(short))
    };
    options.iter().enumerate().rev().find_map(value_at)
}

/// A word as a shell would need it written, for showing a command.
pub fn quoted(word: &OsStr) -> String {
    let word = word.to_string_lossy();
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "%+,-./:=@_".contains(c));
    if is_plain { word.into_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On three nodes of 8 CPUs.
    fn request(site: &[&str], largest_array: usize) -> SbatchRequest {
        SbatchRequest {
            program: "/bin/foreigners".into(),
            folder: SubmissionFolder("/out/run".into()),
            site: site.iter().map(ToString::to_string).collect(),
            jobs: None,
            cluster: Cluster { cpus: vec![8; 3], largest_array },
        }
    }

    #[test]
    fn an_array_fills_the_partition_within_the_sites_limit() {
        assert_eq!(request(&[], 1001).most_tasks(None), 3);
        assert_eq!(request(&["-c", "4"], 1001).most_tasks(None), 6);
        assert_eq!(request(&["-c4", "--cpus-per-task=1"], 10).most_tasks(None), 10);
        assert_eq!(request(&[], 10).most_tasks(Some(50)), 10);
    }

    #[test]
    fn more_jobs_than_a_node_has_cpus_ask_for_the_node() {
        let arguments = SbatchRequest { jobs: Some(99), ..request(&[], 10) }.arguments(JobStage::Fill, 1, None);
        assert!(arguments.contains(&"--cpus-per-task=8".into()));
    }

    #[test]
    fn a_site_without_arrays_gets_one_plain_job() {
        let request = request(&[], 0);
        let arguments = request.arguments(JobStage::Fill, request.most_tasks(None), None);
        assert!(arguments.contains(&"--output=fill-0.log".into()));
        assert!(!arguments.iter().any(|argument| argument.to_string_lossy().starts_with("--array")));
    }

    #[test]
    fn a_site_may_not_set_what_the_run_depends_on() {
        assert!(
            ["--array=1-2", "-a1", "--output", "--wrap=x", "--time 30"].iter().all(|text| site_option(text).is_err())
        );
        let fine = ["--account=x", "-Ax", "--wait-all-nodes=1", "--comment=two words", "gpu"];
        assert!(fine.iter().all(|text| site_option(text).is_ok()));
    }
}
