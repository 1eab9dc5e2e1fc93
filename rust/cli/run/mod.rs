//! Running a study's runs in parallel processes.

mod child;
mod job;

pub use job::Job;

use crate::results::{FORMAT, Measured, Record, Results, Series};
use crate::scenario::{Setup, Study};
use crate::{BadInput, files};
use anyhow::{Context, Result};
use indexmap::{IndexMap, IndexSet};
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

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

pub struct Options<'a> {
    pub out: &'a Path,
    pub jobs: usize,
    pub pcap: bool,
}

pub fn run(mut study: Study, simulator: &mut dyn Simulator, options: &Options) -> Result<Results> {
    let notes: Vec<_> = study.keep_runnable(simulator.name()).into_iter().collect();
    if study.arms.is_empty() {
        return Err(BadInput(format!("there is nothing to run. {}", notes.concat())).into());
    }
    let folder = options.out.join(if options.pcap { "pcap" } else { "runs" });
    std::fs::create_dir_all(&folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    simulator.prepare(&study, options.out)?;

    let jobs = list_jobs(&study, simulator, options)?;
    let mut records: BTreeMap<_, _> =
        jobs.iter().filter_map(|job| Some((job.file.clone(), job.finished()?))).collect();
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
    records.extend(perform(open.into_values().collect(), simulator, options)?);

    let mut series: Vec<_> = study
        .arms
        .iter()
        .map(|arm| Series { labels: arm.labels.clone(), setup: describe(&arm.setup), runs: Vec::new() })
        .collect();
    jobs.iter().for_each(|job| series[job.arm].runs.push(records[&job.file].clone()));
    Ok(Results {
        format: FORMAT,
        version: env!("CARGO_PKG_VERSION").into(),
        simulator: simulator.name().into(),
        simulator_version: simulator.version(),
        command: command_line(),
        questions: study.questions.clone(),
        notes,
        series,
    })
}

fn list_jobs<'a>(study: &'a Study, simulator: &dyn Simulator, options: &Options) -> Result<Vec<Job<'a>>> {
    let mut jobs = Vec::new();
    for ((index, arm), name) in study.arms.iter().enumerate().zip(study.plain_names()) {
        let setup = files::hash(format!(
            "{} {} {}",
            simulator.version(),
            simulator.fingerprint(&arm.setup),
            serde_json::to_string(&arm.setup)?
        ));
        for seed in 1..=arm.seeds {
            let pcap = options.pcap.then(|| format!("pcap/{name}-seed{seed}"));
            let file = options
                .out
                .join(format!("runs/{:.24}.json", files::hash(format!("{setup} {seed} {pcap:?}"))));
            jobs.push(Job { arm: index, setup: &arm.setup, seed, budget: arm.budget, pcap, file });
        }
    }
    Ok(jobs)
}

fn perform(jobs: Vec<&Job>, simulator: &dyn Simulator, options: &Options) -> Result<Vec<(PathBuf, Record)>> {
    let bar = ProgressBar::new(jobs.len() as u64)
        .with_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {eta} left")?);
    let (workers, queue) = (options.jobs.min(jobs.len()), Mutex::new(jobs.into_iter()));
    let next = || queue.lock().ok()?.next();
    let work = || {
        let done =
            std::iter::from_fn(next).map(|job| Ok((job.file.clone(), job.perform(simulator, options.out)?)));
        // After an error, such as a full disk, no more runs start.
        done.inspect(|_| bar.inc(1)).collect::<Result<Vec<_>>>().inspect_err(|_| while next().is_some() {})
    };
    bar.tick();
    let parts: Result<Vec<_>> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    bar.finish_and_clear();
    Ok(parts.context("the study stopped; the same command takes it up again")?.concat())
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
        "{} nodes, {} flows, {:?}; {}; {}{}",
        world.nodes.len(),
        world.flows.len(),
        world.duration,
        Vec::from_iter(radios).join(", "),
        routing.protocol,
        settings.collect::<String>()
    )
}

/// As a shell would take it.
fn command_line() -> String {
    let quoted = |word: String| match !word.is_empty()
        && word.chars().all(|c| c.is_ascii_alphanumeric() || "+-_./=".contains(c))
    {
        true => format!(" {word}"),
        false => format!(" '{}'", word.replace('\'', r"'\''")),
    };
    std::env::args_os()
        .skip(1)
        .map(|word| quoted(word.to_string_lossy().into_owned()))
        .fold("dymokit".into(), |all: String, word| all + &word)
}
