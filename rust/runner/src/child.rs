//! One run's process: its budget, its end and what it cost.

use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::time::Duration;

pub struct Ending {
    pub status: ExitStatus,
    pub over_budget: bool,
    pub cpu_s: f64,
    pub peak_rss_mb: f64,
}

/// Runs it to its end, or until it has used `budget` of CPU time.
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
    let child = unsafe { command.pre_exec(confine) }.spawn()?;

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
    let microseconds = |time: libc::timeval| time.tv_sec as f64 * 1e6 + time.tv_usec as f64;
    let (status, cpu_s) =
        (ExitStatus::from_raw(raw), (microseconds(usage.ru_utime) + microseconds(usage.ru_stime)) / 1e6);
    let rss_unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(Ending {
        status,
        over_budget: status.signal() == Some(libc::SIGXCPU) || (!status.success() && cpu_s > seconds as f64),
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
    fn a_crash_is_told_from_a_spent_budget() {
        let (crashed, endless) = (shell("kill -SEGV $$"), shell("while :; do :; done"));
        assert_eq!((crashed.status.signal(), crashed.over_budget), (Some(libc::SIGSEGV), false));
        assert!(endless.over_budget && shell("true").status.success());
    }
}
