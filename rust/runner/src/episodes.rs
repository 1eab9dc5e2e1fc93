//! The runs of a seed that learns. Each begins with the files that the one before has left.

use crate::error::Result;
use crate::job::Job;
use crate::perform::perform_one;
use crate::simulator::Simulator;
use dymokit_study::files;
use dymokit_study::results::{Measured, Record, Status};
use dymokit_study::study::{Episodes, MAX_EPISODES};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// Where a job stands among its seed's episodes.
#[derive(Clone, Serialize, Deserialize)]
pub struct Episode {
    /// It counts from 1.
    pub number: u32,
    pub is_set_aside: bool,
    /// The folder of the last episode that trained, from the results' folder.
    pub inherits: Option<PathBuf>,
}

/// Makes those of a job's episodes that are not finished. Its record has the means of those that are set aside.
pub fn perform(job: &Job, plan: Episodes, simulator: &dyn Simulator, out: &Path) -> Result<Record> {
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
