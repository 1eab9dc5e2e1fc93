//! The commands on one run: `explain` and `replay`. Runs repeat exactly, so a study keeps no journals.
//! The run in question is made again with one.

use crate::arguments::{Explain, Pick, Replay};
use crate::console::{on_interrupt, print, show_progress};
use crate::{extensions, own, simulators};
use anyhow::{Result, bail};
use dymokit_report::history::History;
use dymokit_report::point::{Point, Wanted};
use dymokit_report::{explain, replay};
use dymokit_runner::{Simulator, run_with_journal};
use dymokit_study::error::BadInput;
use dymokit_study::keep::write_together;
use dymokit_study::recording::Recording;
use dymokit_study::results::{Origin, Record, Results, Status};
use dymokit_study::scene::Scene;
use dymokit_study::study::Study;
use dymokit_study::world::World;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// Makes the runs of one point again.
struct Repeater {
    point: Point,
    simulator: Box<dyn Simulator>,
    /// Where the journals are kept.
    folder: PathBuf,
    world: Arc<World>,
    /// For a user's own ini, what the latest run's meter wrote down.
    recording: Option<Recording>,
}

/// Results may be somebody else's, so the code that they name runs only if the user says so.
fn read_study(pick: &Pick, origin: &Origin) -> Result<Study> {
    let refuse = |code: &Path| {
        bail!(BadInput(format!(
            "to make this run again, dymokit must run the code in {}. If you trust its author, add --load-code",
            code.display()
        )))
    };
    if origin.is_ini() {
        let ini = pick.dir.join(&origin.path);
        if !pick.load_code && !own::has_been_run(&ini, &origin.choices) {
            return refuse(&ini);
        }
        return own::study(&ini, &origin.choices);
    }
    let folders = origin.extensions(&pick.dir)?;
    if let Some(first) = folders.first().filter(|_| !pick.load_code) {
        return refuse(first);
    }
    extensions::load_all(&folders)?;
    Ok(origin.study(&pick.dir)?)
}

impl Repeater {
    fn new(pick: &Pick) -> Result<Self> {
        on_interrupt(false);
        let results = Results::load(&pick.dir)?;
        let Some(origin) = &results.origin else {
            bail!(BadInput(format!(
                "the results in {} do not have their scenario: make them with `dymokit run`",
                pick.dir.display()
            )));
        };
        let wanted = Wanted { case: pick.case.as_ref(), values: &pick.values, seed: pick.seed };
        let mut point = Point::find(&results, read_study(pick, origin)?, &wanted)?;
        let simulator = simulators::named(&point.simulator)?;
        point.title += &format!(", {}", simulator.version());
        Ok(Self {
            world: point.world(),
            point,
            simulator,
            folder: pick.dir.join("journals"),
            recording: None,
        })
    }

    /// The nodes and flows of the run that was made last.
    fn scene(&self) -> Result<Scene<'_>> {
        Ok(match &self.recording {
            Some(recording) => Scene::recorded(recording),
            None => Scene::new(&self.world, self.point.seed).map_err(dymokit_report::Error::from)?,
        })
    }

    /// Makes a protocol's run again as far as `end`, with its route tables. Gives its journal's file too.
    fn repeat(&mut self, index: usize, end: Duration) -> Result<(Record, PathBuf)> {
        let (mut arm, was) = self.point.runs[index].clone();
        let world = Arc::make_mut(&mut arm.setup.world);
        let is_whole = end == world.duration;
        (world.duration, world.print_routes) = (end, true);
        let is_own = arm.setup.launch.is_some();
        let (record, journal) =
            run_with_journal(arm, self.point.seed, self.simulator.as_mut(), &self.folder, &show_progress)?;
        if record.status != Status::Done {
            bail!("the run did not finish in {}: {}", self.folder.display(), record.problem);
        }
        let differs = |name: &str| was.metric(name).is_some_and(|value| Some(value) != record.metric(name));
        if is_whole && ["sent", "delivered", "control_tx", "mac_frames"].into_iter().any(differs) {
            eprintln!(
                "warning: this run now goes otherwise than the study recorded, so dymokit, the simulator or a \
                 file has changed since. What follows is the new run."
            );
        }
        if is_own {
            self.recording = Some(Recording::read(&journal.with_extension("scene"), self.world.duration)?);
        }
        Ok((record, journal))
    }

    fn history(&mut self, index: usize, end: Duration) -> Result<History> {
        let (_, journal) = self.repeat(index, end)?;
        let world = self.recording.as_ref().map_or(&*self.world, |recording| &recording.world);
        let history = History::read(&journal, world, end)?;
        if history.is_cut {
            eprintln!("warning: the journal is full at {}, and what follows ends there.", history.end);
        }
        Ok(history)
    }
}

pub fn explain(arguments: &Explain) -> Result<()> {
    let mut runs = Repeater::new(&arguments.pick)?;
    let index = arguments.protocol.as_ref().map_or(Ok(0), |typed| runs.point.find_protocol(typed))?;
    let world = runs.point.world();
    let text = if let Some(typed) = &arguments.routes {
        let at = arguments.at.unwrap_or(world.duration);
        if at.is_zero() || at > world.duration {
            bail!(BadInput(format!("--at must be above 0, and at most the run's {:?}", world.duration)));
        }
        let (record, _) = runs.repeat(index, at)?;
        explain::route_table(&runs.scene()?, &record, typed, at)?
    } else {
        let flow = arguments.flow.or(arguments.packet.map(|_| 0));
        let history = runs.history(index, world.duration)?;
        explain::packets(runs.scene()?, history, flow, arguments.packet)?
    };
    print(format!("{}: {}\n\n{text}", runs.point.title, runs.point.protocol(index)));
    Ok(())
}

pub fn replay(arguments: &Replay) -> Result<()> {
    let mut runs = Repeater::new(&arguments.pick)?;
    let duration = runs.point.world().duration;
    let end = arguments.to.map_or(duration, |to| to.min(duration));
    if arguments.from >= end {
        bail!(BadInput(format!("--from must be before the replay's end, at {end:?}")));
    }
    let shown: Vec<_> = match &arguments.protocols[..] {
        [] => (0..runs.point.runs.len().min(2)).collect(),
        typed => typed.iter().map(|typed| runs.point.find_protocol(typed)).collect::<Result<_, _>>()?,
    };
    let mut panes = Vec::new();
    for index in shown {
        panes.push(replay::Pane::new(&runs.history(index, end)?, runs.point.protocol(index), arguments.from));
    }
    let path = arguments.out.clone().unwrap_or_else(|| arguments.pick.dir.join("replay.html"));
    let page = replay::page(&runs.point.title, &runs.scene()?, panes, arguments.from)?;
    let (folder, name) = (path.parent().unwrap_or(&path), path.file_name().unwrap_or_default());
    if path.is_dir() || name.is_empty() {
        bail!(BadInput(format!("--out must name a file, and {} is a folder", path.display())));
    }
    if let Some(aside) = write_together(folder, &[(name.into(), page.into())])? {
        print(format!("Moved the page that was there into {}\n", aside.display()));
    }
    print(format!("Wrote {}\n", path.display()));
    Ok(())
}
