//! The runs of a seed that learns. Each begins with the files that the one before has left.

use crate::error::Result;
use crate::job::{Episode, Job};
use crate::perform::perform_one;
use crate::simulator::Simulator;
use dymokit_study::files;
use dymokit_study::results::{Measured, Record, Status};
use dymokit_study::study::MAX_EPISODES;
use std::path::{Path, PathBuf};

/// Makes a job's run, or those of its episodes that are not finished. Its record then has the means of those that are set aside.
pub fn perform(job: &Job, simulator: &dyn Simulator, out: &Path) -> Result<Record> {
    let Some(plan) = job.episodes else { return perform_one(job, simulator, out) };
    let (mut all, mut inherits) = (Record::default(), None::<PathBuf>);
    for number in 1..=plan.count {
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
        let record = episode.finished(out).map_or_else(|| perform_one(&episode, simulator, out), Ok)?;
        all.warnings.extend(
            record.warnings.iter().filter(|&text| !all.warnings.contains(text)).cloned().collect::<Vec<_>>(),
        );
        if record.status != Status::Done {
            (all.status, all.problem) = (record.status, format!("episode {number}: {}", record.problem));
            break;
        }
        inherits = if is_set_aside { inherits } else { Some(episode.folder()) };
        all.episodes.push(Record { is_set_aside, ..record });
    }
    let judged = Vec::from_iter(all.judged().map(|(_, record)| record.measured.metrics.clone()));
    all.measured = if all.status == Status::Done { Measured::mean_of(&judged) } else { Measured::default() };
    job.save(out, &all)?;
    Ok(all)
}
