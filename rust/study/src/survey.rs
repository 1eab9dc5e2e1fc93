//! A look at a study's networks before they run: what they are like, and whether a run can mean anything.

use crate::scene::Scene;
use crate::study::Study;
use crate::world::{Drawn, Flow, Node, World};
use dymokit_core::Position;
use dymokit_lab::movement::MovementError;
use dymokit_lab::movement::trace::Area;
use indexmap::IndexMap;
use std::collections::HashMap;
use std::sync::Arc;

/// How many instants of a run are looked at.
const INSTANTS: usize = 50;
/// Further points are not looked at once those before them have had this many nodes.
const MOST_NODES: usize = 50_000;
/// The most points that are described. All get their warnings.
const DESCRIBED: usize = 8;

/// What a look at a study's networks has shown.
#[derive(Debug, Default)]
pub struct Survey {
    /// A line for each of the first points.
    pub descriptions: Vec<String>,
    /// Why runs may mean nothing, in sentences.
    pub warnings: Vec<String>,
}

/// Looks at each point of a study under its first seed.
pub fn survey(study: &Study) -> Result<Survey, MovementError> {
    let mut points = IndexMap::new();
    for arm in &study.arms {
        points.entry(Arc::as_ptr(&arm.setup.world)).or_insert(arm);
    }
    let (mut descriptions, mut warnings, mut nodes) = (Vec::new(), IndexMap::<_, Vec<_>>::new(), 0);
    for arm in points.values() {
        if nodes > MOST_NODES {
            break;
        }
        nodes += arm.setup.world.nodes.len();
        let (point, seed) = (arm.labels.point(), *arm.seeds.start());
        let look = Look::new(Scene::new(&arm.setup.world, seed)?);
        let name = if point.is_empty() { String::new() } else { format!("{point}: ") };
        descriptions.push(format!("{name}{}", look.describe(seed)));
        look.warnings(seed)
            .into_iter()
            .for_each(|warning| warnings.entry(warning).or_default().push(point.clone()));
    }
    if points.len() > DESCRIBED {
        descriptions.truncate(DESCRIBED - 1);
        descriptions.push(format!("and {} more points", points.len() - descriptions.len()));
    }
    let sentence = |(warning, at): (String, Vec<String>)| match &at[..] {
        [only] if only.is_empty() => format!("Warning: {warning}."),
        [only] => format!("Warning: at {only}, {warning}."),
        _ => format!("Warning: at {} and {} more, {warning}.", at[0], at.len() - 1),
    };
    Ok(Survey { descriptions, warnings: warnings.into_iter().map(sentence).collect() })
}

/// One run's network, summed over the instants and over the nodes that are on.
struct Look<'a> {
    scene: Scene<'a>,
    places: Vec<Position>,
    speeds: Vec<f64>,
    neighbours: usize,
    /// How many neighbours there would be if every node heard every other.
    possible_neighbours: usize,
    /// For each flow, at how many instants of its own time a chain of nodes in range joins its ends.
    connected: Vec<usize>,
    /// For each flow, how many instants are in its own time.
    running: Vec<usize>,
    /// For each flow, at how many of those both its ends are on.
    both_on: Vec<usize>,
}

impl<'a> Look<'a> {
    fn new(scene: Scene<'a>) -> Self {
        let (world, flows) = (scene.world, scene.world.flows.len());
        let mut look = Self {
            scene,
            places: Vec::new(),
            speeds: Vec::new(),
            neighbours: 0,
            possible_neighbours: 0,
            connected: vec![0; flows],
            running: vec![0; flows],
            both_on: vec![0; flows],
        };
        // Among many nodes in range of each other, one instant takes long.
        let instants = (MOST_NODES / world.nodes.len().max(1)).clamp(3, INSTANTS);
        for instant in 0..instants {
            look.add(world.duration.as_secs_f64() * (instant as f64 + 0.5) / instants as f64);
        }
        look
    }

    fn add(&mut self, time: f64) {
        let (scene, world) = (&self.scene, self.scene.world);
        let on: Vec<_> =
            (0..world.nodes.len()).filter(|&node| scene.off_since(node, time).is_none()).collect();
        let places: Vec<_> = (0..world.nodes.len()).map(|node| scene.position(node, time)).collect();
        self.places.extend(on.iter().map(|&node| places[node]));
        self.speeds.extend(on.iter().map(|&node| scene.speed(node, time)));
        self.possible_neighbours += on.len() * on.len().saturating_sub(1);

        // Only nodes in the same square or the eight around it can be in range.
        let side = world.radios.iter().map(|radio| radio.range).fold(1.0, f64::max);
        let square =
            |node: usize| [places[node].x, places[node].y].map(|metres| (metres / side).floor() as i64);
        let mut squares = HashMap::<_, Vec<_>>::new();
        on.iter().for_each(|&node| squares.entry(square(node)).or_default().push(node));
        let mut part = vec![None; world.nodes.len()];
        for &first in &on {
            let mut open = Vec::from_iter(part[first].is_none().then_some(first));
            part[first].get_or_insert(first);
            while let Some(node) = open.pop() {
                let [x, y] = square(node);
                let around = (0..9).filter_map(|n| squares.get(&[x + n % 3 - 1, y + n / 3 - 1])).flatten();
                for &other in around.filter(|&&other| other != node) {
                    if scene
                        .radio(node, other)
                        .is_some_and(|radio| places[node].distance(places[other]) <= radio.range)
                    {
                        self.neighbours += 1;
                        open.extend(part[other].replace(first).is_none().then_some(other));
                    }
                }
            }
        }
        for (index, flow) in scene.flows.iter().enumerate().filter(|(_, flow)| span(flow).contains(&time)) {
            self.running[index] += 1;
            self.both_on[index] += usize::from(part[flow.from].is_some() && part[flow.to].is_some());
            self.connected[index] +=
                usize::from(part[flow.from].is_some() && part[flow.from] == part[flow.to]);
        }
    }

    fn describe(&self, seed: u32) -> String {
        let world = self.scene.world;
        let [width, height] = Area::around(self.places.iter().copied()).map_or([0.0; 2], |area| area.size());
        let (samples, fastest) =
            (self.speeds.len().max(1) as f64, self.speeds.iter().copied().fold(0.0, f64::max));
        let speeds = match fastest {
            0.0 => "standing still".into(),
            _ => format!("at {:.1} m/s and at most {fastest:.1}", self.speeds.iter().sum::<f64>() / samples),
        };
        let flows = match self.running.iter().sum::<usize>() {
            0 => String::new(),
            running => {
                format!(
                    "; flows have a path {}% of the time",
                    self.connected.iter().sum::<usize>() * 100 / running
                )
            }
        };
        let heights = || self.places.iter().map(|place| place.z);
        let [lowest, highest] = [heights().fold(f64::MAX, f64::min), heights().fold(f64::MIN, f64::max)];
        let heights = if highest - lowest >= 1.0 {
            format!(", at heights of {lowest:.0} to {highest:.0} m,")
        } else {
            String::new()
        };
        format!(
            "{} nodes in {width:.0} x {height:.0} m{heights} for {:?}, {speeds}, with {:.1} neighbours each{flows}{}",
            world.nodes.len(),
            world.duration,
            self.neighbours as f64 / samples,
            under(world, seed)
        )
    }

    fn warnings(&self, seed: u32) -> Vec<String> {
        let (scene, world) = (&self.scene, self.scene.world);
        let name =
            |flow: &Flow| format!("the flow from `{}` to `{}`", scene.name(flow.from), scene.name(flow.to));
        let is_off = |flow: &Flow, end: usize| !scene.is_ever_on(end, span(flow).start, span(flow).end);
        let (off, others): (Vec<_>, Vec<_>) = scene
            .flows
            .iter()
            .enumerate()
            .partition(|(_, flow)| is_off(flow, flow.from) || is_off(flow, flow.to));
        let cut: Vec<_> = others
            .iter()
            .filter(|(index, _)| self.running[*index] > 0 && self.connected[*index] == 0)
            .collect();
        let more =
            |count: usize| if count > 1 { format!(" (and {} more)", count - 1) } else { String::new() };

        let mut warnings = Vec::new();
        if let Some((_, flow)) = off.first() {
            let end = scene.name(if is_off(flow, flow.from) { flow.from } else { flow.to });
            warnings.push(format!(
                "{}{} can deliver nothing: `{end}` is never on while it runs",
                name(flow),
                more(off.len())
            ));
        }
        let rare: Vec<_> =
            others.iter().filter(|(index, _)| self.both_on[*index] * 2 < self.running[*index]).collect();
        if let Some((_, flow)) = rare.first() {
            warnings.push(format!(
                "{}{} has an end switched off for most of its time",
                name(flow),
                more(rare.len())
            ));
        }
        // Under random movement, a few flows are cut off in any sparse network.
        if let Some((_, flow)) = cut.first().filter(|_| !is_random(world) || cut.len() == world.flows.len()) {
            warnings.push(format!(
                "{}{} has no path at any instant that was looked at{}: no chain of nodes in range joins its ends",
                name(flow),
                more(cut.len()),
                under(world, seed)
            ));
        }
        if world.nodes.len() > 2 && self.neighbours > 0 && self.neighbours == self.possible_neighbours {
            warnings.push(format!(
                "every node is in range of every other{}, so no route needs a relay",
                under(world, seed)
            ));
        }
        warnings
    }
}

fn span(flow: &Flow) -> std::ops::Range<f64> {
    flow.start.as_secs_f64()..flow.stop.as_secs_f64()
}

fn is_random(world: &World) -> bool {
    let is_fixed =
        |node: &Node| ["still", "linear ", "trace "].iter().any(|model| node.movement.starts_with(model));
    !world.nodes.iter().all(is_fixed) || world.flows.iter().any(|flow| flow.drawn != Drawn::Neither)
}

/// The seed in words, where it matters.
fn under(world: &World, seed: u32) -> String {
    if is_random(world) { format!(" (seed {seed})") } else { String::new() }
}
