//! Making one run, and recording how it went.

use crate::child::{Ending, PATIENCE, supervise};
use crate::error::Result;
use crate::extensions::OwnCopies;
use crate::job::Job;
use crate::scratch::Scratch;
use crate::simulator::Simulator;
use dymokit_study::delays::Delays;
use dymokit_study::error::FileError;
use dymokit_study::files;
use dymokit_study::results::{Measured, Record, Status};
use std::fs;
use std::path::Path;

/// An error is ours or the disk's. A run that fails is a record.
pub(crate) fn perform_one(job: &Job, simulator: &dyn Simulator, out: &Path) -> Result<Record> {
    let scratch = Scratch::new()?;
    let copies = OwnCopies::make(job, out)?;
    let mut command = if job.setup.launch.is_some() {
        simulator.command(
            &job.seen_from(&out.canonicalize().map_err(FileError::of("find", out))?),
            scratch.path(),
        )?
    } else {
        let mut command = simulator.command(&copies.job, scratch.path())?;
        command.current_dir(out.join(job.folder()));
        command
    };
    if let Some(episode) = &job.episode {
        command.env("DYMOKIT_EPISODE", episode.number.to_string());
        command.env("DYMOKIT_SET_ASIDE", if episode.is_set_aside { "1" } else { "0" });
    }
    let ending =
        supervise(&mut command, job.budget).map_err(FileError::of("run", command.get_program().as_ref()))?;
    copies.leave_what_was_written();
    let Ending { stdout, stderr, .. } = &ending;

    let warnings =
        stderr.lines().filter_map(|line| line.strip_prefix("dymokit: warning: ")?.split_once(": "));
    let mut record =
        Record { warnings: warnings.map(|(_node, text)| text.to_owned()).collect(), ..Record::default() };
    record.files =
        if out.join(job.folder()).exists() { job.folder().display().to_string() } else { String::new() };
    let measured = if ending.status.success() {
        simulator
            .read(scratch.path(), stdout)
            .and_then(|measured| Ok(Measured { delays: take_delays(job, out)?, ..measured }))
            .map_err(|problem| format!("its results are unreadable: {problem}"))
    } else {
        Err(format!("{} ({}){}", last_words(stdout, stderr), ending.status, suspects(job, stderr)))
    };
    let log = job.file.with_extension("log");
    let has_printed = !job.setup.extensions.is_empty() && stderr.lines().count() > record.warnings.len();
    if has_printed || (measured.is_err() && !ending.over_budget) {
        files::write_atomically(&out.join(&log), format!("{stdout}{stderr}"))?;
    }
    match measured {
        Ok(measured) => record.measured = measured.seen_of(&job.setup).completed(&job.setup, job.seed),
        Err(_) if ending.over_budget => {
            record.status = Status::OverBudget;
            record.problem = format!("it passed its budget of {:?} of CPU time", job.budget);
        }
        Err(_) if ending.hung => {
            record.status = Status::OverBudget;
            record.problem =
                format!("it had not ended after {PATIENCE} times its budget of {:?}", job.budget);
        }
        Err(problem) => {
            record.status = Status::Crashed;
            record.problem = format!("{problem}; see {}", log.display());
        }
    }
    record
        .measured
        .metrics
        .extend([("cpu_s".into(), ending.cpu_s), ("peak_rss_mb".into(), ending.peak_rss_mb)]);
    job.save(out, &record)?;
    Ok(record)
}

/// Each packet's delay, if the job keeps them. The journal is many times as large, and is removed.
fn take_delays(job: &Job, out: &Path) -> std::result::Result<Option<Delays>, String> {
    let Some(journal) = job.journal.as_ref().filter(|_| job.keeps_delays) else { return Ok(None) };
    let path = out.join(journal);
    let delays = Delays::read(&fs::read(&path).map_err(|error| format!("{journal}: {error}"))?);
    fs::remove_file(&path).ok();
    delays.map(Some)
}

/// An extension in C++ can crash its simulator without a word.
fn suspects(job: &Job, stderr: &str) -> String {
    let paths = Vec::from_iter(job.setup.extensions.iter().map(|path| path.to_string_lossy()));
    if paths.is_empty() || stderr.contains("the extension") {
        return String::new();
    }
    format!("; the cause may be in {}, which it had loaded", paths.join(" or "))
}

/// The simulator's error, or else the last thing that it said.
fn last_words<'a>(stdout: &'a str, stderr: &'a str) -> &'a str {
    let error = stderr
        .lines()
        .chain(stdout.lines())
        .find(|line| line.starts_with("<!> Error") || line.contains("msg=\""));
    // ns-3 adds the place in our code that reported the error.
    error
        .map(|line| {
            line.split_once("msg=\"")
                .and_then(|(_, rest)| rest.rsplit_once("\", "))
                .map_or(line, |(text, _)| text)
        })
        .or(stderr.lines().rfind(|line| !line.trim().is_empty()))
        .unwrap_or("it stopped")
        .trim_start_matches("<!> ")
}
