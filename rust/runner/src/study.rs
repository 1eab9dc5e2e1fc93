//! From a study to its jobs, and from their records to its results.

use crate::episodes::{perform, runs_of};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::{Observer, Options, Progress};
use crate::simulator::Simulator;
use crate::{captures, extensions, local, slurm};
use dymokit_study::caveats::caveats;
use dymokit_study::error::BadInput;
use dymokit_study::files::{self, make_folder};
use dymokit_study::results::{FORMAT, Record, Results, Series};
use dymokit_study::study::{Arm, Study};
use dymokit_study::world::Setup;
use indexmap::{IndexMap, IndexSet};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Makes those runs of a study that have not been finished before. The results are not yet saved.
pub fn run(mut study: Study, simulator: &mut dyn Simulator, options: &Options) -> Result<Results> {
    let left_out = study.keep_runnable(simulator.name());
    if study.arms.is_empty() {
        return Err(BadInput(format!("there is nothing to run. {}", left_out.unwrap_or_default())).into());
    }
    make_folder(&options.out.join(if options.pcap { "pcap" } else { "runs" }))?;
    make_folder(&options.out.join("runs"))?;
    extensions::use_copies(&mut study, options.out)?;
    simulator.prepare(&study, options.out, options.observer)?;

    let mut jobs = Vec::new();
    for (arm, name) in study.arms.iter().zip(study.plain_names()) {
        let setup = hash_setup(&arm.setup, simulator);
        let pcap = |seed| options.pcap.then(|| format!("pcap/{name}-seed{seed}"));
        jobs.extend(arm.seeds.clone().map(|seed| (Job::new(arm, &setup, seed, pcap(seed)), &arm.labels)));
    }
    // Arms that differ only in name share their runs, so what one needs of a run, all do.
    let timed = jobs.iter().filter(|(_, labels)| study.questions.needs_delays(labels));
    let timed: BTreeSet<_> = timed.map(|(job, _)| job.file.clone()).collect();
    let jobs: Vec<_> =
        jobs.into_iter()
            .map(|(job, _)| {
                if timed.contains(&job.file) { Job { keeps_delays: true, ..job.with_journal() } } else { job }
            })
            .collect();
    captures::make_way(&jobs, options)?;
    let mut records: BTreeMap<_, _> =
        jobs.iter().filter_map(|job| Some((job.file.clone(), job.finished(options.out)?))).collect();
    // By seed, so that a study cut short has all its points.
    let mut open: IndexMap<_, _> =
        jobs.iter().filter(|job| !records.contains_key(&job.file)).map(|job| (&job.file, job)).collect();
    open.sort_by_key(|_, job| job.seed);
    let episodes = |job: &Job| job.episodes.map_or(1, |plan| plan.count as usize);
    let counts: BTreeMap<_, _> = jobs.iter().map(|job| (&job.file, episodes(job))).collect();
    let to_run = open.values().flat_map(|job| runs_of(job)).filter(|run| run.finished(options.out).is_none());
    let to_run = to_run.count();
    (options.observer)(Progress::Starting {
        study: &study.questions.name,
        simulator: &simulator.version(),
        open: to_run,
        finished: counts.values().sum::<usize>() - to_run,
    });
    let open = open.into_values().collect();
    let performed = match options.slurm {
        Some(sbatch) => slurm::perform_all(open, simulator, options, sbatch),
        None => local::perform_all(open, simulator, options),
    };
    records.extend(performed.map_err(|cause| Error::Stopped(Box::new(cause)))?);

    let mut runs = jobs.iter().map(|job| records[&job.file].clone());
    let series = study.arms.iter().map(|arm| Series {
        labels: arm.labels.clone(),
        setup: describe(&arm.setup),
        runs: runs.by_ref().take(arm.seeds.clone().count()).collect(),
        seeds: arm.seeds.clone().collect(),
    });
    let series = Vec::from_iter(series);
    let caveats = study.arms.iter().zip(&series).flat_map(|(arm, series)| caveats(&arm.setup, &series.runs));
    let notes: IndexSet<_> = left_out.into_iter().chain(study.notes.clone()).chain(caveats).collect();
    Ok(Results {
        format: FORMAT,
        version: env!("CARGO_PKG_VERSION").into(),
        simulator: simulator.name().into(),
        simulator_version: simulator.version(),
        command: options.command.clone(),
        questions: study.questions.clone(),
        notes: notes.into_iter().collect(),
        series,
        origin: None,
    })
}

/// One run with a journal, made in `out` unless it is there already. Gives the journal's file too.
pub fn run_with_journal(
    arm: Arm,
    seed: u32,
    simulator: &mut dyn Simulator,
    out: &Path,
    observer: Observer,
) -> Result<(Record, PathBuf)> {
    if arm.episodes.is_some() {
        let remedy =
            "Run the scenario without `episodes`, with the learnt files in the extension's folder `data`";
        return Err(BadInput(format!("an episode cannot be made again alone. {remedy}")).into());
    }
    let mut study = Study {
        questions: Default::default(),
        arms: vec![Arm { seeds: seed..=seed, ..arm }],
        notes: Vec::new(),
    };
    make_folder(&out.join("runs"))?;
    extensions::use_copies(&mut study, out)?;
    simulator.prepare(&study, out, observer)?;
    let arm = &study.arms[0];
    let job = Job::new(arm, &hash_setup(&arm.setup, simulator), seed, None).with_journal();
    let journal = job.file.with_extension("journal");
    let record = match job.finished(out) {
        Some(record) if out.join(&journal).exists() => record,
        _ => {
            observer(Progress::Repeating(&arm.labels.name(), seed));
            perform(&job, simulator, out)?
        }
    };
    Ok((record, out.join(journal)))
}

/// A hash of all that a result depends on, but the seed.
fn hash_setup(setup: &Setup, simulator: &dyn Simulator) -> String {
    let json = serde_json::to_string(setup).expect("a set-up has only texts as keys");
    files::hash(format!("{} {} {json}", simulator.version(), simulator.fingerprint(setup)))
}

fn describe(Setup { world, routing, launch, .. }: &Setup) -> String {
    if launch.is_some() {
        return format!(
            "the ini's network and routing parameters, {:?}; {}",
            world.duration,
            routing.full_name()
        );
    }
    let radios: IndexSet<_> = world.radios.iter().map(ToString::to_string).collect();
    let movements: IndexSet<_> = world.nodes.iter().map(|node| node.movement.as_str()).collect();
    let settings = routing
        .native()
        .map(|(name, value, unit)| format!(" {name}={value}{}", unit.map_or("", |unit| unit.symbol())));
    let own = routing.extension_parameters();
    let settings = settings.chain(own.split_whitespace().map(|setting| format!(" {setting}")));
    format!(
        "{} nodes ({}), {} flows, {:?}; {}; {}{}",
        world.nodes.len(),
        Vec::from_iter(movements.into_iter().map(without_folder)).join("; "),
        world.flows.len(),
        world.duration,
        Vec::from_iter(radios).join(", "),
        routing.full_name(),
        settings.collect::<String>()
    )
}

/// A node's movement, with only the name of its file.
fn without_folder(movement: &str) -> String {
    match movement.split_once("file=") {
        Some((start, path)) => {
            format!("{start}file={}", Path::new(path).file_name().unwrap_or_default().display())
        }
        None => movement.into(),
    }
}
