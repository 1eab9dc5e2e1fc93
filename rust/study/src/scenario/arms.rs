//! From a study's cases to its arms: each swept point under each protocol.

use super::cases::{Case, MAX_NODE_SETUPS, protocol_label, read_protocols, sweep_label, too_many_nodes};
use super::seeds::Seeds;
use super::selectors::Vocabulary;
use super::source::Parsed;
use super::traces::Traces;
use super::tree::Item;
use super::{energy, events, groups, keys, nodes, radios, routing, traffic};
use crate::labels::{Labels, same};
use crate::routing::{Routing, Setting};
use crate::study::{Arm, Choices, DEFAULT_BUDGET, Episodes, MAX_EPISODES, MAX_RUNS};
use crate::world::{Node, Setup, World};
use dymokit_lab::meter::MAX_SAMPLES;
use indexmap::IndexMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

/// Movement files are named from `folder`. Also gives what the user should know about them.
pub fn read_arms(
    cases: &[Case],
    choices: &Choices,
    words: &Vocabulary,
    folder: &Path,
) -> Parsed<(Vec<Arm>, Vec<String>)> {
    let traces = Traces::new(folder);
    let mut reader = Reader { choices, words, traces, arms: Vec::new(), runs: 0, nodes: 0 };
    let chosen =
        |case: &&Case| choices.cases.is_empty() || choices.cases.iter().any(|name| same(name, &case.name));
    cases.iter().filter(chosen).try_for_each(|case| reader.add_case(case))?;
    Ok((reader.arms, reader.traces.notes.into_iter().collect()))
}

struct Reader<'a> {
    choices: &'a Choices,
    words: &'a Vocabulary,
    traces: Traces<'a>,
    arms: Vec<Arm>,
    runs: usize,
    nodes: usize,
}

impl Reader<'_> {
    fn add_case(&mut self, case: &Case) -> Parsed<()> {
        let mut tree = case.tree.clone();
        let size = case
            .sizes()
            .iter()
            .find(|size| self.choices.size.as_ref().is_some_and(|name| same(name, &size.key)));
        size.inspect(|size| tree.merge(&size.item));
        if tree.optional("skip", Item::flag)? == Some(true) {
            return Ok(());
        }
        let variants = tree.table("variant")?;
        let protocols = match &self.choices.protocols[..] {
            [] if tree.need("protocols")?.list().is_empty() => {
                return Err(tree.need("protocols")?.fault("name a protocol here, like \"dymo\""));
            }
            [] => read_protocols(&tree, variants)?,
            typed => typed.iter().filter_map(|typed| protocol_label(typed, variants).ok()).collect(),
        };
        let seeds = Seeds::read(&tree, size.map(|size| &size.item), self.choices, self.words)?;
        let budget = self.choices.budget.or(tree.optional("budget", Item::span)?).unwrap_or(DEFAULT_BUDGET);

        let episodes = read_episodes(&tree)?;
        let runs_of_a_seed = episodes.map_or(1, |episodes| episodes.count as usize);

        let mut template = tree.clone();
        template.retain(|entry| {
            if same(&entry.key, "variant") {
                entry.item.retain(|variant| protocols.contains(&variant.key));
            }
            keys::WORLD.keys.iter().any(|[key, ..]| same(key, &entry.key))
        });
        let used = Case::variables(&mut template);
        let axes: Vec<_> = tree.table("sweep")?.iter().filter(|axis| used.contains(&axis.key)).collect();
        let points = axes.iter().fold(1_usize, |points, axis| points.saturating_mul(axis.item.list().len()));
        let blame = tree.get("sweep").or(tree.get("seeds")).unwrap_or(&tree);
        self.make_room(points.saturating_mul(protocols.len().max(1)).saturating_mul(seeds.fewest()), blame)?;

        for point in 0..points {
            let mut values: IndexMap<_, _> =
                tree.table("define")?.iter().map(|entry| (entry.key.as_str(), &entry.item)).collect();
            let (mut sweep, mut stride) = (IndexMap::new(), points);
            for axis in &axes {
                stride /= axis.item.list().len();
                let value = &axis.item.list()[point / stride % axis.item.list().len()];
                values.insert(&axis.key, value);
                sweep.insert(axis.key.clone(), sweep_label(value)?);
            }
            let mut tree = template.clone();
            tree.substitute(&values)?;
            let mut world = self.read_world(&tree)?;
            let (groups, notes) = groups::add_groups(&mut world, &tree)?;
            self.traces.notes.extend(notes);
            let world = Arc::new(world);
            // The points to come are taken to be as large, so that too much is refused at once.
            self.nodes += world.nodes.len() * protocols.len();
            if self.nodes + world.nodes.len() * protocols.len() * (points - point - 1) > MAX_NODE_SETUPS {
                return Err(too_many_nodes(blame));
            }
            for protocol in &protocols {
                let labels =
                    Labels { case: case.name.clone(), sweep: sweep.clone(), protocol: protocol.clone() };
                let seeds = seeds.of(&labels);
                self.make_room(seeds.clone().count() * runs_of_a_seed, blame)?;
                self.runs += seeds.clone().count() * runs_of_a_seed;
                self.arms.push(Arm {
                    labels,
                    setup: read_setup(&tree, protocol, world.clone(), &groups)?,
                    seeds,
                    budget,
                    episodes,
                });
            }
        }
        Ok(())
    }

    fn make_room(&self, runs: usize, blame: &Item) -> Parsed<()> {
        match self.runs.saturating_add(runs) > MAX_RUNS {
            true => Err(blame.fault(format!("the study has over {MAX_RUNS} runs, which is the limit"))),
            false => Ok(()),
        }
    }

    fn read_world(&mut self, tree: &Item) -> Parsed<World> {
        let mut world = World {
            duration: tree.need("duration")?.span()?,
            deadline: tree.optional("deadline", Item::span)?.unwrap_or(Duration::from_millis(100)),
            sample: tree.optional("sample", Item::span)?.unwrap_or_default(),
            real_arp: tree.optional("arp", |word| word.word("kind of ARP", &["prefilled", "real"]))?
                == Some("real"),
            range_filter: tree.optional("range_filter", Item::flag)?.unwrap_or(true),
            print_routes: tree.optional("print_routes", Item::flag)?.unwrap_or(false),
            radios: radios::read_radios(tree)?,
            ..World::default()
        };
        let shortest = (world.duration / MAX_SAMPLES as u32).max(Duration::from_millis(1));
        if let Some(sample) = tree.get("sample").filter(|_| world.sample < shortest) {
            return Err(sample.fault(format!(
                "a timeline has at most {MAX_SAMPLES} intervals, of 1ms or more: give at least {shortest:?}"
            )));
        }
        nodes::add_nodes(&mut world, tree, &mut self.traces)?;
        let notes = traffic::add_flows(&mut world, tree, self.traces.folder)?;
        self.traces.notes.extend(notes);
        events::add_events(&mut world, tree)?;
        energy::add_energy(&mut world, tree)?;
        Ok(world)
    }
}

fn read_episodes(tree: &Item) -> Parsed<Option<Episodes>> {
    let Some(count) = tree.optional("episodes", |item| item.count(2..=MAX_EPISODES))? else {
        return tree
            .get("set_aside")
            .map_or(Ok(None), |item| Err(item.fault("this needs `episodes` beside it")));
    };
    let set_aside = tree.optional("set_aside", |item| item.count(1..=count - 1))?.unwrap_or(1);
    Ok(Some(Episodes { count: count as u32, set_aside: set_aside as u32 }))
}

/// `groups` has the members of each `[[group]]`.
fn read_setup(tree: &Item, protocol: &str, world: Arc<World>, groups: &[Vec<usize>]) -> Parsed<Setup> {
    let mut routing = Routing {
        protocol: protocol.to_owned(),
        settings: routing::read_settings(tree.table("parameters")?)?,
    };
    let variant =
        tree.table("variant")?.iter().find(|variant| variant.key == protocol).map(|variant| &variant.item);
    if let Some(own) = variant.map(routing::read_variant).transpose()? {
        routing.protocol = own.protocol;
        routing.settings.extend(own.settings);
    }
    routing.check().map_err(|error| variant.or(tree.get("parameters")).unwrap_or(tree).fault(error))?;
    // A simulator can tell `selfwd` the range of a disk, but not that of a radio with path loss.
    if let Some(range) = world.range_with_path_loss().filter(|_| routing.has_extension("selfwd")) {
        routing.settings.entry("selfwdRange".into()).or_insert(Setting::Number(range));
    }
    let mut setup = Setup { world, routing, extensions: Vec::new(), launch: None };
    let members = tree
        .all("group")
        .iter()
        .zip(groups)
        .flat_map(|(item, members)| members.iter().map(move |&node| (node, item)));
    for (node, item) in members.chain(tree.all("node").iter().enumerate()) {
        let node = &setup.world.nodes[node];
        if node.protocol.is_some() || !node.settings.is_empty() {
            own_routing(&setup, node).map_err(|problem| item.fault_at("protocol", problem))?;
        }
    }
    setup.extensions = setup.outside_extensions().into_iter().map(|loaded| loaded.path).collect();
    setup
        .check_baselines()
        .map_err(|problem| tree.get("mobility").or(tree.get("node")).unwrap_or(tree).fault(problem))?;
    Ok(setup)
}

/// The routing of a node that has a protocol or parameters of its own, or else what is wrong with them.
fn own_routing(setup: &Setup, node: &Node) -> Result<Routing, String> {
    match (&node.protocol, setup.routing.baseline()) {
        (Some(_), Some(baseline)) if baseline.name == "oracle" => {
            return Err("`oracle` routes all nodes or none".into());
        }
        (Some(added), Some(baseline)) if added.starts_with('+') => {
            return Err(format!("`{added}` cannot be added to `{}`, which is not dymokit's", baseline.name));
        }
        _ => {}
    }
    let routing = setup.routing_of(node);
    routing.check().map_err(|error| error.to_string())?;
    Ok(routing)
}
