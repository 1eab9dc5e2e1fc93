//! The `dymokit` command: runs a study on INET or ns-3, and reports on it.

mod claims;
mod doctor;
mod files;
mod inet;
#[cfg(feature = "ns3")]
mod ns3;
mod report;
mod results;
mod run;
mod scenario;
mod stats;

use anyhow::Result;
use clap::{Args, Parser, ValueEnum, value_parser};
use results::Results;
use scenario::{Choices, Source, Study};
use std::path::PathBuf;
use std::process::ExitCode;

/// The user's mistake. It ends the command with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(pub String);

const EXAMPLES: &str = "\
Examples:
  dymokit run simulations/multirat                   a paper's study, on INET if it is found
  dymokit run simulations/aodvm --quick --sim ns3    a first look, on ns-3
  dymokit run my.toml --protocol dymo --protocol aodv+mpr --seeds 10
  dymokit export my.toml                             an omnetpp.ini for the IDE

Exit status: 0 done, 1 a run failed, 2 bad input.";

#[derive(Parser)]
#[command(version, about, after_help = EXAMPLES)]
enum Command {
    /// Run a study, and write runs.csv, claims.csv and report.html. Finished runs are not run again
    Run(RunArguments),
    /// Print a finished study's table, and write its files again
    Report {
        /// The folder that `run` wrote
        dir: PathBuf,
    },
    /// Write a study as an omnetpp.ini, and its charts as an .anf
    Export {
        /// A scenario file, or a folder with a study.toml
        file: PathBuf,
        /// Where to write them [default: beside the scenario]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Overwrite files that were edited, or not written by this command
        #[arg(long)]
        force: bool,
    },
    /// Say which simulators and tools were found, and what to do about the others
    Doctor,
    #[cfg(feature = "ns3")]
    #[command(hide = true)]
    Ns3Worker,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Sim {
    Ns3,
    Inet,
}

#[derive(Args)]
struct RunArguments {
    /// A scenario file, or a folder with a study.toml
    file: PathBuf,
    /// The simulator [default: INET where it is found, else ns-3]
    #[arg(long, ignore_case = true)]
    sim: Option<Sim>,
    /// Run this protocol or variant in place of the study's; may be repeated
    #[arg(long = "protocol", value_name = "P")]
    protocols: Vec<String>,
    /// Run this case alone; may be repeated
    #[arg(long = "case", value_name = "NAME")]
    cases: Vec<String>,
    /// Run the seeds from 1 to N
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=scenario::MAX_SEEDS as i64))]
    seeds: Option<u32>,
    /// Run the study's [size.quick], or else its first seed
    #[arg(long, conflicts_with = "size")]
    quick: bool,
    /// Run the study's [size.NAME]
    #[arg(long, value_name = "NAME")]
    size: Option<String>,
    /// Runs at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Where to write the results [default: results/NAME-SIMULATOR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Capture every node's frames, into DIR/pcap
    #[arg(long)]
    pcap: bool,
}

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
        Command::Run(arguments) => run_study(arguments),
        Command::Report { dir } => report::write(&Results::load(&dir)?, &dir).map(|()| true),
        Command::Export { file, out, force } => {
            let source = Source::read(&file)?;
            let study = Study::new(&source, &Choices::default())?;
            inet::export(study, &source, out.as_deref().unwrap_or(source.folder()), force).map(|()| true)
        }
        Command::Doctor => Ok(doctor::examine()),
        #[cfg(feature = "ns3")]
        Command::Ns3Worker => ns3::work().map(|()| true),
    }
}

fn run_study(arguments: RunArguments) -> Result<bool> {
    let RunArguments { file, sim, protocols, cases, seeds, quick, size, jobs, out, pcap } = arguments;
    let choices = Choices { size: size.or(quick.then(|| "quick".into())), protocols, cases, seeds };
    let study = Study::new(&Source::read(&file)?, &choices)?;
    let mut simulator = choose(sim)?;
    let out = out.unwrap_or_else(|| {
        PathBuf::from("results").join(format!(
            "{}-{}",
            files::plain_name(&study.questions.name),
            simulator.name()
        ))
    });
    let jobs = jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let mut results = run::run(study, simulator.as_mut(), &run::Options { out: &out, jobs, pcap })?;
    results.notes.extend(choices.size.map(|size| {
        format!("This is the study's size `{size}`. Any numbers from the paper are for its full size.")
    }));
    results.save(&out)?;
    report::write(&results, &out)?;
    Ok(results.failures().next().is_none())
}

fn choose(wanted: Option<Sim>) -> Result<Box<dyn run::Simulator>, BadInput> {
    let inet = || inet::Inet::find().map(|inet| Box::new(inet) as Box<dyn run::Simulator>);
    #[cfg(feature = "ns3")]
    let ns3 = || Ok(Box::new(ns3::Ns3) as Box<dyn run::Simulator>);
    #[cfg(not(feature = "ns3"))]
    let ns3 =
        || Err(BadInput("this dymokit was built without ns-3: build it with its default features".into()));
    match wanted {
        Some(Sim::Inet) => inet(),
        Some(Sim::Ns3) => ns3(),
        None => inet().or_else(|missing| {
            ns3().inspect(|_| eprintln!("Not using INET: {missing}")).map_err(|_| missing)
        }),
    }
}

/// Whether these bytes are a valid scenario, or else the message that `run` would give.
pub fn check_scenario(bytes: &[u8]) -> Result<(), BadInput> {
    Study::new(&Source::decode("study.toml".into(), bytes)?, &Choices::default()).map(drop)
}
