//! The command line.

use clap::{Args, Parser, ValueEnum, value_parser};
use dymokit_study::scenario::parse_time;
use dymokit_study::study::{MAX_FIRST_SEED, MAX_SEEDS};
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  dymokit run omnetpp.ini --config NAME      ours and INET's protocols on your own network
  dymokit list                               the bundled studies
  dymokit run multirat                       a paper's study, on INET if it is found
  dymokit reference parameters               or keys, or columns
  dymokit new my.toml                        a scenario of your own to edit
  dymokit run my.toml --out mine
  dymokit explain mine                       where its packets were lost, and why
  dymokit replay mine                        two protocols side by side, in the browser
  dymokit new --extension cpp my-idea        a protocol idea of your own; then: dymokit run my-idea

Exit status: 0 done, 1 a run failed, 2 bad input.";

const RUN_EXAMPLES: &str = "\
Examples:
  dymokit run omnetpp.ini --config Highway --protocol dymo+robust --protocol inet-dymo --seeds 10
  dymokit run aodvm --quick --sim ns3
  dymokit run my.toml --protocol dymo --protocol aodv+mpr --seeds 10
  dymokit run support --on slurm --sbatch=--partition=short --sbatch=--time=2:00:00";

const REPORT_EXAMPLES: &str = "\
Examples:
  dymokit report results/multirat-inet       what `dymokit run` wrote
  dymokit report my-project/results          the .sca files of your own OMNeT++ runs";

const EXPLAIN_EXAMPLES: &str = "\
Examples:
  dymokit explain DIR --protocol aodv --seed 2       a run: its losses and broken links
  dymokit explain DIR --flow 0                       a flow, with each route that it took
  dymokit explain DIR --flow 0 --packet 90           every step of one packet
  dymokit explain DIR --routes A --at 10.5s          a node's route table";

const REPLAY_EXAMPLES: &str = "\
Examples:
  dymokit replay DIR --case 13 --protocol dymo --protocol selfwd-paper --to 5s
  dymokit replay DIR --where speed=20m/s --seed 3";

const COMPLETION_EXAMPLES: &str = "\
Examples:
  source <(dymokit completions bash)
  dymokit completions fish > ~/.config/fish/completions/dymokit.fish";

#[derive(Parser)]
#[command(name = "dymokit", version, about, after_help = EXAMPLES)]
pub enum Command {
    /// Run a study, and write runs.csv, claims.csv and report.html. Finished runs are not run again
    #[command(after_help = RUN_EXAMPLES)]
    Run(Run),
    /// Print a finished study's table, and write its files again; or report on your own OMNeT++ runs
    #[command(after_help = REPORT_EXAMPLES)]
    Report {
        /// A folder that `run` wrote, or one with .sca files
        dir: PathBuf,
        /// Where to write the files [default: DIR, or DIR/dymokit-report for .sca files]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Write each chart as a PDF too
        #[arg(long)]
        pdf: bool,
    },
    /// Say where a run's packets went and why they were lost, or show a route table at any time
    #[command(after_help = EXPLAIN_EXAMPLES)]
    Explain(Explain),
    /// Write a page that plays a run, with two protocols side by side on the same movement
    #[command(after_help = REPLAY_EXAMPLES)]
    Replay(Replay),
    /// Write a study as an omnetpp.ini, and its charts as an .anf
    #[command(after_help = "Example:\n  dymokit export my.toml")]
    Export {
        /// A scenario file, a folder with a study.toml, or a bundled study's name
        file: PathBuf,
        /// Where to write them [default: beside the scenario; for a bundled study, a folder of its name]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Overwrite files that were edited, or not written by this command
        #[arg(long)]
        force: bool,
    },
    /// Start a scenario from a commented template, or an extension of your own
    #[command(after_help = "Examples:\n  dymokit new my.toml\n  dymokit new --extension python my-idea")]
    New {
        /// The scenario file to write, or the extension's folder. No file is overwritten
        file: PathBuf,
        /// Write an extension in this language, and a study that compares it with plain DYMO
        #[arg(long, ignore_case = true, value_name = "LANGUAGE")]
        extension: Option<SourceLanguage>,
    },
    /// Build an extension for your own INET project or ns-3 program, and print the lines that load it
    Build {
        /// The extension's folder
        #[arg(default_value = ".")]
        dir: PathBuf,
    },
    /// Run an extension in random ideal networks, and check that it neither fails nor makes a loop
    Test {
        /// The extension's folder
        #[arg(default_value = ".")]
        dir: PathBuf,
        /// How often to call the routers, on each of DYMO and AODV
        #[arg(long, value_name = "N", default_value_t = 12_000, value_parser = value_parser!(u64).range(1..))]
        events: u64,
    },
    /// List the bundled studies, which `run` takes by name
    List,
    /// Print all parameters, all keys of a scenario, or all columns of runs.csv
    Reference { topic: Topic },
    /// Say which simulators and tools were found, and what to do about the others
    Doctor,
    /// Print the script that completes this command in a shell
    #[command(after_help = COMPLETION_EXAMPLES)]
    Completions { shell: clap_complete::Shell },
    #[command(hide = true)]
    Ns3Worker,
    #[command(hide = true)]
    SlurmTask { index: usize },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SourceLanguage {
    Rust,
    #[value(alias = "c++")]
    Cpp,
    Python,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Topic {
    Parameters,
    Keys,
    Columns,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Place {
    Local,
    Slurm,
}

#[derive(Args)]
pub struct Run {
    /// Your own omnetpp.ini, a scenario file, a folder with a study.toml such as an extension's, or a bundled study's name
    pub file: PathBuf,
    /// The simulator [default: INET where it is found, else ns-3]
    #[arg(long, ignore_case = true, value_parser = ["ns3", "inet"])]
    pub sim: Option<String>,
    /// Run this protocol or variant in place of the study's; may be repeated. With an ini, `as-is` keeps the ini's own
    /// [default there: dymo, dymo+robust, inet-dymo and inet-aodv]
    #[arg(long = "protocol", value_name = "P")]
    pub protocols: Vec<String>,
    /// Run this case alone; may be repeated
    #[arg(long = "case", value_name = "NAME")]
    pub cases: Vec<String>,
    /// With an ini, run this configuration; may be repeated [default: General]
    #[arg(long = "config", short, value_name = "NAME")]
    pub configs: Vec<String>,
    /// With an ini, the simulated time, like 60s [default: its sim-time-limit, or else 100s]
    #[arg(long, value_name = "TIME", value_parser = time_above_zero)]
    pub duration: Option<Duration>,
    /// The CPU time after which a run is stopped, like 5min [default: the study's budget or the ini's cpu-time-limit, or else 1h]
    #[arg(long, value_name = "TIME", value_parser = time_above_zero)]
    pub budget: Option<Duration>,
    /// Run N seeds [default: the study's; with an ini, its repeat, or else 5]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=MAX_SEEDS as i64))]
    pub seeds: Option<u32>,
    /// Begin with this seed, as for a verdict from fresh seeds after a pilot [default: the study's, or 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=MAX_FIRST_SEED as i64))]
    pub first_seed: Option<u32>,
    /// Run the study's [size.quick], or else its first seed
    #[arg(long, conflicts_with = "size")]
    pub quick: bool,
    /// Run the study's [size.NAME]
    #[arg(long, value_name = "NAME")]
    pub size: Option<String>,
    /// Runs at a time [default: one for each core; on Slurm, as many as it starts]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    pub jobs: Option<u16>,
    /// Where to write the results [default: results/NAME-SIMULATOR]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Capture every node's frames, into DIR/pcap
    #[arg(long)]
    pub pcap: bool,
    /// Where to run. On Slurm it is a job array, which Ctrl-C leaves running
    #[arg(long, ignore_case = true, default_value = "local")]
    pub on: Place,
    /// With --on slurm, an option for sbatch; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    pub sbatch: Vec<String>,
    /// With --on slurm, the most tasks to submit. Each makes its share of the runs in turn [default: 1000]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    pub tasks: Option<u16>,
    /// With an ini, further arguments for OMNeT++, such as `-n ../src` or `--*.numHosts=40`
    #[arg(last = true, value_name = "OPTION")]
    pub options: Vec<String>,
}

/// Picks runs of a finished study. What is left open is the study's first.
#[derive(Args)]
pub struct Pick {
    /// The folder that `run` wrote
    pub dir: PathBuf,
    /// The case, or an ini's configuration [default: the first]
    #[arg(long, visible_alias = "config", value_name = "NAME")]
    pub case: Option<String>,
    /// A swept key's value; may be repeated [default: the first]
    #[arg(long = "where", value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub values: Vec<(String, String)>,
    /// The seed [default: the first]
    #[arg(long, value_name = "N")]
    pub seed: Option<u32>,
    /// Let the study's extensions from outside, or somebody else's ini, be run. Do so only if you trust their author
    #[arg(long)]
    pub load_code: bool,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub pick: Pick,
    /// The protocol or variant [default: the first]
    #[arg(long, value_name = "P")]
    pub protocol: Option<String>,
    /// One flow, counting from 0
    #[arg(long, value_name = "N")]
    pub flow: Option<usize>,
    /// One packet of that flow, or else of flow 0, counting from 0
    #[arg(long, value_name = "N")]
    pub packet: Option<u64>,
    /// This node's route table
    #[arg(long, value_name = "NODE", conflicts_with_all = ["flow", "packet"])]
    pub routes: Option<String>,
    /// The time of that table, like 10.5s [default: the end]
    #[arg(long, value_name = "TIME", requires = "routes", value_parser = parse_time)]
    pub at: Option<Duration>,
}

#[derive(Args)]
pub struct Replay {
    #[command(flatten)]
    pub pick: Pick,
    /// A protocol or variant to show; may be repeated [default: the first two]
    #[arg(long = "protocol", value_name = "P")]
    pub protocols: Vec<String>,
    /// Where the replay begins, like 10s
    #[arg(long, value_name = "TIME", default_value = "0s", value_parser = parse_time)]
    pub from: Duration,
    /// Where it ends [default: with the run]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    pub to: Option<Duration>,
    /// The page to write [default: DIR/replay.html]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

fn time_above_zero(text: &str) -> Result<Duration, String> {
    parse_time(text).and_then(|time| if time.is_zero() { Err("it must be above 0".into()) } else { Ok(time) })
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected a key and a value, like speed=10m/s")?;
    Ok((key.trim().into(), value.trim().into()))
}
