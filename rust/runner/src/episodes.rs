//! The runs of a seed that learns. Each begins with the files that the one before has left.

use crate::error::Result;
use crate::job::{Episode, Job};
use crate::perform::perform_one;
use crate::simulator::Simulator;
use dymokit_study::files;
use dymokit_study::results::{Measured, Record, Status};
use dymokit_study::study::MAX_EPISODES;
use std::path::{Path, PathBuf};

/// The runs that a job stands for: its episodes in their order, or else itself.
pub fn runs_of(job: &Job) -> Vec<Job> {
    let Some(plan) = job.episodes else { return vec![job.clone()] };
    let mut inherits = None::<PathBuf>;
    let episode = |number| {
        let is_set_aside = number > plan.count - plan.set_aside;
        let name = files::hash(format!("{} {number} {is_set_aside} {inherits:?}", job.identity));
        let episode = Job {
            seed: job.seed * MAX_EPISODES as u32 + number - 1,
            file: format!("runs/{name:.24}.json").into(),
            pcap: job.pcap.as_ref().map(|start| format!("{start}-episode{number}")),
            episodes: None,
            episode: Some(Episode { number, is_set_aside, inherits: inherits.clone() }),
            ..job.clone()
        };
        if !is_set_aside {
            inherits = Some(episode.folder());
        }
        episode
    };
    (1..=plan.count).map(episode).collect()
}

/// Makes a job's run, or those of its episodes that are not finished. Its record then has the means of those that are set aside.
pub fn perform(job: &Job, simulator: &dyn Simulator, out: &Path) -> Result<Record> {
    if job.episodes.is_none() {
        return perform_one(job, simulator, out);
    }
    let mut all = Record::default();
    for (episode, number) in runs_of(job).into_iter().zip(1..) {
        let record = episode.finished(out).map_or_else(|| perform_one(&episode, simulator, out), Ok)?;
        all.warnings.extend(
            record.warnings.iter().filter(|&text| !all.warnings.contains(text)).cloned().collect::<Vec<_>>(),
        );
        if record.status != Status::Done {
            (all.status, all.problem) = (record.status, format!("episode {number}: {}", record.problem));
            break;
        }
        let is_set_aside = episode.episode.is_some_and(|place| place.is_set_aside);
        all.episodes.push(Record { is_set_aside, ..record });
    }
    let judged = Vec::from_iter(all.judged().map(|(_, record)| record.measured.metrics.clone()));
    all.measured = if all.status == Status::Done { Measured::mean_of(&judged) } else { Measured::default() };
    job.save(out, &all)?;
    Ok(all)
}
