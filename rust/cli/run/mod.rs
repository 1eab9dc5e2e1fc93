//! Running a study's runs, here or on a cluster.

mod child;
mod job;
mod local;
pub mod slurm;

pub use job::Job;

use crate::results::{FORMAT, Measured, Record, Results, Series};
use crate::scenario::{Arm, Setup, Study};
use crate::{BadInput, files};
use anyhow::{Context, Result};
use indexmap::{IndexMap, IndexSet};
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

#[cfg(not(ns3))]
pub const NO_NS3: &str = "this dymokit was built without ns-3: build it with its default features, and off \
    Linux on x86-64 with your own ns-3 named in NS3_ROOT";

pub trait Simulator: Sync {
    /// As after `--sim`.
    fn name(&self) -> &'static str;
    fn version(&self) -> String;
    /// Called once, before all else but the two above.
    fn prepare(&mut self, _study: &Study, _out: &Path) -> Result<()> {
        Ok(())
    }
    /// Changes whenever the code that would run this set-up does.
    fn fingerprint(&self, setup: &Setup) -> String;
    /// The process of one run. It starts in the results' folder, and `scratch` is its own.
    fn command(&self, job: &Job, scratch: &Path) -> Result<Command>;
    fn read(&self, scratch: &Path, stdout: &str) -> Result<Measured>;
}

/// The simulator of this name. With none, INET where it is found, and else ns-3.
pub fn choose(name: Option<&str>) -> Result<Box<dyn Simulator>, BadInput> {
    let inet = || crate::inet::Inet::find().map(|inet| Box::new(inet) as Box<dyn Simulator>);
    #[cfg(ns3)]
    let ns3 = || Ok(Box::new(crate::ns3::Ns3) as Box<dyn Simulator>);
    #[cfg(not(ns3))]
    let ns3 = || Err(BadInput(NO_NS3.into()));
    match name {
        Some("inet") => inet(),
        Some(_) => ns3(),
        None => inet().or_else(|missing| {
            ns3().inspect(|_| eprintln!("Not using INET: {missing}")).map_err(|_| missing)
        }),
    }
}

pub struct Options<'a> {
    pub out: &'a Path,
    pub jobs: Option<usize>,
    pub pcap: bool,
    /// To run on Slurm: the user's options for sbatch.
    pub slurm: Option<&'a [String]>,
}

pub fn run(mut study: Study, simulator: &mut dyn Simulator, options: &Options) -> Result<Results> {
    let notes: Vec<_> = study.keep_runnable(simulator.name()).into_iter().collect();
    if study.arms.is_empty() {
        return Err(BadInput(format!("there is nothing to run. {}", notes.concat())).into());
    }
    make_folder(&options.out.join(if options.pcap { "pcap" } else { "runs" }))?;
    simulator.prepare(&study, options.out)?;

    let mut jobs = Vec::new();
    for (arm, name) in study.arms.iter().zip(study.plain_names()) {
        let setup = hash_setup(&arm.setup, simulator)?;
        let pcap = |seed| options.pcap.then(|| format!("pcap/{name}-seed{seed}"));
        jobs.extend((1..=arm.seeds).map(|seed| Job::new(arm, &setup, seed, pcap(seed))));
    }
    let mut records: BTreeMap<_, _> =
        jobs.iter().filter_map(|job| Some((job.file.clone(), job.finished(options.out)?))).collect();
    // Arms that differ only in name share their runs. By seed, so that a study cut short has all its points.
    let mut open: IndexMap<_, _> =
        jobs.iter().filter(|job| !records.contains_key(&job.file)).map(|job| (&job.file, job)).collect();
    open.sort_by_key(|_, job| job.seed);
    eprintln!(
        "{} on {}: {} to run, {} finished before",
        study.questions.name,
        simulator.version(),
        open.len(),
        records.len()
    );
    let open = open.into_values().collect();
    let performed = match options.slurm {
        Some(sbatch) => slurm::perform(open, simulator, options, sbatch),
        None => local::perform(open, simulator, options),
    };
    records.extend(performed.context("the study stopped; the same command takes it up again")?);

    let mut runs = jobs.iter().map(|job| records[&job.file].clone());
    let series = study.arms.iter().map(|arm| Series {
        labels: arm.labels.clone(),
        setup: describe(&arm.setup),
        runs: runs.by_ref().take(arm.seeds as usize).collect(),
        seeds: Vec::new(),
    });
    Ok(Results {
        format: FORMAT,
        version: env!("CARGO_PKG_VERSION").into(),
        simulator: simulator.name().into(),
        simulator_version: simulator.version(),
        command: command_line(),
        questions: study.questions.clone(),
        notes,
        series: series.collect(),
        origin: None,
    })
}

/// One run with a journal, made in `out` unless it is there already. Gives the journal's file too.
pub fn with_journal(
    arm: Arm,
    seed: u32,
    simulator: &mut dyn Simulator,
    out: &Path,
) -> Result<(Record, PathBuf)> {
    let study = Study { questions: Default::default(), arms: vec![Arm { seeds: seed, ..arm }] };
    make_folder(&out.join("runs"))?;
    simulator.prepare(&study, out)?;
    let arm = &study.arms[0];
    let mut job = Job::new(arm, &hash_setup(&arm.setup, simulator)?, seed, None);
    let journal = job.file.with_extension("journal");
    job.journal = Some(journal.to_string_lossy().into());
    let record = match job.finished(out).filter(|_| out.join(&journal).exists()) {
        Some(record) => record,
        None => {
            eprintln!("Running {}, seed {seed} again, to watch it.", arm.labels.name());
            job.perform(simulator, out)?
        }
    };
    Ok((record, out.join(journal)))
}

fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))
}

/// Of all that a result depends on, but the seed.
fn hash_setup(setup: &Setup, simulator: &dyn Simulator) -> Result<String> {
    Ok(files::hash(format!(
        "{} {} {}",
        simulator.version(),
        simulator.fingerprint(setup),
        serde_json::to_string(setup)?
    )))
}

fn progress_bar(runs: usize) -> Result<ProgressBar> {
    Ok(ProgressBar::new(runs as u64)
        .with_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {eta} left")?))
}

fn describe(Setup { world, routing }: &Setup) -> String {
    let radios: IndexSet<_> = world
        .radios
        .iter()
        .map(|radio| format!("{} at {} Mb/s over {} m", radio.standard, radio.bitrate / 1e6, radio.range))
        .collect();
    let settings = routing
        .native()
        .map(|(name, value, unit)| format!(" {name}={value}{}", unit.map_or("", |unit| unit.symbol())));
    format!(
        "{} nodes ({}), {} flows, {:?}; {}; {}{}",
        world.nodes.len(),
        Vec::from_iter(world.nodes.iter().map(|node| node.movement.as_str()).collect::<IndexSet<_>>())
            .join("; "),
        world.flows.len(),
        world.duration,
        Vec::from_iter(radios).join(", "),
        routing.protocol,
        settings.collect::<String>()
    )
}

/// As a shell would take it.
fn command_line() -> String {
    let words = std::env::args_os().skip(1).map(|word| files::shell_word(&word.to_string_lossy()));
    words.fold("dymokit".into(), |all, word| format!("{all} {word}"))
}
