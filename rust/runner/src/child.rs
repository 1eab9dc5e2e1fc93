//! One run's process: its budget, its end and what it cost.

use crate::output;
use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// A run that waits uses no CPU time. So it is also stopped when the clock has passed this many times its budget.
pub const PATIENCE: u32 = 10;
/// How long a helper, such as an extension's Python, may go on after the run.
const GRACE: Duration = Duration::from_secs(300);

pub struct Ending {
    pub status: ExitStatus,
    pub over_budget: bool,
    /// It was stopped by the clock.
    pub hung: bool,
    pub stdout: String,
    pub stderr: String,
    pub cpu_s: f64,
    pub peak_rss_mb: f64,
}

fn listen(pipe: Option<impl Read + Send + 'static>) -> Receiver<io::Result<String>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(pipe.map_or(Ok(String::new()), output::keep)).ok());
    receiver
}

/// Runs it and its helpers to their end, or until it has used `budget` of CPU time.
pub fn supervise(command: &mut Command, budget: Duration) -> io::Result<Ending> {
    let seconds = budget.as_secs_f64().ceil() as libc::rlim_t;
    let confine = move || {
        let (cpu, no_core) = (
            libc::rlimit { rlim_cur: seconds, rlim_max: seconds + 1 },
            libc::rlimit { rlim_cur: 0, rlim_max: 0 },
        );
        // SAFETY: each call only reads its arguments. A tighter limit that is already set stays.
        unsafe {
            libc::setrlimit(libc::RLIMIT_CPU, &cpu);
            libc::setrlimit(libc::RLIMIT_CORE, &no_core);
            // It dies with us however we end, and Ctrl-C does not reach it: opp_run would write
            // the results of half a run.
            #[cfg(target_os = "linux")]
            if libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL) == 0 {
                libc::setpgid(0, 0);
            }
        }
        Ok(())
    };
    // SAFETY: `confine` makes only system calls that are safe between fork and exec.
    let mut child =
        unsafe { command.pre_exec(confine) }.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let (group, outputs) =
        (child.id().cast_signed(), [listen(child.stdout.take()), listen(child.stderr.take())]);
    // SAFETY: it only sends a signal, to the group that `confine` has made.
    let kill_all = move || _ = unsafe { libc::killpg(group, libc::SIGKILL) };
    let (running, has_ended) = mpsc::channel::<()>();
    let clock = thread::spawn(move || {
        let is_late = has_ended.recv_timeout(Duration::from_secs(seconds).saturating_mul(PATIENCE))
            == Err(RecvTimeoutError::Timeout);
        is_late.then(kill_all).is_some()
    });

    let mut raw = 0;
    // SAFETY: all zeros is a valid rusage.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: the pointers are to live values, and nothing else waits for this child.
    while unsafe { libc::wait4(child.id().cast_signed(), &mut raw, 0, &mut usage) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    drop(running);
    let hung = clock.join().unwrap_or(false);
    // A helper holds the pipes open until it has saved its files and ended.
    let [stdout, stderr] = outputs.map(|output| {
        let after_killing = |_| {
            kill_all();
            output.recv_timeout(GRACE)
        };
        output.recv_timeout(GRACE).or_else(after_killing).map_err(io::Error::other)?
    });
    let microseconds = |time: libc::timeval| time.tv_sec as f64 * 1e6 + time.tv_usec as f64;
    let (status, cpu_s) =
        (ExitStatus::from_raw(raw), (microseconds(usage.ru_utime) + microseconds(usage.ru_stime)) / 1e6);
    let rss_unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(Ending {
        status,
        over_budget: status.signal() == Some(libc::SIGXCPU) || (!status.success() && cpu_s > seconds as f64),
        hung,
        stdout: stdout?,
        stderr: stderr?,
        cpu_s,
        peak_rss_mb: (usage.ru_maxrss as f64 * rss_unit / 1e5).round() / 10.0,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shell(script: &str) -> Ending {
        supervise(Command::new("sh").args(["-c", script]), Duration::from_secs(1)).unwrap()
    }

    #[test]
    fn a_helper_is_waited_for_and_a_run_that_sleeps_is_stopped_with_its_helpers() {
        assert_eq!(shell("(sleep 0.2; echo saved) & echo ended").stdout, "ended\nsaved\n");
        let mut sleeper = Command::new("sh");
        let stopped =
            supervise(sleeper.args(["-c", "sleep 1000 & sleep 1000"]), Duration::from_secs(1)).unwrap();
        assert!(stopped.hung && !stopped.status.success());
    }

    #[test]
    fn a_crash_is_told_from_a_spent_budget() {
        let (crashed, endless) = (shell("kill -SEGV $$"), shell("while :; do :; done"));
        assert_eq!((crashed.status.signal(), crashed.over_budget), (Some(libc::SIGSEGV), false));
        assert!(endless.over_budget && shell("true").status.success());
    }
}
