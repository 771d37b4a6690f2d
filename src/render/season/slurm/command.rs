//! Runs Slurm's commands, without a shell, and repeats them while the controller does not answer.
//! Accounting (`sacct`) is never needed.

use std::ffi::OsStr;
use std::io;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::Allocation;
use super::refusal::is_unanswered;
use crate::base::report::{Diagnostic, Error, Result};
use crate::render::season::SeasonProgress;

/// Slurm's controller, as its commands reach it.
#[derive(Clone, Copy)]
pub struct Controller<'a> {
    pub progress: &'a dyn SeasonProgress,
    /// Set by Ctrl-C, which ends any wait.
    pub stop: &'a AtomicBool,
    /// How long a command is repeated while there is no answer.
    pub patience: Duration,
}

impl Controller<'_> {
    /// Long enough for a restart, or for a backup controller to take over.
    pub const PATIENCE: Duration = Duration::from_secs(600);

    /// Runs a command that does no harm if it is repeated.
    pub(super) fn ask(self, program: &str, arguments: &[impl AsRef<OsStr>]) -> Result<String> {
        let mut silent_since = None;
        loop {
            match run(program, arguments) {
                Err(error) if is_unanswered(&error.message) => self.wait_to_retry(&mut silent_since, error)?,
                answer => return answer,
            }
        }
    }

    /// Waits before another try, or gives `error` back once it is time to give up. The first call warns.
    pub(super) fn wait_to_retry(self, silent_since: &mut Option<Instant>, error: Error) -> Result<()> {
        let is_first = silent_since.is_none();
        let silence = silent_since.get_or_insert_with(Instant::now).elapsed();
        if silence < self.patience {
            if is_first {
                self.warn_of_silence(&error);
            }
            self.pause(poll_interval(silence));
        }
        if silence >= self.patience || self.is_stopped() {
            return Err(error.help("try again once `scontrol ping` says that the controller is up"));
        }
        Ok(())
    }

    pub(super) fn warn_of_silence(self, error: &Error) {
        let warning = Diagnostic::warning(format!("Slurm does not answer, so it is asked again: {}", error.message));
        self.progress.show_one(warning);
    }

    pub(super) fn is_stopped(self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub(super) fn pause(self, length: Duration) {
        let end = Instant::now() + length;
        while Instant::now() < end && !self.is_stopped() {
            sleep(Duration::from_millis(50));
        }
    }
}

/// The time until the controller is asked again. It serves a whole site, so a long wait asks it less and less often.
pub(super) fn poll_interval(waited: Duration) -> Duration {
    (waited / 5).clamp(Duration::from_secs(1), Duration::from_secs(60))
}

/// The columns of a line that was printed with `|` between them.
pub(super) fn fields<const N: usize>(line: &str) -> Option<[&str; N]> {
    line.split('|').map(str::trim).collect::<Vec<_>>().try_into().ok()
}

/// What the command printed, if it succeeded.
pub(super) fn run(program: &str, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<String> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null());
    // A user's own defaults for these commands would hide jobs and nodes, or ask questions.
    let is_user_default = |name: &str| ["SINFO_", "SQUEUE_", "SCANCEL_"].iter().any(|prefix| name.starts_with(prefix));
    for (name, _) in std::env::vars_os() {
        if name
            .to_str()
            .is_some_and(|name| is_user_default(name) || name == "SBATCH_WAIT" || Allocation::INHERITED.contains(&name))
        {
            command.env_remove(name);
        }
    }
    // Ctrl-C must not end `sbatch` between submitting a job and saying which.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);

    let help = "run this on a machine of the cluster, or leave out `--slurm` to render here";
    let output = command.output().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::new(format!("Slurm's `{program}` is not installed here")).help(help),
        _ => Error::io("run", program.as_ref(), &error).help(help),
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(Error::new(format!("`{program}` failed: {}", said.trim()))
            .help("give a partition, account or time limit that the site needs with `--sbatch-arg`"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_grows_from_a_second_to_a_minute() {
        let seconds = [0, 5, 50, 300, 86_400].map(|waited| poll_interval(Duration::from_secs(waited)).as_secs());
        assert_eq!(seconds, [1, 1, 10, 60, 60]);
    }
}
