//! The `dymokit` command. It reads the arguments, chooses a simulator and does all the printing. The work is
//! done by the crates that `rust/README.md` describes.

mod arguments;
mod compile;
mod console;
mod doctor;
mod extensions;
mod home;
mod inspect;
mod own;
mod reference;
mod simulators;
mod studies;

pub use dymokit_study::error::BadInput;

use anyhow::Result;
use arguments::Command;
use clap::{CommandFactory, Parser};
use console::print;
use dymokit_study::scenario::{self, Source};
use dymokit_study::study::Choices;
use std::process::ExitCode;

/// Runs the command with this process's arguments.
pub fn main() -> ExitCode {
    match perform(Command::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(if is_bad_input(&error) { 2 } else { 1 })
        }
    }
}

fn is_bad_input(error: &anyhow::Error) -> bool {
    error.is::<BadInput>()
        || error.downcast_ref().is_some_and(dymokit_runner::Error::is_bad_input)
        || matches!(error.downcast_ref(), Some(dymokit_report::Error::BadInput(_)))
}

/// Says whether all went well.
fn perform(command: Command) -> Result<bool> {
    match command {
        Command::Run(arguments) => return studies::run(arguments),
        Command::Doctor => return Ok(doctor::examine()),
        Command::Report { dir, out, pdf } => studies::report(&dir, out, pdf)?,
        Command::Explain(arguments) => inspect::explain(&arguments)?,
        Command::Replay(arguments) => inspect::replay(&arguments)?,
        Command::Export { file, out, force } => studies::export(&file, out, force)?,
        Command::New { file, extension: None } => studies::new(file)?,
        Command::New { file, extension: Some(language) } => extensions::new(language, &file)?,
        Command::Build { dir } => extensions::build(&dir)?,
        Command::Test { dir, events } => return extensions::test(&dir, events),
        Command::Reference { topic } => print(reference::text(topic)),
        Command::List => print(home::list_studies()?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "dymokit", &mut script);
            print(script)
        }
        Command::Ns3Worker => {
            print(format!("\n{}\n", dymokit_ns3::work(&std::io::read_to_string(std::io::stdin())?)?))
        }
        Command::SlurmTask { index } => dymokit_runner::slurm::work(index, simulators::named)?,
    }
    Ok(true)
}

/// Whether the command takes these words, which begin with its name, or else the message that it would give.
pub fn check_arguments(words: &[&str]) -> Result<(), BadInput> {
    Command::try_parse_from(words).map(drop).map_err(|error| BadInput(error.to_string()))
}

/// Whether these bytes are a valid scenario, or else the message that `run` would give.
pub fn check_scenario(bytes: &[u8]) -> Result<(), BadInput> {
    scenario::read(&Source::decode("study.toml".into(), bytes)?, &Choices::default()).map(drop)
}
