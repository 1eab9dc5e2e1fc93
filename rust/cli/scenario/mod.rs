//! Scenario files, from text to a list of set-ups. `docs/scenarios.md` describes the format.

mod nodes;
mod quantity;
mod questions;
mod routing;
mod source;
mod traffic;
mod tree;
mod world;

pub use quantity::parse_time;
pub use routing::{Routing, protocol_name};
pub use source::{Source, write_template};
pub use tree::same;
pub use world::{Act, Node, Radio, Setup, World};

use crate::BadInput;
use crate::files::UniqueNames;
use crate::results::{Labels, Questions, is_column};
use dymokit_core::suggest::hint;
use indexmap::{IndexMap, IndexSet};
use nodes::Traces;
use questions::{Vocabulary, read_chart, read_claim, read_metric};
use source::Parsed;
use std::sync::Arc;
use std::time::Duration;
use tree::{Entry, Item};

const FORMAT: usize = 1;
pub const MAX_SEEDS: usize = 10_000;
const MAX_RUNS: usize = 100_000;
/// Nodes, summed over all set-ups.
const MAX_NODE_SETUPS: usize = 1_000_000;
const DEFAULT_BUDGET: Duration = Duration::from_secs(3600);

/// Where `$name` may stand.
const WORLD_KEYS: [&str; 11] = [
    "duration",
    "arp",
    "range_filter",
    "print_routes",
    "parameters",
    "variant",
    "radio",
    "node",
    "mobility",
    "flow",
    "event",
];
/// With those, what a case or a size may change.
const RUN_KEYS: [&str; 5] = ["seeds", "protocols", "budget", "sweep", "define"];
const STUDY_KEYS: [&str; 9] = ["format", "name", "title", "about", "table", "size", "case", "claim", "chart"];

/// What the command line changes.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Choices {
    pub size: Option<String>,
    pub protocols: Vec<String>,
    pub cases: Vec<String>,
    pub seeds: Option<u32>,
}

#[derive(Debug)]
pub struct Study {
    pub questions: Questions,
    pub arms: Vec<Arm>,
}

/// One protocol at one point, to be run once for each seed.
#[derive(Clone, Debug)]
pub struct Arm {
    pub labels: Labels,
    pub setup: Setup,
    pub seeds: u32,
    /// Of CPU time, for each run.
    pub budget: Duration,
}

impl Study {
    pub fn new(source: &Source, choices: &Choices) -> Result<Self, BadInput> {
        let explain = |fault| source.explain(fault);
        let root = Item::parse(&source.text).map_err(explain)?;
        let cases = read_cases(&root).map_err(explain)?;
        check_choices(&cases, choices)?;
        let mut reader = Reader {
            choices,
            traces: Traces { folder: source.folder(), read: Default::default() },
            arms: Vec::new(),
            runs: 0,
            nodes: 0,
        };
        let chosen = cases.iter().filter(|case| {
            choices.cases.is_empty() || choices.cases.iter().any(|name| same(name, &case.name))
        });
        chosen.into_iter().try_for_each(|case| reader.add_case(case)).map_err(explain)?;
        Ok(Self { questions: read_questions(&root, &cases).map_err(explain)?, arms: reader.arms })
    }

    /// Takes out the arms with another simulator's baselines, and says so.
    pub fn keep_runnable(&mut self, simulator: &str) -> Option<String> {
        let foreign = |arm: &Arm| {
            arm.setup.baselines().find(|baseline| baseline.simulator.is_some_and(|home| home != simulator))
        };
        let names: IndexSet<_> = self.arms.iter().filter_map(foreign).map(|baseline| baseline.name).collect();
        self.arms.retain(|arm| foreign(arm).is_none());
        (!names.is_empty()).then(|| {
            format!("Left out, as only the other simulator has them: {}.", Vec::from_iter(names).join(", "))
        })
    }

    /// A name for each arm that no other has, fit for a file or an ini section.
    pub fn plain_names(&self) -> Vec<String> {
        let mut names = UniqueNames::default();
        self.arms
            .iter()
            .map(|arm| names.make(&format!("{}-{}", arm.labels.point(), arm.labels.protocol)))
            .collect()
    }
}

/// The whole file, as one `[[case]]` changes it.
struct Case {
    name: String,
    tree: Item,
}

impl Case {
    fn sizes(&self) -> &[Entry] {
        self.tree.table("size").unwrap_or_default()
    }

    /// The names of the variables that it refers to.
    fn variables(tree: &mut Item) -> IndexSet<String> {
        let mut used = IndexSet::new();
        tree.each_variable(&mut |_, name| {
            used.insert(name.to_owned());
            Ok(())
        })
        .ok();
        used
    }
}

fn read_cases(root: &Item) -> Parsed<Vec<Case>> {
    if let Some(format) = root.get("format").filter(|format| format.count(1..=FORMAT).is_err()) {
        return Err(format.fault(format!(
            "this dymokit reads scenarios of format {FORMAT}; a later format needs a newer dymokit"
        )));
    }
    let changes = |more: &[&'static str]| [&WORLD_KEYS[..], &RUN_KEYS, more].concat();
    let mut base = root.with_keys(&changes(&STUDY_KEYS))?.clone();
    base.retain(|entry| !["case", "claim", "chart"].iter().any(|key| same(key, &entry.key)));
    let mut cases: Vec<Case> = Vec::new();
    for item in root.all("case") {
        let (name, mut tree) =
            (item.with_keys(&changes(&["name", "size"]))?.need("name")?.label()?, base.clone());
        if cases.iter().any(|case| same(&case.name, &name)) || cases.len() >= 1000 {
            return Err(item
                .need("name")?
                .fault("each case needs a name of its own, and the limit is 1000 cases"));
        }
        tree.merge(item);
        cases.push(Case { name, tree });
    }
    if cases.is_empty() {
        cases.push(Case { name: String::new(), tree: base });
    }
    let used = Case::variables(&mut root.clone());
    for case in &cases {
        let sizes = case.tree.table("size")?.iter().map(|size| size.item.with_keys(&changes(&["skip"])));
        for tree in sizes.chain([Ok(&case.tree)]) {
            for entry in tree?.table("sweep")? {
                if is_column(&entry.key) || !tree::is_identifier(&entry.key) {
                    return Err(entry.fault(
                        "a swept key needs a name of letters, digits and _ that no column of runs.csv has",
                    ));
                }
                if !used.contains(&entry.key) || entry.item.list().is_empty() {
                    return Err(entry.fault(format!(
                        "a swept key needs values, and a place where \"${}\" stands for them",
                        entry.key
                    )));
                }
            }
        }
    }
    Ok(cases)
}

fn check_choices(cases: &[Case], choices: &Choices) -> Result<(), BadInput> {
    let check =
        |what: &str, typed: &String, known: Vec<&str>| match known.iter().any(|name| same(name, typed)) {
            true => Ok(()),
            false => Err(BadInput(format!("the study has no {what} `{typed}`: {}", hint(typed, known)))),
        };
    let sizes: IndexSet<_> = cases.iter().flat_map(Case::sizes).map(|size| size.key.as_str()).collect();
    // Without a size of that name, --quick is the first seed alone.
    choices
        .size
        .iter()
        .filter(|size| *size != "quick")
        .try_for_each(|size| check("size", size, sizes.iter().copied().collect()))?;
    choices.cases.iter().try_for_each(|name| {
        check(
            "case",
            name,
            cases.iter().map(|case| case.name.as_str()).filter(|name| !name.is_empty()).collect(),
        )
    })?;
    let variants: Vec<_> =
        cases.iter().flat_map(|case| case.tree.table("variant").unwrap_or_default()).cloned().collect();
    choices.protocols.iter().try_for_each(|typed| {
        protocol_label(typed, &variants)
            .map(drop)
            .map_err(|problem| BadInput(format!("--protocol: {problem}")))
    })
}

/// A variant's name, or else a protocol's.
fn protocol_label(typed: &str, variants: &[Entry]) -> Result<String, String> {
    let variant = variants.iter().find(|variant| same(&variant.key, typed));
    variant.map_or_else(|| routing::protocol_name(typed, variants), |variant| Ok(variant.key.clone()))
}

fn read_protocols(tree: &Item, variants: &[Entry]) -> Parsed<IndexSet<String>> {
    tree.all("protocols")
        .iter()
        .map(|item| protocol_label(&item.label()?, variants).map_err(|problem| item.fault(problem)))
        .collect()
}

fn read_questions(root: &Item, cases: &[Case]) -> Parsed<Questions> {
    let mut words = Vocabulary::new();
    for case in cases {
        words.entry("case".into()).or_default().insert(case.name.clone());
        for tree in case.sizes().iter().map(|size| &size.item).chain([&case.tree]) {
            words
                .entry("protocol".into())
                .or_default()
                .extend(read_protocols(tree, case.tree.table("variant")?)?);
            for entry in tree.table("sweep")? {
                words
                    .entry(entry.key.clone())
                    .or_default()
                    .extend(entry.item.list().iter().map(sweep_label).collect::<Parsed<Vec<_>>>()?);
            }
        }
    }
    let name = root.need("name")?.label()?;
    let prose = |item: &Item| {
        if let tree::Value::Text(text) = &item.value { Ok(text.trim().to_owned()) } else { item.label() }
    };
    Ok(Questions {
        title: root.optional("title", Item::label)?.unwrap_or(name.clone()),
        name,
        about: root.optional("about", prose)?.unwrap_or_default(),
        table: root.all("table").iter().map(read_metric).collect::<Parsed<_>>()?,
        claims: root.all("claim").iter().map(|item| read_claim(item, &words)).collect::<Parsed<_>>()?,
        charts: root.all("chart").iter().map(|item| read_chart(item, &words)).collect::<Parsed<_>>()?,
    })
}

fn sweep_label(item: &Item) -> Parsed<String> {
    Ok(item.list().iter().map(Item::label).collect::<Parsed<Vec<_>>>()?.join(" "))
}

struct Reader<'a> {
    choices: &'a Choices,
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
        let first_only = (self.choices.size.is_some() && size.is_none()).then_some(1);
        let seeds = tree.optional("seeds", |seeds| seeds.count(1..=MAX_SEEDS))?.unwrap_or(1) as u32;
        let seeds = self.choices.seeds.or(first_only).unwrap_or(seeds);
        let budget = tree.optional("budget", Item::span)?.unwrap_or(DEFAULT_BUDGET);

        let mut template = tree.clone();
        template.retain(|entry| {
            if same(&entry.key, "variant") {
                entry.item.retain(|variant| protocols.contains(&variant.key));
            }
            WORLD_KEYS.iter().any(|key| same(key, &entry.key))
        });
        let used = Case::variables(&mut template);
        let axes: Vec<_> = tree.table("sweep")?.iter().filter(|axis| used.contains(&axis.key)).collect();
        let points = axes.iter().fold(1_usize, |points, axis| points.saturating_mul(axis.item.list().len()));
        self.runs = self
            .runs
            .saturating_add(points.saturating_mul(protocols.len().max(1)).saturating_mul(seeds as usize));
        let blame = tree.get("sweep").or(tree.get("seeds")).unwrap_or(&tree);
        if self.runs > MAX_RUNS {
            return Err(blame.fault(format!("the study has over {MAX_RUNS} runs, which is the limit")));
        }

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
            let world = Arc::new(self.read_world(&tree)?);
            // The points to come are taken to be as large, so that too much is refused at once.
            self.nodes += world.nodes.len() * protocols.len();
            if self.nodes + world.nodes.len() * protocols.len() * (points - point - 1) > MAX_NODE_SETUPS {
                return Err(blame.fault(format!(
                    "nodes times points times protocols is over {MAX_NODE_SETUPS}, which is the limit"
                )));
            }
            for protocol in &protocols {
                let labels =
                    Labels { case: case.name.clone(), sweep: sweep.clone(), protocol: protocol.clone() };
                self.arms.push(Arm {
                    labels,
                    setup: read_setup(&tree, protocol, world.clone())?,
                    seeds,
                    budget,
                });
            }
        }
        Ok(())
    }

    fn read_world(&mut self, tree: &Item) -> Parsed<World> {
        let mut world = World {
            duration: tree.need("duration")?.span()?,
            real_arp: tree.optional("arp", |word| word.word("kind of ARP", &["prefilled", "real"]))?
                == Some("real"),
            range_filter: tree.optional("range_filter", Item::flag)?.unwrap_or(true),
            print_routes: tree.optional("print_routes", Item::flag)?.unwrap_or(false),
            radios: nodes::read_radios(tree)?,
            ..World::default()
        };
        nodes::add_nodes(&mut world, tree, &mut self.traces)?;
        traffic::add_flows(&mut world, tree)?;
        traffic::add_events(&mut world, tree)?;
        Ok(world)
    }
}

fn read_setup(tree: &Item, protocol: &str, world: Arc<World>) -> Parsed<Setup> {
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
    let setup = Setup { world, routing };
    for (item, node) in tree
        .all("node")
        .iter()
        .zip(&setup.world.nodes)
        .filter(|(_, node)| node.protocol.is_some() || !node.settings.is_empty())
    {
        if node.protocol.is_some() && setup.routing.protocol == "oracle" {
            return Err(item.need("protocol")?.fault("`oracle` routes all nodes or none"));
        }
        setup.routing_of(node).check().map_err(|error| item.fault(error))?;
    }
    Ok(setup)
}
