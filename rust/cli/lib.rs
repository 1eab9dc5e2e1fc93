//! The `dymokit` command: runs a study on INET or ns-3, and reports on it.

mod arguments;
mod claims;
mod doctor;
mod files;
mod home;
mod inet;
mod inspect;
#[cfg(ns3)]
mod ns3;
mod report;
mod results;
mod run;
mod scenario;
mod stats;
mod text;

use anyhow::{Result, bail};
use arguments::{Command, Place};
use clap::{CommandFactory, Parser};
use results::{Origin, Results};
use scenario::{Choices, Source, Study};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The user's mistake. It ends the command with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(pub String);

/// Runs the command with this process's arguments.
pub fn main() -> ExitCode {
    match perform(Command::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(if error.is::<BadInput>() { 2 } else { 1 })
        }
    }
}

/// Says whether all went well.
fn perform(command: Command) -> Result<bool> {
    match command {
        Command::Run(arguments) => return run_study(arguments),
        Command::Doctor => return Ok(doctor::examine()),
        Command::Report { dir, out } => report_on(&dir, out)?,
        Command::Explain(arguments) => print(inspect::explain(&arguments)?),
        Command::Replay(arguments) => inspect::replay(&arguments)?,
        Command::Export { file, out, force } => {
            let bundled = home::bundled_study(&file)?;
            let source = Source::read(bundled.as_ref().unwrap_or(&file))?;
            let study = Study::new(&source, &Choices::default())?;
            let beside = if bundled.is_some() { Path::new(&study.questions.name) } else { source.folder() };
            let folder = out.unwrap_or_else(|| beside.to_owned());
            inet::export(study, &source, &folder, force)?
        }
        Command::New { file } => scenario::write_template(&file)?,
        Command::List => print(home::list_studies()?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "dymokit", &mut script);
            print(script)
        }
        #[cfg(ns3)]
        Command::Ns3Worker => ns3::work()?,
        Command::SlurmTask { index } => run::slurm::work(index)?,
    }
    Ok(true)
}

/// A closed pipe, as to `head`, is no error.
fn print(text: impl AsRef<[u8]>) {
    std::io::stdout().write_all(text.as_ref()).ok();
}

fn run_study(arguments: arguments::Run) -> Result<bool> {
    let arguments::Run { file, sim, protocols, cases, seeds, quick, size, jobs, out, pcap, on, sbatch } =
        arguments;
    if on != Place::Slurm && !sbatch.is_empty() {
        bail!(BadInput("--sbatch needs --on slurm".into()));
    }
    let choices = Choices { size: size.or(quick.then(|| "quick".into())), protocols, cases, seeds };
    let source = Source::read(&home::bundled_study(&file)?.unwrap_or(file))?;
    let study = Study::new(&source, &choices)?;
    let mut simulator = run::choose(sim.map(|name| name.to_lowercase()).as_deref())?;
    let out = out.unwrap_or_else(|| {
        Path::new("results").join(format!(
            "{}-{}",
            files::plain_name(&study.questions.name),
            simulator.name()
        ))
    });
    let slurm = (on == Place::Slurm).then_some(&sbatch[..]);
    let options = run::Options { out: &out, jobs: jobs.map(usize::from), pcap, slurm };
    let mut results = run::run(study, simulator.as_mut(), &options)?;
    results.notes.extend(choices.size.as_ref().map(|size| {
        format!("This is the study's size `{size}`. Any numbers from the paper are for its full size.")
    }));
    results.origin = Some(Origin::new(source, choices));
    results.save(&out)?;
    report::write(&results, &out)?;
    Ok(results.failures().next().is_none())
}

fn report_on(dir: &Path, out: Option<PathBuf>) -> Result<()> {
    let own = if Results::holds_a_study(dir) { None } else { inet::import(dir)? };
    match own {
        Some(results) => {
            let out = out.unwrap_or_else(|| dir.join("dymokit-report"));
            if Results::holds_a_study(&out) {
                bail!(BadInput(format!("{} has a study's results: choose another --out", out.display())));
            }
            results.save(&out)?;
            report::write(&results, &out)
        }
        None => report::write(&Results::load(dir)?, out.as_deref().unwrap_or(dir)),
    }
}

/// Whether these bytes are a valid scenario, or else the message that `run` would give.
pub fn check_scenario(bytes: &[u8]) -> Result<(), BadInput> {
    Study::new(&Source::decode("study.toml".into(), bytes)?, &Choices::default()).map(drop)
}
