//! The command of one run of a user's ini.

use crate::ini::lines::{quoted, seconds};
use dymokit_study::world::{Launch, Setup};
use std::path::Path;
use std::process::{Command, Stdio};

/// The protocol that leaves the ini's own routing as it is.
pub const AS_IS: &str = "as-is";

/// They override the ini, so that a run writes nothing into the project, and ends only at its time limit or our budget.
const OPTIONS: [&str; 15] = [
    "--dymokit-meter=true",
    "--**.scalar-recording=true",
    "--**.vector-recording=false",
    "--record-eventlog=false",
    "--outputscalarmanager-class=omnetpp::envir::OmnetppOutputScalarManager",
    "--output-scalar-file-append=false",
    "--output-scalar-precision=17",
    "--fname-append-host=false",
    "--cmdenv-redirect-output=false",
    "--cmdenv-express-mode=true",
    "--cmdenv-status-frequency=60s",
    "--cpu-time-limit=1e9s",
    "--real-time-limit=1e9s",
    "--debug-on-errors=false",
    "--fingerprint=\"\"",
];

/// With this, the repetitions of each point have consecutive run numbers.
pub const ORDER: &str = "--iteration-nesting-order=*,repetition";

/// The program with its libraries, NED folders and ini.
pub fn start(launch: &Launch) -> Command {
    let mut command = Command::new(&launch.program);
    command.current_dir(&launch.folder).stdin(Stdio::null()).args(["-u", "Cmdenv", ORDER]);
    command
}

/// Seed 1 is the ini's first repetition. `scratch` takes all that the run writes but its scalars.
pub fn command(setup: &Setup, launch: &Launch, seed: u32, scratch: &Path) -> Command {
    let mut command = start(launch);
    let run = launch.point * seed as usize + (seed as usize - 1);
    command.args(OPTIONS).args([
        "-r".into(),
        run.to_string(),
        format!("--repeat={seed}"),
        format!("--seed-set={seed}"),
    ]);
    command.arg(format!("--sim-time-limit={}", seconds(setup.world.duration)));
    for (option, name) in
        [("result-dir", ""), ("output-vector-file", "run.vec"), ("snapshot-file", "run.sna")]
    {
        command.arg(format!("--{option}={}", quoted(&scratch.join(name).to_string_lossy())));
    }
    if setup.routing.protocol != AS_IS {
        command.arg(format!("--dymokit-protocol={}", quoted(&setup.routing.protocol)));
    }
    // The later of two options counts, and the user's own come last.
    command.args(&launch.arguments);
    command
}
