//! Running a program to its end, and what it said.

use std::fmt;
use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

/// Long enough for a crowded machine: it turns a hang into a failure, and measures nothing.
const PATIENCE: Duration = Duration::from_secs(600);

pub struct Run {
    command: String,
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
    /// Standard output as it was written.
    pub bytes: Vec<u8>,
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert!(self.status.code() == Some(code), "expected exit status {code}\n{self}");
        self
    }

    /// Standard error holds this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "expected `{text}` on standard error\n{self}");
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(!self.stderr.contains(text), "expected no `{text}` on standard error\n{self}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("not one JSON value: {error}\n{self}"))
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}\n{}\n--- stdout\n{:.2000}\n--- stderr\n{:.6000}",
            self.command, self.status, self.stdout, self.stderr
        )
    }
}

/// A program that has been started. It is killed if the test ends first.
pub struct Running {
    command: String,
    child: Child,
    // Read by path, because the program's next write goes where the open file's cursor is.
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Running {
    #[track_caller]
    pub fn start(command: Command) -> Self {
        Self::fed(command, &[])
    }

    /// Files stand in for pipes, so that no amount of input or output can block either side.
    #[track_caller]
    pub fn fed(mut command: Command, input: &[u8]) -> Self {
        let mut stdin = tempfile::tempfile().unwrap();
        let stdout = NamedTempFile::new().unwrap();
        let stderr = NamedTempFile::new().unwrap();
        stdin.write_all(input).unwrap();
        stdin.rewind().unwrap();
        command.stdin(stdin).stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap());
        let child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}; `make test` installs it"));
        Self { command: format!("{command:?}"), child, stdout, stderr }
    }

    /// Ends it with no chance to tidy up, as `kill -9` does.
    pub fn kill(&mut self) {
        self.child.kill().unwrap();
    }

    #[cfg(unix)]
    pub fn signal(&self, signal: i32) {
        // SAFETY: `kill` takes no pointers, and the child has not been reaped, so the id is still its own.
        assert_eq!(unsafe { libc::kill(self.child.id() as i32, signal) }, 0);
    }

    pub fn stderr(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.stderr).unwrap()).into_owned()
    }

    /// Waits for something that must happen while the program still runs.
    #[track_caller]
    pub fn until(&mut self, what: &str, mut happened: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        while !happened(self) {
            assert!(self.child.try_wait().unwrap().is_none(), "it ended before {what}\n{}", self.stderr());
            assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}\n{}", self.stderr());
            sleep(Duration::from_millis(2));
        }
    }

    #[track_caller]
    pub fn finish(mut self) -> Run {
        let start = Instant::now();
        let status = loop {
            if let Some(status) = self.child.try_wait().unwrap() {
                break status;
            }
            assert!(start.elapsed() < PATIENCE, "{} hangs\n{}", self.command, self.stderr());
            sleep((start.elapsed() / 20).clamp(Duration::from_millis(1), Duration::from_millis(50)));
        };
        let bytes = fs::read(&self.stdout).unwrap();
        // Decoded video is large, and nobody reads it as text.
        let stdout = if bytes.len() < 1 << 26 { str::from_utf8(&bytes).unwrap_or("(not text)") } else { "(too long)" };
        let run = Run { command: self.command.clone(), status, stdout: stdout.into(), stderr: self.stderr(), bytes };
        assert!(!run.stderr.contains("panicked at"), "{run}");
        run
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

#[track_caller]
pub fn finish(command: Command) -> Run {
    Running::start(command).finish()
}

/// Runs `ffmpeg` in `folder`, with `input` on its standard input. It must succeed.
#[track_caller]
pub fn ffmpeg_in(folder: &Path, arguments: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new("ffmpeg");
    command.current_dir(folder).args(["-nostdin", "-hide_banner", "-v", "error", "-y"]).args(arguments);
    Running::fed(command, input).finish().ok()
}
